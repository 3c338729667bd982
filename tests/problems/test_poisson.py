import numpy as np
import pytest

import polylearn as pl


def test_heat_through_two_layers(layers):
    for conductivity in ([1, 1, 4, 4], {"soft": 1, "stiff": 4 * np.eye(2)}):
        problem = pl.Poisson(layers, conductivity, [pl.Fixed("left", 20)], [pl.Flux("right", 8)])
        solution = problem.solve()
        assert solution.at([(1, 0.5), (2, 0.5)]) == pytest.approx([28, 30])
        assert np.abs(solution.flux - [-8, 0]).max() < 1e-12
        assert solution.reactions.sum() == pytest.approx(-8)


def test_an_anisotropic_patch_test_with_a_given_flow(cube):
    k, slope = np.array([[3, 1, 0], [1, 2, 1], [0, 1, 4]]), np.array([1, -2, 3])
    supports = [pl.Fixed([0], cube.points[0] @ slope)]
    solution = pl.Poisson(cube, k, supports, [pl.Flux("boundary", flow=-k @ slope)]).solve()
    assert solution.temperature == pytest.approx(cube.points @ slope, abs=1e-11)
    assert np.abs(solution.point_gradient - slope).max() < 1e-10


def test_a_source_converges_at_second_order():
    def exact(x, y):
        return np.sin(np.pi * x) * np.sin(np.pi * y)

    errors = []
    for cells in (50, 800):
        mesh = pl.voronoi_mesh(pl.Box((0, 0), (1, 1)), cells=cells, seed=0, lloyd=10)
        source = pl.Source(lambda x, y: 2 * np.pi**2 * exact(x, y))
        errors.append(pl.Poisson(mesh, 1, [pl.Fixed("boundary")], [source]).solve().errors(exact))
    assert np.log(np.divide(*errors)) / np.log(4) == pytest.approx([2, 1], abs=0.15)


def test_a_source_in_some_cells_and_at_a_point(layers):
    loads = [pl.Source(3, where="stiff"), pl.PointLoad(6, 0.5)]
    assert pl.Poisson(layers, 1, [pl.Fixed("top")], loads).solve().reactions.sum() == pytest.approx(
        -3.5
    )


@pytest.mark.parametrize("solver", ["direct", "iterative"])
def test_a_large_constant_changes_neither_energy_nor_reactions(square, solver):
    cold, warm = (
        pl.Poisson(square, 400, [pl.Fixed("left", level)], [pl.Source(0.01)]).solve(solver=solver)
        for level in (0, 293.15)
    )
    assert warm.energy == pytest.approx(cold.energy, rel=1e-9, abs=0)
    assert warm.reactions == pytest.approx(cold.reactions, abs=1e-12)
    assert warm.temperature - 293.15 == pytest.approx(cold.temperature, abs=1e-12)


@pytest.mark.parametrize("name", ["layers", "cube"])
def test_values_at_many_points_inside_on_facets_and_at_vertices(name, request):
    mesh, rng = request.getfixturevalue(name), np.random.default_rng(0)
    family = pl.Wachspress if mesh.dim == 3 else pl.MeanValue
    solution = pl.Poisson(mesh, 1, [pl.Fixed("left")], [pl.Source(1)], shape=family).solve()
    points, expected = [], []
    for number, cell in enumerate(mesh):
        on_facets = [subcell.vertices[1:].mean(axis=0) for subcell in cell.subcells]
        points.append(np.vstack([pl.LS3n().points(cell), on_facets, cell.vertices]))
        expected.append(family(cell)(points[-1]) @ solution.values[mesh.cell_points(number)])
    order = rng.permutation(sum(map(len, points)))
    found = solution.at(np.vstack(points)[order])
    assert found == pytest.approx(np.concatenate(expected)[order], abs=1e-12)


def test_the_mesh_s_own_data_survive_a_result_of_the_same_name(layers):
    mesh = layers.with_data(cell_data={"flux": [1, 2, 3, 4]})
    data = pl.Poisson(mesh, 1, [pl.Fixed("left")]).solve().to_mesh().cell_data
    assert (data["input_flux"].tolist(), data["flux"].shape) == ([1, 2, 3, 4], (4, 2))
