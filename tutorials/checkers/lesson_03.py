"""Shape functions."""

from typing import Any

import numpy as np

import polylearn as pl
from checkers.answers import call, close, compare, numbers, require
from polylearn.arrays import Array


def _values(function: Any, cell: pl.Polytope, point: Array) -> Array:
    values = numbers(call(function, cell, point), (len(cell.vertices),))
    require(close(values.sum(), 1), "Your values do not add up to 1. Divide by the weights' sum.")
    return values


def exercise_a(wachspress: Any) -> str:
    for cell in map(pl.sample_cell, ("pentagon", "hexagon")):
        point = cell.subcells[1].centroid
        truth = pl.Wachspress(cell)(point)
        shifted = "Your values belong to the neighbours. Vertex i lies between edges i - 1 and i."
        mistakes = {shifted: np.roll(truth, -1)}
        otherwise = "Each weight is a 2 x 2 determinant of p = n / h, with h = (v - x) . n."
        compare(_values(wachspress, cell, point), truth, mistakes, otherwise)
    return "These are the values that pl.Wachspress gives."


def exercise_b(mean_value: Any) -> str:
    hints = {
        "pentagon": "Vertex i takes the tangents of half of angles i - 1 and i, over its distance.",
        "l-shape": "Right on a convex cell, but an edge seen from behind has a negative angle. "
        "Use np.arctan2(cross, dot), which keeps the sign.",
    }
    for name, hint in hints.items():
        cell = pl.sample_cell(name)
        for point in (subcell.centroid for subcell in cell.subcells):
            compare(_values(mean_value, cell, point), pl.MeanValue(cell)(point), {}, hint)
    return "Right on convex and non-convex cells alike."
