"""Named cells to try things on."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from polylearn.errors import PolylearnError
from polylearn.geometry.polygon import Polygon
from polylearn.geometry.polyhedron import Polyhedron
from polylearn.geometry.polytope import Polytope


def prism_faces(n: int) -> list[list[int]]:
    """The faces of a solid that joins the ring 0 … n − 1 to the ring n … 2n − 1."""
    sides = [[i, (i + 1) % n, n + (i + 1) % n, n + i] for i in range(n)]
    return [[0, *range(n - 1, 0, -1)], list(range(n, 2 * n)), *sides]


def pyramid_faces(n: int) -> list[list[int]]:
    """The faces of a solid that joins the ring 0 … n − 1 to the apex n."""
    return [[0, *range(n - 1, 0, -1)], *([i, (i + 1) % n, n] for i in range(n))]


def _prism(ring: ArrayLike, height: float) -> Polyhedron:
    levels = [np.insert(np.asarray(ring, dtype=float), 2, z, axis=1) for z in (0, height)]
    return Polyhedron(np.vstack(levels), prism_faces(len(levels[0])))


_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
_PENTAGON = [(0, 0), (2, 0), (2.5, 1.2), (1, 2), (-0.3, 1)]
_ELL = [(0, 0), (3, 0), (3, 1), (1, 1), (1, 3), (0, 3)]
_FRUSTUM_BASE = [(0, 0, 0), (3, 0, 0), (2.5, 2, 0), (0.5, 1.5, 0)]
_FRUSTUM_TOP = [(0.5, 0.5, 1.5), (2, 0.5, 1.5), (1.75, 1.5, 1.5), (0.75, 1.25, 1.5)]

_SAMPLES: dict[str, Callable[[], Polytope]] = {
    "triangle": lambda: Polygon([(0, 0), (2, 0), (0.5, 1.5)]),
    "square": lambda: Polygon(_SQUARE),
    "pentagon": lambda: Polygon(_PENTAGON),
    "hexagon": lambda: Polygon([(0.1, 0), (0.7, 0.2), (1, 0.5), (0.75, 0.85), (0.5, 1), (0, 0.25)]),
    "hanging-node": lambda: Polygon([(0, 0), (1, 0), (2, 0), (2, 2), (0, 2)]),
    "l-shape": lambda: Polygon(_ELL),
    "star": lambda: Polygon([(3, 0), (1, 1), (0, 3), (-1, 1), (-3, 0), (-1, -1), (0, -3), (1, -1)]),
    "u-shape": lambda: Polygon([(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)]),
    "tetrahedron": lambda: Polyhedron([(0, 0, 0), *np.eye(3)], pyramid_faces(3)),
    "cube": lambda: _prism(_SQUARE, 1),
    "pyramid": lambda: Polyhedron(
        [*((x, y, 0) for x, y in _SQUARE), (0.5, 0.5, 1)], pyramid_faces(4)
    ),
    "frustum": lambda: Polyhedron([*_FRUSTUM_BASE, *_FRUSTUM_TOP], prism_faces(4)),
    "prism": lambda: _prism(_PENTAGON, 1.5),
    "l-prism": lambda: _prism(_ELL, 1),
}
SAMPLE_NAMES = tuple(_SAMPLES)


def sample_cell(name: str) -> Polytope:
    """A ready-made cell.

    Parameters
    ----------
    name : str
        In 2D: triangle, square, pentagon, hexagon, hanging-node, l-shape, star, or u-shape
        (which is not star-convex). In 3D: tetrahedron, cube, pyramid, frustum, prism, l-prism.

    Examples
    --------
    >>> len(sample_cell("cube").subcells)
    24
    """
    if name not in SAMPLE_NAMES:
        raise PolylearnError(
            f"there is no sample cell {name!r}. Choose from {', '.join(_SAMPLES)}."
        )
    return _SAMPLES[name]()
