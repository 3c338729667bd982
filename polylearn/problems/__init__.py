"""Boundary value problems: their supports, loads, assembly and solutions."""

from polylearn.problems.base import Problem
from polylearn.problems.elasticity import Elasticity, ElasticSolution
from polylearn.problems.loads import BodyForce, Flux, PointLoad, Pressure, Source, Traction
from polylearn.problems.norms import Errors
from polylearn.problems.poisson import HeatSolution, Poisson
from polylearn.problems.solution import Solution
from polylearn.problems.supports import Fixed

__all__ = [
    "BodyForce",
    "ElasticSolution",
    "Elasticity",
    "Errors",
    "Fixed",
    "Flux",
    "HeatSolution",
    "PointLoad",
    "Poisson",
    "Pressure",
    "Problem",
    "Solution",
    "Source",
    "Traction",
]
