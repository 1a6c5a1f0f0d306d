"""Sorts a column's values into bins, each with the filter that selects exactly its nodes."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from coretui.analysis.columns import Column
from coretui.analysis.round_edges import next_value, round_edges, suits_log_scale
from coretui.graph.dates import period_of
from coretui.graph.fields import as_text
from coretui.graph.filter_syntax import spell_name, spell_value
from coretui.runtime.kernel import Array

_LARGEST_WHOLE = 1e15  # Not far above this, floats no longer hold every whole number.
_RECIPROCAL_DECIMALS = 9
_FLOAT_DIGITS = 17  # So many digits tell any two floats apart.
_LONGEST_PLAIN_VALUE = 7  # In a filter, =0.25 reads better than a range, but =0.33333333 does not.
_MIDDLE = 0.5


class Bin(NamedTuple):
    """One bar of a histogram, or one row or column of a scatter's regions."""

    label: str
    where: str
    """The filter that selects its nodes."""
    tick: str
    """What the axis says at this bin: its lowest value, or else its label."""
    width: float = 1.0
    """Its width, against that of an average bin."""
    tick_at: float = _MIDDLE
    """Where its tick stands, as a share of its width."""
    is_range: bool = False
    """Whether it is part of a scale of numbers, rather than a value set apart."""


class Axis(NamedTuple):
    """A column's bins, from left to right."""

    name: str
    bins: tuple[Bin, ...]
    is_log: bool = False

    @property
    def edges(self) -> Array:
        """Where the bins begin and end along the axis, from 0 to 1."""
        edges = np.cumsum([0, *(each.width for each in self.bins)])
        return edges / (edges[-1] or 1)


class Binned(NamedTuple):
    """Some values, each assigned to a bin of an axis."""

    axis: Axis
    bin_of: Array
    within: Array
    """Where each value lies in its bin, as a share of the bin's width."""

    @property
    def positions(self) -> Array:
        """Where each value lies along the axis, from 0 to 1."""
        edges = self.axis.edges
        return edges[self.bin_of] + self.within * np.diff(edges)[self.bin_of]


class _AxisBuilder:
    """Collects bins from left to right, and notes which values fall into each."""

    def __init__(self, value_count: int) -> None:
        self._bins: list[Bin] = []
        self._bin_of = np.zeros(value_count, np.int64)
        self._within = np.full(value_count, _MIDDLE)

    def add_single(self, members: Array, label: str, where: str) -> None:
        """Add a bin that stands apart from any scale for the values of a mask, if there are any."""
        if members.any():
            self._bin_of[members] = len(self._bins)
            self._bins.append(Bin(label, where, label))

    def add_scale(self, members: Array, bins: list[Bin], bin_of: Array, within: Array) -> None:
        """Add a run of bins for the values of a mask. `bin_of` counts from the first of them."""
        self._bin_of[members] = len(self._bins) + bin_of
        self._within[members] = within
        self._bins += bins

    def finish(self, name: str, is_log: bool = False) -> Binned:
        return Binned(Axis(name, tuple(self._bins), is_log), self._bin_of, self._within)


def bin_words(column: Column, values: Array, most: int) -> Binned:
    """Make a bin for each text or flag, the commonest first. Beyond `most`, the rest share one."""
    name = spell_name(column.name)
    words = column.texts if column.kind == "text" else ("no", "yes")
    is_known = ~np.isnan(values)
    uses = np.bincount(values[is_known].astype(np.int64))
    codes = np.argsort(-uses, kind="stable")[: np.count_nonzero(uses)]
    named = codes if len(codes) <= most else codes[: most - 1]

    builder = _AxisBuilder(len(values))
    exclusions = []
    for code in named.tolist():
        word = words[code]
        # The filter would take = for a comparison of dates, and refuse the cells that are none.
        comparison = "~" if period_of(word) else "="
        builder.add_single(values == code, word, f"{name}{comparison}{spell_value(word)}")
        exclusions.append(f"{name}!{comparison}{spell_value(word)}")
    is_other = is_known & ~np.isin(values, named)
    builder.add_single(is_other, f"({len(codes) - len(named):,} others)", " ".join(exclusions))
    builder.add_single(~is_known, "(missing)", f'{name}=""')
    return builder.finish(column.name)


