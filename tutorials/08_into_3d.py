# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 8. Into 3D: tetrahedra, faces and integration points
#
# **Aims.** Split a polyhedron into tetrahedra, count its integration points, and understand the one
# new difficulty: the faces.
#
# **Prerequisites.** Lessons 2, 3 and 7.
#
# The equations for $g$ and $S$, and the Taylor rule for $\int \phi$, do not mention the dimension.
# Read $A$ as a volume and $M$ as a 3 × 3 matrix, and they hold in 3D. What changes is the geometry.

# %%
import numpy as np
from checkers import check

import polylearn as pl
from polylearn.geometry import simplex_rule

# %% [markdown]
# ## A polyhedron and its subcells
#
# A polyhedron is a list of vertices and a list of faces. Each face names its vertices in order
# round its edge, in either direction.

# %%
vertices = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (1, 1, 1.5)]
pyramid = pl.Polyhedron(vertices, [(0, 1, 2, 3), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)])
print(f"volume {pyramid.measure:.4f}, star point {pyramid.star_point.round(4)}")
_ = pyramid.plot()

# %% [markdown]
# We split twice. Each face is a polygon, and is fanned into triangles from its own star point. Each
# triangle is then joined to the star point of the cell. The split of a face depends on that face
# alone, so the two cells that share it agree.
#
# > **Predict.** How many tetrahedra does a cube give? LS3n needs four points in a tetrahedron, as a
# > linear field now has four coefficients. How many is that in all?

# %%
cube = pl.sample_cell("cube")
cube.plot("subcells")
for rule in (pl.LS1(), pl.LS3n(), pl.Gauss(5)):
    print(f"{rule.name:9}{len(rule.points(cube)):4} interior points")

# %% [markdown]
# The boundary of a subcell is now four triangles. Each gets three points, which makes a rule of
# degree 2. Here are the points of one subcell:

# %%
_ = pl.plot_rules(cube, rules=[pl.LS3n(), pl.LS1()], subcell=9)

# %% [markdown]
# As a first test, integrate the quadratic of the paper's table over the cube $[0, 5]^3$. The exact
# value is 3906.25.

# %%
big_cube = pl.Polyhedron(5 * cube.vertices, cube.faces)
print(f"{pl.LS1().integrate(lambda x, y, z: x**2 + y**2 + x * y + z**2, big_cube):.8f}")

# %% [markdown]
# ## Shape functions, and the trouble with faces
#
# The Wachspress weight of a vertex is now a 3 × 3 determinant, of $p = n / h$ for the three faces
# that meet there. (Where more meet, as at the pyramid's apex, several determinants are added.) Mean
# value coordinates also have a 3D form.

# %%
prism = pl.sample_cell("prism")
pl.Wachspress(prism).plot("isosurfaces", node=6)
_ = pl.Wachspress(prism).plot("boundary", node=6)

# %% [markdown]
# In 2D, every $\phi$ was linear on every edge. In 3D, a Wachspress function on a face is that
# polygon's own 2D Wachspress function, which is rational. This has two consequences.
#
# First, the families differ on a face. If neighbours used different ones, the displacement would
# jump between them. So a 3D mesh uses one family throughout.

# %%
on_top = (1.5, 0.6, 1.5)
for family in (pl.Wachspress, pl.MeanValue):
    print(f"{family.__name__:10} on the top face:", family(prism)(on_top)[5:].round(4))

# %% [markdown]
# Second, $\oint \phi \, n$ is no longer exact even on the cell's own boundary. Between two cells
# the errors cancel, as they did on the spokes in lesson 5. On a loaded face there is no neighbour,
# and the load must do the cancelling. So tractions have to be integrated with *the very points of
# the stiffness*.
#
# Let us try to do better than that. We apply the heat flow of a linear temperature to the whole
# boundary of a mesh, and see whether $K u = f$, first with the rule's own face points and then with
# more accurate ones.


# %%
class FinerFaces(pl.LS1):
    def facet_rule(self, dim):
        return simplex_rule(dim - 1, degree=7)


mesh = pl.voronoi_mesh(pl.Box((0, 0, 0), (1, 1, 1)), cells=25, seed=0)
slope = np.array([1.0, 2.0, 3.0])
heated = pl.Poisson(mesh, loads=[pl.Flux("boundary", flow=-slope)])
for stiffness_rule, load_rule in [
    (pl.LS1(), pl.LS1()),
    (pl.LS1(), FinerFaces()),
    (FinerFaces(), FinerFaces()),
]:
    f = heated.load_vector(load_rule)
    gap = heated.stiffness(stiffness_rule) @ (mesh.points @ slope) - f
    names = f"K by {stiffness_rule.name}, f by {load_rule.name}"
    print(f"{names:33} out of balance by {np.abs(gap).max() / np.abs(f).max():.0e}")
_ = mesh.plot("shape", shrink=0.25)

# %% [markdown]
# A more accurate load makes the answer worse. What counts is that both sides make the same error.
#
# ## A solve
#
# The code is that of lesson 1, with a third coordinate and no `plane`.

# %%
bar = pl.voronoi_mesh(pl.Box((0, -1, -1), (8, 1, 1)), cells=120, seed=0)
steel = pl.Material(E=210e9, nu=0.3)
problem = pl.Elasticity(bar, steel, [pl.Fixed("xmin")], [pl.Traction("xmax", (0, 0, -1e6))])
solution = problem.solve()
solution.plot("von_mises")
print(bar)
print(f"subcells in an average cell: {np.mean([len(cell.subcells) for cell in bar]):.0f}")
print(f"vertical reaction: {solution.reactions[:, 2].sum():,.0f} N")

# %% [markdown]
# A Voronoi cell has dozens of subcells, which is why the number of points in each seems worth
# saving. To turn a 3D picture with the mouse, save it as a page:
# `solution.plot("von_mises", path="bar.html")`.
#
# ## Exercises
#
# ### Exercise 8a: count the subcells
#
# Given the faces of a polyhedron, each a tuple of vertex numbers, return the number of its
# subcells.


# %% tags=["exercise"]
def count_subcells(faces):
    return ...


check("8a", count_subcells)

# %% [markdown]
# ### Exercise 8b: an octahedron
#
# Build the `pl.Polyhedron` whose vertices are $(\pm1, 0, 0)$, $(0, \pm1, 0)$ and $(0, 0, \pm1)$.
# Leave a face out on purpose, once, and read the message.

# %% tags=["exercise"]
octahedron = ...

check("8b", octahedron)

# %% [markdown]
# ### Exercise 8c: the other points
#
# A cell has `s` subcells. At how many different points on their triangles does LS1 need the values
# of $\phi$?


# %% tags=["exercise"]
def count_facet_points(s):
    return ...


check("8c", count_facet_points)
