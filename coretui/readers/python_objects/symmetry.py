"""Matrices and lists of neighbours hold an undirected edge twice."""

from dataclasses import replace

import numpy as np

from coretui.graph.records import Records
from coretui.readers.source.document import Document
from coretui.runtime.kernel import Array


def fold_mirrored(records: Records, values: Array, document: Document) -> tuple[Records, Array]:
    """If each record has a reverse of equal value, the two are one edge, and no duplicate."""
    if records.two_mode or document.options.bipartite:
        return records, values
    if not _is_mirrored(records.ends, values):
        document.notes.append("directions ignored")
        return records, values
    kept = records.ends[:, 0] <= records.ends[:, 1]
    return replace(records, ends=records.ends[kept], one_way=False), values[kept]


def _is_mirrored(ends: Array, values: Array) -> bool:
    sources, targets = ends.T.astype(np.int64)
    forth, back = sources << 32 | targets, targets << 32 | sources
    there, home = np.argsort(forth, kind="stable"), np.argsort(back, kind="stable")
    if not np.array_equal(forth[there], back[home]):
        return False
    if values.dtype.kind == "f":  # The halves of a correlation matrix differ in the last digit.
        return np.allclose(values[there], values[home], rtol=1e-12, atol=0)
    try:
        return bool(values[there].tolist() == values[home].tolist())
    except (ValueError, TypeError):  # Data such as arrays have no plain answer.
        return False
