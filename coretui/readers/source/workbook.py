"""One sheet of an Excel workbook as CSV text, for the table readers."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from itertools import repeat
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from coretui.readers.source.byte_stream import CHUNK_BYTES, collect
from coretui.readers.source.document import Document
from coretui.readers.source.extras import import_extra
from coretui.runtime.errors import Cancelled, InputError, count, quote
from coretui.runtime.job import Job
from coretui.runtime.memory import require_memory

_MOST_ROWS = 2**20  # Excel's own limit.
_MEMORY_PER_XML_BYTE = 10
# Best first. Kumu's sheets are Connections and Elements.
_EDGE_SHEETS = ("(?:edge|link|tie|arc)(?:s|list)?", "(?:connection|relationship)s?")
_NODE_SHEET = "(?:node|element)(?:s|list)?|vertices"
_BARE_FORMULA = re.compile(rb"(?:[/:]f>|[<:]f [^<>]*/>)\s*(?:<[\w:]*v ?/>\s*|<[\w:]*v>)?</")
_OVERLAP_BYTES = 256


class _Sheet(NamedTuple):
    values: Any
    formulas: Any | None
    """The same sheet with its formulas, if the workbook has any without a stored value."""

    @property
    def title(self) -> str:
        return self.values.title


class _Gaps(NamedTuple):
    """The cells that are left empty though they are not, by their addresses."""

    errors: list[str]
    formulas: list[str]


def workbook_as_csv(document: Document, archive: ZipFile) -> Iterator[bytes]:
    openpyxl, job = import_extra("openpyxl", "xlsx", ".xlsx"), document.job
    has_bare_formulas = _inspect(archive, job)

    def load(data_only: bool) -> list[Any]:
        file = io.BytesIO(document.data)
        return openpyxl.load_workbook(file, read_only=True, data_only=data_only).worksheets

    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            sheets = map(_Sheet, load(True), load(False) if has_bare_formulas else repeat(None))
            filled = [sheet for sheet in sheets if _is_filled(sheet, job)]
            sheet, gaps = _choose_sheet(filled), _Gaps([], [])
            job.begin("reading the sheet", sheet.values.max_row or 0)
            rows = list(_rows(sheet, job, gaps))
            _keep_nodes(document, [other for other in filled if other is not sheet])
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception:  # openpyxl has no error type of its own for damaged files.
        raise InputError("the .xlsx workbook is damaged") from None
    _report(document, gaps, rows)
    document.suffix = ".xlsx"
    document.separator = ","
    document.choices["sheet"] = sheet.title
    return _as_csv(rows, document.job)


def _inspect(archive: ZipFile, job: Job) -> bool:
    """Refuse bombs, and tell whether any formula may lack its value."""
    parts, has_bare_formulas = archive.infolist(), False
    require_memory(_MEMORY_PER_XML_BYTE * sum(part.file_size for part in parts), "this workbook")
    for part in parts:
        if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise InputError("the .xlsx workbook is damaged")
        # Reading in chunks checks the declared size, which openpyxl would take on trust.
        with archive.open(part) as file:
            text = b""
            while chunk := file.read(CHUNK_BYTES):
                job.check()
                text = text[-_OVERLAP_BYTES:] + chunk
                if b"<!ENTITY" in text:
                    raise InputError("XML entity declarations are not accepted")
                if not has_bare_formulas and (b"f>" in text or b"f " in text):
                    has_bare_formulas = bool(_BARE_FORMULA.search(text))
    return has_bare_formulas


def _is_filled(sheet: _Sheet, job: Job) -> bool:
    gaps = _Gaps([], [])
    return any(row or any(gaps) for row in _rows(sheet, job, gaps))


def _titled(sheets: list[_Sheet], word: str) -> list[_Sheet]:
    pattern = re.compile(f"(?<![a-z])(?:{word})(?![a-z])", re.IGNORECASE)
    return [sheet for sheet in sheets if pattern.search(sheet.title)]


def _choose_sheet(filled: list[_Sheet]) -> _Sheet:
    if not filled:
        raise InputError("the workbook is empty")
    chosen = next(filter(None, (_titled(filled, word) for word in _EDGE_SHEETS)), filled)
    if len(chosen) > 1:
        listed = ", ".join(quote(sheet.title) for sheet in chosen[:4])
        raise InputError(f"several sheets may hold the graph ({listed}); name only one 'edges'")
    return chosen[0]


def _keep_nodes(document: Document, others: list[_Sheet]) -> None:
    if len(found := _titled(others, _NODE_SHEET)) == 1:
        document.job.begin("reading the sheet", found[0].values.max_row or 0)
        rows = list(_rows(found[0], document.job, _Gaps([], [])))
        table = collect(_as_csv(rows, document.job), "unpacks to", checked=False)
        document.keep_node_table(found[0].title, table)


def _report(document: Document, gaps: _Gaps, rows: list[list[str]]) -> None:
    found = []
    if gaps.errors:
        found.append(f"{count(len(gaps.errors), 'error cell')} (first: {gaps.errors[0]})")
    if gaps.formulas:
        found.append(
            f"{count(len(gaps.formulas), 'formula')} without a stored value (first: "
            f"{gaps.formulas[0]}; saving the workbook in a spreadsheet program stores them)"
        )
    if found and sum(len(row) - row.count("") > 1 for row in rows) < 2:  # At most a header.
        raise InputError(f"no edges are left beside {' and '.join(found)}")
    document.warnings.extend(f"read as empty: {what}" for what in found)


def _rows(sheet: _Sheet, job: Job, gaps: _Gaps) -> Iterator[list[str]]:
    """Each row as text, without its trailing empty cells."""
    for view in filter(None, sheet):
        view.reset_dimensions()  # Some programs declare too small a range, which cuts rows off.
    written = sheet.formulas.iter_rows() if sheet.formulas else repeat(())
    cells_seen = 0
    for number, (row, formulas) in enumerate(
        zip(sheet.values.iter_rows(), written, strict=False), 1
    ):
        job.advance()
        if number > _MOST_ROWS:
            raise InputError(f"the sheet has more than {_MOST_ROWS:,} rows")
        cells = ["" if cell.data_type == "e" else _text(cell.value) for cell in row]
        gaps.errors.extend(cell.coordinate for cell in row if cell.data_type == "e")
        gaps.formulas.extend(
            formula.coordinate
            for cell, formula in zip(row, formulas, strict=False)
            # A formula that gave empty text has the type "str".
            if formula.data_type == "f" and cell.value is None and cell.data_type != "str"
        )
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
