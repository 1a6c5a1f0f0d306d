"""Writes a table as an Excel workbook. openpyxl is an optional extra, so it is imported late."""

import io
import math
import re
from collections.abc import Iterator
from datetime import datetime
from importlib.util import find_spec
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from coretui.export.content import Content
from coretui.graph.names import guard_formula
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.errors import InputError, quote

# Excel's limits. One of its rows goes to the titles, and it counts text in UTF-16 code units.
_MOST_ROWS = 2**20 - 1
_MOST_COLUMNS = 2**14
_LONGEST_TEXT = 2**15 - 1
# With fewer rows, a cancel takes effect sooner, and more time goes into checking for it.
_ROWS_BETWEEN_PAUSES = 256
# The earliest date that a zip file can hold. With a fixed one, the same table gives the same bytes.
_FIXED_DATE = datetime(1980, 1, 1)
# Excel spells what XML cannot hold as _x001B_, and so also the _ of a text that looks like that.
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# What reading a sheet drops or changes: CR and NUL, a line feed at either end, and a blank cell.
_LOST_IN_A_SHEET = re.compile(r"[\r\0]|\A\n|\n\Z|\A\s+\Z")


def check_workbook() -> None:
    """Raise an error if openpyxl is not installed."""
    if find_spec("openpyxl") is None:
        raise InputError(
            'writing .xlsx needs the xlsx extra: run pip install ".[xlsx]" in a clone of coretui'
        )


def as_workbook(table: ResultTable) -> Content:
    """Return a workbook of one sheet, or raise an error if Excel could not hold the table."""
    check_workbook()
    _check_size(len(table), _MOST_ROWS, "rows")
    _check_size(len(table.cells), _MOST_COLUMNS, "columns")
    if "action" in table.cells:
        _check_names_come_back(table)
    return Content("xlsx", _pieces(table))


def _check_names_come_back(edits: ResultTable) -> None:
    """Raise if a list of edits has a name that would be read back as another, or as none."""
    for column in edits.cells.values():
        if not isinstance(column, NodeCells):
            continue
        for name in column.names():
            if _LOST_IN_A_SHEET.search(name):
                raise InputError(
                    f"the name {quote(name)} would not be read back from a workbook; "
                    "write CSV or JSON instead"
                )


def _check_size(size: int, most: int, noun: str) -> None:
    if size > most:
        raise InputError(
            f"an Excel sheet holds {most:,} {noun}, and this table has {size:,}; "
            "ask for fewer, or write CSV"
        )


def _pieces(table: ResultTable) -> Iterator[bytes]:
    """Yield the whole file as the last piece. Empty ones come first, so the caller can cancel."""
    from openpyxl import Workbook
    from openpyxl.writer.excel import ExcelWriter

    workbook = Workbook(write_only=True)
    workbook.properties.creator = "coretui"
    workbook.properties.created = _FIXED_DATE
    workbook.properties.modified = _FIXED_DATE
    sheet = workbook.create_sheet("coretui")
    sheet.freeze_panes = "A2"  # The titles stay in view.
    archive = io.BytesIO()
    with TemporaryFile() as sheet_xml:
        _stream_to(sheet, sheet_xml)
        try:
            for number, row in enumerate(_rows(table)):
                sheet.append([_cell(sheet, value) for value in row])
                if number % _ROWS_BETWEEN_PAUSES == 0:
                    yield b""
        finally:
            sheet.close()  # Or openpyxl would go on writing once the file is closed.
        ExcelWriter(workbook, _ArchiveOfOpenFiles(archive, "w")).save()
    yield _compress_without_dates(archive)


def _stream_to(sheet: Any, file: IO[bytes]) -> None:
    """Have openpyxl write a sheet's XML to an open file, in place of a temporary one of its own.

    Its own has a name, and would stay behind when Ctrl-C or a kill ends the process. It offers no
    public way to choose another.
    """
    from openpyxl.worksheet._writer import WorksheetWriter

    sheet._writer = WorksheetWriter(sheet, file)
    sheet._writer.cleanup = lambda: None  # That would delete the file by its name.
    sheet._writer.write_top()


class _ArchiveOfOpenFiles(ZipFile):
    """A zip archive whose `write` takes the open file of `_stream_to`, in place of a path."""

    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        entry = ZipInfo(arcname)
        entry.file_size = filename.seek(0, io.SEEK_END)
        filename.seek(0)
        with self.open(entry, "w") as writer:
            copyfileobj(filename, writer)


def _rows(table: ResultTable) -> Iterator[tuple[object, ...]]:
    """Yield the titles, and then each row, with the nodes as their names."""
    yield tuple(table.cells)
    for block in table.blocks():
        columns = [each.names() if isinstance(each, NodeCells) else each.tolist() for each in block]
        yield from zip(*columns, strict=True)


def _cell(sheet: Any, value: object) -> object:
    """Return what openpyxl is to store for a value. Excel has no infinity, so that is text."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, int | float) and math.isfinite(value):
        return value
    return _text_cell(sheet, str(value))


def _text_cell(sheet: Any, text: str) -> object:
    """Return a cell that holds this text, and that Excel never takes for a formula or an error."""
    text = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    code_units = len(text.encode("utf-16-le")) // 2
    if code_units > _LONGEST_TEXT:
        raise InputError(
            f"an Excel cell holds {_LONGEST_TEXT:,} characters, and {quote(text)} has more; "
            "write CSV instead"
        )
    is_harmless = not text.startswith("#") and guard_formula(text) == text
    if is_harmless:
        return text
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"  # openpyxl would make a formula of =A1, and an error of #N/A.
    cell.quotePrefix = True  # It stays text when someone edits it.
    return cell


def _compress_without_dates(archive: io.BytesIO) -> bytes:
    """Return a zip archive compressed, with no trace of when or on what system it was made."""
    packed = io.BytesIO()
    with ZipFile(archive) as source, ZipFile(packed, "w") as target:
        for old in source.infolist():
            new = ZipInfo(old.filename)
            new.compress_type = ZIP_DEFLATED
            new.file_size = old.file_size  # Tells zipfile whether it needs 64-bit sizes.
            new.create_system = 0
            with source.open(old) as reader, target.open(new, "w") as writer:
                copyfileobj(reader, writer)
    return packed.getvalue()
