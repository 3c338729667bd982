"""Time and memory as the mesh grows, and the import: python tests/benchmarks/scaling.py"""

from timing import assembly, least_seconds, table, voronoi  # isort: skip

import pickle
import resource
import subprocess
import sys
import tempfile

import polylearn as pl

ASSEMBLE = """
import pickle, sys, warnings
import polylearn as pl
warnings.simplefilter("ignore")
mesh = pl.Mesh(*pickle.load(sys.stdin.buffer))
K = pl.Elasticity(mesh, pl.Material(1, 0.3, "strain")).stiffness()
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(K.shape[0], int(peak.split()[1]) / 2**20)
"""


def tenfold():
    rows = []
    for dim, cells in [(2, 25_000), (3, 1_000)]:
        meshes = [voronoi(dim, count, lloyd=10) for count in (cells, 10 * cells)]
        small, large = least_seconds({len(m): assembly(m, pl.LS1()) for m in meshes}).values()
        unknowns = meshes[1].points.size / meshes[0].points.size
        rows.append((f"{dim}D", cells, small, large, large / small, unknowns))
        if dim == 2:
            memory(meshes[1])
    header = ("", "cells", "seconds", "with ten times the cells", "ratio", "ratio of unknowns")
    table("Ten times the cells", header, rows)


def memory(mesh):
    """In a process of its own, on Linux; the peak includes Python and the lists of cells."""
    with tempfile.TemporaryFile() as file:
        pickle.dump((mesh.points, mesh.cells), file)
        file.seek(0)
        unknowns, peak = subprocess.check_output(
            [sys.executable, "-c", ASSEMBLE], stdin=file
        ).split()
    table("Peak memory of assembly", ("unknowns", "GiB"), [(int(unknowns), float(peak))])


def child_seconds(program):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, "-c", program], check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def importing():
    programs = ["import polylearn", "import scipy.sparse.linalg, scipy.spatial"]
    rounds = [[child_seconds(program) for program in programs] for _ in range(9)]
    ours, theirs = map(min, zip(*rounds, strict=True))
    table("Import, in seconds", (*programs, "ratio"), [(ours, theirs, ours / theirs)])


if __name__ == "__main__":
    importing()
    tenfold()
