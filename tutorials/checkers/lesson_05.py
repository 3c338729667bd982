"""Constant smoothing, and spurious modes."""

from typing import Any

import numpy as np

import polylearn as pl
from checkers.answers import ROUND_OFF, call, close, compare, numbers, require


def exercise_a(mean_gradient: Any) -> str:
    cell = pl.sample_cell("hexagon")
    phi = pl.Wachspress(cell)
    for subcell, truth in zip(cell.subcells, pl.CS().smooth(phi.batch).mean[0], strict=True):
        mistakes = {
            "That is the integral. Divide by the area for the mean.": subcell.measure * truth,
            "Your normals point inwards. For an edge (dx, dy), n ds is (dy, -dx).": -truth,
            "Each of the two points stands for half of its edge.": 2 * truth,
            "That is the gradient at the centroid. Use values on the edges only.": (
                phi.gradient(subcell.centroid)
            ),
        }
        otherwise = "Add up all three edges, each with the two Gauss points."
        compare(call(mean_gradient, phi, subcell), truth, mistakes, otherwise)
    return "This is the g of pl.CS, on every subcell."


def exercise_b(spurious_modes: Any) -> str:
    for dim, n in [(2, 5), (2, 4), (2, 9), (3, 8), (3, 12)]:
        strains = len(pl.Material(1, 0.3, "stress" if dim == 2 else None).matrix(dim))
        zeros, rigid = n * dim - strains, dim**2 + dim - strains
        mistakes = {"That counts the rigid motions too, and they are not spurious.": zeros}
        otherwise = f"Wrong for n = {n} in {dim}D. Count unknowns, strains and rigid motions."
        compare(call(spurious_modes, n, dim), zeros - rigid, mistakes, otherwise)
    return "Only triangles and tetrahedra have none."


def exercise_c(answer: Any) -> str:
    cell = pl.sample_cell("pentagon")
    u, K = numbers(answer, (5,)), pl.CS().stiffness(cell, 1)
    require(not close(u, u.mean()), "A constant has no energy by right. Find another.")
    u -= u.mean()
    require(
        np.abs(u @ K @ cell.vertices).max() < ROUND_OFF * np.abs(u).max(),
        "Its mean gradient is not zero. Take away the linear field with that gradient.",
    )
    return f"One subcell gives it no energy. CS gives it {u @ K @ u / 2:.3g}."
