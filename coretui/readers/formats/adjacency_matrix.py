"""Reads adjacency matrices, with or without names. Any number but 0 is an edge.

`matrix_layout` finds the names around the entries, and `matrix_evidence` recognises a matrix.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.cells import LOOKS_LIKE_THOUSANDS
from coretui.graph.notes import WEIGHTS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import NumberCells, number_field, with_unread_fields
from coretui.readers.formats.matrix_evidence import warn_if_guessed
from coretui.readers.formats.matrix_layout import (
    MatrixLayout,
    entry_value,
    find_matrix_layout,
    is_entry,
    is_lower_triangle,
)
from coretui.readers.formats.matrix_margins import warn_of_totals
from coretui.readers.formats.symmetry import fold_mirrored
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.lookalikes import tidy
from coretui.readers.tables.numbering import NameTable
from coretui.readers.tables.numeric_rows import (
    first_true,
    is_symmetric,
    parse_floats,
    with_decimal_points,
)
from coretui.readers.tables.rows import BLANKS, Cells, Rows
from coretui.readers.tables.separators import SEMICOLON
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import counts_up, words_of
from coretui.runtime.errors import quote
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention


class _Extent(NamedTuple):
    """Which part of the whole matrix the table's rows hold."""

    first_row: int
    """1 for a triangle whose empty first row was not written, and otherwise 0."""
    width: int
    """The number of columns of the whole matrix."""
    is_triangle: bool


class _Contents(NamedTuple):
    """What was read from the table's rows."""

    ends: Array
    """The row and the column of each edge, from 0."""
    values: Array
    """The entry of each edge, or NaN if it is unclear."""
    height: int
    row_names: list[str]
    """Empty if the rows have no names."""
    weights: list[NumberCells]
    """The edges' entries with their lines, batch by batch. Empty unless they were wanted."""


def read(document: Document) -> Records:
    table = table_of(document)
    header_rows = 1 if document.options.header else 0
    if len(table.rows) <= header_rows:
        raise document.error("there is no matrix in it")
    table.record()
    layout = find_matrix_layout(table)
    extent = _find_extent(document, table, layout)
    contents = _read_contents(table, layout, extent, WEIGHT in document.wanted_fields)

    document.choose("names", _describe_names(contents.row_names, layout.column_names))
    if layout.first_entry > 1:
        number = table.column_number(layout.name_column)
        advice = f"for other names, give {mention('drop', str(number))}"
        document.note(f"the rows are named by column {number} ({advice})")
    warn_if_guessed(document)
    records = _name_the_nodes(document, contents, layout.column_names or [], extent.width)
    fields = {}
    if contents.weights:
        fields[WEIGHT] = number_field(table.document, contents.weights)
    records = replace(records, one_way=not extent.is_triangle, fields=fields)
    if not extent.is_triangle:
        records = fold_mirrored(document, records, contents.values)
    document.note(WEIGHTS_NOTE)
    return with_unread_fields(records, document, read, [WEIGHT])


def _find_extent(document: Document, table: TextTable, layout: MatrixLayout) -> _Extent:
    """Return the matrix's extent. For a triangle without a header, record how it was read."""
    entries = layout.entries()
    is_triangle = is_lower_triangle(entries)
    if layout.column_names:
        return _Extent(0, len(layout.column_names), is_triangle)
    width = max(table.widths) - layout.first_entry
    if not is_triangle:
        return _Extent(0, width, is_triangle)

    # Without its diagonal, a triangle lacks its last column, and unless named, its first row.
    if layout.has_row_names:
        has_diagonal = bool(entries[0])
    else:
        last_values = {entry_value(cells[-1]) for cells in entries}
        has_diagonal = last_values in ({0}, {1})
    if has_diagonal:
        document.choose("triangle", "lower, with its diagonal")
        return _Extent(0, width, is_triangle)
    document.choose("triangle", "lower, without its diagonal")
    first_row = 0 if layout.has_row_names else 1
    return _Extent(first_row, width + 1, is_triangle)


