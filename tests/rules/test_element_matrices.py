"""The values in element_matrices.json come from an independent prototype of the three rules."""

import json
import pickle
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import sympy

import polylearn as pl
from polylearn.materials import strain_matrix

REFERENCE = json.loads(Path(__file__).with_name("element_matrices.json").read_text())
SMOOTHING = [pl.CS(), pl.LS3n(), pl.LS1()]
PLATE, SOLID = pl.Material(E=1, nu=0.3, plane="stress"), pl.Material(E=1, nu=0.3)
RECTANGLE = np.array([(0, 0), (2, 0), (2, 3), (0, 3)])


@pytest.mark.parametrize("rule", SMOOTHING, ids=repr)
@pytest.mark.parametrize("name", REFERENCE)
def test_against_the_independent_prototype(name, rule):
    case = REFERENCE[name]
    vertices, faces = case["vertices"], case["faces"]
    cell = pl.Polyhedron(vertices, faces) if faces else pl.Polygon(vertices)
    shape = {"wachspress": pl.Wachspress, "mean_value": pl.MeanValue}[case["shape"]]
    K = rule.stiffness(cell, pl.Material(case["E"], case["nu"], case["plane"]), shape)
    assert cell.star_point == pytest.approx(case["star_point"], abs=1e-11)
    assert K[0] == pytest.approx(case["first_row"][rule.name], abs=1e-8)
    assert np.linalg.eigvalsh(K) == pytest.approx(case["eigenvalues"][rule.name], abs=1e-8)


@pytest.mark.parametrize("rule", [*SMOOTHING, pl.Gauss(2)], ids=repr)
@pytest.mark.parametrize("shape", [pl.Wachspress, pl.MeanValue])
@pytest.mark.parametrize(("name", "material"), [("triangle", PLATE), ("tetrahedron", SOLID)])
def test_a_simplex_gets_the_constant_strain_matrix(name, material, shape, rule):
    cell = pl.sample_cell(name)
    B = strain_matrix(np.linalg.inv(np.insert(cell.vertices, 0, 1, axis=1))[1:].T)
    exact = cell.measure * B.T @ material.matrix(cell.dim) @ B
    assert rule.stiffness(cell, material, shape) == pytest.approx(exact, abs=1e-13)


@pytest.mark.parametrize("rule", [pl.LS3n(), pl.LS1()], ids=repr)
def test_a_rectangle_gets_the_exact_bilinear_matrix(rule):
    exact = np.zeros((8, 8))
    for s, t in product(0.5 + np.array([-1, 1]) / 12**0.5, repeat=2):
        B = strain_matrix(np.array([(t - 1, s - 1), (1 - t, -s), (t, s), (-t, 1 - s)]) / [2, 3])
        exact += 6 / 4 * B.T @ PLATE.matrix(2) @ B
    assert rule.stiffness(pl.Polygon(RECTANGLE), PLATE) == pytest.approx(exact, abs=1e-14)


@pytest.mark.parametrize("rule", SMOOTHING, ids=repr)
@pytest.mark.parametrize("moved", [RECTANGLE + np.array([500_000, 5_000_000]), RECTANGLE * 1e-9])
def test_place_and_size_do_not_change_a_2d_matrix(moved, rule):
    exact = rule.stiffness(pl.Polygon(RECTANGLE), PLATE)
    assert rule.stiffness(pl.Polygon(moved), PLATE) == pytest.approx(exact, abs=1e-14)


def test_rows_follow_the_order_given():
    cell = pl.sample_cell("l-shape")
    K = pl.LS1().stiffness(cell, 1.0)
    assert pl.LS1().stiffness(pl.Polygon(cell.vertices[::-1]), 1) == pytest.approx(K[::-1, ::-1])


@pytest.mark.parametrize(
    ("rule", "in_2d", "in_3d"),
    [(pl.CS(), 1, 1), (pl.LS1(), 1, 1), (pl.LS3n(), 3, 4), (pl.Gauss(degree=7), 13, 64)],
)
def test_points_a_subcell(rule, in_2d, in_3d):
    assert rule.points(pl.sample_cell("pentagon")).shape == (5 * in_2d, 2)
    assert rule.points(pl.sample_cell("cube")).shape == (24 * in_3d, 3)
    assert pickle.loads(pickle.dumps(rule)) == rule


@pytest.mark.parametrize("rule", [pl.LS1(), pl.LS3n(), pl.Gauss(2)], ids=repr)
def test_quadratics_are_integrated_exactly_however_they_are_written(rule):
    x, y, z = sympy.symbols("x y z")
    hexagon, cube = pl.sample_cell("hexagon"), pl.sample_cell("cube")
    assert rule.integrate(1, hexagon) == pytest.approx(0.535, abs=1e-15)
    assert rule.integrate(x**2, hexagon) == pytest.approx(0.15460625, abs=1e-15)
    assert rule.integrate(lambda x, y: x * y, hexagon) == pytest.approx(0.1335104166666667, 1e-14)
    opaque = np.vectorize(lambda x, y: x * y)  # LS1 must difference this one
    assert rule.integrate(opaque, hexagon) == pytest.approx(0.1335104166666667, 1e-9)
    block = pl.Polyhedron(5 * cube.vertices, cube.faces)
    assert rule.integrate(x**2 + y**2 + x * y + z**2, block) == pytest.approx(3906.25, 1e-14)


def test_ls1_warns_once_where_its_expansion_fails_and_advises_ls3n():
    notched = np.array([(0, 1), (-1, -1), (-0.5, -0.75), (-1, -2), (1, 0)])
    # Two batches, of five and of six vertices.
    points = [*notched, *(notched + 5), (5.5, 5.5)]
    mesh = pl.Mesh(points, [range(5), range(5, 11)])
    with pytest.warns(pl.PolylearnWarning, match=r"Taylor.*LS3n") as caught:
        K = pl.Poisson(mesh).stiffness(pl.LS1())
    assert len(caught) == 1
    largest = [
        np.linalg.eigvalsh(k.toarray())[-1] for k in (K, pl.Poisson(mesh).stiffness(pl.LS3n()))
    ]
    assert largest[0] > 10 * largest[1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["star", "l-prism", "prism"])
def test_ls1_is_silent_on_ordinary_cells(name):
    assert np.isfinite(pl.LS1().stiffness(pl.sample_cell(name), 1.0)).all()
