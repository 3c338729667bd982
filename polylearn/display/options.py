"""Checking what a user asks a picture or an explanation to show."""

from collections.abc import Collection
from numbers import Real

import numpy as np

from polylearn.errors import PolylearnError


def one_of(choice: object, choices: Collection[str], kind: str = "picture") -> str:
    """Check that a name is on offer."""
    if not isinstance(choice, str) or choice not in choices:
        offer = ", ".join(f'"{name}"' for name in choices)
        raise PolylearnError(f"there is no {kind} {choice!r:.60}. Choose from {offer}.")
    return choice


def numbered(number: object, count: int, kind: str) -> int:
    """Check that a number is that of one of `count` things."""
    if not isinstance(number, int | np.integer) or not 0 <= number < count:
        raise PolylearnError(f"there is no {kind} {number!s:.60}. Choose from 0 to {count - 1}.")
    return int(number)


def all_numbered(numbers: object, count: int, kind: str) -> list[int]:
    """Check one number, or several."""
    return [numbered(number, count, kind) for number in np.ravel(np.array(numbers, dtype=object))]


def amount(value: object, name: str) -> float:
    """Check that an option is a finite number, and not negative."""
    if not isinstance(value, Real) or not 0 <= float(value) < np.inf:
        raise PolylearnError(f"{name} must be a number of at least 0, not {value!r:.60}.")
    return float(value)
