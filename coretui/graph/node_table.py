"""Joining a table of nodes to the nodes that the edges gave."""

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

_KEYS = ("id", "name", "node")


class NodeTable(NamedTuple):
    name: str
    """For messages."""
    columns: Mapping[str, Texts]


class Joined(NamedTuple):
    records: Records
    note: str
    warnings: list[str]


def join(records: Records, table: NodeTable, is_two_mode: bool) -> Joined:
    """Of the columns that may be the key, the one that matches most. Rows make no nodes."""
    names = records.names or ()
    lookups = _lookups(records, is_two_mode)
    keys = [title for key in _KEYS for title in table.columns if title.lower() == key]
    tried = [
        (key, _nodes_of_rows(table.columns[key], lookup), side_title.lower() == key.lower())
        for key in dict.fromkeys([*keys, next(iter(table.columns))])
        for side_title, lookup in lookups
    ]
    # The first column stands in only where no column is named like a key, or none matches.
    tried = [each for each in tried if (each[1] >= 0).any()]
    if not tried:
        codes, distinct = table.columns[key := next(iter([*keys, *table.columns]))]
        example = f"{quote(key)} has {quote(distinct[codes[0]])}; a node is {quote(names[0])}"
        raise InputError(f"no row matches a node: {example}", table.name)
    key, nodes, _ = max(tried, key=lambda each: (each[0] in keys, each[2], (each[1] >= 0).sum()))
    matched = np.flatnonzero(nodes >= 0)
    found, first = np.unique(nodes[matched], return_index=True)
    row_of_node = np.full(len(names), -1)
    row_of_node[found] = matched[first]
    added = {
        title: Attribute.of(texts).take(row_of_node)
        for title, texts in table.columns.items()
        if title != key
    }
    note = f"{table.name}: {len(matched):,} of {count(len(nodes), 'row')} matched on {quote(key)}"
    if lacking := len(names) - len(found):
        note += f", and {count(lacking, 'node has', 'nodes have')} none"
    repeats = len(matched) - len(found)
    warning = f"{table.name}: {count(repeats, 'row')} left out, since an earlier one has that {key}"
    joined = replace(records, attributes={**records.attributes, **added})
    return Joined(joined, note, [warning] * bool(repeats))


def _lookups(records: Records, is_two_mode: bool) -> list[tuple[str, dict[str, int]]]:
    """Ways in which a table may name the nodes, each with the title that would confirm it."""
    names: Sequence[str] = records.names or ()
    lookups = [("", {name: node for node, name in enumerate(names)})]
    if "id" in records.attributes:
        ids = map(as_text, records.attributes["id"].cells())
        lookups.append(("", {id: node for node, id in enumerate(ids) if id}))
    for letter, title in zip("LR", records.titles, strict=True) if is_two_mode else ():
        lookups.append(
            (title, {name[1:]: at for at, name in enumerate(names) if name[0] == letter})
        )
    return lookups


def _nodes_of_rows(keys: Texts, lookup: dict[str, int]) -> Array:
    def node(key: str) -> int:
        spellings = key, unguard_formula(key), key.removesuffix(".0")
        return next((lookup[each] for each in spellings if each in lookup), -1)

    return keys.each(node, np.int64)
