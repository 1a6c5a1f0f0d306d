"""A table with one edge per row: which columns hold its ends, and checks for damaged rows."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from coretui.readers.source.document import Document
from coretui.readers.source.log import FindingKey
from coretui.readers.tables.dropping import row_with_titles
from coretui.readers.tables.ends import settings_for_ends
from coretui.readers.tables.headers import Heading, find_heading
from coretui.readers.tables.integer_ends import read_integer_ends
from coretui.readers.tables.member_advice import choose_ends_unless_lists
from coretui.readers.tables.numbering import Numbered, number_cells
from coretui.readers.tables.numeric_rows import first_true
from coretui.readers.tables.read_ahead import read_ahead
from coretui.readers.tables.rivals import mention_settings
from coretui.readers.tables.rows import BLANKS, WINDOW_BYTES, Rows
from coretui.readers.tables.separators import sample_rows
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import is_number
from coretui.runtime.errors import InputError, quote
from coretui.runtime.mentions import mention

HEADING = FindingKey[Heading]()
"""The header that was found in an edge table, and the rows below it."""
END_COLUMNS = FindingKey[tuple[int, int]]()
"""The columns that were chosen as the source and the target, from 0."""

_WIDE_ROWS_CHECKED = 40
"""About this many of a batch's overlong rows are looked at, since each is split again in Python."""
_WIDEST_PLAIN_ROW = 4
"""A plain edge list has at most two ends, a weight and a time."""
_MOST_LIST_SHARE = 0.25
"""Up to this share of rows may look like lists of neighbours by chance, as "Lee, Ann" can."""
_LIST_PUNCTUATION = re.compile(r"[\s,;|\[\]']+")


