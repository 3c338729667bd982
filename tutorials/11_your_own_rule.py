# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 11. Write your own rule: a virtual element
#
# **Aims.** Write a new method as one small class, verify it in 2D and 3D, and use it in the solver.
#
# **Prerequisites.** Lessons 5, 9 and 10; Python classes; `np.einsum`.
#
# In lesson 5, one mean gradient for the whole cell was consistent but not stable. CS cured that
# with subcells, at the price of evaluating $\phi$ inside the cell. The **virtual element method**
# cures it in another way, and builds its matrix without ever looking inside. Its shape functions
# stay "virtual".

# %%
import numpy as np
from checkers import check, show

import polylearn as pl
from polylearn.rules import SmoothedGradient

# %% [markdown]
# ## The method
#
# The mean gradient over the cell $\Omega$ needs only the boundary, where $\phi$ is known:
#
# $$
# g_j = \frac{1}{|\Omega|} \oint_{\partial\Omega} \phi_j \, n \, ds .
# $$
#
# It gives each $\phi_j$ a linear stand-in, its *projection*
# $\Pi\phi_j(x) = 1/N + g_j \cdot (x - \bar x)$. Here $N$ counts the vertices, and $\bar x$ is their
# mean. What the projection misses at vertex $i$ is
#
# $$
# R_{ij} = \delta_{ij} - \Pi\phi_j(x_i) .
# $$
#
# If $u$ holds the values of a linear field, then $R u = 0$. If it is a spurious mode, then
# $R u \ne 0$. So we can charge for $R u$ without touching the patch test:
#
# $$
# K_{ij} = \underbrace{|\Omega| \, g_i \cdot g_j}_\text{consistency}
# + \underbrace{\tau \, (R^T R)_{ij}}_\text{stability} .
# $$
#
# The stability term need not be accurate. It needs only the right size, so we take $\tau$ from the
# mean diagonal entry of the first term, times a factor $\alpha$ of our choice.
#
# ## The class
#
# A rule works on a *batch* of cells at once. The letters in `einsum` name the axes:
#
# | Letter | Runs over |
# |---|---|
# | `c` | the cells of the batch |
# | `s` | the subcells of a cell, one on each piece of its boundary |
# | `p` | the points on such a piece |
# | `i`, `j`, `k` | the vertices |
# | `a`, `b` | the directions |
#
# We define two methods. `smooth` returns the gradient, which the solver also uses for stresses.
# `gradient_products` returns $\int \partial_a\phi_i \, \partial_b\phi_j$, from which the base class
# makes the matrix of heat conduction or of elasticity. `shape.trace` gives $\phi$ on the cell's
# boundary, and facet 0 of each subcell is its outer one.


# %%
class VirtualElement(pl.SmoothingRule):
    """The lowest-order virtual element."""

    def __init__(self, alpha=1.0):
        self.alpha = alpha

    def smooth(self, shape):
        facet, normals = self.facet_rule(shape.cells.dim), shape.subcells.facet_vectors[:, :, 0]
        total = np.einsum("p,cspj,csa->cja", facet.weights, shape.trace(facet.barycentric), normals)
        g = total / shape.cells.measure[:, None, None]
        return SmoothedGradient.from_taylor(shape.subcells, g[:, None].repeat(normals.shape[1], 1))

    def gradient_products(self, shape):
        field, x = self.smooth(shape), shape.cells.vertices
        _, N, dim = x.shape
        offsets = x - x.mean(axis=1, keepdims=True)
        R = np.eye(N) - 1 / N - np.einsum("cia,cja->cij", offsets, field.mean[:, 0])
        consistency = field.products()
        tau = self.alpha * np.einsum("ciaia->c", consistency) / (N * dim)
        return consistency + np.einsum("c,cki,ckj,ab->ciajb", tau, R, R, np.eye(dim))


# %% [markdown]
# That is the whole method, for both dimensions and both kinds of problem.
#
# ## Verify it
#
# > **Predict.** With $\alpha = 0$ the stability term is gone. Which will fail: "divergence
# > theorem", "rigid motions" or "no spurious modes"? And how many vertices will the counterexample
# > have?

