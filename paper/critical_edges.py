"""Compares the paper's measures with its four baselines, at choosing edges to remove or insert.

Each method chooses edges up to a *budget*. Its score is the paper's F: the percent of nodes whose
core number those edits change.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from coretui.analysis.base import Analysis
from coretui.analysis.critical import PlanRequest
from coretui.report.chart import Curves
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.actions import ACTIONS, Action
from paper.experiment import Experiment, FactsByGraph, Findings, with_seeds
from paper.tallies import column_overview, lead, overview, tally

# The budgets are 50, 100, ..., 1,000 edges.
_BUDGETS = np.arange(50, 1001, 50)
MEASURES: dict[Action, tuple[str, ...]] = {
    "remove": ("rs_id", "rs_od"),
    "insert": ("is_id", "is_od", "is_id_star", "is_od_star"),
}
"""The paper's own methods for each action. Each is named after the measure that it ranks by."""
_RANKED_BASELINES = ("core", "degree", "core_strength")
_BASELINES = (*_RANKED_BASELINES, "random")
# The random baseline is the mean of this many draws. More would smooth it, and take longer.
_RANDOM_DRAWS = 50


def changed_percent(analysis: Analysis, job: Job, action: Action, method: str) -> Array:
    """Return a method's F at each budget. A method that runs out of edges keeps its last F."""
    with job.labelled(method):
        trace = PlanRequest(action, int(_BUDGETS[-1]), method).answer(analysis, job).trace
    edits_made = np.minimum(_BUDGETS, len(trace))
    return np.asarray(trace.percent(trace.changed[edits_made]))


def budget_curves(action: Action, lines: dict[str, Array]) -> Curves:
    """Return a figure of F against the budget, from named results of `changed_percent`."""
    return Curves(_BUDGETS, lines, f"edges {ACTIONS[action].done}", "nodes changed (%)")


def _run(action: Action, analysis: Analysis, job: Job) -> Findings:
    """Find each method's curve of F, and its mean over the budgets."""
    # ComparisonRequest would also run our own planner, which is no part of the paper.
    lines = {
        method: changed_percent(analysis, job, action, method)
        for method in (*MEASURES[action], *_RANKED_BASELINES)
    }
    random_lines = [
        changed_percent(seeded, job, action, "random")
        for seeded in with_seeds(analysis, _RANDOM_DRAWS)
    ]
    lines["random"] = np.mean(random_lines, axis=0)
    means = {method: float(line.mean()) for method, line in lines.items()}
    return Findings(means, budget_curves(action, lines))


def _summarise(action: Action, graphs: FactsByGraph) -> Iterator[str]:
    """Yield each method's F, then how the measures fare against the baselines and each other."""
    measures = MEASURES[action]
    yield f"F, the percent of nodes changed, averaged over budgets {_BUDGETS[0]} to {_BUDGETS[-1]}."
    for method in (*measures, *_BASELINES):
        yield column_overview(graphs, method)
    yield _tally_against_baselines(graphs, "the best measure", measures)
    yield overview("its lead in points", graphs, lambda facts: lead(facts, measures, _BASELINES))
    for measure in measures:
        yield _tally_against_baselines(graphs, measure, (measure,))
    for measure in measures:
        yield _tally_unbeaten(graphs, measure, measures)


def _tally_against_baselines(graphs: FactsByGraph, title: str, measures: tuple[str, ...]) -> str:
    """Return a line that counts the graphs on which no baseline beats the best of `measures`."""
    claim = f"{title} matches or beats all four baselines"
    return tally(claim, graphs, lambda facts: lead(facts, measures, _BASELINES) >= 0)


def _tally_unbeaten(graphs: FactsByGraph, measure: str, measures: tuple[str, ...]) -> str:
    """Return a line that counts the graphs on which none of `measures` beats `measure`."""
    claim = f"no measure beats {measure}"
    return tally(claim, graphs, lambda facts: lead(facts, [measure], measures) >= 0)


REMOVAL = Experiment("removal", partial(_run, "remove"), partial(_summarise, "remove"))
INSERTION = Experiment("insertion", partial(_run, "insert"), partial(_summarise, "insert"))
