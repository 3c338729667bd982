import os
from pathlib import Path

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(scope="session")
def corpus():
    """The folder of public meshes, which the project does not ship."""
    folder = os.environ.get("POLYLEARN_MESH_CORPUS")
    if not folder:
        pytest.skip("set POLYLEARN_MESH_CORPUS to a folder of public meshes")
    return Path(folder)
