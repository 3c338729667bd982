"""The explorers' callbacks, driven as a notebook would drive them."""

import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import polylearn as pl
from polylearn.display import explorer as module

pytest.importorskip("ipywidgets")


@pytest.fixture
def drawn(monkeypatch):
    """The pictures that an explorer asks for, which are not rendered."""
    pictures = []
    monkeypatch.setattr(module, "png", lambda picture, dpi: pictures.append(picture) or b"png")
    return pictures


def turn(explorer, **values):
    for name, value in values.items():
        explorer.controls[name].value = value


def test_moving_a_vertex_changes_the_rendered_picture():
    explorer = pl.explore()
    before = explorer._repr_mimebundle_()
    turn(explorer, x=0.4)
    after = explorer._repr_mimebundle_()
    assert "application/vnd.jupyter.widget-view+json" in after
    assert after["image/png"].startswith(b"\x89PNG")
    assert after["image/png"] != before["image/png"]


@pytest.mark.parametrize("name", ["square", "cube"])
def test_points_function_and_eigenvalues_follow_the_controls(name, drawn):
    start = pl.sample_cell(name)
    explorer = pl.explore(start, material=2)
    turn(explorer, vertex=2)
    assert (explorer.cell, len(drawn)) == (start, 2)
    turn(explorer, x=1.25, rule="LS3n", shape="MeanValue")
    cell = explorer.cell
    assert np.argwhere(cell.vertices != start.vertices).tolist() == [[2, 0]]
    points, function, spectrum = explorer.picture.parts
    assert_allclose(points["interior points"].coordinates, pl.LS3n().points(cell))
    assert function.title == "MeanValue φ₂"
    K = pl.LS3n().stiffness(cell, 2, pl.MeanValue)
    assert_allclose(spectrum.series[0].y, np.linalg.eigvalsh(K), atol=1e-12)
    turn(explorer, show="stiffness")
    assert_allclose(explorer.picture[1].matrix, K)
    turn(explorer, show="gradient")
    assert explorer.picture[1].scale.label == "∂φ₂/∂x"


@pytest.mark.usefixtures("drawn")
def test_a_bad_cell_is_a_message_and_can_be_put_right():
    explorer = pl.explore(pl.sample_cell("square"), shape=pl.Wachspress)
    turn(explorer, x=0.75, y=0.75)
    assert "strictly convex" in explorer.message
    assert "kernel" in explorer.picture
    turn(explorer, x=1.5)
    assert "intersects itself" in explorer.message
    assert explorer.picture.names == ("edges", "numbers")
    turn(explorer, x=0, y=0)
    assert explorer.message.startswith("A convex polygon")


@pytest.mark.usefixtures("drawn")
def test_a_users_rule_is_on_offer_and_its_words_stay_text(virtual_element):
    class Noisy(pl.CS):
        def smooth(self, shape):
            pl.errors.warn("<b>& beware")
            return super().smooth(shape)

    explorer = pl.explore(rules=[Noisy(), virtual_element])
    assert explorer.picture[2].series[0].name == "VirtualElement"
    turn(explorer, rule="Noisy")
    assert explorer.message.count("Warning: <b>& beware") == 1
    assert "&lt;b&gt;&amp; beware" in explorer._status.value


@pytest.mark.usefixtures("drawn")
@pytest.mark.parametrize("which", ["plate", "heated_block"])
def test_a_problem_shows_each_field_with_each_rule(which, request):
    problem = request.getfixturevalue(which)
    explorer = pl.explore(problem)
    turn(explorer, rule="CS")
    assert f"CS {problem.solve(pl.CS()).energy:.6g}" in explorer.message
    labels = set()
    for field in explorer.controls["field"].options:
        turn(explorer, field=field)
        labels.add(explorer.picture.scale.label)
    assert len(labels) == len(explorer.controls["field"].options) > 3
    if problem.mesh.dim == 3:
        turn(explorer, cut="z")
        assert explorer.picture["cells"].extent[:, 2].max() == 0.5


def test_bad_arguments_are_refused(plate, monkeypatch):
    with pytest.raises(pl.PolylearnError, match="cannot explore a Mesh"):
        pl.explore(plate.mesh)
    with pytest.raises(pl.PolylearnError, match="its own material"):
        pl.explore(plate, material=1)
    with pytest.raises(pl.PolylearnError, match="shape must be a class"):
        pl.explore(shape="MeanValue")
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with pytest.raises(pl.PolylearnError, match="need ipywidgets"):
        pl.explore()
