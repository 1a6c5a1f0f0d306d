"""Tables with a row per node, in any form that an edge table may have."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from coretui.graph.fields import Texts
from coretui.graph.node_table import NodeTable
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document, PackedNodes
from coretui.readers.source.opening import open_bytes
from coretui.readers.tables.lookalikes import tidy
from coretui.readers.tables.numbering import NameTable
from coretui.readers.tables.rows import BLANKS
from coretui.readers.tables.separators import Row
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import is_key_name
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

_MOST_TITLE_ROWS = 30


def open_packed(packed: PackedNodes, encoding: str | None, job: Job) -> Document:
    return open_bytes(packed.name, packed.data, ReadOptions(encoding=encoding), job)


def read_node_table(document: Document, known: Sequence[str]) -> NodeTable:
    """`known` are the names of the nodes: a first row that starts with one is no header."""
    if document.node_table:  # A workbook or an archive, with edges too.
        document = open_packed(document.node_table, document.options.encoding, document.job)
    try:
        table = table_of(document)
        if document.binary or not table.rows:
            raise InputError("there is no table of nodes in it")
        titles, first = _heading(table, known)
        columns = _columns(table, first, len(titles))
    except InputError as error:
        error.file = document.name
        raise
    named: dict[str, Texts] = {}
    for number, (title, texts) in enumerate(zip(titles, columns, strict=True), table.margin + 1):
        named[title if title and title not in named else f"col{number}"] = texts
    return NodeTable(document.name, named)


def _heading(table: TextTable, known: Sequence[str]) -> tuple[list[str], Row]:
    """The titles, and the first row of data."""
    rows = table.rows
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    # Titles above the header fill less than half of the width, or one cell.
    is_full = [
        len(row.cells) > max(1, usual // 2) or row.cells[0] in known
        for row in rows[:_MOST_TITLE_ROWS]
    ]
    if max(len(row.cells) for row in rows) < 2:
        raise InputError("a node table needs a column of nodes, and at least one more")
    first, *body = rows[is_full.index(True) if any(is_full) else 0 :]
    is_data = first.cells[0] in known and not is_key_name(first.cells[0])
    if is_data and not table.document.has_header:
        width = max(table.widths)
        mark = chr(table.dialect.delimiter) if table.dialect.delimiter else None
        remark = (table.remarks or [""])[-1].lstrip("#% ").split(mark)
        return [title.strip() for title in remark] if len(remark) == width else [""] * width, first
    if not body:
        raise table.document.error("there is a header, but no nodes below it", first.offset)
    has_row_names = all(len(row.cells) == len(first.cells) + 1 for row in body)  # As R writes.
    return [""] * has_row_names + first.cells, body[0]


def _columns(table: TextTable, first: Row, width: int) -> list[Texts]:
    numbering, parts = NameTable(), []
    for rows in table.batches(first.offset):
        for row in np.flatnonzero(rows.widths > width)[:1]:
            remedy = "use another separator" if table.dialect.delimiter == BLANKS else "quote it"
            cause = f"{rows.widths[row]} cells under {width} titles; if a text was split, {remedy}"
            raise table.document.error(cause, rows.offsets[row])
        grid = np.full((len(rows), width), -1, np.int32)
        grid[np.arange(width) < rows.widths[:, None]] = numbering.number(rows.cells)
        parts.append(grid)
    texts, columns = [*numbering.names(), ""], []
    for cells in np.concatenate(parts).T:
        used, codes = np.unique(cells, return_inverse=True)
        columns.append(Texts(codes, [tidy(texts[at]) for at in used.tolist()]))
    return columns
