"""Turns lists of rows into records: pairs, edges with values or data, or the rows of a matrix."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from coretui.graph.fields import EXACT_INTEGER_LIMIT
from coretui.graph.records import Records
from coretui.readers.python_objects.cells import as_objects, columns_of, fields_of
from coretui.readers.python_objects.edge_lists import pair_records
from coretui.readers.python_objects.frame_records import dense_records
from coretui.readers.source.document import Document
from coretui.runtime.kernel import Array

_NUMBER_TYPES = (int, float, np.number, np.bool_)


def row_records(source: Iterable[Any], document: Document) -> Records:
    """Return the graph in a list of rows. Anything but networkx's tuples is read as an array is."""
    rows = list(source)
    options = document.options
    has_table_options = options.columns or options.format
    if not rows or not _is_row(rows[0]) or (len(rows[0]) == 2 and not has_table_options):
        return pair_records(rows)
    width = len(rows[0])
    if not all(_is_row(row) and len(row) == width for row in rows):
        return pair_records(rows)  # This names the first row that is no pair.

    are_tuples = all(isinstance(row, tuple) for row in rows)
    if width > 2 and all(isinstance(row[-1], Mapping) for row in rows):
        fields = fields_of(columns_of([row[-1] for row in rows]))
        return replace(pair_records(row[:2] for row in rows), fields=fields)
    if are_tuples and width > 2 and not has_table_options and _has_multigraph_keys(rows):
        document.note("the third items were taken for a multigraph's keys")
        rows = [(*row[:2], *row[3:]) for row in rows]
    return dense_records(_as_array(rows), document, is_upright=are_tuples)


def _is_row(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def _has_multigraph_keys(rows: Sequence[Sequence[Any]]) -> bool:
    """Return whether each row's third item counts the earlier rows with the same ends."""
    earlier: Counter[str] = Counter()
    for source, target, key, *_ in rows:
        pair = repr((source, target))
        if type(key) is not int or key != earlier[pair]:
            return False
        earlier[pair] += 1
    return True


def _as_array(rows: Sequence[Sequence[Any]]) -> Array:
    """Return equally long rows as an array of numbers if that loses nothing, or else of objects."""
    cells = as_objects(list(chain.from_iterable(rows))).reshape(len(rows), -1)
    if not all(issubclass(kind, _NUMBER_TYPES) for kind in set(map(type, cells.flat))):
        return cells
    numbers = np.array(rows)
    if numbers.dtype.kind == "f" and (np.abs(numbers) >= EXACT_INTEGER_LIMIT).any():
        return cells
    return numbers
