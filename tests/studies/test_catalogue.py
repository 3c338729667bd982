import pickle

import numpy as np
import pytest

import polylearn as pl
from polylearn import studies

RULES = pl.CS(), pl.LS3n(), pl.LS1()


@pytest.mark.parametrize("dim", [2, 3])
def test_the_linear_patch_test_passes_under_tractions(dim):
    study = studies.convergence(studies.linear_patch(dim, tractions=True), [9], RULES)
    assert max(run.values["L2"] for run in study.runs) < 1e-12
    assert max(run.values["H1"] for run in study.runs) < 1e-10


def test_the_quadratic_patch_test_converges_under_tractions():
    patch = studies.quadratic_patch(tractions=True)
    rates = studies.convergence(patch, map(pl.tilings.hexagons, (4, 8, 16)), pl.LS1()).rates()
    assert rates["LS1"]["L2"] > 1.8
    assert rates["LS1"]["H1"] > 0.9


def test_the_references_agree_with_the_textbooks():
    beam = {"energy": 0.193125, "tip deflection": -2.565625e-3}
    assert studies.cantilever().reference == pytest.approx(beam)
    torsion_constant = 0.1406 * 2**4
    assert studies.torsion().reference["energy"] == pytest.approx(
        torsion_constant / 2.6 * 5 / 2, rel=5e-4
    )


def test_a_plate_converges_to_kirschs_stress_concentration():
    study = studies.convergence(studies.plate_with_hole(), [50, 200, 800], pl.LS1(), seed=1)
    errors = study.errors("LS1")
    assert study.column("stress concentration", "LS1")[-1] == pytest.approx(3, rel=0.005)
    assert (np.diff(errors["averaged stress"]) < 0).all()
    assert study.rates()["LS1"]["L2"] > 1.8


def test_cooks_membrane_is_near_its_references():
    cook = studies.cook()
    assert cook.measure(cook.solve()) == pytest.approx(cook.reference, rel=0.015)


def test_the_block_is_layers_of_prisms_over_its_plan():
    block = studies.l_block()
    mesh = block.mesh(18, layers=3, lloyd=2)
    assert (len(mesh), len(np.unique(mesh.points[:, 2]))) == (18, 4)
    assert mesh.measure == pytest.approx(7500 * 25)
    assert len(block.mesh(seeds=[(25, 75), (75, 75), (75, 25)])) == 6


def test_a_benchmark_takes_a_mesh_a_number_or_a_rule():
    beam = pickle.loads(pickle.dumps(studies.cantilever(8, 4)))
    mesh = beam.mesh(10)
    assert beam.solve(10).energy == beam.solve(mesh, pl.LS1()).energy
    solution = beam.solve(pl.CS())
    assert (solution.rule.name, len(solution.mesh)) == ("CS", beam.cells)
    assert beam.scene(mesh=mesh).title.startswith("Cantilever 8 × 4\nLS1 on 10 cells")


def test_a_benchmark_of_your_own_on_a_disc():
    def stretch(x, y):
        return x, 0 * y

    material, supports = pl.Material(1, 0.3, "strain"), [pl.Fixed("boundary", stretch)]
    own = studies.Benchmark("Disc", pl.Disc((0, 0), 1), material, supports=supports, exact=stretch)
    assert own.measure(own.solve(own.mesh(5)))["L2"] < 1e-12


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: studies.cantilever(0, 2), "the length"),
        (lambda: studies.cantilever(8, "deep"), "the depth"),
        (lambda: studies.linear_patch(4), "2 or 3"),
        (lambda: studies.cook().solve(pl.tilings.grid(2)), r"reaches from \(0, 0\) to \(1, 1\)"),
        (lambda: studies.cook().solve(pl.tilings.grid((1, 1, 1))), "Mesh its .domain"),
        (lambda: studies.cook().solve("fine"), "cells must be"),
        (lambda: studies.l_block().mesh(1), "at least 2"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(pl.PolylearnError, match=message):
        make()
