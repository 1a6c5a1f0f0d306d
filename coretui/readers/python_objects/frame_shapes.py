"""Whether a frame is a matrix or a table of edges, and which columns are the ends."""

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coretui.readers.formats import adjacency_matrix
from coretui.readers.python_objects.cells import is_missing
from coretui.readers.python_objects.frame import Frame, as_csv
from coretui.readers.python_objects.matrices import is_surely_matrix
from coretui.readers.source.document import Document
from coretui.readers.tables.ends import choose_ends
from coretui.readers.tables.headers import find_heading
from coretui.readers.tables.rivals import POSSIBLE, Unclear
from coretui.readers.tables.text_table import table_of
from coretui.readers.tables.vocabulary import is_series, named_ends
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

_FIRST_ROWS, _STRETCHES, _STRETCH_ROWS = 1000, 20, 50
_SEPARATOR = "\t"  # Text with commas is searched for tables that other programs print.
_MAY_BE_MATRIX = (
    'this may be a matrix, or a table of edges; choose with format="matrix", '
    "or name the two ends with `columns`"
)


class Matrix(NamedTuple):
    cells: Array
    rows: list[Hashable]
    columns: list[Hashable]


def matrix_in(frame: Frame, is_asked: bool) -> Matrix | None:
    """None for a table of edges."""
    if not (is_asked or (frame.height > 1 and frame.width - frame.height in (0, 1))):
        return None
    rows, first = _row_labels(frame, is_asked)
    columns = frame.labels[first:]
    is_mirrored = rows is not None and set(map(str, rows)) == set(map(str, columns))
    if not (is_asked or is_mirrored):
        is_square = rows is None and frame.height == frame.width > 2
        if not is_square or _names_ends(frame):
            return None
    if (cells := _numbers(frame, first)) is None:
        if is_asked or (is_mirrored and not frame.is_numbered):
            raise InputError("a matrix must hold only numbers beside its labels")
        return None
    if not (is_asked or is_mirrored or is_surely_matrix(cells, is_titled=not frame.is_numbered)):
        raise InputError(_MAY_BE_MATRIX)
    if rows is None:
        rows = columns if frame.height == frame.width else list(range(frame.height))
    return Matrix(cells, rows, columns)


def ends_in(frame: Frame, document: Document) -> tuple[int, int]:
    """The source's column and the target's, by the code for files, on a sample as CSV."""
    if asked := document.options.column_list:
        source, target = (_column_named(frame, name) for name in asked)
        if source == target:
            raise InputError("`columns` names the same column twice")
        return source, target
    sample = _sample(frame, document)
    try:
        table = table_of(sample)
        if not document.options.format and _may_be_matrix(frame, sample):
            raise InputError(_MAY_BE_MATRIX)
        source, target = choose_ends(table, find_heading(table))
    except Unclear as error:
        numbers = (rival["columns"].split(",") for rival in error.rivals)
        pairs = (tuple(frame.labels[int(number) - 1] for number in pair) for pair in numbers)
        advice = " or ".join(f"columns={pair!r}" for pair in pairs)
        question = error.question.replace("--nodes", "`nodes`")
        raise InputError(f"{question}; choose with {advice}") from None
    document.choices |= {key: text for key, text in sample.choices.items() if key == "layout"}
    return table.margin + source, table.margin + target


def _names_ends(frame: Frame) -> bool:
    """As id1 and id2 do, unless id3 and so on follow."""
    return not frame.is_numbered and bool(named_ends(frame.titles)) and not is_series(frame.titles)


def _row_labels(frame: Frame, is_asked: bool) -> tuple[list[Hashable] | None, int]:
    """The labels, if there are any, and the first column after them."""
    if frame.index is not None and frame.index.to_list() != list(range(frame.height)):
        is_left_by_filter = frame.index.dtype.kind in "iu" and frame.index.name is None
        labels = frame.index.to_list()
        if is_asked or not is_left_by_filter or set(map(str, labels)) == set(frame.titles):
            return labels, 0
    first = frame.column(0).tolist()
    is_mirrored = frame.width > 2 and list(map(str, first)) == list(map(str, frame.labels[1:]))
    if (is_mirrored and not frame.is_numbered) or any(isinstance(each, str) for each in first):
        return first, 1
    return None, 0


def _numbers(frame: Frame, first: int) -> Array | None:
    columns = [frame.column(at) for at in range(first, frame.width)]
    for at, values in enumerate(columns):
        if values.dtype == object:
            cells = [None if is_missing(value) else value for value in values]
            if not all(isinstance(cell, int | float | np.number | None) for cell in cells):
                return None
            columns[at] = np.array(cells, float)
    return np.column_stack(columns) if columns else None


def _may_be_matrix(frame: Frame, sample: Document) -> bool:
    if frame.index is not None and not _names_ends(frame):
        has_labels = frame.index.dtype.kind == "O" or frame.source.columns.name is not None
        if has_labels and all(dtype.kind in "biuf" for dtype in frame.source.dtypes):
            return True  # As from crosstab and pivot.
    return adjacency_matrix.points(sample) > POSSIBLE


def _column_named(frame: Frame, asked: str) -> int:
    """A title comes before a position, since pandas titles columns 0, 1, 2. An array has none."""
    is_array = isinstance(frame.source, np.ndarray)
    titles = [] if is_array else list(map(str, frame.labels))
    for spelling, name in ((titles, asked), (list(map(str.lower, titles)), asked.lower())):
        if name in spelling:
            return spelling.index(name)
    has_positions = is_array or not any(map(str.isdecimal, titles))
    if has_positions and asked.isdecimal() and 1 <= int(asked[:9]) <= frame.width:
        return int(asked) - 1
    known = f"1 to {frame.width}" if is_array else quote(", ".join(titles), 200)
    raise InputError(f"there is no column {quote(asked)}; the columns are {known}")


def _sample(frame: Frame, document: Document) -> Document:
    starts = np.linspace(0, frame.height, _STRETCHES, endpoint=False, dtype=np.int64)
    rows = np.union1d(np.arange(_FIRST_ROWS), starts[:, None] + np.arange(_STRETCH_ROWS))
    columns = [frame.column(at, rows[rows < frame.height]) for at in range(frame.width)]
    data = as_csv(list(map(str, frame.labels)), columns, _SEPARATOR)
    return replace(document, data=data, separator=_SEPARATOR, has_header=True, choices={}, memo={})
