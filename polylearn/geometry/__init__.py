"""Cells, their kernels and subcells, alone and in batches."""

from polylearn.geometry.batch import CellBatch
from polylearn.geometry.polygon import Polygon
from polylearn.geometry.polyhedron import Polyhedron
from polylearn.geometry.polytope import Polytope
from polylearn.geometry.simplex import SimplexRule, simplex_rule
from polylearn.geometry.subcell import Subcell
from polylearn.geometry.subcell_batch import SubcellBatch

__all__ = [
    "CellBatch",
    "Polygon",
    "Polyhedron",
    "Polytope",
    "SimplexRule",
    "Subcell",
    "SubcellBatch",
    "simplex_rule",
]
