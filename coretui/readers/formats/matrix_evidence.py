"""Weighs whether a table is an adjacency matrix, in points of its lead over an edge list."""

from coretui.readers.formats.matrix_layout import (
    MatrixLayout,
    entry_value,
    find_matrix_layout,
    is_entry,
    is_lower_triangle,
)
from coretui.readers.source.document import Document
from coretui.readers.tables.rivals import DECLARED, LIKELY, POSSIBLE, RULED_OUT
from coretui.readers.tables.separators import Row
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import is_attribute, is_series, named_ends

_MATRIX_SHAPED = LIKELY + 2
"""A square or a triangle is rarer by chance than the signs of an adjacency list, and beats them."""
_DOUBTFUL = POSSIBLE + 1
"""This is too small a lead to decide, so the user is asked, and the matrix is offered first."""

_LEAST_COLUMNS = 3
"""A narrower table is taken for an edge list."""
_SURELY_WIDE = 6
"""Rows with this many numbers are hardly edges with their values."""
_WIDEST_TWIN_HEADER = 3
"""Up to this width, even titles such as x1 and x2 are taken to name the ends of edges."""
_ROWS_OF_PARTIAL_SAMPLE = 1000
"""With so many rows in the sample, the file may have far more."""

# A damaged matrix needs enough rows and columns to show its many zeros.
_LEAST_DAMAGED_ROWS = 3
_LEAST_DAMAGED_COLUMNS = 4
_LEAST_ZERO_SHARE = 0.25
_ZEROS = frozenset(("0", "0.0", "false"))
_ZEROS_AND_ONES = _ZEROS | {"1", "1.0", "true"}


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
    return points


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
    row_names = {row.cells[0] for row in layout.body} if layout.has_row_names else set()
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
    if header and _is_edge_table_header(header, is_binary):
        return None
    if is_lower_triangle(entries):
        return _MATRIX_SHAPED
    if width < _LEAST_COLUMNS or (not is_binary and len(entries) > width):
        return None
    return _points_for_rectangle(layout, _height(table, layout), width, is_binary)


def _height(table: TextTable, layout: MatrixLayout) -> int:
    """Return the number of rows with entries in the whole file, which takes a pass over it."""
    return table.widths.total() - layout.rows_above


def _is_edge_table_header(header: list[str], is_binary: bool) -> bool:
    """Return whether a header names the ends of edges, or attributes such as weights."""
    is_numbered = len(header) > 2 and is_series(header)
    if named_ends(header, twins=len(header) <= _WIDEST_TWIN_HEADER) and not is_numbered:
        return True
    return not is_binary and any(map(is_attribute, header))


def _points_for_rectangle(
    layout: MatrixLayout, height: int, width: int, is_binary: bool
) -> float | None:
    """Return the points for a block of entries of this size, or None if it is hardly a matrix."""
    entries = layout.entries()
    # Where zeros are left empty, rows lose their last cells and still count as even.
    is_even = len(set(map(len, entries))) == 1 or any("" in cells for cells in entries)
    if height == width and is_binary:
        return _MATRIX_SHAPED
    if height == width and is_even:
        diagonal = [cells[row] for row, cells in enumerate(entries) if row < len(cells)]
        has_empty_diagonal = not any(map(entry_value, diagonal))
        return _MATRIX_SHAPED if width >= _SURELY_WIDE or has_empty_diagonal else None

    # A rectangle of zeros and ones may be the matrix of a bipartite graph.
    if not is_binary:
        return None
    if layout.column_names and layout.has_row_names:
        return _MATRIX_SHAPED
    is_all_sampled = height == len(entries)
    if (is_even and is_all_sampled and height > 2) or width >= _SURELY_WIDE:
        return _DOUBTFUL
    return None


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
