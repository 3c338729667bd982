"""Array types, and the base class of values that do not change."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from polylearn.errors import PolylearnError

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

AnyArray = TypeVar("AnyArray", bound=NDArray[Any])


def read_only(array: AnyArray) -> AnyArray:
    """Lock an array against writing, and return it."""
    array.setflags(write=False)
    return array


def real_array(values: object, what: str) -> Array:
    """Copy user input into an array of floats, or say that `what` is not one."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biufO" and values is not None:
            return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise PolylearnError(
        f"{what} must be real numbers in rows of equal length, not {values!r:.60}."
    )


def whole_number(value: object, what: str, least: int = 0) -> int:
    """Check that user input is an integer of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise PolylearnError(f"{what} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def format_point(point: Array) -> str:
    """Write a point as ``(1, 2.5)``, for messages."""
    return "(" + ", ".join(f"{x + 0.0:.9g}" for x in point) + ")"


class Frozen:
    """A value: its attributes are set once, and its arrays are read-only, after pickling too."""

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self) or hasattr(getattr(type(self), name, None), "__get__"):
            raise AttributeError(f"a {type(self).__name__} does not change; make a new one.")
        vars(self)[name] = read_only(value) if isinstance(value, np.ndarray) else value

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a {type(self).__name__} does not change; make a new one.")

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            vars(self)[name] = read_only(value) if isinstance(value, np.ndarray) else value
