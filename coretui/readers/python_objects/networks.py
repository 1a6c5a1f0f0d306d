"""Turns networkx and igraph graphs, and networkx's views of edges, into records."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import chain, compress
from typing import Any

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.notes import DIRECTIONS_NOTE
from coretui.graph.records import Records
from coretui.readers.python_objects.cells import (
    ColumnGetter,
    attributes_of,
    columns_of,
    fields_of,
    is_missing,
    names_of,
)
from coretui.readers.python_objects.edge_lists import pair_records
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array

_VIEWS_MODULE = "networkx.classes.reportviews"
"""The home of `edges`, `nodes` and `degree`, in all their variants."""
_DIRECTED_VIEWS = ("In", "Out")
"""How the names of the classes start that list the edges of a directed graph."""


def networkx_records(network: Any, document: Document) -> Records:
    """Return the records of a networkx graph, with its edge data and node attributes."""
    nodes = list(network)
    ends, edge_data = _networkx_edges(network, nodes)
    _note_directions(network, document)
    return Records(
        ends,
        names_of(nodes),
        one_way=bool(network.is_directed()),
        fields=fields_of(columns_of(edge_data)),
        attributes=attributes_of(columns_of(list(network.nodes.values())), document),
        objects=nodes,
    )


def is_networkx_view(source: object) -> bool:
    """Return whether an object is one of networkx's views of edges, nodes or degrees."""
    return type(source).__module__ == _VIEWS_MODULE


def edge_view_records(view: Any, document: Document) -> Records:
    """Return the records of a view such as `G.edges` or `G.edges(keys=True, data="weight")`.

    The key that a multigraph gives each edge only tells parallel edges apart, and is left out.
    """
    kind = type(view).__name__
    if "Edge" not in kind:
        raise InputError(f"a {kind} has no edges; pass the graph, or its edges")
    if callable(view):  # This is `G.edges` itself, which gives its data on request.
        view = view(data=True)
    edges = list(view)
    records = pair_records(edge[:2] for edge in edges)
    data_position = 3 if getattr(view, "keys", False) else 2
    values = [edge[data_position] for edge in edges if len(edge) > data_position]
    edge_data = [value if isinstance(value, Mapping) else {WEIGHT: value} for value in values]
    is_directed = kind.startswith(_DIRECTED_VIEWS)
    if is_directed:
        document.note(DIRECTIONS_NOTE)
    return replace(records, one_way=is_directed, fields=fields_of(columns_of(edge_data)))


def igraph_records(network: Any, document: Document) -> Records:
    """Return the records of an igraph graph, with its edge and vertex attributes.

    The nodes are the vertices' `name`s if those tell all apart, and otherwise their indices.
    """
    vertex_columns = _igraph_columns(network.vs)
    nodes = list(range(network.vcount()))
    if "name" in vertex_columns:
        given_names = network.vs["name"]
        are_distinct = len(set(map(str, given_names))) == len(given_names)
        if are_distinct and not any(map(is_missing, given_names)):
            nodes = given_names
            del vertex_columns["name"]
        else:
            document.choose("names", "indices (names are missing or shared)")
    ends = np.fromiter(chain.from_iterable(network.get_edgelist()), np.int32)
    _note_directions(network, document)
    return Records(
        ends.reshape(-1, 2),
        names_of(nodes),
        one_way=bool(network.is_directed()),
        fields=fields_of(_igraph_columns(network.es)),
        attributes=attributes_of(vertex_columns, document),
        objects=nodes,
    )


def _igraph_columns(sequence: Any) -> dict[str, ColumnGetter]:
    """Return the attributes of igraph's vertex or edge sequence as columns."""
    return {title: partial(sequence.__getitem__, title) for title in sequence.attributes()}


def _note_directions(network: Any, document: Document) -> None:
    if network.is_directed():
        document.note(DIRECTIONS_NOTE)


def _networkx_edges(network: Any, nodes: list[Any]) -> tuple[Array, list[Any]]:
    """Return each edge's ends, as positions in `nodes`, and each edge's dict of data.

    They are taken from the adjacency dicts, which is faster than going through an edge view.
    """
    position_of = {node: position for position, node in enumerate(nodes)}
    adjacency = dict(network.adjacency())
    neighbour_dicts = adjacency.values()
    owners = np.fromiter(map(position_of.__getitem__, adjacency), np.int32)
    degrees = np.fromiter(map(len, neighbour_dicts), np.int64)
    neighbours = chain.from_iterable(neighbour_dicts)
    sources = np.repeat(owners, degrees)
    targets = np.fromiter(map(position_of.__getitem__, neighbours), np.int32)
    all_data = chain.from_iterable(neighbour_dict.values() for neighbour_dict in neighbour_dicts)

    # An undirected edge is listed under both of its ends.
    is_kept = (sources <= targets) | network.is_directed()
    ends = np.column_stack((sources, targets))[is_kept]
    kept_data = list(compress(all_data, is_kept.tobytes()))  # Bytes iterate faster than an array.
    if not network.is_multigraph():
        return ends, kept_data

    # In a multigraph, each neighbour has a dict from the keys of parallel edges to their data.
    parallel_counts = np.fromiter(map(len, kept_data), np.int64)
    edge_data = [data for parallel in kept_data for data in parallel.values()]
    return np.repeat(ends, parallel_counts, axis=0), edge_data
