import pytest

import polylearn as pl
from polylearn.cli import main

TRIANGLE = "0,0 2,0 0.5,1.5"


def printed(capsys, *arguments):
    assert main(["explain", *arguments]) == 0
    return capsys.readouterr().out


def test_a_sample_is_explained_with_the_options_given(capsys):
    options = "--rule cs --shape mean-value --subcell 2 --young 5 --nu 0.1 --plane strain"
    material = pl.Material(5, 0.1, "strain")
    expected = pl.CS().explain(pl.sample_cell("hexagon"), material, pl.MeanValue, subcell=2)
    assert printed(capsys, "hexagon", *options.split()).startswith(str(expected))


@pytest.mark.parametrize(
    "text", [TRIANGLE, "0, 0  2, 0  .5, 1.5", "0 0; 2 0; 0.5 1.5", "[(0, 0), (2, 0), (5e-1, 1.5)]"]
)
def test_vertices_can_be_typed_in_several_ways(capsys, text):
    assert printed(capsys, "--vertices", text) == printed(capsys, "triangle")


def test_a_polyhedron_is_typed_with_its_faces(capsys):
    vertices, faces = "-1,0,0 1,0,0 0,1,0 0,0,1", "0,1,2 0,1,3 0,2,3 1,2,3"
    text = printed(capsys, "--vertices", vertices, "--faces", faces, "--conductivity", "2")
    assert "polyhedron with 4 vertices" in text
    assert "K  (4 × 4)" in text


def test_a_cell_of_a_mesh_file_is_explained(capsys, tmp_path):
    mesh, path = pl.tilings.l_shapes(1), str(tmp_path / "part.vtu")
    mesh.write(path)
    assert printed(capsys, path, "--cell", "1").startswith(str(pl.LS1().explain(mesh[1])))
    for extra, words in (([], "cells 0 to 1. Choose one"), (["--cell", "-1"], "no cell -1")):
        assert main(["explain", path, *extra]) == 2
        assert words in capsys.readouterr().err


def test_a_comparison_is_saved_as_a_page(capsys, tmp_path):
    path = tmp_path / "both.html"
    assert "part at step 4" in printed(capsys, "triangle", "--compare", "CS", "--out", str(path))
    assert "<h1>LS1 and CS on" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["octagon"], "Choose from triangle"),
        (["u-shape"], "not star-convex"),
        (["l-shape", "--shape", "wachspress"], "strictly convex"),
        (["missing.vtu"], "cannot read missing.vtu"),
        (["square", "--cell", "1"], "of a mesh file"),
        (["square", "--vertices", TRIANGLE], "Leave one out"),
        (["--faces", "0,1,2"], "goes with --vertices"),
        (["--vertices", "0,0 1,0 x,1"], "cannot read --vertices"),
        (["--vertices", "0,0 1,0 0,1,2"], "vert"),
        (["--vertices", "0,0 1,0 nan,1"], "vertex 2"),
        (["--vertices", "0,0 1,1 1,0 0,1"], "intersects itself"),
        (["--vertices", "0,0,0 1,0,0 0,1,0 0,0,1"], "needs its faces"),
        (["--rule", "LS2"], "no rule 'LS2'"),
        (["--subcell", "5"], "no subcell 5"),
        (["--young", "0"], "E"),
        (["--conductivity", "1", "--nu", "0.2"], "for heat flow"),
        (["--out", "steps.pdf"], "Use .html or .txt"),
    ],
)
def test_bad_input_gets_one_line_and_status_two(capsys, arguments, words):
    assert main(["explain", *arguments]) == 2
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)
    assert words in error
