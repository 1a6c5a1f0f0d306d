"""JSON graphs: node-link (networkx, d3, vis, JGF), networkx adjacency and Cytoscape.js."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from coretui.graph.records import Records
from coretui.readers.formats.declared import LABEL_KEYS, DeclaredGraph
from coretui.readers.formats.drawing import coordinates
from coretui.readers.formats.named_cells import is_single
from coretui.readers.source.document import Document, Format
from coretui.readers.source.json_text import JsonObject, json_text, load_json
from coretui.runtime.errors import InputError, quote

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_START = re.compile(
    rf"\s*(?:(?:\[\s*)*+\{{\s*{_STRING}\s*:"
    rf"|(?:\[\s*)++(?:{_STRING}|-?[0-9][0-9.]*)\s*,"
    r"|(?:\{\s*\}|\[\s*\])\s*\Z|\[{20})"
)
_ID_KEYS = ("id", "key", "name", "label")
_EDGE_KEYS = ("links", "edges", "adjacency")
# Knowledge graphs say subject and object, which OBO Graphs shortens.
_END_KEYS = (("source", "target"), ("from", "to"), ("subject", "object"), ("sub", "obj"))
_WRAPPERS = ("metadata", "attributes", "data")
_GROUPS = (("group", "nodes"), ("group", "edges"))


class _Parts(NamedTuple):
    top: JsonObject
    nodes: list[JsonObject]
    edges: list[JsonObject]
    edge_key: str


def _read(document: Document) -> Records:
    parts = _find_parts(load_json(document))
    ends = [_end(edge, side) for edge in parts.edges for side in (0, 1)]
    document.job.begin("building", len(parts.nodes) + len(parts.edges))
    ids, ends = _resolve(document, parts, ends)
    graph = DeclaredGraph(document, weight="value")
    for id, node in zip(ids, parts.nodes, strict=True):
        document.job.advance()
        labels = {key: json_text(node[key]) for key in LABEL_KEYS if key in node}
        drawing = coordinates(node["position"]) if isinstance(node.get("position"), dict) else {}
        graph.add_node(id, labels, _cells(node), drawing)
    for edge, source, target in zip(parts.edges, ends[::2], ends[1::2], strict=True):
        document.job.advance()
        number = graph.add_edge(source, target, _is_one_way(edge))
        graph.fields.add(number, _cells(edge))
    _drop_structure(graph.fields.names, parts)
    graph.directed = parts.top.get("directed") is True
    graph.one_way = _is_one_way(parts.top) is not False
    return graph.finish(_read)


def _cells(item: JsonObject) -> JsonObject:
    """A node's or an edge's own values. The user's come before those of the format around them."""
    if item.keys().isdisjoint(_WRAPPERS):
        return item
    cells = {key: value for key, value in item.items() if (key, value) not in _GROUPS}
    for key in _WRAPPERS:
        if isinstance(item.get(key), dict):
            cells |= item[key]
    return cells


def _is_one_way(item: JsonObject) -> bool | None:
    """Of an edge or of the graph. None if it does not say."""
    if item.get("undirected") is True:
        return False
    directed = item.get("directed")
    return directed if isinstance(directed, bool) else None


def _drop_structure(names: dict[str, object], parts: _Parts) -> None:
    """The ends are no fields, and neither is what is never a single value."""
    nested = [name for name, last in names.items() if not is_single(last)]
    for name in nested:
        if not any(is_single(_cells(edge).get(name, [])) for edge in parts.edges):
            del names[name]
    ends = _end_keys(parts.edges[0]) if parts.edges else ()
    for name in (*ends, *["id"] * (parts.edge_key == "adjacency")):
        names.pop(name, None)


