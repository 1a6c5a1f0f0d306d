"""Reads UCINET's DL format: a header, which `ucinet_header` reads, and data in one of its layouts.

    DL n=3 format=fullmatrix    DL n=3 format=edgelist1     DL n=3 format=nodelist1
    data:                       data:                       data:
    0 1 2                       1 2                         1 2 3
    0 0 0                       1 3 2
    0 0 0

Every layout describes a matrix, and a value in it other than 0 is a *tie*, that is, an edge. The
layouts upperhalf and lowerhalf give one triangle. In *one-mode* data the rows and the columns are
the same nodes. In *two-mode* data, such as edgelist2 and nodelist2, they are different ones.
"""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field
from coretui.graph.names import Names
from coretui.graph.notes import DIRECTIONS_NOTE, WEIGHTS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import (
    NOWHERE,
    NumberCells,
    number_field,
    with_unread_fields,
)
from coretui.readers.formats.naming import (
    choose_names,
    refuse_unlikely_size,
    require_room_for,
    without_reverse_records,
)
from coretui.readers.formats.numbered_names import are_too_few_labels, numbers_as_names
from coretui.readers.formats.ucinet_header import MOST_DIGITS, Header, read_header, words_of
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import is_symmetric
from coretui.runtime.errors import InputError, count, quote
from coretui.runtime.kernel import Array

# A phrase must follow DL, since `dl` may also be the first node of an edge list.
_START = re.compile(
    r"""
    \s*+ dl [\s,]++
    (?: (?: n[rcm]? | format ) (?: \s*+ = | [^\S ]*+ [ ] ) \s*+ \w      # as in n=5
      | (?: \w++ [ ] )? labels \b                                       # as in row labels
    )
    """,
    re.IGNORECASE | re.VERBOSE,
)
_MISSING_WORDS = ("", ".", "na", "n/a", "nan", "?")
_SMALLEST_MISSING_VALUE = 1e37  # UCINET stores a missing value as 1e38.
_LARGEST_NODE_NUMBER = 2**31 - 1  # Positions are stored in 32 bits.
_NEXT_MATRIX = "!"

_HALF_MATRICES = ("upperhalf", "lowerhalf")
_EDGE_LISTS = ("edgelist1", "edgelist2")
_NODE_LISTS = ("nodelist1", "nodelist2", "nodelist1b")
_TWO_MODE_LAYOUTS = ("edgelist2", "nodelist2")

_Tie = tuple[int, int, float]
"""A row and a column, counted from 0, and the value there."""


class _Side:
    """The nodes on the rows, or those on the columns. One-mode data has one `_Side` for both."""

    def __init__(self, size: int | None, labels: list[str]) -> None:
        self.size = size
        """The declared number of nodes, if there is one."""
        self.labels = list(labels)
        """The labels from the header, and then those found in the data."""
        self.highest_number = 0
        """The highest number by which the data has referred to a node."""
        self._by_label = {label: position for position, label in enumerate(labels)}
        self._by_folded_label = {
            label.casefold(): position for position, label in enumerate(labels)
        }

    def position(self, word: str, is_label: bool) -> int:
        """Return the position, from 0, of the node that a word in the data refers to.

        If `is_label`, the word is a label, and an unknown one adds a node. Otherwise it is a
        number from 1, or a label from the header. As in UCINET, labels match in any case.
        """
        if not is_label and word.isascii() and word.isdigit():
            number = int(word[:MOST_DIGITS])
            highest_allowed = self.size or len(self.labels) or _LARGEST_NODE_NUMBER
            if not 0 < number <= highest_allowed:
                raise InputError(f"expected a node from 1 to {self.size or 'N'}, not {quote(word)}")
            self.highest_number = max(self.highest_number, number)
            return number - 1
        known = self._by_label.get(word, self._by_folded_label.get(word.casefold()))
        if known is not None:
            return known
        if not is_label or not word:
            raise InputError(f"expected a node's number, not {quote(word)}; add 'labels embedded'")
        position = len(self.labels)
        self.labels.append(word)
        self._by_label[word] = position
        self._by_folded_label[word.casefold()] = position
        return position

    def names(self, document: Document, is_embedded: bool) -> Sequence[str]:
        """Return the names of the nodes. With embedded labels, only those that appear exist."""
        labelled = len(self.labels)
        total = max(labelled, self.highest_number)
        if not is_embedded:
            total = max(total, self.size or 0)
        elif self.size is not None and self.size != labelled:
            document.warn(f"{count(self.size, 'node')} declared, {labelled:,} found")
        require_room_for(document, total)
        if are_too_few_labels(labelled, total):
            return numbers_as_names(document, np.arange(1, total + 1), any(self.labels))
        ids = [str(number) for number in range(1, total + 1)]
        missing_labels = [None] * (total - labelled)
        return choose_names(document, ids, [*self.labels, *missing_labels])


