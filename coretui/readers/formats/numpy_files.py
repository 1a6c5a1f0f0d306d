"""NumPy's .npy and .npz, with the sparse matrices that SciPy keeps in the latter."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import IO, NamedTuple

import numpy as np

from coretui.graph.records import Records
from coretui.readers.formats.arrays import Entries, Stored, compressed_entries, records_of
from coretui.readers.source.byte_stream import chunks_of, collect, most_bytes, too_large
from coretui.readers.source.damage import refusing_damage
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

_PLAIN_KINDS = "biufcSU"
_END_NAMES = (
    *(("src", "dst"), ("source", "target"), ("sources", "targets")),
    *(("senders", "receivers"), ("row", "col"), ("rows", "cols"), ("u", "v")),
)


class _Header(NamedTuple):
    shape: tuple[int, ...]
    is_fortran: bool
    dtype: np.dtype[np.generic]


def read(document: Document) -> Records:
    # NumPy warns of headers that Python 2 wrote, and of comparisons with odd kinds of NaN.
    with refusing_damage(f".{document.container}"), warnings.catch_warnings(action="ignore"):
        if document.container == "npz":
            with zipfile.ZipFile(io.BytesIO(document.binary)) as archive:
                return records_of(document, _Archive(document, archive).arrays(), read)
        array = _array(document.binary)
        return records_of(document, [Stored("", array.shape, False, lambda: array)], read)


def _header(file: IO[bytes]) -> _Header:
    npy = np.lib.format
    is_first = npy.read_magic(file) == (1, 0)
    header = _Header(*(npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(file))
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


def _array(data: bytes) -> Array:
    """A view of the bytes, so that a declared size allocates nothing."""
    file = io.BytesIO(data)
    header = _header(file)
    _refuse_unless_plain(header)
    values = np.frombuffer(data, header.dtype, math.prod(header.shape), file.tell())
    if data.startswith(b"\x93NUMPY", file.tell() + values.nbytes):
        raise InputError("several arrays follow each other in it; save only the one you want")
    if file.tell() + values.nbytes != len(data):
        raise ValueError
    return values.reshape(header.shape, order="F" if header.is_fortran else "C")


class _Archive:
    def __init__(self, document: Document, archive: zipfile.ZipFile) -> None:
        self._document, self._archive = document, archive
        self._room = most_bytes()
        self._headers: dict[str, _Header] = {}
        for name in archive.namelist():
            document.job.check()
            with archive.open(name) as file:
                self._headers[name.removesuffix(".npy")] = _header(file)

    def arrays(self) -> list[Stored]:
        found = [*self._sparse_matrices()]
        if "format" in self._headers and found:
            return found
        found += [
            Stored(name, header.shape, False, partial(self._load, name))
            for name, header in self._headers.items()
            if header.dtype.kind in _PLAIN_KINDS
        ]
        found += self._edge_pairs() if not any(array.is_sparse for array in found) else []
        if not any(len(array.plane) == 2 for array in found):
            for header in self._headers.values():
                _refuse_unless_plain(header)
        return found

    def _load(self, name: str) -> Array:
        member, job = self._archive.getinfo(f"{name}.npy"), self._document.job
        self._room -= member.file_size
        if self._room < 0:
            raise too_large("unpacks to")
        job.begin("unpacking", member.file_size)
        with self._archive.open(member) as file:
            return _array(collect(chunks_of(file.read, job), "unpacks to"))

    def _sparse_matrices(self) -> Iterator[Stored]:
        """SciPy's parts, also behind a prefix, as in `adj_indptr` and `adj_shape`."""
        for name in self._headers:
            prefix = name.removesuffix("shape")
            marks = (prefix + part for part in ("format", "indptr", "row"))
            if prefix != name and any(mark in self._headers for mark in marks):
                shape = tuple(map(int, self._load(name)[:64]))
                if min(shape) < 0:
                    raise ValueError
                load = partial(self._entries, prefix, shape)
                yield Stored(prefix.rstrip("._") or "adjacency", shape, True, load)

    def _entries(self, prefix: str, shape: tuple[int, ...]) -> Entries:
        def part(name: str) -> Array:
            return self._load(prefix + name)

        def values(length: int) -> Array:
            return part("data") if f"{prefix}data" in self._headers else np.ones(length, bool)

        layout = "csr" if f"{prefix}indptr" in self._headers else "coo"
        if f"{prefix}format" in self._headers:
            layout = part("format").astype(str).item()
        if layout == "coo":
            has_coords = f"{prefix}coords" in self._headers
            rows, columns = part("coords") if has_coords else (part("row"), part("col"))
            return Entries(rows, columns, values(len(rows)))
        if layout not in ("csr", "csc"):
            raise InputError(f"the layout {quote(layout)} is not read; save matrix.tocsr() instead")
        indices, lines = part("indices"), shape[layout == "csc"]
        entries = compressed_entries(part("indptr"), indices, values(len(indices)), lines)
        return entries if layout == "csr" else Entries(entries[1], entries[0], entries[2])

    def _edge_pairs(self) -> Iterator[Stored]:
        """The two ends as an array each."""
        for pair in _END_NAMES:
            shapes = [self._headers[name].shape for name in pair if name in self._headers]
            if len(shapes) == 2 and shapes[0] == shapes[1] and len(shapes[0]) == 1:
                yield Stored("edges", (*shapes[0], 2), False, partial(self._stacked, pair))

    def _stacked(self, names: tuple[str, str]) -> Array:
        return np.column_stack([self._load(name) for name in names])