def _find_parts(top: Any) -> _Parts:
    top = _unwrap(top)
    keys = [key for key in _EDGE_KEYS if key in top]
    if not keys:
        raise InputError("this JSON is not a graph: expected 'nodes' with 'links' or 'edges'")
    key, *others = [key for key in keys if top[key]] or keys[:1]
    if others:
        raise InputError(f"it has both {quote(key)} and {quote(others[0])}; remove one")
    nodes, edges = _nodes(top.get("nodes", [])), top[key]
    if key == "adjacency":
        edges = _adjacency_edges(nodes, edges)
    if isinstance(edges, dict) and edges and all(map(_is_edge, edges.values())):
        edges = list(edges.values())  # Keyed by their ids.
    if not isinstance(edges, list):
        raise InputError(f"{quote(key)} is not a list")
    return _Parts(top, nodes, [_edge(edge) for edge in edges], key)


def _unwrap(top: Any) -> JsonObject:
    """The object that holds the nodes and edges."""
    for wrapper in ("graphs", "graph", "elements"):
        if isinstance(top, dict) and wrapper in top and top.keys().isdisjoint(_EDGE_KEYS):
            inner = top[wrapper]
            if wrapper == "graphs" and isinstance(inner, list) and inner:
                if len(inner) > 1:
                    raise InputError("it holds several graphs; save each in a file of its own")
                inner = inner[0]
            directed = {"directed": top.get("directed")}
            top = directed | inner if isinstance(inner, dict) else inner
    if isinstance(top, list) and all(isinstance(item, dict) for item in top):
        # Cytoscape.js may mix nodes and edges in one list.
        items = [_flatten(item) for item in top]
        edges = [item for item in items if _is_edge(item)]
        nodes = [item for item in items if not _is_edge(item)]
        return {"nodes": nodes, "edges": edges} if edges else {}
    return top if isinstance(top, dict) else {}


def _is_edge(item: Any) -> bool:
    return isinstance(item, dict) and any(a in item and b in item for a, b in _END_KEYS)


def _flatten(item: JsonObject) -> JsonObject:
    """Cytoscape.js keeps its fields under `data`, and graphology under `attributes`."""
    for key in ("data", "attributes"):
        if isinstance(item.get(key), dict):
            item = item[key] | item
    return item


def _nodes(nodes: Any) -> list[JsonObject]:
    if isinstance(nodes, dict):
        return [(node if isinstance(node, dict) else {}) | {"id": id} for id, node in nodes.items()]
    if not isinstance(nodes, list):
        raise InputError("'nodes' is not a list")
    return [_flatten(node) if isinstance(node, dict) else {"id": node} for node in nodes]


def _edge(edge: Any) -> JsonObject:
    if isinstance(edge, list) and len(edge) == 2:
        return {"source": edge[0], "target": edge[1]}
    if not isinstance(edge, dict):
        raise InputError("an edge is neither an object with 'source' and 'target' nor a pair")
    return _flatten(edge)


def _adjacency_edges(nodes: list[JsonObject], rows: Any) -> list[JsonObject]:
    try:
        return [
            entry | {"source": node["id"], "target": entry["id"]}
            for node, row in zip(nodes, rows, strict=True)
            for entry in row
        ]
    except (TypeError, KeyError, ValueError):
        raise InputError("'adjacency' is not one list of {\"id\": ...} per node") from None


def _end_keys(edge: JsonObject) -> tuple[str, str]:
    if "source" in edge and "target" in edge:
        return _END_KEYS[0]
    # Beside subject and object, a lone `source` is where the statement comes from.
    return max(_END_KEYS, key=lambda pair: (pair[0] in edge) + (pair[1] in edge))


def _end(edge: JsonObject, side: int) -> Any:
    key = _end_keys(edge)[side]
    end = edge.get(key, edge.get(_END_KEYS[0][side], edge.get(_END_KEYS[1][side])))
    if isinstance(end, dict):  # d3 replaces each end by its node.
        end = next((end[name] for name in ("id", "key", "index", "name") if name in end), None)
    if end is None:
        raise InputError(f"an edge has no {key}")
    return int(end) if isinstance(end, float) and end.is_integer() else end


