# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 4. Why Gauss quadrature fails the patch test
#
# **Aims.** Run a patch test, watch Gauss quadrature fail it, and find the one identity that it
# breaks.
#
# **Prerequisites.** Lessons 2 and 3; the weak form of Poisson's equation; the divergence theorem.
#
# We start with steady heat conduction, $-\nabla \cdot (k \nabla u) = f$, which has one unknown at
# each vertex. With $k = 1$ the element matrix is
#
# $$
# K_{ij} = \int_\Omega \nabla\phi_i \cdot \nabla\phi_j \, dA .
# $$
#
# The natural plan is to put Gauss points in each subcell, and add up. A rule of *degree* $p$ is
# exact for polynomials up to that degree.

# %%
import numpy as np
from checkers import check, show

import polylearn as pl
from polylearn.display import convergence_scene

# %%
pentagon = pl.sample_cell("pentagon")
_ = pl.plot_rules(pentagon, rules=[pl.Gauss(1), pl.Gauss(2), pl.Gauss(7)])

# %% [markdown]
# ## The patch test
#
# A linear temperature solves the equation with $f = 0$, and our shape functions can represent it
# exactly. So if we prescribe it on the boundary of any mesh, the solver should return it inside, to
# round-off: about $10^{-15}$. This is the **patch test**. It matters because every smooth solution
# looks linear from close by. A method that gets linear fields wrong has an error that refinement
# may never remove.
#
# We measure two relative errors: **L2**, of the temperature, and **H1**, of its gradient.
#
# > **Predict.** Degree 7 has 13 points in each subcell, so 78 in a hexagon. How many digits of the
# > gradient will be right?


# %%
def exact(x, y):
    return 1 + 2 * x + 3 * y


def patch_test(mesh, rule):
    return pl.Poisson(mesh, supports=[pl.Fixed("boundary", exact)]).solve(rule)


square = pl.Box((0, 0), (1, 1))
mesh = pl.voronoi_mesh(square, cells=30, seed=0)
print("degree  points a subcell        L2        H1")
for degree in (1, 2, 4, 7, 20, 30):
    rule = pl.Gauss(degree)
    l2, h1 = patch_test(mesh, rule).errors(exact)
    print(f"{degree:6}{len(rule.interior_rule(2).weights):18}{l2:10.1e}{h1:10.1e}")
_ = patch_test(mesh, pl.Gauss(7)).plot("h1_error", exact=exact)

# %% [markdown]
# About three digits, where a triangle gives all of them with one point. The picture shows that
# cells with a short edge are the worst. More points help, but slowly. Perhaps a finer mesh is the
# cure?

# %%
meshes = [pl.voronoi_mesh(square, cells) for cells in (30, 120, 480, 1920)]
h = [len(each.points) ** -0.5 for each in meshes]
l2, h1 = np.transpose([patch_test(each, pl.Gauss(2)).errors(exact) for each in meshes])
print("H1 errors:", h1.round(4))
_ = convergence_scene({"H1": (h, h1), "L2": (h, l2)}, title="Gauss(2) in the patch test").plot()

# %% [markdown]
# The error of the gradient does not fall at all. A small cell has the same shape as a large one, so
# the rule makes the same relative error on it.
#
# ## What went wrong
#
# Let $u$ be linear, with the constant gradient $a$. Row $i$ of the element's equations is
#
# $$
# (K u)_i = a \cdot \int_\Omega \nabla\phi_i \, dA
# = a \cdot \oint_{\partial\Omega} \phi_i \, n \, ds ,
# $$
#
# by the divergence theorem. Now add up the cells round an inner vertex. Each edge at that vertex
# appears twice, with the same $\phi_i$ and opposite normals, and $\phi_i$ is zero on the other
# edges. Everything cancels, so $u$ solves the equations.
#
# The computer has a sum over points $x_k$ with weights $w_k$ in place of the first integral. The
# argument survives if
#
# $$
# \sum_k w_k \nabla\phi_i(x_k) = \oint_{\partial\Omega} \phi_i \, n \, ds .
# $$
#
# But $\nabla\phi_i$ is a ratio of polynomials, and no Gauss rule is exact for those. Here are both
# sides for $\phi_0$. The right side is easy, since $\phi_0$ is linear on each edge: the trapezoidal
# rule is exact.

# %%
phi = pl.Wachspress(pentagon)
lengths = np.linalg.norm(np.roll(pentagon.vertices, -1, axis=0) - pentagon.vertices, axis=1)
boundary = (lengths[-1] * pentagon.normals[-1] + lengths[0] * pentagon.normals[0]) / 2
print("boundary integral:", boundary.round(8))

areas = [subcell.measure for subcell in pentagon.subcells]
for degree in (1, 2, 7):
    rule = pl.Gauss(degree)
    weights = np.outer(areas, rule.interior_rule(2).weights).ravel()
    total = weights @ phi.gradient(rule.points(pentagon))[:, 0]
    print(f"Gauss({degree}): {total.round(8)}   gap {np.linalg.norm(total - boundary):.1e}")

# %% [markdown]
# Each cell leaves its own gap, and the gaps of neighbours do not cancel. They act like small heat
# sources at the vertices, which nobody asked for.
#
# ## The same in elasticity
#
# With a constant stress $\sigma$ in place of $a$, the nodal forces should be
# $\sigma \oint \phi_i \, n \, ds$, and the same gap appears. `explain` follows a rule through one
# cell, and its last step makes this very comparison.

# %%
show(pl.Gauss(2).explain(pentagon)["Patch check"])
elastic = pl.studies.linear_patch(dim=2)
for rule in (pl.Gauss(2), pl.Gauss(7), pl.CS()):
    print(f"{rule.name:9} H1 error {elastic.solve(mesh, rule).errors(elastic.exact).h1:.1e}")

# %% [markdown]
# The last line is the next lesson. It does not try to integrate more accurately. It changes the
# gradient, so that the identity holds by construction.
#
# ## Exercises
#
# ### Exercise 4a: the right-hand side
#
# Return $\oint \phi_i \, n \, ds$ for all the vertices of a polygon, as an array with a row for
# each. You need no shape functions for it.


# %% tags=["exercise"]
def boundary_integrals(cell):
    return ...


check("4a", boundary_integrals)

# %% [markdown]
# ### Exercise 4b: the price of five digits
#
# On the lesson's mesh of 30 cells, find the lowest degree that brings the H1 error of the heat
# patch test below $10^{-5}$.

# %% tags=["exercise"]
lowest_degree = ...

check("4b", lowest_degree)

# %% [markdown]
# ### Exercise 4c: a test that is too kind
#
# Build a mesh with no triangles and no rectangles on which `pl.Gauss(2)` passes the patch test. You
# may start from `grid = pl.tilings.grid(3)`, and give `pl.Mesh(points, grid.cells)` other points.

# %% tags=["exercise"]
kind_mesh = ...

check("4c", kind_mesh)
