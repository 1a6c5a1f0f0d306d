"""Converts the sheet of edges in an Excel workbook to CSV text, for the table readers.

A workbook stores each formula with its last value. Programs that write formulas without computing
them leave that value out; such a formula is called bare here. Bare formulas and error cells such
as #N/A are read as empty, with a warning.
"""

import csv
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from coretui.readers.source.byte_stream import CHUNK_BYTES, collect
from coretui.readers.source.document import Document
from coretui.readers.source.extras import import_extra
from coretui.readers.source.source import PackedNodes
from coretui.runtime.errors import Cancelled, InputError, count, quote
from coretui.runtime.job import Job
from coretui.runtime.memory import require_memory

_MOST_ROWS = 2**20  # Excel's own limit.
# Rough allowances, in bytes, by which a workbook is refused before it exhausts the memory.
_MEMORY_PER_XML_BYTE = 10
_MEMORY_PER_CELL = 64
# Checking the memory, or for cancel, at every row would be wasteful.
_ROWS_PER_MEMORY_CHECK = 1024
_ROWS_PER_CHUNK = 256
# An error lists only this many sheets, to stay about one line long.
_SHEETS_LISTED = 4

# Words in the titles of sheets, the best first. Kumu's sheets are Connections and Elements.
_EDGE_SHEET_WORDS = ("(?:edge|link|tie|arc)(?:s|list)?", "(?:connection|relationship)s?")
_NODE_SHEET_WORD = "(?:node|element)(?:s|list)?|vertices"
# In a sheet's XML: the end of an <f> element that no <v> with a value follows.
_BARE_FORMULA = re.compile(rb"(?:[/:]f>|[<:]f [^<>]*/>)\s*(?:<[\w:]*v ?/>\s*|<[\w:]*v>)?</")
# Each chunk of XML is searched with this much of the one before, for matches across the cut.
_OVERLAP_BYTES = 256
# openpyxl's `data_type` of an error, of a formula, and of a formula's result that is text.
_ERROR = "e"
_FORMULA = "f"
_FORMULA_TEXT = "str"


class _Sheet(NamedTuple):
    """A worksheet of openpyxl, which shows either values or formulas but never both."""

    values: Any
    formulas: Any | None
    """The same sheet with its formulas, if the workbook may have bare ones."""

    @property
    def title(self) -> str:
        return self.values.title


@dataclass
class _LostCells:
    """The addresses, such as B2, of the cells that are read as empty though they are not."""

    errors: list[str] = field(default_factory=list)
    bare_formulas: list[str] = field(default_factory=list)


def workbook_as_csv(document: Document, archive: ZipFile) -> Document:
    """Return the document with its sheet of edges as CSV text, and any sheet of nodes set aside.

    `archive` is the document's data, opened as a zip file.
    """
    job = document.job
    openpyxl = import_extra("openpyxl", "xlsx", ".xlsx")
    has_bare_formulas = _scan_xml(archive, job)
    lost = _LostCells()
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            sheets = _load_sheets(openpyxl, document.data, has_bare_formulas)
            filled = [sheet for sheet in sheets if _is_filled(sheet, job)]
            edges = _choose_edge_sheet(filled)
            rows = _read_sheet(edges, job, lost)
            nodes = _read_node_sheet([sheet for sheet in filled if sheet is not edges], job)
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception:  # openpyxl has no error type of its own for damaged files.
        raise InputError("the .xlsx workbook is damaged") from None
    _report_lost_cells(document, lost, rows)
    document.choose("sheet", edges.title)
    text = collect(_csv_chunks(rows, job), "unpacks to")
    node_table = nodes or document.source.node_table
    source = replace(
        document.source, data=text, suffix=".xlsx", separator=",", node_table=node_table
    )
    return document.with_source(source)


def _scan_xml(archive: ZipFile, job: Job) -> bool:
    """Refuse a workbook that could exhaust the memory. Tell whether it may have bare formulas."""
    parts = archive.infolist()
    require_memory(_MEMORY_PER_XML_BYTE * sum(part.file_size for part in parts), "this workbook")
    has_bare_formulas = False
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


def _load_sheets(openpyxl: Any, data: bytes, with_formulas: bool) -> list[_Sheet]:
    """Open all sheets. Their formulas need the workbook to be opened a second time."""

    def worksheets(data_only: bool) -> list[Any]:
        file = io.BytesIO(data)
        return openpyxl.load_workbook(file, read_only=True, data_only=data_only).worksheets

    values = worksheets(data_only=True)
    formulas = worksheets(data_only=False) if with_formulas else repeat(None)
    return list(map(_Sheet, values, formulas))


def _is_filled(sheet: _Sheet, job: Job) -> bool:
    """Tell whether a sheet has anything in it, if only an error or a bare formula."""
    lost = _LostCells()
    return any(row or lost.errors or lost.bare_formulas for row in _rows(sheet, job, lost))


