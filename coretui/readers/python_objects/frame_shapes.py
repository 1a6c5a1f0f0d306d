"""Decides whether a frame is a matrix or a table of edges, and which columns are the ends."""

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coretui.readers.formats.matrix_evidence import points_for_matrix
from coretui.readers.python_objects.cells import NUMERIC_KINDS, is_missing
from coretui.readers.python_objects.frame import Frame, as_csv, is_default_index
from coretui.readers.python_objects.matrices import is_surely_matrix
from coretui.readers.source.document import Document
from coretui.readers.source.log import Findings
from coretui.readers.tables.ends import choose_ends
from coretui.readers.tables.headers import find_heading
from coretui.readers.tables.rivals import POSSIBLE, Unclear
from coretui.readers.tables.text_table import table_of
from coretui.readers.tables.vocabulary import is_series, named_ends
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

# A sample has the first rows, and stretches from all over, since sorted edges start with few names.
_FIRST_ROWS = 1000
_STRETCHES = 20
_STRETCH_ROWS = 50
_SAMPLE_SEPARATOR = "\t"
"""It is not a comma, since text with commas is searched for the notations of other programs."""
_MOST_POSITION_DIGITS = 9
_LONGEST_TITLE_LIST = 200
_MAY_BE_MATRIX = (
    f"this may be a matrix, or a table of edges; choose with {mention('format', 'matrix')}, "
    f"or name the two ends with {mention('columns')}"
)


class Matrix(NamedTuple):
    """A matrix of numbers, with the labels of its rows and of its columns."""

    cells: Array
    rows: list[Hashable]
    columns: list[Hashable]


def find_matrix(frame: Frame, is_asked: bool) -> Matrix | None:
    """Return the frame as a matrix, or None if it is a table of edges. Raise if it may be either.

    `is_asked` says that the caller calls it a matrix. Otherwise it must be square, apart from a
    column of labels, and either have the same labels on both sides or look like a matrix.
    """
    may_be_square = frame.height > 1 and frame.width - frame.height in (0, 1)
    if not is_asked and not may_be_square:
        return None
    rows, first_column = _find_row_labels(frame, is_asked)
    columns = frame.labels[first_column:]
    has_same_labels = rows is not None and set(map(str, rows)) == set(map(str, columns))
    is_declared = is_asked or has_same_labels
    if not is_declared:
        is_bare_square = rows is None and frame.height == frame.width > 2
        if not is_bare_square or _has_titles_of_ends(frame):
            return None

    cells = _as_numbers(frame, first_column)
    if cells is None:
        if is_asked or (has_same_labels and not frame.is_numbered):
            raise InputError("a matrix must hold only numbers beside its labels")
        return None
    if not is_declared and not is_surely_matrix(cells, is_titled=not frame.is_numbered):
        raise InputError(_MAY_BE_MATRIX)
    if rows is None:
        rows = columns if frame.height == frame.width else list(range(frame.height))
    return Matrix(cells, rows, columns)


def find_ends(frame: Frame, document: Document) -> tuple[int, int]:
    """Return the source's column and the target's, from 0.

    Unless the caller chose them, a sample of the frame is written as text and judged as a file is.
    """
    if document.options.column_list:
        source, target = (_find_column(frame, name) for name in document.options.column_list)
        if source == target:
            raise InputError(f"{mention('columns')} names the same column twice")
        return source, target

    sample = _sample_as_document(frame, document)
    try:
        table = table_of(sample)
        if not document.options.format and _may_be_matrix(frame, sample):
            raise InputError(_MAY_BE_MATRIX)
        heading = find_heading(table)
        source, target = choose_ends(table, heading)
    except Unclear as error:
        raise _question_with_labels(frame, error) from None
    if heading.layout:
        document.choose("layout", heading.layout.name)
    return table.margin + source, table.margin + target


def _question_with_labels(frame: Frame, error: Unclear) -> InputError:
    """Return a question about the sample's ends as one about the frame, without a line number.

    The columns are offered as tuples of their labels: numbers from 1 could be taken for labels,
    and a label may hold a comma. Only Python callers see this, so it needs no spelling as a flag.
    """
    offers = []
    for rival in error.rivals:
        numbers = rival["columns"].split(",")
        labels = tuple(frame.labels[int(number) - 1] for number in numbers)
        offers.append(f"columns={labels!r}")
    return InputError(f"{error.question}; choose with {' or '.join(offers)}")


