"""One part of the report, as plain data."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

from polylearn.display import Picture
from polylearn.mesh.mesh import Mesh
from polylearn.studies.benchmark import Benchmark
from polylearn.studies.results import Convergence
from polylearn.studies.running import convergence

Table = tuple[list[str], list[list[str]]]


@dataclass(frozen=True)
class Check:
    """A measured number, and the bound that it should keep to."""

    claim: str
    value: float
    bound: float
    at_least: bool = False

    @property
    def passed(self) -> bool:
        """Whether it does. NaN does not."""
        return bool(self.value >= self.bound if self.at_least else self.value <= self.bound)

    def row(self) -> list[str]:
        """The claim, the value, the bound and the outcome, as text."""
        style = ",.0f" if self.bound > 1000 else ".2f" if self.bound > 1e-3 else ".0e"
        bound = f"{'≥' if self.at_least else '≤'} {self.bound:{style}}"
        return [self.claim, f"{self.value:{style}}", bound, "met" if self.passed else "NOT MET"]


@dataclass(frozen=True)
class Section:
    """A heading, with what was computed, how it compares, and the studies behind it."""

    title: str
    text: str
    notes: list[str] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    studies: dict[str, Convergence] = field(default_factory=dict)


@dataclass(frozen=True)
class Runner:
    """How the studies are run."""

    quick: bool
    executor: Executor | None
    progress: bool | None

    def sizes(self, full: Sequence[int], quick: int) -> Sequence[int]:
        """All the sizes, or in a quick run the first few."""
        return full[:quick] if self.quick else full

    def study(
        self, problem: Benchmark, meshes: Iterable[Mesh | int], rules: Any = None
    ) -> Convergence:
        """A convergence study."""
        return convergence(problem, meshes, rules, executor=self.executor, progress=self.progress)
