from functools import cache

import pytest

import polylearn as pl
from polylearn.verification.mesh_check import patch_test

RULES = pytest.mark.parametrize("rule", [pl.CS(), pl.LS3n(), pl.LS1()], ids=repr)
SIZES = [(2, 10), (2, 20), (2, 50), (2, 100), (3, 9), (3, 25), (3, 100), (3, 300)]


@cache
def unit_box(dim, cells):
    return pl.voronoi_mesh(pl.Box([0] * dim, [1] * dim), cells=cells, seed=0)


@RULES
@pytest.mark.parametrize("tractions", [False, True])
@pytest.mark.parametrize(("dim", "cells"), SIZES)
def test_the_paper_s_meshes(dim, cells, tractions, rule):
    errors = patch_test(unit_box(dim, cells), rule, tractions=tractions)
    assert errors.l2 <= 1e-12
    assert errors.h1 <= 1e-10


@pytest.mark.parametrize(("dim", "cells"), [(2, 20), (3, 9)])
def test_plain_gauss_misses_it_even_at_degree_seven(dim, cells):
    errors = patch_test(unit_box(dim, cells), pl.Gauss(degree=7))
    assert errors.l2 > 1e-8
    assert errors.h1 > 1e-7


@pytest.mark.parametrize(
    ("rule", "deflection", "energy"),
    [
        (pl.CS(), 23.433568, 11.386136),
        (pl.LS3n(), 22.836599, 11.11991),
        (pl.LS1(), 22.824337, 11.1145),
    ],
)
def test_cook_s_membrane_on_a_public_mesh(corpus, rule, deflection, energy):
    """The values come from an independent prototype."""
    problem = pl.Elasticity(
        pl.read_mesh(corpus / "mat" / "mvem_meshdata_Cook2.mat"),
        pl.Material(E=1, nu=1 / 3, plane="stress"),
        supports=[pl.Fixed("left")],
        loads=[pl.Traction("right", (0, 1 / 16))],
    )
    solution = problem.solve(rule)
    assert solution.at((48, 60))[1] == pytest.approx(deflection, abs=1e-5)
    assert solution.strain_energy == pytest.approx(energy, abs=1e-5)


@RULES
@pytest.mark.filterwarnings("ignore::polylearn.PolylearnWarning")
def test_a_polycrystal_with_warped_faces(corpus, rule):
    mesh = pl.read_mesh(corpus / "tess" / "neper_m3_reg.tess")
    assert not mesh.is_convex.all()
    assert max(patch_test(mesh, rule)) <= 1e-9
