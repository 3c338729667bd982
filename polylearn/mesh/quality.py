"""Numbers that say how well each cell is shaped."""

from collections.abc import Callable
from math import gamma

import numpy as np

from polylearn.arrays import Array, dot, gather, norm
from polylearn.geometry import CellBatch


def roundness(cells: CellBatch) -> Array:
    """The measure over that of the ball whose diameter is the cell's: 1 for a ball."""
    half = cells.dim / 2
    ball = np.pi**half / gamma(half + 1) * (cells.diameter / 2) ** cells.dim
    return np.asarray(cells.measure / ball)


def shortest_edge(cells: CellBatch) -> Array:
    """The shortest edge over the diameter."""
    ends = gather(cells.vertices, cells.fan[..., -2:])
    return np.asarray(norm(ends[:, :, 1] - ends[:, :, 0]).min(axis=1) / cells.diameter)


def clearance(cells: CellBatch) -> Array:
    """The star point's distance to the nearest facet's plane, over the diameter; 0 without one."""
    normals, offsets = cells.facet_planes
    heights = offsets - dot(normals, cells.star_point[:, None])
    return np.where(cells.is_star_convex, heights.min(axis=1) / cells.diameter, 0.0)


def largest_angle(cells: CellBatch) -> Array:
    """The largest interior angle in degrees, in a face or between two; above 180 if reflex."""
    return np.asarray(180 - np.degrees(cells.least_bend))


MEASURES: dict[str, Callable[[CellBatch], Array]] = {
    "roundness": roundness,
    "shortest_edge": shortest_edge,
    "clearance": clearance,
    "largest_angle": largest_angle,
    "warp": lambda cells: cells.warp,
}
