"""Lays out a table's texts in columns, in time that is linear in its cells.

rich's own table measures and renders each cell as a document, at about 0.1 ms a cell.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style

_BOLD = Style(bold=True)
_NARROWEST_TEXT = 4


class GridColumn(NamedTuple):
    """One column of a table, with its cells written out."""

    title: str
    """It may have several lines."""
    cells: Sequence[str]
    holds_text: bool
    """Text stands flush left, and numbers flush right."""
    is_bold: bool

    @property
    def width(self) -> int:
        return max(map(_width_of, [*self.title.split("\n"), *self.cells]))


def grid_segments(columns: Sequence[GridColumn], room: int, ascii_only: bool) -> Iterator[Segment]:
    """Yield the titles, a rule below them, and then the rows, for a screen that is `room` wide."""
    widths = [column.width for column in columns]
    has_room_to_pad = sum(width + 2 for width in widths) <= room
    gap = "  " if has_room_to_pad else " "
    all_gaps = len(gap) * (len(columns) - 1)
    _narrow_texts(columns, widths, room - all_gaps)
    ellipsis = "~" if ascii_only else "…"

    def line(texts: Sequence[str], is_title: bool) -> Iterator[Segment]:
        for index, (column, text) in enumerate(zip(columns, texts, strict=True)):
            if index:
                yield Segment(gap)
            aligned = _aligned(text, widths[index], column.holds_text, ellipsis)
            yield Segment(aligned, _BOLD if is_title or column.is_bold else None)
        yield Segment.line()

    for titles in _title_lines(columns):
        yield from line(titles, is_title=True)
    yield Segment(("-" if ascii_only else "─") * (sum(widths) + all_gaps))
    yield Segment.line()
    for cells in zip(*(column.cells for column in columns), strict=True):
        yield from line(cells, is_title=False)


def _narrow_texts(columns: Sequence[GridColumn], widths: list[int], room: int) -> None:
    """Take from the widths of the widest texts until all fit the room. No number is cut."""
    texts = [index for index, column in enumerate(columns) if column.holds_text]
    while texts and sum(widths) > room:
        widest = max(texts, key=widths.__getitem__)
        if widths[widest] <= _NARROWEST_TEXT:
            return
        widths[widest] -= 1


def _title_lines(columns: Sequence[GridColumn]) -> Iterator[tuple[str, ...]]:
    """Return the titles line by line. All end on the last line."""
    titles = [column.title.split("\n") for column in columns]
    height = max(map(len, titles))
    padded = [[""] * (height - len(lines)) + lines for lines in titles]
    return zip(*padded, strict=True)


def _width_of(text: str) -> int:
    """Return the cells that a printable text takes. Most are ASCII, and need no look-up."""
    return len(text) if text.isascii() else cell_len(text)


def _aligned(text: str, width: int, is_flush_left: bool, ellipsis: str) -> str:
    spare = width - _width_of(text)
    if spare < 0:
        return set_cell_size(text, width - 1) + ellipsis
    if is_flush_left:
        return text + " " * spare
    return " " * spare + text
