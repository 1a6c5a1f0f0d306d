"""Reads the numeric and sparse arrays in MATLAB files of versions 5 to 7, nested ones included.

After a header, the file is a series of *elements*, each with a type, a size and that many bytes. A
variable is an element of the type "matrix", whose bytes are further elements. After
`A = sparse([0 1; 1 0]); save graph.mat A`, the file has this structure:

    compressed
      matrix
        flags (sparse), shape (2, 2), name (A), rows (1, 0), column starts (0, 1, 2), values (1, 1)

This module lists the arrays, and `array_choice` picks the one that is the graph. Damage is reported
by raising any built-in error, which `refusing_damage` turns into a message.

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
from coretui.readers.formats.array_choice import Stored
from coretui.readers.formats.arrays import records_of
from coretui.readers.formats.matrix_entries import Entries, compressed_entries
from coretui.readers.source.byte_stream import CHUNK_BYTES, collect, most_bytes, too_large
from coretui.readers.source.damage import refusing_damage
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array

_HEADER_BYTES = 128
_LITTLE_ENDIAN_MARK = b"IM"  # The header's last two bytes.
_TAG_BYTES = 8  # An element's type and size. Its data is padded to a multiple of this, too.

# The types of elements. Those that hold numbers are given with NumPy's code for them.
_NUMBER_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_MATRIX_TYPE = 14
_COMPRESSED_TYPE = 15

# The first element in a matrix has the class of the array in its lowest byte, and flags above it.
_CLASS_MASK = 0xFF
_CELL_CLASS = 1
_STRUCT_CLASS = 2
_SPARSE_CLASS = 5
_NUMERIC_CLASSES = range(6, 16)
_OBJECT_CLASSES = (3, 17)
_COMPLEX_FLAG = 0x800
_LOGICAL_FLAG = 0x200

# These bound the recursion, and what a damaged shape or name can cost.
_DEEPEST_NESTING = 100
_MOST_DIMENSIONS = 64
_LONGEST_NAME = 256

_Shape = tuple[int, ...]


class _Element(NamedTuple):
    type: int
    data: memoryview


class _MatReader:
    def __init__(self, document: Document) -> None:
        self.document = document
        is_little_endian = document.source.binary[:_HEADER_BYTES].endswith(_LITTLE_ENDIAN_MARK)
        self.byte_order = "<" if is_little_endian else ">"
        self.bytes_left = most_bytes()
        """How much more may be unpacked, for all variables together."""
        self.has_objects = False
        """Whether an instance of a MATLAB class, such as `graph` or `table`, was skipped."""

    def arrays(self) -> Iterator[Stored]:
        """Yield every numeric or sparse array in the file. Its values are not decoded yet."""
        self.document.job.begin("unpacking", len(self.document.source.binary))
        for element in self._elements(memoryview(self.document.source.binary)[_HEADER_BYTES:]):
            if element.type == _COMPRESSED_TYPE:
                data = collect(self._decompress(element.data), "unpacks to", checked=False)
                element = next(self._elements(memoryview(data)))
            yield from self._arrays_in(element, name=None, depth=0)

    def _decompress(self, packed: memoryview) -> Iterator[bytes]:
        """Yield the unpacked bytes in chunks, and refuse them once they are too many."""
        stream = zlib.decompressobj()
        for start in range(0, len(packed), CHUNK_BYTES):
            piece = bytes(packed[start : start + CHUNK_BYTES])
            self.document.job.advance(len(piece))
            while not stream.eof:
                chunk = stream.decompress(piece, CHUNK_BYTES)
                if not chunk:
                    break
                self.document.job.check()
                piece = stream.unconsumed_tail
                self.bytes_left -= len(chunk)
                if self.bytes_left < 0:
                    raise too_large("unpacks to")
                yield chunk
        if not stream.eof:
            raise EOFError

    def _elements(self, data: memoryview) -> Iterator[_Element]:
        """Split bytes into the elements that follow each other in them."""
        position = 0
        while position < len(data):
            self.document.job.check()
            type, size = struct.unpack_from(f"{self.byte_order}II", data, position)
            if type >> 16:
                # A small element has its size and type in four bytes, and its data in four more.
                size = type >> 16
                type &= 0xFFFF
                start = position + _TAG_BYTES // 2
                position += _TAG_BYTES
            else:
                padding = 0 if type == _COMPRESSED_TYPE else -size % _TAG_BYTES
                start = position + _TAG_BYTES
                position = start + size + padding
            if start + size > min(position, len(data)):
                raise EOFError
            yield _Element(type, data[start : start + size])

    def _numbers(self, element: _Element) -> Array:
        return np.frombuffer(element.data, self.byte_order + _NUMBER_TYPES[element.type])

    def _arrays_in(self, element: _Element, name: str | None, depth: int) -> Iterator[Stored]:
        """Yield the arrays in a variable, in a field of a struct, or in a cell.

        Only a variable carries its own name, and has None for `name`. The others are named as in
        MATLAB: `Problem.A`, `results(2).A` or `graphs{3}`.
        """
        if element.type != _MATRIX_TYPE:
            raise ValueError
        if depth > _DEEPEST_NESTING:
            raise InputError(f"structs and cells are nested more than {_DEEPEST_NESTING} deep")
        if not element.data:
            return
        parts = self._elements(element.data)
        flags = int(self._numbers(next(parts))[0])
        array_class = flags & _CLASS_MASK
        if array_class not in (_CELL_CLASS, _STRUCT_CLASS, _SPARSE_CLASS, *_NUMERIC_CLASSES):
            self.has_objects |= array_class in _OBJECT_CLASSES
            return
        dimensions = self._numbers(next(parts))[:_MOST_DIMENSIONS]
        shape = tuple(dimensions.astype(np.uint32).tolist())
        own_name = _name_in(next(parts).data)
        if name is None:
            name = own_name
        if not name:  # A variable without a name holds the data of MATLAB's objects.
            return
        if array_class == _CELL_CLASS:
            for number, cell in enumerate(parts, 1):
                yield from self._arrays_in(cell, f"{name}{{{number}}}", depth + 1)
        elif array_class == _STRUCT_CLASS:
            yield from self._arrays_in_struct(parts, name, shape, depth)
        else:
            is_sparse = array_class == _SPARSE_CLASS
            load = self._load_sparse if is_sparse else self._load_dense
            yield Stored(name, shape, is_sparse, partial(load, parts, shape, flags))

    def _arrays_in_struct(
        self, parts: Iterator[_Element], name: str, shape: _Shape, depth: int
    ) -> Iterator[Stored]:
        """Yield the arrays in an array of structs.

        Its parts are the width of a field's name, all the names, and each struct's values in turn.
        """
        width = int(self._numbers(next(parts))[0])
        names = next(parts).data
        starts = range(0, len(names), width or 1)
        fields = [_name_in(names[start : start + width]) for start in starts]
        for number, value in enumerate(parts):
            index, field = divmod(number, len(fields))
            owner = name if math.prod(shape) == 1 else f"{name}({index + 1})"
            yield from self._arrays_in(value, f"{owner}.{fields[field]}", depth + 1)

    def _load_values(self, parts: Iterator[_Element], flags: int) -> Array:
        real = self._numbers(next(parts))
        if flags & _COMPLEX_FLAG:
            return real + 1j * self._numbers(next(parts))
        return real

    def _load_dense(self, parts: Iterator[_Element], shape: _Shape, flags: int) -> Array:
        return self._load_values(parts, flags).reshape(shape, order="F")

    def _load_sparse(self, parts: Iterator[_Element], shape: _Shape, flags: int) -> Entries:
        """Decode a matrix that is stored by compressed columns."""
        rows = self._numbers(next(parts))
        column_starts = self._numbers(next(parts))
        # MATLAB tags the single bytes of a logical matrix as doubles; all of them are true.
        is_logical = flags & _LOGICAL_FLAG
        values = np.ones(len(rows), bool) if is_logical else self._load_values(parts, flags)
        columns, rows, values = compressed_entries(column_starts, rows, values, shape[1])
        return Entries(rows, columns, values)


def _name_in(data: memoryview) -> str:
    """Decode a name, which may be padded with zero bytes."""
    return bytes(data[:_LONGEST_NAME]).partition(b"\0")[0].decode(errors="replace")


def read(document: Document) -> Records:
    with refusing_damage("MATLAB"), np.errstate(all="ignore"):
        reader = _MatReader(document)
        arrays = list(reader.arrays())
        if reader.has_objects and not any(min(array.shape) > 1 for array in arrays):
            raise InputError(
                "it holds MATLAB objects, which are not read; "
                "for a graph G, save A = adjacency(G), and for a table use writetable"
            )
        return records_of(document, arrays)
