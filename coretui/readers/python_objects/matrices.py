"""Turns adjacency matrices, sparse or dense, into records.

Any entry but 0 and NaN is an edge, and is that edge's `weight`.
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.names import Names
from coretui.graph.notes import WEIGHTS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.naming import require_room_for
from coretui.readers.python_objects.cells import NUMERIC_KINDS, fields_of, is_missing, names_of
from coretui.readers.python_objects.symmetry import fold_mirrored
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

_WIDEST_EDGE_TABLE = 4
"""Three edges with weights make a square, and so do four with weights and times."""


def matrix_records(matrix: Any, document: Document) -> Records:
    """Return the records of a numpy or scipy matrix, whose nodes are its positions from 0.

    Unless it is square, its rows and its columns are different nodes.
    """
    if len(matrix.shape) != 2:
        raise InputError(f"a matrix has two dimensions, not the shape {matrix.shape}")
    height, width = matrix.shape
    size = max(height, width)
    require_room_for(document, size)
    ends, weights = _find_edges(matrix)
    records = Records(
        ends,
        Names.of_integers(np.arange(size)),
        sides=(np.arange(height), np.arange(width)),
        two_mode=height != width,
        objects=range(size),
    )
    return _with_weights(records, weights, document)


def labelled_matrix_records(
    matrix: Array, rows: Sequence[Hashable], columns: Sequence[Hashable], document: Document
) -> Records:
    """Return the records of a matrix with labels. A row and a column written alike are one node."""
    for labels in (rows, columns):
        if any(map(is_missing, labels)) or len(set(map(str, labels))) < len(labels):
            raise InputError("the labels of the matrix's rows or columns are missing or repeated")
    ends, weights = _find_edges(matrix)
    row_names = names_of(rows)
    column_names = names_of(columns)
    if document.options.bipartite is None and _may_be_two_id_spaces(row_names, column_names):
        raise InputError(
            "a row and a column with the same number may be one node or two; "
            f"choose with {mention('bipartite', False)} or {mention('bipartite', True)}"
        )
    records = Records.of_named_matrix(ends, row_names, column_names)
    # Where both sides have a name, the row's label is the node.
    label_of = dict(zip(column_names, columns, strict=True))
    label_of.update(zip(row_names, rows, strict=True))
    objects = [label_of[name] for name in records.names or ()]
    return _with_weights(replace(records, objects=objects), weights, document)


def is_surely_matrix(cells: Array, is_titled: bool = False) -> bool:
    """Return whether an array is a square matrix, and not a table of edges that is square by luck.

    Without titles, only a small square that starts with two columns of ids is in doubt. Under
    titles any square is, unless it has only zeros and ones. Symmetry or an empty diagonal settles
    the doubt.
    """
    height, width = cells.shape
    if height != width or cells.dtype.kind not in NUMERIC_KINDS:
        return False
    if is_titled:
        may_be_table = not np.isin(cells, (0, 1)).all()
    else:
        may_be_table = width <= _WIDEST_EDGE_TABLE and _may_be_ids(cells[:, :2])
    if not may_be_table:
        return True
    return np.array_equal(cells, cells.T, equal_nan=True) or not cells.diagonal().any()


def _may_be_ids(cells: Array) -> bool:
    """Return whether all cells are whole numbers, and some are above 1."""
    values = cells.astype(float)
    return bool((values == np.floor(values)).all() and values.max(initial=0) > 1)


def _may_be_two_id_spaces(row_names: list[str], column_names: list[str]) -> bool:
    """Return whether a matrix that is not square has numbers on both sides, some on both."""
    if len(row_names) == len(column_names) or set(row_names).isdisjoint(column_names):
        return False
    return all(map(str.isdecimal, row_names + column_names))


def _find_edges(matrix: Any) -> tuple[Array, Array]:
    """Return an (m, 2) array with each edge's row and column, and the edges' entries."""
    if matrix.dtype.kind not in NUMERIC_KINDS:
        raise InputError(f"a matrix must hold real numbers, not {matrix.dtype}")
    if isinstance(matrix, np.ndarray):
        dense = np.asarray(np.ma.filled(matrix, 0))
        rows, columns = np.nonzero(dense)
        values = dense[rows, columns]
    else:
        compressed = matrix.tocsr(copy=True)
        compressed.sum_duplicates()  # In scipy, entries for one cell add up.
        stored = compressed.tocoo()
        rows, columns, values = stored.row, stored.col, stored.data
    if values.dtype == bool:
        values = values.view(np.uint8)
    is_edge = (values != 0) & ~np.isnan(values)
    ends = np.column_stack((rows, columns))[is_edge].astype(np.int32)
    return ends, values[is_edge]


def _with_weights(records: Records, weights: Array, document: Document) -> Records:
    """Return the records with their weights as a field, and a symmetric matrix's edges once."""
    records, weights = fold_mirrored(records, weights, document)
    document.choose("read as", "matrix")
    if (weights != 1).any():
        document.note(WEIGHTS_NOTE)
    return replace(records, fields=fields_of({WEIGHT: lambda: weights}))
