"""What the benchmarks share. Import it first: it holds every library to one thread."""

import os
import time
import warnings

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import polylearn as pl

warnings.simplefilter("ignore", pl.PolylearnWarning)

MATERIALS = {2: pl.Material(E=1, nu=0.3, plane="strain"), 3: pl.Material(E=1, nu=0.3)}


def seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def least_seconds(works, repeats=3):
    """The least process time of each named piece of work. They take turns, to share any noise."""
    rounds = [{name: seconds(work) for name, work in works.items()} for _ in range(repeats)]
    return {name: min(times[name] for times in rounds) for name in works}


def voronoi(dim, cells, lloyd=15):
    return pl.voronoi_mesh(pl.Box([0] * dim, [1] * dim), cells=cells, seed=0, lloyd=lloyd)


def assembly(mesh, rule, shape=None):
    """From plain lists to the sparse matrix, with a new Mesh each time: nothing is cached."""
    points, cells = mesh.points, mesh.cells

    def work():
        fresh = pl.Mesh(points, cells)
        return pl.Elasticity(fresh, MATERIALS[fresh.dim], shape=shape).stiffness(rule)

    return work


def table(title, header, rows):
    """Print a Markdown table."""
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        cells = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)
