"""Rank correlations. Each is NaN where it is undefined: when all values of one side are equal."""

import math

import numpy as np

from coretui.runtime.kernel import Array


def kendall_tau_b(first: Array, second: Array) -> float:
    """For small whole numbers such as core numbers, from their contingency table."""
    rows, columns = ((np.cumsum(np.bincount(side) > 0) - 1)[side] for side in (first, second))
    shape = int(rows.max()) + 1, int(columns.max()) + 1
    if 1 in shape:
        return math.nan
    table = np.bincount(rows * shape[1] + columns, minlength=math.prod(shape)).reshape(shape)
    above = np.cumsum(table, axis=0) - table
    above_left = np.cumsum(above, axis=1) - above
    above_right = above.sum(axis=1, keepdims=True) - above_left - above
    untied = (len(first) ** 2 - int((table.sum(axis=axis) ** 2).sum()) for axis in (0, 1))
    return 2 * int((table * (above_left - above_right)).sum()) / math.sqrt(math.prod(untied))


def spearman(first: Array, second: Array) -> float:
    ranks = []
    for side in (first, second):
        _, which, counts = np.unique(side, return_inverse=True, return_counts=True)
        if len(counts) < 2:
            return math.nan
        ranks.append((np.cumsum(counts) - counts / 2)[which] - len(side) / 2)
    return float(
        (ranks[0] * ranks[1]).sum() / math.sqrt(math.prod((side**2).sum() for side in ranks))
    )
