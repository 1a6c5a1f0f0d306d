"""Reads DOT, the language of Graphviz.

    graph {
      node [color="#ff8000"]
      a [label="Ada"]
      a -- b -- c [weight=2]
      c -- { d e }
    }

The statement `node [...]` sets defaults for the nodes that follow. An edge statement is a *chain*
of operands, each of which is joined to the next. An operand is a node, a list of nodes, or a
subgraph in braces, which stands for every node in it. Subgraphs mean nothing else here.

A `strict` graph has each edge once: a later statement of an edge only changes its attributes.
"""

import html
import re
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import NamedTuple

from coretui.graph.records import Records
from coretui.readers.formats.copied_values import CopiedValues
from coretui.readers.formats.declared import DEEPEST_NESTING, DeclaredGraph
from coretui.readers.formats.dot_tokens import GAP, STRING, Html, tokens
from coretui.readers.formats.drawing import Drawing, colour
from coretui.readers.formats.unsupported import SECOND_GRAPH
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote
from coretui.runtime.memory import require_memory

# `graph x {}` and `graph x {'weight': 1}` are lines of a networkx edge list.
_START = re.compile(
    rf"""
    {GAP} (?: strict \b {GAP} )? (?:di)? graph \b {GAP}
    (?: [^\s{{"\[,;]++ | {STRING} )? {GAP}      # the graph's name
    \{{
    (?! ' | \}} \s* \S | "[^"\n]*": \s )        # no Python or JSON dictionary
    """,
    re.IGNORECASE | re.VERBOSE,
)
_LINE_BREAK_ESCAPE = re.compile(r"\\[nlr]")
_HTML_TAG = re.compile(r"(?i)<(?P<separator>/?(?:br|td|tr)\b)?[^<>]*>")
_ENTITY = re.compile(r"&#?\w{1,32};")
_RECORD_LAYOUT = re.compile("[|<{]")

# Two short lists of nodes can stand for very many edges. So the memory that the edges will need is
# estimated once there are this many, and again whenever their number has doubled.
_EDGES_AT_FIRST_CHECK = 2**16
_BYTES_PER_EDGE = 100
# Fewer edges than this are added faster one at a time than through arrays.
_FEWEST_EDGES_IN_BULK = 100

_Attributes = dict[str, str]
_NodeSet = dict[str, None]
"""The names of some nodes, as keys: unlike a set, a dict keeps their order."""


class _Edge(NamedTuple):
    source: str
    target: str
    attributes: _Attributes
    offset: int
    """The byte offset of the statement's attributes."""


@dataclass
class _Scope:
    """The state of the graph, or of a subgraph."""

    defaults: dict[str, _Attributes]
    """The default attributes for 'node' and for 'edge'."""
    members: _NodeSet = field(default_factory=dict)
    earlier_members: int = 0
    """How many members it had when it was last opened. The scopes around it have those already."""
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)
    """The subgraphs that have a name, by which they may be opened again."""
    chain: list[_NodeSet] = field(default_factory=list)
    """The operands so far of the statement that is being read."""


