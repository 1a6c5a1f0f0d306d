"""Finds the ways in which an edge field can split a graph into versions, for a menu of them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.graph.fields import Field, RememberedField
from coretui.graph.pair_records import field_named
from coretui.graph.splitting import PERIODS, split_by
from coretui.runtime.errors import InputError, quote
from coretui.runtime.job import Job
from coretui.runtime.round_numbers import tick_step

# About so many versions fit on a small screen.
_INTERVALS_PROPOSED = 8
# This period is offered first. A day or a week of a log often has too few edges for a core.
_USUAL_PERIOD = "month"


class SplitChoice(NamedTuple):
    """One way to split the records, and the versions that it gives."""

    every: str | float | None
    """A period, the width of an interval, or None for a version for each value."""
    names: list[str]


@dataclass(frozen=True)
class SplitChoicesRequest(Request[list[SplitChoice]]):
    """Asks for the splits of a field that give at least two versions, the likeliest first.

    They are judged by the records that made the graph. Under `mutual` or `component`, a split of
    all records may therefore have a few more versions.
    """

    field: str

    def answer(self, analysis: Analysis, job: Job) -> list[SplitChoice]:
        records = analysis.graph.reading.records([self.field], job).used
        cells = RememberedField(field_named(records, self.field))
        job.begin("splitting the records")
        periods = sorted(PERIODS, key=lambda period: period != _USUAL_PERIOD)
        choices = []
        refusal = None
        for every in [*periods, *_round_widths(cells), None]:
            job.check()
            try:
                names = split_by(cells, self.field, every).names
            except InputError as error:
                if every is None:
                    refusal = error
                continue
            if len(names) > 1:
                choices.append(SplitChoice(every, names))
        if not choices:
            raise refusal or InputError(f"{quote(self.field)} has fewer than two different values")
        return _few_values_first(choices)


def _round_widths(cells: Field) -> list[float]:
    """Return a round width that cuts a field's numbers into a few intervals, if there is one."""
    values = cells.numbers().values
    values = values[np.isfinite(values)]
    if not len(values):
        return []
    span = float(values.max()) - float(values.min())
    if not 0 < span < np.inf:
        return []
    are_whole = bool(np.all(values == np.floor(values)))
    return [tick_step(span, _INTERVALS_PROPOSED, are_whole).multiple(1)]


def _few_values_first(choices: list[SplitChoice]) -> list[SplitChoice]:
    """Put the split by value first if there are few values, as with layers or waves of a survey."""
    last = choices[-1]
    if last.every is None and len(last.names) <= _INTERVALS_PROPOSED:
        return [last, *choices[:-1]]
    return choices
