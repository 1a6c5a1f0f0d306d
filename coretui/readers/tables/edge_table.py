"""A table with one edge per row: its ends, and the rows that cannot be trusted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from coretui.readers.source.document import Document
from coretui.readers.tables.ends import choose_ends
from coretui.readers.tables.headers import Heading, find_heading
from coretui.readers.tables.rows import BLANKS, Rows
from coretui.readers.tables.separators import sample_rows
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import is_number
from coretui.runtime.errors import quote

_ODD_ROWS_CHECKED = 40
_WIDEST_PLAIN_ROW = 4  # Two ends, a weight and a time.
_LIST_MARKS = re.compile(r"[\s,;|\[\]']+")


@dataclass
class EdgeTable:
    table: TextTable
    heading: Heading
    ends: tuple[int, int]

    @classmethod
    def of(cls, document: Document) -> "EdgeTable":
        table = table_of(document)
        table.record()
        heading = document.memo["heading"] = find_heading(table)
        _refuse_brackets(table, heading)
        table.refuse_terminators()
        ends = document.memo["ends"] = choose_ends(table, heading)
        if not document.options.columns:
            _refuse_listed_neighbours(table, heading, ends)
        return cls(table, heading, ends)

    @property
    def titles(self) -> list[str]:
        """Of the source and the target; empty without a header."""
        names = self.heading.names or []
        return [names[end] if end < len(names) else "" for end in self.ends]

    @property
    def column_numbers(self) -> list[int]:
        return [self.table.margin + end + 1 for end in self.ends]

    def rows(self) -> Iterator[Rows]:
        """Both ends of each row, in the order of their columns.

        A row with one end may be damaged, so it passes only where the user chose the columns.
        """
        for rows in self.table.batches(self.heading.body[0].offset, self.ends):
            is_empty = np.diff(rows.cells.ends) == 0
            if is_empty.any() and not self.table.document.options.columns:
                for row in np.flatnonzero(is_empty[::2] != is_empty[1::2])[:1]:
                    raise self._incomplete(rows, row)
            self._check_widths(rows)
            yield rows

    def offset_of(self, row: int) -> int:
        for rows in self.rows():
            if row < len(rows):
                break
            row -= len(rows)
        return int(rows.offsets[row])

    def _incomplete(self, rows: Rows, row: int) -> Exception:
        document, offset = self.table.document, int(rows.offsets[row])
        found = quote(document.data[offset : document.next_line(offset)].decode().strip())
        sample = self.table.rows
        is_list = len({row.cells[0] for row in sample}) == len(sample) and not self.heading.names
        has_neighbours = any(len(row.cells) > 1 for row in sample)
        remedy = "; --columns {},{} skips such rows".format(*self.column_numbers) * has_neighbours
        if is_list and has_neighbours:
            remedy = "; for an adjacency list, use --format adjlist"
        return document.error(f"expected two node names, found {found}{remedy}", offset)

    def _check_widths(self, rows: Rows) -> None:
        """A row with more cells than the others may hold a name that was split in two."""
        table, names = self.table, self.heading.names
        document, by_blanks = table.document, table.dialect.delimiter == BLANKS
        if document.options.format or document.options.columns or "layout" in document.choices:
            return
        usual = len(names) if names else min(len(row.cells) for row in self.heading.body)
        wider = np.flatnonzero(rows.widths > max(2, usual))
        spread = wider[:: max(1, len(wider) // _ODD_ROWS_CHECKED)]
        for offset in rows.offsets[[*spread, rows.widths.argmax()] if len(wider) else []].tolist():
            cells = sample_rows(document, table.dialect, offset, table.stop, size=1)[0].cells
            extra = [cell for cell in cells[usual:] if cell]
            if by_blanks and max(self.ends) < 2 and cells[2].startswith("{"):
                continue
            if all(map(is_number, extra)) and len(cells) <= max(_WIDEST_PLAIN_ROW, usual + 1):
                continue
            # Where the cell after the ends is a number in every row, nothing has shifted.
            after = max(self.ends) + 1
            if usual > after and is_number(cells[after]):
                continue
            remedy = "--delimiter or --format" if by_blanks else "--columns, or quote the name"
            raise document.error(
                f"{len(cells)} cells where other rows have {usual}, so a name may have been "
                f"split; settle it with {remedy}",
                offset,
            )


def _refuse_brackets(table: TextTable, heading: Heading) -> None:
    """Printed tuples and networkx's multiline lists split into cells, but not into names."""
    body = heading.body
    opened = all(row.cells[0][:1] in ("(", "[") and row.cells[0][-1] not in ")]" for row in body)
    if opened and all(row.cells[-1].rstrip(",")[-1:] in (")", "]") for row in body):
        raise table.document.error("the pairs are in brackets; remove those", body[0].offset)
    for row in body if table.dialect.delimiter == BLANKS else ():
        braces = [at for at, cell in enumerate(row.cells) if cell.startswith(("{}", "{'"))]
        if 1 in braces:
            raise table.document.error(
                "attributes follow a single name; multiline adjacency lists are not read",
                row.offset,
            )
        between = row.cells[2 : braces[0]] if braces else []
        if not table.document.options.columns and not all(map(is_number, between)):
            raise table.document.error(
                "there are more than two words before the attributes, so a name has a space; "
                "save the file with another separator",
                row.offset,
            )


def _refuse_listed_neighbours(table: TextTable, heading: Heading, ends: tuple[int, int]) -> None:
    """In `ann,"bob;cy"` the second cell is no name if bob and cy have rows of their own."""
    rows = [row.cells for row in heading.body if len(row.cells) > max(ends)]
    nodes, seconds = {row[min(ends)] for row in rows}, [row[max(ends)] for row in rows]
    parts = (set(_LIST_MARKS.split(cell)) - {""} for cell in seconds if cell not in nodes)
    if 4 * sum(len(names) > 1 and names <= nodes for names in parts) > len(seconds):
        raise table.document.error(
            "one cell lists several neighbours; give each its own cell or row, "
            "or keep such cells as names with --columns",
            heading.body[0].offset,
        )
