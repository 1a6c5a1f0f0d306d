"""The columns of an edge table as fields. Each is read from the text only when it is used."""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from coretui.graph.attributes import LOOKS_LIKE_THOUSANDS
from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, Numbers, Texts, as_number, as_text
from coretui.readers.tables.edge_table import EdgeTable
from coretui.readers.tables.numbering import NameTable
from coretui.readers.tables.numeric_rows import parse_floats
from coretui.readers.tables.rows import Cells, Rows

_COMMA, _POINT, _SEMICOLON = b",.;"
_NUMPY_TYPE = re.compile(r"\bnp\.\w+\(")
_LONGEST_WORD = len("-infinity")


class _Column(Field):
    def __init__(self, edge_table: EdgeTable, at: int) -> None:
        self._edge_table = edge_table
        self._at = at

    def texts(self) -> Texts:
        table = NameTable()
        codes = np.concatenate([table.number(rows.cells) for rows in self._batches()])
        return Texts(codes, table.names())

    def numbers(self) -> Numbers:
        parts, has_decimal_commas = [], self._has_decimal_commas()
        for rows in self._batches():
            text, ends = rows.cells
            if has_decimal_commas:
                text = text[: ends[-1]]
                text[text == _COMMA] = _POINT
            values, lengths = parse_floats(Cells(text, ends)), np.diff(ends)
            short = np.flatnonzero(np.isnan(values) & (lengths > 2) & (lengths <= _LONGEST_WORD))
            for cell in short[text[ends[short + 1] - 1] >= ord("F")].tolist():  # inf, Infinity
                values[cell] = as_number(rows.cell(cell))
            parts.append((values, np.isnan(values) & (lengths > 0)))
        return Numbers(*map(np.concatenate, zip(*parts, strict=True)))

    def line(self, position: int) -> int:
        return self._edge_table.table.document.line_number(self._edge_table.offset_of(position))

    def _batches(self) -> Iterator[Rows]:
        return self._edge_table.table.batches(self._edge_table.heading.body[0].offset, (self._at,))

    def _has_decimal_commas(self) -> bool:
        """If 1,500 could as well be fifteen hundred, it counts as unreadable."""
        body, table = self._edge_table.heading.body, self._edge_table.table
        cells = [cell for row in body for cell in row.cells[self._at : self._at + 1] if "," in cell]
        is_unclear = bool(cells) and all(map(LOOKS_LIKE_THOUSANDS.fullmatch, cells))
        return not is_unclear or table.dialect.delimiter == _SEMICOLON


class _Key(_Column):
    """One key of the dicts that networkx writes after the ends."""

    def __init__(self, edge_table: EdgeTable, key: str) -> None:
        super().__init__(edge_table, 2)
        self._key = key

    def texts(self) -> Texts:
        codes, distinct = super().texts()
        return Texts(codes, [as_text(_as_dict(text).get(self._key)) for text in distinct])

    def numbers(self) -> Numbers:
        return Field.numbers(self)


def fields_of(edge_table: EdgeTable) -> tuple[dict[str, Field], dict[str, str]]:
    """The fields, and their aliases. A column without a title of its own goes by its number."""
    body, titles = edge_table.heading.body, edge_table.heading.names or []
    width = max(len(titles), *(len(row.cells) for row in body))
    thirds = [row.cells[2] for row in body if len(row.cells) > 2]
    if not titles and thirds and all(cell.startswith("{") for cell in thirds):
        keys = dict.fromkeys(key for cell in thirds for key in _as_dict(cell))
        return {key: _Key(edge_table, key) for key in keys}, {}
    fields: dict[str, Field] = {}
    aliases = {}
    for at in range(width if titles or width > 2 else 0):
        numbered = f"col{edge_table.table.margin + at + 1}"
        title = titles[at] if at < len(titles) else ""
        if not titles and at == 2 and at not in edge_table.ends:
            title = WEIGHT
        aliases[numbered] = name = title if title and title not in fields else numbered
        fields[name] = _Column(edge_table, at)
    return fields, aliases


def _as_dict(text: str) -> dict[str, object]:
    """Only literals are read. numpy's `np.float64(0.5)` is first made a plain number."""
    with suppress(ValueError, TypeError, SyntaxError, MemoryError, RecursionError, AttributeError):
        found = ast.literal_eval(_NUMPY_TYPE.sub("(", text[:10_000]))
        return {str(key): value for key, value in found.items()}
    return {}
