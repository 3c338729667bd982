# %% [markdown]
# # Solutions to lesson 12: Reading a paper critically

# %%

import sympy as sp
from checkers import check

import polylearn as pl

# %% [markdown]
# ## Exercise 12a: find a misprint
#
# These constants enter $b_z$ only through $-\partial\sigma_{zz} / \partial z$. The first has the
# wrong sign in the paper.

# %%
x, y, z = sp.symbols("x y z")
u = 0.1 * z**2 + 0.1 * y * z + 0.1 * z * x
v = 0.1 * z**2 + 0.1 * y * z + 0.2 * z * x
w = 0.2 * z**2 + 0.2 * y * z + 0.15 * z * x
coefficients = [-u.diff(x, z), -v.diff(y, z), -w.diff(z, z)]

check("12a", coefficients)

# %% [markdown]
# ## Exercise 12b: a cost model
#
# For each subcell there is one outer edge and one spoke, with two points each. The rules break even
# at `w = 3`, and a function with its derivatives up to the second is six numbers.


# %%
def cost_ratio(w):
    on_edges = 4
    return (on_edges + w) / (on_edges + 3)


check("12b", cost_ratio)

# %% [markdown]
# ## Exercise 12c: break it yourself
#
# Thin arms squeeze the kernel into the corner, beside the re-entrant edge, and the subcells run
# from there to the far ends.

# %%
t = 0.01
outline = [(0, 0), (1, 0), (1, t), (t, t), (t, 1), (0, 1)]
l_prism = pl.Mesh(outline, [range(6)]).extrude(height=3)[0]

check("12c", l_prism)
