"""Lists of edits, and what each one did."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency, Graph
from coretui.measures.cores import Cores
from coretui.runtime.errors import InputError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.maintenance import LiveGraph

Action = Literal["remove", "insert"]
ACTIONS: tuple[Action, ...] = ("remove", "insert")


class Edit(NamedTuple):
    action: Action
    u: int
    v: int

    @property
    def pair(self) -> tuple[int, int]:
        return min(self.u, self.v), max(self.u, self.v)

    def apply(self, live: LiveGraph) -> Array:
        """Returns the nodes that move."""
        return (live.remove if self.action == "remove" else live.insert)(self.u, self.v)

    def inverse(self) -> "Edit":
        return self._replace(action="insert" if self.action == "remove" else "remove")


class EditList:
    """Edits, each checked against the graph as the earlier ones left it."""

    def __init__(self, graph: Graph, edits: Iterable[Edit] = ()) -> None:
        """`edits` are trusted."""
        self.graph = graph
        self.edits = list(edits)
        self._joined = {edit.pair: edit.action == "insert" for edit in self.edits}

    def add(self, action: str, u: int, v: int) -> None:
        first, second = quote(self.graph.names[u]), quote(self.graph.names[v])
        if action not in ACTIONS:
            raise InputError(f"the action is remove or insert, not {quote(action)}")
        if u == v:
            raise InputError(f"an edge needs two different nodes, not {first} twice")
        edit = Edit(action, int(u), int(v))
        joined = self._joined.get(edit.pair, self.graph.has_edge(u, v))
        if joined and action == "insert":
            raise InputError(f"{first} and {second} are already joined")
        if not joined and action == "remove":
            raise InputError(f"there is no edge between {first} and {second}")
        self._joined[edit.pair] = not joined
        self.edits.append(edit)


@dataclass(frozen=True)
class Trace:
    """Edits, with the core numbers after any number of them."""

    graph: Graph
    edits: Sequence[Edit]
    before: Array
    moved: Array
    """The nodes that each edit moved, one edit after another."""
    moved_by: Array
    """After i edits, `moved_by[i]` entries of `moved` have happened."""
    changed: Array
    """After i edits, `changed[i]` nodes differ from `before`."""

    def __len__(self) -> int:
        return len(self.edits)

    def core_after(self, steps: int) -> Array:
        signs = [1 if edit.action == "insert" else -1 for edit in self.edits[:steps]]
        shifts = np.repeat(np.array(signs, np.int32), np.diff(self.moved_by[: steps + 1]))
        core = self.before.copy()
        np.add.at(core, self.moved[: len(shifts)], shifts)
        return core

    def percent(self, changed: Array | int) -> Array:
        """The paper's F."""
        return np.asarray(100 * changed / len(self.before))

    def first(self, steps: int) -> "Trace":
        return Trace(
            self.graph,
            self.edits[:steps],
            self.before,
            self.moved,
            self.moved_by[: steps + 1],
            self.changed[: steps + 1],
        )


def count_gain(live: LiveGraph, before: Array, edit: Edit, moved: Array) -> int:
    """By how much an edit just applied raised the number of changed nodes."""
    shift = live.core[moved] - before[moved]
    sign = 1 if edit.action == "insert" else -1
    return int(np.count_nonzero(shift == sign)) - int(np.count_nonzero(shift == 0))


def replay(graph: Graph, cores: Cores, edits: Sequence[Edit], job: Job) -> Trace:
    live, moves, gains = LiveGraph(graph, cores), [np.empty(0, np.int32)], [0]
    job.begin("applying edits", len(edits))
    for edit in edits:
        moves.append(edit.apply(live))
        gains.append(count_gain(live, cores.core, edit, moves[-1]))
        job.advance()
    moved_by = np.cumsum([len(moved) for moved in moves])
    return Trace(graph, list(edits), cores.core, np.concatenate(moves), moved_by, np.cumsum(gains))


def edited_graph(graph: Graph, edits: Sequence[Edit]) -> Graph:
    """A new graph with the same nodes."""
    joined = {edit.pair: edit.action == "insert" for edit in edits}
    net = [(*pair, is_edge) for pair, is_edge in joined.items() if is_edge != graph.has_edge(*pair)]
    arcs = np.array(sorted([*net, *((v, u, is_edge) for u, v, is_edge in net)]), np.int64)
    owners, others, is_added = arcs.reshape(-1, 3).T
    slots, added = graph.slots(owners, others), is_added.astype(bool)
    gone = slots[~added]
    neighbours = np.insert(
        np.delete(graph.adjacency.neighbours, gone),
        slots[added] - np.searchsorted(gone, slots[added]),
        others[added],
    )
    degree = graph.degree.astype(np.int64)
    np.add.at(degree, owners, 2 * is_added - 1)
    return graph.with_adjacency(Adjacency(np.append(0, np.cumsum(degree)), neighbours))
