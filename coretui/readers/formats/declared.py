"""Building a graph from a file that declares its nodes and joins them by id."""

import re
from array import array
from collections import Counter
from collections.abc import Mapping

import numpy as np

from coretui.graph.records import Records
from coretui.readers.formats.naming import choose_names
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, count, quote

DEEPEST_NESTING = 500
LABEL_KEYS = ("label", "name", "shared name", "shared_name")
"""Attributes that may name a node, best first."""
_LINE_BREAK = re.compile(r"[\n\r]+[ \t]*")


class DeclaredGraph:
    """Nodes and edges in any order. Its errors have no line; the parser adds that."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.directed = False
        self.weighted = False
        self.nested = False
        self._numbers: dict[str, int] = {}
        self._declared: set[str] = set()
        self._repeated: list[str] = []
        self._labels: dict[str, dict[str, str]] = {key: {} for key in LABEL_KEYS}
        self._without_id: list[Mapping[str, str]] = []
        self._ends = array("i")

    def add_node(self, id: str | None, attributes: Mapping[str, str]) -> None:
        if not id:
            raise InputError("a node has no id")
        if id in self._declared:
            self._repeated.append(id)
        self._declared.add(id)
        self._numbers.setdefault(id, len(self._numbers))
        for key, text in attributes.items():
            if key not in self._labels:
                continue
            label = text if text == id else _LINE_BREAK.sub(" ", text).strip()
            if label and self._labels[key].setdefault(id, label) != label:
                raise InputError(f"two different nodes have the id {quote(id)}")

    def add_node_without_id(self, attributes: Mapping[str, str]) -> None:
        """It gets an id once all others are known. Edges can refer to it only by its label."""
        self._without_id.append(attributes)

    def add_edge(
        self, source: str | None, target: str | None, attributes: Mapping[str, object] | None = None
    ) -> None:
        if not source or not target:
            raise InputError(f"an edge has no {'target' if source else 'source'}")
        if attributes and "weight" in attributes:
            self.weighted = True
        numbers = self._numbers
        self._ends.append(numbers.setdefault(source, len(numbers)))
        self._ends.append(numbers.setdefault(target, len(numbers)))

    def expect(self, noun: str, declared: int) -> None:
        """Warn when there are fewer of 'node' or 'edge' than the file says."""
        found = len(self._declared) if noun == "node" else len(self._ends) // 2
        if found < declared:
            self.document.warnings.append(f"{count(declared, noun)} declared, {found:,} found")

    def finish(self) -> Records:
        if self._without_id:
            self._give_ids()
        self._report()
        ids = list(self._numbers)
        labels = max(self._labels.values(), key=_identifying)
        names = choose_names(self.document, ids, [labels.get(id) for id in ids]) if ids else []
        self.document.job.check()
        ends = np.array(self._ends, np.int32).reshape(-1, 2)
        return Records(ends, names)

    def _give_ids(self) -> None:
        labels = [node.get("label") or node.get("name") for node in self._without_id]
        uses, number = Counter(labels), 0
        for id, attributes in zip(labels, self._without_id, strict=True):
            if not id or uses[id] > 1 or id in self._declared:
                while (id := f"unnamed {(number := number + 1)}") in self._numbers or id in uses:
                    self.document.job.check()
            self.add_node(id, attributes)
        if stray := next((id for id in self._numbers if id not in self._declared), None):
            raise InputError(f"some nodes have no id, and the edge end {quote(stray)} is no node's")

    def _report(self) -> None:
        notes = {
            "directions ignored": self.directed,
            "weights ignored": self.weighted,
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


def _identifying(labels: Mapping[str, str]) -> tuple[int, bool]:
    return sum(uses == 1 for uses in Counter(labels.values()).values()), bool(labels)
