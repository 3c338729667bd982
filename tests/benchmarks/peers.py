"""Assembly beside scikit-fem and FElupe, at equal unknowns: python tests/benchmarks/peers.py"""

from timing import MATERIALS, assembly, least_seconds, table, voronoi  # isort: skip

import felupe
import numpy as np
import skfem
from skfem.models.elasticity import linear_elasticity

import polylearn as pl

CELLS = {2: 50_000, 3: 1_700}


def with_scikit_fem(dim, side):
    kind, element = (
        (skfem.MeshQuad, skfem.ElementQuad1) if dim == 2 else (skfem.MeshHex, skfem.ElementHex1)
    )
    grid = kind.init_tensor(*[np.linspace(0, 1, side)] * dim)
    form = linear_elasticity(MATERIALS[dim].lame_lambda, MATERIALS[dim].shear_modulus)

    def work():  # order 3 is two points along each axis
        basis = skfem.Basis(kind(grid.p, grid.t), skfem.ElementVector(element()), intorder=3)
        return form.assemble(basis)

    return work


def with_felupe(dim, side):
    grid = felupe.Rectangle(n=side) if dim == 2 else felupe.Cube(n=side)

    def work():
        mesh = felupe.Mesh(grid.points, grid.cells, grid.cell_type)
        if dim == 2:
            field = felupe.Field(felupe.RegionQuad(mesh), dim=2)
            material = felupe.constitution.LinearElasticPlaneStrain(E=1, nu=0.3)
        else:
            field = felupe.Field(felupe.RegionHexahedron(mesh), dim=3)
            material = felupe.LinearElastic(E=1, nu=0.3)
        return felupe.SolidBody(material, felupe.FieldContainer([field])).assemble.matrix()

    return work


def compare(dim):
    mesh = voronoi(dim, CELLS[dim])
    side = round(len(mesh.points) ** (1 / dim))
    works = {
        "polylearn, LS1": assembly(mesh, pl.LS1()),
        "scikit-fem": with_scikit_fem(dim, side),
        "FElupe": with_felupe(dim, side),
    }
    matrices, times = {name: work() for name, work in works.items()}, least_seconds(works, 5)
    ours = times["polylearn, LS1"]
    rows = [
        (name, K.shape[0], K.nnz, times[name], ours / times[name]) for name, K in matrices.items()
    ]
    header = ("library", "unknowns", "entries", "seconds", "polylearn / this")
    table(f"{dim}D: {len(mesh):,} Voronoi cells against a grid", header, rows)


if __name__ == "__main__":
    compare(2)
    compare(3)
