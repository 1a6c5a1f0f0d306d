"""Reads NumPy's .npy, which is a header and one array, and .npz, which is a zip file of those.

    np.save("graph.npy", np.array([[0, 1], [1, 2]]))        one array
    np.savez("graph.npz", src=[0, 1], dst=[1, 2])           the two ends as an array each
    scipy.sparse.save_npz("graph.npz", matrix)              format, shape, indptr, indices, data

This module lists the arrays, and `array_choice` picks the graph among them. Nothing is unpickled.
Damage is reported by raising any built-in error, which `refusing_damage` turns into a message.
"""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import IO, NamedTuple

import numpy as np

from coretui.graph.records import Records
from coretui.readers.formats.array_choice import Stored
from coretui.readers.formats.arrays import records_of
from coretui.readers.formats.matrix_entries import Entries, compressed_entries
from coretui.readers.source.byte_stream import chunks_of, collect, most_bytes, too_large
from coretui.readers.source.damage import refusing_damage
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

_MAGIC = b"\x93NUMPY"
# NumPy's codes for the *plain* types: booleans, integers, floats, complex numbers, bytes and text.
_PLAIN_KINDS = "biufcSU"
_MOST_DIMENSIONS = 64  # NumPy's own limit.
# The names under which people save the two ends of their edges.
_END_NAMES = (
    ("src", "dst"),
    ("source", "target"),
    ("sources", "targets"),
    ("senders", "receivers"),
    ("row", "col"),
    ("rows", "cols"),
    ("u", "v"),
)


class _Header(NamedTuple):
    shape: tuple[int, ...]
    is_fortran: bool
    """Whether the values are stored column by column."""
    dtype: np.dtype[np.generic]


def read(document: Document) -> Records:
    # NumPy warns of headers that Python 2 wrote, and of comparisons with odd kinds of NaN.
    with refusing_damage(f".{document.source.container}"), warnings.catch_warnings(action="ignore"):
        if document.source.container == "npz":
            with zipfile.ZipFile(io.BytesIO(document.source.binary)) as archive:
                return records_of(document, _Archive(document, archive).arrays())
        array = _parse_array(document.source.binary)
        return records_of(document, [Stored("", array.shape, False, lambda: array)])


def _read_header(file: IO[bytes]) -> _Header:
    """Read the header of a .npy file, and leave the file at the first value."""
    version = np.lib.format.read_magic(file)
    if version == (1, 0):
        header = _Header(*np.lib.format.read_array_header_1_0(file))
    else:
        header = _Header(*np.lib.format.read_array_header_2_0(file))
    if min(header.shape, default=0) < 0:
        raise ValueError
    return header


def _refuse_unless_plain(header: _Header) -> None:
    if header.dtype.hasobject:
        raise InputError(
            "it holds pickled Python objects, which could run code and are never opened; "
            "save a plain array, or a sparse matrix with scipy.sparse.save_npz"
        )
    if header.dtype.kind not in _PLAIN_KINDS:
        raise InputError("it holds records or dates; save the edges as a plain array, or as CSV")


def _parse_array(data: bytes) -> Array:
    """Return the array in a .npy file as a view of its bytes, so a false size allocates nothing."""
    file = io.BytesIO(data)
    header = _read_header(file)
    _refuse_unless_plain(header)
    values = np.frombuffer(data, header.dtype, math.prod(header.shape), file.tell())
    end = file.tell() + values.nbytes
    if data.startswith(_MAGIC, end):
        raise InputError("several arrays follow each other in it; save only the one you want")
    if end != len(data):
        raise ValueError
    return values.reshape(header.shape, order="F" if header.is_fortran else "C")


