"""Graphviz DOT. Subgraphs only group nodes, and an edge to one reaches each node in it."""

import html
import re
from dataclasses import dataclass, field
from itertools import pairwise

from coretui.graph.records import Records
from coretui.readers.formats.declared import DEEPEST_NESTING, DeclaredGraph
from coretui.readers.formats.dot_tokens import GAP, STRING, Html, tokens
from coretui.readers.formats.drawing import Drawing, colour
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote
from coretui.runtime.memory import require_memory

# `graph x {}` and `graph x {'weight': 1}` are lines of a networkx edge list.
_START = re.compile(
    rf"{GAP}(?:strict\b{GAP})?(?:di)?graph\b{GAP}(?:[^\s{{\"\[,;]++|{STRING})?{GAP}\{{"
    r"(?!'|\}\s*\S|\"[^\"\n]*\":\s)",
    re.IGNORECASE,
)
_LINE_ESCAPE = re.compile(r"\\[nlr]")
_TAG = re.compile(r"(?i)<(/?(?:br|td|tr)\b)?[^<>]*>")
_BYTES_PER_EDGE = 100
_EDGES_BETWEEN_CHECKS = 2**16

_Attributes = dict[str, str]
_Members = dict[str, None]


@dataclass
class _Scope:
    """The graph, or a subgraph whose braces are open."""

    defaults: dict[str, _Attributes]
    """For 'node' and for 'edge'."""
    members: _Members = field(default_factory=dict)
    named: dict[str, "_Scope"] = field(default_factory=dict)
    """Its subgraphs, which may be opened again."""
    chain: list[_Members] = field(default_factory=list)
    """The ends so far of the statement being read."""


