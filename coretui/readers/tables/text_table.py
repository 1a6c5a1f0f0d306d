"""A document seen as rows of cells: what edge lists, adjacency lists and matrices share.

`table_of` finds where the table lies in the text, how its cells are separated and which lines are
comments. It keeps the first rows as strings, for the code that judges what they mean.
"""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from coretui.readers.source.document import Document
from coretui.readers.source.log import FindingKey, ReadingWarning
from coretui.readers.tables.dropping import without_columns
from coretui.readers.tables.rewrites import rewrite
from coretui.readers.tables.rows import (
    ALL_COMMENTS,
    BLANKS,
    SPACED_COMMENTS,
    WINDOW_BYTES,
    Dialect,
    Rows,
    split_rows,
)
from coretui.readers.tables.separators import (
    MOST_CAPTION_ROWS,
    Row,
    choose_separator,
    row_widths,
    sample_rows,
    separator_name,
)
from coretui.readers.tables.vocabulary import are_titles, is_number, named_ends
from coretui.runtime.errors import InputError, quote

LEAST_WIDE_HEADER = 4
"""A comment with this many titles may be a header even if none of them names an end."""

_EXCEL_SEPARATOR_LINE = re.compile(rb'"?sep=([ -~\t])"?[ \t]*\n', re.IGNORECASE)
_OPENING_FENCE = re.compile(rb"\s*```[\w-]*[ \t]*\n")
_MARKED_LINE = re.compile(rb"^[ \t]*(?:#[^\s#]|%[^\s%]).*\n", re.MULTILINE)
"""A line such as `#a b`, with no space after its # or %: a comment, or a row."""

# These limits keep the time for judging a table independent of its size.
_MARKED_LINES_CHECKED = 50
_BYTES_CHECKED_FOR_CLOSING_FENCE = 100
_MOST_REMARK_BYTES = 2**16
_STRETCHES = 16
_STRETCH_BYTES = 24 * 1024
_STRETCH_ROWS = 200

_SEPARATORS_OF_TITLES = "\t,;|"
"""A title that is alone on its line gets the first, which leaves a single column in one piece."""


