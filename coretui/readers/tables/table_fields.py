"""Offers the columns of an edge table as fields, the named values that filters and weights use.

Most are never used, so each is read from the text only when it is asked for.
"""

import ast
import re
from collections.abc import Iterable, Iterator

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.cells import LOOKS_LIKE_THOUSANDS, as_number, has_codes
from coretui.graph.fields import Field, Numbers, Strings, TextField, Texts, as_text
from coretui.readers.tables.code_screen import CodeScreen
from coretui.readers.tables.column_names import column_name
from coretui.readers.tables.edge_table import EdgeTable
from coretui.readers.tables.numbering import NameTable
from coretui.readers.tables.numeric_rows import parse_floats, with_decimal_points
from coretui.readers.tables.rows import Cells, Rows
from coretui.readers.tables.separators import SEMICOLON
from coretui.readers.tables.times_of_day import without_times_of_day
from coretui.runtime.kernel import Array

_AFTER_ENDS = 2
"""The column in which a list without a header has its weights, or networkx's dicts."""
_NUMPY_TYPE = re.compile(r"\bnp\.\w+\(")
_LONGEST_DICT = 10_000
"""No more characters than this are parsed, which bounds the time that one cell can take."""


def _texts_of(batches: Iterable[Cells]) -> Texts:
    """Return batches of cells as one column of text."""
    name_table = NameTable()
    codes = np.concatenate([name_table.number(cells) for cells in batches])
    return Texts(codes, name_table.names())


def _joined(parts: list[Numbers]) -> Numbers:
    """Return batches of numbers as one column."""
    values = np.concatenate([part.values for part in parts])
    return Numbers(values, np.concatenate([part.is_unreadable for part in parts]))


def _has_commas(cells: Cells) -> bool:
    return bool((cells.text[: cells.ends[-1]] == ord(",")).any())


class _ColumnField(Field):
    """The cells of one column."""

    def __init__(self, edge_table: EdgeTable, column: int) -> None:
        self._edge_table = edge_table
        self._column = column

    def texts(self) -> Texts:
        return _texts_of(rows.cells for rows in self._batches())

    def days(self) -> Texts:
        return _texts_of(without_times_of_day(rows.cells) for rows in self._batches())

    def numbers(self) -> Numbers:
        return _joined([numbers for _, _, numbers in self._parsed_batches()])

    def measurements(self) -> Numbers | None:
        screen = CodeScreen()
        parts = []
        for cells, lengths, numbers in self._parsed_batches():
            if screen.suspects(cells, numbers.values, lengths):
                return self._measurements_by_text()
            parts.append(numbers)
        return _joined(parts)

    def _measurements_by_text(self) -> Numbers | None:
        """Apply the rule for codes to the texts, and take the numbers from them too."""
        texts = self.texts()
        if has_codes(texts.distinct):
            return None
        if any("," in text for text in texts.distinct):  # The file's dialect says what those mean.
            return self.numbers()
        return Numbers.parsed(texts, as_number)

    def _parsed_batches(self) -> Iterator[tuple[Cells, Array, Numbers]]:
        """Yield the cells of each batch, with their lengths and their numbers."""
        has_decimal_commas = self._has_decimal_commas()
        for rows in self._batches():
            lengths = np.diff(rows.cells.ends)
            cells = rows.cells
            if has_decimal_commas and _has_commas(cells):
                cells = with_decimal_points(cells)
            values = parse_floats(cells)
            is_unreadable = np.isnan(values) & (lengths > 0)
            if is_unreadable.any():
                for cell in _possible_infinities(rows, values, lengths):
                    values[cell] = as_number(rows.cell(cell))
                is_unreadable &= np.isnan(values)
            yield rows.cells, lengths, Numbers(values, is_unreadable)

    def line(self, position: int) -> int:
        return self._edge_table.line_of(position)

    def _batches(self) -> Iterator[Rows]:
        return self._edge_table.batches((self._column,))

    def _has_decimal_commas(self) -> bool:
        """Return whether to read a comma as a decimal point.

        Where all sampled commas could set thousands apart, as in 1,500, such cells are left
        unreadable. Semicolons between cells settle it: they are used because commas are decimal.
        """
        if self._edge_table.table.dialect.delimiter == SEMICOLON:
            return True
        body = self._edge_table.heading.body
        cells = [row.cells[self._column] for row in body if self._column < len(row.cells)]
        with_commas = [cell for cell in cells if "," in cell]
        return not with_commas or not all(map(LOOKS_LIKE_THOUSANDS.fullmatch, with_commas))