class _Archive:
    """An .npz file. Only the headers of its members are read until an array is loaded."""

    def __init__(self, document: Document, archive: zipfile.ZipFile) -> None:
        self.document = document
        self._archive = archive
        self._bytes_left = most_bytes()  # How much more may be unpacked, for all members together.
        self._headers: dict[str, _Header] = {}
        for name in archive.namelist():
            document.job.check()
            with archive.open(name) as file:
                self._headers[name.removesuffix(".npy")] = _read_header(file)

    def arrays(self) -> list[Stored]:
        """Return all that could be the graph: sparse matrices, plain arrays, and pairs of ends."""
        sparse = list(self._sparse_matrices())
        if sparse and "format" in self._headers:  # SciPy wrote it, so all members are its parts.
            return sparse
        found = sparse + list(self._plain_arrays())
        if not sparse:
            found += self._paired_ends()
        if not any(len(array.squeezed_shape) == 2 for array in found):
            # Nothing here is a matrix or a table, so say why a member was passed over.
            for header in self._headers.values():
                _refuse_unless_plain(header)
        return found

    def _load(self, name: str) -> Array:
        member = self._archive.getinfo(f"{name}.npy")
        self._bytes_left -= member.file_size
        if self._bytes_left < 0:
            raise too_large("unpacks to")
        self.document.job.begin("unpacking", member.file_size)
        with self._archive.open(member) as file:
            return _parse_array(collect(chunks_of(file.read, self.document.job), "unpacks to"))

    def _plain_arrays(self) -> Iterator[Stored]:
        for name, header in self._headers.items():
            if header.dtype.kind in _PLAIN_KINDS:
                yield Stored(name, header.shape, False, partial(self._load, name))

    def _sparse_matrices(self) -> Iterator[Stored]:
        """Yield the matrices whose parts have SciPy's names, or a prefix too, as `adj_indptr`."""
        for name in self._headers:
            if not name.endswith("shape"):
                continue
            prefix = name.removesuffix("shape")
            if not any(prefix + part in self._headers for part in ("format", "indptr", "row")):
                continue
            shape = tuple(map(int, self._load(name)[:_MOST_DIMENSIONS]))
            if min(shape) < 0:
                raise ValueError
            load = partial(self._load_sparse, prefix, shape)
            yield Stored(prefix.rstrip("._") or "adjacency", shape, True, load)

    def _load_sparse(self, prefix: str, shape: tuple[int, ...]) -> Entries:
        """Load a matrix that is stored by coordinates, or by compressed rows or columns."""
        layout = self._sparse_layout(prefix)
        if layout == "coo":
            return self._load_coordinates(prefix)
        if layout not in ("csr", "csc"):
            raise InputError(f"the layout {quote(layout)} is not read; save matrix.tocsr() instead")
        indices = self._load(f"{prefix}indices")
        starts = self._load(f"{prefix}indptr")
        values = self._load_values(prefix, len(indices))
        if layout == "csr":
            return compressed_entries(starts, indices, values, shape[0])
        columns, rows, values = compressed_entries(starts, indices, values, shape[1])
        return Entries(rows, columns, values)

    def _sparse_layout(self, prefix: str) -> str:
        """Return SciPy's name for the layout: the stored one, or what the parts suggest."""
        if f"{prefix}format" in self._headers:
            return self._load(f"{prefix}format").astype(str).item()
        return "csr" if f"{prefix}indptr" in self._headers else "coo"

    def _load_coordinates(self, prefix: str) -> Entries:
        if f"{prefix}coords" in self._headers:
            rows, columns = self._load(f"{prefix}coords")
        else:
            rows = self._load(f"{prefix}row")
            columns = self._load(f"{prefix}col")
        return Entries(rows, columns, self._load_values(prefix, len(rows)))

    def _load_values(self, prefix: str, length: int) -> Array:
        """Load the values of a sparse matrix. If it has none, every entry is true."""
        if f"{prefix}data" in self._headers:
            return self._load(f"{prefix}data")
        return np.ones(length, bool)

    def _paired_ends(self) -> Iterator[Stored]:
        """Yield a table of edges for each two vectors of one length that are named like ends."""
        for source, target in _END_NAMES:
            if source not in self._headers or target not in self._headers:
                continue
            shape = self._headers[source].shape
            if len(shape) == 1 and shape == self._headers[target].shape:
                load = partial(self._load_side_by_side, source, target)
                yield Stored("edges", (shape[0], 2), False, load)

    def _load_side_by_side(self, source: str, target: str) -> Array:
        return np.column_stack((self._load(source), self._load(target)))
