import matplotlib.pyplot as plt
import numpy as np
import pytest

import polylearn as pl
from polylearn.display import environment
from polylearn.geometry import simplex_rule
from polylearn.rules.products import contract


class VirtualElement(pl.QuadratureRule):
    """A rule that knows only its element matrix: the mean gradient, and a stabilising term."""

    def interior_rule(self, dim):
        return simplex_rule(dim, degree=1)

    def element_matrices(self, shape, tensor):
        measures = shape.subcells.measure
        volume = measures.sum(axis=1)
        mean = np.einsum("cs,csna->cna", measures / volume[:, None], pl.CS().smooth(shape).mean)
        K = contract(np.einsum("c,cna,cmb->cnamb", volume, mean, mean), tensor)
        x = shape.cells.vertices - shape.cells.vertices.mean(axis=1, keepdims=True)
        rest = np.eye(x.shape[1]) - 1 / x.shape[1] - x @ mean.swapaxes(1, 2)
        stabiliser = np.kron(rest.swapaxes(1, 2) @ rest, np.eye(tensor.shape[1]))
        return K + np.einsum("cii->c", K)[:, None, None] / K.shape[1] * stabiliser


@pytest.fixture
def virtual_element():
    return VirtualElement()


@pytest.fixture
def opengl():
    if not environment.has_opengl():
        pytest.skip("this machine has no OpenGL; install libosmesa6")


@pytest.fixture(autouse=True)
def _no_windows(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    monkeypatch.delenv("POLYLEARN_3D", raising=False)
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def plate():
    """Non-convex cells, held at the left and pulled at the right."""
    return pl.Elasticity(
        pl.tilings.l_shapes(2),
        pl.Material(E=1000, nu=0.3, plane="stress"),
        supports=[pl.Fixed("left", components="x"), pl.Fixed("bottom", components="y")],
        loads=[pl.Traction("right", (2, 0))],
    )


@pytest.fixture(scope="session")
def heated_block():
    """The temperature is 3 x."""
    mesh = pl.tilings.grid(2).extrude(1, layers=2)
    return pl.Poisson(mesh, 1, supports=[pl.Fixed("xmin")], loads=[pl.Flux("xmax", 3)])
