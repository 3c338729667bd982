"""What `verify` found out about one property, and the cell that breaks it."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.machinery import PathFinder
from typing import Any, Self

import numpy as np

from polylearn import tolerances
from polylearn.display import Drawable, Picture
from polylearn.geometry import Polytope
from polylearn.materials import Material
from polylearn.rules import QuadratureRule
from polylearn.shapes.choice import Family
from polylearn.verification.claim import Outcome
from polylearn.verification.properties import PROPERTIES
from polylearn.verification.strategies import LinearField, patch_round


@dataclass(frozen=True, repr=False)
class Counterexample(Drawable):
    """A shrunk example on which a rule breaks a property. `plot` draws it."""

    name: str
    """The property's."""
    rule: QuadratureRule
    shape: Family | None
    cell: Polytope
    material: Material
    field: LinearField
    outcome: Outcome

    @property
    def summary(self) -> str:
        """What goes wrong, and where, in a sentence."""
        place = f"a {type(self.cell).__name__.lower()} with {len(self.cell.vertices)} vertices"
        if PROPERTIES[self.name].on_patch:
            place = f"the patch round {place} (the fault may lie in any of its cells)"
        residual, tolerance, error = self.outcome
        if error:
            return f"On {place} it raises {error}"
        return f"On {place} the residual is {residual:.1e}, against a tolerance of {tolerance:.1e}."

    @property
    def code(self) -> str:
        """Python that reproduces the failure."""
        lines = ["import polylearn as pl"]
        rule = _reach(type(self.rule), lines) + repr(self.rule).removeprefix(
            type(self.rule).__name__
        )
        shape = "" if self.shape is None else f", shape={_reach(self.shape, lines)}"
        lines += [
            "",
            f"rule = {rule}",
            f"cell = pl.{self.cell!r}",
            f"material = pl.{self.material!r}",
            f"field = pl.verification.{self.field!r}",
            f'print(pl.verification.check("{self.name}", rule, cell, material, field{shape}))',
        ]
        return "\n".join(lines)

    def scene(self) -> Picture:
        """The cell with its subcells; or its patch, if that is what the property tests."""
        if PROPERTIES[self.name].on_patch:
            picture = patch_round(self.cell).scene(cells=[0])
        else:
            picture = self.cell.scene("subcells")
        return picture.restyled(title=f"{self.rule.name} fails: {self.name}")

    def __repr__(self) -> str:
        return f"<Counterexample to {self.name!r}: {self.cell!r}>"


def _reach(kind: type, lines: list[str]) -> str:
    """The name of a class in a script; add to the `lines` whatever it takes to have it there."""
    name, module = kind.__name__, kind.__module__
    if module.startswith("polylearn."):
        return f"pl.{name}"
    file = getattr(sys.modules.get(module), "__file__", None)
    if module == "__main__" or name != kind.__qualname__ or file is None:
        lines.append(f"# Define {name} here.")
    elif PathFinder.find_spec(module.partition(".")[0]):
        lines.append(f"from {module} import {name}")
    else:
        lines += ["from runpy import run_path", f"{name} = run_path({file!r})[{name!r}]"]
    return name


@dataclass(frozen=True)
class PropertyResult:
    """How one property fared over all the examples. The numbers are None if it is not claimed."""

    name: str
    failures: int
    """The number of examples on which it failed."""
    undecided: int
    """The number of examples so ill-conditioned that their passing shows nothing."""
    worst_residual: float | None
    """The largest among the other examples."""
    worst_ratio: float | None
    """The largest residual as a multiple of its own example's tolerance."""
    median_tolerance: float | None
    counterexample: Counterexample | None

    @classmethod
    def of(cls, name: str, outcomes: Sequence[Outcome], found: Counterexample | None) -> Self:
        """Sum up the outcomes, of which there are none if the rule does not claim the property."""
        if not outcomes:
            return cls(name, 0, 0, None, None, None, None)
        residuals, limits = np.array([outcome[:2] for outcome in outcomes]).T
        passed = residuals <= limits
        undecided = passed & (limits > tolerances.DECISIVE)
        worst = residuals.max(where=~undecided, initial=0)
        numbers = float(worst), float((residuals / limits).max()), float(np.median(limits))
        return cls(name, int((~passed).sum()), int(undecided.sum()), *numbers, found)

    @property
    def sentence(self) -> str:
        """What the property says."""
        return PROPERTIES[self.name].sentence

    @property
    def status(self) -> str:
        """One of "passed", "failed" and "not claimed"."""
        if self.worst_residual is None:
            return "not claimed"
        return "failed" if self.failures else "passed"

    def to_dict(self) -> dict[str, Any]:
        """Plain data that JSON can hold; a number that is not finite becomes None."""
        data: dict[str, Any] = {
            key: getattr(self, key)
            for key in ("name", "sentence", "status", "failures", "undecided")
        }
        for key in ("worst_residual", "worst_ratio", "median_tolerance"):
            number = getattr(self, key)
            data[key] = number if number is not None and np.isfinite(number) else None
        found = self.counterexample
        data["counterexample"] = found and {
            "summary": found.summary,
            "vertices": found.cell.vertices.tolist(),
            "facets": [list(facet) for facet in found.cell.facets],
            "code": found.code,
        }
        return data
