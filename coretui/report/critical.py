"""Plans, comparisons of the methods, and the effect of edits, as tables and sentences."""

import numpy as np

from coretui.analysis.critical import Comparison, PlanRequest
from coretui.analysis.whatif import changes_after
from coretui.report.chart import Curves
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.errors import count
from coretui.whatif.edits import Trace
from coretui.whatif.methods import GREEDY


def plan_table(trace: Trace) -> ResultTable:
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
        }
    )


def changes_table(trace: Trace) -> ResultTable:
    changes = changes_after(trace)
    nodes = NodeCells(trace.graph, changes.nodes)
    return ResultTable({"node": nodes, "core_before": changes.before, "core_after": changes.after})


def summary(trace: Trace) -> str:
    changed = int(trace.changed[-1])
    verb = "changes" if len(trace) == 1 else "change"
    effect = f"{count(changed, 'node')}: F = {trace.percent(changed):.2f}%"
    return f"{count(len(trace), 'edit')} {verb} {effect}"


def plan_remarks(trace: Trace, request: PlanRequest) -> list[str]:
    """Where the plan is not all that was asked for."""
    planned, remarks = len(trace) - len(request.after), []
    if planned < request.budget:
        things = _only(planned, request)
        skips = request.action == "insert" and request.chosen_method.name.startswith("is_")
        qualifier = " that it does not skip" if skips else ""
        supply = f"{request.chosen_method.name} has {things}{qualifier}"
        remarks.append(f"the budget is {request.budget:,}, but {supply}")
    gains = np.flatnonzero(np.diff(trace.changed[len(request.after) :]))
    idle = planned - (int(gains[-1]) + 1 if len(gains) else 0)
    if idle and request.chosen_method is GREEDY:
        remarks.append(f"the last {count(idle, 'edit')} changed no further node")
    return remarks


def comparison_remarks(comparison: Comparison) -> list[str]:
    request, longest = comparison.request, comparison.longest
    there = "there is" if longest == 1 else "there are"
    remark = f"the budget is {request.budget:,}, but {there} {_only(longest, request)}"
    return [remark] * (longest < request.budget)


def comparison_curves(comparison: Comparison) -> Curves:
    done = "removed" if comparison.request.action == "remove" else "inserted"
    return Curves(comparison.budgets, comparison.percents, f"edges {done}", "nodes changed (%)")


def comparison_table(comparison: Comparison, last_only: bool = False) -> ResultTable:
    """With `last_only`, the largest budget, best first."""
    percents, names = comparison.percents, list(comparison.percents)
    shown = slice(-1 if last_only else 0, None)
    if last_only:
        names.sort(key=lambda name: -percents[name][-1])
    budgets = comparison.budgets[shown]
    return ResultTable(
        {
            "method": np.repeat(names, len(budgets)),
            "budget": np.tile(budgets, len(names)),
            "changed_pct": np.concatenate([percents[name][shown] for name in names]).round(6),
        }
    )


def _only(supply: int, request: PlanRequest) -> str:
    thing = "edge" if request.action == "remove" else "pair"
    return f"only {count(supply, thing)}" if supply else f"no {thing}s"
