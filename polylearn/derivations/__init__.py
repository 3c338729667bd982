"""Derivations that SymPy checks, step by step and with no floating-point number.

Cells, shape functions, rules and problems offer theirs as ``.derivation()``. The public functions
here give those of the exact solutions and of the corrections to the paper. This package
knows nothing of the numerical classes; the tests compare the two.

Examples
--------
>>> cantilever_derivation()["Equilibrium"].claims[-1]
div σ = 0
"""

from polylearn.derivations import exact
from polylearn.derivations.derivation import Derivation, FalseClaimError
from polylearn.derivations.errata import errata_derivation
from polylearn.derivations.gauss import gauss_derivation as gauss_derivation
from polylearn.derivations.geometry import polytope_derivation as polytope_derivation
from polylearn.derivations.geometry import subcell_derivation as subcell_derivation
from polylearn.derivations.linear import linear_smoothing_derivation as linear_smoothing_derivation
from polylearn.derivations.mean_value import mean_value_derivation as mean_value_derivation
from polylearn.derivations.problems import elasticity_derivation as elasticity_derivation
from polylearn.derivations.problems import poisson_derivation as poisson_derivation
from polylearn.derivations.quadrature import quadrature_derivation as quadrature_derivation
from polylearn.derivations.rules import ls1_derivation as ls1_derivation
from polylearn.derivations.rules import ls3n_derivation as ls3n_derivation
from polylearn.derivations.shapes import shape_function_derivation as shape_function_derivation
from polylearn.derivations.smoothing import cs_derivation as cs_derivation
from polylearn.derivations.smoothing import smoothing_derivation as smoothing_derivation
from polylearn.derivations.solutions import (
    cantilever_derivation,
    kirsch_derivation,
    patch_derivation,
    torsion_derivation,
)
from polylearn.derivations.wachspress import wachspress_derivation as wachspress_derivation

__all__ = [
    "Derivation",
    "FalseClaimError",
    "cantilever_derivation",
    "errata_derivation",
    "exact",
    "kirsch_derivation",
    "patch_derivation",
    "torsion_derivation",
]
