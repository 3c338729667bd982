"""A manufactured problem is solved by the field that it was made from."""

import pickle

import numpy as np
import pytest
import sympy as sp

import polylearn as pl

x, y, z = sp.symbols("x y z", real=True)
PLATE = pl.Material(E=2, nu=0.3, plane="stress")


@pytest.fixture(scope="module")
def square():
    return pl.voronoi_mesh(pl.Box((0, 0), (1, 1)), cells=20, seed=0)


@pytest.mark.parametrize("fixed", ["boundary", "left", lambda x, y: y == 0])
@pytest.mark.parametrize(
    ("material", "field"),
    [(PLATE, (x + 2 * y, 1)), (3, x - 2 * y), ([[2, 0.5], [0.5, 1]], sp.Matrix([x - 2 * y]))],
)
def test_a_linear_field_is_found_to_round_off(square, material, field, fixed):
    errors = pl.manufactured(square, material, field, fixed).solve().errors(field)
    assert max(errors.l2, errors.h1) < 1e-11


@pytest.mark.parametrize(
    ("material", "field"), [(pl.Material(1, 0.3), sp.Matrix([x + z, 2 * y, y - z])), (2, x - z)]
)
def test_tractions_in_3d(material, field):
    cube = pl.voronoi_mesh(pl.Box((0, 0, 0), (1, 1, 1)), cells=4, seed=0)
    assert pl.manufactured(cube, material, field, "left").solve().errors(field).h1 < 1e-11


@pytest.mark.parametrize(
    ("material", "field"),
    [
        (PLATE, [sp.sin(2 * x) * y, sp.exp(x * y)]),
        (pl.Material(2, 0.3, "strain"), [x**3, x * y**2]),
        ([[2, 0.5], [0.5, 1]], sp.cos(2 * x + y)),
    ],
)
def test_a_curved_field_converges_at_the_optimal_rates(material, field):
    def errors(n):
        points = [(i / n, j / n) for j in range(n + 1) for i in range(n + 1)]
        corners = [j * (n + 1) + i for j in range(n) for i in range(n)]
        mesh = pl.Mesh(points, [[k, k + 1, k + n + 2, k + n + 1] for k in corners])
        return pl.manufactured(mesh, material, field, "left").solve().errors(field)

    coarse, fine = errors(8), errors(16)
    assert np.log2(coarse.l2 / fine.l2) == pytest.approx(2, abs=0.1)
    assert np.log2(coarse.h1 / fine.h1) == pytest.approx(1, abs=0.1)


def test_the_body_force_is_exact(square):
    problem = pl.manufactured(square, pl.Material(2, 0, "stress"), (x**2, x**2))
    assert list(problem.loads[0].value) == [-4, -2]


def test_the_reactions_are_those_of_the_support(square):
    problem = pl.manufactured(square, pl.Material(2, 0, "stress"), (x, 0), fixed="left")
    again = pickle.loads(pickle.dumps(problem))
    assert again.solve().reactions.sum(axis=0) == pytest.approx([-2, 0], abs=1e-12)


def test_a_piecewise_field_comes_with_a_warning(square):
    with pytest.warns(pl.PolylearnWarning, match="continuous"):
        pl.manufactured(square, 1, sp.Piecewise((x**2, x > 0), (0, True)))


@pytest.mark.parametrize(
    ("material", "field", "message"),
    [
        (1, "x*y", "must be SymPy"),
        (PLATE, ["x", "y"], "must be SymPy"),
        (PLATE, lambda x, y: (x, y), "must be SymPy"),
        (PLATE, x * y, "displacement of 2"),
        (1, (x, y), "one temperature"),
        (1, x * z, "symbol z"),
        (1, abs(x - y), "kink"),
        (1, sp.Function("f")(x), "cannot differentiate"),
        (-1, x, "positive"),
        (pl.Material(1, 0.3), (x, y), "plane"),
    ],
)
def test_bad_input_is_explained(square, material, field, message):
    with pytest.raises(pl.PolylearnError, match=message):
        pl.manufactured(square, material, field)
