"""GraphML, with nested graphs flattened."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from coretui.graph.records import Records
from coretui.readers.formats.declared import LABEL_KEYS
from coretui.readers.formats.drawing import Drawing, box, colour
from coretui.readers.formats.xml_stream import XmlReader, root_of
from coretui.readers.source.document import Document, Format
from coretui.runtime.errors import InputError

_ONE_WAY = {
    "directed": True,
    "true": True,
    "1": True,
    "undirected": False,
    "false": False,
    "0": False,
}


class _Node(NamedTuple):
    id: str | None
    labels: dict[str, str]
    attributes: dict[str, str]
    drawing: Drawing


class _Reader(XmlReader):
    root = "graphml"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.key_names: dict[str, str] = {}
        """Empty for yEd's drawings."""
        self.key: dict[str, str] = {}
        """The latest <key>."""
        self.open_nodes: list[_Node] = []
        self.open_edges: list[int] = []
        self.edge_defaults: list[str | None] = []
        self.counts: dict[str, str] = {}
        self.data_depth = 0
        """Above 0 inside a <data>, whose content is never part of the graph."""
        self.take_text: Callable[[str], object] | None = None
        """Gets the text being read, once the element at `text_depth` ends."""
        self.text_depth = 0
        self.text: list[str] = []
        self.is_label = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.data_depth:
            self.data_depth += 1
            self._start_inside_data(tag, attributes)
        elif tag in ("data", "default", "desc"):
            self.data_depth = 1
            self._start_data(tag, attributes.get("key", ""))
        elif tag == "node":
            self.open_nodes.append(_Node(attributes.get("id"), {}, {}, {}))
        elif tag == "edge":
            by_default = self.edge_defaults[-1] if self.edge_defaults else None
            one_way = _ONE_WAY.get(attributes.get("directed", by_default or ""))
            edge = self.graph.add_edge(attributes.get("source"), attributes.get("target"), one_way)
            self.open_edges.append(edge)
            self.graph.directed |= one_way is True
        elif tag == "key":
            id, self.key = attributes.get("id", ""), attributes
            unnamed = "" if "yfiles.type" in attributes else id
            self.key_names[id] = attributes.get("attr.name") or unnamed
        elif tag == "graph":
            self.graph.nested |= bool(self.edge_defaults)
            self.counts = self.counts if self.edge_defaults else attributes
            self.edge_defaults.append(attributes.get("edgedefault"))
        elif tag == "hyperedge":
            raise InputError("hyperedges are not supported; replace them by plain edges")
        elif tag == "locator":
            raise InputError("part of the graph is in another file, which is not followed")

    def end(self, tag: str) -> None:
        if self.data_depth:
            self.data_depth -= 1
            if self.take_text and self.text_depth == len(self.path):
                self.take_text("".join(self.text).strip())
                self._stop_text()
        elif tag == "edge":
            self.open_edges.pop()
        elif tag == "node":
            self.graph.add_node(*self.open_nodes.pop())
        elif tag == "graph":
            self.edge_defaults.pop()

    def _start_data(self, tag: str, key: str) -> None:
        name, owner = self.key_names.get(key, key), self.path[-1]
        if owner == "edge":
            if self.graph.fields.offer(name):
                self._start_text(partial(self._take_field, name, self.offset))
        elif owner == "node":
            if name.lower() in LABEL_KEYS:
                self._start_text(partial(self._take_label, name), is_label=True)
            elif name:
                self._start_text(partial(self.open_nodes[-1].attributes.setdefault, name))
        elif owner == "key" and tag == "default":
            self._start_text(self._take_default)

    def _start_inside_data(self, tag: str, attributes: dict[str, str]) -> None:
        """Data with elements in it is no single value. yEd keeps a node's drawing so."""
        if self.is_label:
            return
        self._stop_text()
        if self.path[-self.data_depth] != "node":
            return
        drawing = self.open_nodes[-1].drawing
        if tag.endswith((":NodeLabel", ":Label.Text")):
            self._start_text(partial(self._take_label, "label"), is_label=True)
        elif tag.endswith(":Label") and "Text" in attributes:
            self._take_label("label", attributes["Text"])
        elif tag.endswith((":Geometry", ":RectD")) and "x" not in drawing:
            drawing |= box(attributes)
        elif tag.endswith(":Fill") and "r" not in drawing:
            drawing |= colour(attributes.get("color", ""))

    def _start_text(self, take: Callable[[str], object], is_label: bool = False) -> None:
        self.take_text, self.text_depth, self.is_label = take, len(self.path), is_label
        self.text = []
        self.parser.CharacterDataHandler = self.text.append

    def _stop_text(self) -> None:
        self.take_text = self.parser.CharacterDataHandler = None
        self.is_label = False

    def _take_field(self, name: str, offset: int, text: str) -> None:
        self.graph.fields.add(self.open_edges[-1], {name: text}, offset)

    def _take_label(self, name: str, text: str) -> None:
        if text:
            self.open_nodes[-1].labels.setdefault(name.lower(), text)
            self.open_nodes[-1].attributes.setdefault(name, text)

    def _take_default(self, text: str) -> None:
        name = self.key_names[self.key.get("id", "")]
        for owner, cells in (("node", self.graph.attributes), ("edge", self.graph.fields)):
            if text and self.key.get("for", "all") in (owner, "all"):
                cells.defaults[name] = text


def _recognises(document: Document) -> bool:
    """Any XML but GEXF, so that other kinds are refused instead of read as edge lists."""
    return root_of(document) not in (None, "gexf")


def _read(document: Document) -> Records:
    reader = _Reader(document)
    reader.parse()
    for noun in ("node", "edge"):
        declared = reader.counts.get(f"parse.{noun}s", "")
        if declared.isdecimal():
            reader.graph.expect(noun, int(declared[:30]))
    return reader.graph.finish(_read)


GRAPHML = Format("graphml", "GraphML", _recognises, _read)
