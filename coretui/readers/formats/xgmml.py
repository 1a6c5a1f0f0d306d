"""Reads XGMML, the XML format of Cytoscape.

    <graph directed="0">
      <node id="1" label="Ada"><att name="age" value="36"/></node>
      <node id="2" label="Bob"/>
      <edge source="1" target="2"/>
    </graph>

A group is a node that holds a further <graph>. It is flattened: the group and its members all
become nodes. A node or edge that is listed a second time is only a link, written as `xlink:href`.
"""

import re
from typing import NamedTuple

from coretui.graph.records import Records
from coretui.readers.formats.drawing import Drawing, graphics
from coretui.readers.formats.unsupported import PART_IN_ANOTHER_FILE, SECOND_GRAPH
from coretui.readers.formats.xml_stream import XmlReader, root_of
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError

# The XML attributes of a <node> or <edge> that are kept as its values.
_KEPT_FROM_TAG = ("label", "name", "weight")
# Other kinds of XML have a <graph> as their root too.
_SIGN_OF_XGMML = re.compile(
    r"""
      xgmml
    | <edge \s [^<>]* \b source \s* =
    | <node \s [^<>]* \b label \s* =
    """,
    re.IGNORECASE | re.VERBOSE,
)

_Cell = tuple[str, str, int]
"""The name, the value and the byte offset of an attribute."""


class _Item(NamedTuple):
    """What is known so far of a node or an edge whose element is open."""

    tag_attributes: dict[str, str]
    cells: list[_Cell]
    """Its values: first those in its tag, then those of its <att> elements."""
    drawing: Drawing


class _XgmmlReader(XmlReader):
    """Adds each node and edge to the graph at its end tag."""

    root = "graph"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.open_items: list[_Item] = []
        self.has_subnetwork = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("node", "edge"):
            cells = [
                (name, attributes[name], self.offset)
                for name in _KEPT_FROM_TAG
                if name in attributes
            ]
            self.open_items.append(_Item(attributes, cells, {}))
        elif tag == "att" and self.path[-1] in ("node", "edge") and "value" in attributes:
            name = attributes.get("name", "")
            self.open_items[-1].cells.append((name, attributes["value"], self.offset))
            self.graph.types[self.path[-1]].declare(name, attributes.get("type") == "string")
        elif tag == "graphics" and self.path[-1] == "node":
            self.open_items[-1].drawing.update(graphics(attributes))
        elif tag == "graph" and self.open_items:
            self.graph.nested = True
        elif tag == "graph" and attributes.get("cy:registered") != "0":
            # A Cytoscape session keeps each of the user's networks as a registered subnetwork.
            if self.has_subnetwork:
                raise InputError(SECOND_GRAPH)
            self.has_subnetwork = True

    def end(self, tag: str) -> None:
        if tag not in ("node", "edge"):
            return
        in_tag, cells, drawing = self.open_items.pop()
        is_link = "xlink:href" in in_tag and "id" not in in_tag and "source" not in in_tag
        if is_link:
            if not in_tag["xlink:href"].startswith("#"):
                raise InputError(PART_IN_ANOTHER_FILE)
        elif tag == "node":
            # Of several values with one name, the first is the label and the last the attribute.
            labels = {name.lower(): value for name, value, _ in reversed(cells)}
            attributes = {name: value for name, value, _ in cells}
            id = in_tag.get("id", in_tag.get("label"))
            self.graph.add_node(id, labels, attributes, drawing)
        else:
            self._add_edge(in_tag, cells)

    def _add_edge(self, in_tag: dict[str, str], cells: list[_Cell]) -> None:
        directed = in_tag.get("cy:directed", self.root_attributes.get("directed"))
        is_directed = directed in ("1", "true")
        self.graph.directed |= is_directed
        edge = self.graph.add_edge(in_tag.get("source"), in_tag.get("target"), is_directed)
        last_by_name = {cell[0]: cell for cell in cells}
        for name, value, offset in last_by_name.values():
            if self.graph.fields.declare(name):
                self.graph.fields.add(edge, {name: value}, offset)


def recognises(document: Document, name: str) -> bool:
    """Return whether the document is XGMML. `name` is the format's name in the catalogue."""
    has_sign = document.source.suffix == f".{name}" or bool(_SIGN_OF_XGMML.search(document.head))
    return has_sign and root_of(document) == "graph"


def read(document: Document) -> Records:
    reader = _XgmmlReader(document)
    reader.parse()
    return reader.graph.finish(read)
