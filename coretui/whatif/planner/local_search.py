"""One search for any action and goal: build a plan greedily, then anneal it."""

import numpy as np

from coretui.runtime.kernel import Array
from coretui.runtime.streams import new_stream, stream_key
from coretui.whatif.actions import ACTIONS
from coretui.whatif.maintenance import has_core
from coretui.whatif.planner.annealing import anneal, new_chain, sweep
from coretui.whatif.planner.board import (
    ANCHOR,
    INSERT,
    LONGEST_TRIAL,
    OFF,
    ON,
    REMOVE,
    REMOVE_NODE,
    STUB,
    Board,
    new_board,
)
from coretui.whatif.planner.board_edits import switch_all
from coretui.whatif.planner.group_lifts import group_lifts
from coretui.whatif.planner.moves import Draft, Guide
from coretui.whatif.planner.stubs import pair_stubs, with_mates
from coretui.whatif.problem import Problem

NO_ROWS = np.empty((0, 2), np.int64)
_CHUNK = 5_000_000
_ROWS_PER_CALL = 16
_LARGEST_GROUP = 32
_BAR = 0.9
"""Building takes every move with this share of the best merit."""
# Each round starts from the best plan so far, and cools from its heat to _COLD.
_HEATS = (0.06, 0.3, 0.15, 0.7, 0.3, 0.1)
_LIFTS, _LIFT_HEAT = 3, 0.2
_COLD = 0.03
_COOLING_STEPS = 8


def apply_rows(problem: Problem, board: Board, rows: Array, turn: int) -> None:
    for start in range(0, len(rows), _ROWS_PER_CALL):
        problem.job.check()
        switch_all(board, rows[start : start + _ROWS_PER_CALL], turn)