def _read_contents(
    table: TextTable, layout: MatrixLayout, extent: _Extent, wants_weights: bool
) -> _Contents:
    # Only with a separator can the cells at the end of a row be left empty.
    may_be_short = table.dialect.delimiter != BLANKS or extent.is_triangle
    least_width = 0 if may_be_short else extent.width
    has_decimal_commas = _has_decimal_commas(table, layout)
    end_parts = []
    value_parts = []
    weights = []
    row_names: list[str] = []
    height = extent.first_row
    for rows in table.batches(layout.body[0].offset):
        _check_widths(table.document, rows, layout, least_width, extent.width)
        values = _cell_values(table.document, rows, layout, has_decimal_commas)
        first_cells = rows.first_cells()
        edge_cells = np.flatnonzero(values)
        edge_rows = np.searchsorted(first_cells, edge_cells, side="right") - 1
        edge_columns = edge_cells - first_cells[edge_rows] - layout.first_entry
        end_parts.append(np.column_stack((height + edge_rows, edge_columns)).astype(np.int32))
        value_parts.append(values[edge_cells])
        if wants_weights:
            unclear_edges = np.flatnonzero(np.isnan(values[edge_cells])).tolist()
            unclear_texts = {edge: rows.cell(edge_cells[edge]) for edge in unclear_edges}
            weights.append(NumberCells(values[edge_cells], rows.offsets[edge_rows], unclear_texts))
        if layout.has_row_names:
            row_names += map(rows.cell, (first_cells + layout.name_column).tolist())
        height += len(rows)
    ends = np.concatenate(end_parts)
    return _Contents(ends, np.concatenate(value_parts), height, row_names, weights)


def _has_decimal_commas(table: TextTable, layout: MatrixLayout) -> bool:
    """Return whether commas are decimal: with semicolons, or if one is not like that in 1,500."""
    if table.dialect.delimiter == SEMICOLON:
        return True
    with_commas = (cell for cells in layout.entries() for cell in cells if "," in cell)
    return not all(map(LOOKS_LIKE_THOUSANDS.fullmatch, with_commas))


def _check_widths(
    document: Document, rows: Rows, layout: MatrixLayout, least_width: int, width: int
) -> None:
    """Raise if a row has fewer entries than `least_width`, or more than `width`."""
    entry_counts = rows.widths - layout.first_entry
    row = first_true((entry_counts > width) | (entry_counts < least_width))
    if row is not None:
        cause = f"expected {width} entries, found {entry_counts[row]}"
        raise document.error(cause, rows.offsets[row])


def _cell_values(
    document: Document, rows: Rows, layout: MatrixLayout, has_decimal_commas: bool
) -> Array:
    """Return each cell's value: 0 for no edge or a name, and NaN for an edge of unclear weight."""
    cells = with_decimal_points(rows.cells) if has_decimal_commas else rows.cells
    values = parse_floats(cells)
    is_empty = cells.ends[1:] == cells.ends[:-1]
    values[is_empty] = 0
    for label_column in range(layout.first_entry):
        values[rows.first_cells() + label_column] = 0
    is_word = np.isnan(values)
    if is_word.any():
        values[is_word] = _word_values(document, rows, is_word)
    return values


def _word_values(document: Document, rows: Rows, is_word: Array) -> Array:
    """Return the values of the cells that are not plain numbers, such as `x`, `NA` or `1,500`.

    There may be millions, so each distinct word is looked at only once.
    """
    text, bounds = rows.cells
    word_cells = np.flatnonzero(is_word)
    lengths = np.diff(bounds)
    word_text = text[: bounds[-1]][np.repeat(is_word, lengths)]
    word_bounds = np.append(0, np.cumsum(lengths[word_cells]))
    name_table = NameTable()
    codes = name_table.number(Cells(word_text, word_bounds))

    values = []
    for code, word in enumerate(name_table.names()):
        if not is_entry(word):
            cell = word_cells[np.argmax(codes == code)]
            row = np.searchsorted(rows.first_cells(), cell, side="right") - 1
            raise document.error(f"expected a number, found {quote(word)}", rows.offsets[row])
        values.append(np.nan if LOOKS_LIKE_THOUSANDS.fullmatch(word) else entry_value(word))
    word_values: Array = np.array(values)[codes]
    return word_values


