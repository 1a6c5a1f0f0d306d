"""Streaming XML, with line numbers and without entities, for GraphML, GEXF and XGMML."""

import re
from abc import ABC, abstractmethod

from coretui.readers.formats.declared import DEEPEST_NESTING, DeclaredGraph
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote

_CHUNK_BYTES = 2**20  # The most that Python hands to expat at once.
_LONGEST_TAG = 64_000_000
_ROOT = re.compile(
    r"(?s)\s*(?>(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)\s*)*"
    r"<(?:[\w.-]+:)?([\w.-]+)(?=\s|/?>)"
)
_SURELY_XML = re.compile(r"""\s*<(?:\?xml\s|!--\s|!DOCTYPE\s|[\w.:-]+\s+[\w.:-]+\s*=\s*["'])""")
_CUSTOM_ENTITY = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)[A-Za-z_][\w.-]*;")


def root_of(document: Document) -> str | None:
    """The root element's name ('' if out of sight), or None when this is not XML."""
    head = document.head
    root = _ROOT.match(head)
    if _SURELY_XML.match(head):
        return root[1] if root else ""
    if not root:
        return None
    # `<a> <b>` is an edge between two names, so ask for more than one tag.
    name = root[1]
    closed = f"{name}>".encode() in document.data[-256:].rpartition(b"</")[2]
    has_graph = name in ("graphml", "gexf") and re.search(r"<graph[\s>]", head)
    return name if has_graph or (closed and b"</" in document.data[-256:]) else None


class XmlReader(ABC):
    """Calls `start` and `end` per element, while `path` holds the elements around it."""

    root: str

    def __init__(self, document: Document) -> None:
        from xml.parsers import expat

        self.document = document
        self.graph = DeclaredGraph(document)
        self.path: list[str] = []
        self.root_attributes: dict[str, str] = {}
        self._prefix = ""
        self._graphs = self._first = 0
        self.parser = expat.ParserCreate("utf-8")  # Whatever it declares, it is UTF-8 by now.
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.StartDoctypeDeclHandler = self._doctype
        self.parser.EntityDeclHandler = self._entity
        self.parser.specified_attributes = True

    @abstractmethod
    def start(self, tag: str, attributes: dict[str, str]) -> None: ...

    @abstractmethod
    def end(self, tag: str) -> None: ...

    @property
    def offset(self) -> int:
        """Where the current element starts."""
        return self._first + self.parser.CurrentByteIndex

    def parse(self) -> None:
        from xml.parsers import expat

        data = self.document.data
        first = max(0, data.find(b"<", 0, 4096))  # expat refuses space before the declaration.
        self._first = first = first if data[:first].isspace() else 0
        skipped = data.count(b"\n", 0, first)
        self.document.job.begin("parsing", len(data))
        try:
            self._feed(first)
        except InputError as error:
            error.line = error.line or self.parser.CurrentLineNumber + skipped
            raise
        except expat.ExpatError as error:
            cause = f"the XML is cut off or broken: {expat.ErrorString(error.code)}"
            raise InputError(cause, self.document.name, error.lineno + skipped) from None

    def _feed(self, first: int) -> None:
        data = self.document.data
        for start in range(first, len(data), _CHUNK_BYTES):
            # expat scans an unfinished tag again with every chunk.
            if start - self.parser.CurrentByteIndex > _LONGEST_TAG:
                raise InputError(f"a tag is longer than {_LONGEST_TAG // 10**6} MB")
            self.parser.Parse(data[start : start + _CHUNK_BYTES], False)
            self.document.job.advance(_CHUNK_BYTES)
        self.parser.Parse(b"", True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if not self.path:
            if name.rpartition(":")[2] != self.root:
                wanted = self.root if self.document.options.format else "GraphML, GEXF or XGMML"
                raise InputError(f"this XML is not {wanted}: its root is {quote(name)}")
            self._prefix = name.removesuffix(self.root)
            self.root_attributes = attributes
        elif len(self.path) >= DEEPEST_NESTING:
            raise InputError(f"elements are nested more than {DEEPEST_NESTING} deep")
        tag = name.removeprefix(self._prefix)
        if tag == "graph" and len(self.path) == 1:
            self._graphs += 1
            if self._graphs > 1:
                raise InputError("a second graph starts here; save each in a file of its own")
        if self.path:
            self.start(tag, attributes)
        self.path.append(tag)

    def _end(self, _: str) -> None:
        self.end(self.path.pop())

    def _doctype(self, *_: object) -> None:
        # With a DTD that it does not fetch, expat silently drops unknown entities from ids.
        if entity := _CUSTOM_ENTITY.search(self.document.data):
            cause = f"XML entities such as {quote(entity[0].decode())} are not accepted"
            raise self.document.error(cause, entity.start())

    def _entity(self, *_: object) -> None:
        raise InputError("XML entity declarations are not accepted")
