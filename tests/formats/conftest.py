"""The samples hold two meshes in every format.

plate: a 2.5 × 1.5 rectangle of a quadrilateral and two triangles.
house: a unit cube under a pyramid of height 0.75.
"""

from pathlib import Path

import pytest

import polylearn as pl


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent / "samples"


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as the file of a given name."""

    def read(name, content, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return pl.read_mesh(tmp_path / name, **options)

    return read


@pytest.fixture
def edited(samples, read):
    """Read a sample with one piece of its text replaced."""

    def edited(name, old, new):
        text = (samples / name).read_text(encoding="utf-8")
        assert old in text
        return read(name, text.replace(old, new, 1))

    return edited
