"""Compares ways to choose the first infected nodes, or *seeds*, of an epidemic in the SIR model.

A method's score is the percent of nodes that the epidemic has reached at its last step. To the
paper's measures and baselines we add two plain methods that it leaves out: degree and random.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from coretui.analysis.base import Analysis
from coretui.analysis.spread import SpreadRequest
from coretui.report.chart import Curves
from coretui.report.spread import spread_curves
from coretui.runtime.job import Job
from paper.experiment import Experiment, Facts, FactsByGraph, Findings, with_seeds
from paper.tallies import column_overview, lead, overview, tally

_MEASURES = ("rs_od", "rs_id", "is_od", "is_id")
_BASELINES = ("core_strength", "iks", "kshell")
_METHODS = (*_MEASURES, *_BASELINES, "degree", "random")
# Each method chooses its seeds this many times. The choice depends on luck, through ties and
# random draws, and more runs from one choice would not average that out.
_CHOICES = 10


def _run(analysis: Analysis, job: Job) -> Findings:
    """Find each method's mean curve of nodes reached, its standard error, and its last value."""
    request = SpreadRequest(_METHODS)
    repeats = [
        spread_curves(request.answer(seeded, job)) for seeded in with_seeds(analysis, _CHOICES)
    ]
    lines = {}
    errors = {}
    facts: Facts = {"beta": request.epidemic.rates(analysis.graph).beta}
    for method in _METHODS:
        reached = np.array([curves.lines[method] for curves in repeats])
        lines[method] = reached.mean(axis=0)
        errors[method] = reached.std(axis=0, ddof=1) / _CHOICES**0.5
        facts[method] = float(lines[method][-1])
    facts["largest_stderr"] = max(float(error[-1]) for error in errors.values())
    first = repeats[0]  # All repeats have the same axes.
    return Findings(facts, Curves(first.x, lines, first.x_label, first.y_label, errors))


def _summarise(graphs: FactsByGraph) -> Iterator[str]:
    """Yield each method's score, then test the paper's claims, then `rs_od` against our two."""
    yield f"Percent of nodes reached at the last step, over {_CHOICES} choices of seeds."
    for column in (*_METHODS, "largest_stderr"):
        yield column_overview(graphs, column)
    for measure in _MEASURES:
        yield from _against_rivals(graphs, measure, ("iks", "kshell"))
    others_in_paper = [method for method in (*_MEASURES, *_BASELINES) if method != "rs_od"]
    yield from _against_rivals(graphs, "rs_od", others_in_paper)
    yield from _against_rivals(graphs, "rs_od", ("degree",))
    yield from _against_rivals(graphs, "rs_od", ("random",))


def _against_rivals(graphs: FactsByGraph, method: str, rivals: Sequence[str]) -> Iterator[str]:
    """Yield two lines: on which graphs a method beats all of its rivals, and by how much."""
    claim = f"{method} beats {', '.join(rivals)}"
    yield tally(claim, graphs, lambda facts: lead(facts, [method], rivals) > 0)
    yield overview("  its lead in points", graphs, lambda facts: lead(facts, [method], rivals))


SPREADERS = Experiment("spreaders", _run, _summarise)
