"""A plan as people read it: the whole budget, with the best edits first."""

from dataclasses import replace

import numpy as np

from coretui.runtime.kernel import Array, kernel
from coretui.whatif.actions import NODE_ACTIONS
from coretui.whatif.edits import as_rows
from coretui.whatif.planner.board import (
    KINDS,
    OFF,
    ON,
    Board,
    begin_trial,
    new_board,
    roll_back,
    trial_gain,
)
from coretui.whatif.planner.board_edits import is_possible, switch, switch_all
from coretui.whatif.planner.local_search import apply_rows
from coretui.whatif.problem import Problem
from coretui.whatif.rankings import by_highest, by_highest_sum

_SPARE_FILLERS = 256


def finished(problem: Problem, rows: Array, allowance: int) -> Array:
    fillers = _fillers(problem) if len(rows) < problem.budget else rows[:0]
    board = new_board(problem, KINDS[problem.action], np.concatenate((rows, fillers)))
    apply_rows(problem, board, rows, ON)
    rows = np.concatenate((rows, _harmless(problem, board, fillers, problem.budget - len(rows))))
    problem.job.begin("ordering edits", 2 * len(rows))
    share = allowance // (2 * len(rows) + 1)
    return _best_first(problem, board, _take_apart(problem, board, rows, share), share)


def _fillers(problem: Problem) -> Array:
    """Edits among the highest cores: if any helps, it is likeliest to be one of these."""
    if problem.action in NODE_ACTIONS:
        return as_rows(by_highest(replace(problem, budget=problem.graph.node_count), "core"))
    wanted = 2 * problem.budget + _SPARE_FILLERS
    return as_rows(by_highest_sum(replace(problem, budget=wanted), "core"))


def _harmless(problem: Problem, board: Board, fillers: Array, wanted: int) -> Array:
    """Apply those that do not lower the score, as taking a node that counts may do."""
    kept, gain = list[int](), np.zeros(1, np.int64)
    for index in range(len(fillers)):
        if len(kept) == wanted:
            break
        problem.job.check()
        _try_runs(board, fillers, np.array([[index, index + 1]]), ON, 0, gain)
        if gain[0] >= 0:
            switch_all(board, fillers[index : index + 1], ON)
            kept.append(index)
    return fillers[kept]


def _take_apart(
    problem: Problem, board: Board, rows: Array, share: int
) -> list[tuple[float, Array]]:
    """Empty the board, always by the edit that is missed the least.

    Once an edit is gone, those that worked only with it are not missed at all, and follow it.
    Returns such runs, each with its gain per edit, in an order that builds the plan again.
    """
    left, gains = np.arange(len(rows))[::-1], np.zeros(len(rows), np.int64)
    losses, runs = np.zeros(len(rows), np.int64), list[tuple[int, list[int]]]()
    while len(left):
        tried = _try_runs(board, rows, np.column_stack((left, left + 1)), OFF, share, gains)
        losses[left[:tried]] = -gains[:tried]
        chosen = left[np.argmin(losses[left[:tried]])]
        switch_all(board, rows[chosen : chosen + 1], OFF)
        if losses[chosen] or not runs or not runs[-1][0]:
            runs.append((int(losses[chosen]), []))
        runs[-1][1].append(chosen)
        # The edits that it touched are weighed first next time, then those that seemed cheap.
        is_touched = board.nodes["trial"][rows[left]].max(axis=1) >= board.tally["trial"][0] - 1
        left = left[np.lexsort((losses[left], ~is_touched))]
        left = left[left != chosen]
        problem.job.advance()
    return [(gain / len(run), rows[run[::-1]]) for gain, run in reversed(runs)]


def _best_first(
    problem: Problem, board: Board, runs: list[tuple[float, Array]], share: int
) -> Array:
    """Fill the board again, always by the run that gains the most per edit."""
    rows = np.concatenate([np.empty((0, 2), np.int64), *(run for _, run in runs)])
    lengths = np.array([len(run) for _, run in runs], np.int64)
    bounds = np.column_stack((np.cumsum(lengths) - lengths, np.cumsum(lengths)))
    left = np.argsort([-rate for rate, _ in runs], kind="stable")
    gains, order = np.zeros(len(runs), np.int64), list[int]()
    while len(left):
        tried = _try_runs(board, rows, bounds[left], ON, share, gains)
        place = np.argmax(gains[:tried] / lengths[left[:tried]])
        start, stop = bounds[left[place]]
        apply_rows(problem, board, rows[start:stop], ON)
        order += range(start, stop)
        left = np.delete(left, place)
        problem.job.advance(stop - start)
    return rows[order]


@kernel
def _try_runs(board: Board, rows: Array, runs: Array, turn: int, share: int, gains: Array) -> int:
    """What switching each run of rows would gain; -1 if that is impossible.

    Stops when it has had its share of work, and returns how many it tried: at least one.
    """
    until = board.tally[0].work + share
    for index in range(len(runs)):
        begin_trial(board)
        is_whole = True
        for row in range(runs[index, 0], runs[index, 1]):
            is_whole &= turn == OFF or is_possible(board, rows[row, 0], rows[row, 1])
            if is_whole:
                switch(board, rows[row, 0], rows[row, 1], turn)
        gains[index] = trial_gain(board) if is_whole else -1
        roll_back(board)
        if board.tally[0].work >= until:
            return index + 1
    return len(runs)
