# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 5. Constant smoothing, and spurious modes
#
# **Aims.** Pass the patch test by smoothing the gradient, see what too much smoothing destroys, and
# read the eigenvalues of an element matrix.
#
# **Prerequisites.** Lesson 4; the rank and eigenvalues of a symmetric matrix.
#
# The patch test needs the integral of $\nabla\phi$ to equal the boundary integral of $\phi \, n$.
# So let us *define* the gradient that way. On each subcell, replace $\nabla\phi_i$ by the constant
#
# $$
# g_i = \frac1A \oint \phi_i \, n \, ds ,
# $$
#
# with the integral taken round the subcell. By the divergence theorem, $g_i$ is the mean of the
# gradient. This is **constant smoothing**, CS. For heat conduction its matrix is
# $K_{ij} = \sum A \, g_i \cdot g_j$, summed over the subcells.

# %%
import numpy as np
from checkers import check, show

import polylearn as pl
from polylearn.display import Panels
from polylearn.rules import SmoothedGradient

# %%
pentagon = pl.sample_cell("pentagon")
pl.CS().plot(pentagon)
_ = pl.CS().plot(pentagon, "gradient", node=0)

# %% [markdown]
# CS needs no derivative of $\phi$, only its values at two Gauss points on each edge of a subcell.
# The picture calls these *facet* points: a facet is an edge in 2D, and a face in 3D. (The point
# inside is for body forces.)
#
# ## Why it passes
#
# Call the edges that run to the star point *spokes*. On them $\phi$ is not a polynomial, so those
# integrals are still inexact. It no longer matters. Each spoke belongs to two subcells, which use
# the same points with opposite normals. In $\sum A \, g_i$ the spokes cancel, *errors and all*.
# What remains is the cell's own boundary, where $\phi$ is linear and two points are exact.

# %%
show(pl.CS().derivation()["Why smoothing passes the patch test"])

# %%
patch = pl.studies.linear_patch(dim=2)
meshes = {
    "Voronoi": patch.mesh(30),
    "chevrons": pl.tilings.chevrons(4),
    "hanging nodes": pl.tilings.hanging_nodes(4),
}
Panels(tuple(mesh.scene().restyled(title=name) for name, mesh in meshes.items())).plot()
print("H1 error        Gauss(7)        CS")
for name, mesh in meshes.items():
    gauss, cs = (patch.solve(mesh, rule).errors(patch.exact).h1 for rule in (pl.Gauss(7), pl.CS()))
    print(f"{name:14}{gauss:10.1e}{cs:10.1e}")

# %% [markdown]
# ## Too much of a good thing
#
# If the spokes cancel, why have them? We could take one mean over the whole cell. That is cheaper,
# and the identity of lesson 4 still holds. Here is that rule. Its arrays have the axes (cell,
# subcell, vertex, direction); lesson 11 says more about writing rules.
#
# > **Predict.** In elasticity, a pentagon has 10 unknowns, and this rule sees just one strain
# > $(\varepsilon_{xx}, \varepsilon_{yy}, \gamma_{xy})$. How many eigenvalues of its matrix are
# > zero? How many ought to be?


# %%
class WholeCell(pl.CS):
    """One constant gradient for the whole cell."""

    def smooth(self, shape):
        g = super().smooth(shape).mean
        A = shape.subcells.measure[..., None, None]
        mean = (A * g).sum(axis=1, keepdims=True) / A.sum(axis=1, keepdims=True)
        return SmoothedGradient.from_taylor(shape.subcells, np.broadcast_to(mean, g.shape))


material = pl.Material(E=1, nu=0.3, plane="stress")
for rule in (pl.CS(), WholeCell()):
    K = rule.stiffness(pentagon, material)
    print(f"{rule.name:10} zero eigenvalues: {len(K) - np.linalg.matrix_rank(K, rtol=1e-10)}")
_ = pl.plot_rules(pentagon, "spectrum", rules=[pl.CS(), WholeCell()])

# %% [markdown]
# An eigenvector is a way to move the vertices, and its eigenvalue is twice the energy that this
# takes. Three zeros are right: two translations and a rotation. But $K = A \, B^T C B$ has rank 3
# at most when $B$ has three rows, so seven are zero. The other four are **spurious modes**: real
# deformations whose mean strain happens to vanish.
#
# On a square there are two, modes 3 and 4 below, and their shape has given them the name *hourglass
# modes*:

# %%
_ = WholeCell().plot(pl.sample_cell("square"), "modes", modes=range(8))

# %% [markdown]
# Supports often keep the assembled matrix from being singular. That makes things worse, since the
# solver then returns an answer with no complaint. Heat the middle of a plate whose edge is kept
# cold:

# %%
plate = pl.Poisson(
    pl.tilings.grid(12), supports=[pl.Fixed("boundary")], loads=[pl.PointLoad((0.5, 0.5), 1)]
)
scenes = [plate.solve(rule).scene() for rule in (WholeCell(), pl.CS())]
Panels(tuple(scenes)).plot()
for rule in (WholeCell(), pl.CS()):
    temperatures = plate.solve(rule).at([(k / 12, 0.5) for k in range(6, 13)])
    print(f"{rule.name:10} from the middle to the edge:", temperatures.round(3) + 0)

# %% [markdown]
# The chessboard pattern has no mean gradient in any cell, so it costs no energy, and nothing damps
# it.
#
# An element needs two things. It must be **consistent**: right for linear fields, which the patch
# test checks. And it must be **stable**: only rigid motions may be free, which the eigenvalues
# check. Gauss quadrature lacks the first, and `WholeCell` the second. CS on subcells has both.
#
# ## Exercises
#
# ### Exercise 5a: smooth by hand
#
# Return $g$ for all the functions on one subcell, as an array with a row for each function.
# `subcell.vertices` run counter-clockwise. The two Gauss points lie at the fractions
# $\frac12 \pm \frac{1}{2\sqrt3}$ of each edge, and `phi(point)` gives all the values at a point.


# %% tags=["exercise"]
def mean_gradient(phi, subcell):
    return ...


check("5a", mean_gradient)

# %% [markdown]
# ### Exercise 5b: count the modes
#
# How many spurious modes has `WholeCell` in elasticity, on a cell with `n` vertices in `dim` = 2 or
# 3 dimensions?


# %% tags=["exercise"]
def spurious_modes(n, dim):
    return ...


check("5b", spurious_modes)

# %% [markdown]
# ### Exercise 5c: make one
#
# Find five temperatures for the vertices of `pl.sample_cell("pentagon")`, not all equal, to which
# `WholeCell` gives no energy. Exercise 4a gives you the mean gradient of any such field.

# %% tags=["exercise"]
temperatures = ...

check("5c", temperatures)
