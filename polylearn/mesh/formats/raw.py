"""What a reader finds in a file, and the repairs that make a `Mesh` of it."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from polylearn import tolerances
from polylearn.arrays import Array, Indices, format_point
from polylearn.errors import PolylearnError
from polylearn.mesh import repair
from polylearn.mesh.formats.text import in_windows_1252
from polylearn.mesh.repair import Cell, Ring

Data = dict[str, NDArray[Any]]

LARGEST_COORDINATE = 1e30
"""Beyond this, the second moments of a cell overflow when they are multiplied."""


@dataclass
class RawMesh:
    """The arguments of `Mesh`, unchecked. Point numbers count from 0."""

    points: Array
    cells: list[Cell]
    point_groups: dict[str, list[int]] = field(default_factory=dict)
    facet_groups: dict[str, list[Ring]] = field(default_factory=dict)
    cell_groups: dict[str, list[int]] = field(default_factory=dict)
    point_data: Data = field(default_factory=dict)
    cell_data: Data = field(default_factory=dict)
    repairs: list[str] = field(default_factory=list)
    first: int = 0
    """The number that the file gives its first point, for messages."""
    verbatim: bool = False
    """Whether polylearn wrote the file, so that it must come back exactly as it is."""


def counted(count: int, noun: str) -> str:
    """Write ``1 cell`` or ``2 cells``."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def check_numbers(raw: RawMesh) -> None:
    """Refuse a mesh without cells, a point that is not there, and a coordinate that is no place."""
    if not raw.cells:
        raise PolylearnError("it holds no polygons or polyhedra. Export the cells too.")
    lists = {
        "cell": enumerate(raw.cells),
        "the group": [*raw.point_groups.items(), *raw.facet_groups.items()],
    }
    for kind, items in lists.items():
        for name, item in items:
            numbers = repair.vertices_of(item)
            if kind == "cell" and len(numbers) < 3:
                raise PolylearnError(f"cell {name} has fewer than three vertices.")
            if numbers and not 0 <= min(numbers) <= max(numbers) < len(raw.points):
                wrong = min(numbers) if min(numbers) < 0 else max(numbers)
                raise PolylearnError(
                    f"{kind} {name!r} names point {wrong + raw.first}, but the file has "
                    f"{counted(len(raw.points), 'point')}, and this format numbers them from "
                    f"{raw.first}."
                )
    used = repair.used_points(raw.cells)
    for point in used[~(np.abs(raw.points[used]) < LARGEST_COORDINATE).all(axis=1)]:
        raise PolylearnError(
            f"point {point + raw.first} is at {format_point(raw.points[point])}, but coordinates "
            f"must be finite (not NaN) and below {LARGEST_COORDINATE:g}."
        )


def plane_of(points: Array) -> Array | None:
    """The unit normal of the plane that 3D points lie in, or None if there is none."""
    centred = points - points.mean(axis=0)
    tolerance = tolerances.ONE_PLANE * np.linalg.norm(np.ptp(centred, axis=0))
    best = np.linalg.eigh(centred.T @ centred)[1][:, 0]
    thinnest = np.eye(3)[2 - np.argmin(np.ptp(centred, axis=0)[::-1])]
    for normal in (thinnest, best * np.sign(best[np.argmax(np.abs(best))])):
        if np.abs(centred @ normal).max() <= tolerance:
            return np.array(normal)
    return None


def apply_repairs(raw: RawMesh, weld: bool) -> None:
    """Repair a planar or solid mesh in place, with a sentence for each repair."""
    if raw.verbatim and not weld:
        return
    _decode_names(raw)
    used = raw.points[repair.used_points(raw.cells)]
    is_flat = raw.points.shape[1] == 3 and not repair.is_solid(raw.cells[0])
    if is_flat and (normal := plane_of(used)) is not None:
        _lay_flat(raw, used, normal)
    _drop_repeats(raw)
    raw.cells, joined_to = repair.collapse_short_edges(raw.points, raw.cells)
    if joined := _follow_joins(raw, joined_to):
        raw.repairs.append(f"Collapsed {counted(joined, 'edge')} of round-off length.")
    if weld:
        weld_points(raw)
    if unused := len(raw.points) - len(used):
        raw.repairs.append(f"Removed {counted(unused, 'point')} that no cell uses.")
    _close_gaps(raw)


def weld_points(raw: RawMesh) -> None:
    """Join all points that lie in one place, as the user has asked."""
    raw.cells, joined_to = repair.weld_coincident_points(raw.points, raw.cells)
    if welded := _follow_joins(raw, joined_to):
        raw.repairs.append(f"Welded {counted(welded, 'coincident point')}, as asked.")


def _follow_joins(raw: RawMesh, joined_to: Indices) -> int:
    """Make the groups name the points that stay. Return how many do not."""
    number = joined_to.tolist()
    for name, points in raw.point_groups.items():
        raw.point_groups[name] = [number[point] for point in points]
    for name, facets in raw.facet_groups.items():
        raw.facet_groups[name] = [repair.renumber_ring(facet, number) for facet in facets]
    return int(np.count_nonzero(joined_to != np.arange(len(joined_to))))


