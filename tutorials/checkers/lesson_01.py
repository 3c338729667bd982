"""A first solve."""

from functools import cache
from typing import Any

import numpy as np

import polylearn as pl
from checkers.answers import Hint, call, close, compare, instance, require

STEEL = pl.Material(E=210e9, nu=0.3, plane="stress")


@cache
def _beam(depth: float = 2, cells: int = 40) -> pl.Mesh:
    return pl.voronoi_mesh(pl.Box((0, -depth / 2), (10, depth / 2)), cells)


def exercise_a(answer: Any) -> str:
    load, mesh = instance(answer, pl.Traction, "a pl.Traction"), _beam()
    forces = pl.Elasticity(mesh, STEEL, loads=[load]).load_vector().reshape(-1, 2)
    loaded, total = mesh.points[forces.any(axis=1)], np.array([0, -5e6])
    require(len(loaded) and close(loaded[:, 1], 1), 'The snow lies on the side named "top".')
    mistakes = {
        "A traction is a force per unit length. Share the total out over the side.": 10 * total,
        "Your load pulls upwards: y points up.": -total,
        "You divided by the depth. How long is the loaded side?": 5 * total,
    }
    compare(forces.sum(axis=0), total, mistakes, "Traction times length should give the total.")
    centre = forces[:, 1] @ mesh.points[:, 0] / total[1]
    require(close(centre, 5), "The total is right, but it is not spread evenly.")
    return "Its nodal forces add up to 5 MN."


def exercise_b(answer: Any) -> str:
    problem = pl.Elasticity(_beam(), STEEL, answer, [pl.Traction("right", (1e6, 0))])
    try:
        stress = problem.solve().stress
    except pl.PolylearnError as error:
        raise Hint(f"The bar must not be free to drift. The solver says: {error}") from None
    require(
        close(stress, np.diag([1e6, 0])),
        "The stress is not uniform. A pulled bar gets thinner: do your supports let it?",
    )
    return "Every cell has the exact stress. You have just run a patch test."


def exercise_c(tip_deflection: Any) -> str:
    for depth in (3.0, 1.5):
        answer = call(tip_deflection, depth)
        end_load = pl.Traction("right", (0, -2e6 / depth))
        problem = pl.Elasticity(_beam(depth, 320), STEEL, [pl.Fixed("left")], [end_load])
        truth = problem.solve().at((10, 0))[1]
        mistakes = {
            "The end face changes with the depth, so the traction must too.": truth * depth / 2,
            "Keep the sign: the tip moves down.": -truth,
        }
        otherwise = f"It is off for depth {depth}. Check the box, and use at least 300 cells."
        compare(answer, truth, mistakes, otherwise, tolerance=0.05)  # the meshes may differ
    return "Halve the depth, and the deflection grows nearly eightfold."
