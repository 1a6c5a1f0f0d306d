"""UCINET's DL: matrices, their halves, and lists of edges or neighbours, in one or two modes."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import NOWHERE, NumberCells, number_field, with_unread
from coretui.readers.formats.naming import choose_names, once_each, require_room_for
from coretui.readers.formats.ucinet_header import Header, read_header, words_of
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import is_symmetric
from coretui.runtime.errors import InputError, count, quote
from coretui.runtime.kernel import Array

_START = re.compile(r"(?i)\s*dl[\s,]+(?:(?:n[rcm]?|format)\s*[= ]\s*\w|(?:\w+ )?labels\b)")
_MISSING = ("", ".", "na", "n/a", "nan", "?")
_SMALLEST_MISSING = 1e37  # UCINET stores a missing value as 1e38.

_Tie = tuple[int, int, float]
"""A row and a column, from 0, and the value there."""


class _Side:
    """The rows or the columns. In one mode they are the same."""

    def __init__(self, size: int | None, labels: list[str]) -> None:
        self.size, self.labels = size, list(labels)
        self.highest = 0
        self._positions = {label: at for at, label in enumerate(labels)}
        self._listed = {label.casefold(): at for at, label in enumerate(labels)}

    def position(self, word: str, is_label: bool) -> int:
        if not is_label and word.isascii() and word.isdigit():
            number = int(word[:30])
            if not 0 < number <= (self.size or len(self.labels) or 2**31 - 1):
                raise InputError(f"expected a node from 1 to {self.size or 'N'}, not {quote(word)}")
            self.highest = max(self.highest, number)
            return number - 1
        found = self._positions.get(word, self._listed.get(word.casefold()))
        if found is not None:
            return found
        if not is_label or not word:
            raise InputError(f"expected a node's number, not {quote(word)}; add 'labels embedded'")
        self.labels.append(word)
        return self._positions.setdefault(word, len(self.labels) - 1)

    def names(self, document: Document, is_embedded: bool) -> list[str]:
        found = len(self.labels)
        if is_embedded and self.size not in (None, found):
            document.warnings.append(f"{count(self.size or 0, 'node')} declared, {found:,} found")
        total = max(found, self.highest, 0 if is_embedded else self.size or 0)
        require_room_for(document, total)
        ids = [str(number) for number in range(1, total + 1)]
        return choose_names(document, ids, [*self.labels, *[None] * (total - found)])


class _Reader:
    def __init__(self, document: Document, header: Header) -> None:
        self.document, self.header = document, header
        self.offset = header.end
        self.matrices = header.sizes.get("nm", 1)
        self.two_mode = header.layout.endswith("2") or "n" not in header.sizes
        self.two_mode &= not header.layout.endswith(("1", "1b", "half"))
        row_labels, column_labels = (header.labels.get(side, []) for side in ("row", "col"))
        self.two_mode |= header.size("row") != header.size("col")
        self.rows = self.columns = _Side(header.size("row"), row_labels or column_labels)
        if self.two_mode:
            self.rows = _Side(header.size("row"), row_labels)
            self.columns = _Side(header.size("col"), column_labels)

    def lines(self) -> Iterator[list[str]]:
        self.document.job.begin("parsing", len(self.document.data))
        for offset, line in self.document.lines(self.header.end):
            self.offset = offset
            self.document.job.advance(len(line) + 1)
            if words := words_of(line):
                yield words

    def listed_ties(self) -> Iterator[_Tie]:
        layout, embedded, row = self.header.layout, self.header.embedded, -1
        is_row_label = "row" in embedded or (bool(embedded) and not self.two_mode)
        is_column_label = "col" in embedded or (bool(embedded) and not self.two_mode)
        for first, *others in self.lines():
            if first == "!" and not others:  # The next matrix starts.
                row = -1
                continue
            if layout == "nodelist1b":  # Every row has a line, which starts with its length.
                if first != str(len(others)):
                    raise InputError(f"expected {quote(first)} neighbours, found {len(others):,}")
                row = self.rows.position(str(row + 2), False)
            else:
                row = self.rows.position(first, is_row_label)
            value = 1.0
            if layout.startswith("edge"):
                if len(others) > 2:
                    raise InputError("expected two nodes and a value; quote labels with spaces")
                value = _value(others.pop()) if len(others) == 2 else value
            for other in others:
                yield row, self.columns.position(other, is_column_label), value

    def matrix_ties(self) -> Iterator[_Tie]:
        """Line ends mean nothing here: only the count of values says where a row ends."""
        height, width = self.rows.size, self.columns.size
        if height is None or width is None:
            raise InputError("the size is missing: give N, or NR and NC")
        words = (word for line in self.lines() for word in line if word != "!")
        for _ in range(self.matrices if height and width else 0):
            yield from self._matrix(words, height, width)
        if next(words, None) is not None:
            raise InputError(f"there are more values than {height:,} rows of {width:,} hold")

    def _matrix(self, words: Iterator[str], height: int, width: int) -> Iterator[_Tie]:
        embedded = self.header.embedded
        column_labels = _take(words, width) if "col" in embedded else []
        row_labels, ties = [], list[_Tie]()
        for row in range(height):
            row_labels += _take(words, 1) if "row" in embedded else []
            columns = self._columns_of(row, width)
            cells = zip(columns, _take(words, len(columns)), strict=True)
            ties += [(row, column, _value(word)) for column, word in cells if word != "0"]
        self.columns.labels = column_labels or self.columns.labels
        self.rows.labels = row_labels or self.rows.labels
        # UCINET itself ignores case.
        row_labels, column_labels = ([*map(str.casefold, s)] for s in (row_labels, column_labels))
        if not self.two_mode and _is_reordering(column_labels, row_labels):
            place = {label: at for at, label in enumerate(row_labels)}
            ties = [(row, place[column_labels[column]], value) for row, column, value in ties]
        return iter(ties)

    def _columns_of(self, row: int, width: int) -> list[int]:
        before = range(0 if self.header.layout == "upperhalf" else min(row, width))
        after = range(width if self.header.layout == "lowerhalf" else row + 1, width)
        return [*before, *([row] if self.header.has_diagonal and row < width else []), *after]


def _take(words: Iterator[str], amount: int) -> list[str]:
    taken = list(islice(words, amount))
    if len(taken) < amount:
        raise InputError("the matrix has too few values; the file may be cut off")
    return taken


def _value(word: str) -> float:
    """0 for a missing one, since neither is a tie."""
    if word.lower() in _MISSING:
        return 0.0
    try:
        value = float(word)
    except ValueError:
        raise InputError(f"expected a number, not {quote(word)}") from None
    return value if value < _SMALLEST_MISSING else 0.0


def _is_reordering(labels: list[str], others: list[str]) -> bool:
    return len(set(labels)) == len(labels) > 0 and sorted(labels) == sorted(others)


def recognises(document: Document, name: str) -> bool:
    return bool(_START.match(document.head))


def read(document: Document) -> Records:
    header = read_header(document)
    require_room_for(document, max(header.size("row") or 0, header.size("col") or 0), 0)
    reader, is_list = _Reader(document, header), "list" in header.layout
    flat, is_weighted = array("i"), False
    weights, offsets = array("d"), array("q")
    try:
        for row, column, value in reader.listed_ties() if is_list else reader.matrix_ties():
            if value:
                flat.extend((row, column))
                is_weighted |= value != 1
                if document.wanted_fields:
                    weights.append(value)
                    offsets.append(reader.offset if is_list else NOWHERE)
    except InputError as error:
        raise document.error(error.cause, reader.offset) from None
    if is_weighted:
        document.notes.append("weights ignored")
    if reader.matrices > 1:
        document.warnings.append(f"its {reader.matrices:,} matrices were merged into one graph")
    names = [] if header.layout.startswith("node") else [WEIGHT]
    field = number_field(document, [NumberCells(np.asarray(weights), np.asarray(offsets), {})])
    fields = dict.fromkeys(names if document.wanted_fields else (), field)
    records = _records(reader, np.array(flat, np.int64).reshape(-1, 2), fields)
    return with_unread(records, document, read, names)


def _records(reader: _Reader, cells: Array, fields: dict[str, Field]) -> Records:
    document, header = reader.document, reader.header
    rows = reader.rows.names(document, "row" in header.embedded)
    if reader.two_mode:
        columns = reader.columns.names(document, "col" in header.embedded)
        # NR and NC may also describe a square matrix with the same labels on both sides.
        is_square = header.layout == "fullmatrix" and _is_reordering(
            reader.rows.labels, reader.columns.labels
        )
        records = Records.of_named_matrix(cells, rows, columns, two_mode=not is_square)
        return replace(records, fields=fields)
    records = replace(Records.of_named_matrix(cells, rows, rows), fields=fields)
    if header.layout.endswith("half"):
        return replace(records, one_way=False)
    if is_symmetric(cells):
        return once_each(document, records)
    document.notes.append("directions ignored")
    return records
