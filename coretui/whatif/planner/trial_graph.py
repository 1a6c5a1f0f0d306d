"""Defines the graph on which the search makes edits, undoes them in any order, and reads the score.

Each node has a *level*: its core number, held between a *floor* and a *ceiling*. That covers every
action and goal:

- For the goal `core` the only levels are K - 1 and K, so no work goes into other shells.
- An anchor has the level ANCHORED, above all others, and a removed node GONE, below them.
- Where edits can only lower cores, a node's ceiling is its level before them. That keeps undoing
  an edit as cheap as making it.

A node's *support* is the number of its neighbours at its level or higher. Its *rank* orders it
within its level, as the peeling order does. Two invariants make the levels right:

1. No node must drop: one above its floor has a support of at least its level.
2. No node can rise: in the order of (level, rank), one below its ceiling has at most `level`
   neighbours after it that are higher or may rise (Zhang, Yu, Zhang and Qin, ICDE 2017).

`trial_edits.py` restores them after each edit. This module holds the data, and the journal by which
a *trial*, a tentative series of edits, is rolled back.
"""

from typing import Any, NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.cores import peel_with_degrees
from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.actions import ACTIONS
from coretui.whatif.maintenance import ANCHORED, GONE, as_int64, has_core
from coretui.whatif.problem import Problem

REMOVE, INSERT, REMOVE_NODE, ANCHOR, HALF_EDGE = range(5)
"""The kinds of edit. A half-edge gives a node one more supporter, and leaves open who that is."""
KINDS = {"remove": REMOVE, "insert": INSERT, "remove-node": REMOVE_NODE, "anchor": ANCHOR}

MAKE = as_int64(1)
UNDO = as_int64(-1)
"""The two directions in which an edit can be applied."""
LONGEST_TRIAL = 64
"""The most edits in one move. Longer moves reach further, and make a failed trial dearer."""

# Work is counted in steps, of which looking at one neighbour is one. The other charges stand for
# the relative cost of an operation. Changing one changes where a search stops, and so its plan.
VISIT_WORK = 12
"""The work of going to a node, before any of its neighbours is read."""
_RESTORE_WORK = 4

# Each node has room for this many inserted edges, or for K if that is more, unless the room for
# all nodes would then be far above the second number. These trade memory against freedom.
_SPARE_SLOTS_PER_NODE = 16
_MOST_SPARE_SLOTS = 20_000_000


def record(**fields: type) -> np.dtype[Any]:
    """Return a record type with these fields. Kernels can read and write them by name."""
    return np.dtype(list(fields.items()), align=True)


_NODE = record(
    number=np.int32,  # Its own index, so that a copy in the journal says whose it is.
    support=np.int32,  # This includes its half-edges.
    half_edges=np.int32,
    floor=np.int32,
    ceiling=np.int32,
    original_level=np.int32,  # The score is counted against this.
    rank=np.float64,  # A float, so that a node can be put between two others.
    trial=np.int64,  # The last trial that saved it to the journal.
)
# A node's part in the search for rises, which `trial_walk.py` explains.
_VISIT = record(state=np.int32, possible_support=np.int32, new_supporters=np.int32)
_COUNTERS = record(
    score=np.int64,  # What the present edits have added to the score.
    work=np.int64,
    first_rank=np.int64,  # No node has a lower rank.
    last_rank=np.int64,  # No node has a higher rank.
    heap_size=np.int64,
    stack_size=np.int64,
    trial=np.int64,  # The number of the present trial.
    saved_nodes=np.int64,  # The lengths of the journal's two lists.
    saved_edges=np.int64,
    score_before_trial=np.int64,
)


class NeighbourLists(NamedTuple):
    """Editable lists: u's neighbours are the first `degree[u]` of `pool[start[u]:start[u + 1]]`."""

    start: Array
    degree: Array
    pool: Array


class Journal(NamedTuple):
    """What is needed to roll the present trial back."""

    nodes: Array
    levels: Array
    """The record and level of each node that the trial has touched, as they were before it."""
    edges: Array
    """A row (u, v, change) for each edge that it inserted (1) or removed (-1), in order."""


