"""XGMML, as Cytoscape writes it, with groups flattened."""

import re
from typing import NamedTuple

from coretui.graph.records import Records
from coretui.readers.formats.drawing import Drawing, graphics
from coretui.readers.formats.xml_stream import XmlReader, root_of
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError

_STATED = ("label", "name", "weight")
_OWN_MARKS = re.compile(r"(?i)xgmml|<edge\s[^<>]*\bsource\s*=|<node\s[^<>]*\blabel\s*=")


class _Item(NamedTuple):
    """A node or an edge."""

    stated: dict[str, str]
    """What its tag says."""
    cells: list[tuple[str, str, int]]
    """Each attribute's name, value and offset: first those in its tag."""
    drawing: Drawing


class _Reader(XmlReader):
    root = "graph"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.open_items: list[_Item] = []
        self.subnetworks = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("node", "edge"):
            own = [(key, attributes[key], self.offset) for key in _STATED if key in attributes]
            self.open_items.append(_Item(attributes, own, {}))
        elif tag == "att" and self.path[-1] in ("node", "edge") and "value" in attributes:
            cell = attributes.get("name", ""), attributes["value"], self.offset
            self.open_items[-1].cells.append(cell)
        elif tag == "graphics" and self.path[-1] == "node":
            self.open_items[-1].drawing.update(graphics(attributes))
        elif tag == "graph" and self.open_items:
            self.graph.nested = True
        elif tag == "graph" and attributes.get("cy:registered") != "0":
            self.subnetworks += 1
            if self.subnetworks > 1:
                raise InputError("a second graph starts here; save each in a file of its own")

    def end(self, tag: str) -> None:
        if tag not in ("node", "edge"):
            return
        stated, cells, drawing = self.open_items.pop()
        if "xlink:href" in stated and not stated.keys() & {"id", "source"}:
            if not stated["xlink:href"].startswith("#"):
                raise InputError("part of the graph is in another file, which is not followed")
        elif tag == "node":
            labels = {name.lower(): value for name, value, _ in reversed(cells)}
            attributes = {name: value for name, value, _ in cells}
            self.graph.add_node(stated.get("id", stated.get("label")), labels, attributes, drawing)
        else:
            self._add_edge(stated, cells)

    def _add_edge(self, stated: dict[str, str], cells: list[tuple[str, str, int]]) -> None:
        is_directed = stated.get("cy:directed", self.root_attributes.get("directed")) in (
            "1",
            "true",
        )
        self.graph.directed |= is_directed
        edge = self.graph.add_edge(stated.get("source"), stated.get("target"), is_directed)
        for name, value, offset in {cell[0]: cell for cell in cells}.values():
            if self.graph.fields.offer(name):
                self.graph.fields.add(edge, {name: value}, offset)


def recognises(document: Document, name: str) -> bool:
    is_marked = document.suffix == f".{name}" or _OWN_MARKS.search(document.head)
    return bool(is_marked) and root_of(document) == "graph"


def read(document: Document) -> Records:
    reader = _Reader(document)
    reader.parse()
    return reader.graph.finish(read)
