"""Reads GEXF 1.1 to 1.3, the XML format of Gephi.

    <gexf>
      <graph defaultedgetype="undirected">
        <attributes class="node"><attribute id="0" title="age"/></attributes>
        <nodes>
          <node id="a" label="Ada"><attvalues><attvalue for="0" value="36"/></attvalues></node>
          <node id="b"/>
        </nodes>
        <edges><edge source="a" target="b" weight="2"/></edges>
      </graph>
    </gexf>

Hierarchies of nodes are flattened. In a dynamic graph, nodes and edges exist only during intervals
called *spells*; the graph that is read has all that exist at any time.
"""

from collections import Counter

from coretui.graph.build_options import WEIGHT
from coretui.graph.notes import Note, NoteKind
from coretui.graph.records import Records
from coretui.readers.formats.drawing import Drawing, colour, coordinates
from coretui.readers.formats.xml_stream import MOST_COUNT_DIGITS, XmlReader, root_of
from coretui.readers.source.document import Document

# The XML attributes of a <node> or <edge> that are kept as its values.
_TIMES = ("start", "end", "timestamp")
_KEPT_ON_NODES = ("label", *_TIMES)
_KEPT_ON_EDGES = (WEIGHT, "label", "kind", *_TIMES)


class _GexfReader(XmlReader):
    """Adds each *item*, a node or an edge, at its start tag, and then the values inside it."""

    root = "gexf"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.default_edge_type = "undirected"
        self.declared_counts: Counter[str] = Counter()
        """How many of 'node' and of 'edge' the file says it has."""
        self.titles: dict[tuple[str, str], str] = {}
        """The title of each <attribute>, by its class ('node' or 'edge') and its id.

        The title of a list is left empty, so that its values are dropped: they fit in no cell.
        """
        self.latest_attribute = ("node", "")
        """The class and the id of the latest <attribute>."""
        self.open_items: list[tuple[str, int]] = []
        """For each open item, 'node' or 'edge', and its number."""
        self.spells: list[tuple[str, str]] = []
        """The start and the end of each spell of the open item, in the order of the file."""
        self.default_parts: list[str] = []
        """The pieces of text in the open <default>."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        # Edges and nodes are handled in place: a call for each would slow down large files.
        if tag == "edge":
            is_directed = attributes.get("type", self.default_edge_type) == "directed"
            self.graph.directed |= is_directed
            source = attributes.get("source")
            target = attributes.get("target")
            self.open_items.append((tag, self.graph.add_edge(source, target, is_directed)))
            for name in _KEPT_ON_EDGES:
                if name in attributes:
                    self._add_value(name, attributes[name])
        elif tag == "node":
            values = {name: attributes[name] for name in _KEPT_ON_NODES if name in attributes}
            node = self.graph.add_node(attributes.get("id"), labels=values, attributes=values)
            self.open_items.append((tag, node))
            self.graph.nested |= "pid" in attributes or "node" in self.path
        elif tag == "parent":
            self.graph.nested = True
        elif tag in ("nodes", "edges") and attributes.get("count", "").isdecimal():
            self._declare_count(tag.removesuffix("s"), attributes["count"])
        elif tag == "graph":
            self.default_edge_type = attributes.get("defaultedgetype", self.default_edge_type)
            if attributes.get("mode") == "dynamic":
                self.document.note(Note("times ignored", NoteKind.IGNORED_DATA))
        elif self.open_items:
            self._start_inside_item(tag, attributes)
        else:
            self._start_declaration(tag, attributes)

    def end(self, tag: str) -> None:
        if tag in ("node", "edge"):
            self.open_items.pop()
        elif tag == "spells" and self.open_items and self.spells:
            self._end_spells()
        elif tag == "default" and self.parser.CharacterDataHandler:
            self._end_default()

    def _end_spells(self) -> None:
        """Give the open item the earliest start and the latest end of its spells.

        A spell without a start or an end is unbounded on that side, and so is then the item.
        """
        starts, ends = zip(*self.spells, strict=True)
        self._add_value("start", min(starts, key=_time_order) if all(starts) else "")
        self._add_value("end", max(ends, key=_time_order) if all(ends) else "")
        self.spells = []

    def _declare_count(self, noun: str, digits: str) -> None:
        # An outer count may or may not include inner ones, so only the largest is certain.
        declared = int(digits[:MOST_COUNT_DIGITS])
        self.declared_counts[noun] = max(self.declared_counts[noun], declared)

    def _start_declaration(self, tag: str, attributes: dict[str, str]) -> None:
        """Handle the elements that declare attributes and their defaults."""
        if tag == "attributes":
            self.latest_attribute = (attributes.get("class", "node"), "")
        elif tag == "attribute":
            self._declare_attribute(attributes)
        elif tag == "default" and self.latest_attribute in self.titles:
            self.default_parts = []
            self.parser.CharacterDataHandler = self.default_parts.append

    def _declare_attribute(self, attributes: dict[str, str]) -> None:
        kind, _ = self.latest_attribute
        id = attributes.get("id", "")
        title = attributes.get("title") or id
        if attributes.get("type", "").startswith("list"):
            title = ""
        elif kind == "edge" and title.lower() == WEIGHT:
            title = WEIGHT  # Gephi declares a weight that changes over time as an attribute.
        self.latest_attribute = (kind, id)
        self.titles[kind, id] = title
        if kind in self.graph.types:
            self.graph.types[kind].declare(title, attributes.get("type") == "string")

    def _end_default(self) -> None:
        self.parser.CharacterDataHandler = None
        kind, _ = self.latest_attribute
        cells = self.graph.fields if kind == "edge" else self.graph.attributes
        cells.defaults[self.titles[self.latest_attribute]] = "".join(self.default_parts)

    def _start_inside_item(self, tag: str, attributes: dict[str, str]) -> None:
        """Handle a value, a spell or a part of the drawing of the open item."""
        kind, number = self.open_items[-1]
        if tag == "attvalue":
            id = attributes.get("for", attributes.get("id", ""))
            title = self.titles.get((kind, id), id)
            self._add_value(title, attributes.get("value", ""))
        elif tag == "spell":
            timestamp = attributes.get("timestamp", "")
            start = attributes.get("start", timestamp)
            end = attributes.get("end", timestamp)
            self.spells.append((start, end))
        elif self.path[-1] == "node":
            tag_without_prefix = tag.rpartition(":")[2]
            self.graph.drawings.add(number, _drawing(tag_without_prefix, attributes))

    def _add_value(self, name: str, text: str) -> None:
        """Give the open item a value."""
        kind, number = self.open_items[-1]
        if kind == "node":
            self.graph.attributes.add(number, {name: text})
        elif self.graph.fields.declare(name):
            self.graph.fields.add(number, {name: text}, self.offset)


def _time_order(time: str) -> tuple[float, str]:
    """Return a key that sorts times. They are numbers, or else ISO dates, which sort as text."""
    try:
        return float(time), ""
    except ValueError:
        return 0.0, time


def _drawing(tag: str, attributes: dict[str, str]) -> Drawing:
    """Return what a <viz:color>, <viz:size> or <viz:position> says, and nothing for other tags."""
    if tag == "color":
        channels: Drawing = {name: attributes[name] for name in "rgb" if name in attributes}
        return channels or colour(attributes.get("hex", ""))
    if tag == "size":
        return {"size": attributes.get("value")}
    if tag == "position":
        return coordinates(attributes)
    return {}


def recognises(document: Document, name: str) -> bool:
    """Return whether the document is GEXF. `name`, the format's name, is not needed here."""
    return root_of(document) == "gexf"


def read(document: Document) -> Records:
    reader = _GexfReader(document)
    reader.parse()
    for noun, declared in reader.declared_counts.items():
        reader.graph.check_count(noun, declared)
    reader.graph.fields.default_weight_to_one()
    return reader.graph.finish(read)
