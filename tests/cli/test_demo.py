import numpy as np
import pytest
from PIL import Image

import polylearn as pl
from polylearn.cli import main


def test_the_demo_prints_what_the_solver_finds_and_saves_its_files(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["demo", "--cells", "40"]) == 0
    text = capsys.readouterr().out
    rows = {line.split()[0]: line.split()[1:] for line in text.splitlines()[3:7]}
    assert list(rows) == ["CS", "LS3n", "LS1", "Gauss(7)"]
    table = {rule: [float(word.replace(",", "")) for word in row] for rule, row in rows.items()}
    beam = pl.studies.cantilever()
    solution = beam.solve(40)
    points = sum(len(pl.LS1().points(cell)) for cell in solution.mesh)
    expected = points, solution.at((10, 0))[1], *solution.errors(beam.exact)
    assert table["LS1"][:4] == pytest.approx(expected, rel=5e-3)
    assert table["LS3n"][0] == 3 * points
    assert [row[4] < 1e-12 for row in table.values()] == [True, True, True, False]

    folder = tmp_path / "polylearn-demo"
    for name in ("cantilever.png", "rules.png", "subcells-3d.png"):
        assert name in text
        with Image.open(folder / name) as image:
            assert np.asarray(image.convert("L")).std() > 15
    assert "6. Domain term" in (folder / "explain.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"), [(["--cells", "0"], "cells"), (["--out", "taken"], "as a folder")]
)
def test_bad_input_is_refused_before_any_output(tmp_path, monkeypatch, capsys, arguments, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").write_text("mine")
    assert main(["demo", *arguments]) == 2
    out, error = capsys.readouterr()
    assert (out, words in error) == ("", True)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
