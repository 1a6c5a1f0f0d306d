"""Builds records for the formats that declare each node, and join nodes by their ids.

The parsers of GraphML, GEXF, XGMML, GML, DOT, GDF, CX and node-link JSON all work like this:

    graph = DeclaredGraph(document)
    graph.add_node("n0", {"label": "Ada"})
    graph.add_node("n1", {"label": "Bob"})
    graph.add_edge("n0", "n1")
    records = graph.finish(read)
"""

import itertools
import re
from array import array
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Texts
from coretui.graph.notes import DIRECTIONS_NOTE, WEIGHTS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.declared_types import DeclaredTypes
from coretui.readers.formats.edge_fields import Reader, flag_or_mask, with_unread_fields
from coretui.readers.formats.named_cells import EdgeCells, NodeCells
from coretui.readers.formats.naming import choose_names, id_attribute
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, count, quote
from coretui.runtime.kernel import Array

DEEPEST_NESTING = 500
"""How deep elements, lists or subgraphs may nest. It bounds what a broken file can cost."""
LABEL_KEYS = ("label", "name", "shared name", "shared_name")
"""The attributes that may name a node, best first."""

_LINE_BREAK = re.compile(r"[\n\r]+[ \t]*")
# An edge's direction is stored as 0 (both ways), 1 (one way), or this if the edge does not say.
_UNSTATED_DIRECTION = 2
_NO_VALUES: Mapping[str, object] = {}


class _NodeWithoutId(NamedTuple):
    labels: Mapping[str, str]
    attributes: Mapping[str, object]
    drawing: Mapping[str, object]


