"""How the values of a field are spread."""

from typing import NamedTuple

import numpy as np

from coretui.graph.dates import date_text, seconds_of
from coretui.graph.fields import Field
from coretui.runtime.kernel import Array

_BINS = 36
_COMMONEST = 8


class Distribution(NamedTuple):
    name: str
    counts: Array
    labels: list[str]
    """One per count, for text; for a range, its two ends."""
    is_range: bool


def distribution_of(name: str, field: Field) -> Distribution:
    values, is_unreadable = field.numbers()
    is_time = bool(np.any(values > 1e8) and not np.any((values < 1e8) | (values > 4e9)))
    if 2 * np.count_nonzero(is_unreadable) > len(values):
        texts = field.texts()
        values, is_time = texts.each(seconds_of, float), True
        if 2 * np.count_nonzero(np.isnan(values)) > len(values):
            uses = np.bincount(texts.codes)
            first = np.argsort(-uses, kind="stable")[: min(_COMMONEST, np.count_nonzero(uses))]
            return Distribution(name, uses[first], [texts.distinct[at] for at in first], False)
    values = values[np.abs(values) < 1e300]
    if not len(values):
        return Distribution(name, np.empty(0, int), [], False)
    low, high = float(values.min()), float(values.max())
    is_few = high - low < _BINS and bool((values == np.floor(values)).all())
    bins = int(high - low) + 1 if is_few else _BINS
    places = np.minimum(bins - 1, (values - low) / ((high - low) or 1) * bins).astype(int)
    labels = [date_text(end) if is_time else f"{end:.4g}" for end in (low, high)]
    return Distribution(name, np.bincount(places), labels, True)
