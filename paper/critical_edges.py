"""The paper's measures against its four baselines, at removing edges and at inserting them."""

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

BUDGETS = np.arange(50, 1001, 50)
MEASURES: dict[Action, tuple[str, ...]] = {
    "remove": ("rs_id", "rs_od"),
    "insert": ("is_id", "is_od", "is_id_star", "is_od_star"),
}
_RANKED_BASELINES = ("core", "degree", "core_strength")
_BASELINES = (*_RANKED_BASELINES, "random")
_RANDOM_DRAWS = 50


def changed_percent(analysis: Analysis, job: Job, action: Action, method: str) -> Array:
    """F at each of BUDGETS. A method that runs out of edges keeps its last F."""
    with job.labelled(method):
        trace = PlanRequest(action, int(BUDGETS[-1]), method).answer(analysis, job).trace
    return np.asarray(trace.percent(trace.changed[np.minimum(BUDGETS, len(trace))]))


def budget_curves(action: Action, lines: dict[str, Array]) -> Curves:
    return Curves(BUDGETS, lines, f"edges {ACTIONS[action].done}", "nodes changed (%)")


def _run(action: Action, analysis: Analysis, job: Job) -> Findings:
    # ComparisonRequest would also run our own planner, which is no part of the paper.
    lines = {
        method: changed_percent(analysis, job, action, method)
        for method in (*MEASURES[action], *_RANKED_BASELINES)
    }
    draws = with_seeds(analysis, _RANDOM_DRAWS)
    lines["random"] = np.mean([changed_percent(each, job, action, "random") for each in draws], 0)
    means = {method: float(line.mean()) for method, line in lines.items()}
    return Findings(means, budget_curves(action, lines))


def _summarise(action: Action, graphs: FactsByGraph) -> Iterator[str]:
    measures = MEASURES[action]
    yield f"F, the percent of nodes changed, averaged over budgets {BUDGETS[0]} to {BUDGETS[-1]}."
    yield from (column_overview(graphs, method) for method in (*measures, *_BASELINES))
    yield _at_least(graphs, "the best measure", measures)
    yield overview("its lead in points", graphs, lambda facts: lead(facts, measures, _BASELINES))
    yield from (_at_least(graphs, measure, (measure,)) for measure in measures)
    yield from (_best_measure(graphs, measure, measures) for measure in measures)


def _at_least(graphs: FactsByGraph, title: str, measures: tuple[str, ...]) -> str:
    claim = f"{title} matches or beats all four baselines"
    return tally(claim, graphs, lambda facts: lead(facts, measures, _BASELINES) >= 0)


def _best_measure(graphs: FactsByGraph, measure: str, measures: tuple[str, ...]) -> str:
    claim = f"no measure beats {measure}"
    return tally(claim, graphs, lambda facts: lead(facts, [measure], measures) >= 0)


REMOVAL = Experiment("removal", partial(_run, "remove"), partial(_summarise, "remove"))
INSERTION = Experiment("insertion", partial(_run, "insert"), partial(_summarise, "insert"))
