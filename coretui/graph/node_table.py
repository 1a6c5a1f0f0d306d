"""Joins a table with a row per node to the nodes that the edges gave.

The key is the column of the table that says which node a row is about.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.fields import Texts, as_text
from coretui.graph.names import unguard_formula
from coretui.graph.records import Records
from coretui.runtime.errors import InputError, count, quote
from coretui.runtime.kernel import Array

# The titles that mark a column as a key, in lower case. In a tie, the earlier one wins.
_KEY_TITLES = ("id", "name", "node")


class NodeTable(NamedTuple):
    """A table with one row per node."""

    name: str
    """What messages call the table."""
    columns: Mapping[str, Texts]
    """The cells of each column, by its title."""


class Joined(NamedTuple):
    """The records with the table's columns as attributes, and what to tell the user about it."""

    records: Records
    note: str
    warnings: list[str]


class _Naming(NamedTuple):
    """One way in which a table may name the nodes."""

    node_of_name: dict[str, int]
    side_title: str = ""
    """If these are one side of a bipartite graph, the title of that side's column of ends."""


class _Match(NamedTuple):
    """The result of trying one column as the key, under one naming."""

    key: str
    node_of_row: Array
    """The node that each row names, or -1."""
    has_key_title: bool
    has_side_title: bool

    def merit(self) -> tuple[bool, bool, int]:
        """Return what ranks the matches: a fitting title first, then the rows that matched."""
        matched_rows = int(np.count_nonzero(self.node_of_row >= 0))
        return self.has_key_title, self.has_side_title, matched_rows


def join(records: Records, table: NodeTable, is_two_mode: bool) -> Joined:
    """Add every column of the table but its key to the records, as node attributes.

    A row that names no node is left out, and makes none. If several rows name the same node, the
    first one counts.
    """
    match = _best_match(records, table, is_two_mode)
    matched_rows = np.flatnonzero(match.node_of_row >= 0)
    matched_nodes, first_matches = np.unique(match.node_of_row[matched_rows], return_index=True)
    row_of_node = np.full(len(records.names or ()), -1)
    row_of_node[matched_nodes] = matched_rows[first_matches]

    attributes = dict(records.attributes)
    for title, texts in table.columns.items():
        if title != match.key:
            attributes[title] = Attribute.of(texts).take(row_of_node)

    all_rows = count(len(match.node_of_row), "row")
    note = f"{table.name}: {len(matched_rows):,} of {all_rows} matched on {quote(match.key)}"
    if unmatched_nodes := len(row_of_node) - len(matched_nodes):
        note += f", and {count(unmatched_nodes, 'node has', 'nodes have')} none"
    warnings = []
    if repeats := len(matched_rows) - len(matched_nodes):
        rows = count(repeats, "row")
        warnings.append(f"{table.name}: {rows} left out, since an earlier one has that {match.key}")
    return Joined(replace(records, attributes=attributes), note, warnings)


def _best_match(records: Records, table: NodeTable, is_two_mode: bool) -> _Match:
    """Choose the key and the naming, or raise an InputError if no row names any node.

    The first column is the key only where no column is titled like one, or none of those matches.
    """
    titled_keys = [title for key in _KEY_TITLES for title in table.columns if title.lower() == key]
    first_title = next(iter(table.columns))
    keys = list(dict.fromkeys([*titled_keys, first_title]))
    namings = _namings(records, is_two_mode)
    matches = []
    for key in keys:
        for naming in namings:
            node_of_row = _nodes_of_rows(table.columns[key], naming.node_of_name)
            if (node_of_row >= 0).any():
                has_side_title = naming.side_title.lower() == key.lower()
                matches.append(_Match(key, node_of_row, key in titled_keys, has_side_title))
    if not matches:
        cell = table.columns[keys[0]].cell(0)
        names = records.names or ()
        example = f"{quote(keys[0])} has {quote(cell)}; a node is {quote(names[0])}"
        raise InputError(f"no row matches a node: {example}", table.name)
    return max(matches, key=_Match.merit)


def _namings(records: Records, is_two_mode: bool) -> list[_Naming]:
    """List the ways to name the nodes: by name, by id, and by name on one bipartite side."""
    names: Sequence[str] = records.names or ()
    namings = [_Naming({name: node for node, name in enumerate(names)})]
    if "id" in records.attributes:
        ids = map(as_text, records.attributes["id"].cells())
        namings.append(_Naming({id: node for node, id in enumerate(ids) if id}))
    if is_two_mode:
        # The builder has put L or R before each name; the table has the names without those.
        for letter, title in zip("LR", records.titles, strict=True):
            side = {name[1:]: node for node, name in enumerate(names) if name[0] == letter}
            namings.append(_Naming(side, title))
    return namings


def _nodes_of_rows(key_cells: Texts, node_of_name: dict[str, int]) -> Array:
    """Return the node that each cell names, or -1.

    A cell may also carry the ' that guards a formula, or spell the integer 7 as 7.0.
    """

    def node_of(cell: str) -> int:
        for spelling in (cell, unguard_formula(cell), cell.removesuffix(".0")):
            if spelling in node_of_name:
                return node_of_name[spelling]
        return -1

    return key_cells.each(node_of, np.int64)
