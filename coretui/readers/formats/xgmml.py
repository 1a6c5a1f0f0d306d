"""XGMML, as Cytoscape writes it, with groups flattened."""

import re

from coretui.graph.records import Records
from coretui.readers.formats.xml_stream import XmlReader, root_of
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError

_STATED = ("label", "name", "weight")
_OWN_MARKS = re.compile(r"(?i)xgmml|<edge\s[^<>]*\bsource\s*=|<node\s[^<>]*\blabel\s*=")


class _Reader(XmlReader):
    root = "graph"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.open_items: list[tuple[dict[str, str], dict[str, str]]] = []
        """Per open node or edge: what its tag says, and its attributes."""
        self.subnetworks = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("node", "edge"):
            own = {key: value for key, value in attributes.items() if key in _STATED}
            self.open_items.append((attributes, own))
        elif tag == "att" and self.path[-1] in ("node", "edge") and "value" in attributes:
            name = attributes.get("name", "").lower()
            self.open_items[-1][1].setdefault(name, attributes["value"])
        elif tag == "graph" and self.open_items:
            self.graph.nested = True
        elif tag == "graph" and attributes.get("cy:registered") != "0":
            self.subnetworks += 1
            if self.subnetworks > 1:
                raise InputError("a second graph starts here; save each in a file of its own")

    def end(self, tag: str) -> None:
        if tag not in ("node", "edge"):
            return
        stated, attributes = self.open_items.pop()
        if "xlink:href" in stated and not stated.keys() & {"id", "source"}:
            if not stated["xlink:href"].startswith("#"):
                raise InputError("part of the graph is in another file, which is not followed")
        elif tag == "node":
            self.graph.add_node(stated.get("id", stated.get("label")), attributes)
        else:
            self.graph.add_edge(stated.get("source"), stated.get("target"), attributes)
            directed = stated.get("cy:directed", self.root_attributes.get("directed"))
            self.graph.directed |= directed in ("1", "true")


def recognises(document: Document, name: str) -> bool:
    is_marked = document.suffix == f".{name}" or _OWN_MARKS.search(document.head)
    return bool(is_marked) and root_of(document) == "graph"


def read(document: Document) -> Records:
    reader = _Reader(document)
    reader.parse()
    return reader.graph.finish()
