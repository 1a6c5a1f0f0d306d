"""Finds the nodes and the edges in the dialects of node-link JSON.

    networkx, d3    {"nodes": [{"id": "a"}, ...], "links": [{"source": "a", "target": "b"}]}
    vis             {"nodes": [{"id": "a"}, ...], "edges": [{"from": "a", "to": "b"}]}
    adjacency       {"nodes": [{"id": "a"}, ...], "adjacency": [[{"id": "b"}], ...]}
    JGF             {"graph": {"nodes": {"a": {}, ...}, "edges": [...]}}
    Cytoscape.js    {"elements": [{"data": {"id": "a"}}, {"data": {"source": "a", ...}}, ...]}
    VOSviewer       {"network": {"items": [{"id": 1}, ...], "links": [{"source_id": 1, ...}]}}

All are brought into the first form: a list of nodes and a list of edges, each a flat object.
"""

from typing import Any, NamedTuple

from coretui.readers.formats.unsupported import CONVERT_RDF, SEVERAL_GRAPHS
from coretui.readers.source.json_text import JsonObject
from coretui.runtime.errors import InputError, quote

_EDGE_KEYS = ("links", "edges", "adjacency")
# Knowledge graphs say subject and object, which OBO Graphs shortens.
_END_KEYS = (
    ("source", "target"),
    ("from", "to"),
    ("subject", "object"),
    ("sub", "obj"),
    ("source_id", "target_id"),
    ("sourceId", "targetId"),
    ("src", "dst"),
)
_SOURCE_TARGET, _FROM_TO = _END_KEYS[:2]


class JsonGraph(NamedTuple):
    top: JsonObject
    """The object that holds the nodes and edges, and settings such as `directed`."""
    nodes: list[JsonObject]
    edges: list[JsonObject]
    edge_key: str
    """The key under which the edges stood: 'links', 'edges' or 'adjacency'."""
    weight_key: str = "value"
    """The key that stands in for `weight`."""


def find_graph(value: Any) -> JsonGraph:
    """Return the graph in the value of a JSON file, or raise an error if it has none."""
    top = _unwrap(value)
    if "items" in top and "nodes" not in top and "links" in top:
        return _vosviewer_graph(top)
    edge_key = _edge_key(top)
    nodes = _node_objects(top.get("nodes", []))
    edges = top[edge_key]
    if edge_key == "adjacency":
        edges = _adjacency_edges(nodes, edges)
    if isinstance(edges, dict) and edges and all(map(_is_edge, edges.values())):
        edges = list(edges.values())  # They were keyed by their ids.
    if not isinstance(edges, list):
        raise InputError(f"{quote(edge_key)} is not a list")
    return JsonGraph(top, nodes, [_edge_object(edge) for edge in edges], edge_key)


def end_keys(edge: JsonObject) -> tuple[str, str]:
    """Return the two keys under which an edge most likely has its ends."""
    if "source" in edge and "target" in edge:
        return _SOURCE_TARGET
    # Beside subject and object, a lone `source` is where the statement comes from.
    return max(_END_KEYS, key=lambda pair: (pair[0] in edge) + (pair[1] in edge))


def end_of(edge: JsonObject, side: int) -> Any:
    """Return the value by which an edge refers to its source (side 0) or its target (side 1)."""
    key = end_keys(edge)[side]
    end = edge.get(key)
    if key not in edge:  # The edge may mix dialects, as with `source` and `to`.
        end = edge.get(_SOURCE_TARGET[side], edge.get(_FROM_TO[side]))
    if isinstance(end, dict):  # d3 replaces each end by its node.
        end = next((end[name] for name in ("id", "key", "index", "name") if name in end), None)
    if end is None:
        raise InputError(f"an edge has no {key}")
    if isinstance(end, float) and end.is_integer():
        return int(end)
    return end


