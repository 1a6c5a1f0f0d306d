"""Decides whether a frame is a matrix or a table of edges, and which columns are the ends."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from coretui.readers.formats.array_samples import (
    as_document,
    ends_in_sample,
    offered_ends,
    sampled_rows,
)
from coretui.readers.formats.array_shapes import Shape, judge_array
from coretui.readers.formats.array_tables import warn_of_guess
from coretui.readers.formats.matrix_evidence import (
    is_edge_table_header,
    points_for_matrix,
    warn_if_guessed,
)
from coretui.readers.formats.matrix_layout import MOST_LABEL_COLUMNS, find_name_column
from coretui.readers.narrow_floats import widen
from coretui.readers.pandas_index import ROW_LABELS
from coretui.readers.python_objects.cells import as_objects, is_missing
from coretui.readers.python_objects.frame import Frame, is_default_index, text_rows
from coretui.readers.python_objects.frame_index import has_row_labels
from coretui.readers.source.document import Document
from coretui.readers.source.own_tables import quoted
from coretui.readers.tables.column_names import find_column, find_title
from coretui.readers.tables.rivals import CLEAR_LEAD, POSSIBLE, Unclear, guess, runners_up
from coretui.readers.tables.vocabulary import is_series, named_ends
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

_MAY_BE_MATRIX = (
    f"this may be a matrix, or a table of edges; choose with {mention('format', 'matrix')}, "
    f"or name the two ends with {mention('columns')}"
)


class _RowLabels(NamedTuple):
    """The labels of a matrix's rows, which are in a pandas index or in a column."""

    labels: list[Hashable] | None
    first_column: int
    """The position of the first column of entries."""


class Matrix(NamedTuple):
    """A matrix of numbers, with the labels of its rows and of its columns."""

    cells: Array
    rows: list[Hashable]
    columns: list[Hashable]


def find_matrix(frame: Frame, document: Document) -> Matrix | None:
    """Return the frame as a matrix, or None if it is a table of edges. Raise if it may be either.

    A plain square is settled by its labels or its numbers. Any other frame is judged as a file is.
    """
    if document.options.format == "matrix":
        return _as_matrix(frame, _find_row_labels(frame, is_asked=True))
    if frame.height > 1 and frame.width - frame.height in (0, 1):
        square = _find_square(frame, document)
        if square:
            return square
    if frame.width <= 2:
        return None

    is_labelled = frame.index is not None and has_row_labels(frame.source)
    sample = _sample(frame, document, is_labelled)
    points = points_for_matrix(sample)
    if points >= POSSIBLE + CLEAR_LEAD:
        warn_if_guessed(sample)
        return _as_matrix(frame, _find_row_labels(frame, is_asked=is_labelled))
    if points > POSSIBLE or (is_labelled and _may_be_pivoted(frame)):
        raise InputError(_MAY_BE_MATRIX)
    return None


def find_ends(frame: Frame, document: Document) -> tuple[int, int]:
    """Return the source's column and the target's, from 0.

    Unless the caller chose them, a sample of the frame is written as text and judged as a file is.
    """
    if document.options.column_list:
        source, target = (_find_position(frame, name) for name in document.options.column_list)
        if source == target:
            raise InputError(f"{mention('columns')} names the same column twice")
        return source, target
    sample = _sample(frame, document)
    earlier_warnings = len(document.log.warnings)
    try:
        ends = ends_in_sample(document, sample)
    except Unclear as error:
        raise _question_with_labels(frame, error) from None
    is_guessed = any(warning.is_guess for warning in document.log.warnings[earlier_warnings:])
    if is_guessed and (frame.index is not None or _has_numbers_as_titles(frame)):
        del document.log.warnings[earlier_warnings:]
        _warn_with_labels(frame, document, ends, offered_ends(runners_up(sample)))
    return ends


def _has_numbers_as_titles(frame: Frame) -> bool:
    """Return whether the option `columns` takes a number for a title, and not for a position."""
    return any(str(label).isdecimal() for label in frame.labels)


def _warn_with_labels(
    frame: Frame, document: Document, ends: tuple[int, int], others: list[tuple[int, int]]
) -> None:
    """Warn that the ends are a guess, and name all columns by their labels.

    A number could be taken for a label, and would not count the levels of a pandas index.
    """
    source, target = (frame.labels[end] for end in ends)
    reading = f"the columns titled {source!r} and {target!r} were taken as the ends"
    titles = list(map(_as_listed, frame.labels))
    offers = [{"columns": f"{titles[first]},{titles[second]}"} for first, second in others]
    guess(document, reading, offers)


def _as_listed(label: Hashable) -> str:
    """Return a label as the option `columns` takes it: in quotes, if it has a comma or a quote."""
    title = str(label)
    return quoted(title) if "," in title or '"' in title else title


