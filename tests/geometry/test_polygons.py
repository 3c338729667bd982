import pickle

import numpy as np
import pytest
import shapely

import polylearn as pl

ELL = np.array([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], dtype=float)


@pytest.mark.parametrize("start", range(6))
@pytest.mark.parametrize("step", [1, -1])
def test_the_l_cell_from_each_vertex_in_both_directions(start, step):
    ring = np.roll(ELL, start, axis=0)[::step]
    cell = pl.Polygon(ring)
    assert np.array_equal(cell.vertices, ring)
    assert cell.measure == pytest.approx(3, abs=1e-14)
    assert sum(subcell.measure for subcell in cell.subcells) == pytest.approx(3, abs=1e-14)
    assert cell.centroid == pytest.approx([5 / 6, 5 / 6])
    assert cell.star_point == pytest.approx([0.5, 0.5])
    assert (cell.is_convex, cell.is_star_convex) == (False, True)
    assert shapely.Polygon(cell.kernel).symmetric_difference(shapely.box(0, 0, 1, 1)).area < 1e-14
    midpoints = (ring + np.roll(ring, -1, axis=0)) / 2
    assert not shapely.contains_xy(shapely.Polygon(ring), *(midpoints + cell.normals / 9).T).any()


def test_a_ring_that_repeats_its_first_vertex_is_the_same_polygon():
    assert pl.Polygon([*ELL, ELL[0]]) == pl.Polygon(ELL)


def test_second_moments_of_a_rectangle_and_of_a_triangle():
    rectangle = pl.Polygon([(5, 5), (5, 8), (7, 8), (7, 5)])
    assert rectangle.second_moments == pytest.approx(np.diag([3 * 2**3, 2 * 3**3]) / 12)
    triangle = pl.Subcell([(0, 0), (1, 0), (0, 1)])
    assert triangle.second_moments == pytest.approx(np.array([[2, -1], [-1, 2]]) / 72)


def test_the_star_point_follows_an_affine_map():
    cell, A = pl.sample_cell("l-shape"), np.array([[2, 7], [-1, 0.5]])
    assert pl.Polygon(cell.vertices @ A + 3).star_point == pytest.approx(cell.star_point @ A + 3)


@pytest.mark.parametrize(
    "ring",
    [
        pl.sample_cell("u-shape").vertices,
        [(0, 0), (2, 0), (2, 1), (3, 1), (3, 2), (1, 2), (1, 1), (0, 1)],
    ],
    ids=["empty kernel", "kernel is a segment"],
)
def test_a_cell_with_no_kernel_has_a_measure_but_no_subcells(ring):
    cell = pl.Polygon(ring)
    assert cell.measure == shapely.Polygon(ring).area
    assert not cell.is_star_convex
    assert cell.kernel.shape == (0, 2)
    with pytest.raises(pl.PolylearnError, match=r"not star-convex.*split_to_star_convex"):
        cell.subcells  # noqa: B018


@pytest.mark.parametrize(
    ("ring", "words"),
    [
        ([(0, 0), (1, 1), (1, 0), (0, 1)], "intersects itself: edge 0-1 crosses edge 2-3"),
        ([(np.cos(a), np.sin(a)) for a in 0.8 * np.pi * np.arange(5)], "intersects itself"),
        ([(0, 0), (1, 1), (2, 2)], "collinear"),
        ([(0, 0), (1, np.nan), (0, 1)], "vertex 1 has a NaN"),
        ([(0, 0), (1, 0), (1, 0), (0, 1)], "vertices 1 and 2 coincide"),
        ([(0, 0), (2, 0), (2, 2), (1, 0), (0, 2)], "touches itself"),
        ([(0, 0), (1, 0)], "at least 3"),
        ([(0, 0, 0), (1, 0, 0), (0, 1, 0)], r"shape \(n, 2\)"),
        ([(0, 0), (1,), (0, 1)], "rows of equal length"),
        ("square", "real numbers"),
        (1e200 * ELL, "other units"),
    ],
)
def test_a_defect_is_named(ring, words):
    with pytest.raises(pl.PolylearnError, match=words):
        pl.Polygon(ring)


@pytest.mark.parametrize("name", ["l-shape", "l-prism"])
def test_a_cell_does_not_change_even_after_pickling(name):
    original = pl.sample_cell(name)
    assert original.subcells
    for cell in (original, pickle.loads(pickle.dumps(original))):
        assert cell == original
        for array in (cell.vertices, cell.centroid, cell.subcells[0].vertices):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 1
        with pytest.raises(AttributeError):
            cell.vertices = cell.vertices + 1


def test_the_user_s_array_is_copied():
    ring = ELL.copy()
    cell = pl.Polygon(ring)
    ring[0] = -1
    assert np.array_equal(cell.vertices, ELL)
