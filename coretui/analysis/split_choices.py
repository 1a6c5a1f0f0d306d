"""Finds the ways in which an edge field can split a graph into versions, for a menu of them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.graph.fields import Field, RememberedField
from coretui.graph.pair_records import field_named
from coretui.graph.splitting import HALVES, PERIODS, split_by, units_per_second
from coretui.runtime.errors import InputError, quote
from coretui.runtime.job import Job
from coretui.runtime.round_numbers import tick_step

# About so many versions fit on a small screen.
_INTERVALS_PROPOSED = 8
# This is the first period offered. A day or a week often has too few edges for a core.
_USUAL_PERIOD = "month"


class SplitChoice(NamedTuple):
    """One way to split the records, and the versions that it gives."""

    every: str | float | None
    """A period, a kind of halves, the width of an interval, or None to split by value."""
    names: list[str]
    units_per_second: int | None = None
    """How many of the field's units make a second, if it holds Unix times."""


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
        units = units_per_second(cells.numbers().values, self.field)
        choices = []
        refusal = None
        for every in [*HALVES, *periods, *_round_widths(cells), None]:
            job.check()
            try:
                names = split_by(cells, self.field, every).names
            except InputError as error:
                if every is None:
                    refusal = error
                continue
            if len(names) > 1:
                choices.append(SplitChoice(every, names, units))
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
        others = choices[:-1]
        if len(last.names) == 2:  # The halves would be the same two versions.
            others = [choice for choice in others if choice.every not in HALVES]
        return [last, *others]
    return choices
