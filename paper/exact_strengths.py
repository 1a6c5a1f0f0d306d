"""Asks whether exact insertion strengths are better than the paper's sampled ones.

The paper estimates the strengths from a sample of candidate edges, and exact trials use them all.
We compare the edges that each chooses, by the percent of nodes whose core number changes (F), and
the nodes that each finds easiest to raise, which are those with the lowest `is_id`.
"""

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

# A sampled curve is the mean over this many random seeds. More would smooth it, and take longer.
_SAMPLINGS = 5
# The lists of the nodes easiest to raise are compared at this length.
_EASIEST = 20


def _run(analysis: Analysis, job: Job) -> Findings:
    """Find each measure's exact and sampled F, and how many easiest nodes sampling finds."""
    exact = analysis.with_settings(replace(analysis.settings, trials=EXACT))
    samplings = list(with_seeds(analysis, _SAMPLINGS))
    lines = {}
    for measure in MEASURES["insert"]:
        lines[f"{measure}_exact"] = changed_percent(exact, job, "insert", measure)
        sampled = [changed_percent(sampling, job, "insert", measure) for sampling in samplings]
        lines[f"{measure}_sampled"] = np.mean(sampled, axis=0)
    facts = {name: float(line.mean()) for name, line in lines.items()}
    is_id = column_named("is_id")
    sampled_is_id = is_id.values(analysis, job)
    exact_is_id = is_id.values(exact, job)
    facts["easiest_found"] = _count_easiest_found(sampled_is_id, exact_is_id)
    return Findings(facts, budget_curves("insert", lines))


def _count_easiest_found(sampled: Array, exact: Array) -> float:
    """Return how many of the nodes with the lowest sampled values have the lowest exact ones.

    All nodes tied for the last exact place count. The result is NaN if too few nodes can be raised
    to fill the list: the others have an infinite value.
    """
    if np.isfinite(exact).sum() < _EASIEST:
        return math.nan
    chosen = np.argsort(sampled, kind="stable")[:_EASIEST]
    cutoff = np.sort(exact)[_EASIEST - 1]
    return int((exact[chosen] <= cutoff).sum())


def _summarise(graphs: FactsByGraph) -> Iterator[str]:
    """Yield what exact strengths gain for each measure, then how many easiest nodes are found."""
    yield f"F as for insertion. Sampled is the mean of {_SAMPLINGS} seeds."
    for measure in MEASURES["insert"]:
        yield from _exact_against_sampled(graphs, measure)
    yield (
        f"Of the {_EASIEST} nodes with the lowest exact is_id, "
        f"those in the default's lowest {_EASIEST}:"
    )
    yield column_overview(graphs, "easiest_found")


def _exact_against_sampled(graphs: FactsByGraph, measure: str) -> Iterator[str]:
    """Yield two lines: on which graphs a measure's exact F is higher, and by how much."""

    def gain(facts: Facts) -> float:
        return facts[f"{measure}_exact"] - facts[f"{measure}_sampled"]

    yield tally(f"{measure}: exact beats sampled", graphs, lambda facts: gain(facts) > 0)
    yield overview(f"{measure}: exact less sampled, in points", graphs, gain)


EXACT_STRENGTHS = Experiment("exact_strengths", _run, _summarise)