class LocalSearch:
    """Plans are rows of two nodes, or of one and NO_NODE. Allowances are in steps."""

    def __init__(self, problem: Problem, kind: int, start: Array = NO_ROWS) -> None:
        self._problem = problem
        self._budget = problem.budget * (2 if kind == STUB else 1)
        self._board = board = new_board(problem, kind, start)
        room = 2 * self._budget + LONGEST_TRIAL
        self._draft = Draft(
            np.empty((room, 2), np.int64), np.ones(room, bool), np.zeros(1, np.int64)
        )
        self._prospects = _prospects(problem, board)
        stream = new_stream()
        stream[0] = stream_key(problem.seed, f"plan {kind}")
        self._guide = Guide(
            np.zeros(len(board.level)),
            self._prospects.copy(),
            np.lexsort((-board.nodes["rank"], -board.level)),
            problem.pairs,
            stream,
            np.empty(_LARGEST_GROUP, np.int64),
        )
        self._chain = new_chain(board, self._draft, self._budget)
        # A lift for half of the budget leaves room for a second one.
        shares = (self._budget, self._budget // 2) if kind == STUB else ()
        self._lifts = [lift for share in shares for lift in group_lifts(board, share, _LIFTS)]
        self._load(start)
        self._remember()

    def survey(self, allowance: int) -> None:
        """Learn each node's merit, or that of the most promising ones."""
        self._load(NO_ROWS)
        self._problem.job.begin("weighing moves", allowance)
        self._sweep(self._prospects, np.inf, allowance)

    def build(self, allowance: int) -> None:
        """After a survey: the best moves first. Kept if that beats the start."""
        merit, first, job = self._guide.merit, self._guide.merit.copy(), self._problem.job
        job.begin("choosing edits", allowance)
        until, surveyed = self._work + allowance, 0
        while (size := int(self._draft.size[0])) < self._budget and self._work < until:
            bar = _BAR * merit.max()
            # Edits open up moves that were worthless, so look again whenever they have doubled.
            if size > 2 * surveyed + 2 or (not bar and size > surveyed):
                surveyed = size
                self._sweep(self._prospects, np.inf, allowance // 16)
            elif bar:
                nodes = np.flatnonzero(merit >= bar)
                nodes = nodes[np.argsort(-merit[nodes], kind="stable")]
                self._sweep(nodes, bar, until - self._work)
                self._board.tally["work"] += len(merit)
            else:
                break
        np.maximum(merit, first, out=merit)
        self._offer()

    def improve(self, allowance: int) -> None:
        if not len(self._prospects):
            return
        board, state, job = self._board, self._chain.state, self._problem.job
        rounds = [*((lift, _LIFT_HEAT) for lift in self._lifts), *((None, heat) for heat in _HEATS)]
        state["price"] = max(0.5, 0.6 * state["best_score"][0] / self._budget)
        job.begin("improving the plan", allowance)
        stage = allowance // (len(rounds) * _COOLING_STEPS)
        end = self._work + allowance
        for start, hottest in rounds:
            if self._work >= end:
                break
            self._load(self._best if start is None else start)
            self._offer()
            state["cost"], state["waste"] = self._draft.size, 0
            for heat in np.geomspace(hottest, _COLD, _COOLING_STEPS).tolist():
                merit, until = self._guide.merit[self._prospects], min(self._work + stage, end)
                self._guide.ranked[:] = self._prospects[np.argsort(-merit, kind="stable")]
                while (done := self._work) < until:
                    stop = min(until, done + _CHUNK)
                    anneal(board, self._draft, self._guide, self._chain, heat, stop)
                    job.advance(self._work - done)

    def plan(self) -> Array:
        """The best found."""
        if self._board.kind != STUB:
            return self._best
        self._load(self._best)
        return with_mates(self._board, self._paired())

    @property
    def _best(self) -> Array:
        return self._chain.best[: self._chain.state["best_size"][0]].copy()

    @property
    def _work(self) -> int:
        return int(self._board.tally["work"][0])

    @property
    def _score(self) -> int:
        return int(self._board.tally["score"][0])

    def _paired(self) -> Array:
        chain = self._chain
        return chain.edges[: pair_stubs(self._board, self._draft, chain.counts, chain.edges)]

    def _offer(self) -> None:
        fits = self._board.kind != STUB or len(self._paired()) <= self._problem.budget
        if fits and self._score > self._chain.state["best_score"][0]:
            self._remember()

    def _remember(self) -> None:
        state, size = self._chain.state, self._draft.size[0]
        state["best_score"], state["best_size"] = self._score, size
        self._chain.best[:size] = self._draft.rows[:size]

    def _load(self, rows: Array) -> None:
        draft = self._draft
        apply_rows(self._problem, self._board, draft.rows[: draft.size[0]], OFF)
        apply_rows(self._problem, self._board, rows, ON)
        draft.rows[: len(rows)], draft.is_on[:], draft.size[0] = rows, True, len(rows)

    def _sweep(self, nodes: Array, price: float, allowance: int) -> None:
        board, draft, until = self._board, self._draft, self._work + allowance
        while len(nodes) and (done := self._work) < until and draft.size[0] < self._budget:
            stop = min(until, done + _CHUNK)
            nodes = nodes[sweep(board, draft, self._guide, nodes, self._budget, price, stop) :]
            self._problem.job.advance(self._work - done)


def _prospects(problem: Problem, board: Board) -> Array:
    """The nodes at which a move may start, by a first guess at their merit."""
    cores, level = problem.cores, board.level
    if board.kind == REMOVE:
        promise = level - board.nodes["support"]
    elif board.kind in (INSERT, STUB):
        promise = cores.later_degree - level
    elif problem.goal.name == "core":
        promise = problem.graph.degree
    else:
        promise = problem.measure({REMOVE_NODE: "knockout", ANCHOR: "anchor_gain"}[board.kind])
    lowers = ACTIONS[problem.action].direction < 0
    can_move = level > board.bottom if lowers else level < board.nodes["ceiling"]
    nodes = np.flatnonzero(can_move & has_core(level))
    return nodes[np.lexsort((-board.nodes["rank"][nodes], -promise[nodes].astype(np.int64)))]
