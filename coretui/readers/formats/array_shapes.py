"""Decides whether a dense two-dimensional array from a file is a matrix or a table of edges."""

from itertools import combinations

import numpy as np

from coretui.readers.source.document import Document
from coretui.readers.tables.rivals import Settings, ask
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array

_WIDEST_EDGE_TABLE = 3
"""An array is taken for edges without asking only if it has two ends and at most a weight."""
_WIDEST_TABLE = 6
"""With no more columns than this, whole numbers are as likely a table's as a matrix's."""
_FULLEST_MATRIX = 0.9
"""A rectangle with a larger share of nonzero cells is more likely a table of features."""
_MOST_POSITION_DIGITS = 9

# The first two of three integer columns are the ends if they have many values, and share clearly
# more of them with each other than with the third. Overlap is measured by the Jaccard index.
_LEAST_DISTINCT_SOURCES = 7
_LEAST_OVERLAP = 0.25
_LEAST_OVERLAP_RATIO = 2


def is_text(values: Array) -> bool:
    """Return whether an array holds strings or bytes."""
    return values.dtype.kind in "SU"


def is_whole(values: Array) -> Array:
    """Return a mask of the values that are whole numbers, and as floats, fit in an int64."""
    if values.dtype.kind == "f":
        return (values == np.floor(values)) & (np.abs(values) < np.float64(2**63))
    return np.full(values.shape, values.dtype.kind in "biu")


def as_table(cells: Array) -> Array:
    """Return an array with its longer side down, so that each row would be an edge.

    A single edge, of the shape (1, 2), stays as it is.
    """
    height, width = cells.shape
    return cells.T if 1 < height < width else cells


def find_end_columns(document: Document, cells: Array) -> tuple[int, int] | None:
    """Return the columns of `as_table(cells)` that hold the edges' ends, or None for a matrix.

    The user's options come first. Raises `Unclear` if neither they nor the values settle it.
    """
    options = document.options
    asked_format = (options.format or "").lower()
    if asked_format not in ("", document.source.container, "matrix", "edgelist"):
        raise InputError(f"an array is read as a matrix or as an edgelist, not as {asked_format}")
    if asked_format == "matrix":
        if is_text(cells):
            raise InputError("this array holds text, so it is no matrix")
        return None

    table = as_table(cells)
    width = table.shape[1]
    if options.columns:
        return _asked_columns(options.column_list, width)
    if asked_format == "edgelist" or _is_edge_table(table):
        return 0, 1
    if not is_text(cells) and _is_matrix(cells):
        return None

    rivals: list[Settings] = []
    if not is_text(cells):
        rivals.append({"format": "matrix"})
    first_numbers = range(1, min(_WIDEST_EDGE_TABLE, width) + 1)
    for source, target in combinations(first_numbers, 2):
        rivals.append({"columns": f"{source},{target}"})
    question = f"it is not clear what this {len(cells):,} by {cells.shape[1]:,} array holds"
    raise ask(document, question, None, rivals)


def _asked_columns(asked: list[str], width: int) -> tuple[int, int]:
    """Return the positions, from 0, of the two columns that the user gave by number."""
    if all(map(str.isdecimal, asked)):
        source, target = (int(number[:_MOST_POSITION_DIGITS]) for number in asked)
        if source != target and 1 <= source <= width and 1 <= target <= width:
            return source - 1, target - 1
    raise InputError(f"an array's columns go by number, here two from 1 to {width}")


def _are_ids(values: Array) -> bool:
    """Return whether the values could number nodes. Mere zeros and ones are likelier entries."""
    return bool(is_whole(values).all() and values.min() >= 0 and values.max() > 1)


def _is_edge_table(table: Array) -> bool:
    """Return whether the first two columns are plainly the ends of edges."""
    length, width = table.shape
    if is_text(table):
        return width <= 2
    if width > _WIDEST_EDGE_TABLE or length == width or not _are_ids(table[:, :2]):
        return False
    if width <= 2:
        return True
    thirds = table[:, 2]
    if not is_whole(thirds).all() or thirds.min() < 0:
        return True  # These can only be weights.

    # Three whole numbers may also be head, relation and tail, or a time and two ends.
    first, second, third = (np.unique(column) for column in table.T)
    overlap = _jaccard_index(first, second)
    rival_overlap = max(_jaccard_index(first, third), _jaccard_index(second, third))
    is_clear = overlap > max(_LEAST_OVERLAP, _LEAST_OVERLAP_RATIO * rival_overlap)
    return is_clear and len(first) >= _LEAST_DISTINCT_SOURCES


def _jaccard_index(first: Array, second: Array) -> float:
    """Return the share of all values that are in both arrays, each of which has distinct values."""
    shared = len(np.intersect1d(first, second, assume_unique=True))
    return shared / (len(first) + len(second) - shared)


def _is_matrix(cells: Array) -> bool:
    """Return whether an array of numbers is plainly a matrix."""
    height, width = cells.shape
    if height == width:
        may_be_edges = width <= _WIDEST_EDGE_TABLE and _are_ids(cells[:, :2])
        return not may_be_edges or np.array_equal(cells, cells.T)
    shorter_side = min(height, width)
    if shorter_side <= _WIDEST_TABLE:
        return shorter_side > 2 and bool(((cells == 0) | (cells == 1)).all())
    return bool(np.count_nonzero(cells) <= _FULLEST_MATRIX * cells.size)
