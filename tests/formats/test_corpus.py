"""Public meshes written by other programs, against facts that were computed independently."""

import csv
import os
from pathlib import Path

import numpy as np
import pytest

import polylearn as pl
from polylearn.verification.mesh_check import MeshReport


def facts(is_slow=lambda row: False):
    table = Path(os.environ.get("POLYLEARN_MESH_CORPUS", "")) / "FACTS.tsv"
    if not table.is_file():
        return [pytest.param({}, id="no corpus")]
    rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines(), delimiter="\t")
    return [
        pytest.param(row, id=row["file"], marks=[pytest.mark.slow] * is_slow(row)) for row in rows
    ]


@pytest.mark.parametrize("fact", facts())
def test_cells_and_measure(corpus, fact, tmp_path):
    mesh = pl.read_mesh(corpus / fact["file"])
    assert (mesh.dim, len(mesh)) == (int(fact["dim"]), int(fact["cells"]))
    # Under a warped boundary face, the volume depends on how the face is cut into triangles.
    is_warped = mesh.dim == 3 and float(fact["max_nonplanarity"]) > 1e-8
    doubt = fan_doubt(mesh) if is_warped else 0
    assert mesh.measure == pytest.approx(float(fact["measure"]), rel=1e-10, abs=doubt)
    assert len(set(mesh.bodies)) == int(fact["components"])
    assert np.count_nonzero(~mesh.is_star_convex) == int(fact["empty_kernel"])
    mesh.write(tmp_path / "copy.vtu")
    assert pl.read_mesh(tmp_path / "copy.vtu").cells == mesh.cells


def fan_doubt(mesh):
    """How far the volume can move when each boundary face is fanned from one of its vertices."""
    doubt = 0
    for face in mesh.boundary_facets:
        corners = mesh.points[list(face)] - mesh.points[list(face)].mean(axis=0)
        area = np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0) / 2
        doubt += np.abs(corners @ area).max() / 3
    return doubt


@pytest.mark.filterwarnings("ignore::polylearn.PolylearnWarning")
@pytest.mark.parametrize("fact", facts(lambda row: row["dim"] == "3" and int(row["points"]) > 130))
def test_the_patch_test_passes_with_every_rule(corpus, fact):
    errors = MeshReport(pl.read_mesh(corpus / fact["file"])).errors
    assert list(errors) == ["CS", "LS3n", "LS1"]
    assert np.max(list(errors.values())) <= 1e-8
