"""Counts how the values of a field are spread, to show while the user types a filter."""

from typing import NamedTuple

import numpy as np

from coretui.graph.dates import EARLIEST_UNIX_TIME, date_text, seconds_of
from coretui.graph.fields import Field, Texts
from coretui.runtime.kernel import Array

# These two keep the picture small enough for a few lines of a narrow terminal.
_MOST_BINS = 36
_MOST_TEXTS = 8
# Numbers are labelled as dates only if all lie between 1973 and this time, in 2096.
_LATEST_LIKELY_TIME = 4e9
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
    numbers, is_unreadable = field.numbers()
    if not _is_majority(is_unreadable):
        return _histogram(name, numbers, are_times=_look_like_unix_times(numbers))
    texts = field.texts()
    seconds = texts.each(seconds_of, float)
    if not _is_majority(np.isnan(seconds)):
        return _histogram(name, seconds, are_times=True)
    return _commonest_texts(name, texts)


def _is_majority(mask: Array) -> bool:
    return bool(2 * np.count_nonzero(mask) > len(mask))


def _look_like_unix_times(numbers: Array) -> bool:
    is_outside = (numbers < EARLIEST_UNIX_TIME) | (numbers > _LATEST_LIKELY_TIME)
    return bool(np.any(numbers > EARLIEST_UNIX_TIME) and not is_outside.any())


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
