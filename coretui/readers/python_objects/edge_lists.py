"""Edges as pairs, or as an (m, 2) array."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain

import numpy as np

from coretui.graph.names import number_integers
from coretui.graph.records import Records
from coretui.readers.python_objects.cells import is_missing, names_of, number_nodes
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array


def array_records(ends: Array) -> Records:
    if np.ma.is_masked(ends):
        return pair_records(ends.tolist())
    ends = np.asarray(ends)
    if ends.dtype.kind == "f" and not np.isnan(ends).any():
        ends = whole_numbers(ends)
    if not (len(ends) and np.can_cast(ends.dtype, np.int64) and ends.dtype != bool):
        return pair_records(ends.tolist())
    numbers, names = number_integers(ends.astype(np.int64, copy=False))
    return Records(numbers.astype(np.int32, copy=False), names, objects=list(map(int, names)))


def pair_records(pairs: Iterable[Sequence[Hashable]]) -> Records:
    edges = list(pairs)
    for index, edge in enumerate(edges):
        if isinstance(edge, str | bytes | dict) or not hasattr(edge, "__len__") or len(edge) != 2:
            raise InputError(f"edge {index} is not a pair of nodes: {quote(str(edge))}")
    positions, nodes = number_nodes(list(chain.from_iterable(edges)))
    if (lacking := next((at for at, node in enumerate(nodes) if is_missing(node)), -1)) >= 0:
        index = int(np.argmax(positions == lacking)) // 2
        raise InputError(f"edge {index} lacks an end: {quote(str(edges[index]))}; drop such rows")
    return Records(positions.reshape(-1, 2), names_of(nodes), objects=nodes)


def whole_numbers(ends: Array) -> Array:
    if not np.all((np.abs(ends) < 2**53) & (ends == np.round(ends))):
        raise InputError("ends that are floats must be whole numbers")
    return ends.astype(np.int64)
