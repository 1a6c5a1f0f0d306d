"""Counts how the values of a field are spread, to show while the user types a filter."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from coretui.graph.dates import FIRST_SECOND, LAST_SECOND, date_text
from coretui.graph.fields import Field, Texts
from coretui.graph.times import are_surely_times, times_in
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array

# These two keep the picture small enough for a few lines of a narrow terminal.
_MOST_BINS = 36
_MOST_TEXTS = 8
# Larger values are left out, since the width of their range could overflow a float.
_LARGEST_BINNED = 1e300


class Distribution(NamedTuple):
    """A histogram of a field's numbers or dates, or the counts of its commonest texts."""

    name: str
    counts: Array
    labels: list[str]
    """For a histogram, its lowest and highest value. Otherwise the text of each count."""
    is_range: bool
    """Whether this is a histogram, whose bins divide a range equally."""


def distribution_of(name: str, field: Field) -> Distribution:
    """Return a histogram if at least half the cells are numbers or dates, or else count texts."""
    numbers = field.numbers()
    has_words = _is_majority(numbers.is_unreadable)
    if has_words or are_surely_times(numbers.values, name):
        with suppress(InputError):  # The order of day and month is in doubt.
            times = times_in(field, name, numbers)
            if times is not None and not _is_majority(np.isnan(times.values)):
                is_in_calendar = (times.values >= FIRST_SECOND) & (times.values <= LAST_SECOND)
                return _histogram(name, times.values[is_in_calendar], are_times=True)
    if has_words:
        return _commonest_texts(name, field.texts())
    return _histogram(name, numbers.values, are_times=False)


def _is_majority(mask: Array) -> bool:
    return bool(2 * np.count_nonzero(mask) > len(mask))


def _commonest_texts(name: str, texts: Texts) -> Distribution:
    uses = np.bincount(texts.codes)
    shown = min(_MOST_TEXTS, np.count_nonzero(uses))
    commonest = np.argsort(-uses, kind="stable")[:shown]
    labels = [texts.distinct[code] for code in commonest]
    return Distribution(name, uses[commonest], labels, is_range=False)


def _histogram(name: str, values: Array, are_times: bool) -> Distribution:
    """Count the values in equal bins. A short range of integers gets one bin for each."""
    values = values[np.abs(values) < _LARGEST_BINNED]  # This drops NaN too.
    if not len(values):
        return Distribution(name, np.empty(0, int), [], is_range=False)
    low = float(values.min())
    high = float(values.max())
    width = high - low
    bins = _MOST_BINS
    if width < _MOST_BINS and (values == np.floor(values)).all():
        bins = int(width) + 1
    share_of_width = (values - low) / (width or 1)
    bin_of_value = np.minimum(bins - 1, share_of_width * bins).astype(int)
    labels = [date_text(end) if are_times else f"{end:.4g}" for end in (low, high)]
    return Distribution(name, np.bincount(bin_of_value), labels, is_range=True)
