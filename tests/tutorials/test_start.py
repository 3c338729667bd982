"""`start.py` hands out notebooks, and keeps a student's work."""

import json
import sys

import pytest

pytest.importorskip("jupytext")


@pytest.fixture
def start(course, tmp_path, monkeypatch):
    import start

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["start.py", *arguments])
        return start.main()

    monkeypatch.chdir(tmp_path)
    return run


def test_a_student_gets_notebooks_and_checkers_and_keeps_their_work(start, tmp_path, capsys):
    assert start("--copy-only") == 0
    folder = tmp_path / "polylearn-course"
    first, second, *others = sorted(folder.glob("*.ipynb"))
    assert len(others) == 10
    assert [path.name for path in folder.iterdir() if path.suffix != ".ipynb"] == ["checkers"]
    notebook = json.loads(first.read_text(encoding="utf-8"))
    assert notebook["metadata"]["kernelspec"]["name"] == "python3"
    assert notebook["cells"][0]["source"][0] == "# 1. A first solve\n"
    assert "differ" not in capsys.readouterr().out

    changed = [first, folder / "checkers" / "lesson_01.py"]
    for path in changed:
        path.write_text("my work")
    second.unlink()
    assert start("--copy-only") == 0
    assert [path.read_text() for path in changed] == ["my work"] * 2
    assert second.exists()
    said = capsys.readouterr().out
    assert "added: 1; kept as they were: 11" in said
    assert "checkers differ" in said


@pytest.mark.parametrize(
    ("arguments", "words"), [(["--folder", "taken"], "cannot fill"), (["mine"], "--folder NAME")]
)
def test_bad_arguments_are_explained(arguments, words, start, tmp_path, capsys):
    (tmp_path / "taken").write_text("a file")
    with pytest.raises(SystemExit, match="2"):
        start("--copy-only", *arguments)
    assert words in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]
