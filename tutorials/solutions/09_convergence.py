# %% [markdown]
# # Solutions to lesson 9: Convergence: cantilever, torsion and the L-shaped block

# %%
import numpy as np
import sympy as sp
from checkers import check

import polylearn as pl

# %% [markdown]
# ## Exercise 9a: fit a rate
#
# If the error is $C h^p$, then its logarithm is a linear function of $\log h$, with the slope $p$.


# %%
def rate(unknowns, errors, dim):
    h = unknowns ** (-1 / dim)
    return np.polyfit(np.log(h), np.log(errors), 1)[0]


check("9a", rate)

# %% [markdown]
# ## Exercise 9b: a reference of your own
#
# Two meshes give two equations for $E_0$ and $C$. The result is only as good as the rate that you
# assume.


# %%
def extrapolate(h, values, p):
    ratio = (h[0] / h[1]) ** p
    return values[1] + (values[1] - values[0]) / (ratio - 1)


check("9b", extrapolate)

# %% [markdown]
# ## Exercise 9c: manufacture a solution
#
# Put $u$ into the equation. `pl.manufactured` does this for any field, also in elasticity.

# %%
x, y = sp.symbols("x y")
u = y**3 * sp.sin(sp.pi * x)
source = -5 * (u.diff(x, 2) + u.diff(y, 2))

check("9c", source)


def heated(mesh):
    return pl.Poisson(mesh, 5, [pl.Fixed("boundary", u)], [pl.Source(source)])


meshes = [pl.voronoi_mesh(pl.Box((0, 0), (1, 1)), cells) for cells in (20, 80, 320)]
print(pl.studies.convergence(heated, meshes, pl.LS1(), exact=u))
