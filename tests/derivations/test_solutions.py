"""The exact solutions give their known numbers."""

import pytest
import sympy as sp

import polylearn as pl
from polylearn.derivations import exact
from polylearn.derivations.exact import x, y

BEAM = {exact.L: 10, exact.D: 2, exact.E: 3 * 10**7, exact.nu: sp.Rational(1, 4), exact.P: 150}


def test_the_cantilever_of_the_paper(derive):
    values = derive("cantilever")["The tip deflection and the strain energy"].quantities
    assert values["u_y(L, 0)"].subs(BEAM) == sp.Rational("-0.002565625")
    assert values["½ ∫ σ : ε dV"].subs(BEAM) == sp.Rational("0.193125")


def test_the_cut_torsion_series_frees_its_sides_as_terms_are_added():
    def traction(terms):
        warping = exact.torsion(1, 1, 1, terms)[2]
        return abs(float((warping.diff(y) + x).subs({x: 1, y: 1})))

    # At the corner the tail is Σ 16/(π² (2n − 1)²), which is near 4/(π² terms).
    for terms in (5, 10):
        assert traction(terms) == pytest.approx(4 / (float(sp.pi) ** 2 * terms), rel=0.01)


@pytest.mark.parametrize("plane", ["stress", "strain", None])
def test_the_symbolic_law_is_that_of_the_solver(plane):
    u = exact.linear_patch(2 if plane else 3)
    dim = len(u)
    slope = sp.matrix2numpy(u.jacobian([x, y, exact.z][:dim]), float)
    stress = (pl.Material(7, 0.3, plane).tensor(dim) * slope).sum(axis=(2, 3))
    assert sp.matrix2numpy(exact.stress(u, 7, 0.3, plane), float) == pytest.approx(stress, 1e-12)


def test_a_plane_is_needed_in_2d_only():
    for dim, plane in ((2, None), (3, "stress")):
        with pytest.raises(pl.PolylearnError, match="plane"):
            exact.stress(exact.linear_patch(dim), plane=plane)
