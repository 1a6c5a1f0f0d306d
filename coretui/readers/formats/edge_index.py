"""Reads a row of sources above a row of targets, as graph learning libraries keep edges."""

import numpy as np

from coretui.graph.records import Records
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.rivals import LIKELY, POSSIBLE, RULED_OUT
from coretui.readers.tables.separators import Row
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import counts_up, is_fraction, is_number

_LEAST_EDGES = 6
"""Shorter rows are more likely two edges with a few values each."""
_EDGES_TO_BE_SURE = 12
"""Two rows this long are hardly two edges."""
_SURELY_EDGE_INDEX = LIKELY + 3
"""This leads clearly even if the two rows also look like an adjacency list."""
_ID_LENGTH_LIMIT = 30
"""An id is shorter than this even as numpy writes it: 7.000000000000000000e+00."""


def points_for_edge_index(document: Document) -> float:
    """Return the points of evidence for the table being an edge index, and not an edge list."""
    rows = _rows_without_numbering(table_of(document))
    if not _are_two_equal_rows(rows) or not all(map(_has_only_ids, rows)):
        return RULED_OUT
    sources, targets = (row.cells for row in rows)
    if len(sources) < _LEAST_EDGES:
        return RULED_OUT
    may_be_matrix = len({*sources, *targets}) <= 2  # It may hold just 0 and 1.
    if len(sources) >= _EDGES_TO_BE_SURE and not may_be_matrix:
        return _SURELY_EDGE_INDEX
    return POSSIBLE


def read(document: Document) -> Records:
    table = table_of(document)
    rows = _rows_without_numbering(table)
    if not _are_two_equal_rows(rows):
        raise document.error("expected two rows of the same length: the sources and the targets")
    table.record()
    for row in reversed(rows):
        if "" in row.cells:
            raise table.document.error("an edge lacks an end", row.offset)
    cells = [row.cells for row in rows]
    if all(map(_has_only_ids, rows)):
        cells = [list(map(_in_plain_digits, row.cells)) for row in rows]
    names, positions = np.unique(np.array(cells, object), return_inverse=True)
    return Records(positions.reshape(2, -1).T, names.tolist())


def _rows_without_numbering(table: TextTable) -> list[Row]:
    """Return the rows, without the numbers that pandas puts above and beside two of them."""
    if len(table.rows) != 3:
        return table.rows
    header, *body = table.rows
    has_row_numbers = not header.cells[0]
    first_column = 1 if has_row_numbers else 0
    if not counts_up(header.cells[first_column:]):
        return table.rows
    return [Row(row.offset, row.cells[first_column:]) for row in body]


def _are_two_equal_rows(rows: list[Row]) -> bool:
    """Return whether there are two rows, of equal length."""
    return len(rows) == 2 and len(rows[0].cells) == len(rows[1].cells)


def _has_only_ids(row: Row) -> bool:
    """Return whether every cell is a whole number, however it is written."""
    return all(
        is_number(cell) and len(cell) < _ID_LENGTH_LIMIT and not is_fraction(cell)
        for cell in row.cells
    )


def _in_plain_digits(cell: str) -> str:
    """Return a whole number such as 7.0e+00, which numpy writes, as 7."""
    if cell.isdecimal():
        return cell
    return f"{float(cell.replace(',', '.')):.0f}"


EDGE_INDEX = Format("edgeindex", "edge index in two long rows", None, read)
