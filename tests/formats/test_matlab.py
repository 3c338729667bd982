import struct
import zlib

import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import eye

import polylearn as pl

NODE = np.array([(0, 0), (1, 0), (2, 0), (0, 3), (1, 3), (2, 3)], dtype=float)
CELLS = ((0, 1, 4, 3), (1, 2, 5), (1, 5, 4))
CORNER = np.array([(0, 0, 0), (1, 0, 0), (0, 2, 0), (0, 0, 3)], dtype=float)


def cell_array(*items):
    array = np.empty((len(items), 1), dtype=object)
    for i, item in enumerate(items):
        array[i, 0] = np.asarray(item)
    return array


ELEM = cell_array(*(np.array(cell, dtype=np.uint8) + 1 for cell in CELLS))


@pytest.fixture
def saved(tmp_path):
    def saved(compress=True, **variables):
        savemat(tmp_path / "a.mat", variables, do_compression=compress)
        return pl.read_mesh(tmp_path / "a.mat")

    return saved


@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize(
    "variables",
    [
        {"node": NODE, "elem": ELEM},
        {"Node": NODE, "Element": ELEM.T, "title": "text", "K": eye(3), "z": 1j, "none": []},
        {"vertices": NODE.T, "elements": ELEM},
        {"region": {"ne": 3, "coord": NODE, "connectivity": ELEM}},
        {"node": np.c_[NODE, np.zeros(6)], "elem": ELEM},
        {"node": NODE, "elem": [[1, 2, 5, 4], [2, 3, 6, 0], [2, 6, 5, 0]]},
        {"node": NODE, "elem": [[1, 2, 5, 4], [2, 3, 6, np.nan], [2, 6, 5, 5]]},
    ],
)
def test_layouts_of_a_planar_mesh(saved, variables, compress):
    mesh = saved(compress, **variables)
    assert np.array_equal(mesh.points, NODE)
    assert mesh.cells == CELLS


def test_polyhedra_by_their_faces_or_as_tetrahedra(saved):
    faces = cell_array([1, 2, 3], [1, 2, 4], [2, 3, 4], [3, 1, 4])
    assert saved(node3=CORNER, elem3=cell_array(faces)).measure == pytest.approx(1)
    assert saved(node=CORNER, elem=[[1, 2, 3, 4]]).measure == pytest.approx(1)


def test_numbers_stored_as_bytes_do_not_overflow(saved):
    points = np.zeros((255, 2))
    points[-2:] = [(2, 0), (0, 3)]
    assert saved(node=points, elem=cell_array(np.uint8([1, 254, 255]))).measure == 3


def test_boundary_sets_become_groups(saved):
    mesh = saved(Node=NODE, Element=ELEM, Supp=[[1, 1, 1], [4, 1, 0]], Load=[[6, 0, -1]])
    assert list(mesh.point_groups["Supp"]) == [0, 3]
    assert list(mesh.point_groups["Load"]) == [5]
    tags = {"id": [1, 2, 2], "connectivity_bc": [[1, 4], [3, 6]], "bc_tag": [5, 3]}
    mesh = saved(region={"coord": NODE, "connectivity": ELEM, **tags})
    assert list(mesh.cell_groups["id_2"]) == [1, 2]
    assert set(mesh.facet_groups["bc_tag_3"][0]) == {2, 5}


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"x": NODE}, "'x', but no mesh.*node/elem"),
        ({"node": NODE, "elem": ELEM, "node3": NODE, "elem3": ELEM}, "several meshes"),
        ({"node": NODE, "elem": [[1, 4, 3, 0]]}, "point 0.*from 1"),
        ({"node": NODE, "elem": [[1, 2, 7]]}, "point 7, but the file has 6 points"),
        ({"node": NODE, "elem": cell_array([1, 2, 4.5])}, r"elem\{1\} must be a list of whole"),
        ({"node": np.ones((5, 5)), "elem": ELEM}, "2 or 3 coordinates"),
    ],
)
def test_what_is_no_mesh_is_refused(saved, variables, message):
    with pytest.raises(pl.PolylearnError, match=message):
        saved(**variables)


def test_other_kinds_of_mat_file_are_refused_with_the_cure(read):
    with pytest.raises(pl.PolylearnError, match=r"7\.3.*-v7"):
        read("a.mat", b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    with pytest.raises(pl.PolylearnError, match=r"Octave.*-v7"):
        read("a.mat", "# Created by Octave\n# name: node\n")


def test_a_variable_that_would_unpack_to_gigabytes_is_refused(read):
    packed = zlib.compress(struct.pack("<II", 14, 2**32 - 8))
    header = b"MATLAB 5.0".ljust(124) + b"\0\1IM"
    with pytest.raises(pl.PolylearnError, match="1 GiB"):
        read("a.mat", header + struct.pack("<II", 15, len(packed)) + packed)
