# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 12. Reading a paper critically
#
# **Aims.** Test four things that a paper asks you to believe: its formulas, its cost, its
# comparison with a rival, and the reach of its method.
#
# **Prerequisites.** Lessons 7 to 10. Have the paper at hand: S. Natarajan, A. Francis, E.
# Atroshchenko and S. P. A. Bordas, *A new one point quadrature rule over arbitrary star convex
# polygon/polyhedron*, arXiv:1707.00399. The misprints below are those of the preprint.
#
# The paper's main results have held up in this course: LS1 passes the patch test, and converges
# like LS3n. Reading critically does not mean looking for a reason to dismiss a work. It means
# turning each claim into something that you can run, and reporting what comes out.

# %%
import time
import warnings

import numpy as np
import sympy as sp
from checkers import check, show

import polylearn as pl
from polylearn.display import convergence_scene

# %% [markdown]
# ## Are the formulas right?
#
# An exact solution can be checked with no mesh: put it into the equation. The paper prints the
# cantilever's displacement with the term $(9L - 3x)\,x$. We write $k$ for the 9, drop the common
# factor $P / 6EI$, and ask for equilibrium, $\nabla \cdot \sigma = 0$.

# %%
x, y, k, L, D, nu = sp.symbols("x y k L D nu")
u = y * ((k * L - 3 * x) * x + (2 + nu) * (y**2 - D**2 / 4))
v = -(3 * nu * y**2 * (L - x) + (4 + 5 * nu) * D**2 * x / 4 + (3 * L - x) * x**2)

# Plane stress, in units of E / (1 - nu²).
xx, yy = u.diff(x) + nu * v.diff(y), v.diff(y) + nu * u.diff(x)
xy = (1 - nu) / 2 * (u.diff(y) + v.diff(x))
residual = sp.Matrix([xx.diff(x) + xy.diff(y), xy.diff(x) + yy.diff(y)]).applyfunc(sp.factor)
show(residual)
print("Equilibrium needs", sp.solve(residual, k))

# %% [markdown]
# So the 9 is a misprint for 6. It can hardly have been in the authors' program, since their errors
# converge. But a reader who copies it will hunt for a bug that is not there.
#
# There are more. For each, `errata_derivation` shows the residual of the printed formula and zero
# for the right one. The most harmful is in the heart of the method, the vectors $f_1$ and $f_2$ of
# lesson 7. (Below, $\Phi$ stands for $\int \phi$, and $\sum_G$ runs over the edges' Gauss points.)

# %%
errata = pl.derivations.errata_derivation()
print(errata.check())
show(errata[0])
show(errata["The torsion series"])

# %% [markdown]
# ## Does it take a third of the time?
#
# The abstract says that LS1 needs a third of the integration time of LS3n. It certainly has a third
# of the interior points.
#
# > **Predict.** Look back at the pictures of the points in lessons 7 and 8. What ratio of times do
# > you expect?
#
# To time fairly, give both rules the same mesh, time only the assembly, let them take turns, and
# keep the best of several runs. We count processor time, so that other programs disturb us less.


# %%
def assembly_times(problem, rules, repeats=5):
    times = np.zeros((repeats, len(rules)))
    for repeat, column in np.ndindex(times.shape):
        start = time.process_time()
        problem.stiffness(rules[column])
        times[repeat, column] = time.process_time() - start
    return times.min(axis=0)


rules = [pl.CS(), pl.LS3n(), pl.LS1()]
for dim, cells in [(2, 4000), (3, 100)]:
    cs, ls3n, ls1 = assembly_times(pl.studies.linear_patch(dim).problem(cells), rules)
    print(f"{dim}D, {cells} cells: CS {cs:.3f} s, LS3n {ls3n:.3f} s, LS1 {ls1:.3f} s")
    print(f"    LS1 / LS3n = {ls1 / ls3n:.2f}; the claim is 0.33")

# %% [markdown]
# The times depend on the machine, and change a little from run to run. But the ratio is far from a
# third, and LS1 may well be the slower rule. There are three reasons.
#
# - Both rules need the same points on the facets, and those are the majority.
# - LS1's one point needs second derivatives, which cost more than a value.
# - Forming and assembling the matrices is the same work for both.
#
# CS needs no interior point for its matrix, so its time shows the most that could have been saved.
#
# Be as careful with your own claim. We have timed one program, in vectorised NumPy, whose LS1 also
# watches for the failure that we meet below. Another program may differ. What carries over is the
# count of operations, which is exercise 12b.
#
# ## Is the rival really worse?
#
# The paper's table gives CS errors near $10^{-7}$ in the patch test, and its convergence plots
# leave CS out. We saw in lesson 5 that CS passes to round-off. So let us put it back into the
# plots.

# %%
beam = pl.studies.cantilever()
study = pl.studies.convergence(beam, [40, 160, 640, 2560], rules)
study.plot()
for norm in ("L2", "H1"):
    ratios = study.column(norm, "LS1") / study.column(norm, "CS")
    print(f"{norm} error of LS1 over that of CS, mesh by mesh:", ratios.round(2))

# %% [markdown]
# On this beam, the simplest rule has by far the best displacements. How can a cruder integral give
# a better answer? The exactly integrated element is too stiff in bending (lesson 1), and CS makes
# it softer (lesson 6). Two errors partly cancel.

# %%
mesh = beam.mesh(160)
for rule in [*rules, pl.Gauss(20)]:
    share = beam.solve(mesh, rule).energy / beam.reference["energy"]
    print(f"{rule.name:10} finds {share:.2%} of the exact energy")

