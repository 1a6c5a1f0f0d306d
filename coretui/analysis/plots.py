"""Answers the questions: how is a column distributed, and how does it go with another?"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.bins import Axis, Binned, bin_numbers, bin_words, reciprocal
from coretui.analysis.column_lists import join_names, split_names
from coretui.analysis.columns import NODE, Column, column_named
from coretui.analysis.rank import RankRequest
from coretui.graph.filter_syntax import AnyOf, parse_filter
from coretui.graph.simple import Graph
from coretui.measures.correlation import spearman
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import REQUIRED, check_types, option, same_option

_RECIPROCALS = {"1/rs_id": "rs_id", "1/is_id": "is_id"}
"""These two measures are one over a count. `--plot` takes these names for the counts."""

# The most bins that suit a terminal of 80 by 24. A histogram of words may scroll.
_NUMBER_BARS = 16
_WORD_BARS = 30
_REGIONS_ACROSS = 12
_REGIONS_UP = 9
# A scatter's points are rounded to a grid of this many steps, more than a terminal has dots.
_GRID_STEPS = 512


class Cloud(NamedTuple):
    """A scatter's distinct points, from 0 to 1 along each axis."""

    x: Array
    y: Array
    nodes: Array
    """How many nodes lie at each point."""


@dataclass(frozen=True, eq=False)
class Plot:
    """A histogram with one axis, or a scatter with two. Its size does not grow with the graph."""

    axes: tuple[Axis, ...]
    counts: Array
    """The number of nodes, indexed by their bin on each axis."""
    where: str
    """The filter that the plotted nodes meet."""
    why_none: str = ""
    """If no node meets it, the reason."""
    cloud: Cloud | None = None
    spearman: float | None = None
    """The rank correlation. None for a histogram and for text; NaN if a column does not vary."""
    pairs: int = 0
    """How many nodes have both values."""
    without_edges: int = 0
    """How many of the plotted nodes have no edge."""
    spearman_with_edges: float | None = None
    """If there are such nodes, the rank correlation among the others.

    They tie at one end of most measures, which makes any two seem to go together.
    """

    def filter_for(self, place: tuple[int, ...]) -> str:
        """Return the filter that selects the nodes of one bar or region, given by its bins."""
        outer = self.where
        if isinstance(parse_filter(outer), AnyOf):
            outer = f"({outer})"
        own = [axis.bins[at].where for axis, at in zip(self.axes, place, strict=True)]
        return " ".join([outer, *own]).strip()


@dataclass(frozen=True)
class PlotRequest(Request[Plot]):
    """Asks for one column's histogram, or for a scatter of one column across and another up."""

    command_name = "rank"

    columns: tuple[str, ...] = option(
        REQUIRED,
        "Instead, a column's histogram, or a scatter of two.",
        metavar="X[,Y]",
        flags=("--plot",),
        parse=split_names,
        spell=join_names,
    )
    where: str = same_option(RankRequest, "where")
    search: str = same_option(RankRequest, "search")

    def __post_init__(self) -> None:
        check_types(self)
        parse_filter(self.where)
        if len(self.columns) not in (1, 2):
            raise OptionError("a plot takes one column, or two")

    @property
    def needs_details(self) -> bool:
        return self._rows.needs_details

    @property
    def _rows(self) -> RankRequest:
        """The request for the nodes that are plotted, and for their values."""
        names = tuple(_RECIPROCALS.get(name.lower(), name) for name in self.columns)
        return RankRequest(NODE.name, True, self.where, columns=names, search=self.search)

    def plotted(self, graph: Graph) -> list[Column]:
        """Return the column behind each axis."""
        columns = [column_named(name, graph) for name in self._rows.columns]
        if NODE in columns:
            raise OptionError("names cannot be plotted; choose a measure or an attribute")
        return columns

    def answer(self, analysis: Analysis, job: Job) -> Plot:
        columns = self.plotted(analysis.graph)
        rows = self._rows.answer(analysis, job)
        job.begin("plotting")
        binned: list[Binned] = []
        shown: list[Array] = []
        for axis, column in enumerate(columns):
            job.check()
            values = rows.values[column.name][rows.nodes].astype(float)
            is_inverted = self.columns[axis].lower() in _RECIPROCALS
            shown.append(reciprocal(values) if is_inverted else values)
            if column.kind in ("text", "flag"):
                binned.append(bin_words(column, values, self._most_bins(axis, _WORD_BARS)))
            else:
                most = self._most_bins(axis, _NUMBER_BARS)
                binned.append(bin_numbers(column, values, most, is_inverted))

        axes = tuple(each.axis for each in binned)
        counts = np.zeros([len(axis.bins) for axis in axes], np.int64)
        np.add.at(counts, tuple(each.bin_of for each in binned), 1)
        has_edge = analysis.graph.degree[rows.nodes] > 0
        without_edges = int(np.count_nonzero(~has_edge))
        plot = Plot(axes, counts, self.where, rows.why_none, without_edges=without_edges)
        if len(binned) == 1:
            return plot

        x, y = shown
        has_both = ~np.isnan(x) & ~np.isnan(y)
        plot = replace(plot, cloud=_cloud(*binned), pairs=int(has_both.sum()))
        if any(column.kind == "text" for column in columns):
            return plot
        plot = replace(plot, spearman=spearman(x[has_both], y[has_both]))
        if without_edges:
            counted = has_both & has_edge
            plot = replace(plot, spearman_with_edges=spearman(x[counted], y[counted]))
        return plot

    def _most_bins(self, axis: int, bars: int) -> int:
        """Return how many bins an axis may have: `bars` in a histogram, and fewer in a scatter."""
        if len(self.columns) == 1:
            return bars
        return _REGIONS_ACROSS if axis == 0 else _REGIONS_UP


def _cloud(across: Binned, up: Binned) -> Cloud:
    """Count the nodes at each point of the grid."""
    counts = np.bincount(_grid_steps(across) * _GRID_STEPS + _grid_steps(up))
    used = np.flatnonzero(counts)
    x, y = np.divmod(used, _GRID_STEPS)
    return Cloud((x + 0.5) / _GRID_STEPS, (y + 0.5) / _GRID_STEPS, counts[used])


def _grid_steps(binned: Binned) -> Array:
    """Round each value's position to a step of the grid, but never into a neighbouring bin."""
    first_steps = np.ceil(binned.axis.edges * _GRID_STEPS - 0.5).astype(np.int64)
    steps = (binned.positions * _GRID_STEPS).astype(np.int64)
    steps = np.clip(steps, first_steps[binned.bin_of], first_steps[binned.bin_of + 1] - 1)
    return steps.clip(0, _GRID_STEPS - 1)
