"""Rows that start with a node and go on with its neighbours: adjacency lists and SIF."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from coretui.graph.records import Records
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.headers import heads_triples, numbers_its_columns
from coretui.readers.tables.lookalikes import merge_spellings
from coretui.readers.tables.numbering import number_cells
from coretui.readers.tables.rows import BLANKS, Dialect, Rows
from coretui.readers.tables.separators import TAB, Row, sample_rows
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import is_default_name, is_number, named_ends
from coretui.runtime.errors import quote
from coretui.runtime.kernel import Array

_SUFFIXES = (".adjlist", ".adj", ".adjacency")
_RELATIONS = frozenset(("pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "-", "--", "->", "<->"))
_MOST_RELATIONS = 30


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

    def ends(self, skipped: int) -> Array:
        """Each head with each filled cell of its row, after the first `skipped`."""
        columns = np.arange(len(self.values)) - np.repeat(self.firsts, self.widths)
        wanted = columns >= skipped
        if "" in self.names:
            wanted &= self.values != self.names.index("")
        return np.column_stack((np.repeat(self.heads, self.widths)[wanted], self.values[wanted]))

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


def _is_table_of_neighbours(table: TextTable) -> bool:
    """Below numbered columns: a node and its neighbours, or an edge's id and its ends?"""
    header, *body = table.rows
    heads = {row.cells[0] for row in body}
    lists = [[cell for cell in row.cells[1:] if cell] for row in body]
    others = {cell for cells in lists for cell in cells}
    if len(heads) < len(body) or len(set(map(is_number, others))) > 1:
        return False
    is_ragged, has_names = len(set(map(len, lists))) > 2, not all(map(is_number, heads))
    if has_names and (is_ragged or 2 * len(heads & others) > len(others)):
        return True
    is_named = not is_number(header.cells[1]) and not is_default_name(header.cells[1])
    if is_ragged or (has_names and heads & others) or (is_named and len(header.cells) > 3):
        raise _undecided(table)
    return False


def _undecided(table: TextTable) -> Exception:
    return table.document.error(
        "this could be an adjacency list, or edges with further columns; "
        "choose with --format adjlist or --format edgelist",
        table.rows[0].offset,
    )


def _require_row_for_each_node(lists: _Lists) -> None:
    """networkx writes one. Otherwise it wrote names with spaces, which cannot be told apart."""
    for stray in np.setdiff1d(lists.ends(1)[:, 1], lists.heads)[:1]:
        row = np.searchsorted(lists.firsts, np.argmax(lists.values == stray), side="right") - 1
        raise lists.table.document.error(
            f"{quote(lists.names[stray])} has no row, so a name was split or the file is cut off; "
            "--format adjlist reads it as it is",
            lists.offsets[row],
        )


def recognises_adjacency(document: Document) -> bool:
    table = table_of(document)
    rows = table.rows
    if document.options.header is not False and numbers_its_columns(table):
        return document.suffix in _SUFFIXES or _is_table_of_neighbours(table)
    if not rows or _has_header(table):
        return False
    if any(cell.startswith("{") for row in rows for cell in row.cells[1:3]):
        return False
    # networkx signs its lists with the time, in the second of three comments.
    signed = len(table.remarks) == 3 and table.remarks[1].startswith("# GMT ")
    if signed:
        _require_row_for_each_node(_lists_of(document))
    has_colons = table.has_colons or all(row.cells[0].endswith(":") for row in rows)
    if document.suffix in _SUFFIXES or signed or has_colons:
        return True
    if len({row.cells[0] for row in rows}) < len(rows) or max(table.widths) < 3:
        return False
    lists = _lists_of(document)
    if len(np.unique(lists.heads)) < len(lists.heads):
        return False
    return _is_borne_out(lists, rows)


def _is_borne_out(lists: _Lists, rows: list[Row]) -> bool:
    """No node heads two rows. Is the rest of each row its neighbours, or one and a weight?"""
    ends, widths = lists.ends(1), Counter(lists.widths.tolist())
    is_closed = bool(np.isin(ends[:, 1], lists.heads).all())
    has_loops = bool((ends[:, 0] == ends[:, 1]).any())
    keys = ends.astype(np.int64) @ np.array([[1 << 32, 1], [1, 1 << 32]])
    if is_closed and not has_loops and np.array_equal(*np.sort(keys.T)):
        return True
    if is_closed and (1 in widths or len(widths) > 2):
        return True
    if len(widths) > 2 and max(widths) > 4 and all(map(str.isdecimal, lists.names)):
        return True
    constant_third = len({row.cells[2] for row in rows if len(row.cells) > 2}) <= 2
    is_plausible = is_closed and not has_loops and not constant_third and len(rows) > 4
    if (
        is_plausible
        or _is_tree(lists, ends)
        or (len(widths) > 2 and all(map(str.isdecimal, lists.names)))
    ):
        raise _undecided(lists.table)
    return False


def _is_tree(lists: _Lists, ends: Array) -> bool:
    """Rows of children: every node but the root is listed exactly once, and leaves have no row."""
    root, *parents = lists.heads.tolist()
    children = set(ends[:, 1].tolist())
    is_tree = len(children) == len(ends) and root not in children and children.issuperset(parents)
    seconds = lists.values[lists.firsts[lists.widths > 1] + 1]
    return is_tree and len(parents) > 1 and not np.isin(parents, seconds).all()


def read_adjacency(document: Document) -> Records:
    return _lists_of(document).records(1)


def recognises_sif(document: Document) -> bool:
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
    is_declared = options.format or document.suffix == ".sif"
    lists = _Lists(table, bool(options.header) if is_declared else heads_triples(table))
    for row in np.flatnonzero(lists.widths == 2)[:1]:
        raise document.error("expected a node, a relation and a target", lists.offsets[row])
    document.notes.append("relation types and directions ignored")
    return lists.records(2)


ADJACENCY_LIST = Format("adjlist", "adjacency list", recognises_adjacency, read_adjacency)
SIF = Format("sif", "Cytoscape SIF", recognises_sif, read_sif)
