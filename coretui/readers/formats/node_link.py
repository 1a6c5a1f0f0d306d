"""Reads graphs in JSON that list their nodes and their edges as objects.

    {"directed": false,
     "nodes": [{"id": "a", "label": "Ada"}, {"id": "b"}],
     "links": [{"source": "a", "target": "b", "weight": 2}]}

networkx, d3, vis, JGF, graphology, Cytoscape.js and VOSviewer each write a dialect of this.
`node_link_dialects` finds the nodes and edges in any of them, and `node_link_ends` decides whether
the edges refer to nodes by id or by position.
"""

import re

from coretui.graph.records import Records
from coretui.readers.formats.declared import LABEL_KEYS, DeclaredGraph
from coretui.readers.formats.drawing import coordinates
from coretui.readers.formats.named_cells import is_scalar
from coretui.readers.formats.node_link_dialects import JsonGraph, end_keys, end_of, find_graph
from coretui.readers.formats.node_link_ends import resolve_ids
from coretui.readers.source.document import Document
from coretui.readers.source.json_text import JsonObject, json_text, load_json

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
# Any JSON is claimed, so that other kinds are refused instead of read as edge lists.
_START = re.compile(
    rf"""
    \s*
    (?: (?: \[ \s* )*+ \{{ \s* {_STRING} \s* :                      # an object with a key
      | (?: \[ \s* )++ (?: {_STRING} | -?[0-9][0-9.]* ) \s* ,       # a list of texts or numbers
      | (?: \{{ \s* \}} | \[ \s* \] ) \s* \Z                        # an empty object or list
      | \[{{20}}                                                    # deeply nested lists
    )
    """,
    re.VERBOSE,
)
# The keys under which dialects keep the user's own values.
_VALUE_WRAPPERS = ("metadata", "attributes", "data")
# With these keys and values, Cytoscape.js says whether an element is a node or an edge.
_CYTOSCAPE_GROUPS = (("group", "nodes"), ("group", "edges"))


def recognises(document: Document, name: str) -> bool:
    """Return whether the document is JSON. `name`, the format's name, is not needed here."""
    return bool(_START.match(document.head))


def read(document: Document) -> Records:
    found = find_graph(load_json(document))
    ends = [end_of(edge, side) for edge in found.edges for side in (0, 1)]
    document.job.begin("building", len(found.nodes) + len(found.edges))
    node_ids, end_ids = resolve_ids(document, found, ends)
    graph = DeclaredGraph(document, weight=found.weight_key)
    for id, node in zip(node_ids, found.nodes, strict=True):
        document.job.advance()
        labels = {key: json_text(node[key]) for key in LABEL_KEYS if key in node}
        position = node.get("position")
        drawing = coordinates(position) if isinstance(position, dict) else {}
        values = _values_of(node)
        graph.add_node(id, labels, values, drawing)
        graph.types["node"].observe(values)
    for edge, source, target in zip(found.edges, end_ids[::2], end_ids[1::2], strict=True):
        document.job.advance()
        number = graph.add_edge(source, target, _stated_one_way(edge))
        graph.fields.add(number, _values_of(edge))
        if graph.fields.wanted:
            graph.types["edge"].observe(_values_of(edge))
    _drop_structural_fields(graph.fields.names, found)
    graph.directed = found.top.get("directed") is True
    graph.one_way = _stated_one_way(found.top) is not False
    return graph.finish(read)


def _values_of(item: JsonObject) -> JsonObject:
    """Return the values of a node or an edge. Those in a wrapper, the user's own, win a clash."""
    if item.keys().isdisjoint(_VALUE_WRAPPERS):
        return item
    values = {key: value for key, value in item.items() if (key, value) not in _CYTOSCAPE_GROUPS}
    for key in _VALUE_WRAPPERS:
        if isinstance(item.get(key), dict):
            values |= item[key]
    return values


def _stated_one_way(item: JsonObject) -> bool | None:
    """Return whether an edge or the graph says that it is directed, or None if it does not say."""
    if item.get("undirected") is True:
        return False
    directed = item.get("directed")
    return directed if isinstance(directed, bool) else None


def _drop_structural_fields(last_values: dict[str, object], found: JsonGraph) -> None:
    """Remove the keys of edges that are no fields: the ends, and those that never hold a scalar.

    `last_values` has each key of any edge, with its value in the last edge that has it.
    """
    suspects = {name for name, value in last_values.items() if not is_scalar(value)}
    for edge in found.edges:
        if not suspects:
            break
        suspects -= {name for name, value in _values_of(edge).items() if is_scalar(value)}
    for name in suspects:
        del last_values[name]
    if found.edges:
        for name in end_keys(found.edges[0]):
            last_values.pop(name, None)
    if found.edge_key == "adjacency":
        last_values.pop("id", None)  # There it is the edge's target.
