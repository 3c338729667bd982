"""Bad materials, supports and loads get an error that names the cause."""

import numpy as np
import pytest
import sympy

import polylearn as pl
from tests.verification.wrong_rules import OneStrain

PLATE, SOLID = pl.Material(E=1, nu=0.3, plane="stress"), pl.Material(E=1, nu=0.3)
HELD = pl.Fixed("left")
EXTENT_AND_NAMES = r'reaches from \(0, 0\) to \(2, 1\).*"left".*"soft"'


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((0, 0.3, "stress"), "must be positive"),
        ((-1, 0.3, "stress"), "must be positive"),
        ((1, 0.5, "strain"), "incompressible"),
        ((1, 0.5), "incompressible"),
        ((1, 0.7, "strain"), "between -1 and 0.5"),
        ((np.nan, 0.3), "finite"),
        ((1, 0.3, "plate"), '"stress" or "strain"'),
        ((1, 0.3), 'must say plane="stress"'),
    ],
)
def test_materials(layers, arguments, words):
    with pytest.raises(pl.PolylearnError, match=words):
        pl.Elasticity(layers, pl.Material(*arguments))


def test_materials_that_do_not_fit_the_mesh(layers, cube):
    with pytest.raises(pl.PolylearnError, match="no meaning in 3D"):
        pl.Elasticity(cube, PLATE)
    with pytest.raises(pl.PolylearnError, match="2 materials for 4 cells"):
        pl.Elasticity(layers, [PLATE, PLATE])
    with pytest.raises(pl.PolylearnError, match="cell 2 gets no material"):
        pl.Elasticity(layers, {"soft": PLATE})
    with pytest.raises(pl.PolylearnError, match="must be positive"):
        pl.Poisson(layers, [1, 1, 0, 1])


@pytest.mark.parametrize(
    ("supports", "loads", "words"),
    [
        ([pl.Fixed(lambda x, y: x > 5)], [], f"selects no point.*{EXTENT_AND_NAMES}"),
        ([pl.Fixed("Left")], [], f"no place named 'Left'.*{EXTENT_AND_NAMES}"),
        ([pl.Fixed([])], [], "selects no point"),
        ([HELD], [pl.Traction(lambda x, y: x > 5, (1, 0))], EXTENT_AND_NAMES),
        ([HELD], [pl.Traction([6, 7], (1, 0))], f"interior.*{EXTENT_AND_NAMES}"),
        ([pl.Fixed([8])], [], "point 8, but there are 8"),
        ([pl.Fixed([-1])], [], "Negative numbers"),
        (
            [HELD, pl.Fixed("top", (0, 1))],
            [],
            r"disagree on the y displacement of point 5 at \(0, 1",
        ),
        ([pl.Fixed("left", components="z")], [], "only x and y"),
        ([pl.Fixed(lambda x, y: x == 0 and y == 0)], [], "with & and |"),
        ([HELD], [pl.Traction("right", (1, 0, 0))], "2 components"),
        ([HELD], [pl.Traction("right", 1)], "2 components"),
        ([HELD], [pl.BodyForce((0, np.inf))], "NaN or infinite"),
        ([HELD], [pl.BodyForce("x + y")], "2 components"),
        ([HELD], [pl.BodyForce((0, sympy.Symbol("g")))], "symbol g"),
        ([HELD], [pl.PointLoad((3, 3), (0, 1))], "lies in no cell"),
        ([HELD], [pl.Source(1)], "must be of the kinds Traction"),
        ([], [], "translation along x and y, and rotation"),
        ([pl.Fixed([3])], [], r"rotation about the point \(2, 1\)"),
        ([pl.Fixed("left", components="x")], [], "translation along y"),
    ],
)
def test_supports_and_loads(layers, supports, loads, words):
    with pytest.raises(pl.PolylearnError, match=words):
        pl.Elasticity(layers, PLATE, supports, loads).solve()


def test_a_solid_held_along_one_edge_can_turn_about_it(cube):
    edge = pl.Fixed(lambda x, y, z: (x == 0) & (y == 0))
    with pytest.raises(pl.PolylearnError, match=r"axis through \(0, 0, .*along \(0, 0, 1\)"):
        pl.Elasticity(cube, SOLID, [edge]).solve()


