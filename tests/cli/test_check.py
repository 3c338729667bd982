import subprocess
import sys
from pathlib import Path

import pytest

import polylearn as pl
from polylearn.cli import main

SAMPLES = Path(__file__).parents[1] / "formats" / "samples"
CRACKED = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 1 1 0\nv 0 0 0\nf 1 2 3\nf 6 5 4\n"


@pytest.fixture
def check(capsys):
    def check(*arguments):
        return main(["check", *map(str, arguments)]), *capsys.readouterr()

    return check


def test_a_sound_mesh_is_described_and_passes(check):
    status, out, err = check(SAMPLES / "plate.msh")
    assert (status, err) == (0, "")
    for part in ("3 polygons of 3 to 4 vertices", "area 3.75", "'béton' (2)", "roundness"):
        assert part in out
    assert [line.split()[0] for line in out.splitlines() if "passed" in line] == [
        "CS",
        "LS3n",
        "LS1",
    ]


def test_repairs_are_printed(check, tmp_path):
    (tmp_path / "a.obj").write_text(CRACKED)
    assert "2 separate bodies" in check(tmp_path / "a.obj")[1]
    out = check(tmp_path / "a.obj", "--weld")[1]
    assert "Welded 2 coincident points" in out
    assert "separate bodies" not in out


def test_a_failed_patch_test_has_status_1_and_a_picture(check, tmp_path):
    points = [(0, 0), (2, 0), (2, 2), (0, 2), (3, 0), (3, 1), (2, 1), (3, 2)]
    pl.Mesh(points, [(0, 1, 2, 3), (1, 4, 5, 6), (6, 5, 7, 2)]).write(tmp_path / "a.vtu")
    status, out, _ = check(tmp_path / "a.vtu", "--picture", tmp_path / "a.png")
    assert (status, out.count("FAILED")) == (1, 3)
    assert "1 point on another cell's edge: 6." in out
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.msh", None, "no such file"),
        ("a.msh", "", "empty"),
        ("a.stl", "solid", "supported formats"),
        ("a.off", "OFF\n1000000000000 1 0\n", "cannot hold"),
        ("a.vtu", CRACKED, "line 1"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(check, tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_text(content)
    status, out, err = check(tmp_path / name)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert name in err
    assert cause in err


@pytest.mark.parametrize("picture", ["a.txt", "missing/a.png"])
def test_a_picture_that_cannot_be_saved_gives_one_message(check, tmp_path, picture):
    status, _, err = check(SAMPLES / "plate.off", "--picture", tmp_path / picture)
    assert (status, len(err.splitlines())) == (2, 1)
    assert not list(tmp_path.iterdir())


def test_the_command_runs_on_polyhedra():
    command = [sys.executable, "-m", "polylearn", "check", SAMPLES / "house.tess"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "2 polyhedra" in result.stdout
    assert "patch test passes to 1e-08" in result.stdout
