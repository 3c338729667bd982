import numpy as np
import pytest

import polylearn as pl
from polylearn.geometry.samples import prism_faces

CUBE = pl.sample_cell("cube")


def prism(ring):
    return np.vstack([np.insert(ring, 2, z, axis=1) for z in (0, 1)]), prism_faces(len(ring))


def test_a_hexahedron_has_24_subcells_and_the_moments_of_a_box():
    box = pl.Polyhedron(CUBE.vertices * [1, 2, 3] + 7, CUBE.faces)
    assert len(box.subcells) == 24
    assert box.measure == pytest.approx(6)
    assert box.star_point == pytest.approx([7.5, 8, 8.5])
    assert box.second_moments == pytest.approx(np.diag([1, 4, 9]) / 2)


def test_the_kernel_of_an_l_prism():
    cell = pl.sample_cell("l-prism")
    assert (cell.is_convex, cell.measure) == (False, pytest.approx(5))
    assert cell.star_point == pytest.approx([0.5, 0.5, 0.5])
    assert sorted(cell.kernel.round(12).tolist()) == sorted(CUBE.vertices.tolist())


@pytest.mark.parametrize("name", ["frustum", "l-prism"])
def test_faces_wound_at_random_give_the_same_stiffness(name):
    cell, rng, material = pl.sample_cell(name), np.random.default_rng(0), pl.Material(1, 0.3)
    for _ in range(3):
        faces = [np.roll(face, rng.integers(4))[:: rng.choice([1, -1])] for face in cell.faces]
        K = pl.LS1().stiffness(pl.Polyhedron(cell.vertices, faces), material)
        assert pytest.approx(pl.LS1().stiffness(cell, material), abs=1e-11) == K


def test_a_warped_face_is_the_fan_from_its_middle():
    vertices = CUBE.vertices.copy()
    vertices[4:, 2] += [0.1, -0.1, 0.1, -0.1]
    cell = pl.Polyhedron(vertices, CUBE.faces)
    assert cell.measure == pytest.approx(1)
    assert (cell.is_convex, cell.is_star_convex) == (False, True)


def test_a_needle_far_from_the_origin_is_not_flat():
    needle = pl.Polyhedron(CUBE.vertices * [1, 1e-5, 1e-5] + 1e6, CUBE.faces)
    assert needle.measure == pytest.approx(1e-10, rel=1e-4)


def test_a_cell_with_no_kernel_says_why():
    cell = pl.Polyhedron(*prism(pl.sample_cell("u-shape").vertices))
    assert (cell.is_star_convex, cell.measure) == (False, pytest.approx(7))
    with pytest.raises(pl.PolylearnError, match=r"not star-convex.*face 0"):
        pl.LS1().stiffness(cell, 1.0)


@pytest.mark.parametrize(
    ("vertices", "faces", "words"),
    [
        (CUBE.vertices, CUBE.faces[1:], "is open"),
        (CUBE.vertices, [*CUBE.faces, CUBE.faces[0]], "not a simple solid"),
        (CUBE.vertices, np.add(CUBE.faces, 1), "1-based"),
        (CUBE.vertices, [(0, 1), *CUBE.faces], "at least 3"),
        (CUBE.vertices, [], "none is given"),
        ([*CUBE.vertices, (5, 5, 5)], CUBE.faces, "vertex 8 belongs to no face"),
        (CUBE.vertices[[0, 1, 3, 2, 4, 5, 7, 6]], CUBE.faces, "intersects itself"),
        (CUBE.vertices[:4], pl.sample_cell("tetrahedron").faces, "no volume"),
        (
            [*CUBE.vertices, *(CUBE.vertices + 2)],
            [*CUBE.faces, *np.add(CUBE.faces, 8)],
            "separate surfaces",
        ),
    ],
)
def test_a_defect_is_named(vertices, faces, words):
    with pytest.raises(pl.PolylearnError, match=words):
        pl.Polyhedron(vertices, faces)
