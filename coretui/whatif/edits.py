"""Represents lists of edits, checks them, and works out the cores and the graph that they leave."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.runtime.errors import InputError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.actions import ACTIONS, EDGE_ACTIONS, Action
from coretui.whatif.goals import NODES, Goal
from coretui.whatif.maintenance import LiveGraph

NO_NODE = -1


class Edit(NamedTuple):
    """One action, on the edge (u, v) or on the node u."""

    action: Action
    u: int
    v: int = NO_NODE

    @property
    def pair(self) -> tuple[int, int]:
        """Return the two ends of the edge, the lower node number first."""
        return min(self.u, self.v), max(self.u, self.v)

    @property
    def nodes(self) -> tuple[int, ...]:
        """Return the one or two nodes that the edit names."""
        if self.v == NO_NODE:
            return (self.u,)
        return self.u, self.v

    def apply(self, live: LiveGraph) -> Array:
        """Make the edit, and return the nodes whose core number it moves by one.

        The node that is removed or anchored is not among them.
        """
        if self.action == "remove":
            return live.remove(self.u, self.v)
        if self.action == "insert":
            return live.insert(self.u, self.v)
        if self.action == "anchor":
            return live.anchor(self.u)
        return live.remove_node(self.u)

    def inverse(self) -> "Edit":
        """Return the edit that undoes this one, which must be an edit of an edge."""
        return self._replace(action="insert" if self.action == "remove" else "remove")


def as_rows(edits: Sequence[Edit]) -> Array:
    """Return the edits as an array with a row (u, v) for each, which is how kernels take them."""
    return np.array([(edit.u, edit.v) for edit in edits], np.int64).reshape(-1, 2)


def as_edits(action: Action, rows: Array) -> list[Edit]:
    """Return an edit for each row of nodes. An edge gets its lower node number first."""
    if action in EDGE_ACTIONS:
        rows = np.sort(rows)
    return [Edit(action, *row) for row in rows.tolist()]


class EditList:
    """A growing list of edits, each checked against the graph as the earlier ones left it."""

    def __init__(self, graph: Graph, edits: Iterable[Edit] = ()) -> None:
        """Start with `edits`, which are trusted and not checked."""
        self.graph = graph
        self.edits: list[Edit] = []
        self._is_joined: dict[tuple[int, int], bool] = {}
        """For each pair that was edited, whether it is an edge at present."""
        self._node_action: dict[int, Action] = {}
        """For each node that was removed or anchored, the last of those actions."""
        for edit in edits:
            self._append(edit)

    def add(self, action: str, *nodes: int) -> None:
        """Append an edit, or raise an InputError that says why it is impossible."""
        known = next((each for each in ACTIONS if each == action), None)
        if known is None:
            raise InputError(f"the action is {', '.join(ACTIONS)}; not {quote(action)}")
        is_of_edge = known in EDGE_ACTIONS
        if is_of_edge and len(nodes) != 2:
            raise InputError(f"{action} takes a source and a target")
        if not is_of_edge and len(nodes) != 1:
            raise InputError(f"{action} takes a source, and no target")
        edit = Edit(known, *map(int, nodes))
        self._check_nodes(edit)
        if is_of_edge:
            self._check_edge(edit)
        self._append(edit)

    def _check_nodes(self, edit: Edit) -> None:
        """Refuse any edit at a removed node, and a second anchoring of a node."""
        for node in edit.nodes:
            earlier = self._node_action.get(node)
            if earlier in ("remove-node", edit.action):
                raise InputError(f"{self._name(node)} is already {ACTIONS[earlier].done}")

    def _check_edge(self, edit: Edit) -> None:
        """Refuse a loop, the insertion of a present edge, and the removal of an absent one."""
        first, second = map(self._name, edit.nodes)
        if edit.u == edit.v:
            raise InputError(f"an edge needs two different nodes, not {first} twice")
        is_joined = self._is_joined.get(edit.pair, self.graph.has_edge(edit.u, edit.v))
        if is_joined and edit.action == "insert":
            raise InputError(f"{first} and {second} are already joined")
        if not is_joined and edit.action == "remove":
            raise InputError(f"there is no edge between {first} and {second}")

    def _append(self, edit: Edit) -> None:
        if edit.action in EDGE_ACTIONS:
            self._is_joined[edit.pair] = edit.action == "insert"
        else:
            self._node_action[edit.u] = edit.action
        self.edits.append(edit)

    def _name(self, node: int) -> str:
        return quote(self.graph.names[node])


@dataclass(frozen=True)
class Trace:
    """A list of edits with a log of their effects, which gives the cores after any prefix of it."""

    graph: Graph
    edits: Sequence[Edit]
    before: Array
    """The core numbers that changes are counted against."""
    core_changes: Array
    """The log: a row (node, old core number, new core number) per change, in the edits' order."""
    change_counts: Array
    """The first i edits made the first `change_counts[i]` rows of the log."""

    def __len__(self) -> int:
        return len(self.edits)

    @cached_property
    def changed(self) -> Array:
        """Return how many nodes differ from `before` after 0, 1, 2, ... edits."""
        return self.scores(NODES)

    def scores(self, goal: Goal) -> Array:
        """Return the goal's score after 0, 1, 2, ... edits."""
        nodes, old, new = self.core_changes.T
        before = self.before[nodes]
        gains = goal.value(before, new) - goal.value(before, old)
        return np.append(0, np.cumsum(gains))[self.change_counts]

    def core_after(self, steps: int) -> Array:
        """Return the core numbers after `steps` edits, with GONE and ANCHORED for such nodes."""
        nodes, old, new = self.core_changes[: self.change_counts[steps]].T
        core = self.before.copy()
        np.add.at(core, nodes, new - old)
        return core

    def percent(self, changed: Array | int) -> Array:
        """Return a count of changed nodes as a percentage of all nodes: the paper's F."""
        return np.asarray(100 * changed / len(self.before))

    def first(self, steps: int) -> "Trace":
        """Return the trace of the first `steps` edits alone."""
        return replace(
            self, edits=self.edits[:steps], change_counts=self.change_counts[: steps + 1]
        )


