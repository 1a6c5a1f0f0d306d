"""Rewrites a table's text without the columns that the option `drop` names.

Every row stays on its line, so that messages still give the file's own line numbers.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from coretui.readers.source.document import Document
from coretui.readers.tables.column_names import (
    as_column_number,
    describe_column,
    find_column,
    find_title,
)
from coretui.readers.tables.rows import BLANKS, Dialect, Rows, split_rows
from coretui.readers.tables.separators import MOST_CAPTION_ROWS, Row
from coretui.readers.tables.vocabulary import are_titles, is_number, named_ends
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

_LF, _SPACE, _QUOTE = b'\n "'
_SPECIAL_BYTES = b'"\n#%'
"""A cell with one of these is quoted. In the first column, a bare # or % would start a comment."""
_SPECIAL_BETWEEN_BLANKS = b" \t({"
_MOST_COLUMNS_NOTED = 6


class Narrowed(NamedTuple):
    """A text from which some columns were removed."""

    data: bytes
    positions: list[int]
    """Where those columns were, from 0 and in rising order."""
    titles: list[str]
    """The titles that are left, if the user named one and so showed that there is a header."""


class _Titles(NamedTuple):
    """The line of a table in which titles are looked up. It may turn out to be no header."""

    offset: int
    cells: list[str]
    marker: str = ""
    """The # or % before the titles, if they stand in a comment."""
    lacks_corner: bool = False
    """Whether the line leaves out the first of `cells`, as R does above the names of rows."""


def without_columns(
    document: Document, dialect: Dialect, rows: list[Row], stop: int, margin: int
) -> Narrowed:
    """Return a document's text up to `stop`, without the columns to drop.

    `rows` are the table's first rows, and `margin` counts the empty columns that are gone already.
    """
    asked = document.options.drop_list
    header = _find_titles(document, dialect, rows, asked)
    width = max(len(header.cells), *(len(row.cells) for row in rows))
    numbers = list(map(document.source.stored_number, range(margin + 1, margin + width + 1)))
    titles = header.cells if _may_be_titles(document, header, asked) else []
    in_margin = [str(number) for number in range(1, margin + 1)]
    found = {find_column(name, titles, numbers) for name in asked if name not in in_margin}
    positions = sorted(found)
    if len(positions) == width:
        raise InputError(f"{mention('drop')} leaves no column")
    is_titled = document.source.has_header or not all(map(as_column_number, asked))
    note_dropped(document, positions, titles if is_titled else [], numbers)

    start = rows[0].offset
    above = document.data[:start]
    if header.marker or header.lacks_corner:
        start = document.next_line(header.offset)
        above = document.data[: header.offset] + _header_line(header, dialect, positions)
    pieces = _narrowed_text(document, dialect, start, stop, positions)
    kept_titles = [title for position, title in enumerate(titles) if position not in found]
    return Narrowed(b"".join([above, *pieces]), positions, kept_titles if is_titled else [])


def note_dropped(
    document: Document, positions: Sequence[int], titles: Sequence[str], numbers: Sequence[int]
) -> None:
    """Log which columns were dropped, and refuse other options that name one of them."""
    options = document.options
    others = {"columns": options.column_list, "members": [options.members or ""]}
    described = []
    for position in positions:
        title = titles[position] if position < len(titles) else ""
        described.append(describe_column(title, numbers[position]))
        for option, names in others.items():
            if str(numbers[position]) in names or (title and title in names):
                cause = f"{mention(option)} and {mention('drop')} both name column {described[-1]}"
                raise InputError(cause)
    if len(described) > _MOST_COLUMNS_NOTED:
        described[_MOST_COLUMNS_NOTED:] = ["..."]
    document.choose("dropped", ", ".join(described) or "only empty columns")


def row_with_titles(rows: list[Row], titles: Sequence[str]) -> int | None:
    """Return the index of the first row near the top that has all these titles, or None."""
    for index, row in enumerate(rows[:MOST_CAPTION_ROWS]):
        if all(find_title(title, row.cells) is not None for title in titles):
            return index
    return None


def _find_titles(
    document: Document, dialect: Dialect, rows: list[Row], asked: list[str]
) -> _Titles:
    """Return the row with the titles that were asked for, or else the likeliest header."""
    words = [name for name in asked if as_column_number(name) is None]
    index = row_with_titles(rows, words) if words else None
    if index is None:
        commented = _titles_in_comment(document, dialect, rows, words)
        if commented:
            return commented
        below_captions = (at for at, row in enumerate(rows) if len(row.cells) > 1)
        index = next(below_captions, 0)
    row, *body = rows[index:]
    if _lacks_corner(row, body):
        return _Titles(row.offset, ["", *row.cells], lacks_corner=True)
    return _Titles(row.offset, row.cells)


def _may_be_titles(document: Document, header: _Titles, asked: list[str]) -> bool:
    """Return whether a line is fit to be searched for titles, and to be listed as such."""
    if document.options.header is False:
        return False
    has_words = not all(map(is_number, header.cells))
    return has_words or any(name in header.cells for name in asked)


