"""Patches: a cell inside a ring of neighbours, so that its vertices are interior unknowns."""

import numpy as np
from hypothesis import strategies as st

from polylearn.arrays import require_dim
from polylearn.geometry.polytope import Polytope, require_polytope
from polylearn.geometry.samples import prism_faces
from polylearn.mesh import Mesh
from polylearn.verification.strategies.polygons import star_polygons
from polylearn.verification.strategies.polyhedra import star_polyhedra


def patch_round(cell: Polytope) -> Mesh:
    """A cell, and the cells between it and a copy of twice the size about its star point.

    The cell is cell 0, and its n vertices are the points 0 … n − 1. Each of its facets carries
    one neighbour, which is star-convex, and convex if the facet is.

    Examples
    --------
    >>> from polylearn import sample_cell
    >>> patch_round(sample_cell("l-shape"))
    <Mesh of 7 polygons on 12 points>
    """
    n = len(require_polytope(cell).vertices)
    points = np.vstack([cell.vertices, cell.vertices + (cell.vertices - cell.star_point)])
    if cell.dim == 2:
        return Mesh(points, [range(n), *((a, n + a, n + b, b) for a, b in cell.facets)])
    ring = []
    for face in cell.facets:
        ids = [*face, *(n + v for v in face)]
        ring.append([[ids[k] for k in side] for side in prism_faces(len(face))])
    return Mesh(points, [cell.facets, *ring])


def patches(
    dim: int = 2, cells: st.SearchStrategy[Polytope] | None = None
) -> st.SearchStrategy[Mesh]:
    """Meshes made by `patch_round` from random `cells`, by default star-convex ones."""
    if cells is None:
        cells = star_polygons() if require_dim(dim) == 2 else star_polyhedra()
    return cells.map(patch_round)
