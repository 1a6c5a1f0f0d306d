"""Recognises and reads adjacency lists, whose rows have a node and then its neighbours.

The first cell of a row is called its head. The rival reading is an edge list, where `1 2 3` would
be one edge with a weight instead of two edges.
"""

import numpy as np

from coretui.graph.records import Records
from coretui.readers.source.document import Document, Format
from coretui.readers.source.log import FindingKey
from coretui.readers.tables.header_evidence import has_edge_header, numbers_its_columns
from coretui.readers.tables.neighbour_rows import NeighbourRows
from coretui.readers.tables.numeric_rows import is_symmetric
from coretui.readers.tables.rivals import DECLARED, LIKELY, POSSIBLE, RULED_OUT
from coretui.readers.tables.separators import Row
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import is_default_name, is_number
from coretui.runtime.errors import quote
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

_SUFFIXES = (".adjlist", ".adj", ".adjacency")
_FIRST_NEIGHBOUR = 1
"""The column in which the neighbours start."""
_MOST_EDGE_LIST_WIDTHS = 2
"""An edge list's rows may have a weight or not. With more widths than that, a table is ragged."""
_WIDEST_EDGE_ROW = 4
"""A plain edge list has at most two ends, a weight and a time."""
_MOST_FLAG_VALUES = 2
"""A third column with no more values than this is probably a sign or a constant weight."""
_LEAST_ROWS_TO_TRUST = 5
"""In fewer rows, small weights are all the names of heads too easily by chance."""

_NEIGHBOUR_ROWS = FindingKey[NeighbourRows]()


def read(document: Document) -> Records:
    return _neighbour_rows_of(document).records(_FIRST_NEIGHBOUR)


def points_for_adjacency_list(document: Document) -> float:
    """Return the points of evidence for the table being an adjacency list, and not an edge list."""
    table = table_of(document)
    rows = table.rows
    has_suffix = document.source.suffix in _SUFFIXES
    if document.options.header is not False and numbers_its_columns(table):
        return DECLARED if has_suffix else _points_below_numbered_titles(table)
    has_attribute_dicts = any(cell.startswith("{") for row in rows for cell in row.cells[1:3])
    if has_attribute_dicts or has_edge_header(table):
        return RULED_OUT
    if _is_written_by_networkx(table):
        _require_row_for_each_node(_neighbour_rows_of(document))
        return DECLARED
    if has_suffix or table.has_colons or all(row.cells[0].endswith(":") for row in rows):
        return DECLARED

    # No node may head two rows. The sample is checked first, to spare edge lists a full reading.
    if len({row.cells[0] for row in rows}) < len(rows) or max(table.widths) <= 2:
        return RULED_OUT
    lists = _neighbour_rows_of(document)
    if len(np.unique(lists.heads)) < len(lists.heads):
        return RULED_OUT
    return _points_for_distinct_heads(lists, rows)


def _neighbour_rows_of(document: Document) -> NeighbourRows:
    """Return all rows of the table. They are read once, and kept as a finding."""
    rows = document.findings.get(_NEIGHBOUR_ROWS)
    if rows is None:
        table = table_of(document)
        has_header = document.options.header
        if has_header is None:
            has_header = numbers_its_columns(table)
        rows = NeighbourRows(table, has_header)
        document.findings.put(_NEIGHBOUR_ROWS, rows)
    return rows


def _is_written_by_networkx(table: TextTable) -> bool:
    """Return whether there are three comments with the time in the second, as networkx writes."""
    return len(table.remarks) == 3 and table.remarks[1].startswith("# GMT ")


