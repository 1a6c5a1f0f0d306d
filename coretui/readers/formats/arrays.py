"""Reads a graph from the arrays in a NumPy or MATLAB file.

It chooses the array that is the graph, and reads that as a matrix or as a table of edges.
`array_shapes` decides between those two.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, LazyField, NumberField, TextField, Texts
from coretui.graph.notes import COLUMNS_NOTE, DIRECTIONS_NOTE, WEIGHTS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.array_shapes import as_table, find_end_columns, is_text, is_whole
from coretui.readers.formats.edge_fields import Reader, with_unread_fields
from coretui.readers.formats.naming import require_room_for, without_reverse_records
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import first_true, is_symmetric
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory
from coretui.runtime.mentions import mention

_GRAPH_NAME = re.compile(
    r"(?i)(?:.*\.)?(?:a|adj(?:acency)?(?:_?mat(?:rix)?)?|net(?:work)?|graph"
    r"|edges|edge_?(?:index|list)|links)"
)
"""The names that people give the array with the graph, such as `A`, `adj` or `edge_index`."""
_BYTES_PER_EDGE = 100
"""A rough allowance for the memory that building the graph takes."""
_CELLS_PER_BAND = 2**22
"""A dense matrix is searched in bands of rows, to check memory and for cancelling in between."""
_WEIGHT_COLUMN = 2

# These keep a message to one line.
_MOST_AXES_LISTED = 6
_MOST_ARRAYS_LISTED = 4


class Entries(NamedTuple):
    """The stored entries of a matrix, with rows and columns from 0."""

    rows: Array
    columns: Array
    values: Array


class Stored(NamedTuple):
    """An array in a file. Only the chosen one is loaded."""

    name: str
    shape: tuple[int, ...]
    is_sparse: bool
    load: Callable[[], Array | Entries]
    """Returns the entries of a sparse matrix, and otherwise the array."""

    @property
    def squeezed_shape(self) -> tuple[int, ...]:
        """The shape, without its axes of length 1 if it has more than two."""
        if len(self.shape) <= 2:
            return self.shape
        return tuple(length for length in self.shape if length != 1)

    @property
    def is_square(self) -> bool:
        shape = self.squeezed_shape
        return len(shape) == 2 and shape[0] == shape[1]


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
    require_memory(_BYTES_PER_EDGE * entry_count, "its entries")
    rows = np.repeat(np.arange(lines), row_lengths)
    return Entries(rows, indices[:entry_count], values[:entry_count])


def records_of(document: Document, arrays: Sequence[Stored], read: Reader) -> Records:
    """Return the graph in one of a file's arrays.

    `read` is the format's own reader. It is called again if weights turn out to be needed later.
    """
    stored = _choose_array(document, arrays)
    if stored.name and len(arrays) > 1:
        document.choose("array", ascii(stored.name)[1:-1])
    height, width = stored.squeezed_shape
    matrix_node_count = height if height == width else height + width
    if stored.is_sparse:
        require_room_for(document, matrix_node_count)
    loaded = stored.load()

    if isinstance(loaded, Entries):
        _refuse_table_options(document)
        entries = _sparse_edges(document, loaded, height, width)
    else:
        cells = loaded.reshape(height, width)
        end_columns = find_end_columns(document, cells)
        if end_columns is not None:
            return _table_records(document, as_table(cells), end_columns)
        require_room_for(document, matrix_node_count)
        entries = _dense_edges(document, cells)
    records = _matrix_records(document, entries, height, width)
    return with_unread_fields(records, document, read, [WEIGHT])


def _choose_array(document: Document, arrays: Sequence[Stored]) -> Stored:
    """Return the array that is the graph, and warn if another had a good claim.

    One that is named like a graph comes first, then a sparse square, and then any square.
    """
    candidates = _possible_graphs(arrays)
    named = [array for array in candidates if _GRAPH_NAME.fullmatch(array.name)]
    squares = [array for array in candidates if array.is_square]
    sparse_squares = [array for array in squares if array.is_sparse]
    best = named or sparse_squares or squares or candidates
    if len(best) > 1:
        listed = ", ".join(quote(array.name) for array in best[:_MOST_ARRAYS_LISTED])
        raise InputError(f"several arrays may be the graph ({listed}); save only the one you want")

    chosen = best[0]
    claimants = sparse_squares if chosen.is_sparse else squares
    others = [array for array in claimants if array is not chosen]
    if others:
        document.warn(f"{quote(chosen.name)} was read, not {quote(others[0].name)}")
    return chosen


def _possible_graphs(arrays: Sequence[Stored]) -> list[Stored]:
    """Return the arrays whose shape a graph could have, or raise if there is none."""
    flat = [array for array in arrays if len(array.squeezed_shape) == 2]
    candidates = [array for array in flat if array.is_sparse or min(array.squeezed_shape) > 1]
    if candidates:
        return candidates
    if len(arrays) == 1 and arrays[0].squeezed_shape == (1, 2):
        return flat  # It is a single edge.
    for array in arrays:
        if len(array.squeezed_shape) > 2:
            shape = " by ".join(map(str, array.shape[:_MOST_AXES_LISTED]))
            raise InputError(f"a {shape} array may hold several graphs; save one of them alone")
    raise InputError("there is no matrix or array of edges in it")


def _refuse_table_options(document: Document) -> None:
    """Raise if the user's options ask for a sparse matrix to be read as a table."""
    asked_format = (document.options.format or "matrix").lower()
    if document.options.columns or asked_format not in ("matrix", document.source.container):
        options = f"{mention('columns')} and {mention('format')}"
        raise InputError(f"this is a sparse matrix; leave out {options}")