class _Parser:
    """Adds the edges of a document to `graph`, and collects its nodes in `nodes`.

    Open subgraphs are kept on a stack, so that Python's limit on recursion does not apply.
    """

    def __init__(self, document: Document) -> None:
        self.document = document
        self.graph = DeclaredGraph(document)
        self.nodes: dict[str, _Attributes] = {}
        """The attributes of each node. Nodes share these dicts, so none is changed in place."""
        self.copied = CopiedValues(document)
        self.scopes = [_Scope({"node": {}, "edge": {}})]
        self.is_strict = False
        self.strict_edges: dict[tuple[str, str], _Edge] = {}
        """The edges of a strict graph, by their ends. They may change until the graph's end."""
        self.edge_count = 0
        self.edges_at_next_check = _EDGES_AT_FIRST_CHECK
        self._tokens = tokens(document)
        self.token = next(self._tokens)
        """The first token that has not been consumed."""

    def parse(self) -> None:
        self.is_strict = self._accept("strict")
        self.graph.directed = self._accept("digraph")
        self.graph.one_way = self.graph.directed
        if not self.graph.directed:
            self._expect("graph", "'graph' or 'digraph'")
        if self.token.kind == "id":
            self._read_id()  # The graph's name.
        self._expect("{", "'{'")
        while self.scopes:
            self._read_next_part()
        self._accept(";")
        if self.token.kind in ("strict", "graph", "digraph"):
            raise self._error(SECOND_GRAPH)
        self._expect("end", "nothing after the graph's last }")
        for edge in self.strict_edges.values():
            self._add_edge(edge)

    def _read_next_part(self) -> None:
        """Read a setting, a brace, a semicolon, or one operand of a chain."""
        scope = self.scopes[-1]
        kind = self.token.kind
        if kind == "id":
            name = self._read_id()
            if not scope.chain and self._accept("="):
                self._read_id()  # A setting of the graph, such as rankdir=LR.
            else:
                self._extend_chain(self._read_node_list(name), is_subgraph=False)
        elif kind in ("subgraph", "{"):
            self._open_subgraph()
        elif scope.chain:
            raise self._unexpected("a node")
        elif self._accept("}"):
            self._close_scope()
        elif kind in ("graph", "node", "edge"):
            self._accept(kind)
            if self.token.kind != "[":
                raise self._unexpected("'['")
            attributes = self._read_attributes()
            if kind == "edge":
                attributes = self._needed_by_edges(attributes)
            if kind != "graph":
                scope.defaults[kind] = self._merged(scope.defaults[kind], attributes)
        else:
            self._expect(";", "a statement or '}'")

    def _open_subgraph(self) -> None:
        outer = self.scopes[-1]
        scope = _Scope(dict(outer.defaults))
        if self._accept("subgraph") and self.token.kind == "id":
            scope = outer.subgraphs.setdefault(self._read_id(), scope)
        if len(self.scopes) > DEEPEST_NESTING:
            raise self._error(f"subgraphs are nested more than {DEEPEST_NESTING} deep")
        if self._accept("{"):
            scope.earlier_members = len(scope.members)
            self.scopes.append(scope)
        elif scope.members:  # Old files name a subgraph again without braces.
            self._extend_chain(scope.members, is_subgraph=True)
        else:
            raise self._unexpected("'{'")

    def _close_scope(self) -> None:
        """Leave the graph or a subgraph. A subgraph becomes an operand in the scope around it."""
        closed = self.scopes.pop()
        if self.scopes:
            added = len(closed.members) - closed.earlier_members
            newest_first = list(islice(reversed(closed.members), added))
            self.scopes[-1].members.update(dict.fromkeys(reversed(newest_first)))
            self._extend_chain(closed.members, is_subgraph=True)

    def _read_node_list(self, name: str) -> _NodeSet:
        """Read nodes that are separated by commas. `name` is the first, which is already read."""
        scope = self.scopes[-1]
        listed: _NodeSet = {}
        while True:
            name = name or '""'  # DOT allows an empty name, but a graph here does not.
            if name not in self.nodes:
                self.nodes[name] = self._merged(scope.defaults["node"], {})
            listed[name] = None
            scope.members[name] = None
            while self._accept(":"):  # A port is only where the line is drawn to.
                self._read_id()
            if not self._accept(","):
                return listed
            name = self._read_id()

    def _extend_chain(self, operand: _NodeSet, is_subgraph: bool) -> None:
        """Add an operand to the chain. If no edge mark follows, carry out the whole statement.

        The attributes at its end are those of its edges or, if it has none, of its nodes.
        """
        scope = self.scopes[-1]
        scope.chain.append(operand)
        if self._accept("--") or self._accept("->"):
            return
        offset = self.token.offset
        attributes = self._read_attributes()
        if len(scope.chain) == 1 and attributes and not is_subgraph:
            for name in operand:
                self.nodes[name] = self._merged(self.nodes[name], attributes)
        if len(scope.chain) > 1 and attributes:
            attributes = self._needed_by_edges(attributes)
        for sources, targets in pairwise(scope.chain):
            self._join(sources, targets, attributes, offset)
        scope.chain = []

    def _needed_by_edges(self, attributes: _Attributes) -> _Attributes:
        """Declare the attributes as fields, and return only those whose values will be used."""
        needed = {}
        for key, value in attributes.items():
            if self.graph.fields.declare(key) or key == "dir":
                needed[key] = value
        return needed

    def _merged(self, earlier: _Attributes, stated: _Attributes) -> _Attributes:
        """Return the earlier attributes with the stated ones on top, and count them as copied."""
        merged = earlier | stated if stated else earlier
        if merged:
            self.copied.add(merged, self.token.offset)
        return merged

    def _join(
        self, sources: _NodeSet, targets: _NodeSet, attributes: _Attributes, offset: int
    ) -> None:
        """Add an edge from each source to each target, with the statement's `attributes`."""
        if not targets:
            return
        self.edge_count += len(sources) * len(targets)
        if self.edge_count > self.edges_at_next_check:
            line = self.document.line_number(self.token.offset)
            require_memory(_BYTES_PER_EDGE * self.edge_count, "its edges", line)
            self.edges_at_next_check = 2 * self.edge_count
        with_defaults = self.scopes[-1].defaults["edge"] | attributes
        if self.is_strict:
            self._keep_once(sources, targets, _Edge("", "", with_defaults, offset), attributes)
            return
        is_large = len(sources) * len(targets) >= _FEWEST_EDGES_IN_BULK
        if is_large and not any(map(self.graph.fields.declare, with_defaults)):
            self.graph.add_all_pairs(sources, targets, _one_way(with_defaults))
            return
        for source in sources:
            self.document.job.check()
            for target in targets:
                self._add_edge(_Edge(source, target, with_defaults, offset))

    def _keep_once(
        self, sources: _NodeSet, targets: _NodeSet, model: _Edge, stated: _Attributes
    ) -> None:
        """Keep edges like `model` in a strict graph. Known ones take only what is `stated`."""
        edges = self.strict_edges
        edges_before = len(edges)
        for source in sources:
            self.document.job.check()
            for target in targets:
                is_in_order = self.graph.directed or source <= target
                ends = (source, target) if is_in_order else (target, source)
                known = edges.get(ends)
                if known is None:
                    edges[ends] = _Edge(source, target, model.attributes, model.offset)
                elif stated:
                    edges[ends] = known._replace(attributes=known.attributes | stated)
        # A subgraph that is joined to itself states each new edge twice. More is only repetition.
        repeated = len(sources) * len(targets) - 2 * (len(edges) - edges_before)
        if repeated > 0:
            self.copied.add_count(repeated, model.offset)

    def _add_edge(self, edge: _Edge) -> None:
        number = self.graph.add_edge(edge.source, edge.target, _one_way(edge.attributes))
        self.graph.fields.add(number, edge.attributes, edge.offset)

    def _read_attributes(self) -> _Attributes:
        """Read any number of lists like `[weight=2, bold]`. A key without a value is 'true'."""
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._read_id()
                attributes[key] = self._read_id() if self._accept("=") else "true"
                if not self._accept(","):
                    self._accept(";")
        return attributes

    def _read_id(self) -> str:
        """Read a name or value, which may be several strings with + between them."""
        parts = [self._expect("id", "a name")]
        while self._accept("+"):
            parts.append(self._expect("id", "a name"))
        if len(parts) == 1:
            return parts[0]  # Joining would turn `Html` into a plain string.
        return "".join(parts)

    def _accept(self, kind: str) -> bool:
        """Consume the next token if it is of this kind, and return whether it was."""
        if self.token.kind != kind:
            return False
        self.token = next(self._tokens)
        return True

    def _expect(self, kind: str, expected: str) -> str:
        """Consume a token of this kind and return its text, or say what was `expected`."""
        text = self.token.text
        if not self._accept(kind):
            raise self._unexpected(expected)
        return text

    def _unexpected(self, expected: str) -> InputError:
        if self.token.kind == "end":
            return self._error("the graph is never closed; the file may be cut off")
        return self._error(f"expected {expected}, found {quote(self.token.text)}")

    def _error(self, cause: str) -> InputError:
        return self.document.error(cause, self.token.offset)


