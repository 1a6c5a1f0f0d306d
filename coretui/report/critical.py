"""Turns plans, comparisons of the methods, and the effect of edits into tables and sentences.

A `Trace` is a list of edits with what each one changed. Its arrays have an entry for the start,
and then one for each edit. A plan's *budget* is how many edits were asked for.
"""

import numpy as np

from coretui.analysis.critical import PlanRequest
from coretui.analysis.method_comparison import MethodComparison
from coretui.analysis.whatif import changes_after
from coretui.report.chart import Curves
from coretui.report.columns import whole_or_none
from coretui.report.table import DECIMALS, Cells, NodeCells, ResultTable
from coretui.runtime.errors import count
from coretui.whatif.actions import ACTIONS, NODE_ACTIONS
from coretui.whatif.edits import Trace
from coretui.whatif.goals import NODES, Goal
from coretui.whatif.maintenance import has_core
from coretui.whatif.methods import GREEDY


def plan_table(trace: Trace, goal: Goal | None = None) -> ResultTable:
    """Return a row for each edit, with how many nodes have changed so far.

    Users store this table and read it back as a list of edits, so its form must not change.
    """
    ends = np.array([(edit.u, edit.v) for edit in trace.edits], np.int64).reshape(-1, 2)
    changed = trace.changed[1:]
    cells: dict[str, Cells] = {
        "step": np.arange(1, len(trace) + 1),
        "action": np.array([edit.action for edit in trace.edits], str),
        "source": NodeCells(trace.graph, ends[:, 0]),
        "target": NodeCells(trace.graph, ends[:, 1]),
        "changed": changed,
        "changed_pct": trace.percent(changed).round(DECIMALS),
    }
    if goal:
        cells["score"] = trace.scores(goal)[1:]
    return ResultTable(cells)


def changes_table(trace: Trace) -> ResultTable:
    """Return a row for each node that the edits change. One left with no core number has a gap."""
    nodes, before, after, _ = changes_after(trace)
    if not has_core(after).all():
        after = whole_or_none(after, ~has_core(after))
    return ResultTable(
        {"node": NodeCells(trace.graph, nodes), "core_before": before, "core_after": after}
    )


def count_changed(trace: Trace) -> str:
    """Return how many nodes the edits change: '5 nodes', or '5 other nodes' after node edits."""
    has_node_edits = any(edit.action in NODE_ACTIONS for edit in trace.edits)
    return count(int(trace.changed[-1]), "other node" if has_node_edits else "node")


def summary(trace: Trace, goal: Goal | None = None) -> str:
    """Return the effect of edits in a line, such as '3 edits change 12 nodes: F = 15.58%'."""
    verb = "changes" if len(trace) == 1 else "change"
    percent = trace.percent(int(trace.changed[-1]))
    text = f"{count(len(trace), 'edit')} {verb} {count_changed(trace)}: F = {percent:.2f}%"
    if goal and goal != NODES:
        text += f"; {describe_score(goal, int(trace.scores(goal)[-1]))}"
    return text


def describe_score(goal: Goal, score: int) -> str:
    """Return a score with the unit that its goal counts."""
    if goal.name == "core":
        return f"{score:,} in or out of the {goal.k}-core"
    return count(score, "level" if goal.name == "levels" else "node")


def goal_title(goal: Goal) -> str:
    """Return what a goal counts, as the title of an axis or a column."""
    if goal.name == "core":
        return f"nodes in or out of the {goal.k}-core"
    return f"{goal.name} changed"


def plan_remarks(trace: Trace, request: PlanRequest) -> list[str]:
    """Return the ways in which a plan falls short: it ends early, or its last edits do not help."""
    remarks = []
    earlier_edits = len(request.after)
    planned = len(trace) - earlier_edits
    if planned < request.budget:
        supply = _describe_supply(planned, request) + _why_method_stops(request)
        remarks.append(
            f"the budget is {request.budget:,}, but {request.chosen_method.name} has {supply}"
        )
    scores = trace.scores(request.goal or NODES)[earlier_edits:]
    edits_to_final_score = int(np.argmax(scores >= scores[-1]))
    idle = planned - edits_to_final_score
    if idle and request.chosen_method is GREEDY:
        effect = "gained nothing more" if request.goal else "changed no further node"
        remarks.append(f"the last {_edit_or_edits(idle)} {effect}")
    if scores[-1] < scores.max():
        remarks.append(f"the first {_edit_or_edits(int(scores.argmax()))} alone would score more")
    return remarks


def comparison_remarks(comparison: MethodComparison) -> list[str]:
    """Return a remark if even the longest plan is shorter than the budget."""
    request = comparison.request
    if comparison.longest >= request.budget:
        return []
    there = "there is" if comparison.longest == 1 else "there are"
    supply = _describe_supply(comparison.longest, request)
    return [f"the budget is {request.budget:,}, but {there} {supply}"]


def comparison_curves(comparison: MethodComparison) -> Curves:
    """Return each method's effect by budget: its score if a goal was given, or else F."""
    action = ACTIONS[comparison.request.action]
    x_label = f"{action.thing}s {action.done}"
    goal = comparison.request.goal
    if goal:
        return Curves(comparison.budgets, comparison.scores, x_label, goal_title(goal))
    return Curves(comparison.budgets, comparison.percents, x_label, "nodes changed (%)")


def comparison_table(comparison: MethodComparison, last_only: bool = False) -> ResultTable:
    """Return a row for each method and budget, or only for the last budget and the best first."""
    percents = comparison.percents
    scores = comparison.scores
    methods = list(percents)
    shown = slice(None)
    if last_only:
        shown = slice(-1, None)
        methods.sort(key=lambda method: -scores[method][-1])
    budgets = comparison.budgets[shown]
    changed_pct = np.concatenate([percents[method][shown] for method in methods])
    cells = {
        "method": np.repeat(methods, len(budgets)),
        "budget": np.tile(budgets, len(methods)),
        "changed_pct": changed_pct.round(DECIMALS),
    }
    if comparison.request.goal:
        score = np.concatenate([scores[method][shown] for method in methods])
        cells["score"] = score.round(DECIMALS)
    return ResultTable(cells)


def _describe_supply(supply: int, request: PlanRequest) -> str:
    """Return how little there is to edit, such as 'only 3 edges' or 'no pairs'."""
    thing = "pair" if request.action == "insert" else ACTIONS[request.action].thing
    return f"only {count(supply, thing)}" if supply else f"no {thing}s"


def _why_method_stops(request: PlanRequest) -> str:
    """Return the words that qualify the supply, for a method that does not use all of it."""
    if request.chosen_method is GREEDY:
        return " worth taking"
    if request.chosen_method.name.startswith("is_"):  # It ranks by an insertion strength.
        return " that it does not skip"
    return ""


def _edit_or_edits(number: int) -> str:
    """Return the words after 'the first' or 'the last': 'edit', or '3 edits'."""
    return "edit" if number == 1 else count(number, "edit")
