# %% [markdown]
# # Solutions to lesson 1: A first solve

# %%

from checkers import check

import polylearn as pl

# %% [markdown]
# ## Exercise 1a: snow
#
# A traction is a force per unit length, and the top is 10 m long.

# %%
snow = pl.Traction("top", (0, -5e6 / 10))

check("1a", snow)

# %% [markdown]
# ## Exercise 1b: a tension test
#
# A clamp would stop the bar from getting thinner, and so disturb the stress near the wall. Rollers
# on two sides remove the three rigid motions and nothing else.

# %%
supports = [pl.Fixed("left", components="x"), pl.Fixed("bottom", components="y")]

check("1b", supports)

# %% [markdown]
# ## Exercise 1c: a deeper beam
#
# The force stays the same while the end face grows, so the traction is the force over the depth.


# %%
def tip_deflection(depth):
    mesh = pl.voronoi_mesh(pl.Box((0, -depth / 2), (10, depth / 2)), cells=320)
    steel = pl.Material(E=210e9, nu=0.3, plane="stress")
    end_load = pl.Traction("right", (0, -2e6 / depth))
    return pl.Elasticity(mesh, steel, [pl.Fixed("left")], [end_load]).solve().at((10, 0))[1]


check("1c", tip_deflection)
