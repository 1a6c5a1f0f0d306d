"""The simple undirected graph that every input becomes: no self-loops and no repeated edges."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.attributes import Attribute
from coretui.graph.csr import sort_into_rows
from coretui.graph.integer_names import number_integers
from coretui.graph.kept_records import Reading
from coretui.graph.names import Names
from coretui.graph.notes import Note, NoteKind
from coretui.runtime.errors import InputError, quote
from coretui.runtime.input_file import InputFile
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

MOST_NODES = 1_000_000_000
"""The limit on nodes. Twice this still fits the int32 in which kernels keep nodes and degrees."""


@dataclass(frozen=True)
class Origin:
    """Where a graph came from, and what was done to make it simple."""

    name: str = "graph"
    """What messages call the graph: usually its path, as it was typed."""
    files: tuple[InputFile, ...] = ()
    """The files that were read, which no export may overwrite."""
    format: str = "python"
    self_loops: int = 0
    """How many records were dropped because they join a node to itself."""
    duplicates: int = 0
    """How many records were merged into an earlier one of the same pair."""
    choices: dict[str, str] = field(default_factory=dict)
    """What the reader settled on, such as {'separator': 'tab'}."""
    typed_notes: tuple[Note, ...] = ()
    """What was left out or changed on purpose."""
    warnings: tuple[str, ...] = ()
    """Signs that the file is not what it says."""
    is_guessed: bool = False
    """Whether the reading only won among several likely ones. One of the warnings says so."""
    fields: tuple[str, ...] = ()
    """The names of the data that the file has on each edge."""
    end_fields: tuple[str, ...] = ()
    """Those of `fields` that only repeat the names of the edge's ends."""

    @property
    def notes(self) -> tuple[str, ...]:
        """The texts of the notes."""
        return tuple(note.text for note in self.typed_notes)

    def has_note(self, kind: NoteKind) -> bool:
        return any(note.kind is kind for note in self.typed_notes)


class Details(NamedTuple):
    """The directions and weights of the edges, which the simple graph leaves out.

    Where the file cannot give one of them, a text with the reason stands in place of the array.
    """

    arcs: Array | str
    """Sorted (source, target) rows, distinct and without self-loops."""
    weights: Array | str
    """For each of `edges`, the largest weight among its records."""
    edges: Array
    """The (lower node, higher node) rows that `weights` belong to."""


