"""Orders a finished plan so that its first rows, however many are read, score as high as they can.

A *prefix* is the first so many edits of a plan. No order is best for all prefixes at once: edits
that gain only together must wait for each other. So an order is judged by its *worth*, the sum over
its prefixes of the score per edit, in which the first rows count the most.

1. The plan is built again, always by the edit or the run of edits that gains the most per edit.
2. Single edits are then moved to wherever nearby they add the most worth, from the front on.

The first row is the plan's best edit when made alone, since that is what readers take it for. All
edits are of one action, on different edges or nodes, so each is possible in any order.

Plans are arrays with a row per edit. Work is counted in array steps.
"""

import numpy as np

from coretui.runtime.kernel import Array, kernel
from coretui.whatif.edits import Edit, as_edits, as_rows
from coretui.whatif.planner.finishing import try_ranges
from coretui.whatif.planner.trial_edits import apply_edit, apply_rows
from coretui.whatif.planner.trial_graph import (
    KINDS,
    MAKE,
    TrialGraph,
    begin_trial,
    new_trial_graph,
    roll_back,
    trial_gain,
)
from coretui.whatif.problem import Problem

# An edit is moved within a window of this many. The work for a window grows with the square.
_WINDOW = 32
# A window is gone through until no edit moves, but no more often than this.
_MOST_PASSES = 4
# Moving edits stops at this row, where one place more or less hardly changes a prefix.
_LAST_MOVED_ROW = 256
# Single edits are tried so many at a time, between checks for cancel.
_TRIES_PER_CALL = 16
NO_WORK_LIMIT = 2**62


def best_prefixes_first(problem: Problem, plan: list[Edit], allowance: int) -> list[Edit]:
    """Return the same edits in a better order. Each of the two stages may do `allowance` work."""
    if len(plan) < 2:
        return plan
    rows = as_rows(plan)
    scores = problem.scores(plan)
    problem.job.begin("ordering edits", len(rows))
    order = _build_again(problem, rows, _runs(scores), allowance)
    rebuilt = [plan[index] for index in order]
    only_best_moved = [rebuilt[0], *(edit for edit in plan if edit != rebuilt[0])]
    start = max(only_best_moved, rebuilt, key=lambda edits: _worth(problem.scores(edits)))
    moved = as_edits(problem.action, _move_edits(problem, as_rows(start), allowance))
    # Removing or anchoring a node that already counts lowers the score. An order that passes the
    # final score on the way would make the last edits look like mistakes.
    for edits in (moved, start, only_best_moved):
        if problem.scores(edits).max() <= scores[-1]:
            return edits
    return plan


def gains_alone(problem: Problem, graph: TrialGraph, rows: Array, allowance: int) -> Array:
    """Return what each edit would gain alone, for as many of the first as the allowance covers."""
    gains = np.zeros(len(rows), np.int64)
    work_limit = _work(graph) + allowance
    for start in range(0, len(rows), _TRIES_PER_CALL):
        problem.job.check()
        if _work(graph) >= work_limit:
            return gains[:start]
        indices = np.arange(start, min(start + _TRIES_PER_CALL, len(rows)))
        ranges = np.column_stack((indices, indices + 1))
        try_ranges(graph, rows, ranges, MAKE, NO_WORK_LIMIT, gains[start:])
    return gains


def _work(graph: TrialGraph) -> int:
    return int(graph.counters["work"][0])


def _worth(scores: Array) -> float:
    """Return the worth of an order that has these scores after 0, 1, 2, ... edits."""
    return float((scores[1:] / np.arange(1, len(scores))).sum())


def _runs(scores: Array) -> Array:
    """Number the runs of a plan with these scores, and return the run of each edit.

    A *run* is a stretch of edits whose gain comes late: no start of it gains as much per edit.
    """
    starts: list[int] = []
    for end in range(1, len(scores)):
        start = end - 1
        while starts:
            gain_per_edit = (scores[end] - scores[start]) / (end - start)
            earlier_gain_per_edit = (scores[start] - scores[starts[-1]]) / (start - starts[-1])
            if gain_per_edit <= earlier_gain_per_edit:
                break
            start = starts.pop()
        starts.append(start)
    lengths = np.diff([*starts, len(scores) - 1])
    return np.repeat(np.arange(len(starts)), lengths)