def _titles_in_comment(
    document: Document, dialect: Dialect, rows: list[Row], asked: list[str]
) -> _Titles | None:
    """Return the comment above the first row, if it has a title for each column."""
    above = document.data[: rows[0].offset].rstrip()
    offset = above.rfind(b"\n") + 1
    line = above[offset:].decode().strip()
    if not line.startswith(("#", "%")):
        return None
    width = max(len(row.cells) for row in rows)
    separators = ["\t", None] if dialect.delimiter == BLANKS else [chr(dialect.delimiter)]
    for separator in separators:
        cells = [cell.strip().strip('"') for cell in line.lstrip("#% \t").split(separator)]
        # A wide table may leave its last columns empty in all sampled rows.
        fits = len(cells) == width or (separator is not None and len(cells) > width)
        has_asked_title = any(find_title(title, cells) is not None for title in asked)
        if fits and (has_asked_title or named_ends(cells) or are_titles(cells)):
            return _Titles(offset, cells, marker=line[0])
    return None


def _lacks_corner(header: Row, body: list[Row]) -> bool:
    """Return whether the rows start with their numbers or names, above which there is no title."""
    if len(header.cells) < 2 or not body:
        return False
    if any(len(row.cells) != len(header.cells) + 1 for row in body):
        return False
    firsts, seconds, thirds = ({row.cells[column] for row in body} for column in range(3))
    if len(firsts) < len(body):
        return False
    if not all(map(str.isdecimal, firsts)):
        # Only a matrix is known to have words as the names of its rows.
        return not named_ends(header.cells) and all(is_number(row.cells[-1]) for row in body)
    # The column without a title could also be the last: weights after two ends.
    may_be_weights = all(map(is_number, thirds)) and seconds.isdisjoint(thirds)
    return not may_be_weights


def _header_line(header: _Titles, dialect: Dialect, dropped: list[int]) -> bytes:
    """Return the line of a header that is not split like the rows, without the dropped titles."""
    titles = [title for position, title in enumerate(header.cells) if position not in dropped]
    separator = "\t" if dialect.delimiter == BLANKS else chr(dialect.delimiter)
    if header.marker:
        return f"{header.marker} {separator.join(titles)}\n".encode()
    quoted = ['"' + title.replace('"', '""') + '"' for title in titles]
    return f"{separator.join(quoted)}\n".encode()


def _narrowed_text(
    document: Document, dialect: Dialect, start: int, stop: int, dropped: list[int]
) -> Iterator[bytes]:
    """Yield the text between two offsets without some columns. Comments become empty lines."""
    data = np.frombuffer(document.data, np.uint8)
    lines_read = 0
    lines_written = 0
    for rows in split_rows(document, dialect, start, stop):
        last_offset = int(rows.offsets[-1])
        line_ends = start + np.flatnonzero(data[start:last_offset] == _LF)
        lines = lines_read + np.searchsorted(line_ends, rows.offsets)
        text = _narrowed_rows(rows, dialect, dropped, lines - lines_written)
        yield text
        lines_read += len(line_ends)
        lines_written += text.count(b"\n")
        start = last_offset
    yield b"\n"


def _narrowed_rows(rows: Rows, dialect: Dialect, dropped: list[int], lines: Array) -> bytes:
    """Return a batch as text without some columns, and without a line feed after its last row.

    `lines` says how many line feeds are to stand before each row.
    """
    text, bounds = rows.cells
    lengths = np.diff(bounds)
    row_of_cell = np.repeat(np.arange(len(rows)), rows.widths)
    column_of_cell = np.arange(len(lengths)) - rows.first_cells()[row_of_cell]
    is_kept = ~np.isin(column_of_cell, dropped)
    text = text[: bounds[-1]][np.repeat(is_kept, lengths)]
    row_of_cell = row_of_cell[is_kept]
    ends = np.cumsum(lengths[is_kept])
    starts = ends - lengths[is_kept]

    # Before a row's first cell come line feeds, and before any other comes one separator.
    is_first = np.diff(row_of_cell, prepend=-1) > 0
    inner_line_feeds = np.searchsorted(np.flatnonzero(text == _LF), starts[is_first])
    gaps = np.ones(len(starts), np.int64)
    gaps[is_first] = np.diff(lines[row_of_cell[is_first]] - inner_line_feeds, prepend=0)
    gap_bytes = np.where(is_first, _LF, dialect.delimiter or _SPACE)

    is_quoted = _needs_quotes(text, starts, ends, dialect)
    inner_quotes = np.flatnonzero(text == _QUOTE)
    # Bytes for one place keep this order: a closing quote, the gap, an opening quote.
    quote_bytes = np.full(len(starts), _QUOTE)
    places = np.column_stack((starts, starts, ends)).ravel()
    values = np.column_stack((gap_bytes, quote_bytes, quote_bytes)).ravel()
    repeats = np.column_stack((gaps, is_quoted, is_quoted)).ravel()
    places = np.append(np.repeat(places, repeats), inner_quotes)
    values = np.append(np.repeat(values, repeats), text[inner_quotes])
    return np.insert(text, places, values).tobytes()


def _needs_quotes(text: Array, starts: Array, ends: Array, dialect: Dialect) -> Array:
    """Return a mask of the cells that would not be read back the same without quotes."""
    is_by_blanks = dialect.delimiter == BLANKS
    separators = _SPECIAL_BETWEEN_BLANKS if is_by_blanks else bytes([dialect.delimiter])
    is_special = np.isin(text, list(_SPECIAL_BYTES + separators))
    specials_before = np.append(0, np.cumsum(is_special))
    needs_quotes: Array = specials_before[ends] > specials_before[starts]
    if is_by_blanks:
        needs_quotes |= starts == ends
    return needs_quotes
