"""Rows that start with a node and go on with its neighbours: adjacency lists and SIF."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from coretui.graph.fields import TextField, Texts
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import LocatedField, all_or_each, with_unread
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.headers import is_header, numbers_its_columns
from coretui.readers.tables.lookalikes import merge_spellings
from coretui.readers.tables.numbering import number_cells
from coretui.readers.tables.rivals import BORNE_OUT, DECLARED, POSSIBLE, RULED_OUT
from coretui.readers.tables.rows import BLANKS, Dialect, Rows
from coretui.readers.tables.separators import TAB, Row, sample_rows
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import is_default_name, is_number, named_ends
from coretui.runtime.errors import quote
from coretui.runtime.kernel import Array

_SUFFIXES = (".adjlist", ".adj", ".adjacency")
_RELATIONS = frozenset(("pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "-", "--", "->", "<->"))
_BOTH_WAYS = frozenset(("-", "--", "<->"))
_MOST_RELATIONS = 30
_INTERACTION = "interaction"


class _Lists:
    """Every cell of a table as a number, and where each row starts."""

    def __init__(self, table: TextTable, has_header: bool) -> None:
        self.table = table
        skip = int(has_header)
        if has_header and table.rows:
            line = table.document.line_number(table.rows[0].offset)
            table.document.choices["header"] = f"line {line}"
        self._start = table.rows[skip].offset if len(table.rows) > skip else table.stop
        self.values, names = number_cells(self._batches)
        if names is None:
            distinct, self.values = np.unique(self.values, return_inverse=True)
            names = list(map(str, distinct.tolist()))
        self.names = names
        self.widths, self.offsets = (np.concatenate(part) for part in self._parts)
        self.firsts = np.cumsum(self.widths) - self.widths
        self.heads = self.values[self.firsts]
        if len(self.heads) and all(names[head].endswith(":") for head in self.heads.tolist()):
            self._rename([name.removesuffix(":").removesuffix(",") for name in names])

    def _batches(self) -> Iterator[Rows]:
        self._parts: tuple[list[Array], ...] = ([np.empty(0, int)], [np.empty(0, int)])
        for rows in self.table.batches(self._start):
            self._parts[0].append(rows.widths.copy())
            self._parts[1].append(rows.offsets)
            yield rows

    def _rename(self, names: list[str]) -> None:
        numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
        self.values = np.array([numbers[name] for name in names])[self.values]
        self.names, self.heads = list(numbers), self.values[self.firsts]

    def _is_target(self, skipped: int) -> Array:
        """Per cell: is it filled, and not among the first `skipped` of its row?"""
        columns = np.arange(len(self.values)) - np.repeat(self.firsts, self.widths)
        wanted: Array = columns >= skipped
        if "" in self.names:
            wanted &= self.values != self.names.index("")
        return wanted

    def ends(self, skipped: int) -> Array:
        """Each head with each filled cell of its row, after the first `skipped`."""
        wanted = self._is_target(skipped)
        return np.column_stack((np.repeat(self.heads, self.widths)[wanted], self.values[wanted]))

    def rows_of_ends(self, skipped: int) -> Array:
        return np.repeat(np.arange(len(self.widths)), self.widths)[self._is_target(skipped)]

    def records(self, skipped: int) -> Records:
        document, ends = self.table.document, self.ends(skipped)
        if "" in self.names:
            for row in np.flatnonzero(self.heads == self.names.index(""))[:1]:
                raise document.error("the row does not start with a node", self.offsets[row])
        self.table.record()
        used = np.zeros(len(self.names), bool)
        used[self.heads] = used[ends] = True
        names = [self.names[node] for node in np.flatnonzero(used).tolist()]
        ends, names = merge_spellings(document, (np.cumsum(used) - 1)[ends], names)
        return Records(ends, names)


def _lists_of(document: Document) -> _Lists:
    if "lists" not in document.memo:
        table, wanted = table_of(document), document.options.header
        has_header = numbers_its_columns(table) if wanted is None else wanted
        document.memo["lists"] = _Lists(table, has_header)
    return document.memo["lists"]


def _has_header(table: TextTable) -> bool:
    first = table.rows[0]
    ends = named_ends(first.cells)
    return ends is not None and not any(table.recurs(first.cells[end], first) for end in ends)


def _points_for_numbered_columns(table: TextTable) -> float:
    """Below numbered columns: a node and its neighbours, or an edge's id and its ends?"""
    header, *body = table.rows
    heads = {row.cells[0] for row in body}
    lists = [[cell for cell in row.cells[1:] if cell] for row in body]
    others = {cell for cells in lists for cell in cells}
    if len(heads) < len(body) or len(set(map(is_number, others))) > 1:
        return RULED_OUT
    is_ragged, has_names = len(set(map(len, lists))) > 2, not all(map(is_number, heads))
    if has_names and (is_ragged or 2 * len(heads & others) > len(others)):
        return BORNE_OUT
    is_named = not is_number(header.cells[1]) and not is_default_name(header.cells[1])
    is_possible = (
        is_ragged or (has_names and heads & others) or (is_named and len(header.cells) > 3)
    )
    return POSSIBLE if is_possible else RULED_OUT


def _require_row_for_each_node(lists: _Lists) -> None:
    """networkx writes one. Otherwise it wrote names with spaces, which cannot be told apart."""
    for stray in np.setdiff1d(lists.ends(1)[:, 1], lists.heads)[:1]:
        row = np.searchsorted(lists.firsts, np.argmax(lists.values == stray), side="right") - 1
        raise lists.table.document.error(
            f"{quote(lists.names[stray])} has no row, so a name was split or the file is cut off; "
            "--format adjlist reads it as it is",
            lists.offsets[row],
        )


