# %% [markdown]
# # Solutions to lesson 8: Into 3D: tetrahedra, faces and integration points

# %%
import numpy as np
from checkers import check

import polylearn as pl

# %% [markdown]
# ## Exercise 8a: count the subcells
#
# There is one subcell for each edge of each face, even if the face is a triangle already.


# %%
def count_subcells(faces):
    return sum(len(face) for face in faces)


check("8a", count_subcells)

# %% [markdown]
# ## Exercise 8b: an octahedron
#
# There is one face in each octant, with one vertex from each axis.

# %%
vertices = np.vstack([np.eye(3), -np.eye(3)])
octahedron = pl.Polyhedron(vertices, [(i, j, k) for i in (0, 3) for j in (1, 4) for k in (2, 5)])

check("8b", octahedron)

# %% [markdown]
# ## Exercise 8c: the other points
#
# Each subcell has one outer triangle to itself, and shares each of its three walls with another.


# %%
def count_facet_points(s):
    triangles = s + 3 * s / 2
    return 3 * triangles


check("8c", count_facet_points)