class _DataReader:
    """Reads the ties that follow the header. Its errors are about the line at `offset`."""

    def __init__(self, document: Document, header: Header) -> None:
        self.document = document
        self.header = header
        self.offset = header.end
        self.matrix_count = header.sizes.get("nm", 1)
        self.is_list = header.layout in _EDGE_LISTS + _NODE_LISTS
        self.two_mode = _is_two_mode(header)
        row_labels = header.labels.get("row", [])
        column_labels = header.labels.get("col", [])
        if self.two_mode:
            self.rows = _Side(header.size("row"), row_labels)
            self.columns = _Side(header.size("col"), column_labels)
        else:
            self.rows = _Side(header.size("row"), row_labels or column_labels)
            self.columns = self.rows

    def ties(self) -> Iterator[_Tie]:
        """Return the ties of all matrices in the file. Some may have the value 0."""
        return self._listed_ties() if self.is_list else self._matrix_ties()

    def _lines(self) -> Iterator[list[str]]:
        """Yield the words of each line that has any."""
        self.document.job.begin("parsing", len(self.document.data))
        for offset, line in self.document.lines(self.header.end):
            self.offset = offset
            self.document.job.advance(len(line) + 1)
            if words := words_of(line):
                yield words

    def _has_embedded_labels(self, side: str) -> bool:
        if self.two_mode:
            return side in self.header.embedded
        return bool(self.header.embedded)

    def _listed_ties(self) -> Iterator[_Tie]:
        """Yield the ties of an edge list or a node list."""
        layout = self.header.layout
        rows_are_labels = self._has_embedded_labels("row")
        columns_are_labels = self._has_embedded_labels("col")
        rows_read = 0
        for first, *others in self._lines():
            if first == _NEXT_MATRIX and not others:
                rows_read = 0
                continue
            if layout == "nodelist1b":  # Every row has a line, which starts with its length.
                if first != str(len(others)):
                    raise InputError(f"expected {quote(first)} neighbours, found {len(others):,}")
                rows_read += 1
                row = self.rows.position(str(rows_read), is_label=False)
            else:
                row = self.rows.position(first, rows_are_labels)
            value = 1.0
            if layout in _EDGE_LISTS:
                if len(others) > 2:
                    raise InputError("expected two nodes and a value; quote labels with spaces")
                if len(others) == 2:
                    value = _value(others.pop())
            for other in others:
                yield row, self.columns.position(other, columns_are_labels), value

    def _matrix_ties(self) -> Iterator[_Tie]:
        """Yield the ties of full or half matrices, whose rows need not end where lines do."""
        height = self.rows.size
        width = self.columns.size
        if height is None or width is None:
            raise InputError("the size is missing: give N, or NR and NC")
        words = (word for line in self._lines() for word in line if word != _NEXT_MATRIX)
        if self._takes_words(height, width):
            for _ in range(self.matrix_count):
                yield from self._read_matrix(words, height, width)
        if next(words, None) is not None:
            raise InputError(f"there are more values than {height:,} rows of {width:,} hold")

    def _takes_words(self, height: int, width: int) -> bool:
        """Return whether a matrix has a label or a value. Otherwise no data backs their number."""
        if not height or not width:
            return False
        # If any row has a value, then one of the first two has.
        first_rows = range(min(height, 2))
        has_values = any(any(self._stored_columns(row, width)) for row in first_rows)
        return has_values or bool(self.header.embedded)

    def _read_matrix(self, words: Iterator[str], height: int, width: int) -> list[_Tie]:
        """Take one matrix from the words, with any labels above it and before each row."""
        column_labels = _take(words, width) if "col" in self.header.embedded else []
        row_labels = []
        ties: list[_Tie] = []
        if self.header.layout == "upperhalf" and "row" not in self.header.embedded:
            height = min(height, width)  # Further rows lie wholly below the diagonal.
        for row in range(height):
            if "row" in self.header.embedded:
                row_labels += _take(words, 1)
            runs = self._stored_columns(row, width)
            cells = zip(chain(*runs), _take(words, sum(map(len, runs))), strict=True)
            ties += [(row, column, _value(word)) for column, word in cells if word != "0"]
        if column_labels:
            self.columns.labels = column_labels
        if row_labels:
            self.rows.labels = row_labels
        if self.two_mode:
            return ties
        return _with_columns_in_row_order(ties, row_labels, column_labels)

    def _stored_columns(self, row: int, width: int) -> list[range]:
        """Return the runs of columns for which the file has a value in this row."""
        runs = []
        if self.header.layout != "upperhalf":
            runs.append(range(min(row, width)))
        if self.header.has_diagonal and row < width:
            runs.append(range(row, row + 1))
        if self.header.layout != "lowerhalf":
            runs.append(range(row + 1, width))
        return runs


