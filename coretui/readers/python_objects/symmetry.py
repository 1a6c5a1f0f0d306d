"""Merges the two records that matrices and lists of neighbours hold for each undirected edge."""

from dataclasses import replace

import numpy as np

from coretui.graph.notes import DIRECTIONS_NOTE
from coretui.graph.records import Records
from coretui.readers.source.document import Document
from coretui.runtime.kernel import Array

_RELATIVE_TOLERANCE = 1e-12
"""The two halves of a computed matrix, such as one of correlations, differ in the last digits."""


def fold_mirrored(records: Records, values: Array, document: Document) -> tuple[Records, Array]:
    """Keep one record of each mirrored pair, if every record has a reverse with an equal value.

    `values` has a weight or a dict of data for each record, and is returned thinned alike. The
    dropped half is not reported as duplicates. Records that are not all mirrored stay directed.
    """
    if records.two_mode or document.options.bipartite:
        return records, values
    if not _is_mirrored(records.ends, values):
        document.note(DIRECTIONS_NOTE)
        return records, values
    is_kept = records.ends[:, 0] <= records.ends[:, 1]
    return replace(records, ends=records.ends[is_kept], one_way=False), values[is_kept]


def _is_mirrored(ends: Array, values: Array) -> bool:
    """Return whether reversing every record gives the same records with the same values."""
    sources, targets = ends.T.astype(np.int64)
    forward_keys = sources << 32 | targets
    backward_keys = targets << 32 | sources
    # If the records are mirrored, these two orders put each record opposite its reverse.
    forward_order = np.argsort(forward_keys, kind="stable")
    backward_order = np.argsort(backward_keys, kind="stable")
    if not np.array_equal(forward_keys[forward_order], backward_keys[backward_order]):
        return False

    forward_values = values[forward_order]
    backward_values = values[backward_order]
    if values.dtype.kind == "f":
        return np.allclose(forward_values, backward_values, rtol=_RELATIVE_TOLERANCE, atol=0)
    try:
        return bool(forward_values.tolist() == backward_values.tolist())
    except (ValueError, TypeError):  # Comparing data such as arrays gives no plain answer.
        return False
