"""Dicts: from each node to its neighbours, or from each edge to its data."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.records import Records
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
from coretui.readers.python_objects.symmetry import fold_mirrored
from coretui.readers.source.document import Document
from coretui.readers.tables.vocabulary import named_ends
from coretui.runtime.errors import InputError, quote

_NO_DATA: Mapping[Any, Any] = {}
_MOST_TITLES = 50


def dict_records(source: Mapping[Any, Any], document: Document) -> Records:
    if _is_keyed_by_edges(source):
        data = [_as_data(value) for value in source.values()]
        return replace(pair_records(source), fields=fields_of(columns_of(data)))
    owners, neighbours, data = [], [], []
    for owner, (node, listed) in enumerate(source.items()):
        for neighbour, facts in _edges_of(node, listed):
            owners.append(owner)
            neighbours.append(neighbour)
            data.append(facts)
    targets, nodes = number_nodes(neighbours, source)
    if any(map(is_missing, nodes)):
        raise InputError("None and NaN are no nodes; drop them from the dict")
    if not (targets < len(source)).any():
        _refuse_lookalikes(source, nodes[len(source) :])
    ends = np.column_stack((np.array(owners, np.int32), targets))
    records = Records(ends, names_of(nodes), objects=nodes)
    records, kept = fold_mirrored(records, as_objects(data), document)
    return replace(records, fields=fields_of(columns_of(kept.tolist())))


def _is_keyed_by_edges(source: Mapping[Any, Any]) -> bool:
    """The nodes of a grid are pairs too, but then so are their neighbours."""
    return all(isinstance(key, tuple) and len(key) == 2 for key in source) and all(
        not any(isinstance(key, tuple) for key in value)
        if isinstance(value, Mapping)
        else isinstance(value, str) or not isinstance(value, Iterable)
        for value in source.values()
    )


def _edges_of(node: Hashable, listed: Any) -> Iterator[tuple[Hashable, Mapping[Any, Any]]]:
    if isinstance(listed, str | bytes) or not isinstance(listed, Iterable):
        raise InputError(
            f"the neighbours of {quote(str(node))} must be a list, a set or a dict, not "
            f"{quote(repr(listed))}; for one edge per item, pass the dict's items()"
        )
    if not isinstance(listed, Mapping):
        for neighbour in listed.tolist() if isinstance(listed, np.ndarray) else listed:
            yield neighbour, _NO_DATA
        return
    for neighbour, value in listed.items():
        data = _as_data(value)
        # A multigraph has a dict for each parallel edge.
        is_keyed = data and all(isinstance(each, Mapping) for each in data.values())
        for each in data.values() if is_keyed else (data,):
            yield neighbour, each


def _as_data(value: Any) -> Mapping[Any, Any]:
    return value if isinstance(value, Mapping) else _NO_DATA if value is None else {WEIGHT: value}


def _refuse_lookalikes(source: Mapping[Any, Any], neighbours: list[Hashable]) -> None:
    """Where no key is anyone's neighbour, the dict may mean something else."""
    titles = list(map(str, source)) if len(source) <= _MOST_TITLES else []
    lengths = {len(value) if is_container(value) else -1 for value in source.values()}
    if len(titles) > 1 and len(lengths) == 1 and named_ends(titles):
        raise InputError("this dict holds columns, not neighbours; make a data frame of it")
    if not {"edges", "links"}.isdisjoint(titles):
        raise InputError("this dict holds a list of edges, not neighbours; pass that list")
    if neighbours and all(
        isinstance(each, tuple) and len(each) == 2 and isinstance(each[1], Real)
        for each in neighbours
    ):
        raise InputError(
            f"{quote(str(neighbours[0]))} may be a node, or a neighbour and a weight; "
            "give weights as {node: {neighbour: weight}}, or such a node as a key too"
        )
