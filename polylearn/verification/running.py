"""`verify`: every property that a rule claims, on many random cells."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import partial

from tqdm import tqdm

from polylearn.arrays import require_dim, whole_number
from polylearn.errors import PolylearnError
from polylearn.parallel import run_all
from polylearn.rules.base import QuadratureRule, require_rule
from polylearn.shapes.choice import Family
from polylearn.verification import search
from polylearn.verification.claim import Outcome
from polylearn.verification.kinds import kinds_of
from polylearn.verification.properties import PROPERTIES, named
from polylearn.verification.report import Report
from polylearn.verification.results import Counterexample, PropertyResult
from polylearn.verification.trial import Example, Trial


def verify(
    rule: QuadratureRule,
    dim: int = 2,
    *,
    shape: Family | None = None,
    examples: int = 50,
    seed: int = 0,
    properties: Iterable[str] | str | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Report:
    """Test a rule on random cells, and shrink each failure to a simple cell. No file is written.

    Parameters
    ----------
    rule : QuadratureRule
        A built-in rule, or an instance of your own subclass.
    dim : {2, 3}
    shape : subclass of ShapeFunction, optional
        By default the automatic choice. A family that needs convex cells is given only those.
    examples : int
        How many cells to draw, each with a material and a linear field.
    seed : int
        The same seed gives the same examples.
    properties : names, optional
        Check only these keys of ``pl.verification.PROPERTIES``.
    executor : concurrent.futures.Executor, optional
        Shares out the examples. The report is the same without one.
    progress : bool, optional
        Show a progress bar; by default only in a terminal.

    Returns
    -------
    Report

    Examples
    --------
    >>> import polylearn as pl
    >>> verify(pl.LS1(), examples=5).passed
    True
    >>> report = verify(pl.Gauss(degree=2), examples=5, properties="displacement patch test")
    >>> report.passed, len(report.counterexample.cell.vertices)
    (False, 3)
    """
    rule, dim = require_rule(rule), require_dim(dim)
    examples, seed = whole_number(examples, "examples", least=1), whole_number(seed, "the seed")
    names = PROPERTIES if properties is None else properties
    asked = [names] if isinstance(names, str) else list(names)
    if not (claimed := [name for name in asked if named(name).is_claimed(rule)]):
        raise PolylearnError(f"{rule.name} claims none of {asked}, so there is nothing to check.")

    strategy = search.examples_for(dim, shape)
    drawn = search.draw(strategy, examples, seed)
    task = partial(_outcomes, rule, shape, claimed)
    rows = run_all(task, drawn, executor, progress, f"{rule.name} in {dim}D", " cells")
    outcomes = {name: [row[name] for row in rows] for name in claimed}

    def counterexample(name: str) -> Counterexample:
        def outcome(example: Example) -> Outcome:
            return _outcomes(rule, shape, [name], example)[name]

        first = [bool(each) for each in outcomes[name]].index(False)
        small = search.shrink(strategy, examples, seed, first, lambda example: not outcome(example))
        return Counterexample(name, rule, shape, *small, outcome(small))

    failed = [name for name in claimed if not all(outcomes[name])]
    hidden = None if progress is None else not progress
    found = {
        name: counterexample(name)
        for name in tqdm(failed, "shrinking", leave=False, disable=hidden if failed else True)
    }
    results = [PropertyResult.of(name, outcomes.get(name, ()), found.get(name)) for name in asked]
    return Report(rule, dim, shape, len(drawn), seed, tuple(results), _count_kinds(drawn))


def _outcomes(
    rule: QuadratureRule, shape: Family | None, names: Sequence[str], example: Example
) -> dict[str, Outcome]:
    trial = Trial(rule, shape, example)
    return {name: PROPERTIES[name].outcome(trial) for name in names}


def _count_kinds(drawn: Sequence[Example]) -> dict[str, int]:
    kinds = [kinds_of(example.cell) for example in drawn]
    return {kind: sum(row[kind] for row in kinds) for kind in kinds[0]}
