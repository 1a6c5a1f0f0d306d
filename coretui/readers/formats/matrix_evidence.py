"""Weighs whether a table is an adjacency matrix, in points of its lead over an edge list.

Labels and titles are weighed here. What the numbers themselves say is left to `array_shapes`.
"""

import numpy as np

from coretui.readers.formats.array_shapes import (
    SURELY_WIDE,
    Shape,
    judge_shape,
    starts_with_ends,
    starts_with_zero_pairs,
    zero_share,
)
from coretui.readers.formats.array_tables import warn_of_guess
from coretui.readers.formats.matrix_layout import (
    MatrixLayout,
    entry_value,
    find_matrix_layout,
    is_entry,
    is_lower_triangle,
)
from coretui.readers.source.document import Document
from coretui.readers.source.log import FindingKey
from coretui.readers.tables.rivals import DECLARED, LIKELY, POSSIBLE, RULED_OUT
from coretui.readers.tables.separators import Row
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import (
    counts_up,
    is_attribute,
    is_fraction,
    is_number,
    is_series,
    named_ends,
    words_of,
)
from coretui.runtime.kernel import Array

_MATRIX_SHAPED = LIKELY + 2
"""A square or a triangle is rarer by chance than the signs of an adjacency list, and beats them."""
_GUESSED = LIKELY + 1
"""This still wins, but the user is warned."""
_DOUBTFUL = POSSIBLE + 1
"""This is too small a lead to decide, so the user is asked, and the matrix is offered first."""

_LEAST_COLUMNS = 3
"""A narrower table is taken for an edge list."""
_CELLS_JUDGED = 20_000
"""The numbers of about this many cells are enough to judge a rectangle."""
_WIDEST_TWIN_HEADER = 3
"""Up to this width, even titles such as x1 and x2 are taken to name the ends of edges."""
_ROWS_OF_PARTIAL_SAMPLE = 1000
"""With so many rows in the sample, the file may have far more."""

# A damaged matrix needs enough rows and columns to show its many zeros.
_LEAST_DAMAGED_ROWS = 3
_LEAST_DAMAGED_COLUMNS = 4
_LEAST_ZERO_SHARE = 0.25
_LEAST_SHARE_OF_COLUMNS_WITH_ZEROS = 0.75
_ZEROS = frozenset(("0", "0.0", "false"))
_ZEROS_AND_ONES = _ZEROS | {"1", "1.0", "true"}

_IS_GUESSED = FindingKey[bool]()


def points_for_matrix(document: Document) -> float:
    """Return the points of evidence for the table being a matrix."""
    table = table_of(document)
    if len(table.rows) < 2 or max(len(row.cells) for row in table.rows) < _LEAST_COLUMNS:
        return RULED_OUT
    if table.has_colons or _lists_neighbours(table.rows):
        return RULED_OUT
    points = _points_for_intact_matrix(table, find_matrix_layout(table))
    if points is None:
        return _DOUBTFUL if _may_be_damaged_matrix(table) else RULED_OUT
    document.findings.put(_IS_GUESSED, points == _GUESSED)
    return points


def warn_if_guessed(document: Document) -> None:
    """Warn if the table that is being read as a matrix was only likely to be one."""
    if document.findings.get(_IS_GUESSED) and not document.options.format:
        warn_of_guess(document, Shape.LIKELY_MATRIX)


def _lists_neighbours(rows: list[Row]) -> bool:
    """Return whether each row has a node of its own, and then other rows' nodes, each once.

    The adjacency list of a star or a clique starts `0 1 2 3`, as a matrix's header does.
    """
    nodes = {row.cells[0] for row in rows}
    if len(nodes) < len(rows):
        return False
    return all(
        len(set(row.cells)) == len(row.cells) and nodes.issuperset(row.cells) for row in rows
    )


def _points_for_intact_matrix(table: TextTable, layout: MatrixLayout) -> float | None:
    """Return the points that the names, entries and shape give, or None if they fit no matrix."""
    header = layout.column_names
    entries = layout.entries()
    values = {cell for cells in entries for cell in cells}
    row_names = set(layout.labels(layout.name_column)) if layout.has_row_names else set()
    repeats_row_names = layout.has_row_names and len(row_names) < len(layout.body)
    if repeats_row_names or not all(map(is_entry, values)):
        return None
    is_binary = all(entry_value(cell) in (0, 1) for cell in values)
    width = len(header) if header else max(map(len, entries))

    if header and len(row_names & set(header)) > len(row_names) / 2:
        # Most rows are named like columns, which settles it unless far more rows follow.
        is_partial = len(table.rows) >= _ROWS_OF_PARTIAL_SAMPLE
        is_tall = is_partial and _height(table, layout) > 2 * width
        return RULED_OUT if is_tall else DECLARED
    if header and is_edge_table_header(header, is_binary):
        return None
    if named_ends([*layout.label_titles, *(header or ())[:1]]):
        return None
    if is_lower_triangle(entries):
        return _MATRIX_SHAPED
    if width < _LEAST_COLUMNS:
        return None
    label_columns = list(range(layout.first_entry))
    if len(label_columns) > 1 and counts_up(layout.labels(0)):
        del label_columns[0]  # Row numbers are no rival to the names.
    if len(label_columns) > 1:
        return _points_beside_several_labels(layout, label_columns, width)
    if is_binary:
        return _points_for_zeros_and_ones(layout, _height(table, layout), width)
    if len(entries) <= width and _height(table, layout) == width:
        return _points_for_square(layout, width)
    return _points_for_counts(layout, width)


