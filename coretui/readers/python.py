"""Graphs that are already in memory: networkx graphs and arrays of edges."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from coretui.graph.names import Names
from coretui.graph.simple import Graph, Origin
from coretui.runtime.errors import InputError, quote


def from_networkx(source: Any) -> Graph:
    notes = ("directions ignored",) if source.is_directed() else ()
    origin = Origin(str(source.name or "graph"), format="networkx", notes=notes)
    return _from_objects(list(source), source.edges(), origin)


def from_edges(
    source: Iterable[Sequence[Hashable]], name: str = "graph", format: str = "array"
) -> Graph:
    origin = Origin(name, format=format)
    if isinstance(source, np.ndarray):
        if source.ndim != 2 or source.shape[1] != 2:
            raise InputError(f"an edge array needs the shape (m, 2), not {source.shape}")
        if source.dtype.kind == "f" and not np.isnan(source).any():
            if not np.all((np.abs(source) < 2**53) & (source == np.round(source))):
                raise InputError("an edge array of floats must hold whole numbers")
            source = source.astype(np.int64)
        if len(source) and np.can_cast(source.dtype, np.int64) and source.dtype != bool:
            graph = Graph.from_integers(source.astype(np.int64, copy=False), origin)
            graph.objects = list(map(int, graph.names))
            return graph
        source = source.tolist()
    edges = list(source)
    for index, edge in enumerate(edges):
        if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) != 2:
            raise InputError(f"edge {index} is not a pair of nodes: {quote(str(edge))}")
        if any(map(is_missing, edge)):
            raise InputError(f"edge {index} lacks an end: {quote(str(edge))}; drop such rows")
    return _from_objects(list({node: None for edge in edges for node in edge}), edges, origin)


def is_missing(value: object) -> bool:
    """None, NaN, or pandas' NA and NaT."""
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _from_objects(
    nodes: list[Hashable], edges: Iterable[Sequence[Hashable]], origin: Origin
) -> Graph:
    if not nodes:
        raise InputError("the graph has no nodes")
    texts = [str(node) for node in nodes]
    text, uses = Counter(texts).most_common(1)[0]
    if uses > 1:
        raise InputError(f"two different nodes are both written {quote(text)}; rename one")
    names, numbers = Names.sort(texts)
    number_of = dict(zip(nodes, numbers.tolist(), strict=True))
    ends = np.fromiter((number_of[node] for edge in edges for node in edge), np.int32)
    graph = Graph.from_ends(ends.reshape(-1, 2), names, origin)
    graph.objects = [nodes[position] for position in np.argsort(numbers).tolist()]
    return graph