@dataclass
class TextTable:
    """Where a table lies in a document, how to split it, and its first rows."""

    document: Document
    """The document to which all offsets refer. If the text had to be rewritten, this is a copy
    with the new text, which records its choices and warnings in the same place as the original."""
    dialect: Dialect
    start: int
    """The offset of the table's first line."""
    stop: int
    """The offset after its last line."""
    rows: list[Row]
    """The first rows only."""
    remarks: list[str] = field(default_factory=list)
    """The comment lines above the first row."""
    warning: ReadingWarning | None = None
    """What `record` is to warn of."""
    margin: int = 0
    """How many empty columns were dropped on the left."""
    dropped: tuple[int, ...] = ()
    """The columns of the text, from 1 and in rising order, that the option `drop` removed."""
    known_titles: list[str] = field(default_factory=list)
    """The cells of a row that must be the header, since the user dropped a column by its title."""
    has_colons: bool = False
    """The rows were written as `a: b, c`."""

    @cached_property
    def widths(self) -> Counter[int]:
        """How many rows the whole file has of each width."""
        return row_widths(self.document, self.dialect, self.start, self.stop)

    @property
    def is_konect(self) -> bool:
        """Whether it starts with a `% ` comment, like KONECT's files, whose ends come first."""
        return bool(self.remarks) and self.remarks[0].startswith("% ")

    def column_number(self, position: int) -> int:
        """Return the number by which the user knows a column: the file's own, from 1."""
        number = self.margin + position + 1
        for dropped in self.dropped:
            if dropped <= number:
                number += 1
        return self.document.source.stored_number(number)

    def column_numbers(self, width: int) -> list[int]:
        """Return the numbers of the first columns."""
        return [self.column_number(position) for position in range(width)]

    def sample_across(self, first_rows: list[Row]) -> list[list[str]]:
        """Return the cells of these rows, and of evenly spaced stretches from the rest of the file.

        The first rows alone would mislead, since a sorted file starts with few distinct names.
        """
        document = self.document
        sample = [row.cells for row in first_rows]
        start = document.next_line(first_rows[-1].offset)
        spacing = max(_STRETCH_BYTES, (self.stop - start) // _STRETCHES)
        for offset in range(start, self.stop - 1, spacing):
            stretch_start = document.next_line(offset)
            stretch_stop = document.next_line(min(offset + _STRETCH_BYTES, self.stop) - 1)
            with suppress(InputError):  # The stretch may start or end inside quotes.
                rows = sample_rows(document, self.dialect, stretch_start, stretch_stop)
                sample += [row.cells for row in rows[:_STRETCH_ROWS]]
        return sample

    def batches(
        self, start: int | None = None, columns: tuple[int, ...] | None = None
    ) -> Iterator[Rows]:
        """Split all rows from an offset on. Keep every cell, or those of one or two `columns`."""
        dialect = self.dialect
        if columns:
            dialect = dialect._replace(first=min(columns), second=max(columns))
        if start is None:
            start = self.start
        return split_rows(self.document, dialect, start, self.stop)

    def line_at(self, offset: int) -> bytes:
        """Return the line that starts at an offset, with its line feed."""
        return self.document.data[offset : self.document.next_line(offset)]

    def split_line(self, offset: int) -> list[str]:
        """Return the cells of one line, even if it looks like a comment."""
        line = self.line_at(offset)[:-1].decode()
        separator = None if self.dialect.delimiter == BLANKS else chr(self.dialect.delimiter)
        return [cell.strip().strip('"') for cell in line.split(separator)]

    def recurs(self, cell: str, after: Row) -> bool:
        """Return whether there is an equal cell anywhere in the file below a row.

        The text is searched, not split: a match counts if only blanks and quotes lie between it
        and a separator or line end on each side.
        """
        document = self.document
        data = document.data
        separators = b" \t" if self.dialect.delimiter == BLANKS else bytes([self.dialect.delimiter])
        boundaries = separators + b"\n"
        cell_ending = rb'"?[ \t]*?[' + re.escape(boundaries) + rb"]"
        pattern = re.compile(re.escape(cell.encode()) + cell_ending)
        for match in pattern.finditer(data, document.next_line(after.offset), self.stop):
            before = match.start() - 1
            while data[before] not in boundaries and data[before] in b' \t"':
                before -= 1
            if data[before] in boundaries:
                return True
        return False

    def refuse_terminators(self) -> None:
        """Raise if the rows end in semicolons: `1 2;` would make `2;` a node beside `2`."""
        rows = self.rows
        if len(rows) < 2 or self.document.options.columns:
            return
        if not all(row.cells[-1].endswith(";") for row in rows):
            return
        ends_in_weight = all(len(row.cells) > 2 and is_number(row.cells[1]) for row in rows)
        names = {cell for row in rows for cell in row.cells[:-1]}
        if not ends_in_weight and any(row.cells[-1][:-1] in names for row in rows):
            raise self.document.error("the rows end in ';'; remove that", rows[0].offset)

    def record(self) -> None:
        """Record the separator and any warning in the document, once it is read as this table."""
        self.document.choose("separator", separator_name(self.dialect.delimiter))
        if self.warning:
            self.document.log.warnings.append(self.warning)


TABLE = FindingKey[TextTable]()
"""The table that `table_of` made of a document."""


def table_of(document: Document) -> TextTable:
    """Return the document as a table. The work is done once, and kept among its findings."""
    table = document.findings.get(TABLE)
    if table is None:
        table = _make_table(document)
        document.findings.put(TABLE, table)
    if table.document.options is not document.options:
        # The caller has looked at the rows, and goes on with other options.
        return replace(table, document=document.with_data(table.document.data))
    return table


def _make_table(document: Document) -> TextTable:
    start, stop = _inside_code_fence(document.data)
    separator = document.source.separator or document.options.separator
    announcement = _EXCEL_SEPARATOR_LINE.match(document.data, start)
    if announcement:
        start = announcement.end()
        separator = separator or announcement[1].decode()

    if separator is None and document.options.members:
        separator = _separator_around_title(document, document.options.members, start, stop)

    has_colons = False
    if separator in (None, ","):
        rewritten = rewrite(document, start, stop, is_csv=separator == ",")
        if rewritten:
            separator = rewritten.separator
            has_colons = rewritten.had_colon_lists
            stop += len(rewritten.data) - len(document.data)
            document = document.with_data(rewritten.data)

    dialect = _choose_dialect(document, separator, start, stop)
    rows = sample_rows(document, dialect, start, stop)
    table = TextTable(document, dialect, start, stop, rows, has_colons=has_colons)
    if table.rows and dialect.delimiter != BLANKS:
        _drop_margin(table)
    if table.rows:
        _settle_marked_lines(table)
    if table.rows and document.options.drop:
        _drop_columns(table)

    first_row = table.rows[0].offset if table.rows else table.stop
    above = table.document.data[start : min(first_row, start + _MOST_REMARK_BYTES)]
    table.remarks = above.decode(errors="ignore").splitlines()
    return table


def _inside_code_fence(data: bytes) -> tuple[int, int]:
    """Return the start and stop of the text, without any Markdown code fence around it."""
    fence = _OPENING_FENCE.match(data)
    if fence and data[-_BYTES_CHECKED_FOR_CLOSING_FENCE:].rstrip().endswith(b"\n```"):
        return fence.end(), data.rindex(b"```")
    return 0, len(data)


def _separator_around_title(document: Document, title: str, start: int, stop: int) -> str | None:
    """Return the separator that sets a title apart in one of the first lines, if there is one.

    The rows cannot tell, where the marks inside their lists outnumber those between their cells.
    """
    if title.isdecimal():
        return None
    top = document.data[start : min(stop, start + _MOST_REMARK_BYTES)].decode(errors="ignore")
    for line in top.lower().splitlines()[:MOST_CAPTION_ROWS]:
        for separator in _SEPARATORS_OF_TITLES:
            cells = [cell.strip(' "') for cell in line.split(separator)]
            if title.strip().lower() in cells:
                return separator
    return None


def _choose_dialect(document: Document, separator: str | None, start: int, stop: int) -> Dialect:
    """Return the dialect with a known separator, or else with the one that the rows suggest."""
    # If every line starts with # or %, lines such as `#a #b` must be the rows.
    has_unmarked_rows = any(split_rows(document, Dialect(), start, stop, _STRETCH_BYTES))
    comments = ALL_COMMENTS if has_unmarked_rows else SPACED_COMMENTS
    if not separator:
        return Dialect(choose_separator(document, comments, start, stop), comments)
    if separator == " ":
        return Dialect(BLANKS, comments)
    return Dialect(ord(separator), comments)


def _drop_margin(table: TextTable) -> None:
    """Remove the empty columns on the left of a table that starts in column B or later."""
    document = table.document
    rows = table.rows
    margin = min(map(_first_filled_column, rows))
    if not margin:
        return
    if len(rows) == len(rows[0].cells) and any("" in row.cells[margin:] for row in rows):
        return  # Such a square is a matrix with empty cells for 0.
    text = document.data[table.start : table.stop]
    empty_cells = bytes([table.dialect.delimiter]) * margin
    row_without_margin = rb"(?m)^(?![#%]|$|" + re.escape(empty_cells) + rb")"
    if re.search(row_without_margin, text):
        return
    text = (b"\n" + text).replace(b"\n" + empty_cells, b"\n")[1:]
    table.document = document.with_data(document.data[: table.start] + text)
    table.margin = margin
    table.stop = table.start + len(text)
    table.rows = sample_rows(table.document, table.dialect, table.start, table.stop)


def _drop_columns(table: TextTable) -> None:
    """Remove the columns that the user wants ignored, so that no later step sees them."""
    document = table.document
    narrowed = without_columns(document, table.dialect, table.rows, table.stop, table.margin)
    table.dropped = tuple(table.margin + position + 1 for position in narrowed.positions)
    table.known_titles = [title for title in narrowed.titles if title]
    table.document = document.with_data(narrowed.data)
    table.stop = len(narrowed.data)
    table.rows = sample_rows(table.document, table.dialect, table.start, table.stop)


def _first_filled_column(row: Row) -> int:
    return next((position for position, cell in enumerate(row.cells) if cell), 0)


def _settle_marked_lines(table: TextTable) -> None:
    """Decide whether lines such as `#a b` are comments, or rows whose first name starts so.

    Until here they were skipped as comments. If they are rows, the table is sampled again.
    """
    delimiter = table.dialect.delimiter
    first = table.rows[0]
    marked = _marked_lines_like_rows(table)
    if not marked:
        return
    # A hashtag in the second column cannot be a comment, so it proves that names start so.
    seconds = [row.cells[1] for row in table.rows + marked if len(row.cells) > 1]
    has_hashtags = any(len(name) > 1 and name[0] in "#%" for name in seconds)
    are_rows = has_hashtags or delimiter != BLANKS
    is_below_header = bool(named_ends(first.cells)) and marked[0].offset > first.offset
    is_sure = has_hashtags or (are_rows and is_below_header)
    if not is_sure:
        table.warning = _marked_lines_warning(table.document, marked[0], are_rows)
    if are_rows:
        table.start = min(marked[0].offset, first.offset)
        table.dialect = Dialect(delimiter, SPACED_COMMENTS)
        table.rows = sample_rows(table.document, table.dialect, table.start, table.stop)


def _marked_lines_like_rows(table: TextTable) -> list[Row]:
    """Return those of the first lines such as `#a b` that would fit in as rows of data."""
    first = table.rows[0]
    marked = [Row(offset, table.split_line(offset)) for offset in _first_marked_lines(table)]
    while marked and marked[0].offset <= first.offset and _is_commented_header(table, marked[0]):
        del marked[0]
    if not marked:
        return []

    usual_width = Counter(len(row.cells) for row in table.rows).most_common(1)[0][0]
    if usual_width < 2:
        return []
    marked = [row for row in marked if len(row.cells) == usual_width]
    body = table.rows[1:] or table.rows
    if not all(is_number(cell) for row in body for cell in row.cells[:2]):
        return marked
    # Among numbers, `#4 5` and `#from to` are comments, but `#N/A 5` may be a damaged row.
    return [
        row
        for row in marked
        if is_number(row.cells[1]) and not is_number(row.cells[0][1:]) and row.offset > first.offset
    ]


def _first_marked_lines(table: TextTable) -> list[int]:
    """Return the offsets of the first lines such as `#a b`.

    Finding a byte is many times faster than matching a pattern, so the pattern is only tried on
    windows that have a mark. A large file usually has none below its first lines.
    """
    data = table.document.data
    offsets: list[int] = []
    start = table.start
    while start < table.stop and len(offsets) < _MARKED_LINES_CHECKED:
        table.document.job.check()
        stop = table.document.next_line(min(start + WINDOW_BYTES, table.stop) - 1)
        if data.find(b"#", start, stop) >= 0 or data.find(b"%", start, stop) >= 0:
            last_mark = max(data.rfind(b"#", start, stop), data.rfind(b"%", start, stop))
            lines = _MARKED_LINE.finditer(data, start, table.document.next_line(last_mark))
            offsets += [line.start() for line in islice(lines, _MARKED_LINES_CHECKED)]
        start = stop
    return offsets[:_MARKED_LINES_CHECKED]


def _is_commented_header(table: TextTable, row: Row) -> bool:
    """Return whether a line such as `#from to` has titles, judged by its words not recurring."""
    ends = named_ends(row.cells)
    if ends is not None:
        return not table.recurs(row.cells[ends[1]], row)
    if len(row.cells) < LEAST_WIDE_HEADER or not are_titles(row.cells):
        return False
    return not table.recurs(row.cells[1], row)


def _marked_lines_warning(document: Document, example: Row, are_rows: bool) -> ReadingWarning:
    if are_rows:
        outcome = "rows; a space after the mark makes a comment"
    else:
        outcome = "comments; quote such names"
    cause = f"lines that start like {quote(example.cells[0])} were read as {outcome}"
    return ReadingWarning(cause, document.line_number(example.offset))
