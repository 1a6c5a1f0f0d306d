"""Turns dicts into records. A dict maps each node to its neighbours, or each edge to its data.

These forms are read:

    {"a": ["b", "c"]}                     neighbours
    {"a": {"b": 2.5}}                     neighbours with weights
    {"a": {"b": {"weight": 2.5}}}         neighbours with dicts of data
    {"a": {"b": {0: {"weight": 2.5}}}}    neighbours with a dict for each parallel edge
    {("a", "b"): 2.5}                     edges with weights, or with dicts of data
    {("a", "b", 0): 2.5}                  a multigraph's edges, whose keys only tell them apart
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.records import Records
from coretui.readers.formats.symmetry import fold_mirrored
from coretui.readers.python_objects.cells import (
    as_objects,
    columns_of,
    fields_of,
    is_container,
    is_missing,
    names_of,
    number_nodes,
)
from coretui.readers.python_objects.edge_lists import pair_records
from coretui.readers.source.document import Document
from coretui.readers.tables.vocabulary import named_ends
from coretui.runtime.errors import InputError, quote

_EdgeData = Mapping[Any, Any]
_NO_DATA: _EdgeData = {}
_MOST_TITLES = 50
"""A dict with more keys than this is not suspected of holding a table's columns."""


def dict_records(source: Mapping[Any, Any], document: Document) -> Records:
    """Return the records of a dict in any of the forms above."""
    if _is_keyed_by_edges(source):
        edge_data = [_as_edge_data(value) for value in source.values()]
        pairs = map(_ends_of_key, source)
        return replace(pair_records(pairs), fields=fields_of(columns_of(edge_data)))

    sources = []
    neighbours = []
    edge_data = []
    for position, (node, listed) in enumerate(source.items()):
        for neighbour, data in _edges_of(node, listed):
            sources.append(position)
            neighbours.append(neighbour)
            edge_data.append(data)
    targets, nodes = number_nodes(neighbours, declared=source)
    if any(map(is_missing, nodes)):
        raise InputError("None and NaN are no nodes; drop them from the dict")
    is_any_key_a_neighbour = (targets < len(source)).any()
    if not is_any_key_a_neighbour:
        _refuse_other_meanings(source, nodes[len(source) :])

    ends = np.column_stack((np.array(sources, np.int32), targets))
    records = Records(ends, names_of(nodes), fields=fields_of(columns_of(edge_data)), objects=nodes)
    return fold_mirrored(document, records, as_objects(edge_data))


def _is_keyed_by_edges(source: Mapping[Any, Any]) -> bool:
    """Return whether the keys are edges.

    The nodes of a grid are pairs too, but then the values list neighbours, which are also pairs.
    """
    are_tuples = all(isinstance(key, tuple) and len(key) in (2, 3) for key in source)
    return are_tuples and not any(map(_may_list_grid_nodes, source.values()))


def _ends_of_key(key: tuple[Hashable, ...]) -> tuple[Hashable, ...]:
    """Return the two ends in a dict's key. A third item must be a multigraph's integer key."""
    if len(key) > 2 and not isinstance(key[2], Integral):
        raise InputError(f"it is not clear which two of {quote(str(key))} are the ends; use pairs")
    return key[:2]


def _is_pair(value: object) -> bool:
    return isinstance(value, tuple) and len(value) == 2


def _may_list_grid_nodes(value: object) -> bool:
    if isinstance(value, Mapping):
        return any(isinstance(key, tuple) for key in value)
    return isinstance(value, Iterable) and not isinstance(value, str)


def _edges_of(node: Hashable, listed: Any) -> Iterator[tuple[Hashable, _EdgeData]]:
    """Yield the neighbour and the data of each edge that is listed under a node."""
    if isinstance(listed, str | bytes) or not isinstance(listed, Iterable):
        raise InputError(
            f"the neighbours of {quote(str(node))} must be a list, a set or a dict, not "
            f"{quote(repr(listed))}; for one edge per item, pass the dict's items()"
        )
    if isinstance(listed, np.ndarray):
        listed = listed.tolist()
    if not isinstance(listed, Mapping):
        for neighbour in listed:
            yield neighbour, _NO_DATA
        return
    for neighbour, value in listed.items():
        data = _as_edge_data(value)
        has_parallel_edges = data and all(isinstance(inner, Mapping) for inner in data.values())
        if has_parallel_edges:
            for parallel_data in data.values():
                yield neighbour, parallel_data
        else:
            yield neighbour, data


def _as_edge_data(value: Any) -> _EdgeData:
    """Return an edge's value as a dict of data. A bare value is its weight."""
    if isinstance(value, Mapping):
        return value
    if value is None:
        return _NO_DATA
    return {WEIGHT: value}


def _refuse_other_meanings(source: Mapping[Any, Any], neighbours: list[Hashable]) -> None:
    """Raise if a dict seems to hold columns, node-link data, or pairs of neighbour and weight."""
    titles = list(map(str, source)) if len(source) <= _MOST_TITLES else []
    lengths = {len(value) if is_container(value) else None for value in source.values()}
    if len(lengths) == 1 and named_ends(titles):
        raise InputError("this dict holds columns, not neighbours; make a data frame of it")
    if "edges" in titles or "links" in titles:
        raise InputError("this dict holds a list of edges, not neighbours; pass that list")
    if neighbours and all(map(_may_be_weighted_neighbour, neighbours)):
        raise InputError(
            f"{quote(str(neighbours[0]))} may be a node, or a neighbour and a weight; "
            "give weights as {node: {neighbour: weight}}, or such a node as a key too"
        )


def _may_be_weighted_neighbour(value: Any) -> bool:
    return _is_pair(value) and isinstance(value[1], Real)
