import numpy as np
import pytest

import polylearn as pl
from polylearn.geometry import simplex_rule
from polylearn.jets import Jet
from polylearn.shapes.mean_value_3d import triangle_weights

CUBE = pl.sample_cell("cube")
WARPED = pl.Polyhedron(CUBE.vertices + 0.1 * np.sin(np.arange(24) ** 2).reshape(8, 3), CUBE.faces)
CONVEX = ["triangle", "pentagon", "tetrahedron", "pyramid", "frustum"]
FUNCTIONS = pytest.mark.parametrize(
    "phi",
    [
        *(pl.Wachspress(pl.sample_cell(name)) for name in CONVEX),
        *(pl.MeanValue(pl.sample_cell(name)) for name in ["hanging-node", "star", "l-prism"]),
        pl.MeanValue(WARPED),
    ],
    ids=[*CONVEX, "hanging-node", "star", "l-prism", "warped"],
)


def inside(cell):
    return pl.LS3n().points(cell)


def on_boundary(cell):
    facet = simplex_rule(cell.dim - 1, 2).barycentric
    return np.vstack([facet @ subcell.vertices[1:] for subcell in cell.subcells])


@FUNCTIONS
def test_linear_fields_are_reproduced_inside_and_on_the_boundary(phi):
    cell = phi.cell
    x = np.vstack([inside(cell), on_boundary(cell)])
    linear = np.insert(cell.vertices, 0, 1, axis=1)
    assert phi(x) @ linear == pytest.approx(np.insert(x, 0, 1, axis=1), abs=1e-13)
    assert np.abs(phi.gradient(x).swapaxes(1, 2) @ linear - np.eye(cell.dim + 1)[1:]).max() < 1e-11
    assert np.abs(np.einsum("mnab,nk->mkab", phi.hessian(x), linear)).max() < 1e-9
    assert phi(cell.vertices) == pytest.approx(np.eye(len(linear)), abs=1e-14)


@FUNCTIONS
def test_derivatives_agree_with_differences(phi):
    x, h = inside(phi.cell), 1e-5
    for a, step in enumerate(h * np.eye(phi.cell.dim)):
        slope = (phi(x + step) - phi(x - step)) / (2 * h)
        bend = (phi.gradient(x + step) - phi.gradient(x - step)) / (2 * h)
        assert phi.gradient(x)[..., a] == pytest.approx(slope, abs=1e-7)
        assert phi.hessian(x)[..., a] == pytest.approx(bend, abs=1e-5)


@FUNCTIONS
def test_on_the_boundary_everything_is_the_limit_from_inside(phi):
    x = on_boundary(phi.cell)
    step = 1e-6 * (phi.cell.star_point - x)
    for function, tolerance in [(phi, 1e-9), (phi.gradient, 1e-7), (phi.hessian, 1e-4)]:
        limit = 2 * function(x + step) - function(x + 2 * step)
        assert function(x) == pytest.approx(limit, abs=tolerance)


@FUNCTIONS
def test_the_trace_that_the_rules_use_is_the_function_s_own(phi):
    trace = phi.batch.trace(simplex_rule(phi.cell.dim - 1, 2).barycentric)
    assert trace.reshape(-1, trace.shape[-1]) == pytest.approx(
        phi(on_boundary(phi.cell)), abs=1e-13
    )


@pytest.mark.parametrize("cell", [pl.sample_cell("l-prism"), WARPED], ids=["l-prism", "warped"])
def test_3d_mean_value_weights_have_linear_precision_before_they_are_refined(cell):
    x = (inside(cell) - cell.batch.origin)[None, :, None]
    w = triangle_weights(cell.batch, Jet.coordinates(x, 0), on_boundary=False).value[0]
    assert w @ cell.vertices / w.sum(axis=1)[:, None] == pytest.approx(inside(cell), abs=1e-12)


