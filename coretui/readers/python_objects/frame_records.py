"""Turns data frames and dense arrays into records, as tables of edges or as matrices."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.notes import COLUMNS_NOTE, DIRECTIONS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.array_tables import interpret
from coretui.readers.python_objects.cells import (
    NUMERIC_KINDS,
    fields_of,
    is_missing,
    names_of,
    number_nodes,
)
from coretui.readers.python_objects.edge_lists import array_records, floats_as_ids
from coretui.readers.python_objects.frame import Frame
from coretui.readers.python_objects.frame_shapes import find_ends, find_matrix
from coretui.readers.python_objects.matrices import (
    labelled_matrix_records,
    matrix_records,
)
from coretui.readers.source.document import Document
from coretui.readers.tables.column_names import describe_column
from coretui.readers.tables.vocabulary import implies_direction, is_target_first
from coretui.runtime.errors import InputError, count
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

_WEIGHT_COLUMN = 2
"""Where the columns have no titles, this one is the weight, unless it is an end."""
_MISSING_END = ""
"""The node that stands in for every missing end, until such rows are skipped or refused."""


def dense_records(array: Array, document: Document, is_upright: bool = False) -> Records:
    """Return the graph in an array. `is_upright` says that its columns cannot be the edges."""
    if array.ndim != 2:
        raise InputError(f"an array needs the shape (m, 2) or (n, n), not {array.shape}")
    if not array.size:
        raise InputError("the graph has no nodes")
    if np.ma.is_masked(array) and array.shape[1] == 2 and not document.options.format:
        return array_records(array)  # This names the edge that lacks an end.
    # Whoever has the array at hand means its own columns, and can transpose it.
    is_upright = is_upright or bool(document.options.columns or document.options.format)
    dense = interpret(document, _unmasked(array), is_upright)
    if dense.ends is None:
        return matrix_records(dense.cells, document)
    if len(dense.numbers) == 2 and not document.options.columns:
        return array_records(dense.cells)
    return _table_records(Frame(dense.cells), dense.ends, document)


def _unmasked(array: Array) -> Array:
    """Return a plain array, with NaN or None for any cells that are masked."""
    if not np.ma.is_masked(array):
        return np.asarray(array)
    gap = np.nan if array.dtype.kind in NUMERIC_KINDS else np.array(None)
    return np.where(np.ma.getmaskarray(array), gap, np.asarray(array))


def frame_records(source: Any, document: Document) -> Records:
    """Return the graph in a pandas or polars frame."""
    options = document.options
    frame = Frame(source)
    if frame.width < 2 or not frame.height:
        raise InputError("a frame needs rows, and two columns for the ends")
    if not options.columns and options.format != "edgelist":
        matrix = find_matrix(frame, document)
        if matrix:
            return labelled_matrix_records(matrix.cells, matrix.rows, matrix.columns, document)
    if frame.width > 2 or options.columns:
        return _table_records(frame, find_ends(frame, document), document)

    ends = (1, 0) if is_target_first(*frame.titles) else (0, 1)
    records = array_records(np.asarray(source))
    if ends != (0, 1):
        records = replace(records, ends=records.ends[:, ::-1])
    return _with_fields(records, frame, ends)


def _table_records(frame: Frame, ends: tuple[int, int], document: Document) -> Records:
    """Return the records of a table with an edge in each row, and its ends in these columns."""
    source, target = ends
    records = _records_between(_as_nodes(frame.column(source)), _as_nodes(frame.column(target)))
    records = _with_fields(records, frame, (source, target))
    document.choose("columns", f"{_describe(frame, source)}, {_describe(frame, target)}")
    if implies_direction(records.titles[0]):
        document.note(DIRECTIONS_NOTE)
    if frame.width > 2:
        document.note(COLUMNS_NOTE)
    return _without_incomplete_rows(records, document)


def _describe(frame: Frame, column: int) -> str:
    """Return a column's number from 1, with its title if it has one."""
    title = "" if frame.is_numbered else str(frame.labels[column])
    return describe_column(title, column + 1)


def _as_nodes(values: Array) -> Array:
    """Return a column of nodes, with floats as integers and NaN as None.

    A missing value turns a pandas column of integers into floats, and this turns them back.
    """
    if values.dtype.kind != "f":
        return values
    is_gap = np.isnan(values)
    ids = floats_as_ids(np.where(is_gap, 0, values))
    return np.where(is_gap, np.array(None), ids) if is_gap.any() else ids


def _records_between(sources: Array, targets: Array) -> Records:
    """Return a record for each source and target. Missing ones become the node _MISSING_END."""
    if np.result_type(sources, targets).kind in "iu":
        return array_records(np.column_stack((sources, targets)))
    positions, values = number_nodes(sources.tolist() + targets.tolist())
    # None, NaN and NA are distinct values so far. Numbering again makes them one node.
    nodes_of_values = [_MISSING_END if is_missing(value) else value for value in values]
    node_positions, nodes = number_nodes(nodes_of_values)
    ends = node_positions[positions].reshape(2, -1).T.copy()
    return Records(ends, names_of(nodes), objects=nodes)


def _with_fields(records: Records, frame: Frame, ends: tuple[int, int]) -> Records:
    """Return the records with each column as a field, under its title and an alias like `col3`."""
    titles = frame.titles
    if frame.is_numbered and frame.width > _WEIGHT_COLUMN and _WEIGHT_COLUMN not in ends:
        titles[_WEIGHT_COLUMN] = WEIGHT
    columns = {title: partial(frame.column, position) for position, title in enumerate(titles)}
    return replace(
        records,
        fields=fields_of(columns),
        aliases={f"col{number}": title for number, title in enumerate(titles, 1)},
        titles=[titles[end] for end in ends],
    )


def _without_incomplete_rows(records: Records, document: Document) -> Records:
    """Remove the rows that lack an end. As in a file, that needs the caller to choose columns."""
    if not isinstance(records.names, list) or _MISSING_END not in records.names:
        return records
    is_node = np.array([name != _MISSING_END for name in records.names])
    is_incomplete = ~is_node[records.ends].all(axis=1)
    first = int(is_incomplete.argmax())
    if not document.options.columns:
        raise InputError(
            f"edge {first} lacks an end; drop such rows, or give {mention('columns')} to skip them"
        )
    skipped = count(int(np.count_nonzero(is_incomplete)), "row")
    document.warn(f"{skipped} without both ends gave no edge (first: row {first})")
    return records.among(is_node)
