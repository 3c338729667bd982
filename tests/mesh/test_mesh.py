import pickle

import numpy as np
import pytest

import polylearn as pl

POINTS = [(0, 0), (1, 0), (1, 1), (0, 1), (2, 0), (2, 1), (3, 0)]
CELLS = [(0, 1, 2, 3), (4, 5, 6), (1, 4, 5, 2)]


def test_numbers_and_winding_are_kept_as_given():
    mesh = pl.Mesh(POINTS, CELLS, cell_data={"id": [0, 1, 2]})
    for copy in (mesh, pickle.loads(pickle.dumps(mesh))):
        assert copy.cells == tuple(CELLS)
        assert copy.measures.tolist() == [1, 0.5, 1]
        assert copy[1] == pl.Polygon([(2, 0), (2, 1), (3, 0)])
        assert (copy.rewound.tolist(), len(copy.boundary_facets)) == ([1], 7)
        with pytest.raises(ValueError, match="read-only"):
            copy.cell_data["id"][0] = 5


def test_a_3d_mesh_with_faces_wound_at_random():
    tidy, rng = pl.Mesh(POINTS, CELLS).extrude(2, layers=2), np.random.default_rng(0)
    mesh = pl.Mesh(tidy.points, [[f[:: rng.choice([1, -1])] for f in cell] for cell in tidy.cells])
    assert mesh.measure == pytest.approx(5)
    assert abs(pl.Poisson(mesh).stiffness() - pl.Poisson(tidy).stiffness()).max() < 1e-13
    assert mesh.points[mesh.select("zmax"), 2] == pytest.approx(2)


def test_quality_of_a_square():
    quality = pl.Mesh(POINTS, CELLS).quality
    assert quality["largest_angle"] == pytest.approx(90)
    assert quality["roundness"][0] > quality["roundness"][1]
    assert not quality["warp"].any()


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ([(0, 1, 7)], "cell 0 refers to point 7, but there are 7"),
        ([(0, 1, -1)], "Negative numbers"),
        ([np.add(cell, 1) for cell in CELLS], "1-based"),
        ([(0, 1, 2, 3), (1, 4, 2, 5)], "cell 1 intersects itself"),
        ([(0, 1, 2), (0, 1, 3)], "cells 0 and 1 lie on the same side"),
        ([(0, 1, 2), (4, 5)], "cell 1 has 2 points"),
        ([(0, 1, 2.5)], "whole point numbers"),
        ([], "at least one cell"),
    ],
)
def test_a_defect_is_named(cells, words):
    with pytest.raises(pl.PolylearnError, match=words):
        pl.Mesh(POINTS, cells)


def test_a_cell_number_out_of_range():
    with pytest.raises(pl.PolylearnError, match="no cell 3"):
        pl.Mesh(POINTS, CELLS)[3]
