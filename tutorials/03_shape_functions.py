# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 3. Shape functions: Wachspress and mean value
#
# **Aims.** Say what shape functions on a polygon must do, build two families of them, and see where
# the first one breaks.
#
# **Prerequisites.** Lesson 2; the linear shape functions of a triangle.
#
# On a triangle, three values fix a linear function. A pentagon has five values, and in general no
# polynomial will do: we need a function that is linear along each edge, so that it matches the
# neighbouring cell. We ask for one function $\phi_i$ for each vertex $x_i$, with these properties.
#
# | Property | Why we need it |
# |---|---|
# | $\phi_i$ is 1 at its own vertex and 0 at the others | the unknowns are values at the vertices |
# | $\phi_i$ is linear on each edge | neighbouring cells agree, so nothing tears |
# | $\sum_i \phi_i = 1$ | a translation causes no strain |
# | $\sum_i \phi_i(x) \, x_i = x$ | every linear field, so every constant strain, is exact |
#
# Such functions are called generalised barycentric coordinates. Beyond three vertices they are not
# unique.

# %%
import numpy as np
import sympy as sp
from checkers import check, show

import polylearn as pl
from polylearn.display import Panels, convergence_scene

# %% [markdown]
# ## Wachspress coordinates
#
# Let $h_i(x)$ be the distance to edge $i$, as in lesson 2, and $p_i = n_i / h_i$. Vertex $i$ lies
# between edges $i - 1$ and $i$, and gets the weight
#
# $$
# w_i = \det(p_{i-1}, p_i), \qquad \phi_i = \frac{w_i}{\sum_j w_j} .
# $$
#
# As $x$ nears an edge, the weights of that edge's two vertices grow without bound, and the other
# vertices lose their say. Dividing by the sum gives $\sum \phi_i = 1$ for free.

# %%
pentagon = pl.sample_cell("pentagon")
phi = pl.Wachspress(pentagon)
phi.plot(node=range(5))
_ = phi.plot("surface", node=0)

# %% [markdown]
# Test the properties. `phi(points)` has a row for each point and a column for each function.

# %%
points = np.array([(0.5, 0.5), (2.0, 1.0), (0.5, 0.0)])  # the last is on edge 0
values = phi(points)
print("values:", values.round(4), sep="\n")
print("their sums:", values.sum(axis=1))
print("Σ φ x gives the points back:", (values @ pentagon.vertices).round(12).tolist())
print("at the vertices they are the identity:", np.allclose(phi(pentagon.vertices), np.eye(5)))

# %% [markdown]
# What kind of function is this? SymPy can write $\phi_0$ out. On a square it is the bilinear
# function of the classical element. Move one corner, and a denominator appears. That denominator is
# the cause of all the trouble in lesson 4.

# %%
for corners in ([(0, 0), (1, 0), (1, 1), (0, 1)], [(0, 0), (1, 0), (2, 2), (0, 1)]):
    formulas = pl.Wachspress(pl.Polygon(corners)).derivation()["The closed form"]
    show(sp.factor(formulas.quantities["φ"][0]))

# %% [markdown]
# ## Where they break
#
# Take a square with a fifth vertex below the middle of its bottom edge, and raise that vertex
# towards the edge. In the limit it is a *hanging node*, which is what a cell gets when its
# neighbour is refined.
#
# > **Predict.** The two edges at that vertex become parallel. What happens to its weight
# > $\det(p_{i-1}, p_i)$? And what must its function do, if it is still to be 1 at the vertex?


# %%
def bulging_square(bulge):
    return pl.Polygon([(0, 0), (1, -bulge), (2, 0), (2, 2), (0, 2)])


scenes = [
    pl.Wachspress(bulging_square(bulge)).scene(node=1).restyled(title=f"bulge {bulge}")
    for bulge in (0.5, 0.1, 0.02)
]
_ = Panels(tuple(scenes)).plot()

# %% [markdown]
# The weight goes to zero inside the cell, so the function has to fall from 1 to nearly 0 in an ever
# thinner layer. At 180° it no longer exists. Beyond 180° the weight is negative, and the sum of the
# weights can vanish inside the cell.

# %%
try:
    pl.Wachspress(bulging_square(0))
except pl.PolylearnError as error:
    print("Refused:", error)

# %% [markdown]
# ## Mean value coordinates
#
# Floater's mean value coordinates use other weights. Let $r_i$ be the distance from $x$ to vertex
# $i$, and $\alpha_i$ the signed angle under which $x$ sees edge $i$. Then
#
# $$
# w_i = \frac{\tan(\alpha_{i-1} / 2) + \tan(\alpha_i / 2)}{r_i} .
# $$
#
# The cell's own angles do not appear, so a straight or a reflex one does no harm.

# %%
cells = [bulging_square(0), pl.sample_cell("l-shape"), pl.sample_cell("l-shape")]
scenes = [pl.MeanValue(cell).scene(node=i) for cell, i in zip(cells, (1, 3, 2), strict=True)]
_ = Panels(tuple(scenes)).plot()

# %% [markdown]
# A steep function has a large gradient, and so makes a stiff element. The largest eigenvalue of the
# element matrix measures that. We take heat conduction with conductivity 1, and use the rule LS1 as
# a black box until lesson 7.

# %%
bulges = np.array([0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01])
shortfall = 2 * np.degrees(np.arctan(bulges))
curves = {}
for family in (pl.Wachspress, pl.MeanValue):
    matrices = [pl.LS1().stiffness(bulging_square(bulge), 1.0, shape=family) for bulge in bulges]
    largest = np.linalg.eigvalsh(matrices)[:, -1]
    curves[family.__name__] = (180 - shortfall, largest)
    print(f"{family.__name__:10}", largest.round(2))
chart = convergence_scene(curves, xlabel="angle in degrees", ylabel="largest eigenvalue", log=False)
_ = chart.plot()

# %% [markdown]
# Mean value coordinates have their own costs. They need square roots, they have a kink at each
# vertex, and in a non-convex cell they can be negative. So unless you pass `shape=`, polylearn
# takes Wachspress on a polygon whose angles are all below 175°, and mean value otherwise. In 2D the
# two can be mixed in one mesh, since both are linear on the edges.
#
# To get a feel for this, run `pl.explore(pentagon)` in a new notebook cell, and move a vertex with
# the sliders.
#
# ## Exercises
#
# ### Exercise 3a: Wachspress by hand
#
# Return the values of all the Wachspress functions at one point inside a convex polygon. Its
# vertices run counter-clockwise. `np.roll(p, 1, axis=0)[i]` is `p[i - 1]`.


# %% tags=["exercise"]
def wachspress(cell, point):
    return ...


check("3a", wachspress)

# %% [markdown]
# ### Exercise 3b: mean value by hand
#
# Do the same for mean value coordinates. Your function must also be right in an L-shaped cell.


# %% tags=["exercise"]
def mean_value(cell, point):
    return ...


check("3b", mean_value)