def replay(graph: Graph, cores: Cores, edits: Sequence[Edit], job: Job) -> Trace:
    """Apply the edits to a copy of the graph, and return their trace."""
    log, log_lengths = apply_and_log(LiveGraph(graph, cores), edits, job)
    return Trace(graph, list(edits), cores.core, log, log_lengths)


def apply_and_log(live: LiveGraph, edits: Sequence[Edit], job: Job) -> tuple[Array, Array]:
    """Apply the edits. Return a `Trace`'s log, and the log's length after 0, 1, 2, ... edits."""
    parts = [np.empty((0, 3), np.int32)]
    job.begin("applying edits", len(edits))
    for edit in edits:
        old_core_of_u = live.core[edit.u]
        moved = edit.apply(live)
        new = live.core[moved]
        old = new - ACTIONS[edit.action].direction
        rows = np.column_stack((moved, old, new))
        if edit.v == NO_NODE:
            own_row = np.array([[edit.u, old_core_of_u, live.core[edit.u]]], np.int32)
            rows = np.append(rows, own_row, axis=0)
        parts.append(rows)
        job.advance()
    return np.concatenate(parts), np.cumsum([len(rows) for rows in parts])


def applied_graph(graph: Graph, edits: Sequence[Edit]) -> Graph:
    """Return the edited graph without its removed nodes, so the others are numbered anew."""
    require_no_anchors(edits)
    edited = edited_graph(graph, edits)
    is_kept = _is_kept(graph, edits)
    if not is_kept.any():
        raise InputError("no node would be left")
    return edited if is_kept.all() else edited.among(is_kept)


def require_no_anchors(edits: Sequence[Edit]) -> None:
    """Raise an InputError if the edits leave an anchor. One that is removed later is harmless."""
    last_action = {edit.u: edit.action for edit in edits if edit.v == NO_NODE}
    if "anchor" in last_action.values():
        raise InputError(
            "an anchor changes the definition of the core, not the graph, "
            "so it cannot be applied or saved in one"
        )


def edited_graph(graph: Graph, edits: Sequence[Edit]) -> Graph:
    """Return the edited graph with the same node numbers.

    A removed node stays in it without edges. Anchors are ignored.
    """
    edited = _with_edge_edits(graph, [edit for edit in edits if edit.action in EDGE_ACTIONS])
    is_kept = _is_kept(graph, edits)
    if is_kept.all():
        return edited
    offsets, neighbours = edited.adjacency
    is_arc_kept = is_kept[neighbours] & np.repeat(is_kept, edited.degree)
    kept_before = np.append(0, np.cumsum(is_arc_kept))
    return graph.with_adjacency(Adjacency(kept_before[offsets], neighbours[is_arc_kept]))


def _is_kept(graph: Graph, edits: Sequence[Edit]) -> Array:
    """Return a mask of the nodes that no edit removes."""
    is_kept = np.ones(graph.node_count, bool)
    is_kept[[edit.u for edit in edits if edit.action == "remove-node"]] = False
    return is_kept


def _with_edge_edits(graph: Graph, edits: Sequence[Edit]) -> Graph:
    """Return the graph after edits of edges, made by splicing its sorted neighbour lists."""
    sources, targets, is_added = _changed_arcs(graph, edits).T
    is_added = is_added.astype(bool)
    slots = graph.slots(sources, targets)
    deleted_slots = slots[~is_added]
    neighbours = np.delete(graph.adjacency.neighbours, deleted_slots)
    # Each deletion has shifted all later slots down by one.
    added_slots = slots[is_added] - np.searchsorted(deleted_slots, slots[is_added])
    neighbours = np.insert(neighbours, added_slots, targets[is_added])
    degree = graph.degree.astype(np.int64)
    np.add.at(degree, sources, np.where(is_added, 1, -1))
    return graph.with_adjacency(Adjacency(np.append(0, np.cumsum(degree)), neighbours))


def _changed_arcs(graph: Graph, edits: Sequence[Edit]) -> Array:
    """Return sorted rows (source, target, is it added) for both directions of each changed edge.

    An edge that ends as it began, such as one removed and inserted again, has no rows.
    """
    final_state = {edit.pair: edit.action == "insert" for edit in edits}
    arcs = []
    for (u, v), is_joined in final_state.items():
        if is_joined != graph.has_edge(u, v):
            arcs += [(u, v, is_joined), (v, u, is_joined)]
    return np.array(sorted(arcs), np.int64).reshape(-1, 3)
