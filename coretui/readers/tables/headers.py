"""Finds where an edge table's data starts, and what its columns are titled.

From the top, a table may have captions (free text, such as "Links in 2020"), a header (the row of
column titles), and the body. The header may also stand in a comment. A row that plainly names the
two ends, as `source,target` does, is the header; any other first row is weighed by
`header_evidence`. The strongest sign throughout is that a node's name tends to recur further down,
while a title or a caption does not.
"""

from collections import Counter
from dataclasses import dataclass

from coretui.readers.tables.header_evidence import has_numbered_siblings, is_header
from coretui.readers.tables.layouts import Layout
from coretui.readers.tables.long_form import check_for_long_form
from coretui.readers.tables.rows import BLANKS, MOST_INTEGER_DIGITS
from coretui.readers.tables.second_headers import without_second_headers
from coretui.readers.tables.separators import MOST_CAPTION_ROWS, Row
from coretui.readers.tables.text_table import LEAST_WIDE_HEADER, TextTable
from coretui.readers.tables.vocabulary import are_titles, is_number, named_ends
from coretui.runtime.errors import count

_MOST_COUNT_LINES = 2
"""A list may start with one line for the number of nodes and one for the number of edges."""
_LEAST_ROWS_TO_COMPARE = 3
"""Fewer rows match a count too easily by chance."""


@dataclass
class Heading:
    """The titles of a table's columns, and where its data starts."""

    titles: list[str] | None
    """None without a header."""
    body: list[Row]
    """The first rows of data."""
    layout: Layout | None = None
    """The well-known layout that the table has, once `choose_ends` has recognised one."""

    @property
    def width(self) -> int:
        """The number of columns that the titles or the first rows have."""
        return max(len(self.titles or ()), *(len(row.cells) for row in self.body))


def find_heading(table: TextTable) -> Heading:
    """Return a table's heading, and record in the document's choices how it was found."""
    document = table.document
    rows = table.rows
    if document.source.has_header and len(rows) > 1:
        check_for_long_form(table)  # A data frame comes here without a choice of shape.
        return Heading(rows[0].cells, rows[1:])
    if not rows:
        raise document.error("there are no edges in it, only comments or empty rows")

    has_header = document.options.header
    named_header = None if has_header is False else _find_named_header(table)
    captions = _count_captions(table) if named_header is None else named_header
    first, *body = rows[captions:]

    if has_header is not False and named_header is None and not captions:
        titles = _titles_in_comment(table)
        if titles:
            document.choose("header", "in a comment")
            return Heading(titles, [first, *body])

    if has_header is None:
        has_header = named_header is not None or is_header(table, first, body)
    if captions:
        document.choose("title", f"{count(captions, 'row')} skipped")
    if not has_header:
        document.choose("header", "none")
        return Heading(None, [first, *body])
    document.choose("header", f"line {document.line_number(first.offset)}")
    return _heading_from_header(table, first, body)


def _heading_from_header(table: TextTable, header: Row, body: list[Row]) -> Heading:
    _refuse_repeated_header(table, header)
    body = without_second_headers(table, body)
    if not body:
        raise table.document.error("there is a header, but no edges below it", header.offset)
    if _has_row_names(header, body):
        return Heading(["", *header.cells], body)
    return Heading(header.cells, body)


def _has_row_names(header: Row, body: list[Row]) -> bool:
    """Return whether the first column numbers the rows and has no title, as R writes it."""
    if len(header.cells) < 2 or any(len(row.cells) != len(header.cells) + 1 for row in body):
        return False
    firsts = {row.cells[0] for row in body}
    if len(firsts) < len(body) or not all(map(str.isdecimal, firsts)):
        return False
    # The column without a title could also be the last: weights after two ends.
    seconds = {row.cells[1] for row in body}
    thirds = {row.cells[2] for row in body}
    may_be_weights = all(map(is_number, thirds)) and seconds.isdisjoint(thirds)
    return not may_be_weights


def _find_named_header(table: TextTable) -> int | None:
    """Return the index of the row that names both ends, if only captions are above it."""
    document = table.document
    asked = {name.lower() for name in document.options.column_list if not name.isdecimal()}
    if document.data.startswith(b"source,target\n") and not asked:
        return 0  # Our own edge tables start so, even where a node is called `source`.
    for index, row in enumerate(table.rows[:MOST_CAPTION_ROWS]):
        if asked and asked <= {cell.lower() for cell in row.cells}:
            return index
        ends = named_ends(row.cells)
        if not ends or _are_node_names(table, row, [row.cells[end] for end in ends]):
            continue
        if _is_above_named_header(table, index):
            continue  # This row is a caption, such as "Links from A to B".
        if not any(_is_edge(table, above) for above in table.rows[:index]):
            return index
    return None


def _is_above_named_header(table: TextTable, index: int) -> bool:
    """Return whether the row after this one names both ends too, with cells that never recur."""
    if index + 1 == len(table.rows):
        return False
    following = table.rows[index + 1]
    if not named_ends(following.cells):
        return False
    return not any(table.recurs(cell, following) for cell in following.cells[:2])


def _is_edge(table: TextTable, row: Row) -> bool:
    return len(row.cells) > 1 and _are_node_names(table, row, row.cells[:2])


