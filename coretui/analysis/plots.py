"""How is a column distributed, and how does it go with another?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.bins import Axis, Binned, bin_numbers, bin_words, reciprocal
from coretui.analysis.columns import NODE, Column, column_named
from coretui.analysis.rank import RankRequest
from coretui.graph.filter_syntax import AnyOf, parse_filter
from coretui.graph.simple import Graph
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

RECIPROCALS = {"1/rs_id": "rs_id", "1/is_id": "is_id"}
"""These are counts, and can be plotted as if they were columns."""
_BARS, _WORD_BARS = 16, 30
_REGIONS_ACROSS, _REGIONS_UP = 12, 9
_GRAIN = 512  # Places along each axis of a scatter: more than a terminal has dots.


class Cloud(NamedTuple):
    """The distinct places of a scatter's nodes, from 0 to 1 along each axis."""

    x: Array
    y: Array
    nodes: Array


@dataclass(frozen=True, eq=False)
class Plot:
    """A histogram has one axis, and a scatter two. Its size does not grow with the graph."""

    axes: tuple[Axis, ...]
    counts: Array
    """Of the nodes, by their bin on each axis."""
    where: str
    """The filter that the plotted nodes meet."""
    why_none: str = ""
    cloud: Cloud | None = None
    spearman: float | None = None
    """None for a histogram and for text, and NaN if a column does not vary."""
    pairs: int = 0
    """How many nodes have both values."""

    def filter_for(self, place: tuple[int, ...]) -> str:
        """That selects the nodes of one bar or region."""
        has_or = isinstance(parse_filter(self.where), AnyOf)
        own = (axis.bins[at].where for axis, at in zip(self.axes, place, strict=True))
        return " ".join([f"({self.where})" if has_or else self.where, *own]).strip()


@dataclass(frozen=True)
class PlotRequest(Request[Plot]):
    columns: tuple[str, ...]
    """One for a histogram; for a scatter, the one across and then the one up."""
    where: str = ""
    search: str = ""

    def __post_init__(self) -> None:
        parse_filter(self.where)
        if len(self.columns) not in (1, 2):
            raise OptionError("a plot takes one column, or two")

    @property
    def needs_details(self) -> bool:
        return self._rows.needs_details

    @property
    def _rows(self) -> RankRequest:
        names = tuple(RECIPROCALS.get(name.lower(), name) for name in self.columns)
        return RankRequest(NODE.name, True, self.where, columns=names, search=self.search)

    def plotted(self, graph: Graph) -> list[Column]:
        columns = [column_named(name, graph) for name in self._rows.columns]
        if NODE in columns:
            raise OptionError("names cannot be plotted; choose a measure or an attribute")
        return columns

    def answer(self, analysis: Analysis, job: Job) -> Plot:
        columns = self.plotted(analysis.graph)
        rows = self._rows.answer(analysis, job)
        job.begin("plotting")
        limits = [(_BARS, _WORD_BARS)]
        if len(columns) == 2:
            limits = [(_REGIONS_ACROSS, _REGIONS_ACROSS), (_REGIONS_UP, _REGIONS_UP)]
        binned: list[Binned] = []
        shown = []
        for name, column, (ranges, words) in zip(self.columns, columns, limits, strict=True):
            job.check()
            values = rows.values[column.name][rows.nodes].astype(float)
            is_inverted = name.lower() in RECIPROCALS
            shown.append(reciprocal(values) if is_inverted else values)
            if column.kind in ("text", "flag"):
                binned.append(bin_words(column, values, words))
            else:
                binned.append(bin_numbers(column, values, ranges, is_inverted))
        axes = tuple(each.axis for each in binned)
        counts = np.zeros([len(axis.bins) for axis in axes], np.int64)
        np.add.at(counts, tuple(each.bin_of for each in binned), 1)
        if len(binned) == 1:
            return Plot(axes, counts, self.where, rows.why_none)
        has_both = ~np.isnan(shown).any(axis=0)
        has_text = any(column.kind == "text" for column in columns)
        rho = None if has_text else spearman(*(values[has_both] for values in shown))
        cloud = _cloud(*binned)
        return Plot(axes, counts, self.where, rows.why_none, cloud, rho, int(has_both.sum()))


def spearman(x: Array, y: Array) -> float:
    """Pearson's correlation of the ranks, where ties share the mean of theirs.

    Infinite values rank at the ends. NaN if either does not vary.
    """
    first, second = (_mean_ranks(values) - (len(values) + 1) / 2 for values in (x, y))
    spread = np.sqrt(np.sum(first**2) * np.sum(second**2))
    return float(np.sum(first * second) / spread) if spread else np.nan


def _mean_ranks(values: Array) -> Array:
    _, which, ties = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(ties) - (ties - 1) / 2)[which]


def _cloud(across: Binned, up: Binned) -> Cloud:
    x, y = (_grains(each) for each in (across, up))
    spots = np.bincount(x * _GRAIN + y)
    used = np.flatnonzero(spots)
    return Cloud((used // _GRAIN + 0.5) / _GRAIN, (used % _GRAIN + 0.5) / _GRAIN, spots[used])


def _grains(binned: Binned) -> Array:
    """A node on the edge of its bin is not rounded into the next."""
    edges = np.ceil(binned.axis.edges * _GRAIN - 0.5).astype(np.int64)
    grains = (binned.places * _GRAIN).astype(np.int64)
    return np.clip(grains, edges[binned.bin_of], edges[binned.bin_of + 1] - 1).clip(0, _GRAIN - 1)
