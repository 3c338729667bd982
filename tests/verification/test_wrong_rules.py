"""Every property can fail, and the default run catches each deliberate mistake."""

import numpy as np
import pytest

import polylearn as pl
from polylearn.verification import PROPERTIES, check
from tests.verification import wrong_rules as wrong

CAUGHT_BY = {
    wrong.PrintedNormals: "displacement patch test",
    wrong.NoDomainTerm: "constant strain",
    wrong.OnePointFacets: "divergence theorem",
    wrong.OneStrain: "no spurious modes",
    wrong.NoTaylorTerm: "linear strain",
    wrong.Boastful: "polynomial exactness",
    wrong.LightLoads: "reactions balance loads",
}
ONLY_BY = {
    wrong.Lopsided: "symmetry",
    wrong.Negative: "semi-definiteness",
    wrong.Grounded: "rigid motions",
    wrong.UnitDependent: "invariance: scaling",
    wrong.AxisDependent: "invariance: rigid motion",
    wrong.FavoursVertexZero: "invariance: renumbering",
}
SHAPES_BY = {
    wrong.LeakyTrace: "partition of unity",
    wrong.InverseDistance: "linear precision",
    wrong.Uniform: "interpolation",
    wrong.FlatHessian: "derivatives",
}


@pytest.mark.parametrize(("kind", "name"), CAUGHT_BY.items())
def test_the_default_run_catches_a_wrong_rule(kind, name):
    report = pl.verify(kind())
    assert not report.passed
    found = report[name].counterexample
    assert len(found.cell.vertices) <= 5
    assert not found.outcome.error
    assert found.outcome.residual > 10 * found.outcome.tolerance or name == "no spurious modes"


@pytest.mark.parametrize(("kind", "name"), list(CAUGHT_BY.items())[1:])
def test_the_same_mistakes_show_in_3d(kind, name):
    assert not check(name, kind(), pl.sample_cell("frustum")).passed
    assert check(name, pl.LS1(), pl.sample_cell("frustum")).passed


@pytest.mark.parametrize(("kind", "name"), ONLY_BY.items())
def test_a_tampered_matrix_is_caught(kind, name):
    assert pl.verify(kind(), examples=15, properties=name).failed == (name,)


@pytest.mark.parametrize(("family", "name"), SHAPES_BY.items())
def test_wrong_shape_functions_are_caught(family, name):
    assert pl.verify(pl.LS3n(), shape=family, examples=10, properties=name).failed == (name,)


def test_subcells_from_a_point_outside_the_kernel_do_not_tile():
    cell = pl.sample_cell("l-shape")
    vars(cell.batch)["star_point"] = cell.batch.centroid
    assert not check("subcells tile the cell", pl.LS1(), cell).passed


def test_every_property_is_seen_to_fail():
    elsewhere = {"subcells tile the cell", "traction patch test"}
    assert {*CAUGHT_BY.values(), *ONLY_BY.values(), *SHAPES_BY.values(), *elsewhere} == {
        *PROPERTIES
    }


def test_gauss_fails_both_patch_tests_and_shrinks_to_a_small_cell():
    report = pl.verify(pl.Gauss(degree=2), dim=2)
    assert report.failed == ("divergence theorem", "displacement patch test", "traction patch test")
    for name in report.failed:
        vertices = report[name].counterexample.cell.vertices
        assert len(vertices) <= 5
        assert np.array_equal(vertices * 8, np.round(vertices * 8))


def test_an_exception_in_a_rule_is_a_failure_that_shrinks():
    found = pl.verify(wrong.Crashing(), properties="symmetry").counterexample
    assert len(found.cell.vertices) == 5
    assert "IndexError" in found.summary
    with pytest.raises(IndexError):
        check("symmetry", found.rule, found.cell)
