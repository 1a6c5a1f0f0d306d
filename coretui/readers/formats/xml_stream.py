"""Recognises XML and parses it as a stream of elements, for GraphML, GEXF and XGMML.

Errors carry line numbers. Custom entities are refused, since they can expand a small file without
limit or refer to other files.
"""

import re
from abc import ABC, abstractmethod

from coretui.readers.formats.declared import DEEPEST_NESTING, DeclaredGraph
from coretui.readers.formats.unsupported import SECOND_GRAPH
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote

MOST_COUNT_DIGITS = 30
"""A declared count is cut to this length, since Python refuses to convert very long numbers."""

_CHUNK_BYTES = 2**20  # The most that Python hands to expat at once.
# expat scans an unfinished tag again with every chunk, so its time grows with the length squared.
_LONGEST_TAG = 64_000_000
# How far from the start the first tag is looked for, and how far from the end the last.
_START_BYTES = 4096
_END_BYTES = 256

_ROOT_TAG = re.compile(
    r"""
    \s*
    (?>                                                 # what may come before the root:
        (?: <\? .*? \?>                                 # the declaration or an instruction,
          | <!-- .*? -->                                # a comment,
          | <!DOCTYPE [^>\[]* (?: \[ .*? \] \s* )? >    # or the document type
        ) \s*
    )*
    < (?: [\w.-]+ : )? (?P<name> [\w.-]+ ) (?= \s | /?> )
    """,
    re.DOTALL | re.VERBOSE,
)
_SURELY_XML = re.compile(
    r"""
    \s* <
    (?: \?xml\s | !--\s | !DOCTYPE\s
      | [\w.:-]+ \s+ [\w.:-]+ \s* = \s* ["']    # a tag with an attribute
    )
    """,
    re.VERBOSE,
)
_GRAPH_TAG = re.compile(r"<graph[\s>]")
_CUSTOM_ENTITY = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)[A-Za-z_][\w.-]*;")


def root_of(document: Document) -> str | None:
    """Return the name of the root element without its prefix, or None if this is not XML.

    The name is empty for XML whose root cannot be found in the document's head.
    """
    root = _ROOT_TAG.match(document.head)
    if _SURELY_XML.match(document.head):
        return root["name"] if root else ""
    if not root:
        return None
    # `<a> <b>` is an edge between two names, so one tag alone proves nothing.
    name = root["name"]
    has_graph = name in ("graphml", "gexf") and _GRAPH_TAG.search(document.head)
    if has_graph or _ends_by_closing(document, name):
        return name
    return None


def _ends_by_closing(document: Document, name: str) -> bool:
    """Return whether the last closing tag of the document is that of the named element."""
    _, bracket, last_tag = document.data[-_END_BYTES:].rpartition(b"</")
    return bool(bracket) and f"{name}>".encode() in last_tag


class XmlReader(ABC):
    """The base of a format's reader, which fills `graph` from its `start` and `end` methods."""

    root: str
    """The name that the root element must have."""

    def __init__(self, document: Document) -> None:
        from xml.parsers import expat

        self.document = document
        self.graph = DeclaredGraph(document)
        self.path: list[str] = []
        """The tags of the elements around the current one, outermost first."""
        self.root_attributes: dict[str, str] = {}
        self._namespace_prefix = ""
        self._has_graph = False
        self._skipped_bytes = 0
        self.parser = expat.ParserCreate("utf-8")  # Whatever it declares, it is UTF-8 by now.
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._on_start
        self.parser.EndElementHandler = self._on_end
        self.parser.StartDoctypeDeclHandler = self._refuse_entity_references
        self.parser.EntityDeclHandler = self._refuse_entity_declaration
        self.parser.specified_attributes = True

    @abstractmethod
    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Handle the start of an element below the root. `tag` is without the root's prefix."""

    @abstractmethod
    def end(self, tag: str) -> None:
        """Handle the end of an element."""

    @property
    def offset(self) -> int:
        """The byte offset at which the current tag starts."""
        return self._skipped_bytes + self.parser.CurrentByteIndex

    def parse(self) -> None:
        """Parse the whole document, and give any error its line number."""
        from xml.parsers import expat

        data = self.document.data
        # expat refuses white space before the declaration.
        first_tag = data.find(b"<", 0, _START_BYTES)
        if first_tag > 0 and data[:first_tag].isspace():
            self._skipped_bytes = first_tag
        skipped_lines = data.count(b"\n", 0, self._skipped_bytes)
        self.document.job.begin("parsing", len(data))
        try:
            self._feed_in_chunks()
        except InputError as error:
            if not error.line:
                error.line = self.parser.CurrentLineNumber + skipped_lines
            raise
        except expat.ExpatError as error:
            cause = f"the XML is cut off or broken: {expat.ErrorString(error.code)}"
            raise InputError(
                cause, self.document.source.name, error.lineno + skipped_lines
            ) from None

    def _feed_in_chunks(self) -> None:
        data = self.document.data
        for start in range(self._skipped_bytes, len(data), _CHUNK_BYTES):
            if start - self.parser.CurrentByteIndex > _LONGEST_TAG:
                raise InputError(f"a tag is longer than {_LONGEST_TAG // 10**6} MB")
            self.parser.Parse(data[start : start + _CHUNK_BYTES], False)
            self.document.job.advance(_CHUNK_BYTES)
        self.parser.Parse(b"", True)

    def _on_start(self, name: str, attributes: dict[str, str]) -> None:
        if not self.path:
            self._start_root(name, attributes)
            return
        if len(self.path) >= DEEPEST_NESTING:
            raise InputError(f"elements are nested more than {DEEPEST_NESTING} deep")
        tag = name.removeprefix(self._namespace_prefix)
        if tag == "graph" and len(self.path) == 1:
            if self._has_graph:
                raise InputError(SECOND_GRAPH)
            self._has_graph = True
        self.start(tag, attributes)
        self.path.append(tag)

    def _start_root(self, name: str, attributes: dict[str, str]) -> None:
        if name.rpartition(":")[2] != self.root:
            wanted = self.root if self.document.options.format else "GraphML, GEXF or XGMML"
            raise InputError(f"this XML is not {wanted}: its root is {quote(name)}")
        self._namespace_prefix = name.removesuffix(self.root)
        self.root_attributes = attributes
        self.path.append(self.root)

    def _on_end(self, _: str) -> None:
        self.end(self.path.pop())

    def _refuse_entity_references(self, *_: object) -> None:
        # With a DTD that it does not fetch, expat silently drops unknown entities from ids.
        if entity := _CUSTOM_ENTITY.search(self.document.data):
            cause = f"XML entities such as {quote(entity[0].decode())} are not accepted"
            raise self.document.error(cause, entity.start())

    def _refuse_entity_declaration(self, *_: object) -> None:
        raise InputError("XML entity declarations are not accepted")
