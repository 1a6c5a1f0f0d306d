"""Reads GraphML, an XML format in which a <key> declares an attribute and <data> gives its value.

    <graphml>
      <key id="d0" for="node" attr.name="label"/>
      <graph edgedefault="undirected">
        <node id="a"><data key="d0">Ada</data></node>
        <node id="b"/>
        <edge source="a" target="b"/>
      </graph>
    </graphml>

A node may hold a further <graph>, whose nodes and edges join those of the outer one. The editor yEd
puts a node's label and drawing into elements of its own inside a <data>.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from coretui.graph.records import Records
from coretui.readers.formats.declared import LABEL_KEYS
from coretui.readers.formats.drawing import Drawing, bounding_box, colour
from coretui.readers.formats.unsupported import PART_IN_ANOTHER_FILE
from coretui.readers.formats.xml_stream import MOST_COUNT_DIGITS, XmlReader, root_of
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError

# What the values of a graph's `edgedefault` and of an edge's `directed` mean.
_ONE_WAY = {
    "directed": True,
    "true": True,
    "1": True,
    "undirected": False,
    "false": False,
    "0": False,
}


class _Node(NamedTuple):
    """What is known so far of a node whose element is open."""

    id: str | None
    labels: dict[str, str]
    attributes: dict[str, str]
    drawing: Drawing


class _GraphmlReader(XmlReader):
    """Adds each edge to the graph at its start tag, and each node at its end tag."""

    root = "graphml"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.key_names: dict[str, str] = {}
        """The attribute that each key's id stands for. The name is empty for yEd's drawings."""
        self.latest_key: dict[str, str] = {}
        """The XML attributes of the latest <key>."""
        self.main_graph: dict[str, str] = {}
        """The XML attributes of the outermost <graph>."""
        self.open_nodes: list[_Node] = []
        self.open_edges: list[int] = []
        self.edge_defaults: list[str] = []
        """The `edgedefault` of each open <graph>, or the empty text."""
        self.data_depth = 0
        """How deep we are inside a <data>, <default> or <desc>, where no tag is a node or edge."""
        self.take_text: Callable[[str], object] | None = None
        """The function that gets the text being collected, when its element ends."""
        self.text_depth = 0
        """The length of `path` at the element whose text is being collected."""
        self.text_parts: list[str] = []
        self.text_is_label = False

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
            by_default = self.edge_defaults[-1] if self.edge_defaults else ""
            one_way = _ONE_WAY.get(attributes.get("directed", by_default))
            edge = self.graph.add_edge(attributes.get("source"), attributes.get("target"), one_way)
            self.open_edges.append(edge)
            if one_way:
                self.graph.directed = True
        elif tag == "key":
            self._start_key(attributes)
        elif tag == "graph":
            self._start_graph(attributes)
        elif tag == "hyperedge":
            raise InputError("hyperedges are not supported; replace them by plain edges")
        elif tag == "locator":
            raise InputError(PART_IN_ANOTHER_FILE)

    def end(self, tag: str) -> None:
        if self.data_depth:
            self.data_depth -= 1
            if self.take_text and self.text_depth == len(self.path):
                self.take_text("".join(self.text_parts).strip())
                self._stop_collecting_text()
        elif tag == "edge":
            self.open_edges.pop()
        elif tag == "node":
            self.graph.add_node(*self.open_nodes.pop())
        elif tag == "graph":
            self.edge_defaults.pop()

    def _start_key(self, attributes: dict[str, str]) -> None:
        self.latest_key = attributes
        id = attributes.get("id", "")
        fallback_name = "" if "yfiles.type" in attributes else id
        self.key_names[id] = attributes.get("attr.name") or fallback_name
        if "attr.type" in attributes:
            is_string = attributes["attr.type"] == "string"
            for kind, types in self.graph.types.items():
                if attributes.get("for", "all") in (kind, "all"):
                    types.declare(self.key_names[id], is_string)

    def _start_graph(self, attributes: dict[str, str]) -> None:
        if self.edge_defaults:
            self.graph.nested = True
        else:
            self.main_graph = attributes
        self.edge_defaults.append(attributes.get("edgedefault", ""))

    def _start_data(self, tag: str, key: str) -> None:
        """Start to collect a value of the enclosing edge, node or key, if that value is needed."""
        name = self.key_names.get(key, key)
        owner = self.path[-1]
        if owner == "edge":
            if self.graph.fields.declare(name):
                self._collect_text(partial(self._take_field, name, self.offset))
        elif owner == "node":
            if name.lower() in LABEL_KEYS:
                self._collect_text(partial(self._take_label, name), is_label=True)
            elif name:
                self._collect_text(partial(self.open_nodes[-1].attributes.setdefault, name))
        elif owner == "key" and tag == "default":
            self._collect_text(self._take_default)

    def _start_inside_data(self, tag: str, attributes: dict[str, str]) -> None:
        """Handle an element inside a <data>, where yEd keeps the label and drawing of a node.

        Data with elements in it is no single value, so its text is dropped, unless it is a label.
        """
        if self.text_is_label:
            return
        self._stop_collecting_text()
        owner = self.path[-self.data_depth]
        if owner != "node":
            return
        drawing = self.open_nodes[-1].drawing
        if tag.endswith((":NodeLabel", ":Label.Text")):
            self._collect_text(partial(self._take_label, "label"), is_label=True)
        elif tag.endswith(":Label") and "Text" in attributes:
            self._take_label("label", attributes["Text"])
        elif tag.endswith((":Geometry", ":RectD")) and "x" not in drawing:
            drawing |= bounding_box(attributes)
        elif tag.endswith(":Fill") and "r" not in drawing:
            drawing |= colour(attributes.get("color", ""))

    def _collect_text(self, take: Callable[[str], object], is_label: bool = False) -> None:
        """Collect the text of the element that starts here, to pass it to `take` at its end."""
        self.take_text = take
        self.text_depth = len(self.path)
        self.text_is_label = is_label
        self.text_parts = []
        self.parser.CharacterDataHandler = self.text_parts.append

    def _stop_collecting_text(self) -> None:
        self.take_text = None
        self.text_is_label = False
        self.parser.CharacterDataHandler = None

    def _take_field(self, name: str, offset: int, text: str) -> None:
        self.graph.fields.add(self.open_edges[-1], {name: text}, offset)

    def _take_label(self, name: str, text: str) -> None:
        if text:
            self.open_nodes[-1].labels.setdefault(name.lower(), text)
            self.open_nodes[-1].attributes.setdefault(name, text)

    def _take_default(self, text: str) -> None:
        """Make the text the default of the latest key, for nodes, for edges or for both."""
        name = self.key_names[self.latest_key.get("id", "")]
        applies_to = self.latest_key.get("for", "all")
        if text and applies_to in ("node", "all"):
            self.graph.attributes.defaults[name] = text
        if text and applies_to in ("edge", "all"):
            self.graph.fields.defaults[name] = text


def recognises(document: Document, name: str) -> bool:
    """Claim any XML but GEXF, so that other kinds are refused instead of read as edge lists."""
    return root_of(document) not in (None, "gexf")


def read(document: Document) -> Records:
    reader = _GraphmlReader(document)
    reader.parse()
    for noun in ("node", "edge"):
        declared = reader.main_graph.get(f"parse.{noun}s", "")
        if declared.isdecimal():
            reader.graph.check_count(noun, int(declared[:MOST_COUNT_DIGITS]))
    return reader.graph.finish(read)
