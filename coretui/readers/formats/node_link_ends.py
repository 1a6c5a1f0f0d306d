"""Decides which nodes the edges of node-link JSON refer to.

Most files give the id of a node as an edge's end. But d3 and early networkx give the node's
position in the list of nodes, so that this edge joins Ada and Bob:

    {"nodes": [{"id": "Ada"}, {"id": "Bob"}], "links": [{"source": 0, "target": 1}]}

Where the ids are small numbers too, both readings may be possible, and give different graphs.
Throughout, `ends` is a flat list: the source of the first edge, its target, and so on.
"""

from collections.abc import Iterable
from typing import Any

from coretui.readers.formats.node_link_dialects import JsonGraph
from coretui.readers.source.document import Document
from coretui.readers.source.json_text import JsonObject, json_text
from coretui.runtime.errors import InputError, quote

_ID_KEYS = ("id", "key")
# Edges may also refer to nodes by these, though they need not be unique.
_NAME_KEYS = ("name", "label")
_NO_NODE = -1


def resolve_ids(
    document: Document, graph: JsonGraph, ends: list[Any]
) -> tuple[list[str], list[str]]:
    """Return the id of each node, and the id of the node at each end.

    Nodes that have no id get their position as one, unless the edges refer to them by name.
    """
    end_texts = [json_text(end) for end in ends]
    key, ids = _id_column(graph.nodes, set(end_texts))
    distinct_ids = set(ids)
    has_repeats = len(distinct_ids) < len(ids)
    if key in _ID_KEYS and has_repeats:
        _refuse_text_beside_number(ids, (node[key] for node in graph.nodes))

    if _could_be_positions(graph, ends) and _means_positions(document, graph, ids, ends):
        document.choose("edge ends", "positions in the node list")
        if key not in _ID_KEYS:
            ids = _positions_as_ids(graph)
        elif has_repeats:
            raise InputError("edges refer to positions, but several nodes have the same id")
        return ids, [ids[end] for end in ends]

    if graph.nodes and not ends and key not in _ID_KEYS:
        return _positions_as_ids(graph), []
    if graph.nodes and ends and distinct_ids.isdisjoint(end_texts):
        raise _unknown_end_error(graph, ends)
    if key in _NAME_KEYS and has_repeats:
        raise InputError(f"edges refer to nodes by {key}, but several nodes have the same one")
    return ids, end_texts


def _id_column(nodes: list[JsonObject], ends: set[str]) -> tuple[str | None, list[str]]:
    """Return the key that all nodes have and whose values match most ends, and those values."""
    columns = {}
    for key in (*_ID_KEYS, *_NAME_KEYS):
        if all(node.get(key) is not None for node in nodes):
            columns[key] = [json_text(node[key]) for node in nodes]
    if not columns:
        return None, []
    best = max(columns, key=lambda key: len(ends.intersection(columns[key])))
    return best, columns[best]


def _positions_as_ids(graph: JsonGraph) -> list[str]:
    return [str(position) for position in range(len(graph.nodes))]


def _refuse_text_beside_number(ids: list[str], values: Iterable[Any]) -> None:
    """Refuse ids such as "1" and 1, which differ in JSON but would become the same name."""
    first_was_text: dict[str, bool] = {}
    for id, value in zip(ids, values, strict=True):
        is_text = isinstance(value, str)
        if first_was_text.setdefault(id, is_text) != is_text:
            raise InputError(f"one node's id is the text {quote(id)} and another's that number")


def _unknown_end_error(graph: JsonGraph, ends: list[Any]) -> InputError:
    """Return the error for ends that match no id. It quotes one that is no position either."""
    no_positions = (end for end in ends if type(end) is not int or end >= len(graph.nodes))
    example = quote(json_text(next(no_positions, ends[0])))
    return InputError(f"the edge end {example} is no node's id or position")


def _could_be_positions(graph: JsonGraph, ends: list[Any]) -> bool:
    node_count = len(graph.nodes)
    return bool(ends) and all(type(end) is int and 0 <= end < node_count for end in ends)


def _means_positions(document: Document, graph: JsonGraph, ids: list[str], ends: list[int]) -> bool:
    """Return whether ends that could all be positions are meant so, or refuse if it is unclear."""
    position_of = {id: position for position, id in enumerate(ids)}
    # The positions of the nodes that the ends would mean if they were ids.
    ends_by_id = [position_of.get(str(end), _NO_NODE) for end in ends]
    if max(ends_by_id) == _NO_NODE:
        return True
    if ends_by_id == ends:
        return False
    if graph.edge_key != "links" and "id" in graph.nodes[0]:
        return False  # Only d3 and early networkx use positions beside ids, and they say `links`.
    if _NO_NODE in ends_by_id:
        document.warn("some edge ends are no node's id, so all were read as positions")
        return True
    if _edge_set(ends_by_id) == _edge_set(ends):
        return False
    if "multigraph" in graph.top:  # networkx wrote the file.
        directed = graph.top.get("directed") is True
        fits_positions = _is_in_networkx_order(ends, directed)
        fits_ids = _is_in_networkx_order(ends_by_id, directed)
        if fits_positions != fits_ids:
            return fits_positions
    raise InputError(
        "edge ends could be ids or positions in 'nodes', and the graphs differ; "
        "for ids rename 'links' to 'edges', for positions remove the ids"
    )


def _edge_set(ends: list[int]) -> set[frozenset[int]]:
    return set(map(frozenset, zip(ends[::2], ends[1::2], strict=True)))


def _is_in_networkx_order(ends: list[int], directed: bool) -> bool:
    """Return whether the edges come node by node, and undirected ones under their earlier end."""
    sources = ends[::2]
    targets = ends[1::2]
    if sources != sorted(sources):
        return False
    return directed or all(u <= v for u, v in zip(sources, targets, strict=True))