def _describe_names(row_names: list[str], column_names: list[str] | None) -> str:
    if row_names and column_names:
        return "on the rows and columns"
    if row_names:
        return "on the rows"
    if column_names:
        return "on the columns"
    return "numbered from 1"


def _name_the_nodes(
    document: Document, contents: _Contents, column_names: list[str], width: int
) -> Records:
    """Return the edges as records between named nodes. A side without names has an empty list."""
    ends, values, height, row_names, _ = contents
    for names in (row_names, column_names):
        if "" in names or len(set(names)) < len(names):
            raise document.error("the names on the matrix's rows or columns are not distinct")
    if not row_names and not column_names:
        return Records.of_matrix(ends, height, width)

    has_totals = warn_of_totals(document, ends, values, row_names, column_names)
    if row_names and column_names:
        column_names = _spelled_like(row_names, column_names)
        common_names = _names_for_both_sides(ends, row_names, column_names)
        if common_names:
            return Records.of_named_matrix(ends, common_names, common_names)
        _check_sides(document, row_names, column_names, has_totals)
        return Records.of_named_matrix(ends, row_names, column_names)

    if height == width:
        names = row_names or column_names
        return Records.of_named_matrix(ends, names, names)
    row_names = row_names or _numbers_from_one(height)
    column_names = column_names or _numbers_from_one(width)
    return Records.of_named_matrix(ends, row_names, column_names, two_mode=True)


def _numbers_from_one(length: int) -> list[str]:
    return [str(number) for number in range(1, length + 1)]


def _spelled_like(row_names: list[str], column_names: list[str]) -> list[str]:
    """Return the column names as the rows spell them, if they differ only in spacing or accents."""
    row_spelling = {tidy(name): name for name in row_names}
    forms = list(map(tidy, column_names))
    if sorted(forms) != sorted(row_spelling):
        return column_names
    return [row_spelling[form] for form in forms]


def _names_for_both_sides(
    ends: Array, row_names: list[str], column_names: list[str]
) -> list[str] | None:
    """Return one side's names, if the sides are named differently but are the same nodes."""
    if len(row_names) != len(column_names):
        return None
    if _is_respelled_by_r(row_names, column_names):
        return row_names
    # One side may just count. That is believed if the entries are like those of an ordinary graph.
    if not set(row_names).isdisjoint(column_names):
        return None
    named_sides = [
        side for side in (row_names, column_names) if len(side) < 2 or not counts_up(side)
    ]
    has_loops = (ends[:, 0] == ends[:, 1]).any()
    if len(named_sides) == 1 and (not has_loops or is_symmetric(ends.astype(np.int64))):
        return named_sides[0]
    return None


def _is_respelled_by_r(row_names: list[str], column_names: list[str]) -> bool:
    """Return whether the columns have the rows' names as R changes them.

    R turns `Li Wei` and `7` into `Li.Wei` and `X7`, or numbers the columns V1, V2 and so on.
    """
    if set(row_names) == set(column_names):
        return False
    for number, (row, column) in enumerate(zip(row_names, column_names, strict=True), 1):
        spellings = (words_of(row), ["x", *words_of(row)])
        if column != f"V{number}" and words_of(column) not in spellings:
            return False
    return True


def _check_sides(
    document: Document, row_names: list[str], column_names: list[str], has_totals: bool
) -> None:
    """Note, refuse or warn where the rows and the columns do not name the same nodes."""
    rows = set(row_names)
    columns = set(column_names)
    if rows.isdisjoint(columns):
        document.note("bipartite: rows and columns are different nodes")
    elif not rows <= columns and not document.options.format:
        stray = next(name for name in row_names if name not in columns)
        raise document.error(
            f"the row {quote(stray)} has no column; "
            f"remove it, or keep it with {mention('format', 'matrix')}"
        )
    elif not columns <= rows and not has_totals:
        stray = next(name for name in column_names if name not in rows)
        document.warn(
            "some columns have no row; is the matrix cut off? "
            f"If {quote(stray)} is no node, give {mention('drop', stray)}"
        )


MATRIX = Format("matrix", "adjacency matrix", None, read)
