"""Writes tables as CSV, TSV and JSON. The text is the same on any number of threads."""

import json
import math
from collections.abc import Iterator
from itertools import chain

from coretui.export.content import Content
from coretui.export.escaping import Escaper
from coretui.export.table_lines import LineFormat, table_lines
from coretui.report.table import ResultTable

_BYTE_ORDER_MARK = "\ufeff"
# A cell may hold a list of a Python caller's own nodes, which can be any objects.
_encode_json = json.JSONEncoder(default=str).encode


def as_csv(table: ResultTable, raw_names: bool = False, threads: int = 1) -> Content:
    return Content("csv", _delimited_pieces(table, ",", raw_names, threads))


def as_tsv(table: ResultTable, raw_names: bool = False, threads: int = 1) -> Content:
    return Content("tsv", _delimited_pieces(table, "\t", raw_names, threads))


def as_excel_csv(table: ResultTable, raw_names: bool = False, threads: int = 1) -> Content:
    """Return CSV with a byte-order mark, without which Excel would not take it for UTF-8."""
    pieces = _delimited_pieces(table, ",", raw_names, threads)
    return Content("csv", chain([_BYTE_ORDER_MARK], pieces))


def as_json(table: ResultTable, threads: int = 1) -> Content:
    """Return a list of row objects, one a line. Strict JSON has no inf, so that becomes null."""
    return Content("json", _json_pieces(table, threads))


def _delimited_pieces(
    table: ResultTable, separator: str, raw_names: bool, threads: int
) -> Iterator[str]:
    """Yield the line of titles, and then the lines of each block of rows."""
    escaper = Escaper(separator, raw_names)
    yield separator.join(map(escaper.text, table.cells)) + "\n"
    separators = [separator] * (len(table.cells) - 1)
    delimiters = ["", *separators, "\n"]
    line_format = LineFormat(delimiters, escaper.value, escaper.texts, has_bare_integer_names=True)
    yield from table_lines(table, line_format, threads)


def _json_pieces(table: ResultTable, threads: int) -> Iterator[str]:
    """Yield a JSON list. Each row but the first begins with the comma that ends the one before."""
    first_key, *later_keys = map(json.dumps, table.cells)
    delimiters = [f",\n{{{first_key}: ", *(f", {key}: " for key in later_keys), "}"]
    line_format = LineFormat(delimiters, _json_value, _json_texts, has_bare_integer_names=False)
    blocks = table_lines(table, line_format, threads)
    yield "[" + next(blocks, "").removeprefix(",")
    yield from blocks
    yield "\n]\n"


def _json_texts(texts: list[str]) -> list[str]:
    return list(map(json.encoder.encode_basestring_ascii, texts))


def _json_value(value: object) -> str:
    if isinstance(value, float):
        return float.__repr__(value) if math.isfinite(value) else "null"
    return _encode_json(value)
