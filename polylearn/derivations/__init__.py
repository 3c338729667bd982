"""Derivations that SymPy checks, step by step and with no floating-point number.

Cells, shape functions, rules and problems offer theirs as ``.derivation()``. The functions here
give the same, and also those of the exact solutions and of the corrections to the paper. This
package knows nothing of the numerical classes; the tests compare the two.

Examples
--------
>>> cantilever_derivation()["Equilibrium"].claims[-1]
div σ = 0
"""

from polylearn.derivations.derivation import Derivation, FalseClaimError
from polylearn.derivations.errata import errata_derivation
from polylearn.derivations.gauss import gauss_derivation
from polylearn.derivations.geometry import polytope_derivation, subcell_derivation
from polylearn.derivations.linear import linear_smoothing_derivation
from polylearn.derivations.mean_value import mean_value_derivation
from polylearn.derivations.problems import elasticity_derivation, poisson_derivation
from polylearn.derivations.quadrature import quadrature_derivation
from polylearn.derivations.rules import ls1_derivation, ls3n_derivation
from polylearn.derivations.shapes import shape_function_derivation
from polylearn.derivations.smoothing import cs_derivation, smoothing_derivation
from polylearn.derivations.solutions import (
    cantilever_derivation,
    kirsch_derivation,
    patch_derivation,
    torsion_derivation,
)
from polylearn.derivations.wachspress import wachspress_derivation

__all__ = [
    "Derivation",
    "FalseClaimError",
    "cantilever_derivation",
    "cs_derivation",
    "elasticity_derivation",
    "errata_derivation",
    "gauss_derivation",
    "kirsch_derivation",
    "linear_smoothing_derivation",
    "ls1_derivation",
    "ls3n_derivation",
    "mean_value_derivation",
    "patch_derivation",
    "poisson_derivation",
    "polytope_derivation",
    "quadrature_derivation",
    "shape_function_derivation",
    "smoothing_derivation",
    "subcell_derivation",
    "torsion_derivation",
    "wachspress_derivation",
]
