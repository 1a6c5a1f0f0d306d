"""Computes rank correlations. Each is NaN where it is undefined: when one side does not vary."""

import math

import numpy as np

from coretui.runtime.kernel import Array


def kendall_tau_b(first: Array, second: Array) -> float:
    """Return Kendall's tau-b of two arrays of small whole numbers, such as core numbers.

    Pairs are counted from the contingency table, so the time is linear in the arrays' length.
    """
    table = _contingency_table(first, second)
    if 1 in table.shape:
        return math.nan
    # Per cell, the items in earlier rows: in its column, in earlier columns, and in later ones.
    above = np.cumsum(table, axis=0) - table
    concordant = np.cumsum(above, axis=1) - above
    discordant = above.sum(axis=1, keepdims=True) - concordant - above
    surplus = int((table * (concordant - discordant)).sum())
    # These count ordered pairs, and so each pair twice.
    untied_in_first = len(first) ** 2 - int((table.sum(axis=1) ** 2).sum())
    untied_in_second = len(first) ** 2 - int((table.sum(axis=0) ** 2).sum())
    return 2 * surplus / math.sqrt(untied_in_first * untied_in_second)


def spearman(first: Array, second: Array) -> float:
    """Return Spearman's rho: Pearson's correlation of the ranks, where ties share their mean rank.

    Infinite values rank at the ends. With fewer than two items the result is NaN.
    """
    first_ranks = _centred_ranks(first)
    second_ranks = _centred_ranks(second)
    spread = math.sqrt((first_ranks**2).sum() * (second_ranks**2).sum())
    if not spread:
        return math.nan
    return float((first_ranks * second_ranks).sum() / spread)


def _contingency_table(first: Array, second: Array) -> Array:
    """Count the items for each pair of values. Only values that occur have a row or a column."""
    rows = _dense_ranks(first)
    columns = _dense_ranks(second)
    height = int(rows.max()) + 1
    width = int(columns.max()) + 1
    return np.bincount(rows * width + columns, minlength=height * width).reshape(height, width)


def _dense_ranks(values: Array) -> Array:
    """Replace each small whole number by the count of distinct smaller ones."""
    occurs = np.bincount(values) > 0
    return (np.cumsum(occurs) - 1)[values]


def _centred_ranks(values: Array) -> Array:
    """Return each value's rank less the mean of all ranks. Ties share their mean rank."""
    _, group, group_sizes = np.unique(values, return_inverse=True, return_counts=True)
    group_middles = np.cumsum(group_sizes) - group_sizes / 2
    return group_middles[group] - len(values) / 2