def points(document: Document) -> float:
    table = table_of(document)
    rows = table.rows
    if document.options.header is not False and numbers_its_columns(table):
        return DECLARED if document.suffix in _SUFFIXES else _points_for_numbered_columns(table)
    if _has_header(table) or any(cell[:1] == "{" for row in rows for cell in row.cells[1:3]):
        return RULED_OUT
    # networkx signs its lists with the time, in the second of three comments.
    signed = len(table.remarks) == 3 and table.remarks[1].startswith("# GMT ")
    if signed:
        _require_row_for_each_node(_lists_of(document))
    has_colons = table.has_colons or all(row.cells[0].endswith(":") for row in rows)
    if document.suffix in _SUFFIXES or signed or has_colons:
        return DECLARED
    if len({row.cells[0] for row in rows}) < len(rows) or max(table.widths) < 3:
        return RULED_OUT
    lists = _lists_of(document)
    if len(np.unique(lists.heads)) < len(lists.heads):
        return RULED_OUT
    return _points_for_lists(lists, rows)


def _points_for_lists(lists: _Lists, rows: list[Row]) -> float:
    """No node heads two rows. Is the rest of each row its neighbours, or one and a weight?"""
    ends, widths = lists.ends(1), Counter(lists.widths.tolist())
    is_closed = bool(np.isin(ends[:, 1], lists.heads).all())
    has_loops = bool((ends[:, 0] == ends[:, 1]).any())
    keys = ends.astype(np.int64) @ np.array([[1 << 32, 1], [1, 1 << 32]])
    is_symmetric = not has_loops and np.array_equal(*np.sort(keys.T))
    is_ragged = len(widths) > 2 and all(map(str.isdecimal, lists.names))
    if (is_closed and (is_symmetric or 1 in widths or len(widths) > 2)) or (
        is_ragged and max(widths) > 4
    ):
        return BORNE_OUT
    constant_third = len({row.cells[2] for row in rows if len(row.cells) > 2}) <= 2
    is_plausible = is_closed and not has_loops and not constant_third and len(rows) > 4
    return POSSIBLE if is_plausible or is_ragged or _is_tree(lists, ends) else RULED_OUT


def _is_tree(lists: _Lists, ends: Array) -> bool:
    """Rows of children: every node but the root is listed exactly once, and leaves have no row."""
    root, *parents = lists.heads.tolist()
    children = set(ends[:, 1].tolist())
    is_tree = len(children) == len(ends) and root not in children and children.issuperset(parents)
    seconds = lists.values[lists.firsts[lists.widths > 1] + 1]
    return is_tree and len(parents) > 1 and not np.isin(parents, seconds).all()


def read_adjacency(document: Document) -> Records:
    return _lists_of(document).records(1)


def points_for_sif(document: Document) -> float:
    return (
        RULED_OUT if not _is_sif(document) else DECLARED if document.suffix == ".sif" else BORNE_OUT
    )


def _is_sif(document: Document) -> bool:
    table = _sif_table(document)
    rows = table.rows
    links = [row.cells for row in rows if len(row.cells) > 1]
    if not links or _has_header(table):
        return False
    if document.suffix == ".sif":
        return any(len(cells) > 2 for cells in links)
    relations = {cells[1] for cells in links}
    if any(len(cells) < 3 for cells in links) or "" in relations or any(map(is_number, relations)):
        return False
    sources = {row.cells[0] for row in rows}
    targets = {cell for cells in links for cell in cells[2:]}
    if not relations.isdisjoint(sources | targets):
        return False
    extras = [cells[3] for cells in links if len(cells) > 3]
    if len(extras) == len(links) and not sources.issuperset(extras):
        return False  # A fourth column in every row is more likely a weight, or a surname.
    is_few = len(relations) <= min(_MOST_RELATIONS, len(links) / 2)
    alike = all(map(is_number, sources)) == all(map(is_number, targets))
    return relations <= _RELATIONS or (is_few and alike and not sources.isdisjoint(targets))


def _sif_table(document: Document) -> TextTable:
    """Cytoscape's rule: if there is any tab, only tabs separate."""
    if document.options.delimiter or document.suffix != ".sif":
        return table_of(document)
    dialect, size = Dialect(TAB if b"\t" in document.data else BLANKS), len(document.data)
    return TextTable(document, dialect, 0, size, sample_rows(document, dialect, 0, size), [])


def read_sif(document: Document) -> Records:
    table = _sif_table(document)
    table.refuse_terminators()
    options = document.options
    has_header = options.header
    if has_header is None and not options.format and document.suffix != ".sif":
        first, *body = table.rows
        has_header = len(first.cells) == 3 and is_header(table, first, body, (0, 2))
    lists = _Lists(table, bool(has_header))
    for row in np.flatnonzero(lists.widths == 2)[:1]:
        raise document.error("expected a node, a relation and a target", lists.offsets[row])
    is_wanted = _INTERACTION in document.wanted_fields
    document.notes.append("relation types and " * (not is_wanted) + "directions ignored")
    records = lists.records(2)
    if is_wanted or not _BOTH_WAYS.isdisjoint(lists.names):
        rows = lists.rows_of_ends(2)
        used, codes = np.unique(lists.values[lists.firsts[rows] + 1], return_inverse=True)
        relations = Texts(codes, [lists.names[at] for at in used.tolist()])
        one_way = all_or_each(~relations.each(_BOTH_WAYS.__contains__, bool))
        field = LocatedField(TextField(relations), document, lists.offsets[rows])
        records = replace(records, one_way=one_way, fields={_INTERACTION: field})
    return with_unread(records, document, read_sif, [_INTERACTION])


ADJACENCY_LIST = Format("adjlist", "adjacency list", None, read_adjacency)
SIF = Format("sif", "interaction list (SIF)", None, read_sif)