def _find_square(frame: Frame, document: Document) -> Matrix | None:
    """Return the frame as a matrix if both sides have the same labels, or its numbers say so."""
    row_labels = _find_row_labels(frame, is_asked=False)
    rows, first_column = row_labels
    if rows is not None:
        if set(map(str, rows)) != set(map(str, frame.labels[first_column:])):
            return None
        if frame.is_numbered and _as_numbers(frame, first_column) is None:
            return None
        return _as_matrix(frame, row_labels)

    is_bare_square = frame.height == frame.width > 2
    cells = _as_numbers(frame, 0) if is_bare_square else None
    if cells is None or _has_titles_of_ends(frame):
        return None
    is_binary = bool(np.isin(cells, (0, 1)).all())
    if not frame.is_numbered and is_edge_table_header(frame.titles, is_binary):
        return None
    shape = judge_array(cells)
    warn_of_guess(document, shape)
    if shape in (Shape.MATRIX, Shape.LIKELY_MATRIX):
        return Matrix(cells, frame.labels, frame.labels)
    return None


def _as_matrix(frame: Frame, row_labels: _RowLabels) -> Matrix:
    """Return a frame that is known to be a matrix, or raise if it holds more than numbers."""
    rows, first_column = row_labels
    columns = frame.labels[first_column:]
    cells = _as_numbers(frame, first_column)
    if cells is None:
        raise InputError("a matrix must hold only numbers beside its labels")
    if rows is None:
        rows = columns if frame.height == frame.width else list(range(frame.height))
    return Matrix(cells, rows, columns)


def _question_with_labels(frame: Frame, error: Unclear) -> InputError:
    """Return a question about the sample's ends as one about the frame, without a line number.

    The columns are offered as tuples of their labels: numbers from 1 could be taken for labels,
    and a label may hold a comma. Only Python callers see this, so it needs no spelling as a flag.
    """
    offers = []
    for source, target in offered_ends(error.rivals):
        labels = (frame.labels[source], frame.labels[target])
        offers.append(f"columns={labels!r}")
    return InputError(f"{error.question}; choose with {' or '.join(offers) or mention('columns')}")


def _has_titles_of_ends(frame: Frame) -> bool:
    """Return whether two titles name the ends, as id1 and id2 do unless id3 and so on follow."""
    return not frame.is_numbered and bool(named_ends(frame.titles)) and not is_series(frame.titles)


def _find_row_labels(frame: Frame, is_asked: bool) -> _RowLabels:
    """Return the rows' labels. With `is_asked`, any index counts that is not 0, 1, 2 and so on."""
    if frame.index is not None:
        labels = frame.index.to_list()
        if labels != list(range(frame.height)):
            # Unnamed integers may be what a filter left of the row numbers.
            are_meant = is_asked or not is_default_index(frame.index)
            if are_meant or set(map(str, labels)) == set(map(str, frame.labels)):
                return _RowLabels(labels, 0)

    leading_count = max(1, min(MOST_LABEL_COLUMNS, frame.width - 2))
    leading = [frame.column(position).tolist() for position in range(leading_count)]
    has_text = [any(isinstance(value, str) for value in column) for column in leading]
    if any(has_text):
        label_count = len(has_text) - has_text[::-1].index(True)
        texts = [list(map(str, column)) for column in leading[:label_count]]
        name_column = find_name_column(texts, list(map(str, frame.labels[label_count:])))
        return _RowLabels(leading[name_column], label_count)
    repeats_titles = list(map(str, leading[0])) == list(map(str, frame.labels[1:]))
    if repeats_titles and frame.width > 2 and not frame.is_numbered:
        return _RowLabels(leading[0], 1)
    return _RowLabels(None, 0)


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
    if len({values.dtype for values in columns}) > 1:
        columns = list(map(widen, columns))  # NumPy would widen them plainly.
    return np.column_stack(columns) if columns else None


def _may_be_pivoted(frame: Frame) -> bool:
    """Return whether a pandas frame is labelled like the result of `crosstab` or `pivot`."""
    return frame.index.dtype.kind == "O" or frame.source.columns.name is not None


def _find_position(frame: Frame, asked: str) -> int:
    """Return the position, from 0, of a column that the caller gave by title or by number from 1.

    Numbers are positions only if no title is a number, since pandas titles columns 0, 1, 2.
    """
    titles = list(map(str, frame.labels))
    position = find_title(asked, titles)
    if position is not None:
        return position
    numbers = () if _has_numbers_as_titles(frame) else range(1, frame.width + 1)
    return find_column(asked, titles, numbers)


def _sample(frame: Frame, document: Document, has_index: bool = False) -> Document:
    """Return some of the frame's rows as a table of text, perhaps with the index on the left."""
    rows = sampled_rows(frame.height)
    titles = frame.labels
    columns = [frame.column(position, rows) for position in range(frame.width)]
    if has_index:
        titles = [ROW_LABELS, *titles]
        columns.insert(0, as_objects(frame.index[rows].to_list()))
    return as_document(document, text_rows(titles, columns), has_header=True)
