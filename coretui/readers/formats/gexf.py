"""GEXF 1.1 to 1.3, with hierarchies flattened and all times merged."""

from collections import Counter

from coretui.graph.build_options import WEIGHT
from coretui.graph.records import Records
from coretui.readers.formats.drawing import Drawing, colour, coordinates
from coretui.readers.formats.xml_stream import XmlReader, root_of
from coretui.readers.source.document import Document, Format

_TIMES = ("start", "end", "timestamp")
_ON_NODES = ("label", *_TIMES)
_ON_EDGES = (WEIGHT, "label", "kind", *_TIMES)


class _Reader(XmlReader):
    root = "gexf"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.edge_type = "undirected"
        self.counts: Counter[str] = Counter()
        self.titles: dict[tuple[str, str], str] = {}
        """By class and id. Empty for lists, which are no single value."""
        self.declaring = ("node", "")
        """The class and id of the latest <attribute>."""
        self.open_items: list[tuple[str, int]] = []
        """'node' or 'edge', and its number."""
        self.span: dict[str, str] = {}
        """From the start of the open item's first spell to the end of its last."""
        self.text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "edge":
            is_directed = attributes.get("type", self.edge_type) == "directed"
            self.graph.directed |= is_directed
            edge = self.graph.add_edge(
                attributes.get("source"), attributes.get("target"), is_directed
            )
            self.open_items.append((tag, edge))
            for name in _ON_EDGES:
                if name in attributes:
                    self._add(name, attributes[name])
        elif tag == "node":
            own = {name: attributes[name] for name in _ON_NODES if name in attributes}
            self.open_items.append((tag, self.graph.add_node(attributes.get("id"), own, own)))
            self.graph.nested |= "pid" in attributes or "node" in self.path
        elif tag == "parent":
            self.graph.nested = True
        elif tag in ("nodes", "edges") and attributes.get("count", "").isdecimal():
            # An outer count may or may not include inner ones, so only the largest is certain.
            self.counts[tag[:-1]] = max(self.counts[tag[:-1]], int(attributes["count"][:30]))
        elif tag == "graph":
            self.edge_type = attributes.get("defaultedgetype", self.edge_type)
            if attributes.get("mode") == "dynamic":
                self.document.notes.append("times ignored")
        elif self.open_items:
            self._start_inside_item(tag, attributes)
        else:
            self._start_declaration(tag, attributes)

    def end(self, tag: str) -> None:
        if tag in ("node", "edge"):
            self.open_items.pop()
        elif tag == "spells" and self.open_items:
            for name, time in self.span.items():
                self._add(name, time)
            self.span = {}
        elif tag == "default" and self.parser.CharacterDataHandler:
            self.parser.CharacterDataHandler = None
            cells = self.graph.fields if self.declaring[0] == "edge" else self.graph.attributes
            cells.defaults[self.titles[self.declaring]] = "".join(self.text)

    def _start_declaration(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "attributes":
            self.declaring = attributes.get("class", "node"), ""
        elif tag == "attribute":
            kind, id = self.declaring = self.declaring[0], attributes.get("id", "")
            title = attributes.get("title") or id
            # Gephi declares a weight that changes over time as an attribute.
            title = WEIGHT if kind == "edge" and title.lower() == WEIGHT else title
            self.titles[kind, id] = "" if attributes.get("type", "").startswith("list") else title
        elif tag == "default" and self.declaring in self.titles:
            self.text = []
            self.parser.CharacterDataHandler = self.text.append

    def _start_inside_item(self, tag: str, attributes: dict[str, str]) -> None:
        kind, number = self.open_items[-1]
        if tag == "attvalue":
            id = attributes.get("for", attributes.get("id", ""))
            self._add(self.titles.get((kind, id), id), attributes.get("value", ""))
        elif tag == "spell":
            self.span.setdefault("start", attributes.get("start", attributes.get("timestamp", "")))
            self.span["end"] = attributes.get("end", attributes.get("timestamp", ""))
        elif self.path[-1] == "node":
            self.graph.drawings.add(number, _drawing(tag.rpartition(":")[2], attributes))

    def _add(self, name: str, text: str) -> None:
        kind, number = self.open_items[-1]
        if kind == "node":
            self.graph.attributes.add(number, {name: text})
        elif self.graph.fields.offer(name):
            self.graph.fields.add(number, {name: text}, self.offset)


def _drawing(tag: str, attributes: dict[str, str]) -> Drawing:
    if tag == "color":
        parts: Drawing = {part: attributes[part] for part in "rgb" if part in attributes}
        return parts or colour(attributes.get("hex", ""))
    if tag == "size":
        return {"size": attributes.get("value")}
    return coordinates(attributes) if tag == "position" else {}


def _read(document: Document) -> Records:
    reader = _Reader(document)
    reader.parse()
    for noun, declared in reader.counts.items():
        reader.graph.expect(noun, declared)
    reader.graph.fields.weigh_others_as_one()
    return reader.graph.finish(_read)


GEXF = Format("gexf", "GEXF", lambda document: root_of(document) == "gexf", _read)
