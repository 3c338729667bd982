"""Wavefront ``.obj`` files: ``v`` for a point, ``f`` for a face, counted from 1 or from the end."""

import re
from pathlib import Path

import numpy as np

from polylearn.mesh.formats.cursors import Words
from polylearn.mesh.formats.elements import Elements
from polylearn.mesh.formats.raw import RawMesh
from polylearn.mesh.formats.text import decode, read_bytes

_SKIPPED = re.compile(
    "v[tnpc]|s|mg|mtllib|usemap|maplib|bevel|[cd]_interp|lod|(shadow|trace)_obj|[cs]tech"
)


def read(path: Path) -> RawMesh:
    """Read a planar mesh or closed surfaces. Groups, objects and materials give names."""
    words = Words(decode(read_bytes(path)))
    points: list[list[float]] = []
    elements = Elements()
    names: dict[str, list[str]] = {"o": [], "g": [], "usemtl": []}
    while words.peek():
        keyword, *rest = _statement(words)
        keyword = keyword.lower()
        if keyword == "v":
            points.append(_point(words, rest))
        elif keyword in ("f", "fo", "l", "p"):
            nodes = tuple(_index(words, word, len(points)) for word in rest)
            added = _add(words, elements, keyword, nodes)
            for name in (name for current in names.values() for name in current):
                elements.groups.setdefault(name, []).extend(added)
        elif keyword in names:
            given = [name.strip('"') for name in (rest if keyword == "g" else [" ".join(rest)])]
            names[keyword] = [name for name in given if name not in ("", "None", "(null)")]
        elif not _SKIPPED.fullmatch(keyword):
            raise words.error(
                f"{keyword[:40]!r} is not a statement of a polygon OBJ file, such as v or f."
            )
    if len({len(point) for point in points}) > 1:
        raise words.error("by here, some points have had two coordinates and others three.")
    return elements.to_raw(np.array(points or np.empty((0, 3))), first=1)


def _statement(words: Words) -> list[str]:
    """The words of a line, and of those that a backslash joins to it."""
    statement = words.line("a statement")
    while statement[-1].endswith("\\"):
        last = statement.pop()[:-1]
        statement += [last] * bool(last) + words.line("the rest of a continued line")
    return statement


def _point(words: Words, numbers: list[str]) -> list[float]:
    """Further numbers are a weight or a colour."""
    if len(numbers) < 2:
        raise words.error("a point needs three coordinates. The file may be cut short.")
    return [words.as_real(word, "a coordinate") for word in numbers[:3]]


def _index(words: Words, word: str, count: int) -> int:
    """The point in ``7``, ``7/2/5``, ``7//5`` or ``-1``, counted from 0."""
    number = words.as_integer(word.split("/")[0], "a vertex")
    if number == 0 or number < -count:
        raise words.error(f"there is no point {number}: OBJ counts from 1, or back from -1.")
    return number - 1 if number > 0 else count + number


def _add(words: Words, elements: Elements, keyword: str, nodes: tuple[int, ...]) -> list[int]:
    if keyword == "p":
        return [elements.add(0, nodes)]
    if keyword == "l":
        return elements.add_line(nodes)
    if len(nodes) < 3:
        raise words.error("a face needs at least three vertices. The file may be cut short.")
    return [elements.add(2, nodes)]
