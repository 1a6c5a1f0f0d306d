"""Fills a plan's budget, and gives it a first order, which `ordering.py` then improves.

Some edits gain only together, so they cannot be sorted one by one. The plan is first taken apart,
always by the edit whose loss is smallest. Once an edit is gone, those that worked only with it cost
nothing to lose, and follow it at once; together they form a *group*. The plan is then built again,
always by the group that gains the most per edit.

Plans are arrays with a row per edit. Work is counted in array steps.
"""

from dataclasses import dataclass, replace

import numpy as np

from coretui.runtime.kernel import Array, kernel
from coretui.whatif.actions import NODE_ACTIONS
from coretui.whatif.edits import NO_NODE, as_rows
from coretui.whatif.planner.trial_edits import apply_edit, apply_edits, apply_rows, is_possible
from coretui.whatif.planner.trial_graph import (
    KINDS,
    MAKE,
    UNDO,
    TrialGraph,
    begin_trial,
    new_trial_graph,
    roll_back,
    trial_gain,
)
from coretui.whatif.problem import Problem
from coretui.whatif.rankings import by_highest_sum, free_nodes_by

# Some edges to fill the budget with are in the plan already, or do harm. So twice the budget are
# listed, and this many more.
_SPARE_FILLERS = 256
# The work for trying fillers between two checks for cancel.
_WORK_PER_CALL = 5_000_000


@dataclass
class _Group:
    """Edits that gain only together."""

    gain: int
    indices: list[int]
    """Their rows in the plan, in the order in which to make them."""


def fill_and_order(problem: Problem, rows: Array, allowance: int) -> Array:
    """Return the plan with its spare budget filled by harmless edits, and the best edits first."""
    spare_budget = problem.budget - len(rows)
    fillers = _list_fillers(problem) if spare_budget > 0 else rows[:0]
    graph = new_trial_graph(problem, KINDS[problem.action], np.concatenate((rows, fillers)))
    apply_rows(problem, graph, rows, MAKE)
    harmless = _make_harmless(problem, graph, fillers, spare_budget, allowance)
    rows = np.concatenate((rows, harmless))
    choice_count = 2 * len(rows)  # Each edit is chosen once to be undone, and once to be made.
    problem.job.begin("ordering edits", choice_count)
    work_per_choice = allowance // (choice_count + 1)
    groups = _take_apart(problem, graph, rows, work_per_choice)
    return _rebuild_best_first(problem, graph, rows, groups, work_per_choice)


def _list_fillers(problem: Problem) -> Array:
    """List edits among the highest cores, where a further edit is likeliest to help."""
    if problem.action in NODE_ACTIONS:
        nodes = free_nodes_by(problem, "core")
        return np.column_stack((nodes, np.full(len(nodes), NO_NODE)))
    wanted = 2 * problem.budget + _SPARE_FILLERS
    return as_rows(by_highest_sum(replace(problem, budget=wanted), "core"))


def _make_harmless(
    problem: Problem, graph: TrialGraph, fillers: Array, wanted: int, allowance: int
) -> Array:
    """Make the first `wanted` fillers that are possible and do not lower the score; return them.

    Removing or anchoring a node that counts towards the score mostly does lower it. Next to a hub,
    finding that out is dear. So once the allowance is used, such nodes are no longer tried.
    """
    work_limit = graph.counters["work"][0] + allowance
    made = fillers[:0]
    while len(made) < wanted and len(fillers):
        problem.job.check()
        is_made = np.zeros(len(fillers), bool)
        tried = _try_fillers(graph, fillers, wanted - len(made), is_made)
        made = np.concatenate((made, fillers[is_made]))
        fillers = fillers[tried:]
        is_out_of_work = graph.counters["work"][0] > work_limit
        if problem.action in NODE_ACTIONS and is_out_of_work:
            is_counted = graph.level != graph.nodes["original_level"]
            fillers = fillers[~is_counted[fillers[:, 0]]]
    return made