class TrialGraph(NamedTuple):
    """A graph under edits of one kind, with its levels and score."""

    kind: int
    lowest_level: int
    """The usual floor: 0, or K - 1 for the goal `core`."""
    most_value: int
    """The most that one node can add to the score, however far its level moves."""
    lists: NeighbourLists
    level: Array
    nodes: Array
    """A _NODE record for each node."""
    counters: Array
    """A single _COUNTERS record, in an array so that kernels can change it."""
    journal: Journal
    visits: Array
    """A _VISIT record for each node."""
    heap: Array
    """The nodes that may rise and are still to be examined, by rank."""
    node_list: Array
    """Scratch for any list of distinct nodes. Every edit overwrites it."""
    stack: Array
    """The nodes that may have to drop. The search for rises uses its upper half as scratch."""


def new_trial_graph(problem: Problem, kind: int, rows: Array) -> TrialGraph:
    """Return the problem's graph without edits, with room for those in `rows` and some more."""
    goal = problem.goal
    size = problem.graph.node_count
    if goal.name == "core":
        lowest, highest = goal.k - 1, goal.k
    else:
        lowest, highest = 0, ANCHORED - 1
    core, peel_order = _cores_with_anchors(problem)
    level = np.where(has_core(core), core.clip(lowest, highest), core).astype(np.int32)
    nodes = np.zeros(size, _NODE)
    nodes["number"] = np.arange(size)
    nodes["floor"] = np.where(has_core(core), lowest, core)
    nodes["ceiling"] = highest if ACTIONS[problem.action].direction > 0 else level
    nodes["original_level"] = problem.before.clip(lowest, highest)
    nodes["rank"][peel_order] = np.arange(size)
    # This allows a trial to undo and remake every edit of a plan well over its budget.
    most_edge_changes = 6 * max(len(rows), problem.budget) + 4 * LONGEST_TRIAL
    graph = TrialGraph(
        kind=kind,
        lowest_level=lowest,
        most_value=ANCHORED if goal.name == "levels" else 1,
        lists=_unfilled_lists(problem, kind, rows),
        level=level,
        nodes=nodes,
        counters=np.zeros(1, _COUNTERS),
        journal=Journal(
            np.empty_like(nodes), np.empty_like(level), np.empty((most_edge_changes, 3), np.int64)
        ),
        visits=np.zeros(size, _VISIT),
        heap=np.empty(size, np.int64),
        node_list=np.empty(size, np.int64),
        stack=np.empty(2 * size + 2, np.int64),
    )
    graph.counters["last_rank"] = size
    _fill_lists(graph, problem.graph.adjacency)
    return graph


def _cores_with_anchors(problem: Problem) -> tuple[Array, Array]:
    """Return the core numbers and peeling order, given the nodes anchored or removed earlier."""
    cores = problem.cores
    if problem.anchored:
        degree = problem.graph.degree.astype(np.int32)
        degree[list(problem.anchored)] += degree.max() + 1  # So they are peeled last.
        cores = peel_with_degrees(problem.graph.adjacency, degree, problem.job)
    core = cores.core.copy()
    core[list(problem.anchored)] = ANCHORED
    core[list(problem.removed)] = GONE
    return core, cores.peel_order


def _unfilled_lists(problem: Problem, kind: int, rows: Array) -> NeighbourLists:
    """Allocate the neighbour lists, with spare room if edges will be inserted."""
    size = problem.graph.node_count
    room = problem.graph.degree.astype(np.int64)
    if kind == INSERT:
        wanted = max(problem.goal.k, _SPARE_SLOTS_PER_NODE)
        affordable = 2 + _MOST_SPARE_SLOTS // size
        room += min(problem.budget, wanted, affordable)
        room += np.bincount(rows.ravel(), minlength=size)
    start = np.append(0, np.cumsum(room))
    degree = problem.graph.degree.astype(np.int32)
    return NeighbourLists(start, degree, np.empty(start[-1], np.uint32))


