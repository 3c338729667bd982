import json
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import polylearn as pl
from tests.verification import wrong_rules as wrong


@pytest.fixture(scope="module")
def report():
    return pl.verify(pl.Gauss(degree=2), examples=10)


def test_the_text_gives_each_property_s_worst_residual_and_the_kinds(report):
    text = str(report)
    assert "FAILS 3 of 18" in text
    for result in report.results:
        (row,) = (line for line in text.splitlines() if line.startswith(f"{result.name}  "))
        assert result.worst_residual is None or f"{result.worst_residual:.1e}" in row
    assert f"non-convex {report.kinds['non-convex']}" in " ".join(text.split())


def test_the_code_reproduces_the_failure(report, capsys):
    for name in report.failed:
        exec(report[name].counterexample.code, {})
        assert capsys.readouterr().out.strip() == repr(report[name].counterexample.outcome)


def test_the_code_names_the_user_s_own_classes(capsys):
    found = pl.verify(
        wrong.Boastful(), shape=wrong.FlatHessian, examples=5, properties="derivatives"
    ).counterexample
    exec(found.code, {})
    assert "FAILED" in capsys.readouterr().out


def test_the_html_shows_the_cell_and_keeps_text_as_text():
    html = pl.verify(wrong.Crashing(), examples=10, properties="symmetry")._repr_html_()
    assert "data:image/png" in html
    assert "&lt;b&gt;five" in html
    assert "<b>five" not in html


def test_the_picture_is_saved(report, tmp_path):
    report.plot("traction patch test", path=tmp_path / "cell.png")
    assert (tmp_path / "cell.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(pl.PolylearnError, match="nothing failed"):
        report.plot("symmetry")


def test_a_report_pickles_and_becomes_strict_json(report):
    data = pickle.loads(pickle.dumps(report)).to_dict()
    assert json.loads(json.dumps(data, allow_nan=False)) == report.to_dict()


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_changes_nothing(report, pool):
    with pool(2) as executor:
        assert pl.verify(pl.Gauss(2), examples=10, executor=executor).to_dict() == report.to_dict()


def test_a_local_class_cannot_go_to_another_process():
    class Local(pl.CS):
        pass

    with ProcessPoolExecutor(1) as executor, pytest.raises(pl.PolylearnError, match="top level"):
        pl.verify(Local(), examples=1, executor=executor)


def test_a_seed_gives_the_same_report_in_a_fresh_program_which_leaves_no_file(report, tmp_path):
    code = "import polylearn as pl; print(ascii(pl.verify(pl.Gauss(2), examples=10).to_dict()))"
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert (run.stdout.strip(), run.stderr) == (ascii(report.to_dict()), "")
    assert not list(tmp_path.iterdir())
    assert pl.verify(pl.Gauss(2), examples=10, seed=1).to_dict()["kinds"] != report.kinds


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"rule": pl.LS1}, "Call it"),
        ({"dim": 4}, "2 or 3"),
        ({"examples": 0}, "at least 1"),
        ({"seed": "a"}, "whole number"),
        ({"shape": "wachspress"}, "must be a class"),
        ({"properties": ["patch"]}, "Choose from"),
        ({"properties": []}, "nothing to check"),
        ({"executor": 2}, "executor must be"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(pl.PolylearnError, match=words):
        pl.verify(**{"rule": pl.LS1(), "examples": 1} | arguments)
