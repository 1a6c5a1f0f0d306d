"""Writes some rows of an array or a frame as text, so that they are judged as a file would be."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from coretui.readers.source.document import Document
from coretui.readers.source.log import Findings
from coretui.readers.source.record_text import BREAKS
from coretui.readers.tables.ends import choose_ends
from coretui.readers.tables.headers import find_heading
from coretui.readers.tables.rivals import Settings
from coretui.readers.tables.text_table import table_of
from coretui.runtime.kernel import Array

# A sample has the first rows, and stretches from all over, since sorted edges start with few names.
_FIRST_ROWS = 1000
_STRETCHES = 20
_STRETCH_ROWS = 50
_SAMPLE_SEPARATOR = "\t"
"""It is not a comma, since text with commas is searched for the notations of other programs."""
_BREAKS = re.compile(BREAKS)


def sampled_rows(height: int) -> Array:
    """Return the positions of the rows that stand for a table of this height."""
    stretch_starts = np.linspace(0, height, _STRETCHES, endpoint=False, dtype=np.int64)
    stretches = stretch_starts[:, None] + np.arange(_STRETCH_ROWS)
    rows = np.union1d(np.arange(_FIRST_ROWS), stretches)
    return rows[rows < height]


def as_csv(rows: Iterable[Iterable[str]], separator: str = ",") -> bytes:
    """Return rows of cells as CSV, with exactly one line for each."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=csv.QUOTE_ALL, lineterminator="\n")
    for row in rows:
        writer.writerow(_BREAKS.sub(" ", cell) for cell in row)
    return text.getvalue().encode(errors="replace")


def as_document(document: Document, rows: Iterable[Iterable[str]], has_header: bool) -> Document:
    """Return rows as a table of text. It shares the document's warnings, but not its choices."""
    data = as_csv(rows, _SAMPLE_SEPARATOR)
    source = replace(document.source, data=data, separator=_SAMPLE_SEPARATOR, has_header=has_header)
    log = replace(document.log, choices={})
    options = replace(document.options, drop=None)  # The rows lack those columns already.
    return replace(document, source=source, options=options, log=log, findings=Findings())


def ends_in_sample(document: Document, sample: Document) -> tuple[int, int]:
    """Return the source's column and the target's, from 0, or raise `Unclear`."""
    table = table_of(sample)
    heading = find_heading(table)
    source, target = choose_ends(table, heading)
    if heading.layout:
        document.choose("layout", heading.layout.name)
    return table.column_number(source) - 1, table.column_number(target) - 1


def offered_ends(readings: Iterable[Settings]) -> list[tuple[int, int]]:
    """Return the pairs of columns, from 0, that these readings of a sample take as the ends."""
    offers = (rival["columns"].split(",") for rival in readings if "columns" in rival)
    return [(int(source) - 1, int(target) - 1) for source, target in offers]
