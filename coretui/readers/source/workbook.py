"""Chooses the sheet of edges in a workbook, and converts it to CSV text for the table readers.

Error cells such as #N/A, and formulas without a stored value, are read as empty, with a warning.
"""

import csv
import heapq
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple
from zipfile import ZipFile

from coretui.readers.source.byte_stream import collect
from coretui.readers.source.document import Document
from coretui.readers.source.sheet_cells import SheetRows, Workbook
from coretui.readers.source.sheet_choice import (
    SeveralSheets,
    find_name,
    no_such_name,
    with_choice,
)
from coretui.readers.source.sheet_xml import Oddities, oddities_of, require_safe_xml, sheet_paths
from coretui.readers.source.source import PackedNodes
from coretui.runtime.errors import InputError, quote
from coretui.runtime.job import Job

# Checking for cancel at every row would be wasteful.
_ROWS_PER_CHUNK = 256
# One row that is this many cells wider than all others has a stray cell, and sets no width.
_STRAY_DISTANCE = 256

# Words in the titles of sheets, the best first. Kumu's sheets are Connections and Elements.
_EDGE_SHEET_WORDS = ("(?:edge|link|tie|arc)(?:s|list)?", "(?:connection|relationship)s?")
_NODE_SHEET_WORD = "(?:node|element)(?:s|list)?|vertices"
# The sheets that NodeXL works out from its Edges and Vertices.
_DERIVED_SHEET = re.compile(r"(?:Group|Path|Time Series) (?:Edges|Vertices)")


class _Sheet(NamedTuple):
    """A sheet that has been read."""

    title: str
    rows: SheetRows
    losses: tuple[str, ...]
    """A phrase for each kind of cell that is read as empty though it is not."""

    @property
    def rows_with_two_cells(self) -> int:
        """The number of rows that could be an edge or a header."""
        return sum(len(row) - row.count("") > 1 for row in self.rows if row)


class _Sheets:
    """The sheets of a workbook. Each is read when it is first wanted, and only once."""

    def __init__(self, document: Document, suffix: str, archive: ZipFile | None) -> None:
        job = document.job
        size = require_safe_xml(archive, job) if archive else len(document.data)
        self._workbook = Workbook(document.data, suffix, size, job)
        self._archive = archive
        self._xml_paths = sheet_paths(archive) if archive and suffix == ".xlsx" else {}
        self._read: dict[str, _Sheet] = {}
        self.titles = self._workbook.titles()

    def filled(self, titles: list[str]) -> list[_Sheet]:
        """Return those of some sheets that have anything in them, if only an error."""
        oddities = {title: self._oddities(title) for title in titles if title not in self._read}
        if oddities:
            has_long_numbers = any(each.has_long_numbers for each in oddities.values())
            for title, rows in self._workbook.rows(list(oddities), has_long_numbers).items():
                self._read[title] = _Sheet(title, rows, oddities[title].losses)
        sheets = [self._read[title] for title in titles]
        return [sheet for sheet in sheets if sheet.losses or any(sheet.rows)]

    def titled(self, word: str) -> list[str]:
        """Return the titles that have a whole word that matches the pattern `word`."""
        pattern = re.compile(f"(?<![a-z])(?:{word})(?![a-z])", re.IGNORECASE)
        titles = [title for title in self.titles if pattern.search(title)]
        return [title for title in titles if not _DERIVED_SHEET.fullmatch(title)] or titles

    def _oddities(self, title: str) -> Oddities:
        if self._archive is None or title not in self._xml_paths:
            return Oddities()
        return oddities_of(self._archive.read(self._xml_paths[title]))


def workbook_as_csv(document: Document, suffix: str, archive: ZipFile | None = None) -> Document:
    """Return the document with its sheet of edges as CSV text, and any sheet of nodes set aside.

    `suffix` is the kind of workbook. Where that is a zip file, `archive` is the opened data.
    """
    sheets = _Sheets(document, suffix, archive)
    wanted = document.source.choice.unused
    edges = _likeliest_sheet(document, sheets) if wanted is None else _named_sheet(sheets, wanted)
    if edges.losses and edges.rows_with_two_cells <= 1:  # That is at most a header.
        raise InputError(f"no edges are left beside {' and '.join(edges.losses)}")
    for loss in edges.losses:
        document.warn(f"read as empty: {loss}")
    document.choose("sheet", edges.title)
    document = with_choice(document, edges.title, sheets.titles, unused=None)
    source = replace(
        document.source,
        data=collect(_csv_chunks(edges.rows, document.job), "unpacks to", checked=False),
        suffix=".xlsx",
        separator=",",
        node_table=_node_sheet(sheets, edges, document.job) or document.source.node_table,
    )
    return document.with_source(source)


def _named_sheet(sheets: _Sheets, name: str) -> _Sheet:
    """Return the sheet that the user named."""
    title = find_name(name, sheets.titles)
    if title is None:
        raise no_such_name("sheet", name, sheets.titles)
    filled = sheets.filled([title])
    if not filled:
        raise InputError(f"the sheet {quote(title)} is empty")
    return filled[0]


def _likeliest_sheet(document: Document, sheets: _Sheets) -> _Sheet:
    """Return the one sheet that is titled like edges, or else the only sheet, or else ask."""
    for titles in (*map(sheets.titled, _EDGE_SHEET_WORDS), sheets.titles):
        candidates = sheets.filled(titles)
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            # Only the first few are offered, so notes and lists of nodes go last.
            of_nodes = sheets.titled(_NODE_SHEET_WORD)
            candidates.sort(key=lambda sheet: (sheet.title in of_nodes, -sheet.rows_with_two_cells))
            names = [sheet.title for sheet in candidates]
            raise SeveralSheets(document, "several sheets may hold the graph", names)
    raise InputError("the workbook is empty")


def _node_sheet(sheets: _Sheets, edges: _Sheet, job: Job) -> PackedNodes | None:
    """Return the other sheet that is titled like nodes as CSV, if there is exactly one."""
    titles = [title for title in sheets.titled(_NODE_SHEET_WORD) if title != edges.title]
    filled = sheets.filled(titles)
    if len(filled) != 1:
        return None
    text = collect(_csv_chunks(filled[0].rows, job), "unpacks to", checked=False)
    return PackedNodes(filled[0].title, text)


def _csv_chunks(rows: SheetRows, job: Job) -> Iterator[bytes]:
    """Yield the rows as CSV, padded to equal width as Excel exports them.

    An empty row becomes an empty line, so that line numbers are the sheet's row numbers.
    """
    width, next_width = [*heapq.nlargest(2, map(len, rows)), 0, 0][:2]
    if width > next_width + _STRAY_DISTANCE:
        width = next_width
    for start in range(0, len(rows), _ROWS_PER_CHUNK):
        job.check()
        text = io.StringIO()
        writer = csv.writer(text)
        for row in rows[start : start + _ROWS_PER_CHUNK]:
            padding = [""] * (width - len(row)) if row else []
            writer.writerow(row + padding)
        yield text.getvalue().encode()
