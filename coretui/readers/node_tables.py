"""Reads a table with one row per node, in any form that an edge table may have.

The layout is judged from `TextTable.rows`, which holds only the first rows. `_read_columns` then
reads them all.
"""

from collections import Counter
from collections.abc import Container, Sequence

import numpy as np

from coretui.graph.fields import DecimalCommas, Strings, Texts
from coretui.graph.node_table import NodeTable
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.source.opening import open_bytes
from coretui.readers.source.source import PackedNodes
from coretui.readers.tables.column_names import column_name
from coretui.readers.tables.lookalikes import tidy
from coretui.readers.tables.numbering import NameTable
from coretui.readers.tables.rows import BLANKS
from coretui.readers.tables.separators import SEMICOLON, Row
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import is_key_name
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

# The header is sought in this many rows. More would allow longer captions, but could skip data.
_MOST_CAPTION_ROWS = 30
# graph-tool's CSV, which Netzschleuder serves, has its titles in a comment. Its edges refer to this
# first column, even if the column `name` holds numbers too.
_GRAPH_TOOL_KEY = "index"


def open_packed(packed: PackedNodes, encoding: str | None, job: Job) -> Document:
    """Open a node table that came in the same archive or workbook as the edges."""
    return open_bytes(packed.name, packed.data, ReadOptions(encoding=encoding), job)


def read_node_table(document: Document, known: Sequence[str]) -> NodeTable:
    """Read a document as a node table. Columns without a title of their own are col1, col2...

    `known` are the names of the graph's nodes: a first row that starts with one is no header.
    """
    if document.source.node_table:  # It is a workbook or an archive that has the edges too.
        document = open_packed(document.source.node_table, document.options.encoding, document.job)
    try:
        table = table_of(document)
        # A binary source is a file of arrays, such as NumPy's, which has no text.
        if document.source.binary or not table.rows:
            raise InputError("there is no table of nodes in it")
        titles, first_row = _titles_and_first_row(table, set(known))
        columns = _read_columns(table, first_row, len(titles))
    except InputError as error:
        error.file = document.source.name
        raise
    named: dict[str, Texts] = {}
    for position, (title, texts) in enumerate(zip(titles, columns, strict=True)):
        number = table.column_number(position)  # This counts any empty columns on the left too.
        named[column_name(title, number, taken=named)] = _marked(texts, title, table)
    is_graph_tool = titles[0] == _GRAPH_TOOL_KEY and titles == _titles_in_comment(table)
    usual_key = _GRAPH_TOOL_KEY if is_graph_tool else None
    return NodeTable(document.source.name, named, table.margin + 1, usual_key)


def _marked(texts: Texts, title: str, table: TextTable) -> Texts:
    """Return a column's texts, marked with what the file says of their meaning."""
    if title in table.document.source.string_titles:
        return Strings(*texts)
    if table.dialect.delimiter == SEMICOLON:
        return DecimalCommas(*texts)
    return texts


def _titles_and_first_row(table: TextTable, known: Container[str]) -> tuple[list[str], Row]:
    """Return a title for each column, which may be empty, and the first row of data."""
    if max(len(row.cells) for row in table.rows) < 2:
        raise InputError("a node table needs a column of nodes, and at least one more")
    first, *body = _without_captions(table.rows, known)
    # A table that was converted from records, such as JSON objects, knows if it has a header.
    if not table.document.source.has_header and _is_data(first, body, table, known):
        return _titles_in_comment(table), first
    if not body:
        raise table.document.error("there is a header, but no nodes below it", first.offset)
    # R writes row names without a title, so its header is one cell short.
    if all(len(row.cells) == len(first.cells) + 1 for row in body):
        return ["", *first.cells], body[0]
    return first.cells, body[0]


def _is_data(first: Row, body: list[Row], table: TextTable, known: Container[str]) -> bool:
    """Tell whether a table's first row is about a node, and so is no header."""
    # A title such as `id` or `node name` starts a header, even if a node has that name too.
    if is_key_name(first.cells[0]):
        return False
    if first.cells[0] in known:
        return True
    if first.cells[0].isdecimal():
        # The first node may have no edges, and so be unknown.
        comment_title = _titles_in_comment(table)[0]
        if comment_title == _GRAPH_TOOL_KEY or is_key_name(comment_title):
            return True
    if any(map(is_key_name, first.cells)) or any(row.cells[0] in known for row in body):
        return False
    # The nodes are in a later column, if in any. Numbers there could be titles, such as years.
    return any(cell in known and not cell.isdecimal() for cell in first.cells)


def _without_captions(rows: list[Row], known: Container[str]) -> list[Row]:
    """Return the rows without the captions above the table, such as "Staff in 2024".

    A caption has a single cell, or at most half as many as most rows, and starts with no node.
    """
    usual_width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    widest_caption = max(1, usual_width // 2)
    for position, row in enumerate(rows[:_MOST_CAPTION_ROWS]):
        if _groups_titles(row, rows[position + 1 : position + 2], known):
            continue
        if len(row.cells) > widest_caption or row.cells[0] in known:
            return rows[position:]
    return rows


def _groups_titles(row: Row, next_rows: list[Row], known: Container[str]) -> bool:
    """Tell whether a row only names groups of the titles below it, as in NodeXL's sheets."""
    if row.cells[0] or not next_rows:
        return False
    cell_below = next_rows[0].cells[0]
    return is_key_name(cell_below) and cell_below not in known


def _titles_in_comment(table: TextTable) -> list[str]:
    """Return the titles in the last comment above a table, or empty ones if they do not fit it."""
    width = max(table.widths)
    delimiter = table.dialect.delimiter
    separator = None if delimiter == BLANKS else chr(delimiter)  # None splits at runs of blanks.
    comments_above = table.remarks
    comment = comments_above[-1] if comments_above else ""
    titles = comment.lstrip("#% ").split(separator)
    if len(titles) != width:
        return [""] * width
    return [title.strip() for title in titles]


def _read_columns(table: TextTable, first_row: Row, width: int) -> list[Texts]:
    """Read all rows from `first_row` on into `width` columns. Short rows end in empty cells.

    Each text is tidied: accents are composed, and spaces are made plain and stripped from its ends.
    """
    numbering = NameTable()  # It gives each distinct text in the whole table a number.
    grids = []
    for rows in table.batches(first_row.offset):
        is_too_wide = rows.widths > width
        if is_too_wide.any():
            row = is_too_wide.argmax()
            remedy = "use another separator" if table.dialect.delimiter == BLANKS else "quote it"
            cause = f"{rows.widths[row]} cells under {width} titles; if a text was split, {remedy}"
            raise table.document.error(cause, rows.offsets[row])
        grid = np.full((len(rows), width), -1, np.int32)
        has_cell = np.arange(width) < rows.widths[:, None]
        # The cells come as one flat list, row after row, which is the order that a mask fills.
        grid[has_cell] = numbering.number(rows.cells)
        grids.append(grid)
    texts = [*numbering.names(), ""]  # The -1 of a missing cell picks the empty text.
    columns = []
    for numbers in np.concatenate(grids).T:
        used, codes = np.unique(numbers, return_inverse=True)
        columns.append(Texts(codes, [tidy(texts[number]) for number in used.tolist()]))
    return columns
