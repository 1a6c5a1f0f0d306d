"""Merges the two records that matrices and lists of neighbours hold for each undirected edge."""

from dataclasses import replace

import numpy as np

from coretui.graph.notes import DIRECTIONS_NOTE
from coretui.graph.pair_records import MirroredRecords
from coretui.graph.records import Records
from coretui.graph.simple import pack_pairs
from coretui.readers.source.document import Document
from coretui.runtime.kernel import Array

_RELATIVE_TOLERANCE = 1e-12
"""The two halves of a computed matrix, such as one of correlations, differ in the last digits."""


def fold_mirrored(document: Document, records: Records, values: Array) -> Records:
    """Keep one record of each mirrored pair, if every record has a reverse with an equal value.

    `values` has a weight or a dict of data for each record. The dropped half is not reported as
    duplicates. Records that are not all mirrored stay directed, and a note says so.
    """
    if records.two_mode or document.options.bipartite:
        return records
    if not _is_mirrored(records.ends, values):
        document.note(DIRECTIONS_NOTE)
        return records
    sources, targets = records.ends.T
    return as_mirrored(records.only(sources <= targets))


def as_mirrored(triangle: Records) -> Records:
    """Return one triangle of a symmetric matrix as records that stand for the other one too."""
    return replace(MirroredRecords(**vars(triangle)), one_way=False)


def are_equal(first: Array, second: Array) -> bool:
    """Return whether two arrays have the same values, but for the rounding of floats."""
    if first.dtype.kind == "f":
        if np.array_equal(first, second):  # This is the usual case, and far quicker to test.
            return True
        with np.errstate(all="ignore"):
            return np.allclose(first, second, rtol=_RELATIVE_TOLERANCE, atol=0, equal_nan=True)
    if first.dtype != object:
        return np.array_equal(first, second)
    try:
        return bool(first.tolist() == second.tolist())
    except (ValueError, TypeError):  # Comparing data such as arrays gives no plain answer.
        return False


def _is_mirrored(ends: Array, values: Array) -> bool:
    """Return whether reversing every record gives the same records with the same values."""
    sources, targets = ends.T
    if sources.sum(dtype=np.int64) != targets.sum(dtype=np.int64):
        return False
    is_above = sources < targets
    is_below = sources > targets
    keys_above = pack_pairs(sources[is_above], targets[is_above])
    keys_below = pack_pairs(targets[is_below], sources[is_below])
    if values.dtype != object and (values == values[:1]).all():
        keys_above.sort()
        keys_below.sort()
        return np.array_equal(keys_above, keys_below)

    # If the records are mirrored, these two orders put each record opposite its reverse. A stable
    # sort keeps parallel edges in their order, and only dicts of data have those.
    is_stable = values.dtype == object
    order_above = np.argsort(keys_above, stable=is_stable)
    order_below = np.argsort(keys_below, stable=is_stable)
    if not np.array_equal(keys_above[order_above], keys_below[order_below]):
        return False
    return are_equal(values[is_above][order_above], values[is_below][order_below])