class DeclaredGraph:
    """Takes nodes and edges in any order, and makes records of them.

    The errors that it raises have no line number: the parser adds that.
    """

    def __init__(self, document: Document, weight: str = WEIGHT) -> None:
        """`weight` names the field that serves as the weight if no field is called `weight`."""
        self.document = document
        self.directed = False
        """Whether the file says that the graph, or any edge, is directed."""
        self.one_way = True
        """Whether an edge that does not state its direction leads only from source to target."""
        self.nested = False
        """Whether the file puts nodes inside other nodes."""
        self.attributes = NodeCells(document)
        self.drawings = NodeCells(document)
        self._aliases = {WEIGHT: weight}
        self.fields = EdgeCells(document, self._aliases)
        self.types = {"node": DeclaredTypes(), "edge": DeclaredTypes()}
        """What the file says of the types of the attributes, and of the fields."""
        # Nodes are numbered from 0 as their ids appear, in a declaration or in an edge.
        self._node_numbers: dict[str, int] = {}
        self._declared_ids: set[str] = set()
        self._repeated_ids: list[str] = []
        # For each of the LABEL_KEYS, the labels by id.
        self._labels: dict[str, dict[str, str]] = {key: {} for key in LABEL_KEYS}
        self._nodes_without_id: list[_NodeWithoutId] = []
        self._ends = array("i")
        self._directions = bytearray()

    def add_node(
        self,
        id: str | None,
        labels: Mapping[str, str],
        attributes: Mapping[str, object] = _NO_VALUES,
        drawing: Mapping[str, object] = _NO_VALUES,
    ) -> int:
        """Declare a node and return its number. Of `labels`, only the LABEL_KEYS are looked at."""
        if not id:
            raise InputError("a node has no id")
        if id in self._declared_ids:
            self._repeated_ids.append(id)
        self._declared_ids.add(id)
        node = self._node_numbers.setdefault(id, len(self._node_numbers))
        for key, text in labels.items():
            if key not in self._labels:
                continue
            label = text if text in (id, id.strip()) else _LINE_BREAK.sub(" ", text).strip()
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
        """Declare a node that edges can refer to only by its label. `finish` gives it an id."""
        self._nodes_without_id.append(_NodeWithoutId(labels, attributes, drawing))

    def add_edge(self, source: str | None, target: str | None, one_way: bool | None = None) -> int:
        """Add an edge between two ids and return its number.

        If `one_way` is None, the edge follows the graph's `one_way` as it stands at the end.
        """
        if not source or not target:
            raise InputError(f"an edge has no {'target' if source else 'source'}")
        numbers = self._node_numbers
        self._ends.append(numbers.setdefault(source, len(numbers)))
        self._ends.append(numbers.setdefault(target, len(numbers)))
        self._directions.append(_UNSTATED_DIRECTION if one_way is None else one_way)
        return len(self._directions) - 1

    def add_all_pairs(
        self, sources: Iterable[str], targets: Iterable[str], one_way: bool | None = None
    ) -> None:
        """Add an edge from each source to each target, much faster than one at a time."""
        numbers = self._node_numbers
        source_nodes = [numbers.setdefault(id, len(numbers)) for id in sources]
        target_nodes = [numbers.setdefault(id, len(numbers)) for id in targets]
        ends = np.empty((len(target_nodes), 2), np.intc)
        ends[:, 1] = target_nodes
        directions = bytes([_UNSTATED_DIRECTION if one_way is None else one_way]) * len(ends)
        for source in source_nodes:
            self.document.job.check()
            ends[:, 0] = source
            self._ends.frombytes(ends.tobytes())
            self._directions += directions

    def check_count(self, noun: str, declared: int) -> None:
        """Warn if there are fewer nodes or edges than the file says. `noun` is 'node' or 'edge'."""
        found = len(self._declared_ids) if noun == "node" else len(self._directions)
        if found < declared:
            self.document.warn(f"{count(declared, noun)} declared, {found:,} found")

    def finish(self, read: Reader) -> Records:
        """Return the records, and tell the document what was ignored or looks wrong.

        `read` is the format's reader. It is called again if a field that it skipped is used later.
        """
        if self._nodes_without_id:
            self._assign_missing_ids()
        self._note_what_is_ignored()
        self._warn_of_odd_ids()
        ids = list(self._node_numbers)
        names = self._names(ids)
        self.document.job.check()
        ends = np.array(self._ends, np.int32).reshape(-1, 2)
        wanted = self.fields.wanted_fields(len(ends))
        records = Records(
            ends,
            names,
            one_way=self._one_way_of_edges(),
            fields={name: self.types["edge"].field(name, each) for name, each in wanted.items()},
            aliases=self._aliases,
            attributes=self._node_attributes(ids, names),
        )
        return with_unread_fields(records, self.document, read, self.fields.all_names())

    def _names(self, ids: list[str]) -> list[str]:
        """Name the nodes, using whichever of the LABEL_KEYS tells most of them apart."""
        if not ids:
            return []
        labels = max(self._labels.values(), key=_fitness_as_names)
        return choose_names(self.document, ids, [labels.get(id) for id in ids])

    def _one_way_of_edges(self) -> bool | Array:
        directions = np.frombuffer(self._directions, np.uint8)
        meanings = np.array([False, True, self.one_way])
        return flag_or_mask(meanings[directions])

    def _node_attributes(self, ids: list[str], names: list[str]) -> dict[str, Attribute]:
        """Return the nodes' attributes, their ids and their drawing.

        Where two have the same name, the user's own attribute wins. One that merely repeats the
        names or the ids is left out, unless it is a label.
        """
        columns = {
            name: self.types["node"].texts(name, texts)
            for name, texts in self.attributes.texts(len(ids)).items()
        }
        for name, texts in self.drawings.texts(len(ids)).items():
            columns.setdefault(name, texts)
        attributes = id_attribute(names, ids)
        for name, texts in columns.items():
            self.document.job.check()
            if name.lower() in LABEL_KEYS:
                on_one_line = [_LINE_BREAK.sub(" ", text) for text in texts.distinct]
                attributes[name] = Attribute.of(texts._replace(distinct=on_one_line))
                continue
            is_redundant = _repeats(texts, names) or (name == "id" and _repeats(texts, ids))
            if not is_redundant:
                attributes[name] = Attribute.of(texts)
        return attributes

    def _assign_missing_ids(self) -> None:
        """Give each node without an id its label as one, or a made-up id if that is not unique."""
        nodes = self._nodes_without_id
        labels = [node.labels.get("label") or node.labels.get("name") for node in nodes]
        uses = Counter(labels)
        made_up_ids = self._unused_ids(uses)
        for label, node in zip(labels, nodes, strict=True):
            if label and uses[label] == 1 and label not in self._declared_ids:
                self.add_node(label, *node)
            else:
                self.add_node(next(made_up_ids), *node)
        undeclared = self._undeclared_ids()
        if undeclared:
            end = quote(undeclared[0])
            raise InputError(f"some nodes have no id, and the edge end {end} is no node's")

    def _unused_ids(self, labels: Container[str | None]) -> Iterator[str]:
        """Yield 'unnamed 1', 'unnamed 2' and so on, skipping those in use as ids or `labels`."""
        for number in itertools.count(1):
            id = f"unnamed {number}"
            if id in self._node_numbers or id in labels:
                self.document.job.check()
            else:
                yield id

    def _undeclared_ids(self) -> list[str]:
        return [id for id in self._node_numbers if id not in self._declared_ids]

    def _note_what_is_ignored(self) -> None:
        if self.directed:
            self.document.note(DIRECTIONS_NOTE)
        weight_names = {WEIGHT, self._aliases[WEIGHT]}
        if any(name.lower() in weight_names for name in self.fields.names):
            self.document.note(WEIGHTS_NOTE)
        if self.nested:
            self.document.note("nesting ignored: groups and their members are all nodes")

    def _warn_of_odd_ids(self) -> None:
        if not self._declared_ids:  # A file may list only its edges.
            return
        repeated = list(dict.fromkeys(self._repeated_ids))
        self._warn_of(self._undeclared_ids(), "used by edges but not declared, and kept")
        self._warn_of(repeated, "declared more than once")

    def _warn_of(self, ids: list[str], fault: str) -> None:
        if ids:
            warning = f"{count(len(ids), 'node')} {fault} (first: {quote(ids[0])})"
            self.document.warn(warning)


def _repeats(texts: Texts, names: list[str]) -> bool:
    """Return whether each node's text is the same as its name."""
    pairs = zip(texts.codes.tolist(), names, strict=True)
    return all(texts.distinct[code] == name for code, name in pairs)


def _fitness_as_names(labels: Mapping[str, str]) -> tuple[int, bool]:
    """Return how many of the labels are unique and, to break ties, whether there are any."""
    unique = sum(uses == 1 for uses in Counter(labels.values()).values())
    return unique, bool(labels)