@kernel
def _fill_lists(graph: TrialGraph, adjacency: Adjacency) -> None:
    """Copy the neighbours into the lists, and count each node's support."""
    for node in range(len(graph.level)):
        slot = graph.lists.start[node]
        for other in adjacency.neighbours[adjacency.offsets[node] : adjacency.offsets[node + 1]]:
            graph.lists.pool[slot] = other
            graph.nodes[node].support += graph.level[other] >= graph.level[node]
            slot += 1


@step
def neighbour_slots(graph: TrialGraph, node: int) -> slice:
    """Return the slice of the pool with the node's neighbours, and count the work to read them."""
    start = graph.lists.start[node]
    degree = graph.lists.degree[node]
    graph.counters[0].work += VISIT_WORK + degree
    return slice(start, start + degree)


@step
def edits_nodes(graph: TrialGraph) -> bool:
    """Return whether the edits remove or anchor nodes."""
    return graph.kind == REMOVE_NODE or graph.kind == ANCHOR


@step
def adds_edges(graph: TrialGraph) -> bool:
    """Return whether the edits insert edges or half-edges."""
    return graph.kind == INSERT or graph.kind == HALF_EDGE


@step
def is_free(graph: TrialGraph, node: int) -> bool:
    """Return whether the node is neither removed nor anchored."""
    return bool(GONE < graph.level[node] < ANCHORED)


@step
def support_at(graph: TrialGraph, node: int, level: int) -> int:
    """Return the support that the node would have at that level."""
    support = as_int64(graph.nodes[node].half_edges)
    for other in graph.lists.pool[neighbour_slots(graph, node)]:
        support += graph.level[other] >= level
    return int(support)


@step
def begin_trial(graph: TrialGraph) -> None:
    """Keep all edits so far, and start a new trial. `roll_back` returns to this point."""
    counters = graph.counters[0]
    counters.trial += 1
    counters.saved_nodes = 0
    counters.saved_edges = 0
    counters.score_before_trial = counters.score


@step
def trial_gain(graph: TrialGraph) -> int:
    """Return what the present trial has added to the score."""
    return int(graph.counters[0].score - graph.counters[0].score_before_trial)


@step
def save_node(graph: TrialGraph, node: int) -> None:
    """Copy a node to the journal, once per trial. This must come before any change to the node."""
    counters = graph.counters[0]
    if graph.nodes[node].trial != counters.trial:
        graph.journal.nodes[counters.saved_nodes] = graph.nodes[node]
        graph.journal.levels[counters.saved_nodes] = graph.level[node]
        graph.nodes[node].trial = counters.trial
        counters.saved_nodes += 1


@step
def save_edge(graph: TrialGraph, u: int, v: int, change: int) -> None:
    """Write to the journal that an edge was inserted (1) or removed (-1)."""
    counters = graph.counters[0]
    entry = graph.journal.edges[counters.saved_edges]
    entry[0] = u
    entry[1] = v
    entry[2] = change
    counters.saved_edges += 1


@step
def roll_back(graph: TrialGraph) -> None:
    """Restore the graph to the start of the present trial, and begin a new one."""
    counters = graph.counters[0]
    journal = graph.journal
    for index in range(counters.saved_nodes):
        node = journal.nodes[index].number
        graph.nodes[node] = journal.nodes[index]
        graph.level[node] = journal.levels[index]
    for index in range(counters.saved_edges - 1, -1, -1):
        u, v, change = journal.edges[index, 0], journal.edges[index, 1], journal.edges[index, 2]
        change_list(graph, v, u, -change)
        change_list(graph, u, v, -change)
    counters.work += _RESTORE_WORK * counters.saved_nodes
    counters.score = counters.score_before_trial
    begin_trial(graph)


@step
def change_list(graph: TrialGraph, node: int, other: int, change: int) -> None:
    """Add `other` to the node's neighbours (1), or take it out (-1). Nothing else is updated."""
    start, degree, pool = graph.lists
    end = start[node] + degree[node]
    if change > 0:
        pool[end] = other
    else:
        # The search goes backwards, since an edge that was inserted lately is near the end.
        last = end - 1
        slot = last
        while pool[slot] != other:
            slot -= 1
        pool[slot] = pool[last]
        graph.counters[0].work += (last - slot) >> 1  # Half a step for each slot passed.
    degree[node] += change
