import numpy as np
import pytest

import polylearn as pl

BOXES = [pl.Box((0.1, -1), (0.7, 2)), pl.Box((0.1, -1, 3), (0.7, 0, 3.9))]
CASES = [
    (name, box)
    for name in pl.tilings.__all__
    for box in BOXES
    if (name, box.dim) != ("notched_cubes", 2)
]


@pytest.mark.parametrize(("name", "box"), CASES, ids=str)
@pytest.mark.parametrize("divisions", [1, (3, 2, 2)])
def test_every_tiling_conforms_and_fills_its_box(name, box, divisions):
    mesh = getattr(pl.tilings, name)(divisions if divisions == 1 else divisions[: box.dim], box)
    assert mesh.measure == pytest.approx(box.measure, rel=1e-12)
    assert mesh.is_star_convex.all()
    for facet in mesh.boundary_facets:
        points = mesh.points[list(facet)]
        assert ((points == box.lower).all(axis=0) | (points == box.upper).all(axis=0)).any()


def corner_counts(mesh):
    return [len(mesh[i].vertices) for i in range(len(mesh))]


def test_tilings_have_the_cells_that_they_promise():
    assert corner_counts(pl.tilings.grid(2)) == [4] * 4
    assert corner_counts(pl.tilings.triangles(1)) == [3, 3]
    assert corner_counts(pl.tilings.hexagons((2, 3)))[3] == 6
    assert corner_counts(pl.tilings.hanging_nodes((2, 1))) == [4, 4, 4, 4, 5]
    assert list(pl.tilings.chevrons((1, 3)).is_convex) == [True, False, False]
    assert list(pl.tilings.l_shapes(1).is_convex) == [False, True]
    assert sorted(pl.tilings.notched_cubes(1).measures) == pytest.approx([1 / 8, 7 / 8])


def test_distortion_is_bounded_and_seeded():
    shift = pl.tilings.distorted(4, amount=0.1).points - pl.tilings.grid(4).points
    assert 0.02 < np.abs(shift).max() <= 0.025
    assert not np.allclose(pl.tilings.distorted(4).points, pl.tilings.distorted(4, seed=1).points)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pl.tilings.grid(0), "divisions"),
        (lambda: pl.tilings.grid((2, 2, 2), BOXES[0]), "each axis"),
        (lambda: pl.tilings.grid(2, 3), "Box"),
        (lambda: pl.tilings.distorted(2, amount=0.5), "amount"),
        (lambda: pl.tilings.notched_cubes(2, BOXES[0]), "l_shapes"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(pl.PolylearnError, match=message):
        make()
