"""A column's values sorted into bins, each with the filter that selects exactly its nodes."""

import math
from collections.abc import Callable
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from coretui.analysis.columns import Column
from coretui.graph.dates import period_of
from coretui.graph.fields import as_text
from coretui.graph.filter_syntax import spell_name, spell_value
from coretui.runtime.kernel import Array

_LOG_STEPS = ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3))
_LOG_SPAN = 30  # The least ratio of the largest value to the smallest for a log scale.
_CROWDED = 0.1  # On a linear scale, half of the nodes would lie within this share of it.


class Bin(NamedTuple):
    label: str
    where: str
    tick: str
    """Its lowest value, or else its label."""
    width: float = 1.0
    tick_at: float = 0.5
    """As a share of its width."""
    is_range: bool = False
    """Is it part of a scale of numbers, rather than a value set apart?"""


class Axis(NamedTuple):
    name: str
    bins: tuple[Bin, ...]
    is_log: bool = False

    @property
    def edges(self) -> Array:
        """Of the bins, from 0 to 1."""
        edges = np.cumsum([0, *(each.width for each in self.bins)])
        return edges / (edges[-1] or 1)


class Binned(NamedTuple):
    axis: Axis
    bin_of: Array
    within: Array
    """Where each value lies in its bin, as a share of the width."""

    @property
    def places(self) -> Array:
        """Along the axis, from 0 to 1."""
        edges = self.axis.edges
        return edges[self.bin_of] + self.within * np.diff(edges)[self.bin_of]


class _Sorter:
    """Collects bins from left to right."""

    def __init__(self, size: int) -> None:
        self.bins: list[Bin] = []
        self.bin_of = np.zeros(size, np.int64)
        self.within = np.full(size, 0.5)

    def set_apart(self, members: Array, label: str, where: str) -> None:
        if members.any():
            self.bin_of[members] = len(self.bins)
            self.bins.append(Bin(label, where, label))

    def binned(self, name: str, is_log: bool = False) -> Binned:
        return Binned(Axis(name, tuple(self.bins), is_log), self.bin_of, self.within)


def bin_words(column: Column, values: Array, most: int) -> Binned:
    """A bin for each text or flag, the commonest first. Beyond `most`, the rest share one."""
    name, sorter, is_known = spell_name(column.name), _Sorter(len(values)), ~np.isnan(values)
    words = column.texts if column.kind == "text" else ("no", "yes")
    uses = np.bincount(values[is_known].astype(np.int64))
    codes = np.argsort(-uses, kind="stable")[: np.count_nonzero(uses)]
    named = codes if len(codes) <= most else codes[: most - 1]
    others = []
    for code in named.tolist():
        word = words[code]
        # The filter would take = for a comparison of dates, and refuse the cells that are none.
        comparison = "~" if period_of(word) else "="
        sorter.set_apart(values == code, word, f"{name}{comparison}{spell_value(word)}")
        others.append(f"{name}!{comparison}{spell_value(word)}")
    rest = is_known & ~np.isin(values, named)
    sorter.set_apart(rest, f"({len(codes) - len(named):,} others)", " ".join(others))
    sorter.set_apart(~is_known, "(missing)", f'{name}=""')
    return sorter.binned(column.name)


