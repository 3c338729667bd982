# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 2. Polytopes, kernels and subcells
#
# **Aims.** Tell convex from star-convex cells, find a cell's kernel, split the cell into triangles,
# and compute the three numbers of a triangle that every later lesson uses.
#
# **Prerequisites.** Lesson 1; dot products and outer products.
#
# A stiffness matrix is an integral over a cell. There are tables of integration points for
# triangles, but there can be none for "any polygon". So we cut the polygon into triangles. This
# lesson is about when that is easy. *Polytope* is the word for a polygon or a polyhedron, whichever
# is at hand.

# %%
import numpy as np
from checkers import check

import polylearn as pl
from polylearn.display import Panels

# %% [markdown]
# ## A cell and its subcells
#
# Join a point inside the cell to each edge, and you have one triangle for each edge. These are the
# **subcells**. They serve only for integration: the point in the middle is not a node, and has no
# unknowns.
#
# (`scene` describes a picture without drawing it, and `Panels` sets such pictures side by side.)

# %%
pentagon = pl.Polygon([(0, 0), (2, 0), (2.5, 1.2), (1, 2), (-0.3, 1)])
Panels((pentagon.scene(), pentagon.scene("subcells"))).plot()
print(f"area {pentagon.measure:.4f}, subcells {sum(s.measure for s in pentagon.subcells):.4f}")

# %% [markdown]
# ## Which point?
#
# The triangles fill the cell without overlap only if the point *sees* the whole boundary. It must
# lie behind every edge: with $v_i$ a vertex of edge $i$ and $n_i$ its outward normal,
#
# $$
# h_i(x) = (v_i - x) \cdot n_i > 0 \quad \text{for every } i.
# $$
#
# The points that pass form the **kernel**. It is an intersection of half-planes, so it is convex. A
# cell that has a kernel is **star-convex**, and a convex cell is its own kernel.
#
# > **Predict.** Sketch an L, a four-pointed star and a U. Shade the kernel of each. Does each have
# > one?

# %%
shapes = {name: pl.sample_cell(name) for name in ("l-shape", "star", "u-shape")}
Panels(tuple(cell.scene() for cell in shapes.values())).plot()
for name, cell in shapes.items():
    print(f"{name:8} convex: {cell.is_convex!s:6} star-convex: {cell.is_star_convex}")

# %% [markdown]
# The two inner walls of the U face each other, and no point is behind both.
#
# The centroid is the obvious choice of point, and it is wrong. Join the centroid of the L to each
# edge, and take the signed area $\tfrac12 h_i \ell_i$ of each triangle, where $\ell_i$ is the
# edge's length:

# %%
ell = shapes["l-shape"]
lengths = np.linalg.norm(np.roll(ell.vertices, -1, axis=0) - ell.vertices, axis=1)
for name, point in [("centroid", ell.centroid), ("star point", ell.star_point)]:
    heights = ((ell.vertices - point) * ell.normals).sum(axis=1)
    print(f"{name:10} {point}  signed areas {heights * lengths / 2}")
_ = ell.plot("subcells")

# %% [markdown]
# From the centroid, two triangles are turned inside out. The signed areas still add up to the right
# total, which makes this mistake easy to miss. But those triangles lie outside the cell, where its
# shape functions have no meaning.
#
# polylearn uses the **star point**, the centroid of the kernel. It is always in the kernel, and for
# a convex cell it is the ordinary centroid. The picture shows the split that it gives.
#
# A cell with no kernel has to be cut into several cells:

# %%
u_mesh = pl.Mesh(shapes["u-shape"].vertices, [range(8)])
try:
    pl.Poisson(u_mesh).stiffness()
except pl.PolylearnError as error:
    print("Refused:", error)
_ = u_mesh.split_to_star_convex().plot(numbers=True)

# %% [markdown]
# ## Three numbers for each subcell
#
# All that the later lessons need to know about a subcell is its area, its centroid and its second
# moments:
#
# $$
# A = \int 1 \, dA, \qquad c = \frac1A \int x \, dA, \qquad M = \int (x - c)(x - c)^T dA .
# $$
#
# The first moments $\int (x - c) \, dA$ vanish, by the definition of $c$. That small fact will do
# much work in lesson 7. For a triangle with corners $x_k$, there is a closed form:
# $M = \frac{A}{12} \sum_k (x_k - c)(x_k - c)^T$.

# %%
subcell = pentagon.subcells[1]
r = subcell.vertices - subcell.centroid
print(f"A = {subcell.measure:.4f}   c = {subcell.centroid.round(4)}")
print("M =", subcell.second_moments.round(5).tolist())
print("by the closed form:", (subcell.measure / 12 * r.T @ r).round(5).tolist())

# %% [markdown]
# With these, any quadratic can be integrated exactly. For example
# $\int x y \, dA = A \, c_x c_y + M_{xy}$ on each subcell. Compare that with a Gauss rule:

# %%
by_moments = sum(s.measure * s.centroid.prod() + s.second_moments[0, 1] for s in pentagon.subcells)
print(f"by moments {by_moments:.12f}")
print(f"by Gauss   {pl.Gauss(degree=2).integrate(lambda x, y: x * y, pentagon):.12f}")

# %% [markdown]
# ## Exercises
#
# ### Exercise 2a: the kernel test
#
# Write a function that says whether a point lies in the kernel of a polygon. Edge `i` starts at
# `cell.vertices[i]`, and has the outward normal `cell.normals[i]`.


# %% tags=["exercise"]
def in_kernel(cell, point):
    return ...


check("2a", in_kernel)

# %% [markdown]
# ### Exercise 2b: four vertices are enough
#
# The L has six vertices. Build a `pl.Polygon` with only four whose centroid lies outside its
# kernel. Plot it as you go.

# %% tags=["exercise"]
quadrilateral = ...

check("2b", quadrilateral)

# %% [markdown]
# ### Exercise 2c: moments of the whole cell
#
# Compute the second moments of a cell about `cell.centroid`, from the `measure`, `centroid` and
# `second_moments` of its `subcells`. Write it so that it works in 3D too.


# %% tags=["exercise"]
def second_moments(cell):
    return ...


check("2c", second_moments)
