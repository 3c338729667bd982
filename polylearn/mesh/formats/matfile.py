"""The container of MATLAB's level 5 MAT-files (``save -v6`` and ``-v7``).

SciPy's ``loadmat`` trusts the sizes and type codes that a file states, so a damaged file can
exhaust the memory or crash the interpreter. A mesh needs only real arrays, cells and structs.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from polylearn.errors import PolylearnError
from polylearn.mesh.formats.text import SIZE_LIMIT, check_size

_NUMBERS = {1: "b", 2: "B", 3: "h", 4: "H", 5: "i", 6: "I", 7: "f", 9: "d", 12: "q", 13: "Q"}
_MATRIX, _COMPRESSED = 14, 15  # types of element
_CELL, _STRUCT, _NUMERIC = 1, 2, range(6, 16)  # classes of matrix
_COMPLEX = 0x800
_DEEPEST = 16


def read_variables(data: bytes) -> dict[str, Any]:
    """The variables of a MAT-file, by name.

    A real array comes as floats, a cell array as a list, a single struct as a dict, and anything
    else as None.
    """
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise PolylearnError(
            "it is a version 7.3 (HDF5) MAT-file. Save it again in MATLAB: save('mesh.mat', '-v7')."
        )
    order = {b"\0\1IM": "<", b"\1\0MI": ">"}.get(data[124:128])
    if order is None:
        raise PolylearnError(
            "it does not start like a binary MAT-file of version 5 to 7. In MATLAB or Octave, "
            "write one with save('mesh.mat', '-v7')."
        )
    variables, unpacked = {}, 0
    for kind, content in _elements(memoryview(data)[128:], order):
        if kind == _COMPRESSED:
            content = _inflate(content, order, unpacked)
            unpacked += len(content)
            kind, content = _take(_elements(content, order))
        if kind == _MATRIX:
            name, value = _matrix(content, order, depth=0)
            variables[name] = value
    return variables


def _damaged(cause: str) -> PolylearnError:
    return PolylearnError(f"the MAT-file is damaged or cut short: {cause}. Save it again.")


def _inflate(content: memoryview, order: str, unpacked: int) -> memoryview:
    """Decompress one variable, whose first bytes say how large it is."""
    try:
        tag = zlib.decompressobj().decompress(content, 8).ljust(8, b"\0")
        size = 8 + struct.unpack(order + "II", tag)[1]
        check_size(unpacked + size, "its variables unpack to")
        stream = zlib.decompressobj()
        variable = stream.decompress(content, min(size + 8, SIZE_LIMIT))
    except zlib.error as error:
        raise _damaged("a variable does not decompress") from error
    if not stream.eof:
        raise _damaged("a compressed variable does not have its stated size")
    return memoryview(variable)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the bytes of each data element in turn."""
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # up to four bytes share one word with their tag
            yield kind & 0xFFFF, data[at + 4 : at + 8][: kind >> 16]
            at += 8
            continue
        if at + 8 + size > len(data):
            raise _damaged(
                f"a variable promises {size:,} bytes where {len(data) - at - 8:,} remain"
            )
        yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _take(elements: Iterator[tuple[int, memoryview]]) -> tuple[int, memoryview]:
    element = next(elements, None)
    if element is None:
        raise _damaged("a variable ends early")
    return element


def _numbers(elements: Iterator[tuple[int, memoryview]], order: str) -> Any:
    """The next element as floats. MATLAB stores whole numbers as bytes, which would overflow."""
    kind, content = _take(elements)
    if kind not in _NUMBERS or len(content) % np.dtype(_NUMBERS[kind]).itemsize:
        raise _damaged("numbers are stored in an unknown way")
    values = np.frombuffer(content, order + _NUMBERS[kind])
    check_size(8 * len(values), "an array unpacks to")
    return values.astype(np.float64)


def _sizes(elements: Iterator[tuple[int, memoryview]], order: str) -> list[int]:
    """The next element as a short list of natural numbers."""
    values = _numbers(elements, order)
    if not 1 <= len(values) <= 32 or not all(0 <= value < 2**32 for value in values.tolist()):
        raise _damaged("a variable has an impossible header")
    return [int(value) for value in values.tolist()]


def _matrix(content: memoryview, order: str, depth: int) -> tuple[str, Any]:
    """The name and the value of one matrix element."""
    if not content or depth > _DEEPEST:
        return "", None
    elements = _elements(content, order)
    flags = _sizes(elements, order)[0]
    kind = flags & 0xFF
    if kind > _NUMERIC[-1]:  # function handles and objects have another layout
        return "", None
    shape = _sizes(elements, order)
    name = bytes(_take(elements)[1]).decode("latin-1")
    count = math.prod(shape)
    if count == 0:
        return name, None
    if kind in _NUMERIC and not flags & _COMPLEX:
        values = _numbers(elements, order)
        if len(values) != count:
            raise _damaged(f"an array promises {count:,} numbers and holds {len(values):,}")
        return name, values.reshape(shape, order="F")
    if kind == _CELL:
        return name, [_matrix(_take(elements)[1], order, depth + 1)[1] for _ in range(count)]
    if kind == _STRUCT and count == 1:
        width = max(_sizes(elements, order)[0], 1)
        names = bytes(_take(elements)[1]).decode("latin-1")
        fields = [names[i : i + width].split("\0")[0] for i in range(0, len(names), width)]
        return name, {field: _matrix(_take(elements)[1], order, depth + 1)[1] for field in fields}
    return name, None
