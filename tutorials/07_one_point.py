# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. One point: deriving LS1 with SymPy
#
# **Aims.** Derive the one-point rule, in the paper's form and in a centred form; show that they
# agree; and build an element matrix from the result.
#
# **Prerequisites.** Lesson 6; Taylor series in two variables. SymPy is explained as we go.
#
# The paper is *A new one point quadrature rule over arbitrary star convex polygon/polyhedron*, by
# S. Natarajan, A. Francis, E. Atroshchenko and S. P. A. Bordas. It asks: can linear smoothing do
# with one point in each subcell instead of three? The rule is called **LS1**.

# %%
import numpy as np
import sympy as sp
from checkers import check, show

import polylearn as pl
from polylearn.display import convergence_scene

# %%
pentagon = pl.sample_cell("pentagon")
_ = pl.plot_rules(pentagon, rules=[pl.LS3n(), pl.LS1()])

# %% [markdown]
# ## An integrator that knows only moments
#
# The three points of LS3n had two jobs: they carried the unknowns, and they estimated $\int \phi$.
# One value at one point cannot meet three conditions. The paper's idea is to keep *derivatives* at
# that point, the centroid, and to expand everything about it.
#
# A quadratic in $X = x - x_c$ and $Y = y - y_c$ can be integrated term by term, if we know the
# moments from lesson 2. We teach SymPy just that. In the paper, $M$ has the entries $I_{xx}$,
# $I_{xy}$ and $I_{yy}$.

# %%
X, Y, xc, yc, A, Ixx, Ixy, Iyy = sp.symbols("X Y x_c y_c A I_xx I_xy I_yy")
moments = {(0, 0): A, (1, 0): 0, (0, 1): 0, (2, 0): Ixx, (1, 1): Ixy, (0, 2): Iyy}


def integral(quadratic):
    return sum(factor * moments[powers] for powers, factor in sp.Poly(quadratic, X, Y).terms())


show(integral((xc + X) * (yc + Y)))  # the integral of x y, as in lesson 2

# %% [markdown]
# ## The left side: the paper's W
#
# Write one component of the smoothed gradient as $d_0 + d_1 X + d_2 Y$: its value at the centroid,
# and two slopes. Test it against $q = (1, x, y)$. The left side of the conditions is then $W d$,
# with $W = \int q \, (1, X, Y) \, dA$.
#
# > **Predict.** Which entries of $W$ are zero? Is it symmetric?

# %%
q = sp.Matrix([1, xc + X, yc + Y])
p = sp.Matrix([1, X, Y])
W = (q * p.T).applyfunc(integral)
show(W)
show(sp.factor(W.det()))

# %% [markdown]
# The determinant is $A \det M$, which is positive unless the triangle is flat. So the three
# conditions always have one solution.
#
# ## The right side: one integral
#
# The boundary term is that of lesson 6. The domain term needs $\int \phi$, and for that we
# integrate the Taylor polynomial of $\phi$ at the centroid:

# %%
value, px, py, pxx, pxy, pyy = sp.symbols("phi phi_x phi_y phi_xx phi_xy phi_yy")
Fg = integral(value + px * X + py * Y + pxx * X**2 / 2 + pxy * X * Y + pyy * Y**2 / 2)
show(sp.Eq(sp.Symbol("F_g"), Fg))

# %% [markdown]
# The first derivatives have dropped out with the first moments. In short,
# $F_g = A \, \phi(c) + \frac12 M : \nabla\nabla\phi(c)$. The colon multiplies two matrices
# entry by entry, and adds. This estimate is exact for quadratics, like the three-point rule. The
# system for the $x$ component is
#
# $$
# W d = f, \qquad f = \oint \phi \, q \, n_x \, ds - (0, F_g, 0)^T ,
# $$
#
# and the one for $y$ has $n_y$ and $(0, 0, F_g)^T$. The paper calls these two right sides $f_1$
# and $f_2$.
#
# ## The centred form
#
# We may test against any basis of the linear functions. Taking $(1, X, Y)$ in place of $(1, x, y)$
# subtracts multiples of the first equation from the other two. Call that row operation $T$. It
# leaves the solution alone, and makes the matrix symmetric and block diagonal: these are the
# equations for $g$ and $S$ of lesson 6.

# %%
T = sp.Matrix([[1, 0, 0], [-xc, 1, 0], [-yc, 0, 1]])
W_centred = (p * p.T).applyfunc(integral)
show(W_centred)

f = sp.Matrix(sp.symbols("f_0:3"))
difference = sp.simplify(W.solve(f) - W_centred.solve(T * f))
print("T W is the centred matrix:", (T * W).equals(W_centred))
print("difference of the two solutions, for any f:", list(difference))

# %% [markdown]
# ## With numbers
#
# `lambdify` turns our formulas into NumPy functions. The function below solves either system for
# one $\phi$ on one subcell. Its `origin` is the point from which the test functions are measured:
# $(0, 0)$ gives the paper's form, and the centroid gives the centred one.

# %%
matrix = sp.lambdify([A, xc, yc, Ixx, Ixy, Iyy], W)
taylor_rule = sp.lambdify([A, Ixx, Ixy, Iyy, value, pxx, pxy, pyy], Fg)
phi = pl.Wachspress(pentagon)
upper = np.triu_indices(2)  # the entries xx, xy and yy


