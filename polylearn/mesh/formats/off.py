"""Geomview ``.off`` files: counts, a line per point, then a line per face, counted from 0."""

import re
from pathlib import Path

import numpy as np

from polylearn.mesh.formats.cursors import Words
from polylearn.mesh.formats.elements import Elements
from polylearn.mesh.formats.raw import RawMesh
from polylearn.mesh.formats.text import decode, read_bytes

# The letters announce texture, colour and normal columns, and a stated dimension.
_KEYWORD = re.compile(r"(?:ST)?C?N?(4?)(n?)(?i:OFF)(\d*)")


def read(path: Path) -> RawMesh:
    """Read a planar mesh or a closed surface. Colours and normals are skipped."""
    words = Words(decode(read_bytes(path)))
    dim, point_count, face_count, edge_count = _header(words)
    words.check_room(
        2 * point_count + face_count, len(words.words) - words.at, "numbers", "the mesh"
    )
    rows: list[list[float]] = []
    for point in range(point_count):
        row = words.line(f"point {point}")
        dim = 2 if point == 0 and len(row) == 2 else dim
        if len(row) < dim or (rows and dim == 2 and len(row) == 3):
            raise words.error(f"point {point} has {len(row)} coordinates, not {dim}.")
        rows.append([words.as_real(word, f"point {point}") for word in row[:dim]])
    elements = Elements()
    for face in range(face_count):
        start = words.at
        line_end = start + len(words.line(f"face {face} of {face_count}"))
        words.at = start
        ring = tuple(words.counted(f"vertices of face {face}"))
        if not ring or line_end - words.at > 4:
            raise words.error(f"face {face} should be a count, that many points and a colour.")
        words.at = max(words.at, line_end)
        elements.add(min(len(ring) - 1, 2), ring)
    for _ in range(edge_count):  # the format has no list of edges, but some programs add one
        if words.peek() and len(words.line("an edge")) != 2:
            raise words.error(f"the header promises {face_count} faces, but more follow.")
    if words.peek():
        words.word("the end")
        raise words.error(f"the header promises {face_count} faces, but more follow.")
    return elements.to_raw(np.array(rows).reshape(-1, dim))


def _header(words: Words) -> tuple[int, int, int, int]:
    """The dimension, and the numbers of points, faces and edges. The keyword is optional."""
    dim, counts = 3, []
    if keyword := _KEYWORD.fullmatch(words.peek()):
        words.word("OFF")
        counts = [keyword[3]] if keyword[3] else []  # some writers leave out the space
        dim = words.integer("the dimension") if keyword[2] else 3
        if keyword[1] or dim not in (2, 3) or words.peek().upper() == "BINARY":
            raise words.error("only text OFF files with points in 2D or 3D are supported.")
    elif not words.peek().isdigit():
        raise words.error(f"an OFF file starts with OFF, not with {words.word('OFF')[:40]!r}.")
    counts += words.line("the numbers of points and faces")
    if len(counts) not in (2, 3):
        raise words.error("expected the numbers of points, faces and edges.")
    points, faces, edges = (
        words.promised(words.as_integer(word, f"the number of {what}"), what)
        for word, what in zip([*counts, "0"], ["points", "faces", "edges"], strict=False)
    )
    return dim, points, faces, min(edges, len(words.words))
