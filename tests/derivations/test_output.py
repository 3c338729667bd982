"""Derivations as text, in a notebook, as LaTeX, and on the command line."""

import pickle
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import polylearn as pl
from polylearn import derivations
from polylearn.cli import derive as command
from polylearn.cli import main
from polylearn.derivations.derivation import WIDTH
from polylearn.derivations.formulas import nonzero
from polylearn.derivations.notation import prose
from polylearn.derivations.terms import named


def test_the_text_fits_a_terminal_and_states_each_scope(derivation):
    text = str(derivation)
    assert not re.search(r'[$\\{}"\0]|\*\*', text)
    assert max(map(len, text.splitlines())) <= WIDTH + 8
    scopes = re.findall(r"\[(?:Proved for general symbols|Checked in exact arithmetic on)", text)
    assert len(scopes) == len(derivation)


def test_the_latex_is_plain_ascii_and_balanced(derivation):
    latex = derivation.latex()
    assert re.sub(r"[\x00-\x7fé]|ó", "", latex) == ""
    for opening, closing in (("{", "}"), (r"\left", r"\right"), (r"\begin", r"\end")):
        assert latex.count(opening) == latex.count(closing)
    formulas = sum(len(step.formulas) for step in derivation)
    assert derivation._repr_markdown_().count("$$") == 2 * formulas


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(derivation, tmp_path):
    derivation.write(tmp_path / "notes.tex")
    run = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "notes.tex"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout
    assert "Overfull \\hbox" not in run.stdout


def test_a_section_has_no_preamble(derive):
    section = derive("torsion").latex(standalone=False)
    assert r"\documentclass" not in section
    assert section in derive("torsion").latex()


def test_prose_stays_prose():
    sentence = "50% of <b>_x_</b> is $φ_i²$"
    assert prose(sentence, "latex") == r"50\% of <b>\_x\_</b> is $\phi _i^{2}$"
    assert prose(sentence, "markdown") == r"50% of \<b\>\_x\_\</b\> is $\phi _i^{2}$"


def test_writing_files(derive, tmp_path):
    beam = derive("cantilever")
    for name, content in (("a.tex", beam.latex()), ("a.md", beam.markdown()), ("a.txt", str(beam))):
        beam.write(tmp_path / name)
        assert (tmp_path / name).read_text(encoding="utf-8") == content + "\n"
    with pytest.raises(pl.PolylearnError, match=r"\.tex"):
        beam.write(tmp_path / "a.pdf")


def test_steps_are_found_by_number_or_title(derive):
    beam = derive("cantilever")
    assert beam["Equilibrium"] is beam[0]
    with pytest.raises(pl.PolylearnError, match="The titles are"):
        beam["Balance"]


def test_a_derivation_pickles(derive):
    copy = pickle.loads(pickle.dumps(derive("cs", 2)))
    assert copy.check() == derive("cs", 2).check()


def test_the_command_lists_every_derivation(capsys):
    assert main(["derive"]) == 0
    listed = set(re.findall(r"^  (\S+)", capsys.readouterr().out, re.MULTILINE))
    functions = {f"{name.replace('-', '_')}_derivation" for name in listed}
    assert functions == {name for name in derivations.__all__ if name.endswith("_derivation")}


@pytest.mark.parametrize(
    ("words", "title"),
    [
        ("patch --dim 3", "The fields of the patch tests in 3D"),
        ("Torsion", "The torsion of a rectangular bar"),
        ("subcell", "The moments of a triangle"),
        ("mean-value --cell cube", "Mean value coordinates on a polyhedron of 8 vertices"),
        pytest.param("ls1 --dim 3", "LS1, linear smoothing", marks=pytest.mark.slow),
    ],
)
def test_the_command_prints_checks_and_exports(words, title, capsys, tmp_path):
    assert main(["derive", *words.split(), "--latex", str(tmp_path / "notes.tex")]) == 0
    out = capsys.readouterr().out
    assert out.startswith(title)
    assert "claims hold" in out
    assert title in (tmp_path / "notes.tex").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("torsoin", "Did you mean torsion?"),
        ("kirsch --dim 3", "Leave --dim out"),
        ("ls1 --cell cube", "Leave --cell out"),
        ("polytope --cell cube --dim 2", "in 3D"),
        ("polytope --cell egg", "no sample cell"),
        ("wachspress --cell star", "convex"),
        ("patch --latex no/such/folder.tex", "does not exist"),
    ],
)
def test_the_command_explains_bad_input(words, message, capsys):
    assert main(["derive", *words.split()]) == 2
    assert message in capsys.readouterr().err


def test_a_false_derivation_is_not_exported(derive, monkeypatch, capsys, tmp_path):
    beam = derive("cantilever")
    false = replace(beam, steps=[replace(beam[0], formulas=[nonzero(named("a", 0))])])
    monkeypatch.setattr(command, "_derive", lambda *_: false)
    assert main(["derive", "cantilever", "--latex", str(tmp_path / "notes.tex")]) == 1
    assert "step 1" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
