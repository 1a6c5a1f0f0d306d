"""Turns the numbers of a matrix into edges, wherever the matrix comes from.

Any entry but 0 and NaN is an edge from its row to its column, and is that edge's `weight`. Entries
that a sparse matrix stores for the same cell add up, as they do in SciPy and MATLAB.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, LazyField, NumberField
from coretui.graph.notes import WEIGHTS_NOTE
from coretui.graph.records import Records
from coretui.graph.simple import pack_pairs
from coretui.readers.formats.symmetry import fold_mirrored
from coretui.readers.narrow_floats import widen
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory

ENTRY_KINDS = "biufc"
"""The `dtype.kind` of each type that entries may have. A complex one weighs its modulus."""
BYTES_PER_EDGE = 100
"""A rough allowance for the memory that building the graph takes."""
_CELLS_PER_BAND = 2**22
"""A dense matrix is searched in bands of rows, to check memory and for cancelling in between."""


class Entries(NamedTuple):
    """The stored entries of a matrix, with rows and columns from 0."""

    rows: Array
    columns: Array
    values: Array

    @property
    def ends(self) -> Array:
        """An (m, 2) array of each entry's row and column."""
        return np.stack((self.rows, self.columns), axis=1, dtype=np.int32, casting="unsafe")

    def only(self, kept: Array) -> "Entries":
        """Return a copy of the entries that a mask or a list of positions selects."""
        return Entries(self.rows[kept], self.columns[kept], self.values[kept])


def compressed_entries(starts: Array, indices: Array, values: Array, lines: int) -> Entries:
    """Return the entries of a matrix with `lines` rows in compressed sparse row (CSR) form.

    Row i has the columns `indices[starts[i]:starts[i + 1]]`. Raises ValueError if the arrays do
    not fit each other.
    """
    starts = starts.astype(np.int64, casting="same_kind")
    if starts.shape != (lines + 1,) or starts[0] != 0:
        raise ValueError
    entry_count = int(starts[-1])
    row_lengths = np.diff(starts)
    if entry_count > min(len(indices), len(values)) or (row_lengths < 0).any():
        raise ValueError
    require_memory(BYTES_PER_EDGE * entry_count, "its entries")
    rows = np.repeat(np.arange(lines), row_lengths)
    return Entries(rows, indices[:entry_count], values[:entry_count])


def dense_edges(document: Document, cells: Array) -> Entries:
    """Return the entries of a dense matrix that are edges."""
    height, width = cells.shape
    document.job.begin("reading the matrix", height)
    band_height = max(1, _CELLS_PER_BAND // max(1, width))
    parts = []
    edge_count = 0
    for start in range(0, max(1, height), band_height):
        band = cells[start : start + band_height]
        rows, columns = np.nonzero(_is_edge(band))
        values = band[rows, columns]
        parts.append(Entries(start + rows.astype(np.int32), columns.astype(np.int32), values))
        edge_count += len(rows)
        require_memory(BYTES_PER_EDGE * edge_count, "its entries")
        document.job.advance(len(band))
    return Entries(
        np.concatenate([part.rows for part in parts]),
        np.concatenate([part.columns for part in parts]),
        np.concatenate([part.values for part in parts]),
    )


def sparse_edges(document: Document, entries: Entries, height: int, width: int) -> Entries:
    """Check the stored entries of a sparse matrix, and return those that are edges."""
    for positions, size in ((entries.rows, height), (entries.columns, width)):
        if positions.dtype.kind not in "iu" or positions.shape != entries.values.shape:
            raise InputError("the parts of the sparse matrix do not fit each other")
        if len(positions) and (positions.min() < 0 or positions.max() >= size):
            raise InputError(f"an entry is outside the {height:,} by {width:,} matrix")
    entries = _with_repeats_summed(document, entries)
    is_edge = _is_edge(entries.values)
    if not is_edge.all():
        document.note("entries stored as 0 or NaN are no edges")
    return entries.only(is_edge)


def _with_repeats_summed(document: Document, entries: Entries) -> Entries:
    """Return one entry for each cell. Without any repeats, that is `entries` itself."""
    rows, columns, values = entries
    if _rises(pack_pairs(rows, columns)) or _rises(pack_pairs(columns, rows)):
        return entries
    keys = pack_pairs(rows, columns)
    if _rises(np.sort(keys)):
        return entries

    document.note("entries stored for the same cell were added up")
    order = np.argsort(keys, stable=True)
    _, starts = np.unique(keys[order], return_index=True)
    # NumPy would count booleans, where SciPy keeps them true. Small integers must not overflow.
    dtype = bool if values.dtype == bool else None
    with np.errstate(all="ignore"):
        sums = np.add.reduceat(values[order], starts, dtype=dtype)
    return entries.only(order[starts])._replace(values=sums)


def with_entries_as_weights(document: Document, records: Records, values: Array) -> Records:
    """Return a matrix's records with their weights, and a symmetric matrix's edges only once."""
    if values.dtype.kind == "c":
        values = np.abs(values)
    weighted = replace(records, fields={WEIGHT: LazyField(partial(as_number_field, values))})
    folded = fold_mirrored(document, weighted, values)
    document.choose("read as", "matrix")
    if (values != 1).any():
        document.note(WEIGHTS_NOTE)
    return folded


def as_number_field(values: Array) -> Field:
    """Return numbers of any type as a field. A complex number counts as its modulus."""
    if values.dtype.kind == "c":
        values = np.abs(values)
    if values.dtype.kind in "iu":
        return NumberField(values)  # As floats, long ids would be rounded.
    return NumberField(widen(values).astype(float, copy=False))


def _is_edge(values: Array) -> Array:
    """Return a mask of the entries that are neither 0 nor NaN."""
    return (values != 0) & (values == values)  # NaN differs from itself.


def _rises(keys: Array) -> bool:
    """Return whether each key is above the one before it, so that none is repeated."""
    return bool((keys[1:] > keys[:-1]).all())