def _height(table: TextTable, layout: MatrixLayout) -> int:
    """Return the number of rows with entries in the whole file, which takes a pass over it."""
    return table.widths.total() - layout.rows_above


def is_edge_table_header(header: list[str], is_binary: bool) -> bool:
    """Return whether a header names the ends of edges, or attributes such as weights."""
    is_numbered = len(header) > 2 and is_series(header)
    if named_ends(header, twins=len(header) <= _WIDEST_TWIN_HEADER) and not is_numbered:
        return True
    return not is_binary and any(map(is_attribute, header))


def _is_even(entries: list[list[str]], width: int) -> bool:
    """Return whether the rows have this width, or may only have lost their last, empty cells."""
    return set(map(len, entries)) == {width} or any("" in cells for cells in entries)


def _first_numbers(layout: MatrixLayout, width: int) -> Array:
    """Return the entries of the first rows as an array, with 0 for those that are left out."""
    entries = layout.entries()[: max(SURELY_WIDE, _CELLS_JUDGED // width)]
    numbers = np.zeros((len(entries), width))
    for row, cells in enumerate(entries):
        numbers[row, : len(cells)] = list(map(entry_value, cells[:width]))
    return numbers


def _points_for_zeros_and_ones(layout: MatrixLayout, height: int, width: int) -> float | None:
    """Return the points for a block of 0 and 1. A rectangle may be a bipartite graph's matrix."""
    if height == width or (layout.column_names and layout.has_row_names):
        return _MATRIX_SHAPED
    # Unlike an array, a rectangle of text may also be a square that was cut off.
    is_all_sampled = height == len(layout.body)
    if (
        _is_even(layout.entries(), width) and is_all_sampled and height > 2
    ) or width >= SURELY_WIDE:
        return _DOUBTFUL
    return None


def _points_for_square(layout: MatrixLayout, size: int) -> float | None:
    """Return the points for a square block of numbers, or None if it is hardly a matrix."""
    entries = layout.entries()
    if not _is_even(entries, size):
        return None
    if size >= SURELY_WIDE:
        return _MATRIX_SHAPED
    numbers = _first_numbers(layout, size)
    shape = judge_shape(numbers)
    if shape is Shape.MATRIX and not _may_start_with_dotted_ids(entries, numbers):
        return _MATRIX_SHAPED
    if shape is Shape.LIKELY_MATRIX:
        return _GUESSED
    return _points_for_counts(layout, size)


def _may_start_with_dotted_ids(entries: list[list[str]], numbers: Array) -> bool:
    """Return whether the rows may join ids such as 1.1 and 1.10, which only text can hold."""
    if (numbers[:, :2] < 1).any() or np.array_equal(numbers, numbers.T):
        return False
    shared = {cells[0] for cells in entries} & {cells[1] for cells in entries}
    return any(map(is_fraction, shared))


def _points_for_counts(layout: MatrixLayout, width: int) -> float | None:
    """Return the points for a rectangle of any numbers, such as visits of insects to plants."""
    header = layout.column_names or []
    if not _is_even(layout.entries(), width) or any("id" in words_of(title) for title in header):
        return None
    numbers = _first_numbers(layout, width)
    has_zero_pairs = starts_with_zero_pairs(numbers)
    if starts_with_ends(numbers) and not has_zero_pairs:
        return None
    is_sparse = _is_sparse(numbers)
    names = layout.labels(layout.name_column) if layout.has_row_names else []
    if not header or all(map(is_number, names)):
        return _DOUBTFUL if is_sparse and has_zero_pairs else None

    # Both sides have names, and there is no second column of names that could be the other end.
    if width >= SURELY_WIDE and is_sparse and zero_share(numbers[:, :2]) >= _LEAST_ZERO_SHARE:
        return _MATRIX_SHAPED
    has_empty_corner = layout.label_titles == ("",)
    if has_empty_corner or is_sparse or width >= SURELY_WIDE:
        return _DOUBTFUL
    return None


def _points_beside_several_labels(
    layout: MatrixLayout, label_columns: list[int], width: int
) -> float | None:
    """Return the points for rows that start like `family,species`, which may also be two ends."""
    if width < SURELY_WIDE or named_ends(layout.label_titles, twins=True):
        return None
    first, second, *_ = map(layout.labels, label_columns)
    if not set(first).isdisjoint(second):
        return None
    return _DOUBTFUL if _is_sparse(_first_numbers(layout, width)) else None


def _is_sparse(numbers: Array) -> bool:
    """Return whether zeros are common, and not just in a few columns of flags."""
    share_of_columns = (numbers == 0).any(axis=0).mean()
    is_spread = bool(share_of_columns >= _LEAST_SHARE_OF_COLUMNS_WITH_ZEROS)
    return is_spread and zero_share(numbers) >= _LEAST_ZERO_SHARE


def _may_be_damaged_matrix(table: TextTable) -> bool:
    """Return whether the table has many zeros, and mostly 0 or 1 in its second column.

    A matrix with a stray cell or column would otherwise pass as edges between the nodes 0 and 1.
    """
    first, *body = (row.cells for row in table.rows)
    if len(body) < _LEAST_DAMAGED_ROWS or len(first) < _LEAST_DAMAGED_COLUMNS:
        return False
    if named_ends(first) and not (is_series(first) or is_series(first[1:])):
        return False
    later_cells = [cell.lower() for cells in body for cell in cells[2:] if cell]
    zeros = sum(cell in _ZEROS for cell in later_cells)
    if zeros < _LEAST_ZERO_SHARE * len(later_cells):
        return False
    binary_seconds = sum(cells[1].lower() in _ZEROS_AND_ONES for cells in body if len(cells) > 1)
    return binary_seconds >= len(body) / 2
