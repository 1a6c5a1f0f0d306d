"""Writes tables as CSV, TSV and JSON, a block of rows at a time.

Names, titles and text cells all come from the user's data. So in CSV and TSV, any of them that a
spreadsheet would run as a formula gets a ' in front, unless `raw_names` is set.
"""

import json
import math
from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from coretui.export.content import Content
from coretui.graph.names import guard_formula
from coretui.readers.source.own_tables import quoted, quoting_pattern
from coretui.report.table import Cells, NodeCells, ResultTable

_BYTE_ORDER_MARK = "\ufeff"
# numpy's codes for signed integers, unsigned integers and floats.
_NUMBER_KINDS = "iuf"
# A cell may hold a list of a Python caller's own nodes, which can be any objects.
_encode_json = json.JSONEncoder(default=str).encode


def as_csv(table: ResultTable, raw_names: bool = False) -> Content:
    return Content("csv", _delimited_pieces(table, ",", raw_names))


def as_tsv(table: ResultTable, raw_names: bool = False) -> Content:
    return Content("tsv", _delimited_pieces(table, "\t", raw_names))


def as_excel_csv(table: ResultTable, raw_names: bool = False) -> Content:
    """Return CSV with a byte-order mark, without which Excel would not take it for UTF-8."""
    return Content("csv", chain([_BYTE_ORDER_MARK], _delimited_pieces(table, ",", raw_names)))


def as_json(table: ResultTable) -> Content:
    """Return a list of row objects, one a line. Strict JSON has no inf, so that becomes null."""
    return Content("json", _json_pieces(table))


def _delimited_pieces(table: ResultTable, separator: str, raw_names: bool) -> Iterator[str]:
    """Yield the line of titles, and then the lines of each block of rows."""
    needs_quotes = quoting_pattern(separator).search

    def escape(text: str) -> str:
        if not raw_names:
            text = guard_formula(text)
        return quoted(text) if needs_quotes(text) else text

    yield separator.join(map(escape, table.cells)) + "\n"
    for block in table.blocks():
        columns = [_delimited_cells(cells, escape) for cells in block]
        lines = map(separator.join, zip(*columns, strict=True))
        yield "\n".join(lines) + "\n"


def _delimited_cells(cells: Cells, escape: Callable[[str], str]) -> list[str]:
    """Return a column's cells as text. Numbers keep every digit, and a missing value is empty."""
    if isinstance(cells, NodeCells):
        if cells.graph.names.numeric:
            return cells.names()
        return list(map(escape, cells.names()))
    if cells.dtype.kind not in _NUMBER_KINDS:
        return [_delimited_value(value, escape) for value in cells.tolist()]
    # Measures repeat a lot, so each distinct value is turned into text only once.
    distinct, index_of_row = np.unique(cells, return_inverse=True)
    texts = np.array([repr(value) for value in distinct.tolist()], object)
    texts[np.isnan(distinct)] = ""
    return texts[index_of_row].tolist()


def _delimited_value(value: object, escape: Callable[[str], str]) -> str:
    if isinstance(value, int | float):  # A flag too, which becomes true or false.
        return "" if math.isnan(value) else str(value).lower()
    return "" if value is None else escape(str(value))


def _json_pieces(table: ResultTable) -> Iterator[str]:
    """Yield a JSON list. Its rows fill in a template, which is faster than encoding each one."""
    keys = [json.dumps(title).replace("%", "%%") for title in table.cells]
    template = "{" + ", ".join(f"{key}: %s" for key in keys) + "}"
    yield "["
    before_block = "\n"
    for block in table.blocks():
        rows = zip(*map(_json_cells, block), strict=True)
        yield before_block + ",\n".join(template % row for row in rows)
        before_block = ",\n"
    yield "\n]\n"


def _json_cells(cells: Cells) -> list[str]:
    """Return each of a column's cells as JSON. A node is always its name."""
    if isinstance(cells, NodeCells):
        return [
            json.dumps(name) if node >= 0 else "null"
            for name, node in zip(cells.names(), cells.nodes.tolist(), strict=True)
        ]
    if cells.dtype.kind in _NUMBER_KINDS:
        return [repr(value) if math.isfinite(value) else "null" for value in cells.tolist()]
    return list(map(_json_value, cells.tolist()))


def _json_value(value: object) -> str:
    if isinstance(value, float) and not math.isfinite(value):
        return "null"
    return _encode_json(value)
