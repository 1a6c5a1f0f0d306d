"""Reads CX and CX2, the JSON formats of Cytoscape and NDEx.

A file is a list of *aspects*: named lists of objects, each of which may come in several pieces.

    [{"nodes": [{"@id": 0, "n": "Ada"}, {"@id": 1, "n": "Bob"}]},
     {"edges": [{"@id": 2, "s": 0, "t": 1}]},
     {"nodeAttributes": [{"po": 0, "n": "age", "v": 36}]}]

The keys are short: s is the source, t the target, n a name, v a value, and po ("property of") the
owner of an attribute. CX2 says `id` for `@id`, and keeps the attributes inside their owner:

    {"nodes": [{"id": 0, "v": {"name": "Ada", "age": 36}}]}
"""

import re
from collections import defaultdict
from typing import Any

from coretui.graph.records import Records
from coretui.readers.formats.copied_values import CopiedValues
from coretui.readers.formats.declared import LABEL_KEYS, DeclaredGraph
from coretui.readers.formats.declared_types import DeclaredTypes
from coretui.readers.formats.drawing import coordinates
from coretui.readers.formats.named_cells import is_scalar
from coretui.readers.formats.unsupported import SEVERAL_GRAPHS
from coretui.readers.source.document import Document
from coretui.readers.source.json_text import JsonObject, json_text, load_json
from coretui.runtime.errors import InputError, quote

_START = re.compile(
    r"""
    \s* \[ \s* \{ \s* "
    (?: (?P<cx2> CXVersion | hasFragments ) "
      | (?: numberVerification | metaData | @context    # an aspect that only CX has
          | (?:network|node|edge)Attributes | attributeDeclarations
        ) " \s* : \s* \[
      | (?: nodes | edges ) " \s* : \s* \[ \s* \{ [^{}]* "@id"
    )
    """,
    re.VERBOSE,
)
_USED_ASPECTS = (
    "nodes",
    "edges",
    "nodeAttributes",
    "edgeAttributes",
    "attributeDeclarations",
    "metaData",
    "status",
    "cySubNetworks",
    "subNetworks",
    "cyGroups",
    "cartesianLayout",
)
# The attributes that CX writes in a node or an edge itself: each one's key, and its name.
_INLINE_ATTRIBUTES = (("n", "name"), ("r", "represents"), ("i", "interaction"))
# Another program's error message needs more room in ours than a name does.
_LONGEST_QUOTED_ERROR = 80

_Aspects = dict[str, list[JsonObject]]


def recognises(document: Document, name: str) -> bool:
    """Return whether the document is in the format `name`, which is 'cx' or 'cx2'."""
    start = _START.match(document.head)
    if start is None:
        return document.source.suffix == f".{name}"
    return name == ("cx2" if start["cx2"] else "cx")


def read(document: Document) -> Records:
    aspects = _join_aspects(load_json(document))
    _refuse_failed_export(aspects)
    _refuse_several_networks(aspects)
    graph = DeclaredGraph(document)
    document.job.begin("building", len(aspects["nodes"]) + len(aspects["edges"]))
    _add_nodes(document, graph, aspects)
    _add_edges(document, graph, aspects)
    for summary in aspects["metaData"]:
        if summary.get("name") in ("nodes", "edges") and type(summary.get("elementCount")) is int:
            graph.check_count(summary["name"].removesuffix("s"), summary["elementCount"])
    graph.nested = bool(aspects["cyGroups"])
    return graph.finish(read)


def _add_nodes(document: Document, graph: DeclaredGraph, aspects: _Aspects) -> None:
    attributes = _Attributes(document, aspects, "node")
    graph.types["node"] = attributes.types
    # CX has an aspect for the coordinates. CX2 keeps them in the node.
    layout = {json_text(position.get("node")): position for position in aspects["cartesianLayout"]}
    for node in aspects["nodes"]:
        document.job.advance()
        id = _id(node)
        values = attributes.of(node)
        labels = {
            name.lower(): json_text(values[name]) for name in values if name.lower() in LABEL_KEYS
        }
        graph.add_node(id, labels, values, coordinates(layout.get(id, node)))


