"""networkx and igraph graphs."""

from functools import partial
from itertools import chain, compress
from typing import Any

import numpy as np

from coretui.graph.records import Records
from coretui.readers.python_objects.cells import (
    attributes_of,
    columns_of,
    fields_of,
    is_missing,
    names_of,
)
from coretui.readers.source.document import Document
from coretui.runtime.kernel import Array


def networkx_records(network: Any, document: Document) -> Records:
    document.name, nodes = str(network.name or document.name), list(network)
    ends, data = _networkx_edges(network, {node: at for at, node in enumerate(nodes)})
    return Records(
        ends,
        names_of(nodes),
        one_way=_is_directed(network, document),
        fields=fields_of(columns_of(data)),
        attributes=attributes_of(columns_of(list(network.nodes.values())), document),
        objects=nodes,
    )


def igraph_records(network: Any, document: Document) -> Records:
    """Nodes are the `name`s if those tell all apart, and otherwise the indices."""
    vertices, edges = (
        {title: partial(each.__getitem__, title) for title in each.attributes()}
        for each in (network.vs, network.es)
    )
    nodes = list(range(network.vcount()))
    if "name" in vertices:
        given = network.vs["name"]
        if len(set(map(str, given))) == len(given) and not any(map(is_missing, given)):
            nodes = given
            del vertices["name"]
        else:
            document.choices["names"] = "indices (names are missing or shared)"
    ends = np.fromiter(chain.from_iterable(network.get_edgelist()), np.int32)
    return Records(
        ends.reshape(-1, 2),
        names_of(nodes),
        one_way=_is_directed(network, document),
        fields=fields_of(edges),
        attributes=attributes_of(vertices, document),
        objects=nodes,
    )


def _is_directed(network: Any, document: Document) -> bool:
    if network.is_directed():
        document.notes.append("directions ignored")
    return bool(network.is_directed())


def _networkx_edges(network: Any, position: dict[Any, int]) -> tuple[Array, list[Any]]:
    """The ends and the data, from the adjacency dicts, which is faster than an edge view."""
    neighbours = dict(network.adjacency())
    owners = np.fromiter(map(position.__getitem__, neighbours), np.int32)
    targets = map(position.__getitem__, chain.from_iterable(neighbours.values()))
    sources = np.repeat(owners, np.fromiter(map(len, neighbours.values()), np.int64))
    ends = np.column_stack((sources, np.fromiter(targets, np.int32)))
    kept = (ends[:, 0] <= ends[:, 1]) | network.is_directed()
    listed = chain.from_iterable(each.values() for each in neighbours.values())
    ends, data = ends[kept], list(compress(listed, kept.tobytes()))
    if not network.is_multigraph():
        return ends, data
    ends = np.repeat(ends, np.fromiter(map(len, data), np.int64), axis=0)
    return ends, [each for parallel in data for each in parallel.values()]
