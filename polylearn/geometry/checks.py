"""Checks on the coordinates and point numbers that a user gives."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from polylearn.arrays import Array, Indices, real_array
from polylearn.errors import PolylearnError

# A volume's second moments hold the fifth power of a length, and must not leave floating point.
_LARGEST, _SMALLEST = 1e50, 1e-50


def checked_points(points: ArrayLike, dims: tuple[int, ...], noun: str) -> Array:
    """Finite coordinates (n, d), with d among `dims`. `noun` is what one row is called."""
    array = real_array(points, f"{noun} coordinates")
    if array.ndim != 2 or array.shape[1] not in dims or not len(array):
        wanted = " or ".join(f"(n, {dim})" for dim in dims)
        raise PolylearnError(
            f"{noun} coordinates must have shape {wanted}, one row a {noun}, not {array.shape}."
        )
    if not np.isfinite(array).all():
        row = np.flatnonzero(~np.isfinite(array).all(axis=1))[0]
        raise PolylearnError(f"{noun} {row} has a NaN or infinite coordinate. Give finite numbers.")
    if (largest := np.abs(array).max()) > _LARGEST or 0 < largest < _SMALLEST:
        raise PolylearnError(
            f"{noun} coordinates of size {largest:.1e} would overflow or vanish. Use other units."
        )
    return array


def check_numbers(ids: Indices, count: int, holder: Callable[[int], str], noun: str) -> None:
    """Refuse numbers outside 0 … count − 1. `holder` names what lists entry e."""
    if not ids.size or (ids.min() >= 0 and ids.max() < count):
        return
    entry = int(np.flatnonzero((ids < 0) | (ids >= count))[0])
    if ids[entry] < 0:
        hint = "Negative numbers do not count from the end."
    elif ids.min() >= 1 and ids.max() == count:
        hint = "The numbers look 1-based: subtract 1."
    else:
        hint = "Correct the number."
    raise PolylearnError(
        f"{holder(entry)} refers to {noun} {ids[entry]}, but there are {count}, "
        f"numbered 0 to {count - 1}. {hint}"
    )
