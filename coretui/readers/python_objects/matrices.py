"""Turns adjacency matrices, sparse or dense, into records, with the caller's nodes."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from coretui.graph.names import Names
from coretui.graph.records import Records
from coretui.readers.formats.matrix_entries import (
    ENTRY_KINDS,
    Entries,
    dense_edges,
    sparse_edges,
    with_entries_as_weights,
)
from coretui.readers.formats.matrix_margins import warn_of_totals
from coretui.readers.formats.naming import require_room_for
from coretui.readers.python_objects.cells import is_missing, names_of
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention


def matrix_records(matrix: Any, document: Document) -> Records:
    """Return the records of a numpy or scipy matrix, whose nodes are its positions from 0.

    Unless it is square, its rows and its columns are different nodes.
    """
    if len(matrix.shape) != 2:
        raise InputError(f"a matrix has two dimensions, not the shape {matrix.shape}")
    height, width = matrix.shape
    size = max(height, width)
    require_room_for(document, size)
    entries = _find_edges(matrix, document)
    records = Records(
        entries.ends,
        Names.of_integers(np.arange(size)),
        sides=(np.arange(height), np.arange(width)),
        two_mode=height != width,
        objects=range(size),
    )
    return with_entries_as_weights(document, records, entries.values)


def labelled_matrix_records(
    matrix: Array, rows: Sequence[Hashable], columns: Sequence[Hashable], document: Document
) -> Records:
    """Return the records of a matrix with labels. A row and a column written alike are one node."""
    for labels in (rows, columns):
        if any(map(is_missing, labels)) or len(set(map(str, labels))) < len(labels):
            raise InputError("the labels of the matrix's rows or columns are missing or repeated")
    entries = _find_edges(matrix, document)
    row_names = names_of(rows)
    column_names = names_of(columns)
    if document.options.bipartite is None and _may_be_two_id_spaces(row_names, column_names):
        raise InputError(
            "a row and a column with the same number may be one node or two; "
            f"choose with {mention('bipartite', False)} or {mention('bipartite', True)}"
        )
    warn_of_totals(document, entries.ends, entries.values, rows, columns)
    records = Records.of_named_matrix(entries.ends, row_names, column_names)
    # Where both sides have a name, the row's label is the node.
    label_of = dict(zip(column_names, columns, strict=True))
    label_of.update(zip(row_names, rows, strict=True))
    objects = [label_of[name] for name in records.names or ()]
    return with_entries_as_weights(document, replace(records, objects=objects), entries.values)


def _may_be_two_id_spaces(row_names: list[str], column_names: list[str]) -> bool:
    """Return whether a matrix that is not square has numbers on both sides, some on both."""
    if len(row_names) == len(column_names) or set(row_names).isdisjoint(column_names):
        return False
    return all(map(str.isdecimal, row_names + column_names))


def _find_edges(matrix: Any, document: Document) -> Entries:
    """Return a copy of the entries of a numpy or scipy matrix that are edges."""
    if matrix.dtype.kind not in ENTRY_KINDS:
        raise InputError(f"a matrix must hold numbers, not {matrix.dtype}")
    if isinstance(matrix, np.ndarray):
        return dense_edges(document, np.asarray(np.ma.filled(matrix, 0)))
    stored = matrix.tocoo(copy=False)
    return sparse_edges(document, Entries(stored.row, stored.col, stored.data), *matrix.shape)