def _are_node_names(table: TextTable, row: Row, cells: list[str]) -> bool:
    """Return whether some cells of a row recur below it, or are numbered like the names below.

    It does not count as recurring if the whole row is a header that is repeated.
    """
    document = table.document
    below = [other for other in table.rows if other.offset > row.offset]
    if has_numbered_siblings(cells, below):
        return True
    names_ends = named_ends(row.cells) is not None
    if names_ends and any(other.cells == row.cells for other in below):
        return False
    if not any(cell and table.recurs(cell, row) for cell in cells):
        return False
    if not names_ends:
        return True
    return document.data.find(b"\n" + table.line_at(row.offset), row.offset) < 0


def _count_captions(table: TextTable) -> int:
    """Return how many rows at the top are too short or too long to belong to the table."""
    rows = table.rows
    # Counting from the bottom lets the lower rows win a tie.
    usual_width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    lower_rows = rows[min(len(rows) // 2, MOST_CAPTION_ROWS) :]
    has_numeric_ends = all(is_number(cell) for row in lower_rows for cell in row.cells[:2])
    most_captions = min(MOST_CAPTION_ROWS, len(rows) - 1)
    for index in range(most_captions):
        if not _is_caption(table, index, usual_width, has_numeric_ends):
            return index
    return most_captions


def _is_caption(table: TextTable, index: int, usual_width: int, has_numeric_ends: bool) -> bool:
    """Return whether a row, which has only captions above it, is one too."""
    row = table.rows[index]
    following = table.rows[index + 1]
    filled = [cell for cell in row.cells if cell]
    if is_number(filled[0]) and (len(filled) > 1 or not _is_count(table, filled[0])):
        return False
    if len(row.cells) == 1 and usual_width > 1:
        return is_number(filled[0]) or not table.recurs(filled[0], row)
    if has_numeric_ends:
        may_be_header = len(row.cells) <= usual_width and any(map(is_number, following.cells[:2]))
        if may_be_header:
            return False
        return not any(table.recurs(cell, row) for cell in filled[:2] if not is_number(cell))
    # Among names in words, a caption must be set off by a blank line or a comment.
    is_set_off = following.offset > table.document.next_line(row.offset)
    return len(row.cells) != usual_width and is_set_off and not table.recurs(filled[0], row)


def _is_count(table: TextTable, cell: str) -> bool:
    """Return whether a cell on a line of its own is the number of nodes or of edges."""
    if not cell.isdecimal() or len(cell) > MOST_INTEGER_DIGITS:
        return False
    lone_cells = table.widths[1]
    edge_count = table.widths.total() - lone_cells
    if lone_cells > _MOST_COUNT_LINES or edge_count < _LEAST_ROWS_TO_COMPARE:
        return False
    nodes_seen = {name for row in table.rows if len(row.cells) > 1 for name in row.cells[:2]}
    if int(cell) in (edge_count, len(nodes_seen)):
        return True
    has_unseen_rows = len(table.rows) != table.widths.total()
    return has_unseen_rows and int(cell) > len(nodes_seen)


def _titles_in_comment(table: TextTable) -> list[str] | None:
    """Return the titles in the comment just above the first row, as STRING and numpy write them."""
    width = max(len(row.cells) for row in table.rows)
    titles = _split_last_comment(table)
    if titles is None:
        return None
    if not titles[0] and len(titles) > width:
        del titles[0]  # The comment's marker stood apart, and became a cell.

    # A wide table may leave its last columns empty in all sampled rows.
    is_wide = width >= LEAST_WIDE_HEADER
    most_titles = 2 * width if is_wide else width
    if not width <= len(titles) <= most_titles:
        return None

    asked = {name.lower() for name in table.document.options.column_list}
    if any(title.lower() in asked for title in titles):
        return titles
    if named_ends(titles, twins=not any(map(is_number, titles))):
        return titles
    # Prose has as many words as a row has cells by chance, but not as many tabs or commas.
    if is_wide and table.dialect.delimiter != BLANKS and are_titles(titles):
        return titles
    return None


def _split_last_comment(table: TextTable) -> list[str] | None:
    """Return the cells of the line above the first row, less its marker, if it is a comment."""
    first = table.rows[0]
    above = table.document.data[: first.offset].rstrip()
    offset = above.rfind(b"\n") + 1
    if not above[offset:].lstrip().startswith((b"#", b"%")):
        return None
    line = above[offset:].decode()
    # Titles with spaces need their tabs, though the numbers below split at any blank.
    has_enough_tabs = len(first.cells) > 1 and line.count("\t") >= len(first.cells) - 1
    if table.dialect.delimiter == BLANKS and has_enough_tabs:
        cells = [cell.strip() for cell in line.split("\t")]
    else:
        cells = table.split_line(offset)
    cells[0] = cells[0].lstrip("#% ")
    return cells


def _refuse_repeated_header(table: TextTable, header: Row) -> None:
    """Raise if the header comes again, as where files were joined: it would become an edge."""
    document = table.document
    if document.options.header is not None:
        return
    again = document.data.find(b"\n" + table.line_at(header.offset), header.offset, table.stop)
    if again >= 0:
        raise document.error("the header is repeated here; remove this line", again + 1)
