"""Compares ways to choose the first infected nodes, or *seeds*, of an epidemic in the SIR model.

A method's score is the percent of nodes that the epidemic has reached at its last step. To the
paper's measures and baselines we add two plain methods that it leaves out: degree and random.
There is one experiment for the paper's scenario, and one for few seeds.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from coretui.analysis.base import Analysis
from coretui.analysis.spread import Spread, SpreadRequest
from coretui.report.chart import Curves
from coretui.report.spread import spread_curves
from coretui.runtime.job import Job
from coretui.spread.random_seeds import CLEAR_ERRORS
from coretui.spread.scenarios import FEW_SEEDS, PAPER, ScenarioName
from paper.experiment import Experiment, Facts, FactsByGraph, Findings, with_seeds
from paper.tallies import column_overview, lead, overview, tally

_MEASURES = ("rs_od", "rs_id", "is_od", "is_id")
_BASELINES = ("core_strength", "iks", "kshell")
_CHOSEN = (*_MEASURES, *_BASELINES, "degree")
_METHODS = (*_CHOSEN, "random")
# Each method chooses its seeds this many times. The choice depends on luck, through ties and
# random draws, and more runs from one choice would not average that out.
_CHOICES = 10


def _run(scenario: ScenarioName, analysis: Analysis, job: Job) -> Findings:
    """Find each method's mean curve of nodes reached, its standard error, and its last value."""
    request = SpreadRequest(_METHODS, scenario=scenario)
    spreads = [request.answer(seeded, job) for seeded in with_seeds(analysis, _CHOICES)]
    repeats = [spread_curves(spread) for spread in spreads]
    setup = spreads[0].setup
    lines = {}
    errors = {}
    facts: Facts = {"beta": setup.rates.beta, "times_threshold": setup.reproduction}
    for method in _METHODS:
        reached = np.array([curves.lines[method] for curves in repeats])
        lines[method] = reached.mean(axis=0)
        errors[method] = reached.std(axis=0, ddof=1) / _CHOICES**0.5
        facts[method] = float(lines[method][-1])
    facts["largest_stderr"] = max(float(error[-1]) for error in errors.values())
    for method in _CHOSEN:
        facts |= _beside_random(spreads, method)
    first = repeats[0]  # All repeats have the same axes.
    return Findings(facts, Curves(first.x, lines, first.x_label, first.y_label, errors))


def _beside_random(spreads: Sequence[Spread], method: str) -> Facts:
    """Set a method beside random seeds that are drawn afresh for each run, in nodes reached."""
    reached = np.array([spread.leads[method].reached for spread in spreads])
    at_random = np.array([spread.leads[method].at_random for spread in spreads])
    gains = reached - at_random
    return {
        f"{method}_times_random": float(reached.sum() / at_random.sum()),
        f"{method}_gain": float(gains.mean()),
        f"{method}_gain_stderr": float(gains.std(ddof=1) / len(gains) ** 0.5),
    }


def _summarise(graphs: FactsByGraph) -> Iterator[str]:
    """Yield each method's score, then test the paper's claims, then try degree and random."""
    yield f"Percent of nodes reached at the last step, over {_CHOICES} choices of seeds."
    for column in (*_METHODS, "largest_stderr", "times_threshold"):
        yield column_overview(graphs, column)
    for measure in _MEASURES:
        yield from _against_rivals(graphs, measure, ("iks", "kshell"))
    others_in_paper = [method for method in (*_MEASURES, *_BASELINES) if method != "rs_od"]
    yield from _against_rivals(graphs, "rs_od", others_in_paper)
    yield from _against_rivals(graphs, "rs_od", ("degree",))
    yield f"Against random seeds drawn for each run; clearly is by {CLEAR_ERRORS} standard errors."
    for method in _CHOSEN:
        yield from _against_random(graphs, method)


def _against_random(graphs: FactsByGraph, method: str) -> Iterator[str]:
    """Yield on which graphs a method is clearly ahead of random seeds, or behind, and the ratio."""
    gain = f"{method}_gain"

    def margin(facts: Facts) -> float:
        return CLEAR_ERRORS * facts[f"{gain}_stderr"]

    yield tally(f"{method} is clearly ahead", graphs, lambda facts: facts[gain] > margin(facts))
    yield tally("  clearly behind", graphs, lambda facts: facts[gain] < -margin(facts))
    yield overview("  times as many", graphs, lambda facts: facts[f"{method}_times_random"])


def _against_rivals(graphs: FactsByGraph, method: str, rivals: Sequence[str]) -> Iterator[str]:
    """Yield two lines: on which graphs a method beats all of its rivals, and by how much."""
    claim = f"{method} beats {', '.join(rivals)}"
    yield tally(claim, graphs, lambda facts: lead(facts, [method], rivals) > 0)
    yield overview("  its lead in points", graphs, lambda facts: lead(facts, [method], rivals))


SPREADERS = Experiment("spreaders", partial(_run, PAPER.name), _summarise)
FEW_SPREADERS = Experiment("few_spreaders", partial(_run, FEW_SEEDS.name), _summarise)
