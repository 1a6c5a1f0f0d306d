"""Edge lists and tables: one edge per row."""

import numpy as np

from coretui.graph.names import guard_formula, unguard_formula
from coretui.graph.records import Records
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.edge_table import EdgeTable
from coretui.readers.tables.lookalikes import merge_spellings
from coretui.readers.tables.numbering import number_cells
from coretui.readers.tables.remarks import Remarks, still_present
from coretui.readers.tables.rivals import ask, runners_up
from coretui.readers.tables.table_fields import fields_of
from coretui.readers.tables.vocabulary import implies_direction, names_two_kinds
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array

_ROWS_TO_TRUST_COUNTS = 20  # With fewer, an edge is near the counts by chance too often.
_LOOPS_TO_MISS = 4


def read(document: Document) -> Records:
    edge_table = EdgeTable.of(document)
    remarks = Remarks(edge_table.table.remarks)
    values, names = number_cells(edge_table.rows)
    ends = values.reshape(-1, 2)
    if names is None and not edge_table.heading.names and _starts_with_counts(edge_table, ends):
        ends = ends[1:]
        del edge_table.heading.body[0]
    _describe(edge_table, remarks, len(ends))
    if names is not None:
        if edge_table.heading.names == ["source", "target"]:
            names = _unguarded(document, names)
        ends, names = merge_spellings(document, ends, names)
    if edge_table.ends[0] > edge_table.ends[1]:
        ends = ends[:, ::-1]
    fields, aliases = fields_of(edge_table)
    records = Records(
        ends,
        names,
        two_mode=remarks.two_mode,
        one_way=remarks.directed is not False,
        fields=fields,
        aliases=aliases,
        titles=edge_table.titles,
    )
    if remarks.is_dynamic:
        records = records.only(still_present(edge_table, remarks, ends))
    if records.names is not None and "" in records.names:
        records = _without_missing(edge_table, records)
    if document.options.bipartite is None and not records.two_mode:
        _warn_of_two_kinds(edge_table, records)
    return records


def _without_missing(edge_table: EdgeTable, records: Records) -> Records:
    """A row that lacks an end gives no edge. Its other end is still a node."""
    is_node = np.array(list(map(bool, records.names or ())))
    is_whole = is_node[records.ends[:, 0]] & is_node[records.ends[:, 1]]
    document = edge_table.table.document
    line = document.line_number(edge_table.offset_of(int(is_whole.argmin())))
    skipped = count(len(is_whole) - int(is_whole.sum()), "row")
    document.warnings.append(f"line {line}: {skipped} without both ends gave no edge")
    return records.among(is_node)


def _warn_of_two_kinds(edge_table: EdgeTable, records: Records) -> None:
    """User 7 and film 7 are two nodes. Names in words, though, mean the same on both sides."""
    if not names_two_kinds(*edge_table.titles) or not all(map(str.isdecimal, records.names or ())):
        return
    (left, lefts), (right, rights) = (np.unique(end, return_counts=True) for end in records.ends.T)
    shared, in_left, in_right = np.intersect1d(left, right, return_indices=True)
    # Separate id spaces meet within a row by chance, while one space avoids that.
    loops_by_chance = lefts[in_left] @ rights[in_right] / max(1, len(records.ends))
    has_loops = (records.ends[:, 0] == records.ends[:, 1]).any()
    if len(shared) and (has_loops or loops_by_chance < _LOOPS_TO_MISS):
        document = edge_table.table.document
        source, target = map(quote, edge_table.titles)
        document.warnings.append(
            f"{source} and {target} look like two kinds of node, but {count(len(shared), 'id')} "
            "in both became one node each; --bipartite keeps them apart"
        )
        runners_up(document).insert(0, {"bipartite": True})


def _starts_with_counts(edge_table: EdgeTable, ends: Array) -> bool:
    """Is the first row `nodes edges` or `nodes nodes edges`, as contest data often has it?"""
    document, (first, *body), rest = edge_table.table.document, edge_table.heading.body, ends[1:]
    if document.options.header is not None or len(rest) < 3 or not body:
        return False
    if not all(cell.isdecimal() and len(cell) < 19 for cell in first.cells):
        return False
    sizes = list(map(int, first.cells))
    is_square = len(sizes) == 3 and sizes[0] == sizes[1]
    if len(sizes) != 2 and not is_square:
        return False
    nodes, edges = sizes[0], sizes[-1]
    highest, is_long = int(rest.max()), len(rest) >= _ROWS_TO_TRUST_COUNTS
    if is_long and nodes == len(rest) and edges in (highest, highest + 1):
        nodes, edges = edges, nodes
    stands_out = all(len(row.cells) != len(first.cells) for row in body)
    nodes_fit = nodes in (highest, highest + 1)
    if edges == len(rest) and (nodes_fit or (nodes > highest and (is_long or stands_out))):
        is_sure = stands_out or (edges > nodes and (is_long or not is_square))
    elif nodes_fit and is_long and edges > nodes + 1:
        is_sure = edges == 2 * len(rest)
    else:
        return False
    if not is_sure:
        question = (
            f"{quote(' '.join(first.cells))} could be the counts of nodes and edges, or an edge"
        )
        raise ask(document, question, first.offset, [{"header": True}, {"header": False}])
    document.choices["header"] = f"line {document.line_number(first.offset)} (counts)"
    if nodes > highest + 1:
        document.warnings.append(f"it declares {nodes:,} nodes; those without edges are left out")
    return True


def _describe(edge_table: EdgeTable, remarks: Remarks, rows: int) -> None:
    document, titles = edge_table.table.document, edge_table.titles
    document.choices["columns"] = ", ".join(
        f"{number} ({title})" if title else str(number)
        for number, title in zip(edge_table.column_numbers, titles, strict=True)
    )
    if remarks.directed or (implies_direction(titles[0]) and remarks.directed is None):
        document.notes.append("directions ignored")
    others = (
        cell
        for row in edge_table.heading.body
        for at, cell in enumerate(row.cells)
        if at not in edge_table.ends
    )
    if any(cell not in ("", "{}") for cell in others):
        document.notes.append("weights and other columns ignored")
    if rows < remarks.edge_count:
        declared = count(remarks.edge_count, "edge")
        document.warnings.append(f"it declares {declared} but has {rows:,}; is it cut off?")


def _unguarded(document: Document, names: list[str]) -> list[str]:
    """Our own edge tables put a ' before names that a spreadsheet would run."""
    if not any(name.startswith("'") for name in names):
        return names
    plain = list(map(unguard_formula, names))
    if plain == names or list(map(guard_formula, plain)) != names:
        return names
    document.notes.append("the ' before formula-like names removed")
    return plain


EDGE_LIST = Format("edgelist", "edge list", None, read)
