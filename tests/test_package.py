"""The layers, the public names, and what importing costs."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import polylearn as pl
from polylearn.files import write_text

ROOT = Path(pl.__file__).parent
ROWS = [
    {"errors"},
    {"arrays", "files", "parallel"},
    {"tolerances", "jets"},
    {"display", "fields"},
    {"derivations"},
    {"geometry"},
    {"shapes", "materials"},
    {"rules", "mesh"},
    {"problems"},
    {"studies", "verification"},
    {"cli"},
    {"__init__", "__main__"},
]
ROW = {name: number for number, row in enumerate(ROWS) for name in row}


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (f"{n}.__init__".split(".")[1] for n in names if n.split(".")[0] == "polylearn")


def test_each_package_imports_only_from_rows_below_its_own():
    upward = []
    for path in ROOT.rglob("*.py"):
        own = path.relative_to(ROOT).parts[0].removesuffix(".py")
        others = set(imported_packages(path)) - {own}
        upward += [(path.name, other) for other in others if ROW[other] >= ROW[own]]
    assert not upward


def test_solving_loads_no_heavy_library():
    program = """
import sys, polylearn as pl
mesh = pl.Mesh([(0, 0), (1, 0), (1, 1), (0, 1)], [range(4)])
pl.Poisson(mesh, 1, [pl.Fixed("left")], [pl.Source(1)]).solve().errors(lambda x, y: x)
print(sorted({"sympy", "matplotlib", "pyvista", "hypothesis", "shapely"} & set(sys.modules)))
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (run.stdout.strip(), run.stderr) == ("[]", "")


@pytest.mark.parametrize("name", pl.__all__)
def test_every_public_name_is_documented(name):
    assert inspect.getdoc(getattr(pl, name))


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "notes.txt"
    write_text(path, "old")
    with pytest.raises(UnicodeEncodeError):
        write_text(path, "new \ud800")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("notes.txt", "old")]
