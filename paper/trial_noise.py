"""How much a node's `is_id` varies from one trial to the next."""

from collections.abc import Iterator

import numpy as np

from coretui.analysis.base import Analysis
from coretui.measures.insertion import measure_insertion
from coretui.measures.strengths import inverse_mean
from coretui.report.chart import Curves
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from paper.experiment import Experiment, FactsByGraph, Findings
from paper.tallies import column_overview, tally

# The standard deviation that the paper calls low.
_LOW = 0.18
_NEAR_ZERO = 0.05
# A finite is_id of one trial lies between 0 and 1, so it deviates by less than a half.
_HUNDREDTHS = np.arange(0, 51, 2)


def is_id_by_trial(analysis: Analysis, job: Job) -> Array:
    """By (node, trial). It is inf where the trial does not raise the node."""
    partners, lifts = analysis.insertion(job).partners, analysis.lifts(job)
    trials = np.split(partners, partners.shape[1], axis=1)
    in_degrees = [measure_insertion(lifts, trial.copy(), job).in_total for trial in trials]
    return inverse_mean(np.column_stack(in_degrees))


def _run(analysis: Analysis, job: Job) -> Findings:
    is_id = is_id_by_trial(analysis, job)
    is_raised = np.isfinite(is_id)
    rises = is_raised.sum(axis=1)
    ever, always = rises > 0, rises == is_id.shape[1]
    # The paper does not say how it counts inf, so take both the kindest way and the harshest.
    kind = np.zeros(len(is_id))
    kind[ever] = is_id[ever].std(axis=1, where=is_raised[ever]).round(12)
    harsh = np.where(ever & ~always, np.inf, kind)
    deviations = {"without_inf": kind, "with_inf": harsh}
    facts = {"never_raised_pct": _percent(~ever), "sometimes_raised_pct": _percent(ever & ~always)}
    for name, deviation in deviations.items():
        facts[f"constant_{name}_pct"] = _percent(deviation == 0)
        facts[f"nearly_constant_{name}_pct"] = _percent(deviation < _NEAR_ZERO)
        facts[f"low_{name}_pct"] = _percent(deviation < _LOW)
    lines = {
        name: np.array([_percent(deviation <= limit / 100) for limit in _HUNDREDTHS])
        for name, deviation in deviations.items()
    }
    x_label = "standard deviation of is_id (hundredths)"
    return Findings(facts, Curves(_HUNDREDTHS, lines, x_label, "nodes at or below it (%)"))


def _percent(holds: Array) -> float:
    return 100 * float(holds.mean())


def _summarise(graphs: FactsByGraph) -> Iterator[str]:
    yield "Percent of nodes, by the standard deviation of is_id over the trials."
    yield f"Low is under {_LOW}, and nearly constant is under {_NEAR_ZERO}."
    yield "A trial that does not raise a node gives inf: without_inf leaves such trials out, and"
    yield "with_inf makes the deviation infinite. In both, a node never raised is constant."
    yield from (column_overview(graphs, column) for column in next(iter(graphs.values())))
    yield from (_most_are_low(graphs, name) for name in ("without_inf", "with_inf"))


def _most_are_low(graphs: FactsByGraph, name: str) -> str:
    return tally(f"most nodes are low, {name}", graphs, lambda facts: facts[f"low_{name}_pct"] > 50)


TRIAL_NOISE = Experiment("trial_noise", _run, _summarise)
