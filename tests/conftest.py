import os
from pathlib import Path

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")
# The matrices are small, and the tests already run side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def corpus():
    """The folder of public meshes, which the project does not ship."""
    folder = os.environ.get("POLYLEARN_MESH_CORPUS")
    if not folder:
        pytest.skip("set POLYLEARN_MESH_CORPUS to a folder of public meshes")
    return Path(folder)