def reciprocal(values: Array) -> Array:
    """Return one over each value, rounded so that the reciprocal of a third is exactly 3."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.round(1 / values, _RECIPROCAL_DECIMALS)


def bin_numbers(column: Column, values: Array, most: int, is_inverted: bool = False) -> Binned:
    """Make at most `most` ranges with round ends, and a bin apart for what they cannot hold.

    Those are infinities, missing values and, on a log scale, zero. With `is_inverted` the axis
    shows the reciprocals of the values. The filters are always on the values themselves.
    """
    name = spell_name(column.name)
    if is_inverted:
        title = f"1/{column.name}"
        shown = reciprocal(values)
        shown_as_zero, shown_as_infinity = "inf", "0"
    else:
        title = column.name
        shown = values
        shown_as_zero, shown_as_infinity = "0", "inf"
    on_scale = np.isfinite(shown)
    is_log = suits_log_scale(shown[on_scale])

    builder = _AxisBuilder(len(values))
    builder.add_single(shown == -np.inf, "-inf", f"{name}=-inf")
    if is_log:
        builder.add_single(shown == 0, "0", f"{name}={shown_as_zero}")
        on_scale &= shown != 0
    if on_scale.any():
        scaled = shown[on_scale]
        scale = _Scale.covering(scaled, most, is_log)
        if is_inverted:
            filters = _inverted_filters(name, scale.edges, shown, values)
        else:
            filters = scale.filters(name)
        bin_of = np.searchsorted(scale.edges, scaled, "right") - 1
        builder.add_scale(on_scale, scale.bins(filters), bin_of, scale.within(scaled, bin_of))
    builder.add_single(shown == np.inf, "inf", f"{name}={shown_as_infinity}")
    builder.add_single(np.isnan(shown), "(missing)", f'{name}=""')
    return builder.finish(title, is_log)


class _Scale(NamedTuple):
    """Neighbouring ranges that cover the values from `lowest` to `highest`."""

    edges: list[float]
    lowest: float
    highest: float
    is_whole: bool
    is_log: bool

    @classmethod
    def covering(cls, values: Array, most: int, is_log: bool) -> "_Scale":
        has_no_fractions = (values == np.floor(values)).all()
        is_whole = bool(has_no_fractions and np.abs(values).max() < _LARGEST_WHOLE)
        lowest = float(values.min())
        highest = float(values.max())
        edges = round_edges(lowest, highest, most, is_whole, is_log)
        return cls(edges, lowest, highest, is_whole, is_log)

    @property
    def ends_on_an_edge(self) -> bool:
        """Whether the last range holds only the highest value, as "1 to <1.1" does for shares."""
        return self.highest == self.edges[-2]

    def filters(self, name: str) -> list[str]:
        """Return the filter that selects each range's values in the named column."""
        filters = []
        for low, high in pairwise(self.edges):
            if high == next_value(low, self.is_whole):
                filters.append(f"{name}={as_text(low)}")
            else:
                filters.append(f"{name}>={as_text(low)} {name}<{as_text(high)}")
        if self.ends_on_an_edge:
            filters[-1] = f"{name}={as_text(self.highest)}"
        return filters

    def bins(self, filters: list[str]) -> list[Bin]:
        """Return the ranges as labelled bins, one for each filter."""
        if self.lowest == self.highest:
            return [Bin(_spelled(self.lowest), filters[0], _spelled(self.lowest))]
        widths = self._widths()
        relative_widths = (widths / widths.mean()).tolist()
        ticks = self.within(np.array(self.edges[:-1]), np.arange(len(widths))).tolist()
        bins = []
        for at, (low, high) in enumerate(pairwise(self.edges)):
            label = self._label(low, high)
            tick = _spelled(low)
            bins.append(Bin(label, filters[at], tick, relative_widths[at], ticks[at], True))
        if self.ends_on_an_edge:
            bins[-1] = bins[-1]._replace(label=_spelled(self.highest))
        return bins

    def within(self, values: Array, bin_of: Array) -> Array:
        """Return where each value lies in its range, as a share of the range's width.

        A whole number is drawn midway between itself and the next.
        """
        if self.lowest == self.highest:
            return np.full(len(values), _MIDDLE)
        following = values + 1 if self.is_whole else values
        positions = self._positions(values) / 2 + self._positions(following) / 2
        starts = self._positions(np.array(self.edges))
        return np.clip((positions - starts[bin_of]) / self._widths()[bin_of], 0, 1)

    def _label(self, low: float, high: float) -> str:
        last = _spelled(high - 1) if self.is_whole else f"<{_spelled(high)}"
        if last == _spelled(low):
            return last
        return f"{_spelled(low)} to {last}"

    def _widths(self) -> Array:
        """Return the width of each range, which is never quite zero."""
        return np.maximum(np.diff(self._positions(np.array(self.edges))), math.ulp(0))

    def _positions(self, values: Array) -> Array:
        """Place values along the scale. They are halved, so that no difference overflows."""
        if self.is_log:
            return np.log(values) / 2
        return values / 2


def _inverted_filters(name: str, edges: list[float], shown: Array, values: Array) -> list[str]:
    """Return a filter on the values for each range of their reciprocals, which are `shown`."""
    bounds = [_bound_on_values(edge, shown, values) for edge in edges]
    filters = []
    # The lower edge of a range of reciprocals gives the upper bound on the values.
    for (low, high), (upper, lower) in zip(pairwise(edges), pairwise(bounds), strict=True):
        members = values[(shown >= low) & (shown < high)]
        has_one_value = len(members) > 0 and members.min() == members.max()
        if has_one_value and len(as_text(members[0])) <= _LONGEST_PLAIN_VALUE:
            filters.append(f"{name}={as_text(members[0])}")
        elif low == 0:
            filters.append(f"{name}>={as_text(lower)}")
        else:
            filters.append(f"{name}>={as_text(lower)} {name}<{as_text(upper)}")
    return filters


def _bound_on_values(edge: float, shown: Array, values: Array) -> float:
    """Return a number with few digits that parts the values as an edge parts their reciprocals.

    Just those values lie below it whose reciprocals reach the edge.
    """
    highest_below = float(values[shown >= edge].max(initial=0))
    lowest_above = float(values[shown < edge].min(initial=np.inf))
    target = lowest_above
    if edge:
        # Where the gap is wide, or nothing lies above it, stay near the edge's own reciprocal.
        just_over_reciprocal = 1 / edge * (1 + 10.0**-_RECIPROCAL_DECIMALS)
        target = min(lowest_above, just_over_reciprocal + highest_below)
    for digits in range(1, _FLOAT_DIGITS + 1):
        rounded = float(f"{target:.{digits}g}")
        if highest_below < rounded <= lowest_above:
            return rounded
    return lowest_above


def _spelled(value: float) -> str:
    """Write a number for a label, with commas between thousands and without rounding noise."""
    return f"{value:,.15g}"