def _one_way(attributes: _Attributes) -> bool | None:
    """Return False for an edge with no arrow or two, and None for one that follows the graph."""
    return False if attributes.get("dir") in ("none", "both") else None


def _label(name: str, attributes: _Attributes) -> str:
    """Return a node's label as Graphviz would draw it, but on one line.

    The label of a node with the shape `record` may lay out several boxes. Then it names nothing.
    """
    label = attributes.get("label", "")
    if isinstance(label, Html):
        without_tags = _HTML_TAG.sub(lambda tag: " " if tag["separator"] else "", label)
        return " ".join(html.unescape(without_tags).split())
    if attributes.get("shape", "").lower().endswith("record") and _RECORD_LAYOUT.search(label):
        return ""
    # Only entities with their semicolon count, since html.unescape would also change "R&regs".
    label = _ENTITY.sub(lambda entity: html.unescape(entity[0]), label)
    return _LINE_BREAK_ESCAPE.sub(" ", label).replace("\\N", name)


def _drawing(attributes: _Attributes) -> Drawing:
    """Return a node's colour, and its position from an attribute like `pos="10,20!"`."""
    position = attributes.get("pos", "").removesuffix("!").split(",")
    drawing: Drawing = {}
    if len(position) > 1:
        drawing = dict(zip("xyz", position, strict=False))
    return drawing | colour(attributes.get("fillcolor", attributes.get("color", "")))


def recognises(document: Document, name: str) -> bool:
    """Return whether the document is DOT. `name`, the format's name, is not needed here."""
    return document.source.suffix == ".gv" or bool(_START.match(document.head))


def read(document: Document) -> Records:
    parser = _Parser(document)
    parser.parse()
    for name, attributes in parser.nodes.items():
        if "\\N" in (label := attributes.get("label", "")):
            parser.copied.add_text(label.count("\\N") * len(name))
        labelled = attributes | {"label": _label(name, attributes)}
        parser.graph.add_node(str(name), labelled, labelled, _drawing(attributes))
    parser.graph.fields.default_weight_to_one()
    return parser.graph.finish(read)
