"""Reads edge lists and edge tables, which have one edge per row."""

import numpy as np

from coretui.graph.names import guard_formula, unguard_formula
from coretui.graph.notes import COLUMNS_NOTE, DIRECTIONS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.member_table import read_members
from coretui.readers.source.document import Document, Format
from coretui.readers.source.log import ReadingWarning
from coretui.readers.tables.column_names import describe_column
from coretui.readers.tables.edge_table import EdgeTable
from coretui.readers.tables.lookalikes import merge_spellings
from coretui.readers.tables.preamble import Preamble, read_preamble, rows_of_last_state
from coretui.readers.tables.rivals import ask, runners_up
from coretui.readers.tables.rows import MOST_INTEGER_DIGITS
from coretui.readers.tables.separators import Row
from coretui.readers.tables.table_fields import table_fields
from coretui.readers.tables.vocabulary import implies_direction, names_two_kinds
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

_LEAST_ROWS_BELOW_COUNTS = 3
_ROWS_TO_TRUST_COUNTS = 20
"""With fewer rows, an edge is near the counts of nodes and edges by chance too often."""
_LOOPS_TO_MISS = 4
"""If chance would give this many loops, it gives none only about once in 50 times (e**-4)."""


def read(document: Document) -> Records:
    if document.options.members:
        return read_members(document, document.options.members.strip())
    edge_table = EdgeTable.of(document)
    heading = edge_table.heading
    preamble = read_preamble(edge_table.table.remarks)
    values, names = edge_table.numbered_ends()
    ends = values.reshape(-1, 2)
    if names is None and not heading.titles and _starts_with_counts(edge_table, ends):
        ends = ends[1:]
        del heading.body[0]
    _record_reading(edge_table, preamble, len(ends))

    if names is not None:
        if heading.titles == ["source", "target"]:
            names = _without_formula_guards(document, names)
        ends, names = merge_spellings(document, ends, names)
    source_column, target_column = edge_table.ends
    if source_column > target_column:
        ends = ends[:, ::-1]
    fields, aliases = table_fields(edge_table)
    column_names = list(aliases.values())  # It is empty unless the fields are the table's columns.
    records = Records(
        ends,
        names,
        two_mode=preamble.two_mode,
        one_way=preamble.directed is not False,
        fields=fields,
        aliases=aliases,
        titles=edge_table.titles,
        end_fields=tuple(name for at, name in enumerate(column_names) if at in edge_table.ends),
    )

    if preamble.is_dynamic:
        records = records.only(rows_of_last_state(edge_table, preamble, ends))
    if records.names is not None and "" in records.names:
        records = _without_incomplete_rows(edge_table, records)
    if document.options.bipartite is None and not records.two_mode:
        _warn_of_two_kinds(edge_table, records)
    return records.named(document.job, may_overwrite=True)


def _without_incomplete_rows(edge_table: EdgeTable, records: Records) -> Records:
    """Remove the rows that lack an end, with a warning. Their other end is still a node."""
    document = edge_table.table.document
    is_node = np.array([name != "" for name in records.names or ()])
    is_complete = is_node[records.ends[:, 0]] & is_node[records.ends[:, 1]]
    line = edge_table.line_of(int(is_complete.argmin()))
    skipped = count(len(is_complete) - int(is_complete.sum()), "row")
    document.log.warnings.append(ReadingWarning(f"{skipped} without both ends gave no edge", line))
    return records.among(is_node)


def _warn_of_two_kinds(edge_table: EdgeTable, records: Records) -> None:
    """Warn if ids of two kinds, such as user 7 and film 7, seem to have become one node.

    Names in words are left alone, since they mean the same on both sides.
    """
    if not names_two_kinds(*edge_table.titles) or not all(map(str.isdecimal, records.names or ())):
        return
    sources, targets = records.ends.T
    source_ids, source_counts = np.unique(sources, return_counts=True)
    target_ids, target_counts = np.unique(targets, return_counts=True)
    shared, in_sources, in_targets = np.intersect1d(source_ids, target_ids, return_indices=True)
    if not len(shared):
        return
    # Separate id spaces meet within a row by chance, while one space avoids that.
    loops_by_chance = source_counts[in_sources] @ target_counts[in_targets] / len(sources)
    if loops_by_chance >= _LOOPS_TO_MISS and not (sources == targets).any():
        return

    document = edge_table.table.document
    source, target = map(quote, edge_table.titles)
    document.warn(
        f"{source} and {target} look like two kinds of node, but {count(len(shared), 'id')} "
        f"in both became one node each; {mention('bipartite', True)} keeps them apart"
    )
    runners_up(document).insert(0, {"bipartite": True})


