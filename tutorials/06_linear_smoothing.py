# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 6. Linear smoothing: LS3n
#
# **Aims.** Replace the gradient by a linear field on each subcell, compute that field by hand, and
# see what it gains over a constant.
#
# **Prerequisites.** Lesson 5; integration by parts.
#
# CS keeps the mean of the gradient on each subcell, and throws away its variation. It therefore
# finds too little energy in a field that bends. We can keep more. Ask the smoothed gradient
# $\tilde\nabla\phi$ to obey integration by parts against each of the *test functions*
# $q = 1, x, y$:
#
# $$
# \int q \, \tilde\nabla\phi \, dA = \oint \phi \, q \, n \, ds - \int \phi \, \nabla q \, dA .
# $$
#
# With $q = 1$ this is CS. The other two conditions fix two slopes. The right side again holds only
# values of $\phi$. If we integrate it exactly for a linear field, that field gets no slopes, and
# the patch test holds as it does for CS.

# %%
import numpy as np
from checkers import check

import polylearn as pl
from polylearn.display import convergence_scene

# %% [markdown]
# ## Three conditions, three points
#
# A linear field on a triangle is fixed by its values at three points. Take the three points $x_k$
# of the Gauss rule of degree 2, with the weights $w_k = A / 3$. That rule integrates the left side
# exactly, and we use it for $\int \phi$ too. For each component of the gradient we get three
# equations:
#
# $$
# \sum_k w_k \, q(x_k) \, \tilde\nabla\phi(x_k)
# = \oint \phi \, q \, n \, ds - \nabla q \sum_k w_k \, \phi(x_k) .
# $$
#
# A cell with $n$ edges has $3n$ such points, and so the rule is called **LS3n**.

# %%
pentagon = pl.sample_cell("pentagon")
_ = pl.plot_rules(pentagon, rules=[pl.CS(), pl.LS3n()], subcell=0)

# %% [markdown]
# Let us do it by hand, for $\phi_0$ on subcell 0. The right side `f` has a row for each $q$, and a
# column for each of the directions $x$ and $y$.

# %%
phi, subcell = pl.Wachspress(pentagon), pentagon.subcells[0]
corners = subcell.vertices

f = np.zeros((3, 2))
for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
    dx, dy = end - start
    for t in (0.5 - 0.5 / np.sqrt(3), 0.5 + 0.5 / np.sqrt(3)):
        point = start + t * (end - start)
        f += phi(point)[0] * np.outer([1, *point], [dy, -dx]) / 2

points, weight = pl.LS3n().points(pentagon)[:3], subcell.measure / 3
f[1:] -= weight * phi(points)[:, 0].sum() * np.eye(2)  # the gradients of x and y

W = weight * np.vstack([np.ones(3), points.T])
smoothed = np.linalg.solve(W, f)

library = pl.LS3n().gradient(phi.batch, pl.LS3n().interior_rule(2).barycentric)[0, 0, :, 0]
print("smoothed gradient at the three points:", smoothed.round(4), sep="\n")
print("true gradient there:", phi.gradient(points)[:, 0].round(4), sep="\n")
print(f"largest difference from pl.LS3n: {np.abs(smoothed - library).max():.0e}")

# %% [markdown]
# The smoothed gradient is near the true one, but not equal to it. That small change is what makes
# the patch test hold: `pl.Gauss(2)` uses the very same points with the true gradient, and fails.

# %%
_ = pl.plot_rules(pentagon, "gradient", rules=[pl.CS(), pl.LS3n()], node=0)

# %% [markdown]
# ## The same field, as a mean and a slope
#
# Write the field as $\tilde\nabla\phi = g + S \, (x - c)$, and test against $1$ and $x - c$. The
# first moments vanish, so the conditions come apart:
#
# $$
# A \, g = \oint \phi \, n \, ds, \qquad
# S \, M = \oint \phi \, n \, (x - c)^T ds - I \int \phi \, dA .
# $$
#
# So $g$ is exactly that of CS, and linear smoothing only adds the slope $S$. Were the integrals
# exact, this would be the least-squares fit of a linear field to $\nabla\phi$.
#
# > **Predict.** On a rectangle, the Wachspress functions are bilinear. Which of CS and LS3n gives
# > the exact element matrix? Is the other too stiff or too soft?

# %%
rectangle = pl.Polygon([(0, 0), (2, 0), (2, 1), (0, 1)])
material = pl.Material(E=1, nu=0.3, plane="stress")
for name, cell in [("rectangle", rectangle), ("pentagon", pentagon)]:
    exact = pl.Gauss(30).stiffness(cell, material)
    x, y = (cell.vertices - cell.centroid).T
    bend = np.column_stack([x * y, np.zeros_like(x)]).ravel()
    for rule in (pl.CS(), pl.LS3n()):
        K = rule.stiffness(cell, material)
        error = np.linalg.norm(K - exact) / np.linalg.norm(exact)
        share = (bend @ K @ bend) / (bend @ exact @ bend)
        print(f"{name:10}{rule.name:5} error of K {error:7.1e}   bending energy {share:6.1%}")

# %% [markdown]
# The gradient of a bilinear function is linear, so LS3n reproduces it. CS is too soft, as an
# average never has more energy than what it averages.
#
# ## What it does not buy
#
# LS3n is nearer to the exact *element*. But the element itself can only represent linear fields
# exactly, so the rates of convergence stay the same. Here is a problem whose solution is quadratic:

# %%
study = pl.studies.convergence(pl.studies.quadratic_patch(), [20, 80, 320], [pl.CS(), pl.LS3n()])
curves = {}
for name in study.rules:
    h, l2, h1 = (study.column(column, name) for column in ("h", "L2", "H1"))
    print(f"{name:5} L2 {l2.round(5)}  H1 {h1.round(4)}")
    curves[name] = h, h1
_ = convergence_scene(curves, slopes=[1], ylabel="relative error, H1").plot()

# %% [markdown]
# The gradient is slightly better, and the displacement much the same. Lesson 12 comes back to
# whether a better element matrix always means a better answer.
#
# ## Exercises
#
# ### Exercise 6a: the domain term
#
# Return LS3n's estimate of $\int \phi_i \, dA$ over a subcell, for all the functions. The three
# points have the barycentric coordinates $(2/3, 1/6, 1/6)$, in each order.


# %% tags=["exercise"]
def subcell_integrals(phi, subcell):
    return ...


check("6a", subcell_integrals)

# %% [markdown]
# ### Exercise 6b: the slope
#
# For one function, you are given the 2 × 2 matrix `moments` $= \oint \phi \, n \, (x - c)^T ds$,
# the number `integral` $= \int \phi \, dA$, and `M`. Return $S$.


# %% tags=["exercise"]
def slope(moments, integral, M):
    return ...


check("6b", slope)

# %% [markdown]
# ### Exercise 6c: the matrix without points
#
# Multiply out $\int (g_i + S_i (x - c)) \cdot (g_j + S_j (x - c)) \, dA$ on paper, and return this
# matrix for one subcell. `g[i]` is a vector and `S[i]` a 2 × 2 matrix, for each function `i`.


# %% tags=["exercise"]
def share(A, M, g, S):
    return ...


check("6c", share)
