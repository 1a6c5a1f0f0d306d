"""Widens floats of 16 or 32 bits to the doubles that they are printed as.

Widened plainly, the float32 for 0.3 is 0.30000001, and would fail the filter `weight<=0.3`. Every
reader of binary numbers comes here, so a filter keeps the same edges as it does in a CSV file.
"""

import numpy as np

from coretui.runtime.kernel import Array

_LARGEST_EXACT_POWER = 22
"""A double holds the powers of ten up to this one exactly, so a division by them rounds once."""
_MOST_EXTRA_DIGITS = 3
"""Any narrow float is told from its neighbours by this many digits beyond its precision."""


def widen(values: Array) -> Array:
    """Return narrow floats as doubles, each as the shortest decimal that gives it.

    Whole numbers may be ids, and stay exact. An array of any other type is returned as it is.
    """
    if values.dtype.kind != "f" or values.itemsize >= np.dtype(float).itemsize:
        return values
    narrow = values.ravel()
    with np.errstate(all="ignore"):
        wide = narrow.astype(float)
        fractions = np.flatnonzero(np.isfinite(wide) & (wide != np.floor(wide)))
        wide[fractions] = _shortest_decimals(narrow[fractions])
    return wide.reshape(values.shape)


def _shortest_decimals(narrow: Array) -> Array:
    """Round each fraction to more and more digits, until it gives the narrow float again.

    Printing and parsing does the same several times slower, so it is left for the awkward ones:
    tiny numbers, and powers of two, whose nearest decimal may belong to the float below.
    """
    limits = np.finfo(narrow.dtype)
    wide = narrow.astype(float)
    places = limits.precision - 1 - np.floor(np.log10(np.abs(wide)))
    is_awkward = places + _MOST_EXTRA_DIGITS > _LARGEST_EXACT_POWER
    is_awkward |= np.abs(wide) < limits.smallest_normal
    mantissas, _ = np.frexp(narrow)
    is_awkward |= np.abs(mantissas) == 1 / 2
    distinct, positions = np.unique(narrow[is_awkward], return_inverse=True)
    wide[is_awkward] = distinct.astype(str).astype(float)[positions]

    pending = np.flatnonzero(~is_awkward)
    for extra_digits in range(_MOST_EXTRA_DIGITS + 1):
        scale = 10.0 ** np.maximum(0, places[pending] + extra_digits)
        rounded = np.round(wide[pending] * scale) / scale
        fits = rounded.astype(narrow.dtype) == narrow[pending]
        wide[pending[fits]] = rounded[fits]
        pending = pending[~fits]
    return wide