def _build_again(problem: Problem, rows: Array, run_of_edit: Array, allowance: int) -> list[int]:
    """Make the best single edit, and then always the edit or run that gains the most per edit.

    Return the indices of the rows in that order. If there is not work enough to try all choices
    at each step, those that gained the most when last tried come first.
    """
    graph = new_trial_graph(problem, KINDS[problem.action], rows)
    alone = gains_alone(problem, graph, rows, NO_WORK_LIMIT)
    # The choices are numbered: first each edit, and then each run.
    last_known_rate = np.append(alone, np.full(run_of_edit[-1] + 1, np.inf))
    gains = np.zeros(len(last_known_rate), np.int64)
    work_per_choice = allowance // len(rows)
    remaining = np.arange(len(rows))
    start = int(np.argmax(alone))
    stop = start + 1
    order: list[int] = []
    while True:
        apply_rows(problem, graph, rows[remaining[start:stop]], MAKE)
        order += remaining[start:stop].tolist()
        remaining = np.delete(remaining, slice(start, stop))
        problem.job.advance(stop - start)
        if not len(remaining):
            return order
        choices, ranges = _choices(remaining, run_of_edit)
        by_promise = np.argsort(-last_known_rate[choices], kind="stable")
        ranges = ranges[by_promise]
        tried_count = try_ranges(graph, rows[remaining], ranges, MAKE, work_per_choice, gains)
        lengths = ranges[:tried_count, 1] - ranges[:tried_count, 0]
        rates = gains[:tried_count] / lengths
        last_known_rate[choices[by_promise[:tried_count]]] = rates
        start, stop = ranges[np.argmax(rates)].tolist()


def _choices(remaining: Array, run_of_edit: Array) -> tuple[Array, Array]:
    """Return the numbers of the choices that are left, and each one's range in `remaining`."""
    positions = np.arange(len(remaining))
    runs, run_starts, lengths = np.unique(
        run_of_edit[remaining], return_index=True, return_counts=True
    )
    is_long = lengths > 1
    choices = np.append(remaining, len(run_of_edit) + runs[is_long])
    starts = np.append(positions, run_starts[is_long])
    stops = np.append(positions + 1, (run_starts + lengths)[is_long])
    return choices, np.column_stack((starts, stops))


def _move_edits(problem: Problem, rows: Array, allowance: int) -> Array:
    """Improve the order after the first row, in windows that overlap by half, and return it."""
    graph = new_trial_graph(problem, KINDS[problem.action], rows)
    apply_rows(problem, graph, rows[:1], MAKE)
    stride = _WINDOW // 2
    for start in range(1, min(len(rows) - 1, _LAST_MOVED_ROW), stride):
        window = rows[start : start + _WINDOW]
        weights = 1 / (start + 1 + np.arange(len(window)))
        for _ in range(_MOST_PASSES):
            before_pass = window.copy()
            for edit in before_pass:
                problem.job.check()
                if _work(graph) >= allowance:
                    return rows
                _move_to_best_place(graph, window, edit, weights)
            if np.array_equal(window, before_pass):
                break
        apply_rows(problem, graph, window[:stride], MAKE)
    return rows


def _move_to_best_place(graph: TrialGraph, window: Array, edit: Array, weights: Array) -> None:
    """Move one edit of the window to where the weighted sum of the prefixes' gains is highest.

    A prefix's gain depends only on which edits it holds. So two passes over the other edits, one
    with this edit made first and one without it, give the prefixes for every place.
    """
    is_other = (window != edit).any(axis=1)
    others = window[is_other]
    gains_with = np.empty(len(window), np.int64)
    gains_without = np.empty(len(others), np.int64)
    _try_in_order(graph, np.vstack((edit, others)), gains_with)
    _try_in_order(graph, others, gains_without)
    # Each place further back takes the edit out of one more prefix.
    change_per_place = weights[:-1] * (gains_without - gains_with[:-1])
    worth_at = np.append(0, np.cumsum(change_per_place))
    place = int(np.argmax(worth_at))
    if worth_at[place] > worth_at[np.argmin(is_other)]:
        window[:] = np.insert(others, place, edit, axis=0)


@kernel
def _try_in_order(graph: TrialGraph, rows: Array, gains: Array) -> None:
    """Write to `gains` what the first 1, 2, ... rows would gain, and leave the graph as it was."""
    begin_trial(graph)
    for row in range(len(rows)):
        apply_edit(graph, rows[row, 0], rows[row, 1], MAKE)
        gains[row] = trial_gain(graph)
    roll_back(graph)