# %%
asked = ["divergence theorem", "rigid motions", "no spurious modes"]
show(pl.verify(VirtualElement(alpha=0), dim=2, examples=20, properties=asked))

# %% [markdown]
# A triangle has no values beyond the linear ones, so it takes at least four vertices. Now the real
# thing, against every property, on polygons and then on polyhedra:

# %%
show(pl.verify(VirtualElement(), dim=2, examples=40))

# %%
show(pl.verify(VirtualElement(), dim=3, examples=25))

# %% [markdown]
# "Linear strain" is not tested, because our rule does not claim it.
#
# ## Use it
#
# The new class works wherever a built-in rule does. Its spectrum shows what the stability term has
# done: the four spurious zeros are lifted to the same order of size as LS1's eigenvalues.

# %%
pentagon = pl.sample_cell("pentagon")
VirtualElement().plot(pentagon, "gradient")
_ = pl.plot_rules(pentagon, "spectrum", rules=[pl.LS1(), VirtualElement(), VirtualElement(0)])

# %% [markdown]
# `explain` notices that the matrix is more than the sum over the subcells, and shows the remainder.
# What it calls R is our whole stability term, not the $R$ above.

# %%
show(VirtualElement().explain(pentagon)["Sum"])

# %% [markdown]
# The last test is convergence, on the cantilever of lesson 9. The rates should be near 2 and 1.

# %%
beam = pl.studies.cantilever()
mesh = beam.mesh(160)
beam.solve(mesh, VirtualElement()).plot("stress", component="xx")
study = pl.studies.convergence(beam, [40, 160, 640, 2560], [pl.LS1(), VirtualElement()])
study.plot()
for name, rates in study.rates().items():
    print(f"{name:17} rates: L2 {rates['L2']:.2f}, H1 {rates['H1']:.2f}")

# %% [markdown]
# ## The price
#
# Every $\alpha > 0$ passes the patch test and is stable, so `verify` cannot choose one for us. But
# the answer on a given mesh depends on it:

# %%
exact = beam.reference["tip deflection"]
for alpha in (0.01, 0.1, 1, 10, 100):
    tip = beam.solve(mesh, VirtualElement(alpha)).at((10, 0))[1]
    print(f"alpha {alpha:6}: tip deflection is {tip / exact:6.1%} of the exact one")
print(f"LS1         : tip deflection is {beam.solve(mesh).at((10, 0))[1] / exact:6.1%}")

# %% [markdown]
# Too little is floppy, and too much locks. Smoothing on subcells has no such knob: it gets its
# stability from real shape functions, and pays by evaluating them.
#
# Our class still inherits one thing that looks inside the cell: body forces use $\phi$ at the
# centroids of the subcells. Exercise 11c removes the need for that.
#
# ## Exercises
#
# ### Exercise 11a: a more careful LS3n
#
# Complete a linear smoothing rule that takes $\int \phi$ from points of degree 5, and that claims
# this degree. `pl.Gauss(degree).interior_rule(dim)` gives such points. Then run `pl.verify` on it.


# %% tags=["exercise"]
class LS5(pl.LinearSmoothing):
    degree = 1  # what the rule claims to integrate exactly

    def interior_rule(self, dim):
        return ...


check("11a", LS5())

# %% [markdown]
# ### Exercise 11b: between two rules
#
# Invent a third cure. On each subcell, take `t` times the gradient of CS, plus `1 - t` times the
# mean gradient of the whole cell. The array `super().smooth(shape).mean` has the axes `csja`, and
# `shape.subcells.measure` has `cs`. Before you verify it, predict which `t` are consistent and
# which are stable.


# %% tags=["exercise"]
class Blend(pl.CS):
    def __init__(self, t):
        self.t = t

    def smooth(self, shape):
        return ...


check("11b", Blend)

# %% [markdown]
# ### Exercise 11c: virtual loads
#
# A unit source puts the load $\int \phi_j$ on vertex $j$. A virtual element uses $\int \Pi\phi_j$
# instead. Return these loads for one cell, given its mean gradients `g`, with a row for each
# vertex.


# %% tags=["exercise"]
def virtual_loads(cell, g):
    return ...


check("11c", virtual_loads)
