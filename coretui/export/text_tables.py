"""Tables as CSV, TSV and JSON. Titles and text cells are the user's, just as names are."""

import json
import math
import re
from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from coretui.export.content import Content
from coretui.graph.names import guard_formula
from coretui.report.table import Cells, NodeCells, ResultTable


def as_csv(table: ResultTable, raw_names: bool = False) -> Content:
    return Content("csv", _lines(table, ",", raw_names))


def as_tsv(table: ResultTable, raw_names: bool = False) -> Content:
    return Content("tsv", _lines(table, "\t", raw_names))


def as_excel_csv(table: ResultTable, raw_names: bool = False) -> Content:
    """Without a byte-order mark, Excel takes UTF-8 for the system's code page."""
    return Content("csv", chain("\ufeff", _lines(table, ",", raw_names)))


def as_json(table: ResultTable) -> Content:
    """A list of row objects, one a line. Strict JSON has no inf, so that becomes null."""

    def pieces() -> Iterator[str]:
        keys = (json.dumps(title).replace("%", "%%") for title in table.cells)
        template = "{" + ", ".join(f"{key}: %s" for key in keys) + "}"
        yield "["
        for index, block in enumerate(table.blocks()):
            rows = zip(*map(_json_cells, block), strict=True)
            yield ",\n"[index == 0 :] + ",\n".join(template % row for row in rows)
        yield "\n]\n"

    return Content("json", pieces())


def _lines(table: ResultTable, separator: str, raw_names: bool) -> Iterator[str]:
    # Readers trim bare cells, and take a leading # or % for a comment.
    needs_quotes = re.compile(rf'["{separator}\n\r]|^[\s#%]|\s$').search

    def spell(text: str) -> str:
        text = text if raw_names else guard_formula(text)
        return '"' + text.replace('"', '""') + '"' if needs_quotes(text) else text

    yield separator.join(map(spell, table.cells)) + "\n"
    for block in table.blocks():
        texts = [_text_cells(cells, spell) for cells in block]
        yield "\n".join(map(separator.join, zip(*texts, strict=True))) + "\n"


def _text_cells(cells: Cells, spell: Callable[[str], str]) -> list[str]:
    if isinstance(cells, NodeCells):
        return cells.names() if cells.graph.names.numeric else list(map(spell, cells.names()))
    if cells.dtype.kind not in "iuf":
        return [_text_value(value, spell) for value in cells.tolist()]
    # Measures repeat a lot, so each distinct value is written out once.
    distinct, which = np.unique(cells, return_inverse=True)
    texts = np.array(list(map(repr, distinct.tolist())), object)
    texts[np.isnan(distinct)] = ""
    return texts[which].tolist()


def _text_value(value: object, spell: Callable[[str], str]) -> str:
    if isinstance(value, int | float):
        return "" if math.isnan(value) else str(value).lower()
    return "" if value is None else spell(str(value))


def _json_cells(cells: Cells) -> list[str]:
    if isinstance(cells, NodeCells):
        return [
            json.dumps(name) if node >= 0 else "null"
            for name, node in zip(cells.names(), cells.nodes.tolist(), strict=True)
        ]
    if cells.dtype.kind in "iuf":
        return [repr(value) if math.isfinite(value) else "null" for value in cells.tolist()]
    return list(map(_json_value, cells.tolist()))


_encode = json.JSONEncoder(default=str).encode  # A list may hold the caller's own nodes.


def _json_value(value: object) -> str:
    return "null" if isinstance(value, float) and not math.isfinite(value) else _encode(value)