def _resolve(document: Document, parts: _Parts, ends: list[Any]) -> tuple[list[str], list[str]]:
    """Each node's id and the id at each end, whether the file refers by id or by position."""
    texts = [json_text(end) for end in ends]
    key, ids = _id_column(parts.nodes, set(texts))
    known = set(ids)
    if key in ("id", "key") and len(known) < len(ids):
        _refuse_clashes(ids, (node[key] for node in parts.nodes))
    positional = bool(ends) and all(
        type(end) is int and 0 <= end < len(parts.nodes) for end in ends
    )
    if positional and _means_positions(document, parts, ids, ends):
        document.choices["edge ends"] = "positions in the node list"
        if key not in ("id", "key"):
            ids = [str(position) for position in range(len(parts.nodes))]
        elif len(known) < len(ids):
            raise InputError("edges refer to positions, but several nodes have the same id")
        return ids, [ids[end] for end in ends]
    if parts.nodes and not ends and (key not in ("id", "key")):
        return [str(position) for position in range(len(parts.nodes))], []
    if parts.nodes and texts and known.isdisjoint(texts):
        stray = next(
            (end for end in ends if type(end) is not int or end >= len(parts.nodes)), ends[0]
        )
        raise InputError(f"the edge end {quote(json_text(stray))} is no node's id or position")
    if key in ("name", "label") and len(known) < len(ids):
        raise InputError(f"edges refer to nodes by {key}, but several nodes have the same one")
    return ids, texts


def _id_column(nodes: list[JsonObject], ends: set[str]) -> tuple[str | None, list[str]]:
    """The attribute that all nodes have and that matches most ends, and its values."""
    keys = [key for key in _ID_KEYS if all(node.get(key) is not None for node in nodes)]
    columns = {key: [json_text(node[key]) for node in nodes] for key in keys}
    key = max(columns, key=lambda key: len(ends.intersection(columns[key])), default=None)
    return key, columns[key] if key else []


def _refuse_clashes(ids: list[str], values: Iterable[Any]) -> None:
    kinds: dict[str, bool] = {}
    for id, value in zip(ids, values, strict=True):
        if kinds.setdefault(id, isinstance(value, str)) != isinstance(value, str):
            raise InputError(f"one node's id is the text {quote(id)} and another's that number")


def _means_positions(document: Document, parts: _Parts, ids: list[str], ends: list[int]) -> bool:
    """Whether ends that could all be positions are so meant."""
    place = {id: position for position, id in enumerate(ids)}
    by_id = [place.get(str(end), -1) for end in ends]
    if max(by_id) < 0:
        return True
    if by_id == ends or (parts.edge_key != "links" and "id" in parts.nodes[0]):
        return False  # Only d3 and early networkx use positions beside ids, and they say `links`.
    if min(by_id) < 0:
        document.warnings.append("some edge ends are no node's id, so all were read as positions")
        return True
    if _edge_set(by_id) == _edge_set(ends):
        return False
    if "multigraph" in parts.top:
        directed = parts.top.get("directed") is True
        if _in_node_order(ends, directed) != _in_node_order(by_id, directed):
            return _in_node_order(ends, directed)
    raise InputError(
        "edge ends could be ids or positions in 'nodes', and the graphs differ; "
        "for ids rename 'links' to 'edges', for positions remove the ids"
    )


def _edge_set(ends: list[int]) -> set[frozenset[int]]:
    return set(map(frozenset, zip(ends[::2], ends[1::2], strict=True)))


def _in_node_order(ends: list[int], directed: bool) -> bool:
    """networkx lists edges node by node, and an undirected one under its earlier end."""
    sources, targets = ends[::2], ends[1::2]
    forward = directed or all(u <= v for u, v in zip(sources, targets, strict=True))
    return forward and sources == sorted(sources)


NODE_LINK = Format(
    "json", "node-link JSON", lambda document: bool(_START.match(document.head)), _read
)
