"""Adjacency matrices, with or without names. Any number but 0 is an edge."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coretui.graph.attributes import LOOKS_LIKE_THOUSANDS
from coretui.graph.build_options import WEIGHT
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import NumberCells, number_field, with_unread
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.lookalikes import tidy
from coretui.readers.tables.numbering import NameTable
from coretui.readers.tables.numeric_rows import is_symmetric, parse_floats
from coretui.readers.tables.rivals import BORNE_OUT, DECLARED, POSSIBLE, RULED_OUT
from coretui.readers.tables.rows import Cells, Rows
from coretui.readers.tables.separators import Row
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import (
    counts_up,
    is_attribute,
    is_number,
    is_series,
    named_ends,
    words_of,
)
from coretui.runtime.errors import quote
from coretui.runtime.kernel import Array

_NO_EDGE = frozenset(("", "-", ".", "na", "n/a", "nan", "false"))
_EDGE = frozenset(("true", "x"))
# A square of numbers this wide is no edge list.
_SURELY_WIDE = 6
_SQUARE = BORNE_OUT + 2  # Rarer by chance than lists that bear each other out.
_ZEROS = frozenset(("0", "0.0", "false"))
_BITS = _ZEROS | {"1", "1.0", "true"}
_COMMA, _POINT, _SEMICOLON = b",.;"


class _Frame(NamedTuple):
    """The names around the numbers."""

    header: list[str] | None
    """Without the corner."""
    has_row_names: bool
    body: list[Row]
    skipped: int
    """The rows above the body."""


def _is_entry(cell: str) -> bool:
    return is_number(cell) or cell.lower() in _NO_EDGE or cell.lower() in _EDGE


def _find_frame(table: TextTable) -> _Frame:
    rows, titles = table.rows, 0
    if _is_triangle([row.cells[1:] for row in rows]) and not _is_entry(rows[0].cells[0]):
        return _Frame(None, True, rows, 0)
    while (
        titles < len(rows) - 2
        and len(rows[titles].cells) == 1
        and not is_number(rows[titles].cells[0])
    ):
        titles += 1
    first, rest = rows[titles].cells, rows[titles + 1 :]
    width = max(len(row.cells) for row in rows[titles:])
    heads = [row.cells[0] for row in rest]
    # Numeric names give themselves away by running along the top and down the side alike.
    along = first[len(first) == width :]
    is_mirrored = len(heads) > 2 and heads == along[: len(heads)] and len(set(along)) == len(along)
    is_mirrored = is_mirrored and (len(first) < width or not is_number(first[0]) or first[0] == "0")
    has_header = table.document.options.header
    if has_header is None:
        has_header = is_mirrored or not all(map(_is_entry, first[1:]))
        counting = list(map(str, range(width)))
        has_header = has_header or (width > 2 and first in (counting, ["", *counting[:-1]]))
    has_header = has_header and bool(rest)
    body = rest if has_header else rows[titles:]
    has_row_names = not all(_is_entry(row.cells[0]) for row in body)
    if has_header:
        has_row_names = has_row_names or is_mirrored or not first[0] or len(first) < width
    header = first[has_row_names and len(first) == width :] if has_header else None
    return _Frame(header, has_row_names, body, titles + has_header)


def _lists_neighbours(rows: list[Row]) -> bool:
    """The adjacency list of a star or a clique starts `0 1 2 3`, as a matrix's header does."""
    heads = {row.cells[0] for row in rows}
    return len(heads) == len(rows) and all(
        len(set(row.cells)) == len(row.cells) and heads.issuperset(row.cells) for row in rows
    )


def points(document: Document) -> float:
    table = table_of(document)
    if len(table.rows) < 2 or max(len(row.cells) for row in table.rows) < 3:
        return RULED_OUT
    if table.has_colons or _lists_neighbours(table.rows):
        return RULED_OUT
    header, named, body, skipped = _find_frame(table)
    entries, names = [row.cells[named:] for row in body], [row.cells[0] for row in body]
    values = {cell for cells in entries for cell in cells}
    if not all(map(_is_entry, values)) or (named and len(set(names)) < len(names)):
        return _points_for_damaged(table)
    is_binary = all(_strength(cell) in (0, 1) for cell in values)
    width = len(header) if header else max(map(len, entries))
    if header and named and len(set(names) & set(header)) > len(names) / 2:
        is_tall = len(table.rows) >= 1000 and table.widths.total() - skipped > 2 * width
        return RULED_OUT if is_tall else DECLARED
    if header and (
        (named_ends(header, twins=width < 4) and not (width > 2 and is_series(header)))
        or (not is_binary and any(map(is_attribute, header)))
    ):
        return _points_for_damaged(table)
    if _is_triangle(entries):
        return _SQUARE
    if width < 3 or (not is_binary and len(body) > width):
        return _points_for_damaged(table)
    height = table.widths.total() - skipped
    is_even = len({len(cells) for cells in entries}) == 1 or any("" in cells for cells in entries)
    if height == width and (is_even or is_binary):
        diagonal = [cells[at] for at, cells in enumerate(entries) if at < len(cells)]
        if is_binary or (is_even and width >= _SURELY_WIDE) or not any(map(_strength, diagonal)):
            return _SQUARE
    elif is_binary and header and named:
        return _SQUARE
    elif is_binary and ((is_even and 2 < height == len(body)) or width >= _SURELY_WIDE):
        return POSSIBLE + 1
    return _points_for_damaged(table)