def _starts_with_counts(edge_table: EdgeTable, ends: Array) -> bool:
    """Return whether the first row counts the nodes and edges, as in contest data, or ask.

    `ends` holds the integer names in all rows. The counts must agree with the rows below them.
    """
    document = edge_table.table.document
    first, *body = edge_table.heading.body
    row_count = len(ends) - 1
    if document.options.header is not None or row_count < _LEAST_ROWS_BELOW_COUNTS or not body:
        return False
    counts = _as_counts(first)
    if counts is None:
        return False
    nodes, edges = counts

    highest_id = int(ends[1:].max())
    fitting_node_counts = (highest_id, highest_id + 1)  # Ids start at 1 or at 0.
    is_long = row_count >= _ROWS_TO_TRUST_COUNTS
    if is_long and nodes == row_count and edges in fitting_node_counts:
        nodes, edges = edges, nodes
    has_own_width = all(len(row.cells) != len(first.cells) for row in body)
    nodes_fit = nodes in fitting_node_counts
    # A count above every id may include nodes without edges, but is weaker evidence.
    nodes_may_fit = nodes > highest_id and (is_long or has_own_width)

    if edges == row_count and (nodes_fit or nodes_may_fit):
        may_be_weighted_loop = len(first.cells) == 3 and not is_long
        is_sure = has_own_width or (edges > nodes and not may_be_weighted_loop)
    elif nodes_fit and is_long and edges > nodes + 1:
        is_sure = edges == 2 * row_count  # Each edge was counted in both directions.
    else:
        return False
    if not is_sure:
        row_text = quote(" ".join(first.cells))
        question = f"{row_text} could be the counts of nodes and edges, or an edge"
        raise ask(document, question, first.offset, [{"header": True}, {"header": False}])

    document.choose("header", f"line {document.line_number(first.offset)} (counts)")
    if nodes > highest_id + 1:
        document.warn(f"it declares {nodes:,} nodes; those without edges are left out")
    return True


def _as_counts(row: Row) -> tuple[int, int] | None:
    """Return the two counts in a row that has the form `nodes edges` or `nodes nodes edges`."""
    if not all(cell.isdecimal() and len(cell) <= MOST_INTEGER_DIGITS for cell in row.cells):
        return None
    numbers = list(map(int, row.cells))
    if len(numbers) == 2 or (len(numbers) == 3 and numbers[0] == numbers[1]):
        return numbers[0], numbers[-1]
    return None


def _record_reading(edge_table: EdgeTable, preamble: Preamble, row_count: int) -> None:
    """Record which columns are the ends, what is ignored, and whether rows seem to be missing."""
    document = edge_table.table.document
    described_columns = []
    for column, title in zip(edge_table.ends, edge_table.titles, strict=True):
        number = edge_table.table.column_number(column)
        described_columns.append(describe_column(title, number))
    document.choose("columns", ", ".join(described_columns))

    is_directed = preamble.directed
    if is_directed is None:
        is_directed = implies_direction(edge_table.titles[0])
    if is_directed:
        document.note(DIRECTIONS_NOTE)
    if _has_other_values(edge_table):
        document.note(COLUMNS_NOTE)
    if row_count < preamble.edge_count:
        declared = count(preamble.edge_count, "edge")
        document.warn(f"it declares {declared} but has {row_count:,}; is it cut off?")


def _has_other_values(edge_table: EdgeTable) -> bool:
    """Return whether the first rows hold anything besides their ends and empty dicts."""
    for row in edge_table.heading.body:
        for column, cell in enumerate(row.cells):
            if column not in edge_table.ends and cell not in ("", "{}"):
                return True
    return False


def _without_formula_guards(document: Document, names: list[str]) -> list[str]:
    """Remove the ' that our own edge tables put before names that a spreadsheet would run.

    The names stay as they are unless all are spelled exactly as our writer would spell them.
    """
    if not any(name.startswith("'") for name in names):
        return names
    plain = list(map(unguard_formula, names))
    if plain == names or list(map(guard_formula, plain)) != names:
        return names
    document.note("the ' before formula-like names removed")
    return plain


EDGE_LIST = Format("edgelist", "edge list", None, read)
