"""The names in a file serve for supports, loads and materials."""

import numpy as np
import pytest

import polylearn as pl


def plane_stress(E):
    return pl.Material(E=E, nu=0, plane="stress")


@pytest.mark.parametrize(
    ("name", "clamp", "first", "second"),
    [
        ("plate.obj", "clamp", "steel", "béton"),
        ("plate.tess", "x0", "group_1", "group_2"),
        ("plate.vtk", "tag_7", "tag_1", "tag_2"),
    ],
)
def test_two_materials_in_series(samples, name, clamp, first, second):
    materials = {first: plane_stress(1), second: plane_stress(5)}
    mesh = pl.read_mesh(samples / name)
    problem = pl.Elasticity(mesh, materials, [pl.Fixed(clamp)], [pl.Traction("right", (1, 0))])
    assert problem.solve().displacement[:, 0] == pytest.approx([0, 1.25, 1.5] * 2)


def test_a_facet_group_takes_a_traction(samples):
    mesh = pl.read_mesh(samples / "plate.msh")
    pull = pl.Traction("clamp #1", (-1, 0))
    solution = pl.Elasticity(mesh, plane_stress(1), [pl.Fixed("right")], [pull]).solve()
    assert solution.displacement[:, 0] == pytest.approx(mesh.points[:, 0] - 2.5)


def test_groups_of_every_dimension_in_3d(samples):
    mesh = pl.read_mesh(samples / "house.msh")
    supports, loads = [pl.Fixed("volume_5"), pl.Fixed("sill")], [pl.Pressure("floor", 2)]
    solution = pl.Elasticity(mesh, {"house": pl.Material(E=1, nu=0.3)}, supports, loads).solve()
    assert np.flatnonzero(solution.displacement.any(axis=1)).tolist() == [2, 3]
    assert solution.reactions.sum(axis=0) == pytest.approx([0, 0, -2])


@pytest.mark.parametrize(("array", "groups"), [("MaterialIDs", 2), ("neighbours", 0)])
def test_only_a_vtk_array_that_is_named_like_regions_groups_the_cells(edited, array, groups):
    assert len(edited("plate.vtk", "SCALARS tag", f"SCALARS {array}").cell_groups) == groups
