"""MATLAB's MAT-files of versions 5 to 7: numeric and sparse arrays, also in structs and cells.

SciPy's reader is not used: it can crash the process on a damaged file, and unpacks without limit.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.graph.records import Records
from coretui.readers.formats.arrays import Entries, Stored, compressed_entries, records_of
from coretui.readers.source.byte_stream import CHUNK_BYTES, collect, most_bytes, too_large
from coretui.readers.source.damage import refusing_damage
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array

_HEADER_BYTES = 128
# The types of data elements.
_NUMBERS = {
    **{1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4"},
    **{7: "f4", 9: "f8", 12: "i8", 13: "u8"},
}
_MATRIX, _COMPRESSED = 14, 15
# The classes of arrays, and their flags.
_CELL, _STRUCT, _SPARSE, _NUMERIC, _OBJECTS = 1, 2, 5, range(6, 16), (3, 17)
_COMPLEX, _LOGICAL = 0x800, 0x200
_DEEPEST_STRUCT = 100


class _Element(NamedTuple):
    type: int
    data: memoryview


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.order = "<" if document.binary[126:128] == b"IM" else ">"
        self.room = most_bytes()
        self.has_objects = False

    def variables(self) -> Iterator[Stored]:
        self.document.job.begin("unpacking", len(self.document.binary))
        for element in self._elements(memoryview(self.document.binary)[_HEADER_BYTES:]):
            if element.type == _COMPRESSED:
                data = collect(self._inflated(element.data), "unpacks to", checked=False)
                element = next(self._elements(memoryview(data)))
            yield from self._arrays(element, None, 0)

    def _inflated(self, packed: memoryview) -> Iterator[bytes]:
        stream = zlib.decompressobj()
        for start in range(0, len(packed), CHUNK_BYTES):
            piece = bytes(packed[start : start + CHUNK_BYTES])
            self.document.job.advance(len(piece))
            while not stream.eof and (chunk := stream.decompress(piece, CHUNK_BYTES)):
                self.document.job.check()
                piece = stream.unconsumed_tail
                self.room -= len(chunk)
                if self.room < 0:
                    raise too_large("unpacks to")
                yield chunk
        if not stream.eof:
            raise EOFError

    def _elements(self, data: memoryview) -> Iterator[_Element]:
        position = 0
        while position < len(data):
            self.document.job.check()
            type, size = struct.unpack_from(f"{self.order}II", data, position)
            start, padded = position + 8, size if type == _COMPRESSED else size + -size % 8
            if type >> 16:  # Up to four bytes share their tag's eight.
                type, size, start, padded = type & 0xFFFF, type >> 16, position + 4, 4
            if size > padded or start + size > len(data):
                raise EOFError
            yield _Element(type, data[start : start + size])
            position = start + padded

    def _numbers(self, element: _Element) -> Array:
        return np.frombuffer(element.data, self.order + _NUMBERS[element.type])

    def _arrays(self, element: _Element, name: str | None, depth: int) -> Iterator[Stored]:
        """The arrays in a variable, field or cell. Only a variable carries its own name."""
        if element.type != _MATRIX:
            raise ValueError
        if depth > _DEEPEST_STRUCT:
            raise InputError(f"structs and cells are nested more than {_DEEPEST_STRUCT} deep")
        if not element.data:
            return
        parts = self._elements(element.data)
        flags = int(self._numbers(next(parts))[0])
        kind = flags & 0xFF
        if kind not in (_CELL, _STRUCT, _SPARSE, *_NUMERIC):
            self.has_objects |= kind in _OBJECTS
            return
        shape = tuple(self._numbers(next(parts))[:64].astype(np.uint32).tolist())
        own_name = _text(next(parts).data)
        name = own_name if name is None else name
        if not name:  # The workspace of MATLAB's objects.
            return
        if kind == _CELL:
            for number, cell in enumerate(parts, 1):
                yield from self._arrays(cell, f"{name}{{{number}}}", depth + 1)
        elif kind == _STRUCT:
            width, names = int(self._numbers(next(parts))[0]), next(parts).data
            fields = [_text(names[at : at + width]) for at in range(0, len(names), width or 1)]
            for number, value in enumerate(parts):
                item, field = divmod(number, len(fields))
                owner = name if math.prod(shape) == 1 else f"{name}({item + 1})"
                yield from self._arrays(value, f"{owner}.{fields[field]}", depth + 1)
        else:
            load = self._sparse if kind == _SPARSE else self._dense
            yield Stored(name, shape, kind == _SPARSE, partial(load, parts, shape, flags))

    def _values(self, parts: Iterator[_Element], flags: int) -> Array:
        real = self._numbers(next(parts))
        return real + 1j * self._numbers(next(parts)) if flags & _COMPLEX else real

    def _dense(self, parts: Iterator[_Element], shape: tuple[int, ...], flags: int) -> Array:
        return self._values(parts, flags).reshape(shape, order="F")

    def _sparse(self, parts: Iterator[_Element], shape: tuple[int, ...], flags: int) -> Entries:
        rows, starts = self._numbers(next(parts)), self._numbers(next(parts))
        # MATLAB tags the single bytes of a logical matrix as doubles; all of them are true.
        values = np.ones(len(rows), bool) if flags & _LOGICAL else self._values(parts, flags)
        columns, rows, values = compressed_entries(starts, rows, values, shape[1])
        return Entries(rows, columns, values)


def _text(data: memoryview) -> str:
    return bytes(data[:256]).partition(b"\0")[0].decode(errors="replace")


def read(document: Document) -> Records:
    with refusing_damage("MATLAB"), np.errstate(all="ignore"):
        reader = _Reader(document)
        arrays = list(reader.variables())
        if reader.has_objects and not any(min(array.shape) > 1 for array in arrays):
            raise InputError(
                "it holds MATLAB objects, which are not read; "
                "for a graph G, save A = adjacency(G), and for a table use writetable"
            )
        return records_of(document, arrays, read)
