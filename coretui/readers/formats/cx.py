"""Cytoscape's CX and CX2: a JSON list of aspects, each of which may come in several pieces."""

import re
from collections import defaultdict
from typing import Any

from coretui.graph.records import Records
from coretui.readers.formats.declared import LABEL_KEYS, DeclaredGraph
from coretui.readers.formats.drawing import coordinates
from coretui.readers.formats.named_cells import is_single
from coretui.readers.source.document import Document
from coretui.readers.source.json_text import JsonObject, json_text, load_json
from coretui.runtime.errors import InputError, quote

_START = re.compile(
    r'\s*\[\s*\{\s*"(?:(CXVersion|hasFragments)"|(?:numberVerification|metaData|@context'
    r'|(?:network|node|edge)Attributes|attributeDeclarations)"\s*:\s*\['
    r'|(?:nodes|edges)"\s*:\s*\[\s*\{[^{}]*"@id")'
)
_READ_ASPECTS = (
    *("nodes", "edges", "nodeAttributes", "edgeAttributes", "attributeDeclarations"),
    *("metaData", "status", "cySubNetworks", "subNetworks", "cyGroups", "cartesianLayout"),
)

_Aspects = dict[str, list[JsonObject]]


def recognises(document: Document, name: str) -> bool:
    start = _START.match(document.head)
    if start is None:
        return document.suffix == f".{name}"
    return name == ("cx2" if start[1] else "cx")


def read(document: Document) -> Records:
    aspects = _aspects(load_json(document))
    _refuse_unfit(aspects)
    graph = DeclaredGraph(document)
    document.job.begin("building", len(aspects["nodes"]) + len(aspects["edges"]))
    nodes, edges = _Attributes(aspects, "node"), _Attributes(aspects, "edge")
    layout = {json_text(place.get("node")): place for place in aspects["cartesianLayout"]}
    for node in aspects["nodes"]:
        document.job.advance()
        id, values = _id(node), nodes.of(node)
        labels = {
            name.lower(): json_text(values[name]) for name in values if name.lower() in LABEL_KEYS
        }
        graph.add_node(id, labels, values, coordinates(layout.get(id, node)))
    for edge in aspects["edges"]:
        document.job.advance()
        number = graph.add_edge(json_text(edge.get("s")), json_text(edge.get("t")))
        cells = {name: value for name, value in edges.of(edge).items() if is_single(value)}
        graph.fields.add(number, cells)
    for about in aspects["metaData"]:
        if about.get("name") in ("nodes", "edges") and type(about.get("elementCount")) is int:
            graph.expect(about["name"][:-1], about["elementCount"])
    graph.nested = bool(aspects["cyGroups"])
    return graph.finish(read)


def _aspects(top: Any) -> _Aspects:
    if not _is_objects(top):
        raise InputError("this JSON is not CX: expected a list of aspects")
    aspects: _Aspects = {name: [] for name in _READ_ASPECTS}
    for piece in top:
        for name in piece.keys() & aspects.keys():
            if not _is_objects(piece[name]):
                raise InputError(f"the aspect {quote(name)} is not a list of objects")
            aspects[name].extend(piece[name])
    return aspects


def _is_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _refuse_unfit(aspects: _Aspects) -> None:
    for status in aspects["status"]:
        if status.get("success") is False:
            reason = quote(json_text(status.get("error")), 80)
            raise InputError(f"the program that wrote it reports a failure: {reason}")
    if len({_id(network) for network in aspects["cySubNetworks"] + aspects["subNetworks"]}) > 1:
        raise InputError("it holds several graphs; save each in a file of its own")


def _id(item: JsonObject) -> str:
    return json_text(item.get("@id", item.get("id")))


def _object(value: Any) -> JsonObject:
    return value if isinstance(value, dict) else {}


class _Attributes:
    """CX lists attributes apart from their owners. CX2 has them inside, under short aliases."""

    def __init__(self, aspects: _Aspects, kind: str) -> None:
        self._listed: defaultdict[str, JsonObject] = defaultdict(dict)
        for entry in aspects[f"{kind}Attributes"]:
            owners = entry.get("po")
            for owner in owners if isinstance(owners, list) else [owners]:
                self._listed[json_text(owner)][json_text(entry.get("n"))] = entry.get("v")
        declared = {
            name: _object(about)
            for declaration in aspects["attributeDeclarations"]
            for name, about in _object(declaration.get(f"{kind}s")).items()
        }
        self._defaults = {name: about["v"] for name, about in declared.items() if "v" in about}
        self._names = {json_text(about.get("a", name)): name for name, about in declared.items()}

    def of(self, item: JsonObject) -> JsonObject:
        values = self._defaults | self._listed.get(_id(item), {})
        for key, name in (("n", "name"), ("r", "represents"), ("i", "interaction")):
            if key in item:
                values[name] = item[key]
        for key, value in _object(item.get("v")).items():
            values[self._names.get(key, key)] = value
        return values
