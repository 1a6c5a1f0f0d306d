"""Measures how much a node's `is_id` varies from one trial to the next.

A *trial* samples candidate edges for each node. The node's `is_id` in that trial is 1 over the
number of candidates whose insertion *raises* its core number, and is infinite if none does.
"""

from collections.abc import Iterator

import numpy as np

from coretui.analysis.base import Analysis
from coretui.measures.insertion.dependencies import measure_insertion
from coretui.measures.strengths import inverse_mean
from coretui.report.chart import Curves
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from paper.experiment import Experiment, FactsByGraph, Findings
from paper.tallies import column_overview, tally

# The paper calls a standard deviation below this low.
_LOW = 0.18
# This is our reading of the paper's "near zero".
_NEAR_ZERO = 0.05
# The figure's x values. A finite is_id lies between 0 and 1, so it deviates by at most a half.
_HUNDREDTHS = np.arange(0, 51, 2)
# Deviations are rounded to this many decimals, so that equal values give exactly zero.
_DECIMALS = 12


def _run(analysis: Analysis, job: Job) -> Findings:
    """Find the shares of nodes whose `is_id` is constant, nearly constant, or varies little."""
    is_id = _is_id_by_trial(analysis, job)
    is_raised = np.isfinite(is_id)
    ever_raised = np.asarray(is_raised.any(axis=1))
    sometimes_raised = ever_raised & ~is_raised.all(axis=1)

    # The paper does not say how it counts inf, so we take both the kindest way and the harshest.
    without_inf = np.zeros(len(is_id))
    finite_deviation = is_id[ever_raised].std(axis=1, where=is_raised[ever_raised])
    without_inf[ever_raised] = finite_deviation.round(_DECIMALS)
    with_inf = np.where(sometimes_raised, np.inf, without_inf)

    facts = {
        "never_raised_pct": _percent_true(~ever_raised),
        "sometimes_raised_pct": _percent_true(sometimes_raised),
    }
    lines = {}
    for name, deviation in (("without_inf", without_inf), ("with_inf", with_inf)):
        facts[f"constant_{name}_pct"] = _percent_true(deviation == 0)
        facts[f"nearly_constant_{name}_pct"] = _percent_true(deviation < _NEAR_ZERO)
        facts[f"low_{name}_pct"] = _percent_true(deviation < _LOW)
        lines[name] = np.array([_percent_true(deviation <= limit / 100) for limit in _HUNDREDTHS])
    x_label = "standard deviation of is_id (hundredths)"
    return Findings(facts, Curves(_HUNDREDTHS, lines, x_label, "nodes at or below it (%)"))


def _is_id_by_trial(analysis: Analysis, job: Job) -> Array:
    """Return `is_id` with a row for each node and a column for each trial.

    The analysis keeps only the totals over all trials, so each trial is measured again alone.
    """
    partners = analysis.insertion(job).partners
    verdicts = analysis.verdicts(job)
    trial_count = partners.shape[1]
    in_degrees = []
    for trial_partners in np.split(partners, trial_count, axis=1):
        # The copy is contiguous, as the kernels expect.
        insertion = measure_insertion(verdicts, trial_partners.copy(), job)
        in_degrees.append(insertion.in_total)
    return inverse_mean(np.column_stack(in_degrees))


def _percent_true(mask: Array) -> float:
    return 100 * float(mask.mean())


def _summarise(graphs: FactsByGraph) -> Iterator[str]:
    """Yield the definitions, an overview of each column, and where most nodes vary little."""
    yield "Percent of nodes, by the standard deviation of is_id over the trials."
    yield f"Low is under {_LOW}, and nearly constant is under {_NEAR_ZERO}."
    yield "A trial that does not raise a node gives inf: without_inf leaves such trials out, and"
    yield "with_inf makes the deviation infinite. In both, a node never raised is constant."
    first_row = next(iter(graphs.values()))
    for column in first_row:
        yield column_overview(graphs, column)
    yield _tally_mostly_low(graphs, "without_inf")
    yield _tally_mostly_low(graphs, "with_inf")


def _tally_mostly_low(graphs: FactsByGraph, name: str) -> str:
    """Return a line that counts the graphs on which over half of the nodes have a low deviation."""
    return tally(f"most nodes are low, {name}", graphs, lambda facts: facts[f"low_{name}_pct"] > 50)


TRIAL_NOISE = Experiment("trial_noise", _run, _summarise)
