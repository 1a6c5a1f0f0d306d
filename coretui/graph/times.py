"""Reads a column as times, whichever way it spells them, for filters, splits and histograms."""

import re

import numpy as np

from coretui.graph.cells import has_value
from coretui.graph.compact_dates import SMALLEST_COMPACT_DATE, compact_seconds
from coretui.graph.dates import iso_seconds, unix_seconds
from coretui.graph.fields import Field, Numbers, Texts
from coretui.graph.local_dates import DateOrderError, is_local_date, local_seconds
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

# So many cells, spread over a column, are enough to see what most of it holds.
_SAMPLE_SIZE = 1000
# Numbers that all lie between these Unix times, in 1995 and 2040, are seldom anything else.
_FIRST_USUAL_TIME = 7.9e8
_LAST_USUAL_TIME = 2.2e9
_TIME_TITLE = re.compile(
    r"time|date|stamp|epoch|unix|when|created|updated|(?:^|[\W_])(?:t|ts|at|day)$", re.IGNORECASE
)


def times_in(field: Field, name: str, numbers: Numbers, only_days: bool = False) -> Numbers | None:
    """Return a field as seconds since 1970, or None if it holds numbers that are no times.

    `numbers` are the field's own. With `only_days`, the time of day may be lost. A placeholder
    counts as unreadable, as it does in `numbers`.
    """
    if numbers.is_mostly_words():
        return _written_times(field, name, field.days() if only_days else field.texts())
    seconds = compact_seconds(numbers.values)
    if seconds is None:
        seconds = unix_seconds(numbers.values)
    if seconds is None:
        return None
    is_unreadable = numbers.is_unreadable | (np.isnan(seconds) & ~np.isnan(numbers.values))
    if numbers.is_unreadable.any():  # Years may stand among full dates.
        written = _written_times(field, name, field.texts()).values
        seconds = np.where(numbers.is_unreadable, written, seconds)
        is_unreadable &= np.isnan(seconds)
    return Numbers(seconds, is_unreadable)


def has_written_dates(texts: Texts) -> bool:
    """Tell whether at least half of a column's texts that are not all digits are dates."""
    words = [text for text in texts.distinct if has_value(text) and not text.isdecimal()]
    words = words[:: _stride(len(words))]
    is_iso = ~np.isnan(iso_seconds(words))
    dates = np.count_nonzero(is_iso) + sum(
        is_local_date(word) for word, iso in zip(words, is_iso, strict=True) if not iso
    )
    return bool(words) and bool(2 * dates >= len(words))


def are_surely_times(values: Array, name: str) -> bool:
    """Tell whether numbers are times even if nobody says so, as 20240314 is and 2024 is not.

    Any large number could be a Unix time, so those need a fitting title, or must all be recent.
    """
    sample = sample_of(values)
    sample = sample[sample != 0]  # Logs often have 0 for an unknown time.
    if not len(sample) or sample.min() < SMALLEST_COMPACT_DATE:
        return False
    if compact_seconds(sample) is not None:
        return True
    seconds = unix_seconds(sample)
    if seconds is None:
        return False
    are_usual = seconds.min() >= _FIRST_USUAL_TIME and seconds.max() <= _LAST_USUAL_TIME
    return bool(are_usual or _TIME_TITLE.search(name))


def sample_of(values: Array) -> Array:
    """Return some of the finite values, spread over the whole column."""
    sample = values[:: _stride(len(values))]
    if not np.isfinite(sample).any():
        sample = values
    return sample[np.isfinite(sample)]


def _stride(size: int) -> int:
    return max(1, size // _SAMPLE_SIZE)


def _written_times(field: Field, name: str, texts: Texts) -> Numbers:
    """Read ISO dates, and then what is left as dates in a local order, or as bare digits."""
    seconds = iso_seconds(texts.distinct)
    left = np.flatnonzero(np.isnan(seconds))
    others = [texts.distinct[code] for code in left.tolist()]
    try:
        seconds[left] = local_seconds(others)
    except DateOrderError as error:
        rows = np.flatnonzero(texts.codes == left[others.index(error.text)])
        line = field.line(int(rows[0])) if len(rows) else None
        raise InputError(f"{quote(name)} {error}", line=line) from None
    digits = [code for code in left.tolist() if texts.distinct[code].isdecimal()]
    compact = compact_seconds(np.array([float(texts.distinct[code]) for code in digits]))
    if compact is not None:
        seconds[digits] = compact
    return Numbers.of(texts, seconds)
