"""A graph on which a search can make edits, take them back in any order, and read the score.

Each node has a *level*: its core number, held between a floor and a ceiling. That covers every
action and goal. For the goal `core` the levels are K - 1 and K alone, so no work goes into other
shells. An anchor is held at the top, and a removed node below the bottom. Where edits only lower,
the ceiling is the level before them, which keeps taking one back as cheap as making it.

Two invariants make the levels right. A node above its floor has at least `level` supporters. And
in the order of (level, rank), a node below its ceiling has at most `level` neighbours after it
that are higher or may rise (Zhang, Yu, Zhang and Qin, ICDE 2017).
"""

from typing import Any, NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.cores import peel_with_degrees
from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.actions import ACTIONS
from coretui.whatif.maintenance import ANCHORED, GONE, has_core
from coretui.whatif.problem import Problem

REMOVE, INSERT, REMOVE_NODE, ANCHOR, STUB = range(5)
"""A stub is half an edge: one more supporter for a node, with the far end left open."""
KINDS = {"remove": REMOVE, "insert": INSERT, "remove-node": REMOVE_NODE, "anchor": ANCHOR}

whole: Any = np.int64
"""numba would compile a step again for each plain constant, and each narrower integer."""
ON, OFF = whole(1), whole(-1)
LONGEST_TRIAL = 64
"""In edits added."""

# In steps, of which looking at one neighbour is one.
VISIT_COST = 12
_MOST_SPARE_SLOTS = 20_000_000


def record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


_NODE = record(
    **dict.fromkeys(("number", "support", "stubs", "floor", "ceiling", "origin"), np.int32),
    rank=np.float64,
    trial=np.int64,
)
_VISIT = record(state=np.int32, hopes=np.int32, backers=np.int32)
_TALLY = record(
    **dict.fromkeys(("score", "work", "front", "back", "waiting", "falling"), np.int64),
    **dict.fromkeys(("trial", "noted", "relinked", "score_before"), np.int64),
)


class Lists(NamedTuple):
    """Node u's neighbours are the first `degree[u]` of `pool[start[u]:start[u + 1]]`."""

    start: Array
    degree: Array
    pool: Array


class Journal(NamedTuple):
    """What the present trial has changed, as it was before."""

    nodes: Array
    levels: Array
    links: Array


class Board(NamedTuple):
    kind: int
    bottom: int
    most_worth: int
    """That one node can add to the score, by its distance from its `origin`."""
    lists: Lists
    level: Array
    nodes: Array
    tally: Array
    """One record. `score` is what the edits on the board have added; `work` counts steps."""
    journal: Journal
    visits: Array
    heap: Array
    seen: Array
    stack: Array


