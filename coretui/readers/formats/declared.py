"""Building a graph from a file that declares its nodes and joins them by id."""

import re
from array import array
from collections import Counter
from collections.abc import Mapping

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Texts
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import Reader, all_or_each, with_unread
from coretui.readers.formats.named_cells import EdgeCells, NodeCells
from coretui.readers.formats.naming import choose_names, ids_beside
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, count, quote
from coretui.runtime.kernel import Array

DEEPEST_NESTING = 500
LABEL_KEYS = ("label", "name", "shared name", "shared_name")
"""Attributes that may name a node, best first."""
_LINE_BREAK = re.compile(r"[\n\r]+[ \t]*")
_AS_THE_GRAPH = 2
_NOTHING: Mapping[str, object] = {}


class DeclaredGraph:
    """Nodes and edges in any order. Its errors have no line; the parser adds that."""

    def __init__(self, document: Document, weight: str = WEIGHT) -> None:
        """`weight` is the field that stands in where there is none of that name."""
        self.document = document
        self.directed = False
        """The file says so, of the graph or of any edge."""
        self.one_way = True
        """For the edges that do not say it themselves."""
        self.nested = False
        self.attributes, self.drawings = NodeCells(document), NodeCells(document)
        self._aliases = {WEIGHT: weight}
        self.fields = EdgeCells(document, self._aliases)
        self._numbers: dict[str, int] = {}
        self._declared: set[str] = set()
        self._repeated: list[str] = []
        self._labels: dict[str, dict[str, str]] = {key: {} for key in LABEL_KEYS}
        self._without_id: list[
            tuple[Mapping[str, str], Mapping[str, object], Mapping[str, object]]
        ] = []
        self._ends = array("i")
        self._ways = bytearray()

    def add_node(
        self,
        id: str | None,
        labels: Mapping[str, str],
        attributes: Mapping[str, object] = _NOTHING,
        drawing: Mapping[str, object] = _NOTHING,
    ) -> int:
        """Of `labels`, those under the LABEL_KEYS count. Returns the node's number."""
        if not id:
            raise InputError("a node has no id")
        if id in self._declared:
            self._repeated.append(id)
        self._declared.add(id)
        node = self._numbers.setdefault(id, len(self._numbers))
        for key, text in labels.items():
            if key not in self._labels:
                continue
            label = text if text == id else _LINE_BREAK.sub(" ", text).strip()
            if label and self._labels[key].setdefault(id, label) != label:
                raise InputError(f"two different nodes have the id {quote(id)}")
        self.attributes.add(node, attributes)
        self.drawings.add(node, drawing)
        return node

    def add_node_without_id(
        self,
        labels: Mapping[str, str],
        attributes: Mapping[str, object],
        drawing: Mapping[str, object],
    ) -> None:
        """It gets an id once all others are known. Edges can refer to it only by its label."""
        self._without_id.append((labels, attributes, drawing))

    def add_edge(self, source: str | None, target: str | None, one_way: bool | None = None) -> int:
        """Returns the edge's number."""
        if not source or not target:
            raise InputError(f"an edge has no {'target' if source else 'source'}")
        numbers = self._numbers
        self._ends.append(numbers.setdefault(source, len(numbers)))
        self._ends.append(numbers.setdefault(target, len(numbers)))
        self._ways.append(_AS_THE_GRAPH if one_way is None else one_way)
        return len(self._ways) - 1

    def expect(self, noun: str, declared: int) -> None:
        """Warn when there are fewer of 'node' or 'edge' than the file says."""
        found = len(self._declared) if noun == "node" else len(self._ends) // 2
        if found < declared:
            self.document.warnings.append(f"{count(declared, noun)} declared, {found:,} found")

    def finish(self, read: Reader) -> Records:
        """`read` is the caller, which can be asked again for a field that was not wanted."""
        if self._without_id:
            self._give_ids()
        self._report()
        ids = list(self._numbers)
        labels = max(self._labels.values(), key=_identifying)
        names = choose_names(self.document, ids, [labels.get(id) for id in ids]) if ids else []
        self.document.job.check()
        ends = np.array(self._ends, np.int32).reshape(-1, 2)
        records = Records(
            ends,
            names,
            one_way=self._one_way(),
            fields=self.fields.wanted_fields(len(ends)),
            aliases=self._aliases,
            attributes=self._attributes(ids, names),
        )
        return with_unread(records, self.document, read, self.fields.all_names())

    def _one_way(self) -> bool | Array:
        ways = np.frombuffer(self._ways, np.uint8)
        return all_or_each(np.array([False, True, self.one_way])[ways])

    def _attributes(self, ids: list[str], names: list[str]) -> dict[str, Attribute]:
        """The user's own win over the ids and the drawing."""
        columns = self.attributes.texts(len(ids))
        for name, texts in self.drawings.texts(len(ids)).items():
            columns.setdefault(name, texts)
        attributes = ids_beside(names, ids)
        for name, texts in columns.items():
            self.document.job.check()
            if name.lower() in LABEL_KEYS:
                on_one_line = [_LINE_BREAK.sub(" ", text) for text in texts.distinct]
                attributes[name] = Attribute.of(Texts(texts.codes, on_one_line))
            elif not _repeats(texts, names) and not (name == "id" and _repeats(texts, ids)):
                attributes[name] = Attribute.of(texts)
        return attributes

    def _give_ids(self) -> None:
        labels = [node.get("label") or node.get("name") for node, _, _ in self._without_id]
        uses, number = Counter(labels), 0
        for id, node in zip(labels, self._without_id, strict=True):
            if not id or uses[id] > 1 or id in self._declared:
                while (id := f"unnamed {(number := number + 1)}") in self._numbers or id in uses:
                    self.document.job.check()
            self.add_node(id, *node)
        if stray := next((id for id in self._numbers if id not in self._declared), None):
            raise InputError(f"some nodes have no id, and the edge end {quote(stray)} is no node's")

    def _report(self) -> None:
        weights = {WEIGHT, self._aliases[WEIGHT]}
        notes = {
            "directions ignored": self.directed,
            "weights ignored": not weights.isdisjoint(map(str.lower, self.fields.names)),
            "nesting ignored: groups and their members are all nodes": self.nested,
        }
        self.document.notes.extend(note for note, applies in notes.items() if applies)
        undeclared = [id for id in self._numbers if id not in self._declared]
        for ids, what in (
            (undeclared, "used by edges but not declared, and kept"),
            (list(dict.fromkeys(self._repeated)), "declared more than once"),
        ):
            if ids and self._declared:
                warning = f"{count(len(ids), 'node')} {what} (first: {quote(ids[0])})"
                self.document.warnings.append(warning)


def _repeats(texts: Texts, names: list[str]) -> bool:
    pairs = zip(texts.codes.tolist(), names, strict=True)
    return all(texts.distinct[code] == name for code, name in pairs)


def _identifying(labels: Mapping[str, str]) -> tuple[int, bool]:
    return sum(uses == 1 for uses in Counter(labels.values()).values()), bool(labels)
