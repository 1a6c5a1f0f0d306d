"""Reads a graph from the arrays in a NumPy or MATLAB file.

`array_choice` picks the array, and `array_tables` decides whether it is a matrix or edges.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, LazyField, TextField, Texts
from coretui.graph.notes import COLUMNS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.array_choice import Stored, choose_array
from coretui.readers.formats.array_shapes import is_whole
from coretui.readers.formats.array_tables import Dense, interpret
from coretui.readers.formats.matrix_entries import (
    BYTES_PER_EDGE,
    Entries,
    as_number_field,
    dense_edges,
    sparse_edges,
    with_entries_as_weights,
)
from coretui.readers.formats.naming import refuse_unlikely_size, require_room_for
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import first_true
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory
from coretui.runtime.mentions import mention

_WEIGHT_COLUMN = 2


def records_of(document: Document, arrays: Sequence[Stored]) -> Records:
    """Return the graph in one of a file's arrays."""
    stored = choose_array(document, arrays)
    height, width = stored.squeezed_shape
    matrix_node_count = height if height == width else height + width
    if stored.is_sparse:
        require_room_for(document, matrix_node_count)
    loaded = stored.load()

    if isinstance(loaded, Entries):
        _refuse_table_options(document)
        refuse_unlikely_size(document, len(loaded.values), (height, width), "matrix")
        entries = sparse_edges(document, loaded, height, width)
    else:
        dense = interpret(document, loaded.reshape(height, width))
        if dense.ends is not None:
            return _table_records(document, dense, dense.ends)
        width = len(dense.numbers)
        require_room_for(document, matrix_node_count)
        entries = dense_edges(document, dense.cells)
    records = Records.of_matrix(entries.ends, height, width)
    records = with_entries_as_weights(document, records, entries.values)
    document.choose("names", "positions, from 1")
    return records


def _refuse_table_options(document: Document) -> None:
    """Raise if the user's options ask for a sparse matrix to be read as a table."""
    options = document.options
    given = [name for name in ("columns", "drop", "members") if getattr(options, name)]
    if (options.format or "matrix").lower() not in ("matrix", document.source.container):
        given.append("format")
    if given:
        raise InputError(f"this is a sparse matrix; leave out {' and '.join(map(mention, given))}")


def _table_records(document: Document, dense: Dense, end_columns: tuple[int, int]) -> Records:
    """Return the records of an array with an edge in each row.

    Its columns become fields that go by number, like those of a text table without a header.
    """
    table = dense.cells
    require_memory(BYTES_PER_EDGE * len(table), "its edges")
    document.choose("read as", "edges")
    fields = {}
    aliases = {}
    if table.shape[1] > 2:
        source, target = end_columns
        document.choose("columns", f"{dense.numbers[source]},{dense.numbers[target]}")
        document.note(COLUMNS_NOTE)
        for column, number in enumerate(dense.numbers):
            alias = f"col{number}"
            is_weight = column == _WEIGHT_COLUMN and column not in end_columns
            name = WEIGHT if is_weight else alias
            aliases[alias] = name
            fields[name] = LazyField(partial(_as_field, table[:, column]))
    return replace(_records_between(table[:, end_columns]), fields=fields, aliases=aliases)


def _records_between(ends: Array) -> Records:
    """Return the records of an (m, 2) array of names or whole numbers."""
    if _is_text(ends):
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


def _is_text(values: Array) -> bool:
    """Return whether an array holds strings or bytes."""
    return values.dtype.kind in "SU"


def _as_field(values: Array) -> Field:
    """Return a column of any type as a field."""
    if not _is_text(values):
        return as_number_field(values)
    if values.dtype.kind == "S":
        values = np.strings.decode(values, "utf-8", "replace")
    return TextField(Texts.of(np.strings.strip(values).tolist()))
