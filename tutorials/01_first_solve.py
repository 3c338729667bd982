# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 1. A first solve
#
# **Aims.** Solve a problem of elasticity on a mesh of polygons, read off displacements and
# stresses, and check them in two independent ways.
#
# **Prerequisites.** Linear algebra, a little Python with NumPy, and finite elements on triangles.
#
# You know how to solve this problem on triangles. Why would anyone want cells with five, six or
# seven sides? Because many meshes come that way: the grains of a metal are polyhedra, a locally
# refined square gives its neighbour a fifth vertex, and a crack cuts a cell into pieces of any
# shape. A method that takes any polygon needs no special case for any of these.
#
# The price is that the shape functions are no longer polynomials, and the usual way to integrate
# them goes wrong. This course is about that difficulty and its cures. Today we only use the result.
#
# Run the cells in order, with Shift+Enter in a notebook.

# %%
import numpy as np
from checkers import check

import polylearn as pl

# %% [markdown]
# ## The whole solve
#
# A steel plate, 10 m long and 2 m deep, is built into a wall at its left end. A downward traction
# of 1 MPa acts on its right end. polylearn has no units of its own, so we keep to metres and
# newtons. In 2D the thickness is 1.
#
# > **Predict.** Where will the stress be greatest, and where will it be least? Decide before you
# > run the cell.

# %% tags=["solve"]
mesh = pl.voronoi_mesh(pl.Box((0, -1), (10, 1)), cells=320, seed=0)
steel = pl.Material(E=210e9, nu=0.3, plane="stress")
problem = pl.Elasticity(
    mesh,
    steel,
    supports=[pl.Fixed("left")],
    loads=[pl.Traction("right", (0, -1e6))],
)
solution = problem.solve()
solution.plot("von_mises")
print(f"The tip moves by {1000 * solution.at((10, 0))[1]:.2f} mm.")

# %% [markdown]
# The bending moment grows towards the wall, and the fibres far from the middle line carry it. So
# the stress peaks at the top and bottom of the wall, and is least at the free corners. The
# deformation is magnified, by the factor in the title.
#
# ## What the lines did
#
# The **mesh** is a Voronoi diagram: each cell holds the points that are nearest to one seed. As
# with triangles, the unknowns are the displacements of the vertices. Almost everything in polylearn
# has a `plot` method. (We write `_ =` before a plot that ends a block of code, or the notebook
# would also print the axes that it returns.)

# %%
print(mesh)
for sides, count in enumerate(np.bincount([len(cell.vertices) for cell in mesh])):
    if count:
        print(f"{count:4} cells have {sides} sides")
_ = mesh.plot("shape")

# %% [markdown]
# The **problem** adds a material, supports and loads. Always draw it before you trust an answer: a
# load on the wrong side is the commonest mistake of all, and no solver can notice it.

# %%
_ = problem.plot()

# %% [markdown]
# `solve` then did what you would do on triangles. It computed a small stiffness matrix for each
# cell, added these into a sparse matrix $K$, and solved $K u = f$ for the unknowns that are not
# fixed. Only the first of those steps is new.
#
# The **solution** holds plain NumPy arrays: a displacement for each point, and a stress tensor for
# each cell.

# %%
print("displacement:", solution.displacement.shape, " stress:", solution.stress.shape)
_ = solution.plot("stress", component="xx")

# %% [markdown]
# ## Should we believe it?
#
# A colourful picture proves nothing. First check **equilibrium**: the wall must push up with the
# force $P$ that the traction pushes down with, and resist its moment $P L$. This must hold to
# round-off on any mesh.

# %%
P, L, depth = 2e6, 10, 2
x, y = mesh.points.T
Rx, Ry = solution.reactions.T
print(f"force:  {Ry.sum():14,.2f} N    expected {P:14,.2f}")
print(f"moment: {x @ Ry - y @ Rx:14,.2f} N m  expected {P * L:14,.2f}")

# %% [markdown]
# Then compare with **a simpler theory**. A slender beam deflects by $P L^3 / 3 E I$, and
# Timoshenko's theory adds $P L / \kappa G A$ for shear, with $\kappa = 5/6$. Here we hope only for
# rough agreement, since both the theory and our mesh are approximate.

# %%
bending = P * L**3 / (3 * steel.E * depth**3 / 12)
shear = P * L / (5 / 6 * steel.shear_modulus * depth)
print(f"beam theory: {-1000 * (bending + shear):.3f} mm")
for cells in (20, 80, 320, 1280):
    other = pl.voronoi_mesh(pl.Box((0, -1), (10, 1)), cells)
    tip = pl.Elasticity(other, steel, problem.supports, problem.loads).solve().at((10, 0))
    print(f"{cells:5} cells: {1000 * tip[1]:.3f} mm")

# %% [markdown]
# Coarse meshes are too stiff, as they are with triangles: they cannot take the shape that the beam
# would like. Finer ones settle close to the theory. Lesson 9 measures how fast.
#
# ## Exercises
#
# Replace the three dots with your answer and run the cell. `check` tells you whether it is right,
# and gives a hint if it is not. Try as often as you like.
#
# ### Exercise 1a: snow
#
# Snow with a total weight of 5 MN lies evenly on the top of the beam. Write the load. The sides of
# a box are called `"left"`, `"right"`, `"bottom"` and `"top"`.

# %% tags=["exercise"]
snow = ...

check("1a", snow)

# %% [markdown]
# ### Exercise 1b: a tension test
#
# Pull the right end along $x$ with 1 MPa. Choose supports that hold the bar and leave the stress
# exactly uniform. `pl.Fixed("left", components="x")` is a roller: it fixes that component only.

# %% tags=["exercise"]
supports = [...]

check("1b", supports)

# %% [markdown]
# ### Exercise 1c: a deeper beam
#
# Write a function that solves the cantilever for any depth, and returns the vertical displacement
# of the middle of its tip. Keep the length, the steel, and the total end force of 2 MN.


# %% tags=["exercise"]
def tip_deflection(depth):
    return ...


check("1c", tip_deflection)
