"""Adjacency matrices, sparse or dense. Any entry but 0 and NaN is an edge, and its `weight`."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.names import Names
from coretui.graph.records import Records
from coretui.readers.formats.naming import require_room_for
from coretui.readers.python_objects.cells import fields_of, is_missing, names_of
from coretui.readers.python_objects.symmetry import fold_mirrored
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array


def matrix_records(matrix: Any, document: Document) -> Records:
    """Nodes are positions from 0. Unless it is square, rows and columns are different nodes."""
    if len(matrix.shape) != 2:
        raise InputError(f"a matrix has two dimensions, not the shape {matrix.shape}")
    height, width = matrix.shape
    require_room_for(document, size := max(height, width))
    cells, values = _entries(matrix)
    names, sides = Names.of_integers(np.arange(size)), (np.arange(height), np.arange(width))
    records = Records(cells, names, sides, two_mode=height != width, objects=range(size))
    return _weighted(records, values, document)


def labelled_matrix_records(
    matrix: Array, rows: Sequence[Hashable], columns: Sequence[Hashable], document: Document
) -> Records:
    """Rows and columns are the same nodes if their labels are written alike, in any order."""
    for labels in (rows, columns):
        if any(map(is_missing, labels)) or len(set(map(str, labels))) < len(labels):
            raise InputError("the labels of the matrix's rows or columns are missing or repeated")
    cells, values = _entries(matrix)
    left, right = names_of(rows), names_of(columns)
    is_numbered = all(map(str.isdecimal, left + right)) and len(left) != len(right)
    if is_numbered and document.options.bipartite is None and not set(left).isdisjoint(right):
        raise InputError(
            "a row and a column with the same number may be one node or two; "
            "choose with bipartite=False or bipartite=True"
        )
    records = Records.of_named_matrix(cells, left, right)
    node_named = dict(zip(right + left, [*columns, *rows], strict=True))
    objects = [node_named[name] for name in records.names or ()]
    return _weighted(replace(records, objects=objects), values, document)


def is_surely_matrix(cells: Array, is_titled: bool = False) -> bool:
    """Three edges with weights, or four with times too, also make a square.

    Under titles, any square may be a table, so its cells must speak for a matrix.
    """
    height, width = cells.shape
    if height != width or cells.dtype.kind not in "biuf":
        return False
    ends = cells[:, :2].astype(float)
    could_be_ends = (ends == np.floor(ends)).all() and ends.max(initial=0) > 1
    if np.isin(cells, (0, 1)).all() if is_titled else height > 4 or not could_be_ends:
        return True
    return np.array_equal(cells, cells.T, equal_nan=True) or not cells.diagonal().any()


def _entries(matrix: Any) -> tuple[Array, Array]:
    if matrix.dtype.kind not in "biuf":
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
    is_edge = (values != 0) & ~np.isnan(values)
    values = values.view(np.uint8) if values.dtype == bool else values
    return np.column_stack((rows, columns))[is_edge].astype(np.int32), values[is_edge]


def _weighted(records: Records, values: Array, document: Document) -> Records:
    records, values = fold_mirrored(records, values, document)
    document.choices["read as"] = "matrix"
    if (values != 1).any():
        document.notes.append("weights ignored")
    return replace(records, fields=fields_of({WEIGHT: lambda: values}))
