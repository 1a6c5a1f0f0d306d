"""Finds the rows between a table's header and its data: rules, units, types and further titles.

Such a row would become an edge between two nodes that do not exist. It is skipped where that is
plain to see. A row whose first cells recur below is always data.
"""

import re

from coretui.readers.tables.header_evidence import are_titles_of_ends
from coretui.readers.tables.profile import profile_columns
from coretui.readers.tables.separators import Row
from coretui.readers.tables.text_table import TextTable
from coretui.readers.tables.title_words import are_foreign_ends, is_type_or_unit
from coretui.readers.tables.vocabulary import is_number, named_ends
from coretui.runtime.errors import quote

_RULE = re.compile(r"[-=:+]{3,}")
"""A cell of the line that Markdown and SQL shells draw under a header."""
_MOST_SECOND_HEADERS = 3
_LEAST_ROWS_TO_COMPARE = 3
"""Fewer rows are all numeric too easily by chance."""
_ROWS_PROFILED = 200
_QUALTRICS_ROWS = 2
_QUALTRICS_MARK = '"ImportId":'
"""The survey tool Qualtrics writes the questions below the titles, and below those this word."""
_LONGEST_QUOTED_NAME = 20


def without_second_headers(table: TextTable, body: list[Row]) -> list[Row]:
    """Return the rows below a header from the first that is data. Raise if that one is in doubt."""
    document = table.document
    if body and all(_RULE.fullmatch(cell) for cell in body[0].cells if cell):
        body = body[1:]
    is_from_qualtrics = len(body) > _QUALTRICS_ROWS and _QUALTRICS_MARK in body[1].cells[0]
    for index, row in enumerate(body[:_MOST_SECOND_HEADERS]):
        below = body[index + 1 :]
        is_known = is_from_qualtrics and index < _QUALTRICS_ROWS
        if not is_known and not _is_second_header(table, row, below):
            return body[index:]
        document.note(f"line {document.line_number(row.offset)} skipped as a second header")
    return body[_MOST_SECOND_HEADERS:]


def _is_second_header(table: TextTable, row: Row, below: list[Row]) -> bool:
    """Return whether a row is surely no data. Warn or raise if it only may be none."""
    if not below or len(row.cells) < 2 or any(map(is_number, row.cells)):
        return False
    ends = row.cells[:2]
    numeric_columns = _words_above_numbers(row, below)
    are_types = _are_types(ends, below)
    are_titles = are_titles_of_ends(ends)
    if not (numeric_columns or are_types or are_titles):
        return False
    names = [cell for cell in ends if cell.strip("-")]
    if any(table.recurs(name, row) for name in names):
        return False

    if numeric_columns:
        if {0, 1} <= numeric_columns or are_types or are_titles or named_ends(row.cells):
            return True
        if any(table.recurs(cell, row) for cell in row.cells[2:] if cell):
            return False
        raise table.document.error("this looks like a second header row; remove it", row.offset)

    # Without numbers below, only the words speak. In our own edge tables, any word may be a node.
    is_own_table = table.document.data.startswith(b"source,target\n")
    is_one_type = are_types and ends[0] == ends[1]
    if not is_own_table and (is_one_type or are_foreign_ends(*ends)):
        return True
    quoted = " and ".join(quote(cell, _LONGEST_QUOTED_NAME) for cell in ends)
    cause = f"{quoted} were read as an edge; if this is a second header, remove it"
    table.document.warn(cause, row.offset)
    return False


def _words_above_numbers(row: Row, below: list[Row]) -> set[int]:
    """Return the columns in which this row has a word, and the rows below it have numbers."""
    if len(below) < _LEAST_ROWS_TO_COMPARE:
        return set()
    # The next rows may be further headers, which would hide the numbers in a short table.
    start = min(_MOST_SECOND_HEADERS - 1, len(below) - _LEAST_ROWS_TO_COMPARE)
    words_only = [other for other in below[:start] if not any(map(is_number, other.cells))]
    sample = [other.cells for other in below[:_ROWS_PROFILED] if other not in words_only]
    cells_and_columns = zip(row.cells, profile_columns(sample), strict=False)
    return {
        position
        for position, (cell, column) in enumerate(cells_and_columns)
        if cell and column.number_range
    }


def _are_types(ends: list[str], below: list[Row]) -> bool:
    """Return whether the cells are like `string` or `[id]`, and the names far below are not."""
    return all(map(is_type_or_unit, ends)) and not any(map(is_type_or_unit, below[-1].cells[:2]))