def _add_edges(document: Document, graph: DeclaredGraph, aspects: _Aspects) -> None:
    attributes = _Attributes(document, aspects, "edge")
    graph.types["edge"] = attributes.types
    for edge in aspects["edges"]:
        document.job.advance()
        number = graph.add_edge(json_text(edge.get("s")), json_text(edge.get("t")))
        cells = {name: value for name, value in attributes.of(edge).items() if is_scalar(value)}
        graph.fields.add(number, cells)


def _join_aspects(pieces: Any) -> _Aspects:
    """Return each aspect that is used here with its pieces joined. A missing one is empty."""
    if not _is_list_of_objects(pieces):
        raise InputError("this JSON is not CX: expected a list of aspects")
    aspects: _Aspects = {name: [] for name in _USED_ASPECTS}
    for piece in pieces:
        for name in piece.keys() & aspects.keys():
            if not _is_list_of_objects(piece[name]):
                raise InputError(f"the aspect {quote(name)} is not a list of objects")
            aspects[name].extend(piece[name])
    return aspects


def _is_list_of_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _refuse_failed_export(aspects: _Aspects) -> None:
    for status in aspects["status"]:
        if status.get("success") is False:
            reason = quote(json_text(status.get("error")), _LONGEST_QUOTED_ERROR)
            raise InputError(f"the program that wrote it reports a failure: {reason}")


def _refuse_several_networks(aspects: _Aspects) -> None:
    networks = aspects["cySubNetworks"] + aspects["subNetworks"]
    if len({_id(network) for network in networks}) > 1:
        raise InputError(SEVERAL_GRAPHS)


def _id(item: JsonObject) -> str:
    return json_text(item.get("@id", item.get("id")))


def _object_or_empty(value: Any) -> JsonObject:
    return value if isinstance(value, dict) else {}


class _Attributes:
    """Looks up the attributes of the nodes or of the edges, wherever CX or CX2 keeps them."""

    def __init__(self, document: Document, aspects: _Aspects, kind: str) -> None:
        """`kind` is 'node' or 'edge'."""
        self._copied = CopiedValues(document)
        # CX lists attributes apart from their owners.
        self.types = DeclaredTypes()
        """The types that CX declares. It writes even its numbers in quotes."""
        self._by_owner: defaultdict[str, JsonObject] = defaultdict(dict)
        for entry in aspects[f"{kind}Attributes"]:
            owners = entry.get("po")
            if not isinstance(owners, list):
                owners = [owners]
            name = json_text(entry.get("n"))
            is_string = entry.get("d", "string") == "string" and isinstance(entry.get("v"), str)
            self.types.declare(name, is_string)
            for owner in owners:
                self._by_owner[json_text(owner)][name] = entry.get("v")
        # CX2 declares each attribute, and may give it a default (v) and a short alias (a).
        declarations = {}
        for piece in aspects["attributeDeclarations"]:
            declarations.update(_object_or_empty(piece.get(f"{kind}s")))
        self._defaults: JsonObject = {}
        self._name_of_alias: dict[str, str] = {}
        for name, declaration in declarations.items():
            declaration = _object_or_empty(declaration)
            self.types.declare(name, declaration.get("d") == "string")
            if "v" in declaration:
                self._defaults[name] = declaration["v"]
            self._name_of_alias[json_text(declaration.get("a", name))] = name
        self._copied.add(self._defaults, copies=len(aspects[f"{kind}s"]))

    def of(self, item: JsonObject) -> JsonObject:
        """Return the attributes of a node or an edge, by their full names."""
        own = self._by_owner.get(_id(item), {})
        if own:  # Items that share an id all get its attributes.
            self._copied.add_count(len(own))
        values = self._defaults | own
        for key, name in _INLINE_ATTRIBUTES:
            if key in item:
                values[name] = item[key]
        for key, value in _object_or_empty(item.get("v")).items():
            values[self._name_of_alias.get(key, key)] = value
        return values
