import pytest

import polylearn as pl


@pytest.fixture(scope="session")
def square():
    return pl.voronoi_mesh(pl.Box((0, 0), (1, 1)), cells=24, seed=1)


@pytest.fixture(scope="session")
def cube():
    """With no Lloyd steps, the cells are distorted."""
    return pl.voronoi_mesh(pl.Box((0, 0, 0), (1, 1, 1)), cells=10, seed=1, lloyd=0)


@pytest.fixture(scope="session")
def layers():
    """Two layers side by side on [0, 2] × [0, 1], of two cells each, one of them non-convex."""
    points = [(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1), (0.3, 0.4), (1.6, 0.5)]
    cells = [(0, 1, 4, 6), (0, 6, 4, 5), (1, 2, 3, 7), (1, 7, 3, 4)]
    return pl.Mesh(points, cells, cell_groups={"soft": [0, 1], "stiff": [2, 3]})
