"""Judges whether a block of numbers without labels is a matrix or a table of edges.

Arrays in files, arrays and frames in memory, and tables of text are all judged here.
"""

from enum import Enum, auto

import numpy as np

from coretui.readers.formats.symmetry import are_equal
from coretui.runtime.kernel import Array


class Shape(Enum):
    """What a block of numbers holds, as far as the numbers tell."""

    MATRIX = auto()
    LIKELY_MATRIX = auto()
    EDGES = auto()
    """Each row is an edge, and starts with its two ends."""
    LIKELY_EDGES = auto()
    """Each row seems to be an edge, whose ends have to be found as in any table."""
    UNCLEAR = auto()


SURELY_WIDE = 6
"""Rows with this many numbers are hardly edges with their values."""
_WEIGHTED_WIDTH = 3
"""The width of the commonest table of edges: two ends and a weight."""
_ROWS_JUDGED = 100_000
"""Of a longer table, evenly spaced rows are judged. Far fewer would show too few shared nodes."""

# A matrix shows itself by its zeros, of which ids and weights have few.
_LEAST_ZERO_SHARE = 0.1
_LEAST_ZERO_SHARE_IF_SMALL = 0.25
_LEAST_SHARE_OF_ZERO_PAIRS = 0.05

# The first two of several integer columns are the ends if they have many values, and share clearly
# more of them with each other than with any other. Overlap is measured by the Jaccard index.
_LEAST_DISTINCT_SOURCES = 7
_LEAST_OVERLAP = 0.25
_LEAST_OVERLAP_RATIO = 2
_MOST_COLUMNS_COMPARED = 20

_LEAST_RATIO_OF_KINDS = 2
"""Two columns hold different things if all of one is this many times as large as all the other."""