def _has_titles_of_ends(frame: Frame) -> bool:
    """Return whether two titles name the ends, as id1 and id2 do unless id3 and so on follow."""
    return not frame.is_numbered and bool(named_ends(frame.titles)) and not is_series(frame.titles)


def _find_row_labels(frame: Frame, is_asked: bool) -> tuple[list[Hashable] | None, int]:
    """Return the rows' labels (None if there are none), and the first column after them.

    The labels are in a pandas index, or in the first column.
    """
    if frame.index is not None:
        labels = frame.index.to_list()
        if labels != list(range(frame.height)):
            # Unnamed integers may be what a filter left of the row numbers.
            are_meant = is_asked or not is_default_index(frame.index)
            if are_meant or set(map(str, labels)) == set(frame.titles):
                return labels, 0

    first_column = frame.column(0).tolist()
    if any(isinstance(value, str) for value in first_column):
        return first_column, 1
    repeats_titles = list(map(str, first_column)) == list(map(str, frame.labels[1:]))
    if repeats_titles and frame.width > 2 and not frame.is_numbered:
        return first_column, 1
    return None, 0


def _as_numbers(frame: Frame, first_column: int) -> Array | None:
    """Return the columns from `first_column` on, with NaN for gaps; None unless all are numbers."""
    columns = []
    for position in range(first_column, frame.width):
        values = frame.column(position)
        if values.dtype == object:
            cells = [None if is_missing(value) else value for value in values]
            if not all(isinstance(cell, int | float | np.number | None) for cell in cells):
                return None
            values = np.array(cells, float)
        columns.append(values)
    return np.column_stack(columns) if columns else None


def _may_be_matrix(frame: Frame, sample: Document) -> bool:
    """Return whether a frame that `find_matrix` passed over could still be a matrix."""
    if frame.index is not None and not _has_titles_of_ends(frame):
        has_labels = frame.index.dtype.kind == "O" or frame.source.columns.name is not None
        if has_labels and all(dtype.kind in NUMERIC_KINDS for dtype in frame.source.dtypes):
            return True  # pandas' crosstab and pivot give such frames.
    return points_for_matrix(sample) > POSSIBLE


def _find_column(frame: Frame, asked: str) -> int:
    """Return the position, from 0, of a column that the caller gave by title or by number from 1.

    Numbers are positions only if no title is a number, since pandas titles columns 0, 1, 2.
    """
    titles = [] if frame.is_array else list(map(str, frame.labels))
    if asked in titles:
        return titles.index(asked)
    lower_titles = [title.lower() for title in titles]
    if asked.lower() in lower_titles:
        return lower_titles.index(asked.lower())
    is_position = asked.isdecimal() and not any(map(str.isdecimal, titles))
    if is_position and 1 <= int(asked[:_MOST_POSITION_DIGITS]) <= frame.width:
        return int(asked) - 1

    if frame.is_array:
        known = f"1 to {frame.width}"
    else:
        known = quote(", ".join(titles), _LONGEST_TITLE_LIST)
    raise InputError(f"there is no column {quote(asked)}; the columns are {known}")


def _sample_as_document(frame: Frame, document: Document) -> Document:
    """Return a sample of the frame's rows as a text table, whose choices are kept apart."""
    stretch_starts = np.linspace(0, frame.height, _STRETCHES, endpoint=False, dtype=np.int64)
    stretches = stretch_starts[:, None] + np.arange(_STRETCH_ROWS)
    rows = np.union1d(np.arange(_FIRST_ROWS), stretches)
    rows = rows[rows < frame.height]
    columns = [frame.column(position, rows) for position in range(frame.width)]
    data = as_csv(list(map(str, frame.labels)), columns, _SAMPLE_SEPARATOR)
    source = replace(document.source, data=data, separator=_SAMPLE_SEPARATOR, has_header=True)
    log = replace(document.log, choices={})
    return replace(document, source=source, log=log, findings=Findings())
