import numpy as np
import pytest

import polylearn as pl


def test_layers_inherit_groups_and_data():
    flat = pl.Mesh(
        [(0, 0), (1, 0), (1, 1), (0, 1), (2, 0)],
        [[0, 1, 2, 3], [1, 4, 2]],
        point_groups={"tip": [4]},
        facet_groups={"slope": [(4, 2)]},
        cell_groups={"wedge": [1]},
        point_data={"t": np.arange(5.0)},
        cell_data={"id": [3, 4]},
    )
    solid = flat.extrude(0.3, 3)
    assert solid.measures == pytest.approx([0.1, 0.05] * 3)
    assert not len(solid.rewound)
    assert solid.points[:, 2].max() == 0.3
    assert len(solid.boundary_facets) == 2 * 2 + 5 * 3
    assert list(solid.point_groups["tip"]) == [4, 9, 14, 19]
    assert list(solid.cell_groups["wedge"]) == [1, 3, 5]
    assert list(solid.cell_data["id"]) == [3, 4] * 3
    assert list(solid.point_data["t"]) == list(range(5)) * 4
    slope = solid.points[np.array(solid.facet_groups["slope"])]
    assert slope.shape == (3, 4, 3)
    assert (slope[..., 0] + slope[..., 1] == 2).all()


def test_clockwise_cells_give_prisms_wound_outward():
    solid = pl.Mesh([(0, 0), (0, 1), (1, 0)], [[0, 1, 2]]).extrude(2)
    assert solid.measure == pytest.approx(1)
    assert not len(solid.rewound)


@pytest.mark.parametrize(
    ("height", "layers", "message"),
    [(0, 1, "height"), (np.nan, 1, "height"), ([1, 2], 1, "height"), (1, 0, "layers")],
)
def test_bad_arguments_are_named(height, layers, message):
    with pytest.raises(pl.PolylearnError, match=message):
        pl.tilings.grid(1).extrude(height, layers)


def test_a_solid_cannot_be_extruded():
    with pytest.raises(pl.PolylearnError, match="already 3D"):
        pl.tilings.grid((1, 1, 1)).extrude(1, 1)
