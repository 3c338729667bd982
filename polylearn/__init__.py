"""Learn finite elements on polygons and polyhedra: draw, inspect, derive, verify."""

from polylearn.errors import PolylearnError, PolylearnWarning
from polylearn.geometry import Polygon, Polyhedron, Polytope, Subcell
from polylearn.geometry.samples import sample_cell
from polylearn.materials import Material
from polylearn.rules import CS, LS1, Gauss, LinearSmoothing, LS3n, QuadratureRule, SmoothingRule
from polylearn.shapes import MeanValue, ShapeFunction, Wachspress
