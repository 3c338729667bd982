"""Mesh files. Each format has a module whose ``read(path)`` returns an unchecked `RawMesh`."""

import os
from pathlib import Path

import numpy as np

from polylearn.errors import PolylearnError
from polylearn.files import PathLike
from polylearn.mesh.formats import fvca, gmsh, matlab, neper, obj, off, rf, vtk, vtk_legacy, vtu
from polylearn.mesh.formats.raw import RawMesh, check_raw
from polylearn.mesh.formats.surfaces import fill_closed_surfaces
from polylearn.mesh.formats.tidying import apply_repairs
from polylearn.mesh.mesh import Mesh

__all__ = ["read_mesh", "write_mesh"]

_READERS = {
    ".vtu": vtu.read,
    ".vtk": vtk_legacy.read,
    ".tess": neper.read,
    ".mat": matlab.read,
    ".off": off.read,
    ".obj": obj.read,
    ".msh": gmsh.read,
    ".typ2": fvca.read,
    ".node": rf.read,
    ".ele": rf.read,
}
_SUPPORTED = (
    "VTK (.vtu, .vtk), Neper (.tess), MATLAB (.mat), OFF (.off), OBJ (.obj), Gmsh (.msh), "
    "FVCA (.typ2) and RF (.node with .ele)"
)


def read_mesh(path: PathLike, *, weld: bool = False) -> Mesh:
    """Read a mesh from a file, with its named groups and its data.

    What is harmless is repaired, and ``mesh.repairs`` says what: winding, unused points, edges of
    round-off length, a planar mesh stored in 3D, and nodes of second or higher order. A file that
    polylearn wrote comes back exactly as it was.

    Parameters
    ----------
    path : str or path
        The extension, in any letter case, gives the format: ``.vtu``, ``.vtk``, ``.tess``,
        ``.mat``, ``.off``, ``.obj``, ``.msh``, ``.typ2``, or ``.node`` with ``.ele``.
    weld : bool
        Also join points that coincide but share no edge. This closes cracks and glues touching
        bodies together, so it is never done unasked.

    Raises
    ------
    PolylearnError
        If the file is damaged, ambiguous, larger than 1 GiB, or holds no valid mesh.
    """
    file = _as_path(path)
    try:
        if file.is_dir():
            raise PolylearnError("it is a folder. Name a mesh file in it.")
        if file.suffix.lower() not in _READERS:
            cause = (
                f"the extension {file.suffix!r} is unknown"
                if file.suffix
                else "it has no extension"
            )
            raise PolylearnError(f"{cause}. The supported formats are {_SUPPORTED}.")
        # A damaged file holds any bit pattern. What is not finite is refused by name later.
        with np.errstate(invalid="ignore", over="ignore"):
            raw = _READERS[file.suffix.lower()](file)
        check_raw(raw)
        raw = fill_closed_surfaces(raw, weld)
        apply_repairs(raw, weld)
        return _build(raw)
    except PolylearnError as error:
        raise PolylearnError(f"cannot read {file}: {error}") from None
    except OSError as error:
        raise PolylearnError(f"cannot read {file}: {error.strerror or error}.") from error
    except MemoryError:
        raise PolylearnError(f"cannot read {file}: it does not fit in memory.") from None


def write_mesh(mesh: Mesh, path: PathLike) -> None:
    """Write a mesh with its groups and data to a ``.vtu`` file, which `read_mesh` reads whole."""
    file = _as_path(path)
    if file.suffix.lower() != ".vtu":
        raise PolylearnError(
            f"cannot write {file}: meshes are written as .vtu only, which keeps polyhedra, groups "
            "and data. End the name with .vtu."
        )
    vtk.write(mesh, file)


def _as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise PolylearnError(f"expected the name of a file, not {path!r:.60}.")
    return Path(os.path.expanduser(os.fsdecode(path)))


def _build(raw: RawMesh) -> Mesh:
    return Mesh(
        raw.points,
        raw.cells,
        point_groups=raw.point_groups,
        facet_groups=raw.facet_groups,
        cell_groups=raw.cell_groups,
        point_data=raw.point_data,
        cell_data=raw.cell_data,
        repairs=tuple(raw.repairs),
    )
