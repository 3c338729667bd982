"""Ready-made problems and convergence studies."""

from polylearn.studies.benchmark import Benchmark
from polylearn.studies.catalogue import (
    cantilever,
    cook,
    l_block,
    linear_patch,
    plate_with_hole,
    quadratic_patch,
    torsion,
)
from polylearn.studies.results import Convergence, Run
from polylearn.studies.running import convergence

__all__ = [
    "Benchmark",
    "Convergence",
    "Run",
    "cantilever",
    "convergence",
    "cook",
    "l_block",
    "linear_patch",
    "plate_with_hole",
    "quadratic_patch",
    "torsion",
]
