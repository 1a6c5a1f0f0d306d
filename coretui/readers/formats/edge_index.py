"""A row of sources above a row of targets, as graph learning libraries keep edges."""

import numpy as np

from coretui.graph.records import Records
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.rivals import BORNE_OUT, POSSIBLE, RULED_OUT
from coretui.readers.tables.separators import Row
from coretui.readers.tables.text_table import table_of
from coretui.readers.tables.vocabulary import counts_up, is_fraction, is_number

_SURELY_LONG = 12


def _two_rows(document: Document) -> list[Row]:
    """Without the numbers that pandas puts above and beside them."""
    rows = table_of(document).rows
    if len(rows) == 3 and counts_up(rows[0].cells[not rows[0].cells[0] :]):
        return [Row(row.offset, row.cells[not rows[0].cells[0] :]) for row in rows[1:]]
    return rows


def _are_ids(row: Row) -> bool:
    return all(is_number(cell) and len(cell) < 30 and not is_fraction(cell) for cell in row.cells)


def points(document: Document) -> float:
    rows = _two_rows(document)
    if (
        len(rows) != 2
        or not 5 < len(rows[0].cells) == len(rows[1].cells)
        or not all(map(_are_ids, rows))
    ):
        return RULED_OUT
    is_clear = len(rows[0].cells) >= _SURELY_LONG and len({*rows[0].cells, *rows[1].cells}) > 2
    return BORNE_OUT + 3 if is_clear else POSSIBLE


def read(document: Document) -> Records:
    rows = _two_rows(document)
    if len(rows) != 2 or len(rows[0].cells) != len(rows[1].cells):
        raise document.error("expected two rows of the same length: the sources and the targets")
    table_of(document).record()
    cells = [row.cells for row in rows]
    if all(map(_are_ids, rows)):  # numpy writes 7 as 7.0e+00.
        cells = [
            [cell if cell.isdecimal() else f"{float(cell.replace(',', '.')):.0f}" for cell in row]
            for row in cells
        ]
    if "" in cells[0] + cells[1]:
        raise document.error("an edge lacks an end", rows["" in cells[1]].offset)
    names, positions = np.unique(np.array(cells, object), return_inverse=True)
    return Records(positions.reshape(2, -1).T, names.tolist())


EDGE_INDEX = Format("edgeindex", "edge index in two long rows", None, read)