def _points_for_damaged(table: TextTable) -> float:
    """A matrix with a stray cell or column would otherwise pass as edges between 0 and 1."""
    first, *body = (row.cells for row in table.rows)
    is_named = named_ends(first) and not (is_series(first) or is_series(first[1:]))
    cells = [cell.lower() for row in body for cell in row[2:] if cell]
    if (
        is_named
        or len(body) < 3
        or len(first) < 4
        or 4 * sum(cell in _ZEROS for cell in cells) < len(cells)
    ):
        return RULED_OUT
    bits = sum(row[1].lower() in _BITS for row in body if len(row) > 1)
    return POSSIBLE + 1 if 2 * bits >= len(body) else RULED_OUT


def _is_triangle(entries: list[list[str]]) -> bool:
    """Each row has one entry more than the last."""
    start = len(entries[0])
    lengths = list(map(len, entries))
    return start < 2 and len(entries) > 3 and lengths == list(range(start, start + len(entries)))


def _lacks_diagonal(entries: list[list[str]]) -> bool:
    """Of a triangle without names. A diagonal is all 0, or all 1."""
    return {_strength(cells[-1]) for cells in entries} not in ({0}, {1})


def read(document: Document) -> Records:
    table = table_of(document)
    if len(table.rows) <= bool(document.options.header):
        raise document.error("there is no matrix in it")
    table.record()
    frame = _find_frame(table)
    header = frame.header
    width = len(header) if header else max(table.widths) - frame.has_row_names
    entries = [row.cells[frame.has_row_names :] for row in frame.body]
    is_triangle = _is_triangle(entries)
    row_names: list[str] = []
    parts, height = [], 0
    if is_triangle and not header:
        # Without its diagonal, a triangle lacks its last column, and unless named, its first row.
        height = int(not frame.has_row_names and _lacks_diagonal(entries))
        width += height or not entries[0]
        document.choices["triangle"] = (
            f"lower, with{'out' * (height or not entries[0])} its diagonal"
        )
    # Only with a separator can the cells at the end of a row be left empty.
    least = 0 if table.dialect.delimiter or is_triangle else width
    weights: list[NumberCells] = []
    has_decimal_commas = _has_decimal_commas(table, entries)
    for rows in table.batches(frame.body[0].offset):
        _check_widths(document, rows, frame.has_row_names, least, width)
        values = _values(document, rows, frame.has_row_names, has_decimal_commas)
        firsts, cells = np.cumsum(rows.widths) - rows.widths, np.flatnonzero(values)
        in_row = np.searchsorted(firsts, cells, side="right") - 1
        columns = cells - firsts[in_row] - frame.has_row_names
        parts.append(np.column_stack((in_row + height, columns)))
        if WEIGHT in document.wanted_fields:
            unclear = np.flatnonzero(np.isnan(values[cells])).tolist()
            words = {at: rows.cell(cells[at]) for at in unclear}
            weights.append(NumberCells(values[cells], rows.offsets[in_row], words))
        height += len(rows)
        if frame.has_row_names:
            row_names += map(rows.cell, firsts.tolist())
    ends = np.concatenate(parts)
    sides = [side for side, has in (("rows", row_names), ("columns", header)) if has]
    document.choices["names"] = f"on the {' and '.join(sides)}" if sides else "numbered from 1"
    document.notes.append("directions and weights ignored")
    records = _build(document, ends, row_names or None, header, height, width)
    fields = {WEIGHT: number_field(document, weights)} if weights else {}
    records = replace(records, one_way=not is_triangle, fields=fields)
    return with_unread(records, document, read, [WEIGHT])


def _strength(cell: str) -> float:
    return float(cell.replace(",", ".")) if is_number(cell) else float(cell.lower() in _EDGE)


def _has_decimal_commas(table: TextTable, entries: list[list[str]]) -> bool:
    """Not if each one in sight could as well set thousands apart."""
    with_commas = (cell for cells in entries for cell in cells if "," in cell)
    is_clear = not all(map(LOOKS_LIKE_THOUSANDS.fullmatch, with_commas))
    return is_clear or table.dialect.delimiter == _SEMICOLON