class _Parser:
    """Open subgraphs are a stack, not recursion, so that the limit on nesting is ours."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.graph = DeclaredGraph(document)
        self.nodes: dict[str, _Attributes] = {}
        self.scopes = [_Scope({"node": {}, "edge": {}})]
        self.edges, self.next_check = 0, _EDGES_BETWEEN_CHECKS
        self._tokens = tokens(document)
        self.token = next(self._tokens)

    def parse(self) -> None:
        self._accept("strict")
        self.graph.directed = self.graph.one_way = self._accept("digraph")
        if not self.graph.directed:
            self._expect("graph", "'graph' or 'digraph'")
        if self.token.kind == "id":
            self._id()
        self._expect("{", "'{'")
        while self.scopes:
            self._step()
        self._accept(";")
        if self.token.kind in ("strict", "graph", "digraph"):
            raise self._error("a second graph starts here; save each in a file of its own")
        self._expect("end", "nothing after the graph's last }")

    def _step(self) -> None:
        """Read a setting, a brace, or the nodes at one end of an edge."""
        scope, kind = self.scopes[-1], self.token.kind
        if kind == "id":
            name = self._id()
            if not scope.chain and self._accept("="):
                self._id()
            else:
                self._extend_chain(self._node_list(name), is_subgraph=False)
        elif kind in ("subgraph", "{"):
            self._open_subgraph()
        elif scope.chain:
            raise self._unexpected("a node")
        elif self._accept("}"):
            self.scopes.pop()
            if self.scopes:
                self.scopes[-1].members.update(scope.members)
                self._extend_chain(scope.members, is_subgraph=True)
        elif kind in ("graph", "node", "edge"):
            self._accept(kind)
            if self.token.kind != "[":
                raise self._unexpected("'['")
            scope.defaults[kind] = scope.defaults.get(kind, {}) | self._attributes()
        else:
            self._expect(";", "a statement or '}'")

    def _open_subgraph(self) -> None:
        outer = self.scopes[-1]
        scope = _Scope(dict(outer.defaults))
        if self._accept("subgraph") and self.token.kind == "id":
            scope = outer.named.setdefault(self._id(), scope)
        if len(self.scopes) > DEEPEST_NESTING:
            raise self._error(f"subgraphs are nested more than {DEEPEST_NESTING} deep")
        if self._accept("{"):
            self.scopes.append(scope)
        elif scope.members:  # Old files name a subgraph again without braces.
            self._extend_chain(scope.members, is_subgraph=True)
        else:
            raise self._unexpected("'{'")

    def _node_list(self, name: str) -> _Members:
        scope, members = self.scopes[-1], dict[str, None]()
        while True:
            name = name or '""'
            self.nodes.setdefault(name, scope.defaults["node"])
            members[name] = scope.members[name] = None
            while self._accept(":"):  # A port is only where the line is drawn to.
                self._id()
            if not self._accept(","):
                return members
            name = self._id()

    def _extend_chain(self, members: _Members, is_subgraph: bool) -> None:
        scope = self.scopes[-1]
        scope.chain.append(members)
        if self._accept("--") or self._accept("->"):
            return
        offset, attributes = self.token.offset, self._attributes()
        if len(scope.chain) == 1 and attributes and not is_subgraph:
            for name in members:
                self.nodes[name] = self.nodes[name] | attributes
        for sources, targets in pairwise(scope.chain):
            self._join(sources, targets, scope.defaults["edge"] | attributes, offset)
        scope.chain = []

    def _join(
        self, sources: _Members, targets: _Members, attributes: _Attributes, offset: int
    ) -> None:
        self.edges += len(sources) * len(targets)
        if self.edges > self.next_check:  # Two short lists can stand for very many edges.
            line = self.document.line_number(self.token.offset)
            require_memory(_BYTES_PER_EDGE * self.edges, "its edges", line)
            self.next_check = 2 * self.edges
        one_way = False if attributes.get("dir") in ("none", "both") else None
        for source in sources:
            self.document.job.check()
            for target in targets:
                edge = self.graph.add_edge(source, target, one_way)
                self.graph.fields.add(edge, attributes, offset)

    def _attributes(self) -> _Attributes:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._id()
                attributes[key] = self._id() if self._accept("=") else "true"
                if not self._accept(","):
                    self._accept(";")
        return attributes

    def _id(self) -> str:
        parts = [self._expect("id", "a name")]
        while self._accept("+"):
            parts.append(self._expect("id", "a name"))
        return parts[0] if len(parts) == 1 else "".join(parts)

    def _accept(self, kind: str) -> bool:
        if self.token.kind != kind:
            return False
        self.token = next(self._tokens)
        return True

    def _expect(self, kind: str, what: str) -> str:
        text = self.token.text
        if not self._accept(kind):
            raise self._unexpected(what)
        return text

    def _unexpected(self, what: str) -> InputError:
        if self.token.kind == "end":
            return self._error("the graph is never closed; the file may be cut off")
        return self._error(f"expected {what}, found {quote(self.token.text)}")

    def _error(self, cause: str) -> InputError:
        return self.document.error(cause, self.token.offset)


def _label(name: str, attributes: _Attributes) -> str:
    """The text that Graphviz would draw. A record's label is a layout, and names nothing."""
    label = attributes.get("label", "")
    if isinstance(label, Html):
        label = _TAG.sub(lambda tag: " " if tag[1] else "", label)
        return " ".join(html.unescape(label).split())
    if attributes.get("shape", "").lower().endswith("record") and re.search("[|<{]", label):
        return ""
    return _LINE_ESCAPE.sub(" ", label).replace("\\N", name)


def _drawing(attributes: _Attributes) -> Drawing:
    place = attributes.get("pos", "").removesuffix("!").split(",")
    drawing: Drawing = dict(zip("xyz", place, strict=False)) if len(place) > 1 else {}
    return drawing | colour(attributes.get("fillcolor", attributes.get("color", "")))


def recognises(document: Document, name: str) -> bool:
    return document.suffix == ".gv" or bool(_START.match(document.head))


def read(document: Document) -> Records:
    parser = _Parser(document)
    parser.parse()
    for name, attributes in parser.nodes.items():
        labelled = attributes | {"label": _label(name, attributes)}
        parser.graph.add_node(str(name), labelled, labelled, _drawing(attributes))
    parser.graph.fields.weigh_others_as_one()
    return parser.graph.finish(read)