def smooth(subcell, i, origin):
    """The rows of d are g, its slope along x, and its slope along y."""
    area, c, M = subcell.measure, subcell.centroid, subcell.second_moments
    f = np.zeros((3, 2))
    for k in range(3):
        start, edge = subcell.vertices[k - 1], subcell.vertices[k] - subcell.vertices[k - 1]
        for point in start + np.outer(0.5 + np.array([-0.5, 0.5]) / np.sqrt(3), edge):
            f += phi(point)[i] * np.outer([1, *(point - origin)], [edge[1], -edge[0]]) / 2
    f[1:] -= taylor_rule(area, *M[upper], phi(c)[i], *phi.hessian(c)[i][upper]) * np.eye(2)
    return np.linalg.solve(matrix(area, *(c - origin), *M[upper]), f)


subcell = pentagon.subcells[0]
uncentred, centred = smooth(subcell, 0, np.zeros(2)), smooth(subcell, 0, subcell.centroid)
library = pl.LS1().explain(pentagon).arrays["d"][:, 0]
print("d =", centred.round(5), sep="\n")
print(f"paper's form against centred: {np.abs(uncentred - centred).max():.0e}")
print(f"centred against pl.LS1:       {np.abs(centred - library).max():.0e}")

# %% [markdown]
# They agree. In floating point they do so only while the cell is near the origin, compared with its
# size. Far away, the rows of the paper's $W$ are nearly multiples of the first, and the slopes come
# from small differences of large numbers. A mesh in map coordinates is millions of metres from its
# origin, so polylearn computes in centred coordinates. (Below we move only the origin of the test
# functions. Moving the cell would also round its vertices, which no formula can undo.)

# %%
distances = 10.0 ** np.arange(0, 13, 2)
lost = [np.abs(smooth(subcell, 0, np.array([-far, -far])) - centred).max() for far in distances]
for far, error in zip(distances, lost, strict=True):
    print(f"origin {far:.0e} away: the two forms differ by {error:.0e}")
curve = {"paper's W": (distances, lost)}
_ = convergence_scene(curve, xlabel="distance of the origin", ylabel="error in d").plot()

# %% [markdown]
# ## The element matrix
#
# The smoothed gradients are linear, so their products are quadratics, and the moments integrate
# them exactly. In matrix form, the integral of a product of two fields is
# $d_i^T W_\text{centred} \, d_j$. For heat conduction:

# %%
K = np.zeros((5, 5))
for s in pentagon.subcells:
    d = np.array([smooth(s, i, s.centroid) for i in range(5)])
    K += np.einsum("ika,kl,jla->ij", d, matrix(s.measure, 0, 0, *s.second_moments[upper]), d)
print(K.round(4))
for rule in (pl.LS1(), pl.LS3n(), pl.CS()):
    gap = np.abs(K - rule.stiffness(pentagon, 1)).max()
    print(f"largest difference from {rule.name}: {gap:.0e}")

# %% [markdown]
# You have rebuilt LS1. For elasticity, arrange the same numbers into strain matrices:
# $K = \sum A \, B^T C B + \sum M_{kl} \, B_k^T C B_l$, where $B$ holds the means and $B_k$ the
# slopes along axis $k$.
#
# The derivation also shows that LS1 and LS3n differ in one number for each function and subcell:
# the estimate of $\int \phi$. `compare` runs two rules side by side, and finds the step where they
# part.

# %%
comparison = pl.LS1().compare(pl.LS3n(), pentagon)
print("They part at:", comparison.parting)
show(comparison[comparison.parting])

# %% [markdown]
# The library has a longer derivation, in which SymPy checks each claim. Read it with
# `show(pl.LS1().derivation())`, and step through the numbers with
# `show(pl.LS1().explain(pentagon))`. Then open `polylearn/rules/ls1.py`, and find $F_g$ in it.

# %%
print(pl.LS1().derivation().check())

# %% [markdown]
# ## Exercises
#
# ### Exercise 7a: the Taylor rule in any dimension
#
# Return $F_g$ for one function, from the measure `A`, the matrix `M`, and the function's `value`
# and `hessian` at the centroid. It must work for tetrahedra too.


# %% tags=["exercise"]
def taylor(A, M, value, hessian):
    return ...


check("7a", taylor)

# %% [markdown]
# ### Exercise 7b: W in three dimensions
#
# The paper derives only the 2D rule. Return its uncentred $W$ for a tetrahedron, with
# $q = (1, x, y, z)$, from the volume `A`, the centroid `c` and the 3 × 3 matrix `M`.


# %% tags=["exercise"]
def paper_matrix(A, c, M):
    return ...


check("7b", paper_matrix)

# %% [markdown]
# ### Exercise 7c: the first thing it gets wrong
#
# Apply the Taylor rule once to $x^3$, on the whole triangle with the corners $(0, 0)$, $(1, 0)$ and
# $(0, 1)$. Give the exact integral minus the estimate, as a fraction.
# `sp.integrate(f, (y, 0, 1 - x), (x, 0, 1))` integrates over this triangle.

# %% tags=["exercise"]
error = ...

check("7c", error)
