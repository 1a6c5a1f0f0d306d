"""Chooses round numbers as the edges of a histogram's bins, on a linear or a log scale."""

import math
from itertools import count

import numpy as np

from coretui.runtime.kernel import Array
from coretui.runtime.round_numbers import RoundStep

# A log scale is used if the largest value is at least this many times the smallest,
_LEAST_LOG_SPAN = 30
# and if a linear scale would crowd half of the nodes into this share of its length.
_CROWDED_SHARE = 0.1
# The leading digits of the edges within one power of ten, from the finest scale to the coarsest.
_LOG_DIGITS = ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3))
# Floats cannot hold round edges for a range that is narrower or wider than these allow.
_LEAST_RELATIVE_SPAN = 1e-12
_LEAST_SPAN = 1e-300
_LARGEST_VALUE = 1e300
_LARGEST_EDGE = 1e308


def suits_log_scale(values: Array) -> bool:
    """Say whether finite values would be easier to see on a log scale."""
    positive = values[values > 0]
    if not len(positive) or values.min() < 0:
        return False
    highest = positive.max()
    spans_enough = highest / _LEAST_LOG_SPAN >= positive.min()
    is_crowded = np.median(values) <= _CROWDED_SHARE * highest
    return bool(spans_enough and is_crowded)


def round_edges(low: float, high: float, most: int, is_whole: bool, is_log: bool) -> list[float]:
    """Return the finest round edges that cover `low` to `high` with at most `most` bins.

    A bin holds its lower edge but not its upper. For whole values from 3 to 47 and at most six
    bins, the edges are 0, 10, 20, 30, 40 and 50.
    """
    span = high - low
    is_too_narrow = span <= _LEAST_RELATIVE_SPAN * abs(high) or span < _LEAST_SPAN
    if is_too_narrow or max(-low, high) > _LARGEST_VALUE:
        return [low, next_value(high, is_whole)]
    make_marks = _log_marks if is_log else _linear_marks
    for coarseness in count():
        marks = np.array(make_marks(low, high, coarseness))
        if is_whole:
            marks = np.ceil(marks)
        edges = np.unique(marks)
        first, last = np.searchsorted(edges, [low, high], "right")
        if last - first < most:
            break
    # Adding zero turns -0.0 into 0.0.
    return (edges[first - 1 : last + 1] + 0.0).tolist()


def next_value(value: float, is_whole: bool) -> float:
    """Return the least whole number, or else the least float, above a value."""
    if is_whole:
        return value + 1
    return math.nextafter(value, math.inf)


def _linear_marks(low: float, high: float, coarseness: int) -> list[float]:
    """Return evenly spaced round numbers that reach past both ends.

    At coarseness 0 the step is under a hundredth of the range. It then grows as 1, 2, 5, 10, ...
    """
    finest = RoundStep(1, math.floor(math.log10(high - low)) - 2)
    step = finest.coarser(coarseness)
    factors = range(math.floor(low / step.size) - 1, math.floor(high / step.size) + 3)
    return [step.multiple(factor) for factor in factors]


def _log_marks(low: float, high: float, coarseness: int) -> list[float]:
    """Return round numbers on a log scale that reach past both ends.

    Coarser scales have fewer marks in each power of ten, and then skip whole powers.
    """
    digits = _LOG_DIGITS[coarseness] if coarseness < len(_LOG_DIGITS) else (1,)
    stride = max(1, coarseness - len(_LOG_DIGITS) + 1)
    first = math.floor(math.log10(low)) // stride
    last = math.floor(math.log10(high)) // stride
    powers = range((first - 1) * stride, (last + 3) * stride, stride)
    marks = [float(f"{digit}e{power}") for power in powers for digit in digits]
    return np.clip(marks, math.ulp(0), _LARGEST_EDGE).tolist()