def _decode_names(raw: RawMesh) -> None:
    """Make text of names that are not UTF-8, and say so: the code page is a guess."""
    tables: list[dict[str, Any]] = [raw.point_groups, raw.facet_groups, raw.cell_groups]
    for table in [*tables, raw.point_data, raw.cell_data]:
        for name in list(table):
            if (decoded := in_windows_1252(name)) != name:
                table[decoded] = table.pop(name)
                raw.repairs.append(f"Read the name {decoded!r} as Windows-1252: it is not UTF-8.")


def _lay_flat(raw: RawMesh, used: Array, normal: Array) -> None:
    """Give polygons that are stored in 3D the two coordinates of their own plane."""
    across = int(np.argmax(np.abs(normal)))
    kept = [axis for axis in range(3) if axis != across]
    if np.count_nonzero(normal) == 1:
        level = float(np.median(used[:, across]))
        raw.points = raw.points[:, kept]
        if across != 2 or np.any(used[:, 2]):
            raw.repairs.append(
                f"Took the mesh, stored in the plane {'xyz'[across]} = {level + 0.0:.9g}, as 2D: "
                f"its x and y are the file's {'xyz'[kept[0]]} and {'xyz'[kept[1]]}."
            )
        return
    x = np.eye(3)[kept[0]] - normal[kept[0]] * normal
    x /= np.linalg.norm(x)
    y = np.cross(normal, x)
    raw.points = raw.points @ np.column_stack([x, y])
    raw.repairs.append(
        "Turned the mesh, stored in an oblique plane, into 2D: its x runs along the file's "
        f"{format_point(x.round(6))} and its y along {format_point(y.round(6))}."
    )


def _drop_repeats(raw: RawMesh) -> None:
    """Name each vertex once: rings may close on their start, and a wedge may pose as a brick."""
    tidy = repair.renumber(raw.cells, np.arange(len(raw.points)))
    changed = sum(
        len(repair.vertices_of(new)) != len(repair.vertices_of(old))
        for new, old in zip(tidy, raw.cells, strict=True)
    )
    for number, cell in enumerate(tidy):
        if len(cell) < 3:
            raise PolylearnError(f"cell {number} has too few different vertices to have an inside.")
    if changed:
        raw.repairs.append(f"Removed repeated vertices from {counted(changed, 'cell')}.")
    raw.cells = tidy


def _close_gaps(raw: RawMesh) -> None:
    """Remove the points that are not in use, from the groups and the data too."""
    count = len(raw.points)
    raw.points, raw.cells, kept = repair.remove_unused_points(raw.points, raw.cells)
    position = np.full(count, -1)
    position[kept] = np.arange(len(kept))
    _renumber_groups(raw, position.tolist())
    raw.point_data = {name: values[kept] for name, values in raw.point_data.items()}
    if kept[-1] != len(kept) - 1:
        raw.point_data["file_point"] = kept
        raw.repairs.append(
            'Renumbered the points: point_data["file_point"] holds the place of each in the '
            "file, from 0."
        )


def _renumber_groups(raw: RawMesh, number: list[int]) -> None:
    """Renumber the groups. What is not a facet of some cell can only select its points."""
    dim = raw.points.shape[1]
    point_groups = {name: {number[p] for p in group} for name, group in raw.point_groups.items()}
    facets = facet_counts(raw.cells) if raw.facet_groups else Counter()
    facet_groups = {}
    for name, group in raw.facet_groups.items():
        rings = [ring for old in group if len(ring := repair.renumber_ring(old, number)) >= dim]
        distinct = {frozenset(ring): ring for ring in rings}
        facet_groups[name] = [ring for key, ring in distinct.items() if key in facets]
        if strays := [key for key in distinct if key not in facets]:
            point_groups.setdefault(name, set()).update(*strays)
            raw.repairs.append(
                f"The group {name!r} lists {counted(len(strays), 'facet')} that no cell has; "
                "kept only their points."
            )
    points = {name: sorted(group - {-1}) for name, group in point_groups.items()}
    raw.point_groups = {name: group for name, group in points.items() if group}
    raw.facet_groups = {name: group for name, group in facet_groups.items() if group}
    if lost := sorted(set(points) - set(raw.point_groups) - set(raw.facet_groups)):
        raw.repairs.append(f"Left out groups that touch no cell: {', '.join(map(repr, lost))}.")


def facet_counts(cells: list[Cell]) -> Counter[frozenset[int]]:
    """How many of the cells have each facet: each edge of a ring, each face of a solid."""
    return Counter(
        frozenset(facet)
        for cell in cells
        for facet in (
            cell if repair.is_solid(cell) else zip(cell, (*cell[1:], *cell[:1]), strict=True)
        )
    )