def test_linear_precision_survives_an_edge_of_round_off_length():
    ring = [(0, 0), (1, 0), (1, 1 - 1e-7), (1 - 1e-7, 1), (0, 1)]
    cell = pl.Mesh(ring, [range(5)]).extrude(1)[0]
    x = inside(cell)
    assert pl.MeanValue(cell)(x) @ cell.vertices == pytest.approx(x, abs=1e-14)


def test_mean_value_is_smooth_across_the_plane_of_a_far_face():
    phi = pl.MeanValue(pl.sample_cell("l-prism"))
    y = 1 + np.linspace(-0.05, 0.05, 41)  # the plane y = 1 holds a face of the other arm
    hessian = phi.hessian(np.column_stack([0.4 + 0 * y, y, 0.3 + 0 * y])).reshape(len(y), -1)
    fitted = np.polynomial.polynomial.polyval(y - 1, np.polyfit(y - 1, hessian, 10)[::-1]).T
    assert hessian == pytest.approx(fitted, abs=1e-8)


def test_wachspress_on_a_cube_is_trilinear():
    x = inside(CUBE)
    trilinear = np.where(CUBE.vertices == 1, x[:, None], 1 - x[:, None]).prod(axis=2)
    assert pl.Wachspress(CUBE)(x) == pytest.approx(trilinear, abs=1e-14)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (pl.sample_cell("l-shape"), "is not convex"),
        (pl.sample_cell("hanging-node"), "hanging node"),
        (pl.sample_cell("l-prism"), "is not convex"),
        (WARPED, "warped face"),
    ],
)
def test_wachspress_explains_where_it_does_not_exist(cell, words):
    with pytest.raises(pl.PolylearnError, match=f"{words}.*MeanValue"):
        pl.Wachspress(cell)
    with pytest.raises(pl.PolylearnError, match=words):
        pl.LS1().stiffness(cell, 1.0, shape=pl.Wachspress)


@pytest.mark.parametrize(("bulge", "family"), [(0.3, pl.Wachspress), (0.02, pl.MeanValue)])
def test_the_automatic_choice_leaves_wachspress_before_a_straight_angle(bulge, family):
    cell = pl.Polygon([(0, 0), (1, -bulge), (2, 0), (2, 2), (0, 2)])
    assert np.array_equal(pl.LS1().stiffness(cell, 1), pl.LS1().stiffness(cell, 1, shape=family))


def test_a_point_outside_is_refused():
    with pytest.raises(pl.PolylearnError, match=r"\(2, 2\) lies outside"):
        pl.MeanValue(pl.sample_cell("l-shape"))([(2, 2)])


def test_a_new_family_is_one_method():
    class DiscreteHarmonic(pl.ShapeFunction):
        @classmethod
        def weights(cls, cells, x):
            dx, dy = (x[a] - cells.vertices[:, None, :, a] for a in (0, 1))
            ex, ey = dx.roll(-1) - dx, dy.roll(-1) - dy
            area = dx * ey - dy * ex
            at_tail, at_head = -(dx * ex + dy * ey), dx.roll(-1) * ex + dy.roll(-1) * ey
            return at_head / area + (at_tail / area).roll(1)

    mesh = pl.voronoi_mesh(pl.Box((0, 0), (1, 1)), cells=12, seed=0)
    supports = [pl.Fixed("boundary", lambda x, y: x - 2 * y)]
    solution = pl.Poisson(mesh, supports=supports, shape=DiscreteHarmonic).solve()
    assert solution.errors(lambda x, y: x - 2 * y).h1 < 1e-12


def test_common_slips_in_a_new_family_or_rule_are_named():
    with pytest.raises(pl.PolylearnError, match="@classmethod"):
        type("Plain", (pl.ShapeFunction,), {"weights": lambda cls, cells, x: x[0]})
    with pytest.raises(TypeError, match="own roll"):
        np.roll(Jet.coordinates(np.eye(2), order=1)[0], 1)
    short = type("Short", (pl.LS1,), {"subcell_integrals": lambda self, shape: np.ones((1, 5))})
    with pytest.raises(pl.PolylearnError, match=r"Short.subcell_integrals.*subcells, functions"):
        short().stiffness(pl.sample_cell("pentagon"), 1.0)
