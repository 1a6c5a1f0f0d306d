"""Lists of edits, and what each one did."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency, Graph
from coretui.measures.cores import Cores
from coretui.runtime.errors import InputError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.actions import ACTIONS, EDGE_ACTIONS, Action
from coretui.whatif.goals import NODES, Goal
from coretui.whatif.maintenance import LiveGraph

NO_NODE = -1


class Edit(NamedTuple):
    action: Action
    u: int
    v: int = NO_NODE
    """An edit of a node has no other end."""

    @property
    def pair(self) -> tuple[int, int]:
        return min(self.u, self.v), max(self.u, self.v)

    @property
    def nodes(self) -> tuple[int, ...]:
        return (self.u,) if self.v == NO_NODE else (self.u, self.v)

    def apply(self, live: LiveGraph) -> Array:
        """Returns the nodes that move by one, which a removed or anchored node does not."""
        if self.v == NO_NODE:
            return (live.anchor if self.action == "anchor" else live.remove_node)(self.u)
        return (live.remove if self.action == "remove" else live.insert)(self.u, self.v)

    def inverse(self) -> "Edit":
        """Of an edit to an edge."""
        return self._replace(action="insert" if self.action == "remove" else "remove")


def as_rows(edits: Sequence[Edit]) -> Array:
    return np.array([(edit.u, edit.v) for edit in edits], np.int64).reshape(-1, 2)


def as_edits(action: Action, rows: Array) -> list[Edit]:
    """An edge gets its lower end first."""
    return [
        Edit(action, *row) for row in (np.sort(rows) if action in EDGE_ACTIONS else rows).tolist()
    ]


class EditList:
    """Edits, each checked against the graph as the earlier ones left it."""

    def __init__(self, graph: Graph, edits: Iterable[Edit] = ()) -> None:
        """`edits` are trusted."""
        self.graph = graph
        self.edits: list[Edit] = []
        self._joined: dict[tuple[int, int], bool] = {}
        self._fate: dict[int, Action] = {}
        for edit in edits:
            self._append(edit)

    def add(self, action: str, *nodes: int) -> None:
        known = next((each for each in ACTIONS if each == action), None)
        if known is None:
            raise InputError(f"the action is {', '.join(ACTIONS)}; not {quote(action)}")
        if len(nodes) != (2 if known in EDGE_ACTIONS else 1):
            takes = "a source and a target" if known in EDGE_ACTIONS else "a source, and no target"
            raise InputError(f"{action} takes {takes}")
        edit = Edit(known, *map(int, nodes))
        for node in edit.nodes:
            if (fate := self._fate.get(node)) in ("remove-node", known):
                raise InputError(f"{self._name(node)} is already {ACTIONS[fate].done}")
        if known in EDGE_ACTIONS:
            self._check_edge(edit)
        self._append(edit)

    def _check_edge(self, edit: Edit) -> None:
        first, second = map(self._name, edit.nodes)
        if edit.u == edit.v:
            raise InputError(f"an edge needs two different nodes, not {first} twice")
        joined = self._joined.get(edit.pair, self.graph.has_edge(edit.u, edit.v))
        if joined and edit.action == "insert":
            raise InputError(f"{first} and {second} are already joined")
        if not joined and edit.action == "remove":
            raise InputError(f"there is no edge between {first} and {second}")

    def _append(self, edit: Edit) -> None:
        if edit.action in EDGE_ACTIONS:
            self._joined[edit.pair] = edit.action == "insert"
        else:
            self._fate[edit.u] = edit.action
        self.edits.append(edit)

    def _name(self, node: int) -> str:
        return quote(self.graph.names[node])


@dataclass(frozen=True)
class Trace:
    """Edits, with the core numbers after any number of them."""

    graph: Graph
    edits: Sequence[Edit]
    before: Array
    moves: Array
    """Rows of a node, its core number until then and from then on, one edit after another."""
    moved_by: Array
    """After i edits, `moved_by[i]` of the moves have happened."""

    def __len__(self) -> int:
        return len(self.edits)

    @cached_property
    def changed(self) -> Array:
        """After i edits, `changed[i]` nodes differ from `before`."""
        return self.scores(NODES)

    def scores(self, goal: Goal) -> Array:
        """After each number of edits, from 0."""
        nodes, old, new = self.moves.T
        gains = goal.value(self.before[nodes], new) - goal.value(self.before[nodes], old)
        return np.append(0, np.cumsum(gains))[self.moved_by]

    def core_after(self, steps: int) -> Array:
        """With GONE and ANCHORED for such nodes."""
        nodes, old, new = self.moves[: self.moved_by[steps]].T
        core = self.before.copy()
        np.add.at(core, nodes, new - old)
        return core

    def percent(self, changed: Array | int) -> Array:
        """The paper's F."""
        return np.asarray(100 * changed / len(self.before))

    def first(self, steps: int) -> "Trace":
        return replace(self, edits=self.edits[:steps], moved_by=self.moved_by[: steps + 1])


def replay(graph: Graph, cores: Cores, edits: Sequence[Edit], job: Job) -> Trace:
    return Trace(graph, list(edits), cores.core, *record_moves(LiveGraph(graph, cores), edits, job))


def record_moves(live: LiveGraph, edits: Sequence[Edit], job: Job) -> tuple[Array, Array]:
    """Apply the edits. Returns a trace's `moves` and `moved_by`."""
    moves = [np.empty((0, 3), np.int32)]
    job.begin("applying edits", len(edits))
    for edit in edits:
        own = live.core[edit.u]
        moved = edit.apply(live)
        new = live.core[moved]
        rows = np.column_stack((moved, new - ACTIONS[edit.action].direction, new))
        if edit.v == NO_NODE:
            rows = np.append(rows, np.array([[edit.u, own, live.core[edit.u]]], np.int32), axis=0)
        moves.append(rows)
        job.advance()
    return np.concatenate(moves), np.cumsum([len(rows) for rows in moves])


def applied_graph(graph: Graph, edits: Sequence[Edit]) -> Graph:
    """The edited graph as one of its own, without the removed nodes."""
    require_no_anchors(edits)
    edited, is_kept = edited_graph(graph, edits), np.ones(graph.node_count, bool)
    is_kept[[edit.u for edit in edits if edit.action == "remove-node"]] = False
    if not is_kept.any():
        raise InputError("no node would be left")
    return edited if is_kept.all() else edited.among(is_kept)


def require_no_anchors(edits: Sequence[Edit]) -> None:
    """An anchored node that is removed later leaves no trace."""
    if "anchor" in {edit.u: edit.action for edit in edits if edit.v == NO_NODE}.values():
        raise InputError(
            "an anchor changes the definition of the core, not the graph, "
            "so it cannot be applied or saved in one"
        )


def edited_graph(graph: Graph, edits: Sequence[Edit]) -> Graph:
    """A new graph with the same nodes. A removed one is left without edges; anchors are ignored."""
    edited = _with_edge_edits(graph, [edit for edit in edits if edit.action in EDGE_ACTIONS])
    if not (removed := [edit.u for edit in edits if edit.action == "remove-node"]):
        return edited
    is_there = np.ones(graph.node_count, bool)
    is_there[removed] = False
    offsets, neighbours = edited.adjacency
    stays = is_there[neighbours] & np.repeat(is_there, edited.degree)
    return graph.with_adjacency(
        Adjacency(np.append(0, np.cumsum(stays))[offsets], neighbours[stays])
    )


def _with_edge_edits(graph: Graph, edits: Sequence[Edit]) -> Graph:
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