def reciprocal(values: Array) -> Array:
    """Rounded, so that the reciprocal of a third is 3."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.round(1 / values, 9)


def bin_numbers(column: Column, values: Array, most: int, is_inverted: bool = False) -> Binned:
    """At most `most` ranges with round ends, and a bin apart for what their scale cannot show.

    If inverted, they are ranges of the reciprocals. The filters are always on the values.
    """
    name, sorter = spell_name(column.name), _Sorter(len(values))
    shown = reciprocal(values) if is_inverted else values
    on_scale = np.isfinite(shown)
    is_log = _suits_log(shown[on_scale])
    sorter.set_apart(shown == -np.inf, "-inf", f"{name}=-inf")
    if is_log:
        sorter.set_apart(shown == 0, "0", f"{name}={'inf' if is_inverted else 0}")
        on_scale &= shown != 0
    if on_scale.any():
        scaled = shown[on_scale]
        is_whole = bool((scaled == np.floor(scaled)).all() and np.abs(scaled).max() < 1e15)
        low, high = float(scaled.min()), float(scaled.max())
        edges = _edges(low, high, most, is_whole, is_log)
        index = np.searchsorted(edges, scaled, "right") - 1
        bins, within = _ranges(edges, scaled, index, is_whole, np.log if is_log else np.asarray)
        if is_inverted:
            filters = _inverted_filters(name, edges, shown, values)
        else:
            filters = [_filter(name, *ends, is_whole) for ends in pairwise(edges)]
        if high == edges[-2]:  # A share of 1 should not read as "1 to <1.1".
            bins[-1] = bins[-1]._replace(label=_short(high))
            filters[-1] = filters[-1] if is_inverted else f"{name}={as_text(high)}"
        if low == high:
            bins, within = [Bin(_short(low), "", _short(low))], np.array(0.5)
        sorter.bin_of[on_scale], sorter.within[on_scale] = len(sorter.bins) + index, within
        sorter.bins += [
            each._replace(where=where) for each, where in zip(bins, filters, strict=True)
        ]
    sorter.set_apart(shown == np.inf, "inf", f"{name}={0 if is_inverted else 'inf'}")
    sorter.set_apart(np.isnan(shown), "(missing)", f'{name}=""')
    return sorter.binned("1/" * is_inverted + column.name, is_log)


def _suits_log(values: Array) -> bool:
    positive = values[values > 0]
    if not len(positive) or values.min() < 0:
        return False
    high = positive.max()
    return bool(high / _LOG_SPAN >= positive.min() and np.median(values) <= _CROWDED * high)


def _edges(low: float, high: float, most: int, is_whole: bool, is_log: bool) -> list[float]:
    """The finest round ones that will do. A bin holds its lower edge but not its upper."""
    tightest = [low, high + 1 if is_whole else math.nextafter(high, math.inf)]
    if high - low <= 1e-12 * abs(high) or max(-low, high) > 1e300 or high - low < 1e-300:
        return tightest
    for attempt in count():
        marks = (_log_marks if is_log else _linear_marks)(low, high, attempt)
        edges = np.unique(np.ceil(marks) if is_whole else marks)
        first, last = np.searchsorted(edges, [low, high], "right")
        if last - first < most:
            break
    return (edges[first - 1 : last + 1] + 0.0).tolist()


def _linear_marks(low: float, high: float, attempt: int) -> list[float]:
    power, digit = math.floor(math.log10(high - low)) - 2 + attempt // 3, (1, 2, 5)[attempt % 3]
    step = digit * 10.0**power
    multiples = range(math.floor(low / step) - 1, math.floor(high / step) + 3)
    return [float(f"{digit * multiple}e{power}") for multiple in multiples]


def _log_marks(low: float, high: float, attempt: int) -> list[float]:
    digits = _LOG_STEPS[attempt] if attempt < len(_LOG_STEPS) else (1,)
    stride = max(1, attempt - len(_LOG_STEPS) + 1)
    first, last = (math.floor(math.log10(end)) // stride for end in (low, high))
    powers = range((first - 1) * stride, (last + 3) * stride, stride)
    marks = [float(f"{digit}e{power}") for power in powers for digit in digits]
    return np.clip(marks, math.ulp(0), 1e308).tolist()


def _ranges(
    edges: list[float], values: Array, index: Array, is_whole: bool, scale: Callable[[Array], Array]
) -> tuple[list[Bin], Array]:
    """The bins, as yet without filters, and where each value lies in its own."""
    ends = scale(np.array(edges)) / 2  # Halved, so that no difference overflows.
    widths = np.maximum(np.diff(ends), math.ulp(0))

    def within(values: Array, index: Array) -> Array:
        """A whole number lies midway between itself and the next."""
        places = scale(values) / 4 + scale(values + is_whole) / 4
        return np.clip((places - ends[index]) / widths[index], 0, 1)

    ticks = within(np.array(edges[:-1]), np.arange(len(widths))).tolist()
    shares = (widths / widths.mean()).tolist()
    bins = []
    for (low, high), width, tick_at in zip(pairwise(edges), shares, ticks, strict=True):
        last = _short(high - 1) if is_whole else f"<{_short(high)}"
        label = last if last == _short(low) else f"{_short(low)} to {last}"
        bins.append(Bin(label, "", _short(low), width, tick_at, is_range=True))
    return bins, within(values, index)


def _filter(name: str, low: float, high: float, is_whole: bool) -> str:
    if high == (low + 1 if is_whole else math.nextafter(low, math.inf)):
        return f"{name}={as_text(low)}"
    return f"{name}>={as_text(low)} {name}<{as_text(high)}"


def _inverted_filters(name: str, edges: list[float], shown: Array, values: Array) -> list[str]:
    def cut(edge: float) -> float:
        """A short number that just those values lie below whose reciprocals reach the edge."""
        below = float(values[shown >= edge].max(initial=0))
        above = float(values[shown < edge].min(initial=np.inf))
        limit = min(above, 1 / edge * (1 + 1e-9) + below) if edge else above
        tried = (float(f"{limit:.{digits}g}") for digits in range(1, 18))
        return next((each for each in tried if below < each <= above), above)

    filters = []
    for (low, high), (upper, lower) in zip(pairwise(edges), pairwise(map(cut, edges)), strict=True):
        members = values[(shown >= low) & (shown < high)]
        only = as_text(members[0]) if len(members) and members.min() == members.max() else ""
        ends = [f"{name}>={as_text(lower)}", *[f"{name}<{as_text(upper)}"] * bool(low)]
        filters.append(f"{name}={only}" if 0 < len(only) < 8 else " ".join(ends))
    return filters


def _short(value: float) -> str:
    return f"{value:,.15g}"
