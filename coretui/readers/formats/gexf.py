"""GEXF 1.1 to 1.3, with hierarchies flattened and all times merged."""

from collections import Counter

from coretui.graph.records import Records
from coretui.readers.formats.xml_stream import XmlReader, root_of
from coretui.readers.source.document import Document, Format


class _Reader(XmlReader):
    root = "gexf"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.edge_type = "undirected"
        self.counts: Counter[str] = Counter()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "node":
            self.graph.add_node(attributes.get("id"), {"label": attributes.get("label", "")})
            self.graph.nested |= "pid" in attributes or "node" in self.path
        elif tag == "edge":
            self.graph.add_edge(attributes.get("source"), attributes.get("target"))
            self.graph.directed |= attributes.get("type", self.edge_type) == "directed"
            self.graph.weighted |= "weight" in attributes
        elif tag == "attvalue":
            self.graph.weighted |= attributes.get("for") == "weight" and "edge" in self.path
        elif tag == "parent":
            self.graph.nested = True
        elif tag in ("nodes", "edges") and attributes.get("count", "").isdecimal():
            # An outer count may or may not include inner ones, so only the largest is certain.
            self.counts[tag[:-1]] = max(self.counts[tag[:-1]], int(attributes["count"][:30]))
        elif tag == "graph":
            self.edge_type = attributes.get("defaultedgetype", self.edge_type)
            if attributes.get("mode") == "dynamic":
                self.document.notes.append("times ignored")

    def end(self, tag: str) -> None:
        """Everything is in the attributes."""


def _read(document: Document) -> Records:
    reader = _Reader(document)
    reader.parse()
    for noun, declared in reader.counts.items():
        reader.graph.expect(noun, declared)
    return reader.graph.finish()


GEXF = Format("gexf", "GEXF", lambda document: root_of(document) == "gexf", _read)
