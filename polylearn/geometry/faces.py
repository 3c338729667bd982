"""The faces of polyhedra: their mean planes, and the point that each is fanned from."""

import numpy as np

from polylearn.arrays import Array, Frozen, Indices, cached, cross_2d, dot, norm, unit
from polylearn.geometry.polygon_batch import PolygonBatch


class FaceBatch(Frozen):
    """f faces with k vertices each, seen as polygons in their mean planes.

    Parameters
    ----------
    vertices : (f, k, 3) array
    point_ids : (f, k) array
    """

    def __init__(self, vertices: Array, point_ids: Indices) -> None:
        r = vertices - vertices.mean(axis=1, keepdims=True)
        longest = r[np.arange(len(r)), dot(r, r).argmax(axis=1)]
        along = unit(longest)
        # In a frame along the face, a thin face's normal is not the difference of large numbers.
        x = dot(r, along[:, None])
        rest = r - x[..., None] * along[:, None]
        dx = np.roll(x, -1, axis=1) - np.roll(x, 1, axis=1)
        area = np.cross(along, -np.einsum("fk,fka->fa", dx, rest))
        area += np.cross(rest, np.roll(rest, -1, axis=1)).sum(axis=1)
        # A bow tie may have no net area. Any plane through it will do to report that.
        spare = np.cross(along, rest[np.arange(len(r)), dot(rest, rest).argmax(axis=1)])
        self.normal = unit(np.where(norm(area)[:, None] > 0, area, spare))

        across = unit(np.cross(self.normal, along))
        frame = np.stack([np.cross(across, self.normal), across], axis=-1)
        self.outline = PolygonBatch(r @ frame, point_ids, np.arange(len(r)))
        self.warp: Array = np.abs(dot(r, self.normal[:, None])).max(axis=1)

    @cached
    def weights(self) -> Array:
        """The face's star point as a combination of its vertices, (f, k).

        These are its mean value coordinates in the mean plane. They place it on a warped face
        too, and the same way for both neighbours. A face with no star point gets equal weights.
        """
        weights = np.ones(self.outline.point_ids.shape)
        star = self.outline.is_star_convex
        r = (self.outline.vertices - self.outline.star_point[:, None])[star]
        after, length = np.roll(r, -1, axis=1), norm(r)
        sine, cosine = cross_2d(r, after), dot(r, after)
        product = length * np.roll(length, -1, axis=1)
        acute = cosine > 0
        tan_half = np.where(acute, sine, product - cosine) / np.where(acute, product + cosine, sine)
        weights[star] = (tan_half + np.roll(tan_half, 1, axis=1)) / length
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))