def _is_two_mode(header: Header) -> bool:
    if header.layout in _TWO_MODE_LAYOUTS or header.size("row") != header.size("col"):
        return True
    return header.layout == "fullmatrix" and "n" not in header.sizes


def _with_columns_in_row_order(
    ties: list[_Tie], row_labels: list[str], column_labels: list[str]
) -> list[_Tie]:
    """Renumber the columns like the rows, if they have the same labels in another order."""
    # UCINET itself ignores case.
    row_labels = [label.casefold() for label in row_labels]
    column_labels = [label.casefold() for label in column_labels]
    if not _is_permutation(column_labels, row_labels):
        return ties
    row_of = {label: row for row, label in enumerate(row_labels)}
    return [(row, row_of[column_labels[column]], value) for row, column, value in ties]


def _is_permutation(labels: list[str], others: list[str]) -> bool:
    """Return whether there are labels, all distinct, and `others` has the same ones."""
    return len(set(labels)) == len(labels) > 0 and sorted(labels) == sorted(others)


def _take(words: Iterator[str], amount: int) -> list[str]:
    taken = list(islice(words, amount))
    if len(taken) < amount:
        raise InputError("the matrix has too few values; the file may be cut off")
    return taken


def _value(word: str) -> float:
    """Return the number that a word spells. A missing value gives 0, since neither is a tie."""
    if word.lower() in _MISSING_WORDS:
        return 0.0
    try:
        value = float(word)
    except ValueError:
        raise InputError(f"expected a number, not {quote(word)}") from None
    return value if value < _SMALLEST_MISSING_VALUE else 0.0


def recognises(document: Document, name: str) -> bool:
    """Return whether the document is UCINET DL. `name`, the format's name, is not needed here."""
    return bool(_START.match(document.head))


def read(document: Document) -> Records:
    header = read_header(document)
    require_room_for(document, max(header.size("row") or 0, header.size("col") or 0), 0)
    reader = _DataReader(document, header)
    cells, weights = _collect_ties(document, reader)
    if reader.matrix_count > 1:
        document.warn(f"its {reader.matrix_count:,} matrices were merged into one graph")
    field_names = [] if header.layout in _NODE_LISTS else [WEIGHT]
    fields = {}
    if field_names and document.wanted_fields:
        fields[WEIGHT] = number_field(document, [weights])
    if reader.two_mode:
        records = _two_mode_records(document, reader, cells, fields)
    else:
        records = _one_mode_records(document, reader, cells, fields)
    return with_unread_fields(records, document, read, field_names)


def _collect_ties(document: Document, reader: _DataReader) -> tuple[Array, NumberCells]:
    """Return the row and column of each tie and, if any field is wanted, their values."""
    cells = array("i")
    weights = array("d")
    offsets = array("q")
    is_weighted = False
    try:
        for row, column, value in reader.ties():
            if value:
                cells.extend((row, column))
                is_weighted |= value != 1
                if document.wanted_fields:
                    weights.append(value)
                    # A matrix is read whole before its ties come, so their lines are unknown.
                    offsets.append(reader.offset if reader.is_list else NOWHERE)
    except InputError as error:
        raise document.error(error.cause, reader.offset) from None
    if is_weighted:
        document.note(WEIGHTS_NOTE)
    values = NumberCells(np.asarray(weights), np.asarray(offsets), {})
    return np.array(cells, np.int64).reshape(-1, 2), values


def _two_mode_records(
    document: Document, reader: _DataReader, cells: Array, fields: dict[str, Field]
) -> Records:
    header = reader.header
    rows = reader.rows.names(document, "row" in header.embedded)
    columns = reader.columns.names(document, "col" in header.embedded)
    refuse_unlikely_size(document, len(cells), (len(rows), len(columns)), "dl")
    # NR and NC may also describe a square matrix with the same labels on both sides.
    has_same_labels = _is_permutation(reader.rows.labels, reader.columns.labels)
    is_one_mode = header.layout == "fullmatrix" and has_same_labels
    return replace(_matrix_records(cells, rows, columns), two_mode=not is_one_mode, fields=fields)


def _matrix_records(cells: Array, rows: Sequence[str], columns: Sequence[str]) -> Records:
    """Return the records of a matrix. Nodes that are only numbered need no string each."""
    if isinstance(rows, Names) and isinstance(columns, Names):
        return Records.of_matrix(cells, len(rows), len(columns))
    return Records.of_named_matrix(cells, list(rows), list(columns))


def _one_mode_records(
    document: Document, reader: _DataReader, cells: Array, fields: dict[str, Field]
) -> Records:
    names = reader.rows.names(document, "row" in reader.header.embedded)
    records = replace(_matrix_records(cells, names, names), fields=fields)
    if reader.header.layout in _HALF_MATRICES:
        return replace(records, one_way=False)
    if is_symmetric(cells):
        return without_reverse_records(document, records)
    document.note(DIRECTIONS_NOTE)
    return records