def _table_records(document: Document, table: Array, end_columns: tuple[int, int]) -> Records:
    """Return the records of an array with an edge in each row.

    Its columns become fields that go by number, like those of a text table without a header.
    """
    require_memory(_BYTES_PER_EDGE * len(table), "its edges")
    document.choose("read as", "edges")
    fields = {}
    aliases = {}
    if table.shape[1] > 2:
        source, target = end_columns
        document.choose("columns", f"{source + 1},{target + 1}")
        document.note(COLUMNS_NOTE)
        for column in range(table.shape[1]):
            alias = f"col{column + 1}"
            is_weight = column == _WEIGHT_COLUMN and column not in end_columns
            name = WEIGHT if is_weight else alias
            aliases[alias] = name
            fields[name] = LazyField(partial(_as_field, table[:, column]))
    return replace(_records_between(table[:, end_columns]), fields=fields, aliases=aliases)


def _records_between(ends: Array) -> Records:
    """Return the records of an (m, 2) array of names or whole numbers."""
    if is_text(ends):
        return _records_between_names(ends)
    bad_cell = first_true(~is_whole(ends))  # It counts cells row by row, two for each edge.
    if bad_cell is not None:
        raise InputError(f"an end of edge {bad_cell // 2 + 1:,} is not a whole number")
    if ends.dtype.kind == "u" and ends.max() >= 2**63:  # They do not fit in an int64.
        return _records_between_names(ends.astype(str))
    return Records(ends.astype(np.int64))


def _records_between_names(ends: Array) -> Records:
    if ends.dtype.kind == "S":
        ends = np.strings.decode(ends, "utf-8")
    distinct, positions = np.unique(np.strings.strip(ends), return_inverse=True)
    names = distinct.tolist()
    if names[0] == "":  # The empty name sorts first.
        raise InputError(f"edge {positions.argmin() // 2 + 1:,} has an empty end")
    "".join(names).encode()  # This raises if a name is not valid Unicode.
    return Records(positions.reshape(-1, 2), names)


def _as_field(values: Array) -> Field:
    """Return a column of any type as a field. A complex number counts as its modulus."""
    if is_text(values):
        if values.dtype.kind == "S":
            values = np.strings.decode(values, "utf-8", "replace")
        return TextField(Texts.of(np.strings.strip(values).tolist()))
    if values.dtype.kind == "c":
        values = np.abs(values)
    if values.dtype.kind == "f" and values.itemsize < 8:
        return NumberField(_widen_as_decimal(values))
    return NumberField(values.astype(float, copy=False))


def _widen_as_decimal(narrow: Array) -> Array:
    """Return narrow floats as doubles, each as the short decimal that gives it if there is one.

    Widened plainly, the float32 for 0.3 is above 0.3, and would fail the filter `weight<=0.3`.
    """
    wide = narrow.astype(float)
    significant_digits = np.finfo(narrow.dtype).precision
    with np.errstate(all="ignore"):
        magnitude = np.floor(np.log10(np.abs(wide)))
        scale = 10.0 ** np.maximum(0, significant_digits - 1 - magnitude)
        rounded = np.round(wide * scale) / scale
        return np.where(rounded.astype(narrow.dtype) == narrow, rounded, wide)


def _is_edge(values: Array) -> Array:
    """Return a mask of the entries that are neither 0 nor NaN."""
    return (values != 0) & (values == values)  # NaN differs from itself.


def _dense_edges(document: Document, cells: Array) -> Entries:
    """Return the entries of a dense matrix that are edges."""
    height, width = cells.shape
    document.job.begin("reading the matrix", height)
    band_height = max(1, _CELLS_PER_BAND // width)
    parts = []
    edge_count = 0
    for start in range(0, height, band_height):
        band = cells[start : start + band_height]
        rows, columns = np.nonzero(_is_edge(band))
        parts.append(Entries(start + rows, columns, band[rows, columns]))
        edge_count += len(rows)
        require_memory(_BYTES_PER_EDGE * edge_count, "its entries")
        document.job.advance(len(band))
    return Entries(
        np.concatenate([part.rows for part in parts]),
        np.concatenate([part.columns for part in parts]),
        np.concatenate([part.values for part in parts]),
    )


def _sparse_edges(document: Document, entries: Entries, height: int, width: int) -> Entries:
    """Check the stored entries of a sparse matrix, and return those that are edges."""
    for positions, size in ((entries.rows, height), (entries.columns, width)):
        if positions.dtype.kind not in "iu" or positions.shape != entries.values.shape:
            raise InputError("the parts of the sparse matrix do not fit each other")
        if len(positions) and (positions.min() < 0 or positions.max() >= size):
            raise InputError(f"an entry is outside the {height:,} by {width:,} matrix")
    is_edge = _is_edge(entries.values)
    if not is_edge.all():
        document.note("entries stored as 0 or NaN are no edges")
    return Entries(entries.rows[is_edge], entries.columns[is_edge], entries.values[is_edge])


def _matrix_records(document: Document, entries: Entries, height: int, width: int) -> Records:
    """Return a record for each entry, or if the matrix is symmetric, for each mirrored pair."""
    ends = np.column_stack((entries.rows.astype(np.int64), entries.columns.astype(np.int64)))
    document.choose("read as", "matrix")
    document.choose("names", "positions, from 1")
    if (entries.values != 1).any():
        document.note(WEIGHTS_NOTE)
    records = Records.of_matrix(ends, height, width)
    if document.wanted_fields:
        records = replace(records, fields={WEIGHT: _as_field(entries.values)})
    if height != width:
        return records
    if is_symmetric(ends):
        return without_reverse_records(document, records)
    document.note(DIRECTIONS_NOTE)
    return records
