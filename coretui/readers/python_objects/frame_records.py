"""Data frames and dense arrays as records."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.records import Records
from coretui.readers.python_objects.cells import fields_of, is_missing, names_of, number_nodes
from coretui.readers.python_objects.edge_lists import array_records, whole_numbers
from coretui.readers.python_objects.frame import Frame
from coretui.readers.python_objects.frame_shapes import ends_in, matrix_in
from coretui.readers.python_objects.matrices import (
    is_surely_matrix,
    labelled_matrix_records,
    matrix_records,
)
from coretui.readers.source.document import Document
from coretui.readers.tables.vocabulary import implies_direction, is_target_first
from coretui.runtime.errors import InputError, count
from coretui.runtime.kernel import Array


def dense_records(array: Array, document: Document) -> Records:
    """An (m, 2) array is edges, also where m is 2, and any other square one a matrix."""
    options = document.options
    if array.ndim != 2:
        raise InputError(f"an array needs the shape (m, 2) or (n, n), not {array.shape}")
    if options.format == "matrix":
        return matrix_records(array, document)
    if options.columns or (options.format and array.shape[1] > 2):
        return _edge_records(Frame(np.asarray(array)), document)
    if array.shape[1] == 2:
        return array_records(array)
    if is_surely_matrix(np.asarray(array)):
        return matrix_records(array, document)
    raise InputError(
        f"an array of the shape {array.shape} is not plainly edges or a matrix; "
        'choose with columns=(1, 2) or format="matrix"'
        + ", or transpose it to (m, 2)"
        * (len(array) == 2)
    )


def frame_records(source: Any, document: Document) -> Records:
    frame, options = Frame(source), document.options
    if frame.width < 2 or not frame.height:
        raise InputError("a frame needs rows, and two columns for the ends")
    is_table = options.columns or options.format == "edgelist"
    if not is_table and (matrix := matrix_in(frame, is_asked=options.format == "matrix")):
        return labelled_matrix_records(*matrix, document)
    if frame.width > 2 or options.columns:
        return _edge_records(frame, document)
    records, ends = array_records(np.asarray(source)), (0, 1)
    if is_target_first(*frame.titles):
        records, ends = replace(records, ends=records.ends[:, ::-1]), (1, 0)
    return _with_fields(records, frame, ends)


def _edge_records(frame: Frame, document: Document) -> Records:
    ends = ends_in(frame, document)
    records = _with_fields(_between(*(_as_nodes(frame.column(at)) for at in ends)), frame, ends)
    document.choices["columns"] = ", ".join(
        f"{at + 1}" + f" ({frame.labels[at]})" * (not frame.is_numbered) for at in ends
    )
    if implies_direction(records.titles[0]):
        document.notes.append("directions ignored")
    if frame.width > 2:
        document.notes.append("weights and other columns ignored")
    return _without_missing(records, document)


def _as_nodes(values: Array) -> Array:
    """A gap turns a column of integers into floats; this turns them back."""
    if values.dtype.kind != "f":
        return values
    is_gap = np.isnan(values)
    whole = whole_numbers(np.where(is_gap, 0, values))
    return np.where(is_gap, np.array(None), whole) if is_gap.any() else whole


def _between(sources: Array, targets: Array) -> Records:
    """All missing ends are one node for now, with the empty name."""
    if np.result_type(sources, targets).kind in "iu":
        return array_records(np.column_stack((sources, targets)))
    positions, nodes = number_nodes(sources.tolist() + targets.tolist())
    merged, nodes = number_nodes(["" if is_missing(node) else node for node in nodes])
    return Records(merged[positions].reshape(2, -1).T.copy(), names_of(nodes), objects=nodes)


def _with_fields(records: Records, frame: Frame, ends: tuple[int, int]) -> Records:
    titles = frame.titles
    if frame.is_numbered and frame.width > 2 and 2 not in ends:
        titles[2] = WEIGHT
    aliases = {f"col{number}": title for number, title in enumerate(titles, 1)}
    fields = fields_of({title: partial(frame.column, at) for at, title in enumerate(titles)})
    return replace(records, fields=fields, aliases=aliases, titles=[titles[at] for at in ends])


def _without_missing(records: Records, document: Document) -> Records:
    """As in a file, a row with a gap passes only where the caller chose the columns."""
    if not isinstance(records.names, list) or "" not in records.names:
        return records
    is_node = np.array(list(map(bool, records.names)))
    is_whole = is_node[records.ends].all(axis=1)
    first = int(is_whole.argmin())
    if not document.options.columns:
        raise InputError(
            f"edge {first} lacks an end; drop such rows, or give `columns` to skip them"
        )
    skipped = count(int(np.count_nonzero(~is_whole)), "row")
    document.warnings.append(f"{skipped} without both ends gave no edge (first: row {first})")
    return records.among(is_node)
