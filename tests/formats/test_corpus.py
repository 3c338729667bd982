"""Public meshes written by other programs, against facts that were computed independently."""

import csv
import os
from pathlib import Path

import numpy as np
import pytest

import polylearn as pl
from polylearn.verification.mesh_check import patch_test


def facts():
    table = Path(os.environ.get("POLYLEARN_MESH_CORPUS", "")) / "FACTS.tsv"
    if not table.is_file():
        return [pytest.param({}, id="no corpus")]
    rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines(), delimiter="\t")
    return [pytest.param(row, id=row["file"]) for row in rows]


@pytest.mark.parametrize("fact", facts())
def test_cells_and_measure(corpus, fact, tmp_path):
    mesh = pl.read_mesh(corpus / fact["file"])
    assert (mesh.dim, len(mesh)) == (int(fact["dim"]), int(fact["cells"]))
    assert mesh.measure == pytest.approx(float(fact["measure"]), rel=1e-10)
    assert len(set(mesh.bodies)) == int(fact["components"])
    assert np.count_nonzero(~mesh.is_star_convex) == int(fact["empty_kernel"])
    mesh.write(tmp_path / "copy.vtu")
    assert pl.read_mesh(tmp_path / "copy.vtu").cells == mesh.cells


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::polylearn.PolylearnWarning")
@pytest.mark.parametrize("fact", facts())
def test_the_patch_test_passes_with_every_rule(corpus, fact):
    mesh = pl.read_mesh(corpus / fact["file"]).split_to_star_convex()
    for rule in (pl.CS(), pl.LS3n(), pl.LS1()):
        assert max(patch_test(mesh, rule)) <= 1e-8, rule