class _StringColumnField(_ColumnField):
    """A column that held only strings in the records from which the table was made."""

    def texts(self) -> Texts:
        return Strings(*super().texts())

    def measurements(self) -> Numbers | None:
        return None


class _DictKeyField(_ColumnField):
    """The values of one key in the dicts that networkx writes after the ends."""

    def __init__(self, edge_table: EdgeTable, key: str) -> None:
        super().__init__(edge_table, _AFTER_ENDS)
        self._key = key

    def texts(self) -> Texts:
        codes, printed_dicts = super().texts()
        values = [_parse_dict(text).get(self._key) for text in printed_dicts]
        are_strings = all(isinstance(value, str | None) for value in values)
        texts_class = Strings if are_strings else Texts
        return texts_class(codes, list(map(as_text, values)))

    def numbers(self) -> Numbers:
        # The column's own cells are not numbers, so convert the texts as any field would.
        return Field.numbers(self)

    def measurements(self) -> Numbers | None:
        return TextField(self.texts()).measurements()

    def days(self) -> Texts:
        return self.texts()


def table_fields(edge_table: EdgeTable) -> tuple[dict[str, Field], dict[str, str]]:
    """Return a table's fields by name, and the name for which each alias such as `col4` stands.

    A column without a title of its own is named by its alias. Without a header, the third column
    is the weight, unless it is an end.
    """
    heading = edge_table.heading
    titles = heading.titles or []
    if not titles:
        if heading.width <= 2:
            return {}, {}
        thirds = [row.cells[_AFTER_ENDS] for row in heading.body if len(row.cells) > _AFTER_ENDS]
        if all(cell.startswith("{") for cell in thirds):
            keys = dict.fromkeys(key for cell in thirds for key in _parse_dict(cell))
            return {key: _DictKeyField(edge_table, key) for key in keys}, {}
        if _AFTER_ENDS not in edge_table.ends:
            titles = ["", "", WEIGHT]

    fields: dict[str, Field] = {}
    aliases = {}
    for column in range(heading.width):
        number = edge_table.table.column_number(column)
        title = titles[column] if column < len(titles) else ""
        name = column_name(title, number, taken=fields)
        aliases[f"col{number}"] = name
        if title in edge_table.table.document.source.string_titles:
            fields[name] = _StringColumnField(edge_table, column)
        else:
            fields[name] = _ColumnField(edge_table, column)
    return fields, aliases


def _possible_infinities(rows: Rows, values: Array, lengths: Array) -> list[int]:
    """Return the cells that `parse_floats` could not read, but that may be `inf` or `Infinity`."""
    text, bounds = rows.cells
    has_fitting_length = (lengths >= len("inf")) & (lengths <= len("-infinity"))
    cells = np.flatnonzero(np.isnan(values) & has_fitting_length)
    last_bytes = text[bounds[cells + 1] - 1]
    # F is the lowest of the possible last letters. This spares dates and codes the slow path.
    possible: list[int] = cells[last_bytes >= ord("F")].tolist()
    return possible


def _parse_dict(text: str) -> dict[str, object]:
    """Return the dict that a cell spells with literals, or an empty one. No code is run."""
    literal = _NUMPY_TYPE.sub("(", text[:_LONGEST_DICT])  # np.float64(0.5) becomes (0.5).
    try:
        parsed = ast.literal_eval(literal)
        return {str(key): value for key, value in parsed.items()}
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError, AttributeError):
        return {}
