"""A table as an Excel workbook. openpyxl is an optional extra."""

import io
import math
import re
from collections.abc import Iterator
from datetime import datetime
from importlib.util import find_spec
from shutil import copyfileobj
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from coretui.export.content import Content
from coretui.graph.names import guard_formula
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.errors import InputError, quote

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 2**20 - 1, 2**14, 2**15 - 1
_ROWS_BETWEEN_PAUSES = 256
_NO_DATE = datetime(1980, 1, 1)
# Excel spells what XML cannot hold as _x001B_, and so also the _ of a text that looks like that.
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def check_workbook() -> None:
    if find_spec("openpyxl") is None:
        raise InputError(
            'writing .xlsx needs the xlsx extra: run pip install ".[xlsx]" in a clone of coretui'
        )


def as_workbook(table: ResultTable) -> Content:
    check_workbook()
    for size, most, noun in (
        (len(table), _MOST_ROWS, "rows"),
        (len(table.cells), _MOST_COLUMNS, "columns"),
    ):
        if size > most:
            raise InputError(
                f"an Excel sheet holds {most:,} {noun}, and this table has {size:,}; "
                "ask for fewer, or write CSV"
            )
    return Content("xlsx", _pieces(table))


def _pieces(table: ResultTable) -> Iterator[bytes]:
    """Empty ones until the end, so that the taker can cancel in between."""
    from openpyxl import Workbook
    from openpyxl.writer.excel import ExcelWriter

    workbook, dated = Workbook(write_only=True), io.BytesIO()
    workbook.properties.creator = "coretui"
    workbook.properties.created = workbook.properties.modified = _NO_DATE
    sheet = workbook.create_sheet("coretui")
    sheet.freeze_panes = "A2"
    try:
        for number, row in enumerate(_rows(table)):
            sheet.append([_cell(sheet, value) for value in row])
            if number % _ROWS_BETWEEN_PAUSES == 0:
                yield b""
    finally:
        # Also after a failure, since only this removes openpyxl's temporary file.
        ExcelWriter(workbook, ZipFile(dated, "w")).save()
    yield _undated(dated)


def _rows(table: ResultTable) -> Iterator[tuple[object, ...]]:
    yield tuple(table.cells)
    for block in table.blocks():
        columns = (each.names() if isinstance(each, NodeCells) else each.tolist() for each in block)
        yield from zip(*columns, strict=True)


def _cell(sheet: Any, value: object) -> object:
    """Excel has no infinite number, so that is the text `inf`."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, int | float) and math.isfinite(value):
        return value
    text = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value))
    if len(text.encode("utf-16-le")) > 2 * _LONGEST_TEXT:
        raise InputError(
            f"an Excel cell holds {_LONGEST_TEXT:,} characters, and {quote(text)} has more; "
            "write CSV instead"
        )
    if not text.startswith("#") and guard_formula(text) == text:
        return text
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"  # openpyxl would make a formula of =A1, and an error of #N/A.
    cell.quotePrefix = True  # It stays text when someone edits it.
    return cell


def _undated(dated: io.BytesIO) -> bytes:
    """The same archive, compressed and without the times at which its parts were made."""
    packed = io.BytesIO()
    with ZipFile(dated) as source, ZipFile(packed, "w") as target:
        for old in source.infolist():
            part = ZipInfo(old.filename)
            part.compress_type, part.file_size, part.create_system = ZIP_DEFLATED, old.file_size, 0
            with source.open(old) as reader, target.open(part, "w") as writer:
                copyfileobj(reader, writer)
    return packed.getvalue()