@pytest.mark.parametrize(
    ("second", "words"),
    [((3, 4, 5), "body of cell 1.*translation"), ((1, 4, 5), r"cell 1.*about the point \(1, 0\)")],
    ids=["apart", "hinged"],
)
def test_a_second_body_left_free(second, words):
    mesh = pl.Mesh([(0, 0), (1, 0), (0, 1), (2, 0), (3, 0), (3, 1)], [(0, 1, 2), second])
    with pytest.raises(pl.PolylearnError, match=words):
        pl.Elasticity(mesh, PLATE, [HELD]).solve()


def test_heat_with_no_fixed_value(layers):
    with pytest.raises(pl.PolylearnError, match="any constant"):
        pl.Poisson(layers, loads=[pl.Source(1)]).solve()


def test_a_rule_with_spurious_modes_gives_no_solution(layers):
    with pytest.raises(pl.PolylearnError, match=r"singular.*pl\.verify"):
        pl.Elasticity(layers, PLATE, [HELD], [pl.Traction("right", (0, 1))]).solve(OneStrain())


@pytest.mark.parametrize("off", [1e-10, np.array([0, 1e-10, -1e-10])], ids=["all", "some"])
def test_a_side_that_is_off_by_round_off_is_taken_whole_or_refused(off):
    points = np.array([(0, 0), (0, 0.5), (0, 1), (1, 1), (1, 0)])
    points[:3, 0] += off
    mesh = pl.Mesh(points, [range(5)])
    for where in ("left", lambda x, y: x == 0, lambda x, y: x <= 0):
        assert mesh.select(where).tolist() == [0, 1, 2]
    with pytest.raises(pl.PolylearnError, match='"left"'):
        mesh.select(lambda x, y: abs(x) < 1e-12)


def test_a_cell_that_is_not_star_convex_is_named():
    cell = pl.sample_cell("u-shape")
    mesh = pl.Mesh(cell.vertices, [(3, 4, 5, 6), range(8)])
    with pytest.raises(pl.PolylearnError, match=r"cell 1 is not star-convex.*split_to_star_convex"):
        pl.Elasticity(mesh, PLATE, [HELD]).solve()


def test_a_hanging_node_that_one_side_does_not_list_is_pointed_out():
    points = [(0, 0), (1, 0), (1, 2), (0, 2), (2, 0), (2, 1), (1, 1), (2, 2)]
    mesh = pl.Mesh(points, [(0, 1, 2, 3), (1, 4, 5, 6), (6, 5, 7, 2)])
    with pytest.warns(pl.PolylearnWarning, match=r"point 6 at \(1, 1\).*slit"):
        pl.Poisson(mesh, 1, [HELD], [pl.Flux("right", 1)]).solve()


def steel_on_the_end_of(E):
    mesh = pl.tilings.grid((200, 4), pl.Box((0, 0), (100, 1)))
    materials = [pl.Material(E if x < 50 else 2e11, 0.3, "stress") for x, _ in mesh.centroids]
    return pl.Elasticity(mesh, materials, [HELD], [pl.Traction("right", (0, 1))]).solve()


def test_a_result_that_round_off_may_spoil_warns():
    with pytest.warns(pl.PolylearnWarning, match="ill-conditioned"):
        solution = steel_on_the_end_of(E=1e6)
    assert np.abs(solution.reactions.sum(axis=0) - (0, -1)).max() > 1e-3


@pytest.mark.filterwarnings("error")
def test_a_slender_beam_and_a_rigid_turn_do_not(layers):
    assert steel_on_the_end_of(E=7e10).reactions.sum(axis=0) == pytest.approx((0, -1), abs=1e-4)
    turned = pl.Elasticity(layers, PLATE, [pl.Fixed("left", lambda x, y: (-y, x))]).solve()
    assert abs(turned.strain_energy) < 1e-14


def test_slips_with_pictures_and_derivations(layers):
    with pytest.raises(pl.PolylearnError, match="no option 'cmap'"):
        layers.plot(cmap="jet")
    with pytest.raises(pl.PolylearnError, match="dim must be 2 or 3"):
        pl.CS().derivation(layers[0])
