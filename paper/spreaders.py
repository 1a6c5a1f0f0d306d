"""The paper's seed methods in the SIR model, with two plain baselines that it leaves out."""

from collections.abc import Iterator, Sequence

import numpy as np

from coretui.analysis.base import Analysis
from coretui.analysis.spread import SpreadRequest
from coretui.report.chart import Curves
from coretui.report.spread import spread_curves
from coretui.runtime.job import Job
from paper.experiment import Experiment, FactsByGraph, Findings, with_seeds
from paper.tallies import column_overview, lead, overview, tally

_MEASURES = ("rs_od", "rs_id", "is_od", "is_id")
_BASELINES = ("core_strength", "iks", "kshell")
_METHODS = (*_MEASURES, *_BASELINES, "degree", "random")
# Ties and random seeds are luck, which more runs from one choice would not average out.
_CHOICES = 10


def _run(analysis: Analysis, job: Job) -> Findings:
    request = SpreadRequest(_METHODS)
    repeats = [spread_curves(request.answer(each, job)) for each in with_seeds(analysis, _CHOICES)]
    reached = {name: np.array([curves.lines[name] for curves in repeats]) for name in _METHODS}
    lines = {name: each.mean(axis=0) for name, each in reached.items()}
    errors = {name: each.std(axis=0, ddof=1) / _CHOICES**0.5 for name, each in reached.items()}
    facts = {
        "beta": request.epidemic.rates(analysis.graph).beta,
        **{name: float(line[-1]) for name, line in lines.items()},
        "largest_stderr": max(float(error[-1]) for error in errors.values()),
    }
    first = repeats[0]
    return Findings(facts, Curves(first.x, lines, first.x_label, first.y_label, errors))


def _summarise(graphs: FactsByGraph) -> Iterator[str]:
    yield f"Percent of nodes reached at the last step, over {_CHOICES} choices of seeds."
    yield from (column_overview(graphs, column) for column in (*_METHODS, "largest_stderr"))
    for measure in _MEASURES:
        yield from _contest(graphs, measure, ("iks", "kshell"))
    for rivals in ((*_MEASURES[1:], *_BASELINES), ("degree",), ("random",)):
        yield from _contest(graphs, "rs_od", rivals)


def _contest(graphs: FactsByGraph, method: str, rivals: Sequence[str]) -> Iterator[str]:
    claim = f"{method} beats {', '.join(rivals)}"
    yield tally(claim, graphs, lambda facts: lead(facts, [method], rivals) > 0)
    yield overview("  its lead in points", graphs, lambda facts: lead(facts, [method], rivals))


SPREADERS = Experiment("spreaders", _run, _summarise)
