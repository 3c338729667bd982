"""Solving one problem on a series of meshes, with several rules."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from polylearn.arrays import whole_number
from polylearn.errors import PolylearnError
from polylearn.mesh.mesh import Mesh
from polylearn.parallel import run_all
from polylearn.problems import Problem, Solution
from polylearn.rules import CS, LS1, LS3n, QuadratureRule
from polylearn.rules.base import require_rule
from polylearn.studies import catalogue
from polylearn.studies.benchmark import Benchmark, errors_and_energy
from polylearn.studies.results import Convergence, Run

Measure = Callable[[Solution], Mapping[str, float]]


def convergence(
    problem: Benchmark | Callable[[Mesh], Problem],
    meshes: Iterable[Mesh | int],
    rules: QuadratureRule | Iterable[QuadratureRule] | None = None,
    *,
    exact: Any = None,
    measure: Measure | None = None,
    reference: Mapping[str, float] | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Convergence:
    """Solve a problem on each mesh with each rule, and fit the rates of convergence.

    Parameters
    ----------
    problem : Benchmark, or function from a mesh to an `Elasticity` or `Poisson` problem
    meshes : sequence of Mesh
        For a benchmark, numbers of cells will do.
    rules : sequence of rules, optional
        By default CS, LS3n and LS1.
    exact : SymPy expressions or function, optional
        The exact solution, for the L2 and H1 errors. A benchmark brings its own.
    measure : function from a solution to a dict of numbers, optional
        More columns for the table.
    reference : dict, optional
        The right values of "energy" or of those columns; their errors get rates too.
    seed : int
        For the meshes that are given as numbers.
    executor : concurrent.futures.Executor, optional
        Shares out the meshes. For other processes, everything must pickle: SymPy expressions and
        functions defined in a module do, lambdas do not.
    progress : bool, optional
        Whether to show a progress bar. By default it shows in a terminal.

    Examples
    --------
    >>> from polylearn.studies import quadratic_patch
    >>> study = convergence(quadratic_patch(), [20, 80, 320], LS1())
    >>> round(study.rates()["LS1"]["H1"])
    1
    """
    if getattr(problem, "__module__", None) == catalogue.__name__ and callable(problem):
        raise PolylearnError("that function makes a benchmark: call it, as in cantilever().")
    if isinstance(problem, Problem) or not (isinstance(problem, Benchmark) or callable(problem)):
        raise PolylearnError(
            "a study needs the problem on many meshes. Give a benchmark such as "
            "pl.studies.cantilever(), or a function that takes a mesh and returns the problem."
        )
    task = _Task(problem, _rule_list(rules), exact, measure, seed)
    series = _mesh_list(meshes, problem)
    known = problem.reference if isinstance(problem, Benchmark) else {}
    known |= _numbers(reference or {}, "reference must be")
    if measure is not None and not callable(measure):
        raise PolylearnError(f"measure must be a function of the solution, not {measure!r:.60}.")
    # The bar counts cells, since the finest mesh takes most of the time.
    sizes = [len(mesh) if isinstance(mesh, Mesh) else int(mesh) for mesh in series]
    results = run_all(task, series, executor, progress, task.name, " cells", sizes)
    return Convergence(task.name, [run for result in results for run in result], known)


@dataclass(frozen=True)
class _Task:
    """All that a worker needs besides the mesh."""

    problem: Benchmark | Callable[[Mesh], Problem]
    rules: Sequence[QuadratureRule]
    exact: Any
    measure: Measure | None
    seed: int

    @property
    def name(self) -> str:
        return self.problem.name if isinstance(self.problem, Benchmark) else "Convergence"

    def __call__(self, mesh: Mesh | int) -> list[Run]:
        problem = self._problem(mesh)
        runs = []
        for rule in self.rules:
            start = time.perf_counter()
            solution = problem.solve(rule)
            seconds = time.perf_counter() - start
            cells, unknowns = len(problem.mesh), solution.values.size
            size = unknowns ** (-1 / problem.mesh.dim)
            runs.append(Run(rule.name, cells, unknowns, size, seconds, self._values(solution)))
        return runs

    def _problem(self, mesh: Any) -> Problem:
        if isinstance(self.problem, Benchmark):
            made = mesh if isinstance(mesh, Mesh) else self.problem.mesh(mesh, seed=self.seed)
            return self.problem.problem(made)
        problem = self.problem(mesh)
        if not isinstance(problem, Problem):
            raise PolylearnError(
                f"the function must return an Elasticity or a Poisson problem, not {problem!r:.60}."
            )
        return problem

    def _values(self, solution: Solution) -> dict[str, float]:
        values = self.problem.measure(solution) if isinstance(self.problem, Benchmark) else {}
        if self.exact is not None or not values:
            values |= errors_and_energy(solution, self.exact)
        extra = {} if self.measure is None else self.measure(solution)
        return values | _numbers(extra, "measure must return")


def _numbers(given: Any, demand: str) -> dict[str, float]:
    try:
        return {str(name): float(value) for name, value in given.items()}
    except (AttributeError, TypeError, ValueError):
        raise PolylearnError(
            f'{demand} a dict of numbers, such as {{"tip": 0.1}}, not {given!r:.60}.'
        ) from None


def _rule_list(rules: Any) -> list[QuadratureRule]:
    if rules is None:
        return [CS(), LS3n(), LS1()]
    several = isinstance(rules, Iterable) and not isinstance(rules, str)
    checked = [require_rule(rule) for rule in (rules if several else [rules])]
    names = [rule.name for rule in checked]
    if not names or len(set(names)) < len(names):
        raise PolylearnError(f"give one or more rules, each with a name of its own, not {names}.")
    return checked


def _mesh_list(meshes: Any, problem: object) -> list[Mesh | int]:
    series = [] if isinstance(meshes, Mesh) or not isinstance(meshes, Iterable) else list(meshes)
    if not series:
        raise PolylearnError("give a list of meshes, or of cell counts such as [20, 80, 320].")
    for mesh in series:
        if not isinstance(mesh, Mesh):
            whole_number(mesh, "each mesh that is not a Mesh", least=1)
            if not isinstance(problem, Benchmark):
                raise PolylearnError(
                    "only a benchmark can make its own meshes. Give meshes, as in "
                    "[pl.voronoi_mesh(domain, cells) for cells in (20, 80, 320)]."
                )
    return series