@dataclass
class EdgeTable:
    """A table whose header and end columns are settled."""

    table: TextTable
    heading: Heading
    ends: tuple[int, int]
    """The source's column and the target's, from 0."""

    @classmethod
    def of(cls, document: Document) -> "EdgeTable":
        """Read a document as an edge table.

        Each finding is stored at once, so that `survey` can show it if a later step fails.
        """
        table = table_of(document)
        table.record()
        heading = find_heading_with(table, table.known_titles)
        document.findings.put(HEADING, heading)
        _refuse_bracketed_pairs(table, heading)
        _refuse_misplaced_attributes(table, heading)
        table.refuse_terminators()
        ends = choose_ends_unless_lists(table, heading)
        document.findings.put(END_COLUMNS, ends)
        if not document.options.columns:
            _refuse_listed_neighbours(table, heading, ends)
        return cls(table, heading, ends)

    @property
    def titles(self) -> list[str]:
        """The titles of the source's column and the target's; empty strings without a header."""
        titles = self.heading.titles or []
        return [titles[end] if end < len(titles) else "" for end in self.ends]

    def batches(self, columns: tuple[int, ...]) -> Iterator[Rows]:
        """Split the rows of data, and keep the cells of one or two columns."""
        table = self.table
        batches = table.batches(self.heading.body[0].offset, columns)
        if table.stop - table.start <= WINDOW_BYTES:
            return batches
        return read_ahead(batches, table.document.job)

    def rows(self) -> Iterator[Rows]:
        """Yield batches with both ends of each row, in the order of their columns.

        A row with one end may be damaged, so it passes only where the user chose the columns.
        """
        for rows in self.batches(self.ends):
            if not self.table.document.options.columns:
                self._require_both_ends(rows)
            self._refuse_split_names(rows)
            yield rows

    def numbered_ends(self) -> Numbered:
        """Return both ends of each row as numbers, in the order of their columns."""
        table = self.table
        dialect = table.dialect._replace(first=min(self.ends), second=max(self.ends))
        start = self.heading.body[0].offset
        ends = read_integer_ends(table.document, dialect, start, table.stop, self._most_cells)
        if ends is None:
            return number_cells(self.rows)
        return Numbered(ends.reshape(-1), None)

    def line_of(self, row: int) -> int:
        """Return the line number of a row of data, counted from 0. This splits the text again."""
        for rows in self.batches(self.ends):
            if row < len(rows):
                break
            row -= len(rows)
        return self.table.document.line_number(int(rows.offsets[row]))

    @cached_property
    def _usual_width(self) -> int:
        """How many cells the header has, or else the narrowest of the first rows."""
        if self.heading.titles:
            return len(self.heading.titles)
        return min(len(row.cells) for row in self.heading.body)

    @property
    def _most_cells(self) -> int:
        """How many cells a row may have, without raising the doubt that a name was split."""
        options = self.table.document.options
        if options.format or options.columns or self.heading.layout:
            return sys.maxsize
        return max(2, self._usual_width)

    def _require_both_ends(self, rows: Rows) -> None:
        is_empty = np.diff(rows.cells.ends) == 0
        if not is_empty.any():
            return
        row = first_true(is_empty[::2] != is_empty[1::2])
        if row is not None:
            raise self._one_end_error(int(rows.offsets[row]))

    def _one_end_error(self, offset: int) -> InputError:
        table = self.table
        found = quote(table.line_at(offset).decode().strip())
        cause = f"expected two node names, found {found}"
        if any(len(row.cells) > 1 for row in table.rows):
            are_firsts_distinct = len({row.cells[0] for row in table.rows}) == len(table.rows)
            if are_firsts_distinct and not self.heading.titles:
                cause += f"; for an adjacency list, use {mention('format', 'adjlist')}"
            else:
                columns = mention_settings(settings_for_ends(table, self.ends))
                cause += f"; {columns} skips such rows"
        return table.document.error(cause, offset)

    def _refuse_split_names(self, rows: Rows) -> None:
        """Raise if a row has more cells than the others, and a name may have been split in two."""
        table = self.table
        document = table.document
        usual_width = self._usual_width
        wider_rows = np.flatnonzero(rows.widths > self._most_cells)
        if not len(wider_rows):
            return

        stride = max(1, len(wider_rows) // _WIDE_ROWS_CHECKED)
        checked_rows = [*wider_rows[::stride], rows.widths.argmax()]
        for offset in rows.offsets[checked_rows].tolist():
            cells = sample_rows(document, table.dialect, offset, table.stop, size=1)[0].cells
            if self._are_extra_cells_harmless(cells, usual_width):
                continue
            if table.dialect.delimiter == BLANKS:
                remedy = f"{mention('delimiter')} or {mention('format')}"
            else:
                remedy = f"{mention('columns')}, or quote the name"
            raise document.error(
                f"{len(cells)} cells where other rows have {usual_width}, so a name may have been "
                f"split; settle it with {remedy}",
                offset,
            )

    def _are_extra_cells_harmless(self, cells: list[str], usual_width: int) -> bool:
        """Return whether a row that is wider than usual still has its ends in their columns."""
        after_ends = max(self.ends) + 1
        if self.table.dialect.delimiter == BLANKS and after_ends <= 2 and cells[2].startswith("{"):
            return True  # networkx writes a dict of attributes there.
        are_extras_numbers = all(is_number(cell) for cell in cells[usual_width:] if cell)
        if are_extras_numbers and len(cells) <= max(_WIDEST_PLAIN_ROW, usual_width + 1):
            return True
        # If the usual column after the ends holds a number, no part of a name has moved into it.
        return usual_width > after_ends and is_number(cells[after_ends])


def find_heading_with(table: TextTable, titles: list[str]) -> Heading:
    """Return a table's heading, given some titles that the user has shown it to have, or none."""
    document = table.document
    index = row_with_titles(table.rows, titles) if titles else None
    if index is None or document.options.header is False or document.source.has_header:
        return find_heading(table)
    offset = table.rows[index].offset
    is_repeated = document.data.find(b"\n" + table.line_at(offset), offset, table.stop) >= 0
    if is_repeated and document.options.header is None:
        raise document.error("this header is repeated further down; remove the repeats", offset)
    with_header = replace(document, options=replace(document.options, header=True))
    return find_heading(replace(table, document=with_header, rows=table.rows[index:]))


def _refuse_bracketed_pairs(table: TextTable, heading: Heading) -> None:
    """Raise if the rows are printed tuples, whose brackets would become part of the names."""

    def is_bracketed(cells: list[str]) -> bool:
        opens = cells[0].startswith(("(", "[")) and not cells[0].endswith((")", "]"))
        return opens and cells[-1].rstrip(",").endswith((")", "]"))

    if all(is_bracketed(row.cells) for row in heading.body):
        cause = "the pairs are in brackets; remove those"
        raise table.document.error(cause, heading.body[0].offset)


def _refuse_misplaced_attributes(table: TextTable, heading: Heading) -> None:
    """Raise if the dict of attributes that networkx writes does not follow exactly two names."""
    document = table.document
    if table.dialect.delimiter != BLANKS:
        return
    for row in heading.body:
        dict_columns = [at for at, cell in enumerate(row.cells) if cell.startswith(("{}", "{'"))]
        if not dict_columns:
            continue
        if 1 in dict_columns:
            raise document.error(
                "attributes follow a single name; multiline adjacency lists are not read",
                row.offset,
            )
        between = row.cells[2 : dict_columns[0]]
        if not document.options.columns and not all(map(is_number, between)):
            raise document.error(
                "there are more than two words before the attributes, so a name has a space; "
                "save the file with another separator",
                row.offset,
            )


def _refuse_listed_neighbours(table: TextTable, heading: Heading, ends: tuple[int, int]) -> None:
    """Raise if many rows are like `ann,"bob;cy"`, where bob and cy have rows of their own."""
    left, right = sorted(ends)
    rows = [row.cells for row in heading.body if len(row.cells) > right]
    nodes = {cells[left] for cells in rows}

    def lists_nodes(cell: str) -> bool:
        if cell in nodes:
            return False
        names = set(_LIST_PUNCTUATION.split(cell)) - {""}
        return len(names) > 1 and names <= nodes

    list_count = sum(lists_nodes(cells[right]) for cells in rows)
    if list_count > _MOST_LIST_SHARE * len(rows):
        raise table.document.error(
            "one cell lists several neighbours; give each its own cell or row, "
            f"or keep such cells as names with {mention('columns')}",
            heading.body[0].offset,
        )
