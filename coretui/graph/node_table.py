"""Joins a table with a row per node to the nodes that the edges gave."""

from dataclasses import replace
from typing import NamedTuple

from coretui.graph.attributes import Attribute
from coretui.graph.node_key import UNNAMED_INDEX, NodeTable, choose_key
from coretui.graph.records import Records
from coretui.runtime.errors import InputError, count, quote
from coretui.runtime.mentions import mention

__all__ = ["KEY_WITHOUT_TABLE", "UNNAMED_INDEX", "Joined", "NodeTable", "join"]

KEY_WITHOUT_TABLE = (
    f"{mention('key')} has no effect, since there is no node table; "
    f"give one with {mention('nodes')}"
)


class Joined(NamedTuple):
    """The records with the table's columns as attributes, and what to tell the user about it."""

    records: Records
    note: str
    warnings: list[str]


def join(records: Records, table: NodeTable, is_two_mode: bool, key: str | None = None) -> Joined:
    """Add every column of the table but its key to the records, as node attributes.

    `key` is the title or the number of the column that names the nodes. Without it, that is worked
    out. A row that names no node is left out, and makes none. If several rows name the same node,
    the first one counts.
    """
    match, doubt = choose_key(records, table, is_two_mode, key)
    titles = [title for title in table.columns if title not in (match.title, UNNAMED_INDEX)]
    if not titles:
        raise InputError("it needs rows, a column of nodes, and at least one more", table.name)
    attributes = dict(records.attributes)
    for title in titles:
        attributes[title] = Attribute.of(table.columns[title]).take(match.row_of_node)

    all_rows = count(len(match.node_of_row), "row")
    note = f"{table.name}: {match.row_count:,} of {all_rows} matched on {quote(match.title)}"
    if unmatched_nodes := len(match.row_of_node) - match.node_count:
        note += f", and {count(unmatched_nodes, 'node has', 'nodes have')} none"
    warnings = []
    if doubt:
        warnings.append(f"{table.name}: {doubt}")
    if repeats := match.row_count - match.node_count:
        left_out = f"{count(repeats, 'row')} left out"
        warnings.append(f"{table.name}: {left_out}, since an earlier one has that {match.title}")
    return Joined(replace(records, attributes=attributes), note, warnings)
