"""A cell in two dimensions."""

import numpy as np
from numpy.typing import ArrayLike

from polylearn import tolerances
from polylearn.errors import PolylearnError
from polylearn.geometry.batch import ALONE
from polylearn.geometry.checks import checked_points
from polylearn.geometry.polygon_batch import PolygonBatch
from polylearn.geometry.polytope import Polytope


class Polygon(Polytope):
    """A simple polygon, convex or not.

    Parameters
    ----------
    vertices : (n, 2) array
        In order round the boundary, either way. A last vertex that repeats the first is dropped.

    Examples
    --------
    >>> ell = Polygon([(0, 0), (3, 0), (3, 1), (1, 1), (1, 3), (0, 3)])
    >>> ell.measure, ell.is_convex, ell.star_point
    (5.0, False, array([0.5, 0.5]))
    """

    def __init__(self, vertices: ArrayLike) -> None:
        ring = checked_points(vertices, (2,), "vertex")
        if np.abs(ring[-1] - ring[0]).max() <= tolerances.COINCIDENT * np.ptp(ring, axis=0).max():
            ring = ring[:-1].copy()
        if len(ring) < 3:
            raise PolylearnError(f"a polygon needs at least 3 distinct vertices, not {len(ring)}.")
        batch = PolygonBatch(ring[None], np.arange(len(ring))[None], np.array([ALONE]))
        batch.check()
        self.vertices, self.batch = ring, batch

    @property
    def facets(self) -> tuple[tuple[int, ...], ...]:
        """The two vertex numbers of each edge."""
        return tuple(map(tuple, self.batch.fan[0].tolist()))

    def __repr__(self) -> str:
        return f"Polygon({[tuple(vertex) for vertex in self.vertices.tolist()]})"
