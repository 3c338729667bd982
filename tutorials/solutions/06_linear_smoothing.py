# %% [markdown]
# # Solutions to lesson 6: Linear smoothing: LS3n

# %%
import numpy as np
from checkers import check

# %% [markdown]
# ## Exercise 6a: the domain term
#
# Each row of the matrix mixes the three corners into one point.


# %%
def subcell_integrals(phi, subcell):
    points = (np.eye(3) / 2 + 1 / 6) @ subcell.vertices
    return subcell.measure / 3 * phi(points).sum(axis=0)


check("6a", subcell_integrals)

# %% [markdown]
# ## Exercise 6b: the slope
#
# $M$ multiplies $S$ from the right. The result is not symmetric, and must be left so.


# %%
def slope(moments, integral, M):
    return (moments - integral * np.eye(2)) @ np.linalg.inv(M)


check("6b", slope)

# %% [markdown]
# ## Exercise 6c: the matrix without points
#
# The cross terms hold first moments, which vanish. What is left is
# $A \, g_i \cdot g_j + \operatorname{tr}(S_i M S_j^T)$.


# %%
def share(A, M, g, S):
    return A * g @ g.T + np.einsum("iak,kl,jal->ij", S, M, S)


check("6c", share)
