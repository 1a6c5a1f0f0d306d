"""A document seen as rows of cells: what edge lists, adjacency lists and matrices share."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from coretui.readers.source.document import Document
from coretui.readers.tables.rewrites import rewrite
from coretui.readers.tables.rows import (
    ALL_COMMENTS,
    BLANKS,
    SPACED_COMMENTS,
    Dialect,
    Rows,
    split_rows,
)
from coretui.readers.tables.separators import (
    Row,
    choose_separator,
    row_widths,
    sample_rows,
    separator_name,
)
from coretui.readers.tables.vocabulary import are_titles, is_number, named_ends
from coretui.runtime.errors import InputError, quote

_SEPARATOR_LINE = re.compile(rb'"?sep=([ -~\t])"?[ \t]*\n', re.IGNORECASE)
_FENCE = re.compile(rb"\s*```[\w-]*[ \t]*\n")
_TIGHT_MARKER = re.compile(rb"^[ \t]*(?:#[^\s#]|%[^\s%]).*\n", re.MULTILINE)
_MARKED_LINES_CHECKED = 50
_SPOTS, _SPOT_BYTES, _SPOT_ROWS = 16, 24 * 1024, 200


@dataclass
class TextTable:
    document: Document
    dialect: Dialect
    start: int
    stop: int
    rows: list[Row]
    """The first rows only."""
    remarks: list[str]
    """The comment lines above the first row."""
    warning: str = ""
    margin: int = 0
    """How many empty columns were dropped on the left."""

    @cached_property
    def widths(self) -> Counter[int]:
        """How many rows the whole file has of each width."""
        return row_widths(self.document, self.dialect, self.start, self.stop)

    @property
    def has_colons(self) -> bool:
        """The rows were written as `a: b, c`."""
        return "has colons" in self.document.memo

    @property
    def is_konect(self) -> bool:
        """Its files start with `%` comments, and have their ends first."""
        return any(remark.startswith("% ") for remark in self.remarks[:1])

    def sample_across(self, first_rows: list[Row]) -> list[list[str]]:
        """These rows, and stretches from all the rest: a sorted file starts with few names."""
        document, sample = self.document, [row.cells for row in first_rows]
        start = document.next_line(first_rows[-1].offset)
        step = max(_SPOT_BYTES, (self.stop - start) // _SPOTS)
        for spot in range(start, self.stop - 1, step):
            begin = document.next_line(spot)
            end = document.next_line(min(spot + _SPOT_BYTES, self.stop) - 1)
            with suppress(InputError):  # The stretch may start or end inside quotes.
                rows = sample_rows(document, self.dialect, begin, end)
                sample += [row.cells for row in rows[:_SPOT_ROWS]]
        return sample

    def batches(
        self, start: int | None = None, columns: tuple[int, ...] | None = None
    ) -> Iterator[Rows]:
        dialect = self.dialect
        if columns:
            dialect = dialect._replace(first=min(columns), second=max(columns))
        return split_rows(self.document, dialect, self.start if start is None else start, self.stop)

    def split_line(self, offset: int) -> list[str]:
        """The cells of one line, even if it looks like a comment."""
        line = self.document.data[offset : self.document.next_line(offset) - 1].decode()
        mark = chr(self.dialect.delimiter) if self.dialect.delimiter else None
        return [cell.strip().strip('"') for cell in line.split(mark)]

    def recurs(self, cell: str, after: Row) -> bool:
        """Is there another such cell below this row, anywhere in the file?"""
        data, delimiter = self.document.data, self.dialect.delimiter
        edges = (bytes([delimiter]) if delimiter else b" \t") + b"\n"
        ending = rb'"?[ \t]*?[' + re.escape(edges) + rb"]"
        pattern = re.compile(re.escape(cell.encode()) + ending)
        for match in pattern.finditer(data, self.document.next_line(after.offset), self.stop):
            at = match.start() - 1
            while data[at] not in edges and data[at] in b' \t"':
                at -= 1
            if data[at] in edges:
                return True
        return False

    def refuse_terminators(self) -> None:
        """`1 2;` would make `2;` a node beside `2`."""
        is_ended = all(row.cells[-1].endswith(";") for row in self.rows)
        if is_ended and len(self.rows) > 1 and not self.document.options.columns:
            names = {cell for row in self.rows for cell in row.cells[:-1]}
            is_weight = all(len(row.cells) > 2 and is_number(row.cells[1]) for row in self.rows)
            if not is_weight and any(row.cells[-1][:-1] in names for row in self.rows):
                raise self.document.error("the rows end in ';'; remove that", self.rows[0].offset)

    def record(self) -> None:
        """Put the choices made here into the document's report."""
        self.document.choices["separator"] = separator_name(self.dialect.delimiter)
        if self.warning:
            self.document.warnings.append(self.warning)


