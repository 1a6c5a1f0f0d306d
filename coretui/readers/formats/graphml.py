"""GraphML, with nested graphs flattened."""

from coretui.graph.records import Records
from coretui.readers.formats.declared import LABEL_KEYS
from coretui.readers.formats.xml_stream import XmlReader, root_of
from coretui.readers.source.document import Document, Format
from coretui.runtime.errors import InputError


class _Reader(XmlReader):
    root = "graphml"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.key_names: dict[str, str] = {}
        self.open_nodes: list[tuple[str | None, dict[str, str]]] = []
        self.edge_defaults: list[str | None] = []
        self.counts: dict[str, str] = {}
        self.data_depth = 0
        """Above 0 inside a <data>, whose content is never part of the graph."""
        self.label: tuple[str, int] | None = None
        """The label being read: its key and the depth of its element."""
        self.text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.data_depth:
            self.data_depth += 1
            self._start_drawing(tag, attributes)
        elif tag in ("data", "default", "desc"):
            self.data_depth = 1
            self._start_data(attributes.get("key", ""))
        elif tag == "node":
            self.open_nodes.append((attributes.get("id"), {}))
        elif tag == "edge":
            self.graph.add_edge(attributes.get("source"), attributes.get("target"))
            by_default = "true" if self.edge_defaults[-1:] == ["directed"] else "false"
            self.graph.directed |= attributes.get("directed", by_default) in ("true", "1")
        elif tag == "key":
            self.key_names[attributes.get("id", "")] = attributes.get("attr.name", "").lower()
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
            if self.label and self.label[1] == len(self.path):
                self._end_label(self.label[0])
        elif tag == "node":
            self.graph.add_node(*self.open_nodes.pop())
        elif tag == "graph":
            self.edge_defaults.pop()

    def _start_data(self, key: str) -> None:
        name = self.key_names.get(key) or key.lower()
        if self.path[-1] == "edge":
            self.graph.weighted |= name == "weight"
        elif self.path[-1] == "node" and name in LABEL_KEYS:
            self._start_label(name)

    def _start_drawing(self, tag: str, attributes: dict[str, str]) -> None:
        """yEd keeps a node's label in its drawing."""
        if self.path[-self.data_depth] != "node" or self.label:
            return
        if tag.endswith((":NodeLabel", ":Label.Text")):
            self._start_label("label")
        elif tag.endswith(":Label") and "Text" in attributes:
            self.open_nodes[-1][1].setdefault("label", attributes["Text"])

    def _start_label(self, key: str) -> None:
        self.label, self.text = (key, len(self.path)), []
        self.parser.CharacterDataHandler = self.text.append

    def _end_label(self, key: str) -> None:
        self.label = self.parser.CharacterDataHandler = None
        if text := "".join(self.text).strip():
            self.open_nodes[-1][1].setdefault(key, text)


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
    return reader.graph.finish()


GRAPHML = Format("graphml", "GraphML", _recognises, _read)