def _titled(sheets: list[_Sheet], word: str) -> list[_Sheet]:
    """Return the sheets whose title has a whole word that matches the pattern `word`."""
    pattern = re.compile(f"(?<![a-z])(?:{word})(?![a-z])", re.IGNORECASE)
    return [sheet for sheet in sheets if pattern.search(sheet.title)]


def _choose_edge_sheet(filled: list[_Sheet]) -> _Sheet:
    """Return the one sheet that is titled like edges, or else the only sheet."""
    if not filled:
        raise InputError("the workbook is empty")
    candidates = filled
    for word in _EDGE_SHEET_WORDS:
        if titled := _titled(filled, word):
            candidates = titled
            break
    if len(candidates) > 1:
        listed = ", ".join(quote(sheet.title) for sheet in candidates[:_SHEETS_LISTED])
        raise InputError(f"several sheets may hold the graph ({listed}); name only one 'edges'")
    return candidates[0]


def _read_node_sheet(sheets: list[_Sheet], job: Job) -> PackedNodes | None:
    """Return the sheet that is titled like nodes as CSV, if there is exactly one."""
    titled = _titled(sheets, _NODE_SHEET_WORD)
    if len(titled) != 1:
        return None
    rows = _read_sheet(titled[0], job, _LostCells())
    text = collect(_csv_chunks(rows, job), "unpacks to", checked=False)
    return PackedNodes(titled[0].title, text)


def _report_lost_cells(document: Document, lost: _LostCells, rows: list[list[str]]) -> None:
    """Warn of the cells that were read as empty, or refuse the sheet if that leaves no edges."""
    losses = []
    if lost.errors:
        losses.append(f"{count(len(lost.errors), 'error cell')} (first: {lost.errors[0]})")
    if lost.bare_formulas:
        losses.append(
            f"{count(len(lost.bare_formulas), 'formula')} without a stored value (first: "
            f"{lost.bare_formulas[0]}; saving the workbook in a spreadsheet program stores them)"
        )
    if not losses:
        return
    rows_with_two_cells = sum(len(row) - row.count("") > 1 for row in rows)
    if rows_with_two_cells <= 1:  # That is at most a header.
        raise InputError(f"no edges are left beside {' and '.join(losses)}")
    for loss in losses:
        document.warn(f"read as empty: {loss}")


def _read_sheet(sheet: _Sheet, job: Job, lost: _LostCells) -> list[list[str]]:
    job.begin("reading the sheet", sheet.values.max_row or 0)
    return list(_rows(sheet, job, lost))


def _rows(sheet: _Sheet, job: Job, lost: _LostCells) -> Iterator[list[str]]:
    """Yield each row as texts, and add the cells that cannot be read to `lost`."""
    # Some programs declare too small a range of cells, which would cut rows off.
    sheet.values.reset_dimensions()
    formula_rows = repeat(())
    if sheet.formulas:
        sheet.formulas.reset_dimensions()
        formula_rows = sheet.formulas.iter_rows()
    rows = zip(sheet.values.iter_rows(), formula_rows, strict=False)
    cells_seen = 0
    for number, (cells, formulas) in enumerate(rows, 1):
        job.advance()
        if number > _MOST_ROWS:
            raise InputError(f"the sheet has more than {_MOST_ROWS:,} rows")
        texts = _row_texts(cells, formulas, lost)
        cells_seen += len(texts)
        if number % _ROWS_PER_MEMORY_CHECK == 0:
            require_memory(_MEMORY_PER_CELL * cells_seen, "this sheet")
        yield texts


def _row_texts(cells: Sequence[Any], formulas: Sequence[Any], lost: _LostCells) -> list[str]:
    """Return a row as texts, without its trailing empty cells."""
    texts = []
    for cell in cells:
        if cell.data_type == _ERROR:
            lost.errors.append(cell.coordinate)
            texts.append("")
        else:
            texts.append(_spell(cell.value))
    for cell, formula in zip(cells, formulas, strict=False):
        # A formula that gave empty text has no value either, but it is not bare.
        has_result = cell.value is not None or cell.data_type == _FORMULA_TEXT
        if formula.data_type == _FORMULA and not has_result:
            lost.bare_formulas.append(formula.coordinate)
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _spell(value: object) -> str:
    """Return a cell's value as text, with 2.0 as '2'."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


def _csv_chunks(rows: list[list[str]], job: Job) -> Iterator[bytes]:
    """Yield the rows as CSV, padded to equal width as Excel exports them.

    An empty row becomes an empty line, so that line numbers are the sheet's row numbers.
    """
    width = max(map(len, rows))
    for start in range(0, len(rows), _ROWS_PER_CHUNK):
        job.check()
        text = io.StringIO()
        writer = csv.writer(text)
        for row in rows[start : start + _ROWS_PER_CHUNK]:
            padding = [""] * (width - len(row)) if row else []
            writer.writerow(row + padding)
        yield text.getvalue().encode()
