"""Plans, comparisons of the methods, and the effect of edits, as tables and sentences."""

import numpy as np

from coretui.analysis.critical import Comparison, PlanRequest
from coretui.analysis.whatif import changes_after
from coretui.report.chart import Curves
from coretui.report.columns import whole_or_none
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.errors import count
from coretui.whatif.actions import ACTIONS, NODE_ACTIONS
from coretui.whatif.edits import Trace
from coretui.whatif.goals import NODES, Goal
from coretui.whatif.maintenance import has_core
from coretui.whatif.methods import GREEDY


def plan_table(trace: Trace, goal: Goal | None = None) -> ResultTable:
    """Users store these, and `lists.read_edits` must read them for good."""
    ends = np.array([(edit.u, edit.v) for edit in trace.edits], np.int64).reshape(-1, 2)
    return ResultTable(
        {
            "step": np.arange(1, len(trace) + 1),
            "action": np.array([edit.action for edit in trace.edits], str),
            "source": NodeCells(trace.graph, ends[:, 0]),
            "target": NodeCells(trace.graph, ends[:, 1]),
            "changed": trace.changed[1:],
            "changed_pct": trace.percent(trace.changed[1:]).round(6),
            **({"score": trace.scores(goal)[1:]} if goal else {}),
        }
    )


def changes_table(trace: Trace) -> ResultTable:
    nodes, before, after, _ = changes_after(trace)
    if not has_core(after).all():
        after = whole_or_none(after, ~has_core(after))
    named = NodeCells(trace.graph, nodes)
    return ResultTable({"node": named, "core_before": before, "core_after": after})


def summary(trace: Trace, goal: Goal | None = None) -> str:
    changed = int(trace.changed[-1])
    verb = "changes" if len(trace) == 1 else "change"
    has_node_edits = any(edit.action in NODE_ACTIONS for edit in trace.edits)
    nodes = count(changed, "other node" if has_node_edits else "node")
    effect = f"{nodes}: F = {trace.percent(changed):.2f}%"
    score = (
        f"; {describe_score(goal, int(trace.scores(goal)[-1]))}" if goal and goal != NODES else ""
    )
    return f"{count(len(trace), 'edit')} {verb} {effect}{score}"


def describe_score(goal: Goal, score: int) -> str:
    if goal.name == "core":
        return f"{score:,} in or out of the {goal.k}-core"
    return count(score, "level" if goal.name == "levels" else "node")


def goal_title(goal: Goal) -> str:
    return {"nodes": "nodes changed", "levels": "levels changed"}.get(
        goal.name, f"nodes in or out of the {goal.k}-core"
    )


def plan_remarks(trace: Trace, request: PlanRequest) -> list[str]:
    """Where the plan is not all that was asked for."""
    planned, remarks = len(trace) - len(request.after), []
    if planned < request.budget:
        supply = f"{request.chosen_method.name} has {_only(planned, request)}{_passed_by(request)}"
        remarks.append(f"the budget is {request.budget:,}, but {supply}")
    scores = trace.scores(request.goal or NODES)[len(request.after) :]
    idle = planned - int(np.argmax(scores >= scores[-1]))
    if idle and request.chosen_method is GREEDY:
        effect = "gained nothing more" if request.goal else "changed no further node"
        remarks.append(f"the last {_edits(idle)} {effect}")
    if scores[-1] < scores.max():
        remarks.append(f"the first {_edits(int(scores.argmax()))} alone would score more")
    return remarks


def _passed_by(request: PlanRequest) -> str:
    """Some methods end before the supply does."""
    if request.chosen_method is GREEDY:
        return " worth taking"
    return " that it does not skip" * request.chosen_method.name.startswith("is_")


def _edits(number: int) -> str:
    return "edit" if number == 1 else count(number, "edit")


def comparison_remarks(comparison: Comparison) -> list[str]:
    request, longest = comparison.request, comparison.longest
    there = "there is" if longest == 1 else "there are"
    remark = f"the budget is {request.budget:,}, but {there} {_only(longest, request)}"
    return [remark] * (longest < request.budget)


def comparison_curves(comparison: Comparison) -> Curves:
    kind, goal = ACTIONS[comparison.request.action], comparison.request.goal
    lines, title = (
        (comparison.scores, goal_title(goal))
        if goal
        else (comparison.percents, "nodes changed (%)")
    )
    return Curves(comparison.budgets, lines, f"{kind.thing}s {kind.done}", title)


def comparison_table(comparison: Comparison, last_only: bool = False) -> ResultTable:
    """With `last_only`, the largest budget, best first."""
    percents, names = comparison.percents, list(comparison.percents)
    shown = slice(-1 if last_only else 0, None)
    if last_only:
        names.sort(key=lambda name: -comparison.scores[name][-1])
    scores = np.concatenate([comparison.scores[name][shown] for name in names]).round(6)
    budgets = comparison.budgets[shown]
    return ResultTable(
        {
            "method": np.repeat(names, len(budgets)),
            "budget": np.tile(budgets, len(names)),
            "changed_pct": np.concatenate([percents[name][shown] for name in names]).round(6),
            **({"score": scores} if comparison.request.goal else {}),
        }
    )


def _only(supply: int, request: PlanRequest) -> str:
    thing = "pair" if request.action == "insert" else ACTIONS[request.action].thing
    return f"only {count(supply, thing)}" if supply else f"no {thing}s"
