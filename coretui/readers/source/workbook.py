"""One sheet of an Excel workbook as CSV text, for the table readers."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from coretui.readers.source.byte_stream import CHUNK_BYTES
from coretui.readers.source.document import Document
from coretui.runtime.errors import Cancelled, InputError, quote
from coretui.runtime.job import Job
from coretui.runtime.memory import require_memory

_MOST_ROWS = 2**20  # Excel's own limit.
_MEMORY_PER_XML_BYTE = 10
_EDGE_SHEET = re.compile(r"(?<![a-z])(?:edge|link|tie|arc)(?:s|list)?(?![a-z])", re.IGNORECASE)


def workbook_as_csv(document: Document, archive: ZipFile) -> Iterator[bytes]:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            'reading .xlsx needs the xlsx extra: run pip install ".[xlsx]" in a clone of coretui'
        ) from None
    _refuse_bombs(archive, document.job)
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(document.data), read_only=True, data_only=True)
            sheet = _choose_sheet(book.worksheets, document.job)
            document.job.begin("reading the sheet", sheet.max_row or 0)
            rows = list(_rows(sheet, document.job))
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception:  # openpyxl has no error type of its own for damaged files.
        raise InputError("the .xlsx workbook is damaged") from None
    document.suffix = ".xlsx"
    document.separator = ","
    document.choices["sheet"] = sheet.title
    return _as_csv(rows, document.job)


def _refuse_bombs(archive: ZipFile, job: Job) -> None:
    parts = archive.infolist()
    require_memory(_MEMORY_PER_XML_BYTE * sum(part.file_size for part in parts), "this workbook")
    for part in parts:
        if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise InputError("the .xlsx workbook is damaged")
        # Reading in chunks checks the declared size, which openpyxl would take on trust.
        with archive.open(part) as file:
            while chunk := file.read(CHUNK_BYTES):
                job.check()
                if b"<!ENTITY" in chunk:
                    raise InputError("XML entity declarations are not accepted")


def _choose_sheet(sheets: list[Any], job: Job) -> Any:
    filled = [sheet for sheet in sheets if any(_rows(sheet, job))]
    if not filled:
        raise InputError("the workbook is empty")
    chosen = [sheet for sheet in filled if _EDGE_SHEET.search(sheet.title)] or filled
    if len(chosen) > 1:
        listed = ", ".join(quote(sheet.title) for sheet in chosen[:4])
        raise InputError(f"several sheets may hold the graph ({listed}); name only one 'edges'")
    return chosen[0]


def _rows(sheet: Any, job: Job) -> Iterator[list[str]]:
    """Each row as text, without its trailing empty cells."""
    sheet.reset_dimensions()  # Some programs declare too small a range, which would cut rows off.
    cells_seen = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        job.advance()
        if number > _MOST_ROWS:
            raise InputError(f"the sheet has more than {_MOST_ROWS:,} rows")
        cells = [_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        cells_seen += len(cells)
        if number % 1024 == 0:
            require_memory(64 * cells_seen, "this sheet")
        yield cells


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


def _as_csv(rows: list[list[str]], job: Job) -> Iterator[bytes]:
    """Rows of equal width, as Excel exports them. Empty ones stay, to keep the row numbers."""
    width = max(map(len, rows))
    for start in range(0, len(rows), 256):
        job.check()
        text = io.StringIO()
        csv.writer(text).writerows(
            row and row + [""] * (width - len(row)) for row in rows[start : start + 256]
        )
        yield text.getvalue().encode()