def _vosviewer_graph(network: JsonObject) -> JsonGraph:
    """Return VOSviewer's network, whose links have no direction and always refer to ids.

    An item's weights and scores get the names that they have in VOSviewer's map files.
    """
    items = _node_objects(network["items"])
    for item in items:
        for key, kind in (("weights", "weight"), ("scores", "score")):
            if isinstance(item.get(key), dict):
                item |= {f"{kind}<{name}>": value for name, value in item.pop(key).items()}
    plain = {"directed": False, "nodes": items, "edges": network["links"]}
    return find_graph(plain)._replace(weight_key="strength")


def _edge_key(top: JsonObject) -> str:
    """Return the key that holds the edges. Further such keys are allowed only if they are empty."""
    present = [key for key in _EDGE_KEYS if key in top]
    if not present and ("@context" in top or "@graph" in top):
        raise InputError(f"JSON-LD is not read; {CONVERT_RDF}")
    if not present:
        raise InputError("this JSON is not a graph: expected 'nodes' with 'links' or 'edges'")
    filled = [key for key in present if top[key]]
    if len(filled) > 1:
        raise InputError(f"it has both {quote(filled[0])} and {quote(filled[1])}; remove one")
    return filled[0] if filled else present[0]


def _unwrap(top: Any) -> JsonObject:
    """Return the object that holds the nodes and edges, or an empty one if there is none."""
    for wrapper in ("graphs", "graph", "elements", "network"):
        if isinstance(top, dict) and wrapper in top and top.keys().isdisjoint(_EDGE_KEYS):
            top = _inside(top, wrapper)
    if isinstance(top, list) and all(isinstance(item, dict) for item in top):
        return _sort_elements(top)
    return top if isinstance(top, dict) else {}


def _inside(outer: JsonObject, wrapper: str) -> Any:
    """Return what stands under a key that wraps the graph. It inherits the outer `directed`."""
    inner = outer[wrapper]
    if wrapper == "graphs" and isinstance(inner, list) and inner:
        if len(inner) > 1:
            raise InputError(SEVERAL_GRAPHS)
        inner = inner[0]
    if isinstance(inner, dict):
        return {"directed": outer.get("directed")} | inner
    return inner


def _sort_elements(elements: list[JsonObject]) -> JsonObject:
    """Sort into nodes and edges a list in which Cytoscape.js has mixed them."""
    items = [_flatten(element) for element in elements]
    edges = [item for item in items if _is_edge(item)]
    if not edges:
        return {}
    return {"nodes": [item for item in items if not _is_edge(item)], "edges": edges}


def _is_edge(item: Any) -> bool:
    if not isinstance(item, dict):
        return False
    return any(source in item and target in item for source, target in _END_KEYS)


def _flatten(item: JsonObject) -> JsonObject:
    """Add to an item the values under its `data` (Cytoscape.js) or `attributes` (graphology)."""
    for key in ("data", "attributes"):
        if isinstance(item.get(key), dict):
            item = item[key] | item
    return item


def _node_objects(nodes: Any) -> list[JsonObject]:
    """Return an object for each node, whether they are listed, keyed by id, or bare ids."""
    if isinstance(nodes, dict):
        objects = []
        for id, node in nodes.items():
            values = node if isinstance(node, dict) else {}
            objects.append(values | {"id": id})
        return objects
    if not isinstance(nodes, list):
        raise InputError("'nodes' is not a list")
    return [_flatten(node) if isinstance(node, dict) else {"id": node} for node in nodes]


def _edge_object(edge: Any) -> JsonObject:
    if isinstance(edge, list) and len(edge) == 2:
        return {"source": edge[0], "target": edge[1]}
    if not isinstance(edge, dict):
        raise InputError("an edge is neither an object with 'source' and 'target' nor a pair")
    return _flatten(edge)


def _adjacency_edges(nodes: list[JsonObject], rows: Any) -> list[JsonObject]:
    """Return the edges of networkx's adjacency form, whose row i has the neighbours of node i."""
    try:
        return [
            neighbour | {"source": node["id"], "target": neighbour["id"]}
            for node, row in zip(nodes, rows, strict=True)
            for neighbour in row
        ]
    except (TypeError, KeyError, ValueError):
        raise InputError("'adjacency' is not one list of {\"id\": ...} per node") from None
