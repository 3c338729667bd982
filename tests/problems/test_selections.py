"""Every way to say where, and the inputs that could silently select the wrong place."""

import numpy as np
import pytest

import polylearn as pl

PLATE = pl.Material(E=1, nu=0.3, plane="stress")
GRID = pl.tilings.grid(2)


def total(mesh, load):
    return pl.Poisson(mesh, loads=[load]).load_vector().sum()


def test_floats_are_coordinates_and_integers_are_numbers():
    assert GRID.points[GRID.select((1.0, 0.0))].tolist() == [[1, 0]]
    assert GRID.select(GRID.points[4]).tolist() == [4]
    assert GRID.select([1, 0]).tolist() == [0, 1]
    assert GRID.select(np.where(GRID.points[:, 0] == 0)).tolist() == GRID.select("left").tolist()
    with pytest.warns(pl.PolylearnWarning, match=r"as point numbers.*\(1.0, 0.0\)"):
        GRID.select((1, 0))
    with pytest.raises(pl.PolylearnError, match=r"no point of the mesh lies at \(0.3, 0\)"):
        GRID.select((0.3, 0))


@pytest.mark.parametrize("name", ["square", "cube"])
def test_a_side_stored_with_five_digits_is_taken_whole_or_refused(name, request):
    mesh = request.getfixturevalue(name)
    left, points = mesh.select("left"), mesh.points.copy()
    points[left, 0] += np.linspace(0, 1e-5, len(left))
    rough = pl.Mesh(points, mesh.cells)
    assert rough.select("left").tolist() == left.tolist()
    with pytest.raises(pl.PolylearnError, match=r'only part of a side.*"left"'):
        rough.select(lambda x, *_: x == 0)


def test_a_thin_first_layer_is_not_part_of_the_side():
    points = [(0, 0), (1e-5, 0), (1, 0), (1, 1), (1e-5, 1), (0, 1)]
    mesh = pl.Mesh(points, [(0, 1, 4, 5), (1, 2, 3, 4)])
    assert mesh.select("left").tolist() == mesh.select(lambda x, y: x == 0).tolist() == [0, 5]


@pytest.mark.parametrize("where", [lambda x, y: (y == 0) | (y == 1), ["top", "bottom"]])
def test_two_opposite_sides_of_a_strip_do_not_take_its_ends(where):
    assert total(pl.tilings.grid((3, 1)), pl.Flux(where, 1)) == pytest.approx(2)


def test_an_arc_and_a_side_in_one_predicate():
    quarter = pl.Domain(pl.Box((0, 0), (2, 2)), holes=[pl.Disc((0, 0), 1)])
    mesh = pl.voronoi_mesh(quarter, cells=30, lloyd=5)
    flux = pl.Flux(lambda x, y: (np.hypot(x, y) == 1) | (y == 0), 1)
    assert total(mesh, flux) == pytest.approx(1 + np.pi / 2, rel=1e-2)


def test_a_support_takes_a_row_for_every_point():
    field = GRID.points @ [[1, 2], [3, 4]]
    solution = pl.Elasticity(GRID, PLATE, [pl.Fixed("boundary", field, ["x", "y"])]).solve()
    assert solution.displacement == pytest.approx(field)
    heat = pl.Poisson(GRID, 1, [pl.Fixed("boundary", field[:, 0])]).solve()
    assert heat.temperature == pytest.approx(field[:, 0])
    with pytest.raises(pl.PolylearnError, match="components="):
        pl.Fixed("left", "x")