class Graph:
    """An immutable simple undirected graph, made by `coretui.read`.

    Public: `names`, `node_count` and `edge_count`. Nodes are numbered in the order of their
    names, so nothing computed from a graph depends on how its file was laid out.
    """

    def __init__(
        self,
        adjacency: Adjacency,
        names: Names,
        origin: Origin,
        objects: Sequence[Hashable] | None = None,
        attributes: Mapping[str, Attribute] | None = None,
        details: Details | Callable[[Job], Details] | None = None,
        reading: Reading | None = None,
        is_left: Array | None = None,
    ) -> None:
        for array in adjacency:
            array.flags.writeable = False
        self.adjacency = adjacency
        self.names = names
        self.origin = origin
        self.objects = objects
        """The caller's own node objects, when the graph came from Python."""
        self.attributes = attributes or {}
        self.details = details
        """The directions and weights, or a function that fetches them.

        Few questions need them, so a file is usually read a second time when one does.
        """
        self.reading = reading or Reading()
        self.is_left = is_left
        """In a two-mode graph, a mask of the nodes on the left side. Otherwise None."""
        self.as_read: Array | None = None
        """For an edited graph, each node's number in the graph that was read. Otherwise None."""
        self.degree: Array = np.empty(len(adjacency.offsets) - 1, np.int32)
        np.subtract(adjacency.offsets[1:], adjacency.offsets[:-1], out=self.degree)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Have unpickling call the constructor, which makes the arrays read-only again.

        Kernels would be compiled a second time for writable arrays.
        """
        return Graph, (self.adjacency, *self._arguments_after_adjacency())

    def with_adjacency(self, adjacency: Adjacency) -> "Graph":
        """Return an edited graph that has the same nodes and other edges."""
        edited = Graph(adjacency, *self._arguments_after_adjacency())
        if self.is_left is not None and not edited._joins_only_sides(self.is_left):
            edited.is_left = None
        edited.as_read = np.arange(self.node_count) if self.as_read is None else self.as_read
        return edited

    def among(self, is_kept: Array) -> "Graph":
        """Return an edited graph of the nodes that a mask selects. The rest must have no edges."""
        nodes = np.flatnonzero(is_kept)
        new_number = (np.cumsum(is_kept) - 1).astype(np.uint32)
        offsets, neighbours = self.adjacency
        adjacency = Adjacency(np.append(offsets[nodes], offsets[-1]), new_number[neighbours])
        objects = self.objects
        if objects:
            objects = [objects[node] for node in nodes.tolist()]
        attributes = {name: attribute.take(nodes) for name, attribute in self.attributes.items()}
        names = self.names.among(nodes)
        is_left = None if self.is_left is None else self.is_left[nodes]
        smaller = Graph(
            adjacency, names, self.origin, objects, attributes, self.details, self.reading, is_left
        )
        smaller.as_read = nodes if self.as_read is None else self.as_read[nodes]
        return smaller

    def _arguments_after_adjacency(self) -> tuple[Any, ...]:
        """Return the constructor's other arguments, as they are for this graph."""
        of_nodes = (self.names, self.origin, self.objects, self.attributes)
        return (*of_nodes, self.details, self.reading, self.is_left)

    def _joins_only_sides(self, is_left: Array) -> bool:
        """Say whether every edge joins a left node to a right one. An inserted one may not."""
        return bool((is_left[self.slot_owners()] != is_left[self.adjacency.neighbours]).all())

    @classmethod
    def from_ends(
        cls, ends: Array, names: Names, origin: Origin, job: Job | None = None
    ) -> "Graph":
        """Build from an (m, 2) array of node numbers; drop self-loops and merge duplicates."""
        if len(names) > MOST_NODES:
            raise InputError(f"more than {MOST_NODES:,} nodes", origin.name)
        adjacency, loops = sort_into_rows(ends, len(names), job or Job(threads=1))
        duplicates = len(ends) - loops - len(adjacency.neighbours) // 2
        return cls(adjacency, names, replace(origin, self_loops=loops, duplicates=duplicates))

    @classmethod
    def from_integers(cls, ends: Array, origin: Origin) -> "Graph":
        """Build from ends that are integer names. Gaps between them make no nodes."""
        numbered_ends, names = number_integers(ends)
        return cls.from_ends(numbered_ends, names, origin)

    @property
    def node_count(self) -> int:
        return len(self.names)

    @property
    def edge_count(self) -> int:
        return len(self.adjacency.neighbours) // 2

    def __repr__(self) -> str:
        return f"<Graph {self.origin.name}: {self.node_count} nodes, {self.edge_count} edges>"

    def node(self, name: str) -> int:
        """Return the node with exactly this name, or raise an error that suggests similar ones."""
        node = self.names.find(name)
        if node is None:
            similar = " or ".join(map(quote, self.names.similar(name)))
            advice = f"; did you mean {similar}?" if similar else ""
            raise InputError(f"no node is named {quote(name)}{advice}")
        return node

    def typed_node(self, text: str) -> int:
        """Return the node whose name a person typed, forgiving spaces around it."""
        node = self.names.find(text)
        if node is None:
            return self.node(text.strip())
        return node

    def neighbours(self, node: int) -> Array:
        """Return a node's neighbours, sorted."""
        offsets, neighbours = self.adjacency
        return neighbours[offsets[node] : offsets[node + 1]].view(np.int32)

    def slots(self, owners: Array, others: Array | int) -> Array:
        """Return the slot at which each of `others` stands, or would stand, in its owner's list.

        This runs the binary searches of all the owners side by side.
        """
        offsets, neighbours = self.adjacency
        low = offsets[owners]
        high = offsets[owners + 1]
        while (is_searching := low < high).any():
            middle = (low + high) // 2
            is_below = is_searching & (neighbours.take(middle, mode="clip") < others)
            low = np.where(is_below, middle + 1, low)
            high = np.where(is_below, high, middle)
        return low

    def has_edge(self, u: int, v: int) -> bool:
        neighbours = self.neighbours(u)
        position = np.searchsorted(neighbours, v)
        return bool(position < len(neighbours) and neighbours[position] == v)

    def require_new_pair(self, u: int, v: int) -> None:
        """Raise an InputError unless an edge between u and v could be inserted."""
        first = quote(self.names[u])
        second = quote(self.names[v])
        if u == v:
            raise InputError(f"{first} cannot be joined to itself")
        if self.has_edge(u, v):
            raise InputError(f"{first} and {second} are already joined")

    def slot_owners(self) -> Array:
        """Return, for each entry of `adjacency.neighbours`, the node whose list it is in."""
        return np.repeat(np.arange(self.node_count, dtype=np.int32), self.degree)

    def edges(self) -> Array:
        """Return a sorted (m, 2) array that has each edge once, with its lower end first."""
        owners = self.slot_owners()
        neighbours = self.adjacency.neighbours.view(np.int32)
        is_forward = owners < neighbours
        return np.column_stack((owners[is_forward], neighbours[is_forward]))


def build_adjacency(ends: Array, node_count: int) -> Adjacency:
    """Return the CSR arrays of an (m, 2) array of edges, without repeats and self-loops.

    It stays on the calling thread, which may be one of several that a job has started.
    """
    adjacency, _ = sort_into_rows(ends, node_count, Job(threads=1))
    return adjacency


def pack_pairs(first: Array, second: Array) -> Array:
    """Return one int64 key per pair of nodes, with `first` in its high 32 bits.

    The keys sort as the pairs do, and much faster.
    """
    return first.astype(np.int64) << 32 | second


def unpack_pairs(keys: Array) -> Array:
    """Return the (m, 2) array of the pairs that `pack_pairs` made these keys of."""
    return np.column_stack((keys >> 32, keys & 0xFFFFFFFF)).astype(np.int32)


def sorted_distinct(keys: Array) -> Array:
    """Return the distinct keys in order. Unlike `np.unique`, this sorts `keys` in place."""
    keys.sort()
    is_first = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=is_first[1:])
    return keys if is_first.all() else keys[is_first]


def distinct_pairs(first: Array, second: Array) -> Array:
    """Return the distinct (first, second) pairs of nodes as a sorted (m, 2) array."""
    return unpack_pairs(sorted_distinct(pack_pairs(first, second)))
