"""Tables as CSV and JSON."""

import json
import math
import re
from collections.abc import Iterator

import numpy as np

from coretui.export.content import Content
from coretui.graph.names import guard_formula
from coretui.report.table import Cells, NodeCells, ResultTable

# Readers trim bare cells, and take a leading # or % for a comment.
_NEEDS_QUOTES = re.compile(r'[",\n\r]|^[\s#%]|\s$')


def as_csv(table: ResultTable, raw_names: bool = False) -> Content:
    def pieces() -> Iterator[str]:
        yield ",".join(table.cells) + "\n"
        for block in table.blocks():
            texts = [_csv_cells(cells, raw_names) for cells in block]
            yield "\n".join(map(",".join, zip(*texts, strict=True))) + "\n"

    return Content("csv", pieces())


def as_json(table: ResultTable) -> Content:
    """A list of row objects, one a line. Strict JSON has no inf, so that becomes null."""

    def pieces() -> Iterator[str]:
        template = "{" + ", ".join(f'"{name}": %s' for name in table.cells) + "}"
        yield "["
        for index, block in enumerate(table.blocks()):
            rows = zip(*map(_json_cells, block), strict=True)
            yield ",\n"[index == 0 :] + ",\n".join(template % row for row in rows)
        yield "\n]\n"

    return Content("json", pieces())


def _csv_cells(cells: Cells, raw_names: bool) -> list[str]:
    if isinstance(cells, NodeCells):
        names = cells.names()
        if cells.graph.names.numeric:
            return names
        return list(map(_quoted, names if raw_names else map(guard_formula, names)))
    if cells.dtype.kind not in "iuf":
        return [_csv_value(value) for value in cells.tolist()]
    # Measures repeat a lot, so each distinct value is written out once.
    distinct, which = np.unique(cells, return_inverse=True)
    texts = np.array(list(map(repr, distinct.tolist())), object)
    texts[np.isnan(distinct)] = ""
    return texts[which].tolist()


def _csv_value(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else _quoted(str(value))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _json_cells(cells: Cells) -> list[str]:
    if isinstance(cells, NodeCells):
        return list(map(json.dumps, cells.names()))
    if cells.dtype.kind in "iuf":
        return [repr(value) if math.isfinite(value) else "null" for value in cells.tolist()]
    return list(map(json.dumps, cells.tolist()))
