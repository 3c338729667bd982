import numpy as np
import pytest
import shapely

import polylearn as pl

U = [(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)]


def u_and_filling(**extras):
    return pl.Mesh(U, [range(8), [5, 4, 3, 6]], **extras)


def test_a_u_becomes_two_pieces_that_keep_groups_and_data():
    mesh = u_and_filling(
        point_groups={"foot": [0, 1]},
        facet_groups={"base": [(0, 1)]},
        cell_groups={"steel": [0], "rubber": [1]},
        point_data={"t": np.arange(8.0)},
        cell_data={"id": [7, 9]},
    )
    split = mesh.split_to_star_convex()
    assert split.is_star_convex.all()
    assert np.array_equal(split.points, mesh.points)
    assert split.cells[1] == mesh.cells[1]
    assert split.measures == pytest.approx([3.5, 2, 3.5], abs=1.01)
    assert split.measure == pytest.approx(9)
    assert list(split.cell_data["id"]) == [7, 9, 7]
    assert list(split.cell_groups["steel"]) == [0, 2]
    assert list(split.point_groups["foot"]) == [0, 1]
    assert list(split.point_data["t"]) == list(range(8))
    assert len(split.facet_groups["base"]) == 1
    assert "Split 1 cell" in split.repairs[-1]


def test_a_mesh_with_nothing_to_split_is_returned():
    mesh = pl.tilings.l_shapes(2)
    assert mesh.split_to_star_convex() is mesh


def random_polyomino(seed):
    """A winding outline with many straight angles and many corners in line with each other."""
    steps = np.random.default_rng(seed).choice([1, -1, 1j, -1j], 40).cumsum()
    squares = shapely.box(steps.real, steps.imag, steps.real + 1, steps.imag + 1)
    return np.array(shapely.union_all(squares).exterior.coords[:-1])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("turn", [0, 0.7])
def test_winding_cells_split_without_slivers(seed, turn):
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    points = random_polyomino(seed) @ rotation
    mesh = pl.Mesh(points, [range(len(points))])
    split = mesh.split_to_star_convex()
    assert split.is_star_convex.all()
    assert split.measure == pytest.approx(mesh.measure)
    assert len(split.boundary_facets) == len(points)
    assert split.measures.min() > 0.49


def test_a_polyhedron_without_a_kernel_is_named():
    mesh = pl.Mesh(U, [[5, 4, 3, 6], range(8)])
    with pytest.raises(pl.PolylearnError, match="cell 1 is not star-convex"):
        mesh.extrude(1, 1).split_to_star_convex()
