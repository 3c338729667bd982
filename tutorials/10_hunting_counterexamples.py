# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 10. Hunting counterexamples with Hypothesis
#
# **Aims.** State a claim as a property, let the computer search for a cell that breaks it, and tell
# a real counterexample from a careless tolerance.
#
# **Prerequisites.** Lessons 2 to 7; Python functions as arguments, and decorators.
#
# So far we have tested on cells that we chose, and we tend to choose cells that work. The paper
# claims its rule for *arbitrary* star-convex cells. Such a claim is better tested by an opponent.
#
# Hypothesis is that opponent. You give it a **strategy**, which says how to draw random examples,
# and a **property** that should hold for all of them. If it finds a failure, it **shrinks** it: it
# looks for simpler and simpler examples that still fail.

# %%
import warnings
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import numpy as np
from checkers import check, show
from hypothesis import find, given, settings
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

import polylearn as pl
from polylearn.display import Panels
from polylearn.verification import strategies

# Hypothesis keeps notes on disk. Give it a folder that is removed when Python ends.
notes = TemporaryDirectory()
set_hypothesis_home_dir(notes.name)
repeatable = settings(max_examples=200, derandomize=True, database=None, deadline=None)

# %% [markdown]
# ## What the opponent draws
#
# Random points joined in a ring would nearly always cross. So `star_polygons` *constructs* valid
# cells, and aims at awkward ones: deep notches, hanging nodes, short edges, and cells that are
# tiny, huge or far from the origin.
#
# `@given` calls a function with many examples. Here we only collect them, and draw a few that are
# not too thin to see.

# %%
drawn = []


@repeatable
@given(strategies.star_polygons())
def collect(cell):
    drawn.append(cell)