def _check_widths(
    document: Document, rows: Rows, has_row_names: bool, least: int, width: int
) -> None:
    filled = rows.widths - has_row_names
    for row in np.flatnonzero((filled > width) | (filled < least))[:1]:
        raise document.error(f"expected {width} entries, found {filled[row]}", rows.offsets[row])


def _values(document: Document, rows: Rows, has_row_names: bool, has_decimal_commas: bool) -> Array:
    """Of each cell in a batch: 0 for no edge, and NaN for an edge whose weight is unclear."""
    (text, ends), firsts = rows.cells, np.cumsum(rows.widths) - rows.widths
    if has_decimal_commas:
        text = text[: ends[-1]].copy()
        text[text == _COMMA] = _POINT
    values = parse_floats(Cells(text, ends))
    values[ends[1:] == ends[:-1]] = 0
    if has_row_names:
        values[firsts] = 0
    if not len(cells := np.flatnonzero(np.isnan(values))):
        return values
    lengths, numbering = np.diff(ends), NameTable()
    picked = rows.cells.text[: ends[-1]][np.repeat(np.isnan(values), lengths)]
    codes = numbering.number(Cells(picked, np.append(0, np.cumsum(lengths[cells]))))
    words = numbering.names()
    strengths = np.zeros(len(words))
    for code, at in zip(*np.unique(codes, return_index=True), strict=True):
        if not _is_entry(word := words[code]):
            offset = rows.offsets[np.searchsorted(firsts, cells[at], side="right") - 1]
            raise document.error(f"expected a number, found {quote(word)}", offset)
        strengths[code] = np.nan if LOOKS_LIKE_THOUSANDS.fullmatch(word) else _strength(word)
    values[cells] = strengths[codes]
    return values


def _build(
    document: Document,
    ends: Array,
    row_names: list[str] | None,
    header: list[str] | None,
    height: int,
    width: int,
) -> Records:
    for names in filter(None, (row_names, header)):
        if "" in names or len(set(names)) < len(names):
            raise document.error("the names on the matrix's rows or columns are not distinct")
    if row_names and header:
        header = _spelled_like(row_names, header)
        if _is_respelled(row_names, header):
            header = None
        elif own := _beside_positions(ends, row_names, header):
            row_names, header = own, None
    if row_names and header:
        numbers = {name: at for at, name in enumerate(dict.fromkeys(row_names + header))}
        if len(numbers) == height + width:
            document.notes.append("bipartite: rows and columns are different nodes")
        elif len(numbers) > width and not document.options.format:
            stray = next(name for name in row_names if name not in header)
            raise document.error(
                f"the row {quote(stray)} has no column; remove it, or keep it with --format matrix"
            )
        elif len(numbers) > height:
            document.warnings.append("some columns have no row; is the matrix cut off?")
        return Records.of_named_matrix(ends, row_names, header)
    if height == width and (given := row_names or header):
        return Records.of_named_matrix(ends, given, given)
    if row_names or header:
        left = row_names or list(map(str, range(1, height + 1)))
        right = header or list(map(str, range(1, width + 1)))
        return Records.of_named_matrix(ends, left, right, two_mode=True)
    return Records.of_matrix(ends, height, width)


def _spelled_like(row_names: list[str], header: list[str]) -> list[str]:
    """The header as the rows spell it, if the two differ only in spacing or stored accents."""
    spelling = {tidy(name): name for name in row_names}
    forms = list(map(tidy, header))
    return [spelling[form] for form in forms] if sorted(forms) == sorted(spelling) else header


def _beside_positions(ends: Array, row_names: list[str], header: list[str]) -> list[str] | None:
    """One side's names, if the other only counts and the cells are those of a one-mode graph."""
    if len(row_names) != len(header) or not set(row_names).isdisjoint(header):
        return None
    named = [side for side in (row_names, header) if len(side) < 2 or not counts_up(side)]
    is_one_mode = is_symmetric(ends) or not (ends[:, 0] == ends[:, 1]).any()
    return named[0] if len(named) == 1 and is_one_mode else None


def _is_respelled(row_names: list[str], header: list[str]) -> bool:
    """R turns the column names `Li Wei` and `7` into `Li.Wei` and `X7`, or numbers them V1, V2."""
    return (
        len(row_names) == len(header)
        and all(
            column == f"V{at}" or words_of(column) in (words_of(row), ["x", *words_of(row)])
            for at, (row, column) in enumerate(zip(row_names, header, strict=True), 1)
        )
        and set(row_names) != set(header)
    )


MATRIX = Format("matrix", "adjacency matrix", None, read)
