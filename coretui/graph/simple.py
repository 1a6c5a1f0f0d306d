"""The simple undirected graph that every input becomes."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.names import Names, number_integers
from coretui.runtime.errors import InputError, quote
from coretui.runtime.input_file import InputFile
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

MOST_NODES = 1_000_000_000


class Adjacency(NamedTuple):
    """CSR arrays. Node u's neighbours, sorted, are `neighbours[offsets[u]:offsets[u + 1]]`."""

    offsets: Array  # int64
    neighbours: Array  # uint32, which spares kernels the check for negative indices


@dataclass(frozen=True)
class Origin:
    """Where a graph came from, and what was done to make it simple."""

    name: str = "graph"
    files: tuple[InputFile, ...] = ()
    format: str = "python"
    self_loops: int = 0
    duplicates: int = 0
    choices: dict[str, str] = field(default_factory=dict)
    """What the reader settled on, such as {'separator': 'tab'}."""
    notes: tuple[str, ...] = ()
    """What was left out on purpose, such as 'weights ignored'."""
    warnings: tuple[str, ...] = ()
    """Signs that the file is not what it says."""
    fields: tuple[str, ...] = ()
    """The names of what the file has on each edge."""


class Details(NamedTuple):
    """What the simple graph leaves out. In place of an array, why the file cannot give it."""

    arcs: Array | str
    """Sorted (source, target) rows, distinct and without loops."""
    weights: Array | str
    """For each of `edges`, the largest among its records."""
    edges: Array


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
        """Or how to get them: few need them, so a file is read again for that."""
        self.as_read: Array | None = None
        """Once it is edited: each node's number in the graph that was read."""
        self.degree: Array = np.diff(adjacency.offsets).astype(np.int32)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Unpickled arrays are writable, and kernels would be compiled again for those."""
        return Graph, (self.adjacency, *self._all_but_edges())

    def with_adjacency(self, adjacency: Adjacency) -> "Graph":
        """The same nodes with other edges."""
        edited = Graph(adjacency, *self._all_but_edges())
        edited.as_read = np.arange(self.node_count) if self.as_read is None else self.as_read
        return edited

    def among(self, is_kept: Array) -> "Graph":
        """Without the other nodes, which must have no edges."""
        nodes, (offsets, neighbours) = np.flatnonzero(is_kept), self.adjacency
        numbers = (np.cumsum(is_kept) - 1).astype(np.uint32)
        smaller = Graph(
            Adjacency(np.append(offsets[nodes], offsets[-1]), numbers[neighbours]),
            self.names.among(nodes),
            self.origin,
            self.objects and [self.objects[node] for node in nodes.tolist()],
            {name: attribute.take(nodes) for name, attribute in self.attributes.items()},
            self.details,
        )
        smaller.as_read = nodes if self.as_read is None else self.as_read[nodes]
        return smaller

    def _all_but_edges(self) -> tuple[Any, ...]:
        return self.names, self.origin, self.objects, self.attributes, self.details

    @classmethod
    def from_ends(cls, ends: Array, names: Names, origin: Origin) -> "Graph":
        """Build from an (m, 2) array of node numbers; drops self-loops and merges duplicates."""
        if len(names) > MOST_NODES:
            raise InputError(f"more than {MOST_NODES:,} nodes", origin.name)
        is_loop = ends[:, 0] == ends[:, 1]
        loops = int(np.count_nonzero(is_loop))
        adjacency = build_adjacency(ends[~is_loop] if loops else ends, len(names))
        duplicates = len(ends) - loops - len(adjacency.neighbours) // 2
        return cls(adjacency, names, replace(origin, self_loops=loops, duplicates=duplicates))

    @classmethod
    def from_names(cls, ends: Array, names: Sequence[str], origin: Origin) -> "Graph":
        """Build from distinct names in any order, and ends that are positions among them."""
        ordered, numbers = Names.sort(names)
        return cls.from_ends(numbers[ends], ordered, origin)

    @classmethod
    def from_integers(cls, ends: Array, origin: Origin) -> "Graph":
        """Build from ends that are integer names. Gaps between them make no nodes."""
        return cls.from_ends(*number_integers(ends), origin)

    @property
    def node_count(self) -> int:
        return len(self.names)

    @property
    def edge_count(self) -> int:
        return len(self.adjacency.neighbours) // 2

    def __repr__(self) -> str:
        return f"<Graph {self.origin.name}: {self.node_count} nodes, {self.edge_count} edges>"

    def node(self, name: str) -> int:
        node = self.names.find(name)
        if node is None:
            similar = " or ".join(map(quote, self.names.similar(name)))
            advice = f"; did you mean {similar}?" if similar else ""
            raise InputError(f"no node is named {quote(name)}{advice}")
        return node

    def typed_node(self, text: str) -> int:
        """Like `node`, but forgives spaces around the name."""
        return self.node(text if self.names.find(text) is not None else text.strip())

    def neighbours(self, node: int) -> Array:
        offsets, neighbours = self.adjacency
        return neighbours[offsets[node] : offsets[node + 1]].view(np.int32)

    def slots(self, owners: Array, others: Array | int) -> Array:
        """Where each other node stands, or would stand, in its owner's list: a binary search."""
        offsets, neighbours = self.adjacency
        low, high = offsets[owners], offsets[owners + 1]
        while (is_open := low < high).any():
            middle = (low + high) // 2
            is_below = is_open & (neighbours.take(middle, mode="clip") < others)
            low, high = np.where(is_below, middle + 1, low), np.where(is_below, high, middle)
        return low

    def has_edge(self, u: int, v: int) -> bool:
        neighbours = self.neighbours(u)
        slot = np.searchsorted(neighbours, v)
        return bool(slot < len(neighbours) and neighbours[slot] == v)

    def require_new_pair(self, u: int, v: int) -> None:
        first, second = quote(self.names[u]), quote(self.names[v])
        if u == v:
            raise InputError(f"{first} cannot be joined to itself")
        if self.has_edge(u, v):
            raise InputError(f"{first} and {second} are already joined")

    def slot_owners(self) -> Array:
        """For each entry of `adjacency.neighbours`, the node whose list it is in."""
        return np.repeat(np.arange(self.node_count, dtype=np.int32), self.degree)

    def edges(self) -> Array:
        """An (m, 2) array, each edge once with its lower end first, sorted."""
        owners, neighbours = self.slot_owners(), self.adjacency.neighbours.view(np.int32)
        forward = owners < neighbours
        return np.column_stack((owners[forward], neighbours[forward]))


def build_adjacency(ends: Array, node_count: int) -> Adjacency:
    """Both directions of each edge, once each. `ends` holds no self-loops."""
    arcs = np.empty((2, len(ends)), np.int64)
    for side in (0, 1):
        arcs[side] = ends[:, side]
        arcs[side] <<= 32
        arcs[side] |= ends[:, 1 - side]
    keys = sorted_distinct(arcs.reshape(-1))
    offsets = np.searchsorted(keys, np.arange(node_count + 1, dtype=np.int64) << 32)
    return Adjacency(offsets.astype(np.int64, copy=False), keys.astype(np.uint32))


def sorted_distinct(keys: Array) -> Array:
    """`np.unique` without the copy: it sorts `keys` in place."""
    keys.sort()
    is_first = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=is_first[1:])
    return keys if is_first.all() else keys[is_first]


def distinct_pairs(first: Array, second: Array) -> Array:
    """The distinct (first, second) pairs of nodes as a sorted (m, 2) array."""
    keys = sorted_distinct(first.astype(np.int64) << 32 | second)
    return np.column_stack((keys >> 32, keys & 0xFFFFFFFF)).astype(np.int32)
