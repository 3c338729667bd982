"""Quadrature on segments, triangles and tetrahedra, in barycentric coordinates."""

from functools import cache
from itertools import permutations, product

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_jacobi

from polylearn.arrays import Array, Frozen, real_array
from polylearn.errors import PolylearnError


class SimplexRule(Frozen):
    """Points and weights that serve every simplex of one dimension.

    Parameters
    ----------
    barycentric : (q, k + 1) array
        Each point, as a combination of the vertices of a simplex of dimension k.
    weights : (q,) array
        The share of the simplex's measure that each point stands for; they add up to one.
    """

    def __init__(self, barycentric: ArrayLike, weights: ArrayLike) -> None:
        self.barycentric = real_array(barycentric, "the barycentric coordinates")
        self.weights = real_array(weights, "the weights")
        if self.barycentric.ndim != 2 or self.weights.shape != self.barycentric.shape[:1]:
            raise PolylearnError("a SimplexRule needs one row of coordinates for each weight.")


_ROOT_15, _ROOT_5 = 15**0.5, 5**0.5

# An orbit is a weight and a point, whose permutations are points too. The last coordinate is
# whatever is left of one. Keys are (dimension, degree).
_ORBITS: dict[tuple[int, int], list[tuple[float, ...]]] = {
    (2, 2): [(1 / 3, 1 / 6, 1 / 6)],
    (2, 4): [
        (0.22338158967801147, 0.44594849091596489, 0.44594849091596489),
        (0.10995174365532187, 0.09157621350977074, 0.09157621350977074),
    ],
    (2, 5): [
        (9 / 40, 1 / 3, 1 / 3),
        ((155 + _ROOT_15) / 1200, (6 + _ROOT_15) / 21, (6 + _ROOT_15) / 21),
        ((155 - _ROOT_15) / 1200, (6 - _ROOT_15) / 21, (6 - _ROOT_15) / 21),
    ],
    (2, 6): [
        (0.11678627572637937, 0.24928674517091042, 0.24928674517091042),
        (0.05084490637020682, 0.06308901449150223, 0.06308901449150223),
        (0.08285107561837358, 0.05314504984481695, 0.31035245103378440),
    ],
    (2, 7): [
        (-0.14957004446768175, 1 / 3, 1 / 3),
        (0.17561525743320781, 0.26034596607903983, 0.26034596607903983),
        (0.05334723560883849, 0.06513010290221581, 0.06513010290221581),
        (0.07711376089025714, 0.04869031542531641, 0.31286549600487386),
    ],
    (3, 2): [(1 / 4, *[(5 - _ROOT_5) / 20] * 3)],
    (3, 5): [
        (0.11268792571801585, *[0.31088591926330061] * 3),
        (0.07349304311636195, *[0.09273525031089123] * 3),
        (0.04254602077708147, 0.04550370412564965, 0.04550370412564965, 0.45449629587435035),
    ],
}


@cache
def simplex_rule(dim: int, degree: int) -> SimplexRule:
    """A rule that integrates polynomials of this degree exactly on a simplex of dimension `dim`.

    Examples
    --------
    >>> len(simplex_rule(dim=2, degree=7).weights)
    13
    """
    if degree <= 1:
        return SimplexRule(np.full((1, dim + 1), 1 / (dim + 1)), [1.0])
    for (table_dim, table_degree), orbits in _ORBITS.items():
        if table_dim == dim and table_degree >= degree:
            rows = [(point, weight) for weight, *start in orbits for point in _orbit(start)]
            return SimplexRule([point for point, _ in rows], [weight for _, weight in rows])
    return _collapsed_rule(dim, count=degree // 2 + 1)


def _orbit(start: list[float]) -> list[tuple[float, ...]]:
    point = [*start, 1 - sum(start)]
    distinct = {tuple(np.round(p, 12)): p for p in permutations(point)}
    return [distinct[key] for key in sorted(distinct, reverse=True)]


def _collapsed_rule(dim: int, count: int) -> SimplexRule:
    """Squeeze a cube of Gauss–Jacobi points onto the simplex; on a segment, Gauss's own rule."""
    lines = [zip(*roots_jacobi(count, dim - 1 - axis, 0), strict=True) for axis in range(dim)]
    cube: Array = np.array(list(product(*lines)))
    t, weights = (cube[..., 0] + 1) / 2, cube[..., 1].prod(axis=1)
    ones = np.ones((len(t), 1))
    left = np.hstack([ones, np.cumprod(1 - t, axis=1)])
    return SimplexRule(left * np.hstack([t, ones]), weights / weights.sum())
