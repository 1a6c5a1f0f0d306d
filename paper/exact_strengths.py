"""What exact insertion strengths change: the edges chosen, and the nodes easiest to raise."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from coretui.analysis.base import Analysis
from coretui.analysis.columns import column_named
from coretui.analysis.settings import EXACT
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from paper.critical_edges import MEASURES, budget_curves, changed_percent
from paper.experiment import Experiment, Facts, FactsByGraph, Findings, with_seeds
from paper.tallies import column_overview, overview, tally

_SAMPLINGS = 5
_TOP = 20


def _run(analysis: Analysis, job: Job) -> Findings:
    exact = analysis.with_settings(replace(analysis.settings, trials=EXACT))
    samplings = list(with_seeds(analysis, _SAMPLINGS))
    lines = {}
    for measure in MEASURES["insert"]:
        lines[f"{measure}_exact"] = changed_percent(exact, job, "insert", measure)
        sampled = [changed_percent(each, job, "insert", measure) for each in samplings]
        lines[f"{measure}_sampled"] = np.mean(sampled, axis=0)
    facts = {name: float(line.mean()) for name, line in lines.items()}
    is_id = column_named("is_id")
    facts["easiest_found"] = easiest_found(is_id.values(analysis, job), is_id.values(exact, job))
    return Findings(facts, budget_curves("insert", lines))


def easiest_found(sampled: Array, exact: Array) -> float:
    """How many of the lowest sampled values are truly among the lowest. A tie for last counts."""
    if np.isfinite(exact).sum() < _TOP:
        return math.nan
    chosen = np.argsort(sampled, kind="stable")[:_TOP]
    return int((exact[chosen] <= np.sort(exact)[_TOP - 1]).sum())


def _summarise(graphs: FactsByGraph) -> Iterator[str]:
    yield f"F as for insertion. Sampled is the mean of {_SAMPLINGS} seeds."
    for measure in MEASURES["insert"]:
        yield from _exact_against_sampled(graphs, measure)
    yield f"Of the {_TOP} nodes with the lowest exact is_id, those in the default's lowest {_TOP}:"
    yield column_overview(graphs, "easiest_found")


def _exact_against_sampled(graphs: FactsByGraph, measure: str) -> Iterator[str]:
    def gain(facts: Facts) -> float:
        return facts[f"{measure}_exact"] - facts[f"{measure}_sampled"]

    yield tally(f"{measure}: exact beats sampled", graphs, lambda facts: gain(facts) > 0)
    yield overview(f"{measure}: exact less sampled, in points", graphs, gain)


EXACT_STRENGTHS = Experiment("exact_strengths", _run, _summarise)