def table_of(document: Document) -> TextTable:
    if "table" not in document.memo:
        document.memo["table"] = _make_table(document)
    return document.memo["table"]


def _make_table(document: Document) -> TextTable:
    data, start, stop = document.data, 0, len(document.data)
    given = document.options.separator
    if (fence := _FENCE.match(data)) and data[-100:].rstrip().endswith(b"\n```"):
        start, stop = fence.end(), data.rindex(b"```")
    if announced := _SEPARATOR_LINE.match(data, start):
        start, given = announced.end(), given or announced[1].decode()
    given = document.separator or given
    if given in (None, ",") and (rewritten := rewrite(document, start, stop, bool(given))):
        given, stop = rewritten, stop + len(document.data) - len(data)
    only_marked = not sample_rows(document, Dialect(), start, stop)
    comments = SPACED_COMMENTS if only_marked else ALL_COMMENTS
    if given:
        delimiter = BLANKS if given == " " else ord(given)
    else:
        delimiter = choose_separator(document, comments, start, stop)
    dialect = Dialect(delimiter, comments)
    table = TextTable(
        document, dialect, start, stop, sample_rows(document, dialect, start, stop), []
    )
    if table.rows and delimiter != BLANKS:
        _drop_margin(table)
    if table.rows:
        _settle_marked_lines(table)
    first = table.rows[0].offset if table.rows else table.stop
    above = document.data[start : min(first, start + 2**16)]
    table.remarks = above.decode(errors="ignore").splitlines()
    return table


def _drop_margin(table: TextTable) -> None:
    """A table may start in a spreadsheet's column B or later."""
    document, rows = table.document, table.rows
    margin = min(next((at for at, cell in enumerate(row.cells) if cell), 0) for row in rows)
    if not margin:
        return
    if len(rows) == len(rows[0].cells) and any("" in row.cells[margin:] for row in rows):
        return  # Such a square is a matrix with empty cells for 0.
    text, marks = document.data[table.start : table.stop], bytes([table.dialect.delimiter]) * margin
    if re.search(rb"(?m)^(?![#%]|$|" + re.escape(marks) + rb")", text):
        return
    text = (b"\n" + text).replace(b"\n" + marks, b"\n")[1:]
    document.data = document.data[: table.start] + text
    table.margin, table.stop = margin, len(document.data)
    table.rows = sample_rows(document, table.dialect, table.start, table.stop)


def _settle_marked_lines(table: TextTable) -> None:
    """Decide whether lines such as `#a b` are comments, or rows whose first name starts so."""
    document, delimiter = table.document, table.dialect.delimiter
    data, plain = document.data, table.rows
    width = Counter(len(row.cells) for row in plain).most_common(1)[0][0]
    if data.find(b"#", table.start) < 0 and data.find(b"%", table.start) < 0:
        return
    lines = islice(_TIGHT_MARKER.finditer(data, table.start, table.stop), _MARKED_LINES_CHECKED)
    marked = [Row(line.start(), table.split_line(line.start())) for line in lines]
    while marked and marked[0].offset <= plain[0].offset and _is_commented_header(table, marked[0]):
        marked.pop(0)
    fitting = [row for row in marked if len(row.cells) == width > 1]
    if all(is_number(cell) for row in plain[1:] or plain for cell in row.cells[:2]):
        # Among numbers, `#4 5` and `#from to` are comments, but `#N/A 5` may be a damaged row.
        fitting = [
            row
            for row in fitting
            if is_number(row.cells[1])
            and not is_number(row.cells[0][1:])
            and row.offset > plain[0].offset
        ]
    if not fitting:
        return
    seconds = [row.cells[1] for row in plain + fitting if len(row.cells) > 1]
    tagged = any(len(name) > 1 and name[0] in "#%" for name in seconds)
    below_header = named_ends(plain[0].cells) and fitting[0].offset > plain[0].offset
    are_rows = tagged or delimiter != BLANKS
    if not tagged and not (below_header and are_rows):
        reading = "rows" if are_rows else "comments"
        remedy = "a space after the mark makes a comment" if are_rows else "quote such names"
        line = document.line_number(fitting[0].offset)
        table.warning = (
            f"line {line}: lines that start like {quote(fitting[0].cells[0])} "
            f"were read as {reading}; {remedy}"
        )
    if are_rows:
        table.start = min(fitting[0].offset, plain[0].offset)
        table.dialect = Dialect(delimiter, SPACED_COMMENTS)
        table.rows = sample_rows(document, table.dialect, table.start, table.stop)


def _is_commented_header(table: TextTable, row: Row) -> bool:
    ends = named_ends(row.cells)
    if ends is None:
        return len(row.cells) > 3 and are_titles(row.cells) and not table.recurs(row.cells[1], row)
    return not table.recurs(row.cells[ends[1]], row)