collect()
sizes = [cell.diameter for cell in drawn]
print(f"{len(drawn)} cells, {sum(not cell.is_convex for cell in drawn)} of them not convex")
print(f"diameters from {min(sizes):.0e} to {max(sizes):.0e}")
plump = [cell for cell in drawn if cell.measure > 0.1 * cell.diameter**2]
scenes = [cell.scene().restyled(title="") for cell in plump[:: len(plump) // 6][:6]]
_ = Panels(tuple(scenes), columns=3).plot()

# %% [markdown]
# ## A false claim
#
# "The mean of a cell's vertices sees the whole cell." Many programs rely on this. `find` searches
# for an example that meets a condition, and shrinks it.
#
# > **Predict.** What is the least number of vertices that a counterexample can have?


# %%
def mean_is_outside_kernel(cell):
    heights = ((cell.vertices - cell.vertices.mean(axis=0)) * cell.normals).sum(axis=1)
    return heights.min() < -0.01 * cell.diameter


culprit = find(strategies.star_polygons(), mean_is_outside_kernel, settings=repeatable)
print(culprit)
axes = culprit.plot(show=False, title="The cross is the mean of the vertices")
axes.plot(*culprit.vertices.mean(axis=0), "rx", markersize=9, zorder=10)
plt.show()

# %% [markdown]
# A dart with four vertices would do. Shrinking does not promise the very simplest example, and may
# stop at more. But it gives plain coordinates that you can check by hand.
#
# ## A true claim, badly tested
#
# CS gets the gradient of a linear field right, and so its energy. For $u = x$ and conductivity 1,
# this means that $u^T K u = \int |\nabla u|^2$ is the cell's area. Let us test that, to ten decimal
# places.


# %%
def energy_error(cell):
    u = cell.vertices[:, 0] - cell.vertices[0, 0]
    return abs(u @ pl.CS().stiffness(cell, 1) @ u - cell.measure)


suspect = find(strategies.star_polygons(), lambda c: energy_error(c) > 1e-10, settings=repeatable)
print(suspect)
print(f"error {energy_error(suspect):.1e}, area {suspect.measure:.1e}")
print(f"error / area {energy_error(suspect) / suspect.measure:.1e}")

# %% [markdown]
# Hypothesis has found a fault in our *test*. Next to the cell's area, the error is mere round-off.
# And on a tiny cell the same test would accept any nonsense at all. A tolerance needs a scale.
#
# Do not just loosen it until the test passes. Work out what round-off can explain: a sum is
# uncertain by about $10^{-16}$ times the size of its terms, and thin subcells magnify that. Here we
# allow $10^{-10}$ of the terms.


# %%
@repeatable
@given(strategies.star_polygons())
def energy_of_a_linear_field_is_exact(cell):
    u = np.abs(cell.vertices[:, 0] - cell.vertices[0, 0])
    assert energy_error(cell) <= 1e-10 * (u @ np.abs(pl.CS().stiffness(cell, 1)) @ u)


energy_of_a_linear_field_is_exact()
print(f"No counterexample in {repeatable.max_examples} cells.")

# %% [markdown]
# That is evidence, not proof. SymPy proved the *formulas* in lesson 7; Hypothesis tests the
# *program*, round-off and all. You want both.
#
# ## All the properties at once
#
# `pl.verify` does this for a list of properties, each with a tolerance that follows the cell's size
# and shape. A property passes if its residual is within the tolerance on every cell, so that
# "worst / tolerance" is at most 1. A cell so awkward that round-off could explain almost any
# residual proves nothing, and is counted as *undecided*.

# %%
show(pl.verify(pl.LS1(), dim=2, examples=30))

# %% [markdown]
# Can these checks fail at all? A test is worth only as much as the faults that it would catch, so
# plant one. This rule drops LS1's second derivatives, and takes $\int \phi \approx A \, \phi(c)$.


# %%
class Thrifty(pl.LS1):
    def subcell_integrals(self, shape):
        return shape.subcells.measure[..., None] * shape.values(shape.subcells.centroid)


asked = ["displacement patch test", "no spurious modes", "linear strain"]
show(pl.verify(Thrifty(), dim=2, examples=20, properties=asked))

# %% [markdown]
# It passes the patch test, since the centroid alone integrates a linear field exactly. But for a
# quadratic field its slopes are wrong. The report gives a small cell on which to debug, and code
# that repeats the failure. No single test, not even the patch test, is enough.
#
# ## What nobody asked
#
# A list of properties finds only the faults that it names. Nothing above says that LS1 should be
# *close to LS3n*, as it was on the pentagon of lesson 7. Ask that of the cells that we collected:


# %%
def stiffness_ratio(cell):
    one, three = (np.linalg.eigvalsh(r.stiffness(cell, 1))[-1] for r in (pl.LS1(), pl.LS3n()))
    return one / three


with warnings.catch_warnings():
    warnings.simplefilter("ignore", pl.PolylearnWarning)  # LS1 would warn of the worst cells
    ratios = np.array([stiffness_ratio(cell) for cell in drawn])
print(f"largest eigenvalue of LS1 over that of LS3n: median {np.median(ratios):.2f}")
print(f"above 3 on {(ratios > 3).sum()} of {len(drawn)} cells, and {ratios.max():.0f} at worst")

# %% [markdown]
# On some of these awkward cells, LS1 is far too stiff, and no property on the list looks for that.
# Lesson 12 finds out why.
#
# ## Exercises
#
# ### Exercise 10a: a negative shape function
#
# "Mean value coordinates are never negative." Use `find` to get a polygon in which one of them is
# below $-0.001$ at one of the points `pl.LS1().points(cell)`.

# %% tags=["exercise"]
counterexample = ...

check("10a", counterexample)

# %% [markdown]
# ### Exercise 10b: a strategy of your own
#
# Write a strategy for trapezia: quadrilaterals with two parallel sides. Every draw must be a valid
# `pl.Polygon`. `st.builds(function, length, st.integers(-3, 3))` is a strategy that calls
# `function` with two drawn numbers.

# %% tags=["exercise"]
length = st.integers(1, 9)
trapezia = ...

check("10b", trapezia)

# %% [markdown]
# ### Exercise 10c: catch a faulty rule
#
# A faulty rule returns matrices that are 1% too large, or 1% too small. They are symmetric and have
# the right zero modes. They even pass the displacement patch test: why? Write a property that is
# true for a sound rule and false for these, on cells of any size. `rule.stiffness(cell, 1)` is the
# matrix for heat.


# %% tags=["exercise"]
def holds(rule, cell):
    return ...


check("10c", holds)
