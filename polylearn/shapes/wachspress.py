"""Wachspress coordinates: rational functions on strictly convex cells."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from polylearn import tolerances
from polylearn.arrays import Array, Mask, cross_2d, dot, gather
from polylearn.errors import PolylearnError
from polylearn.geometry import CellBatch
from polylearn.jets import Jet, outer, take_columns, where
from polylearn.shapes.base import ShapeFunction

if TYPE_CHECKING:
    from polylearn.derivations import Derivation


class Wachspress(ShapeFunction):
    """The paper's shape functions: w = det(p₁, …), with p = n / h for the facets at a vertex.

    Here n is a facet's outward normal and h the distance to it. Where more than d facets meet,
    the determinants are added over a fan of them.

    Parameters
    ----------
    cell : Polytope
        Strictly convex, with planar faces.

    Examples
    --------
    >>> from polylearn import Polygon
    >>> Wachspress(Polygon([(0, 0), (1, 0), (1, 1), (0, 1)]))([(0.25, 0.5)])
    array([[0.375, 0.125, 0.125, 0.375]])
    """

    @classmethod
    def weights(cls, cells: CellBatch, x: Sequence[Jet]) -> Jet:
        """With R = Σ p over a corner's facets, ∇w = w R and ∇∇w = w (R Rᵀ + Σ p pᵀ)."""
        h = _heights(cells, x)
        facets = np.moveaxis(cells.corners[0], -1, 0)

        def corner_sum(array: Array) -> Array:
            first, *others = (take_columns(array, facet) for facet in facets)
            return sum(others, start=first)

        inverse = 1 / h.value
        w = _determinants(cells)
        for facet in facets:
            w = w * take_columns(inverse, facet)
        parts = [w]
        if h.order >= 1:
            p = -h.gradient * inverse
            R = corner_sum(p)
            parts.append(w * R)
        if h.order == 2:
            parts.append(w * (outer(R, R) + corner_sum(outer(p, p))))
        return Jet(*parts).map(lambda part: _by_vertex(cells, part))

    @classmethod
    def boundary_weights(cls, cells: CellBatch, x: Sequence[Jet]) -> Jet:
        """Multiplied by every h, a weight is the product of the distances to the other facets."""
        h = _heights(cells, x)
        h = h / _heights(cells, Jet.coordinates(cells.star_point[:, None, None], 0)).value
        w = (x[0] * 0.0 + 1.0) * cls._corner_weights(cells, cells.star_point[:, None])
        for facet in range(h.value.shape[-1]):
            is_other = (cells.corners[0] != facet).all(axis=-1)[:, None]
            w = w * where(is_other, h.take(np.array([[facet]])), 1.0)
        return w.map(lambda part: _by_vertex(cells, part))

    @classmethod
    def trace(cls, cells: CellBatch, barycentric: Array) -> Array:
        """On a face only its own corners remain, without its h: the face's 2D coordinates."""
        if cells.dim == 2:
            return super().trace(cells, barycentric)
        points = barycentric @ cells.subcells.vertices[:, :, 1:]
        face = np.repeat(cells.facet_of, len(barycentric), axis=1)
        w = _by_vertex(cells, cls._corner_weights(cells, points.reshape(len(cells), -1, 3), face))
        return np.asarray(w / w.sum(axis=-1, keepdims=True)).reshape(*points.shape[:3], -1)

    @staticmethod
    def _corner_weights(cells: CellBatch, points: Array, face: np.ndarray | None = None) -> Array:
        """The weights (c, m, k) of the corners at points (c, m, d), inside or on `face` (c, m)."""
        h = _heights(cells, Jet.coordinates(points[:, :, None], 0)).value
        facets = np.moveaxis(cells.corners[0], -1, 0)
        w = _determinants(cells)
        if face is not None:
            own = face[..., None] == np.arange(h.shape[-1])
            h = np.where(own, 1.0, h)
            w = w * np.any([take_columns(own, facet) for facet in facets], axis=0)
        for facet in facets:
            w = w / take_columns(h, facet)
        return w

    @classmethod
    def kinks(cls, cells: CellBatch, on_facet: Mask, at_vertex: Mask) -> Mask:
        """Only vertices where more than d facets meet."""
        return np.asarray(at_vertex[:, np.bincount(cells.corners[1][0]) > 1].any(axis=1))

    @classmethod
    def require(cls, cells: CellBatch) -> None:
        """The cells must be strictly convex, with planar faces."""
        flat_part = "a hanging node" if cells.dim == 2 else "a hanging node or coplanar faces"
        obstacles = {
            "has a warped face, so no plane to measure h from": (
                cells.warp > tolerances.WARPED + cells.blur
            ),
            "is not convex, so their denominator vanishes inside it": ~cells.is_convex,
            f"has a straight angle ({flat_part}), where a weight or its determinant vanishes": (
                cells.least_bend <= cells.flatness
            ),
        }
        for reason, found in obstacles.items():
            for row in np.flatnonzero(found)[:1]:
                raise PolylearnError(
                    f"Wachspress coordinates need a strictly convex cell, but {cells.name(row)} "
                    f"{reason}. Use pl.MeanValue, or leave shape out."
                )

    def derivation(self) -> "Derivation":
        """The cell's functions in closed form, with their properties and derivatives."""
        from polylearn.derivations import wachspress_derivation

        faces = self.cell.facets if self.cell.dim == 3 else None
        return wachspress_derivation(self.cell.vertices.tolist(), faces)


def _heights(cells: CellBatch, x: Sequence[Jet]) -> Jet:
    """The distance h to each facet, (c, m, F)."""
    normals, offsets = cells.facet_planes
    slope = -np.moveaxis(normals, -1, 0)[:, :, None]
    h = offsets[:, None]
    for slope_a, x_a in zip(slope, x, strict=True):
        h = h + slope_a * x_a.value
    return Jet.linear(h, slope, x[0].order)


def _determinants(cells: CellBatch) -> Array:
    """The determinant of the normals at each corner, (c, 1, k)."""
    n = np.moveaxis(gather(cells.facet_planes[0], cells.corners[0]), 2, 0)
    determinant = cross_2d(n[0], n[1]) if cells.dim == 2 else dot(n[0], np.cross(n[1], n[2]))
    return np.abs(determinant)[:, None]


def _by_vertex(cells: CellBatch, array: Array) -> Array:
    """Add the corners (..., c, m, k) of each vertex: (..., c, m, n)."""
    vertex, n = cells.corners[1], cells.vertices.shape[1]
    return array if vertex.shape[1] == n else array @ (vertex[..., None] == np.arange(n))
