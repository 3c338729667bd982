"""Why Gauss quadrature fails the patch test."""

from typing import Any

import numpy as np

import polylearn as pl
from checkers.answers import ROUND_OFF, call, compare, instance, numbers, require


def _patch_errors(mesh: pl.Mesh, degree: int) -> tuple[float, float]:
    def exact(x: Any, y: Any) -> Any:
        return 1 + 2 * x + 3 * y

    problem = pl.Poisson(mesh, supports=[pl.Fixed("boundary", exact)])
    return problem.solve(pl.Gauss(degree)).errors(exact)


def exercise_a(boundary_integrals: Any) -> str:
    for cell in map(pl.sample_cell, ("pentagon", "l-shape")):
        # Column a is the force that holds the temperature x[a] in a rule that passes the test.
        truth = pl.CS().stiffness(cell, 1) @ cell.vertices
        mistakes = {
            "Along an edge φ falls from 1 to 0. What is its mean there?": 2 * truth,
            "Your normals point inwards.": -truth,
            "Weight each normal by its edge's length.": (
                (cell.normals + np.roll(cell.normals, 1, axis=0)) / 2
            ),
        }
        otherwise = "Only edges i - 1 and i count for vertex i, since φ is zero on the others."
        compare(call(boundary_integrals, cell), truth, mistakes, otherwise)
    return "No shape function was evaluated: every family gives this same answer."


def exercise_b(answer: Any) -> str:
    degree, goal = float(numbers(answer)), 1e-5
    require(degree in range(1, 51), "The degree is a whole number from 1 to 50.")
    mesh = pl.voronoi_mesh(pl.Box((0, 0), (1, 1)), cells=30, seed=0)
    l2, h1 = _patch_errors(mesh, int(degree))
    require(h1 < goal or l2 >= goal, "That is enough for the L2 error. The question is about H1.")
    require(h1 < goal, f"With that degree the H1 error is still {h1:.1e}.")
    require(_patch_errors(mesh, int(degree) - 1)[1] >= goal, "A lower degree is enough.")
    count = len(pl.Gauss(int(degree)).interior_rule(2).weights)
    return f"That takes {count} points in every subcell, for five digits."


def exercise_c(answer: Any) -> str:
    mesh = instance(answer, pl.Mesh, "a pl.Mesh")
    require(mesh.dim == 2, "Stay in two dimensions.")
    require(
        len(mesh.select("boundary")) < mesh.is_used.sum(),
        "Every point lies on the boundary, so the test would have nothing to solve for.",
    )
    require(all(len(cell.vertices) > 3 for cell in mesh), "Triangles are not allowed.")
    require(
        mesh.quality["largest_angle"].min() > 91,
        "Rectangles are not allowed. Which maps keep a polynomial a polynomial?",
    )
    error = _patch_errors(mesh, 2)[1]
    require(error < ROUND_OFF, f"The H1 error is {error:.1e}. On which cells is φ a polynomial?")
    return f"The H1 error is {error:.0e}."
