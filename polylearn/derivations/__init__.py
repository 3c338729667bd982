"""Derivations that SymPy checks."""

from polylearn.derivations.derivation import Derivation
from polylearn.derivations.geometry import polytope_derivation, subcell_derivation
from polylearn.derivations.linear import linear_smoothing_derivation
from polylearn.derivations.mean_value import mean_value_derivation
from polylearn.derivations.rules import ls1_derivation, ls3n_derivation
from polylearn.derivations.shapes import shape_function_derivation
from polylearn.derivations.smoothing import cs_derivation, smoothing_derivation
from polylearn.derivations.wachspress import wachspress_derivation

__all__ = [
    "Derivation",
    "cs_derivation",
    "linear_smoothing_derivation",
    "ls1_derivation",
    "ls3n_derivation",
    "mean_value_derivation",
    "polytope_derivation",
    "shape_function_derivation",
    "smoothing_derivation",
    "subcell_derivation",
    "wachspress_derivation",
]