def judge_shape(cells: Array) -> Shape:
    """Return what a two-dimensional array of numbers holds, if any edges are in its rows."""
    height, width = cells.shape
    if cells.dtype == bool:
        return Shape.MATRIX
    may_be_pairs = width == 2 and (is_whole(cells) | np.isnan(cells)).all()
    if may_be_pairs and not (height == 2 and np.isnan(cells).any()):
        may_be_entries = height > 1 and _is_binary(cells)
        return Shape.LIKELY_EDGES if may_be_entries else Shape.EDGES
    if height == width:
        return _judge_square(cells)
    if min(height, width) < 2:
        return Shape.UNCLEAR
    return _judge_rectangle(cells[:: 1 + height // _ROWS_JUDGED])


def judge_array(cells: Array, is_file: bool = False) -> Shape:
    """Return what an array holds. A small square is likelier a matrix there than it is in text.

    People type short lists of edges, but a square array is mostly square because it is a matrix.
    """
    shape = judge_shape(cells)
    size, width = cells.shape
    if size != width or shape is Shape.MATRIX:
        return shape
    if size == 2:
        has_entries = _is_binary(cells) or zero_share(cells.diagonal()) == 1
        is_matrix = is_file and (has_entries or cells.min() < 0)
    elif size == _WEIGHTED_WIDTH:
        is_path = np.array_equal(cells[1:, 0], cells[:-1, 1])
        is_matrix = (are_equal(cells, cells.T) and not is_path) or cells[:, :2].min() < 0
    else:
        is_matrix = not _has_column_of_other_values(cells)
    return Shape.LIKELY_MATRIX if is_matrix else shape


def _has_column_of_other_values(cells: Array) -> bool:
    """Return whether a column is unlike the others, as weights, times or years are beside ids."""
    if not is_whole(cells).all():
        return True
    beyond_the_smallest = _LEAST_RATIO_OF_KINDS * max(1, float(cells.max(axis=0).min()))
    return bool(cells.min(axis=0).max() > beyond_the_smallest)


def is_whole(values: Array) -> Array:
    """Return a mask of the values that are whole numbers, and as floats, fit in an int64."""
    if values.dtype.kind == "f":
        return (values == np.floor(values)) & (np.abs(values) < np.float64(2**63))
    return np.full(values.shape, values.dtype.kind in "biu")


def zero_share(cells: Array) -> float:
    """Return the share of the cells that would be no edge in a matrix: 0 and NaN."""
    return float(((cells == 0) | (cells != cells)).mean())


def starts_with_zero_pairs(cells: Array) -> bool:
    """Return whether several rows start with 0 0, which as edges would repeat one self-loop."""
    zero_pairs = np.count_nonzero(~np.nan_to_num(cells[:, :2]).any(axis=1))
    return bool(zero_pairs > max(1, _LEAST_SHARE_OF_ZERO_PAIRS * len(cells)))


def starts_with_ends(table: Array) -> bool:
    """Return whether the first two columns are plainly ids, and the others plainly are not."""
    if not _are_ids(table[:, :2]) or table[:, :2].min() < 0:
        return False
    others = table.T[2:_MOST_COLUMNS_COMPARED]
    # Whole numbers may also be head, relation and tail, or a time and two ends.
    rivals = [np.unique(column) for column in others if _could_number_nodes(column)]
    if not rivals:
        return True
    first = np.unique(table[:, 0])
    second = np.unique(table[:, 1])
    rival_overlap = max(_jaccard_index(end, rival) for end in (first, second) for rival in rivals)
    least_overlap = max(_LEAST_OVERLAP, _LEAST_OVERLAP_RATIO * rival_overlap)
    return _jaccard_index(first, second) > least_overlap and len(first) >= _LEAST_DISTINCT_SOURCES


def _judge_square(cells: Array) -> Shape:
    """Judge a square. Only a small one is in doubt, since four edges may well have four columns."""
    size = len(cells)
    if size >= SURELY_WIDE or not _has_two_id_columns(cells):
        return Shape.MATRIX
    if zero_share(cells.diagonal()) == 1:
        return Shape.MATRIX
    # The path 1 2 3, 2 3 4, 3 4 5 is symmetric by chance.
    may_be_weighted_list = size == _WEIGHTED_WIDTH
    if are_equal(cells, cells.T) and (zero_share(cells) or not may_be_weighted_list):
        return Shape.MATRIX
    would_have_loops = (cells[:, 0] == cells[:, 1]).any()
    is_sparse = zero_share(cells[:, 2:]) >= _LEAST_ZERO_SHARE_IF_SMALL
    if is_sparse and would_have_loops and not may_be_weighted_list:
        return Shape.LIKELY_MATRIX
    return Shape.LIKELY_EDGES


def _judge_rectangle(cells: Array) -> Shape:
    """Judge a rectangle, which as a matrix would be that of a bipartite graph."""
    shorter_side = min(cells.shape)
    if _is_binary(cells):
        return Shape.MATRIX if shorter_side > 2 and cells.any() else Shape.UNCLEAR
    if starts_with_ends(cells) and not starts_with_zero_pairs(cells):
        return Shape.EDGES
    is_sparse = zero_share(cells) >= _LEAST_ZERO_SHARE
    if is_sparse and shorter_side > SURELY_WIDE:
        return Shape.MATRIX
    if is_sparse and starts_with_zero_pairs(cells):
        return Shape.UNCLEAR
    return Shape.LIKELY_EDGES if _has_two_id_columns(cells) else Shape.UNCLEAR


def _is_binary(cells: Array) -> bool:
    return bool(((cells == 0) | (cells == 1)).all())


def _are_ids(values: Array) -> bool:
    """Return whether the values could name nodes. Mere zeros and ones are likelier entries."""
    return bool(is_whole(values).all() and values.max() > 1)


def _could_number_nodes(values: Array) -> bool:
    return bool(is_whole(values).all() and values.min() >= 0)


def _has_two_id_columns(cells: Array) -> bool:
    """Return whether the first two columns of whole numbers, if there are two, could be ends."""
    whole_columns = np.flatnonzero(is_whole(cells).all(axis=0))
    return len(whole_columns) >= 2 and _are_ids(cells[:, whole_columns[:2]])


def _jaccard_index(first: Array, second: Array) -> float:
    """Return the share of all values that are in both arrays, each of which has distinct values."""
    shared = len(np.intersect1d(first, second, assume_unique=True))
    return shared / (len(first) + len(second) - shared)
