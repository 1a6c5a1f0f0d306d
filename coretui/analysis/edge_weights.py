"""Finds the weights of a graph's edges, so that they can be handed on with it.

Unlike `s_core`, an export can carry any weight: a negative one, an infinite one, or none at all.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.fields import UnknownNameError
from coretui.graph.pair_records import field_named
from coretui.graph.simple import Graph, pack_pairs
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


class EdgeWeights(NamedTuple):
    """The weights of some edges."""

    field: str
    """The field of the records that they come from."""
    values: Array
    """For each edge, the largest number among its records, or NaN if they have none."""


def weights_of(graph: Graph, edges: Array, field: str, job: Job) -> EdgeWeights | None:
    """Return the weights of some of a graph's edges, or None if its source has no such field.

    `edges` is sorted, and has each edge's lower end first. An edge that an edit has inserted has no
    record, and so no weight.
    """
    records = graph.reading.records([field], job).used
    try:
        numbers, _ = field_named(records, field).numbers()
    except UnknownNameError:
        return None
    if graph.as_read is not None:
        edges = graph.as_read[edges]  # It rises, so the edges stay sorted.
    edge_keys = pack_pairs(edges[:, 0], edges[:, 1])
    record_keys = pack_pairs(records.ends.min(axis=1), records.ends.max(axis=1))
    is_wanted = np.isin(record_keys, edge_keys)
    edge_of_record = np.searchsorted(edge_keys, record_keys[is_wanted])
    largest = np.full(len(edges), np.nan)
    np.fmax.at(largest, edge_of_record, numbers[is_wanted])
    return EdgeWeights(field, largest)
