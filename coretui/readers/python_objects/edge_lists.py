"""Turns edges that are given as pairs, or as an (m, 2) array, into records."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain

import numpy as np

from coretui.graph.fields import EXACT_INTEGER_LIMIT
from coretui.graph.integer_names import number_integers
from coretui.graph.records import Records
from coretui.readers.python_objects.cells import (
    is_missing,
    names_of,
    number_nodes,
)
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array


def array_records(ends: Array) -> Records:
    """Return the records of an (m, 2) array. Only integers are numbered without a Python loop."""
    if np.ma.is_masked(ends):
        return pair_records(ends.tolist())
    ends = np.asarray(ends)
    if ends.dtype.kind == "f" and not np.isnan(ends).any():
        ends = floats_as_ids(ends)
    holds_integers = np.can_cast(ends.dtype, np.int64) and ends.dtype != bool
    if not holds_integers or not len(ends):
        return pair_records(ends.tolist())
    positions, names = number_integers(ends.astype(np.int64, copy=False))
    return Records(positions.astype(np.int32, copy=False), names, objects=list(map(int, names)))


def pair_records(pairs: Iterable[Sequence[Hashable]]) -> Records:
    """Return a record for each pair of nodes, or raise if one is no pair or lacks an end."""
    edges = list(pairs)
    for index, edge in enumerate(edges):
        if isinstance(edge, str | bytes | dict) or not hasattr(edge, "__len__") or len(edge) != 2:
            raise InputError(f"edge {index} is not a pair of nodes: {quote(str(edge))}")
    positions, nodes = number_nodes(list(chain.from_iterable(edges)))
    for position, node in enumerate(nodes):
        if is_missing(node):
            index = int(np.argmax(positions == position)) // 2
            edge_text = quote(str(edges[index]))
            raise InputError(f"edge {index} lacks an end: {edge_text}; drop such rows")
    return Records(positions.reshape(-1, 2), names_of(nodes), objects=nodes)


def floats_as_ids(ends: Array) -> Array:
    """Return floats as integers, or raise unless all are exact whole numbers."""
    if not np.all(np.isfinite(ends) & (ends == np.round(ends))):
        raise InputError("ends that are floats must be whole numbers")
    if not np.all(np.abs(ends) < EXACT_INTEGER_LIMIT):
        raise InputError("ids this long are rounded when they are floats; load them as text")
    return ends.astype(np.int64)