def new_board(problem: Problem, kind: int, rows: Array) -> Board:
    """Without edits. It has room for inserting all of `rows`, and a few more at each node."""
    graph, goal, size = problem.graph, problem.goal, problem.graph.node_count
    core, peel_order = _cores_with_anchors(problem)
    bottom, top = (goal.k - 1, goal.k) if goal.name == "core" else (0, ANCHORED - 1)
    level = np.where(has_core(core), core.clip(bottom, top), core).astype(np.int32)
    nodes = np.zeros(size, _NODE)
    nodes["number"] = np.arange(size)
    nodes["floor"] = np.where(has_core(core), bottom, core)
    nodes["ceiling"] = top if ACTIONS[problem.action].direction > 0 else level
    nodes["origin"] = problem.before.clip(bottom, top)
    nodes["rank"][peel_order] = np.arange(size)
    room = graph.degree.astype(np.int64)
    if kind == INSERT:
        room += min(problem.budget, max(goal.k, 16), 2 + _MOST_SPARE_SLOTS // size)
        room += np.bincount(rows.ravel(), minlength=size)
    start = np.append(0, np.cumsum(room))
    links = np.empty((6 * max(len(rows), problem.budget) + 4 * LONGEST_TRIAL, 3), np.int64)
    board = Board(
        kind,
        bottom,
        ANCHORED if goal.name == "levels" else 1,
        Lists(start, graph.degree.astype(np.int32), np.empty(start[-1], np.uint32)),
        level,
        nodes,
        np.zeros(1, _TALLY),
        Journal(np.empty_like(nodes), np.empty_like(level), links),
        np.zeros(size, _VISIT),
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.empty(2 * size + 2, np.int64),
    )
    board.tally["back"] = size
    _lay_out(board, graph.adjacency)
    return board


def _cores_with_anchors(problem: Problem) -> tuple[Array, Array]:
    cores = problem.cores
    if problem.anchored:
        degree = problem.graph.degree.astype(np.int32)
        degree[list(problem.anchored)] += degree.max() + 1  # So they are peeled last.
        cores = peel_with_degrees(problem.graph.adjacency, degree, problem.job)
    core = cores.core.copy()
    core[list(problem.anchored)], core[list(problem.removed)] = ANCHORED, GONE
    return core, cores.peel_order


@kernel
def _lay_out(board: Board, adjacency: Adjacency) -> None:
    for node in range(len(board.level)):
        slot = board.lists.start[node]
        for other in adjacency.neighbours[adjacency.offsets[node] : adjacency.offsets[node + 1]]:
            board.lists.pool[slot] = other
            board.nodes[node].support += board.level[other] >= board.level[node]
            slot += 1


@step
def span(board: Board, node: int) -> slice:
    """Where its neighbours are in the pool. Reading them counts as work."""
    start, degree = board.lists.start[node], board.lists.degree[node]
    board.tally[0].work += VISIT_COST + degree
    return slice(start, start + degree)


@step
def takes_nodes(board: Board) -> bool:
    return board.kind == REMOVE_NODE or board.kind == ANCHOR


@step
def adds_support(board: Board) -> bool:
    """By an edge or a stub."""
    return board.kind == INSERT or board.kind == STUB


@step
def is_free(board: Board, node: int) -> bool:
    """Neither removed nor anchored."""
    return bool(GONE < board.level[node] < ANCHORED)


@step
def count_from(board: Board, node: int, level: int) -> int:
    """The supporters that the node would have at that level."""
    count = whole(board.nodes[node].stubs)
    for other in board.lists.pool[span(board, node)]:
        count += board.level[other] >= level
    return int(count)


@step
def begin_trial(board: Board) -> None:
    """Keep all that has been done. `roll_back` returns to here."""
    tally = board.tally[0]
    tally.trial += 1
    tally.noted = tally.relinked = 0
    tally.score_before = tally.score


@step
def trial_gain(board: Board) -> int:
    return int(board.tally[0].score - board.tally[0].score_before)


@step
def roll_back(board: Board) -> None:
    tally, journal = board.tally[0], board.journal
    for entry in range(tally.noted):
        node = journal.nodes[entry].number
        board.nodes[node] = journal.nodes[entry]
        board.level[node] = journal.levels[entry]
    for entry in range(2 * tally.relinked - 1, -1, -1):
        link, side = journal.links[entry >> 1], entry & 1
        relist(board, link[side], link[1 - side], -link[2])
    tally.work += 4 * tally.noted
    tally.score = tally.score_before
    begin_trial(board)


@step
def note(board: Board, node: int) -> None:
    """Call it before changing a node."""
    tally = board.tally[0]
    if board.nodes[node].trial != tally.trial:
        board.journal.nodes[tally.noted] = board.nodes[node]
        board.journal.levels[tally.noted] = board.level[node]
        board.nodes[node].trial = tally.trial
        tally.noted += 1


@step
def relist(board: Board, node: int, other: int, change: int) -> None:
    start, degree, pool = board.lists
    slot = last = start[node] + degree[node] - (change < 0)
    if change < 0:
        while pool[slot] != other:
            slot -= 1
        board.tally[0].work += (last - slot) >> 1
    pool[slot] = pool[last] if change < 0 else other
    degree[node] += change
