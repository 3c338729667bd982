"""Cutting shapes into the segments and triangles that back ends can draw."""

from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from polylearn.arrays import Array, Indices, read_only

# With a simplex's corners sorted by height and this many below zero, the level set is made of
# pieces whose corners lie on these edges. Keys are (corners, below).
_CROSSINGS = {
    (3, 1): [[(0, 1), (0, 2)]],
    (3, 2): [[(0, 2), (1, 2)]],
    (4, 1): [[(0, 1), (0, 2), (0, 3)]],
    (4, 2): [[(0, 2), (0, 3), (1, 3)], [(0, 2), (1, 3), (1, 2)]],
    (4, 3): [[(0, 3), (1, 3), (2, 3)]],
}


@cache
def lattice(dim: int, steps: int) -> tuple[Array, Indices]:
    """Cut a simplex into `steps` ** `dim` equal ones.

    Returns
    -------
    barycentric : (p, dim + 1) array
    pieces : (steps ** dim, dim + 1) array
        The numbers of each piece's corners.

    Examples
    --------
    >>> [part.shape for part in lattice(2, 3)]
    [(10, 3), (9, 3)]
    """
    # The simplex is the part of a cubic grid where the coordinates descend.
    grid = [p for p in product(range(steps + 1), repeat=dim) if sorted(p) == list(p[::-1])]
    number = {point: k for k, point in enumerate(grid)}
    pieces = []
    for start, order in product(grid, permutations(range(dim))):
        path = [tuple(x + (a in order[:k]) for a, x in enumerate(start)) for k in range(dim + 1)]
        if all(point in number for point in path):
            pieces.append([number[point] for point in path])
    barycentric = -np.diff(grid, prepend=steps, append=0) / steps
    return read_only(barycentric), read_only(np.array(pieces))


def steps_for(simplices: Array, pieces: int) -> int:
    """The steps to an edge that cut the simplices into about this many pieces."""
    return max(2, round(float((pieces / len(simplices)) ** (1 / (simplices.shape[1] - 1)))))


def pieces_of(samples: Array, pieces: Indices) -> Array:
    """Turn samples (m, p, k) on the `lattice` of m simplices into the corners of every piece."""
    return samples[:, pieces].reshape(-1, pieces.shape[1], samples.shape[-1])


def subdivided(simplices: Array, steps: int) -> Array:
    """The pieces of segments, triangles or tetrahedra (m, v, k), with `steps` to an edge."""
    barycentric, pieces = lattice(simplices.shape[1] - 1, steps)
    return pieces_of(barycentric @ simplices, pieces)


def sides(simplices: Array, corners: int) -> Array:
    """The edges (2 `corners`) or triangles (3) of each simplex (m, v, k), simplex after simplex."""
    chosen = list(combinations(range(simplices.shape[1]), corners))
    return simplices[:, chosen].reshape(-1, corners, simplices.shape[-1])


def level_set(simplices: Array, heights: Array) -> Array:
    """Where the linear `heights` (m, v) on triangles or tetrahedra (m, v, k) are zero.

    The result is segments or triangles (r, v − 1, k). Columns beyond the coordinates, such as a
    field, are interpolated with them.

    Examples
    --------
    >>> level_set(np.array([[(0.0, 0), (2, 0), (0, 2)]]), np.array([[-1.0, 1, 1]]))
    array([[[1., 0.],
            [0., 1.]]])
    """
    order = np.argsort(heights, axis=1, kind="stable")
    heights = np.take_along_axis(heights, order, axis=1)[..., None]
    simplices = np.take_along_axis(simplices, order[..., None], axis=1)
    below = np.count_nonzero(heights < 0, axis=(1, 2))
    found = []
    for count in range(1, simplices.shape[1]):
        x, h = simplices[below == count], heights[below == count]
        for low, high in np.transpose(_CROSSINGS[simplices.shape[1], count], (0, 2, 1)):
            along = h[:, low] / (h[:, low] - h[:, high])
            found.append(x[:, low] + along * (x[:, high] - x[:, low]))
    return np.concatenate(found)


def triangulation(ring: Array) -> Indices:
    """The corners (n − 2, 3) of triangles that fill any simple polygon (n, 2) or face (n, 3)."""
    import shapely

    centred = ring - ring.mean(axis=0)
    flat = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
    triangles = shapely.constrained_delaunay_triangles(shapely.Polygon(flat))
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 1, 2)[:, :3]
    return np.asarray(np.abs(corners - flat).sum(axis=-1).argmin(axis=-1))