def _require_row_for_each_node(lists: NeighbourRows) -> None:
    """Raise if a neighbour heads no row, though networkx writes a row for every node.

    Most likely the names have spaces, which cannot be told from the separators.
    """
    neighbours = lists.ends(_FIRST_NEIGHBOUR)[:, 1]
    without_row = np.setdiff1d(neighbours, lists.heads)
    if not len(without_row):
        return
    node = without_row[0]
    first_mention = np.argmax(lists.cells == node)
    row = np.searchsorted(lists.first_cells, first_mention, side="right") - 1
    raise lists.table.document.error(
        f"{quote(lists.names[node])} has no row, so a name was split or the file is cut off; "
        f"{mention('format', 'adjlist')} reads it as it is",
        lists.offsets[row],
    )


def _points_below_numbered_titles(table: TextTable) -> float:
    """Return the points for a table with a header like `name,friend1,friend2`.

    Each row may be a node and its neighbours, or an edge's id and its ends.
    """
    header, *body = table.rows
    heads = {row.cells[0] for row in body}
    lists = [list(filter(None, row.cells[1:])) for row in body]
    listed = {cell for cells in lists for cell in cells}
    mixes_numbers_and_words = len(set(map(is_number, listed))) > 1
    if len(heads) < len(body) or mixes_numbers_and_words:
        return RULED_OUT

    is_ragged = len(set(map(len, lists))) > _MOST_EDGE_LIST_WIDTHS
    # Numeric heads prove little, since the ids of edges and of nodes overlap by chance.
    has_named_heads = not all(map(is_number, heads))
    listed_heads = heads & listed
    if has_named_heads and (is_ragged or len(listed_heads) > len(listed) / 2):
        return LIKELY
    if is_ragged or (has_named_heads and listed_heads):
        return POSSIBLE
    first_title, *later_titles = header.cells[1:]
    has_own_titles = not is_number(first_title) and not is_default_name(first_title)
    has_more_than_two_ends = len(later_titles) > 1
    return POSSIBLE if has_own_titles and has_more_than_two_ends else RULED_OUT


def _points_for_distinct_heads(lists: NeighbourRows, first_rows: list[Row]) -> float:
    """Return the points for a table in which no node heads two rows.

    The rest of each row may be the head's neighbours, or one neighbour and a weight. The main sign
    of the former is that the table is closed: everything listed heads a row of its own.
    """
    ends = lists.ends(_FIRST_NEIGHBOUR)
    widths = set(lists.widths.tolist())
    is_closed = bool(np.isin(ends[:, 1], lists.heads).all())
    has_loops = bool((ends[:, 0] == ends[:, 1]).any())
    is_ragged = len(widths) > _MOST_EDGE_LIST_WIDTHS
    if is_closed:
        has_lone_heads = 1 in widths
        if is_ragged or has_lone_heads or (not has_loops and is_symmetric(ends.astype(np.int64))):
            return LIKELY
    # Ragged rows of words may be names with spaces, but ragged rows of integers cannot.
    if is_ragged and all(map(str.isdecimal, lists.names)):
        return LIKELY if max(widths) > _WIDEST_EDGE_ROW else POSSIBLE

    thirds = {row.cells[2] for row in first_rows if len(row.cells) > 2}
    is_varied = len(thirds) > _MOST_FLAG_VALUES and len(first_rows) >= _LEAST_ROWS_TO_TRUST
    if (is_closed and not has_loops and is_varied) or _is_tree(lists, ends):
        return POSSIBLE
    return RULED_OUT


def _is_tree(lists: NeighbourRows, ends: Array) -> bool:
    """Return whether the rows list the children in a tree, whose root heads the first row.

    Every other node is then listed exactly once, and leaves need no row.
    """
    root, *parents = lists.heads.tolist()
    children = set(ends[:, 1].tolist())
    if len(children) < len(ends) or root in children or not children.issuperset(parents):
        return False
    # If each parent is some row's second cell, this is as likely a path with weights.
    seconds = lists.cells[lists.first_cells[lists.widths > 1] + 1]
    return len(parents) > 1 and not np.isin(parents, seconds).all()


ADJACENCY_LIST = Format("adjlist", "adjacency list", None, read)
