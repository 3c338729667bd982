"""What a property is: a name, a sentence, a residual, and how small that must be."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from polylearn import tolerances
from polylearn.arrays import Array
from polylearn.errors import warning_once
from polylearn.rules import QuadratureRule, taylor_limit
from polylearn.verification.trial import Trial


class Outcome(NamedTuple):
    """How one property fared on one example."""

    residual: float
    tolerance: float
    error: str = ""
    """The exception that the rule or the shape functions raised, if any."""

    @property
    def passed(self) -> bool:
        """Whether the residual is within the tolerance. NaN is not."""
        return self.residual <= self.tolerance

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        numbers = f"residual {self.residual:.1e}, tolerance {self.tolerance:.1e}"
        return f"<{'passed' if self.passed else 'FAILED'}: {self.error or numbers}>"


def cell_tolerance(trial: Trial) -> float:
    """The tolerance SAFETY δ κ of a property of one cell."""
    return tolerances.SAFETY * trial.round_off * trial.conditioning


@dataclass(frozen=True)
class Property:
    """Something that should hold on every cell."""

    name: str
    sentence: str
    residual: Callable[[Trial], float]
    """Relative, and zero in exact arithmetic."""
    tolerance: Callable[[Trial], float] = cell_tolerance
    is_claimed: Callable[[QuadratureRule], bool] = lambda rule: True
    on_patch: bool = False

    def measure(self, trial: Trial) -> Outcome:
        """The residual and its tolerance."""
        # An over-stiff cell breaks no property, and NaN shows in the residual.
        with np.errstate(all="ignore"), warning_once(never=taylor_limit.TOPIC):
            return Outcome(float(self.residual(trial)), float(self.tolerance(trial)))

    def outcome(self, trial: Trial) -> Outcome:
        """The same; but a rule may be a student's own, so an exception counts as a failure."""
        try:
            return self.measure(trial)
        except Exception as error:
            return Outcome(np.nan, cell_tolerance(trial), f"{type(error).__name__}: {error}")


def largest(array: Array) -> float:
    """The largest magnitude of an entry."""
    return float(np.abs(array).max())
