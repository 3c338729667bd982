import re
from pathlib import Path

import pytest

COURSE = Path(__file__).parents[2] / "tutorials"


def pytest_generate_tests(metafunc):
    if "lesson" in metafunc.fixturenames:
        lessons = sorted(COURSE.glob("[0-9][0-9]_*.py"))
        metafunc.parametrize("lesson", lessons, ids=lambda path: path.stem)


@pytest.fixture
def course(monkeypatch):
    """The course's folder, from which `checkers` can be imported as in a lesson."""
    monkeypatch.syspath_prepend(COURSE)
    return COURSE


@pytest.fixture(scope="session")
def code_cells():
    """Read the code cells of a percent file: all, or those with a tag."""

    def read(path, tag=""):
        parts = re.split(r"^# %%(.*)\n", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
        cells = zip(parts[1::2], parts[2::2], strict=True)
        return [code for head, code in cells if "[markdown]" not in head and tag in head]

    return read
