"""Stretching, turning, scaling and moving a cell; and the small draws that all strategies share.

Only whole numbers below 100 are ever drawn. Hypothesis mixes larger constants from the source of
loaded modules into its draws, and a seed would then not give the same cells in every program.
"""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from hypothesis import strategies as st

from polylearn.arrays import Array

Choice = TypeVar("Choice")

SHORT = (2.0**-7, 2.0**-10, 2.0**-14)
"""The lengths of a short edge, as fractions of its neighbours."""


def pick(draw: st.DrawFn, choices: Sequence[Choice]) -> Choice:
    """One of the choices; it shrinks to the first."""
    return draw(st.sampled_from(choices))


def sometimes(draw: st.DrawFn) -> bool:
    """True about one time in four; it shrinks to False."""
    return pick(draw, (False, False, False, True))


def mostly(draw: st.DrawFn) -> bool:
    """True about seven times in eight; it shrinks to False."""
    return draw(st.integers(0, 7)) > 0


def whole_points(draw: st.DrawFn, dim: int, reach: int, least: int, most: int) -> Array:
    """Between `least` and `most` points (m, d) with whole coordinates up to `reach`."""
    point = st.tuples(*[st.integers(-reach, reach)] * dim)
    return np.array(draw(st.lists(point, min_size=least, max_size=most)), float).reshape(-1, dim)


def stretched(draw: st.DrawFn, points: Array) -> Array:
    """Sometimes shear the points (n, d), and sometimes make a needle or a plate of them."""
    dim = points.shape[1]
    if sometimes(draw):
        points = points @ (np.eye(dim) + pick(draw, (1, -1, 2)) * np.eye(dim, k=-1))
    if sometimes(draw):
        long_axes = np.arange(dim) < draw(st.integers(1, dim - 1))
        points = points * np.where(long_axes, pick(draw, (10, 30, 100)), 1)
    return points


def placed(draw: st.DrawFn, points: Array) -> Array:
    """Sometimes turn, scale or move the points (n, d). Each of these rounds the coordinates."""
    dim = points.shape[1]
    if draw(st.booleans()):
        points = points @ rotation(dim, [draw(st.integers(1, 89)) for _ in range(dim - 1)]).T
    if sometimes(draw):
        far = 10.0 ** (pick(draw, (3, 4, 5)) + np.ceil(np.log10(np.ptp(points))))
        points = points + far * np.array([1, -0.5, 0.25])[:dim]
    if sometimes(draw):
        points = points * 10.0 ** pick(draw, (-9, 9, -6, 6, -20, 20))
    return points


def rotation(dim: int, degrees: Sequence[float]) -> Array:
    """The matrix (d, d) that turns in the plane xy by one angle, and in 3D in yz by a second."""
    R = np.eye(dim)
    for axis, angle in enumerate(np.radians(degrees[: dim - 1])):
        c, s = np.cos(angle), np.sin(angle)
        R[axis : axis + 2] = np.array([[c, -s], [s, c]]) @ R[axis : axis + 2]
    return R