@kernel
def _try_fillers(graph: TrialGraph, fillers: Array, wanted: int, is_made: Array) -> int:
    """Make and mark up to `wanted` harmless fillers, for a while. Return how many were tried."""
    work_limit = graph.counters[0].work + _WORK_PER_CALL
    tried = 0
    made = 0
    while made < wanted and tried < len(fillers) and graph.counters[0].work < work_limit:
        u, v = fillers[tried, 0], fillers[tried, 1]
        begin_trial(graph)
        if is_possible(graph, u, v):
            apply_edit(graph, u, v, MAKE)
            is_made[tried] = trial_gain(graph) >= 0
        if is_made[tried]:
            made += 1
        else:
            roll_back(graph)
        tried += 1
    begin_trial(graph)
    return tried


def _take_apart(
    problem: Problem, graph: TrialGraph, rows: Array, work_per_choice: int
) -> list[_Group]:
    """Undo all edits, the smallest loss first. Return their groups, the last to be undone first."""
    remaining = np.arange(len(rows))[::-1]
    gains = np.zeros(len(rows), np.int64)
    last_known_loss = np.zeros(len(rows), np.int64)
    groups: list[_Group] = []
    while len(remaining):
        single_rows = np.column_stack((remaining, remaining + 1))
        tried_count = try_ranges(graph, rows, single_rows, UNDO, work_per_choice, gains)
        tried = remaining[:tried_count]
        last_known_loss[tried] = -gains[:tried_count]
        chosen = tried[np.argmin(last_known_loss[tried])]
        apply_edits(graph, rows[chosen : chosen + 1], UNDO)
        loss = int(last_known_loss[chosen])
        if loss == 0 and groups and groups[-1].gain != 0:
            groups[-1].indices.insert(0, chosen)
        else:
            groups.append(_Group(loss, [chosen]))
        # There may not be work enough to try all. So the edits that this one touched are tried
        # first next time, and then those whose loss was small.
        undoing_trial = graph.counters["trial"][0] - 1
        is_touched = graph.nodes["trial"][rows[remaining]].max(axis=1) >= undoing_trial
        remaining = remaining[np.lexsort((last_known_loss[remaining], ~is_touched))]
        remaining = remaining[remaining != chosen]
        problem.job.advance()
    return groups[::-1]


def _rebuild_best_first(
    problem: Problem, graph: TrialGraph, rows: Array, groups: list[_Group], work_per_choice: int
) -> Array:
    """Make all edits again, always the group that gains the most per edit. Return them in order."""
    rows = rows[[index for group in groups for index in group.indices]]
    lengths = np.array([len(group.indices) for group in groups], np.int64)
    ends = np.cumsum(lengths)
    ranges = np.column_stack((ends - lengths, ends))
    remaining = np.argsort([-group.gain / len(group.indices) for group in groups], kind="stable")
    gains = np.zeros(len(groups), np.int64)
    order: list[int] = []
    while len(remaining):
        tried_count = try_ranges(graph, rows, ranges[remaining], MAKE, work_per_choice, gains)
        best = np.argmax(gains[:tried_count] / lengths[remaining[:tried_count]])
        start, stop = ranges[remaining[best]]
        apply_rows(problem, graph, rows[start:stop], MAKE)
        order += range(start, stop)
        remaining = np.delete(remaining, best)
        problem.job.advance(stop - start)
    return rows[order]


@kernel
def try_ranges(
    graph: TrialGraph, rows: Array, ranges: Array, direction: int, allowance: int, gains: Array
) -> int:
    """Write to `gains` what making or undoing each range (start, stop) of rows would gain.

    An impossible range gets -1, and the graph is left as it was. Stop once the allowance is used,
    and return how many ranges were tried, which is at least one.
    """
    work_limit = graph.counters[0].work + allowance
    for index in range(len(ranges)):
        begin_trial(graph)
        are_possible = True
        for row in range(ranges[index, 0], ranges[index, 1]):
            u, v = rows[row, 0], rows[row, 1]
            if direction == MAKE and not is_possible(graph, u, v):
                are_possible = False
            if are_possible:
                apply_edit(graph, u, v, direction)
        gains[index] = trial_gain(graph) if are_possible else -1
        roll_back(graph)
        if graph.counters[0].work >= work_limit:
            return index + 1
    return len(ranges)
