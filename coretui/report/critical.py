"""Turns plans, comparisons of the methods, and the effect of edits into tables and sentences.

A `Trace` is a list of edits with what each one changed. Its arrays have an entry for the start,
and then one for each edit. A plan's *budget* is how many edits were asked for.
"""

import numpy as np

from coretui.analysis.critical import Plan, PlanRequest
from coretui.analysis.method_comparison import MethodComparison
from coretui.analysis.whatif import changes_after
from coretui.report.chart import Curves
from coretui.report.columns import whole_or_none
from coretui.report.table import DECIMALS, Cells, NodeCells, ResultTable
from coretui.report.two_mode import same_side_remark
from coretui.runtime.errors import count, quote
from coretui.whatif.actions import ACTIONS, NODE_ACTIONS
from coretui.whatif.edits import Edit, Trace
from coretui.whatif.goals import LEVELS, NODES, Goal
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


def readable_plan_table(plan: Plan) -> ResultTable:
    """Return the same for people, with the summed change and the edges that would do the same."""
    goal = plan.request.goal
    cells = dict(plan_table(plan.trace, goal).cells)
    if goal != LEVELS:
        cells["levels"] = plan.trace.scores(LEVELS)[1:]
    if plan.same_damage.any():
        cells["one_of"] = whole_or_none(plan.same_damage, plan.same_damage == 0)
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
    """Return the effect of edits in a line: the nodes that change, among whom, and by how much.

    Both counts are needed. Further edits may push the same nodes lower, and a node that is
    removed no longer counts, so the number of nodes can fall while the damage grows.
    """
    verb = "changes" if len(trace) == 1 else "change"
    text = (
        f"{count(len(trace), 'edit')} {verb} the core number of {count_changed(trace)} "
        f"({describe_share(trace)}), {describe_levels(trace)}"
    )
    if goal and goal.name == "core":
        text += f"; {describe_score(goal, int(trace.scores(goal)[-1]))}"
    return text


def describe_levels(trace: Trace) -> str:
    """Return the summed change in core numbers, as in 'by 14 levels in all'."""
    return f"by {count(int(trace.scores(LEVELS)[-1]), 'level')} in all"


def changed_share(trace: Trace) -> float:
    """Return the share that changes, from 0 to 1, of the nodes with an edge before or after."""
    return int(trace.changed[-1]) / max(1, _count_with_edge(trace))


def describe_share(trace: Trace) -> str:
    """Return that share with its base, as in '15.58% of 77', and say who is left out of it."""
    with_edge = _count_with_edge(trace)
    text = f"{changed_share(trace):.2%} of {with_edge:,}"
    if without_edge := len(trace.before) - with_edge:
        text += f", leaving out {without_edge:,} with no edge"
    return text


def _count_with_edge(trace: Trace) -> int:
    after = trace.core_after(len(trace))
    has_edge = (trace.before > 0) | (has_core(after) & (after > 0))
    return int(np.count_nonzero(has_edge))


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


def order_remark(plan: Plan) -> str | None:
    """Return a warning against taking the plan's first row for the best single step, if needed."""
    request = plan.request
    trace = plan.trace
    first = len(request.after)
    if len(trace) == first:
        return None
    if request.chosen_method is not GREEDY:
        return f"the rows are in the order of {request.chosen_method.name}, not of their effect"
    goal = request.goal or NODES
    first_gain = int(np.diff(trace.scores(goal))[first])
    best = plan.best_alone
    if best is None or best.gain <= first_gain:
        return None
    where = "which comes later" if best.edit in trace.edits[first:] else "which is not in this plan"
    return (
        f"row {first + 1:,} is not the best single step: it scores {first_gain:,} "
        f"({goal_title(goal)}), but {_name_edit(trace, best.edit)}, {where}, "
        f"would score {best.gain:,}"
    )


def how_to_read(plan: Plan) -> list[str]:
    """Say that the default method's edits work as a set, which explains rows that add nothing."""
    request = plan.request
    gains = np.diff(plan.trace.scores(request.goal or NODES))[len(request.after) :]
    if request.chosen_method is not GREEDY or len(gains) < 2:
        return []
    best = "best" if ACTIONS[request.action].direction > 0 else "worst"
    sentences = [
        f"These are chosen together; they are not the {len(gains):,} {best} one at a time."
    ]
    up_to_last_gain = np.trim_zeros(gains, "b")
    if not up_to_last_gain.all():
        sentences.append("A row that adds 0 can prepare a later one, which then adds more.")
    return sentences


def same_damage_of_row(plan: Plan, row: int) -> str | None:
    """Say how many edges would do what one row does. Rows count from 0, over the whole trace.

    Return None unless that row is the plan's removal of an edge.
    """
    if plan.request.action != "remove" or not len(plan.request.after) <= row < len(plan.trace):
        return None
    edges = int(plan.same_damage[row])
    if not edges:
        return f"row {row + 1:,} drops no node at its step"
    dropped = int(plan.trace.change_counts[row + 1] - plan.trace.change_counts[row])
    nodes = "node" if dropped == 1 else count(dropped, "node")
    if edges == 1:
        return f"row {row + 1:,} drops {count(dropped, 'node')}, and no other edge drops the same"
    return f"row {row + 1:,} is one of {edges:,} edges that drop the same {nodes} at its step"


def same_damage_remark(plan: Plan) -> str | None:
    """Say how far a plan's edges could be swapped for others, if it removes any that drop nodes."""
    rows = np.flatnonzero(plan.same_damage)
    if not len(rows):
        return None
    text = same_damage_of_row(plan, int(rows[0]))
    later = plan.same_damage[rows[1:]]
    if not len(later):
        return text
    choices = f"{later.min():,}"
    if later.max() > later.min():
        choices += f" to {later.max():,}"
    return f"{text}; each later row that drops any is one of {choices}"


def _name_edit(trace: Trace, edit: Edit) -> str:
    return " - ".join(quote(trace.graph.names[node]) for node in edit.nodes)


def plan_remarks(trace: Trace, request: PlanRequest) -> list[str]:
    """Return the ways in which a plan falls short: impossible ties, an early end, or idle edits."""
    remarks = []
    earlier_edits = len(request.after)
    same_side = same_side_remark(trace.graph, trace.edits[earlier_edits:])
    if same_side:
        remarks.append(same_side)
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