# %% [markdown]
# Linear smoothing does what it set out to do: it comes close to exact integration, with few points.
# That is not the same as coming close to the exact solution. Nor does CS always win. In the
# gradient its lead is gone on the finer meshes, and in lesson 6 it had none.
#
# ## Does it work on arbitrary star-convex cells?
#
# The title says so, but the paper's Wachspress functions exist only on convex cells, and its meshes
# are Voronoi meshes. Other cells need mean value coordinates, which bend sharply near a re-entrant
# edge. LS1 trusts a Taylor expansion at one point to hold over a whole subcell. So to test it, put
# a centroid near such an edge, in a subcell that reaches far away.
#
# Cut a V-shaped notch into a cube, until only a thin web is left. The kernel shrinks into the web,
# and takes the star point with it.


# %%
def notched_cube(web):
    outline = [(0, 0), (1, 0), (1, 1), (0.5, web), (0, 1)]
    return pl.Mesh(outline, [range(5)]).extrude(height=1)[0]


notched_cube(0.1).plot(view=(50, -70))

webs = [0.5, 0.2, 0.1, 0.05, 0.03, 0.02, 0.01]
largest = {}
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always", pl.PolylearnWarning)
    for rule in rules:
        matrices = [rule.stiffness(notched_cube(web), 1) for web in webs]
        largest[rule.name] = (webs, np.linalg.eigvalsh(matrices)[:, -1])
convergence_scene(largest, xlabel="thickness of the web", ylabel="largest eigenvalue").plot()
for web, ratio in zip(webs, largest["LS1"][1] / largest["LS3n"][1], strict=True):
    print(f"web {web:4}: largest eigenvalue of LS1 over that of LS3n {ratio:7.1f}")
print("polylearn warns:", caught[-1].message)

# %% [markdown]
# The two rules differ in one integral only, so that must be the cause. Take the subcell and the
# function for which they disagree most, and ask a rule of high degree who is right. We divide by
# the volume, to get the mean of $\phi$.


# %%
class Careful(pl.LinearSmoothing):
    def interior_rule(self, dim):
        return pl.Gauss(15).interior_rule(dim)


cell = notched_cube(0.02)
shape = pl.MeanValue(cell).batch
volumes = np.array([[subcell.measure] for subcell in cell.subcells])
means = {r.name: r.subcell_integrals(shape)[0] / volumes for r in (pl.LS1(), pl.LS3n(), Careful())}
s, i = np.unravel_index(np.abs(means["LS1"] - means["LS3n"]).argmax(), means["LS1"].shape)
for name, mean in means.items():
    print(f"{name:8} mean of function {i} on subcell {s}: {mean[s, i]:8.3f}")
print("patch test of LS1:", pl.verification.check("displacement patch test", pl.LS1(), cell))
_ = cell.plot("subcells", highlight=int(s), view=(50, -70))

# %% [markdown]
# The Taylor estimate is far off. The error enters the slope $S$, multiplied by $M^{-1}$, which is
# huge in a thin subcell. Yet the patch test passes: the errors of the different functions cancel
# for a linear field. So a rule can be consistent and have no spurious modes, and still be much too
# stiff. Lesson 10 met polygons with the same fault. On such cells, use LS3n.
#
# ## A fair summary
#
# | Claim | What we found |
# |---|---|
# | LS1 passes the patch test | Yes, to round-off, in 2D and 3D |
# | It converges like LS3n | Yes: on the cantilever, their errors nearly coincide |
# | The printed formulas | Several misprints, none of which harms the method once corrected |
# | A third of the time | A third of the interior points; not of the time, in this program |
# | CS is less accurate | Not in the patch test, and not in the beam's displacement |
# | Arbitrary star-convex cells | With mean value coordinates; too stiff on some thin ones |
#
# ## Exercises
#
# ### Exercise 12a: find a misprint
#
# The paper's quadratic field in 3D has these terms of second degree in which $z$ appears:
#
# $$
# \begin{aligned}
# u &= \dots + 0.1 z^2 + 0.1 y z + 0.1 z x \\
# v &= \dots + 0.1 z^2 + 0.1 y z + 0.2 z x \\
# w &= \dots + 0.2 z^2 + 0.2 y z + 0.15 z x
# \end{aligned}
# $$
#
# It prints the body force as $b_z = 0.1 \, C_{13} - 0.1 \, C_{23} - 0.4 \, C_{33} + \dots$, where
# $\sigma_{zz} = C_{13} u_{,x} + C_{23} v_{,y} + C_{33} w_{,z}$. Derive these three coefficients
# from $b = -\nabla \cdot \sigma$.

# %% tags=["exercise"]
coefficients = [..., ..., ...]

check("12a", coefficients)

# %% [markdown]
# ### Exercise 12b: a cost model
#
# In 2D, let the values of $\phi$ at a point cost 1, and the values with their Hessians cost `w`.
# Count every different point that each rule needs on a polygon, and return the cost of LS1 over
# that of LS3n. For which `w` do they break even?


# %% tags=["exercise"]
def cost_ratio(w):
    return ...


check("12b", cost_ratio)

# %% [markdown]
# ### Exercise 12c: break it yourself
#
# Is the notch a freak? Build a prism over an L-shaped polygon on which the largest eigenvalue of
# LS1, for heat conduction, is more than three times that of LS3n.

# %% tags=["exercise"]
l_prism = ...

check("12c", l_prism)
