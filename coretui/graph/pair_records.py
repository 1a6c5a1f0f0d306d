"""What the records of one pair say together: how many, in which directions, and how strong."""

import numpy as np

from coretui.graph.build_options import RECORDS, WEIGHT
from coretui.graph.fields import Field, NumberField, find_name, unknown_name
from coretui.graph.records import Records
from coretui.graph.simple import Details, distinct_pairs, sorted_distinct
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

NO_DIRECTIONS = "its edges have no directions"


def field_named(records: Records, name: str) -> Field:
    if name.lower() == RECORDS:
        return NumberField(records_per_pair(records.ends))
    alias = records.aliases.get(name.lower(), name)
    if (found := find_name(name, records.fields) or find_name(alias, records.fields)) is None:
        raise unknown_name("edge field", name, [*records.fields, RECORDS])
    return records.fields[found]


def records_per_pair(ends: Array, counted: Array | None = None) -> Array:
    """Per record. `counted` is a mask of those that count."""
    pair = np.unique(_pair_keys(ends), return_inverse=True)[1]
    return np.bincount(pair, counted)[pair]


def arcs_of(records: Records) -> Array | None:
    """With an undirected record in both directions. None if all are undirected."""
    one_way, ends = _one_way(records), records.ends
    if isinstance(one_way, bool):
        return ends if one_way else None
    return np.concatenate((ends, ends[~one_way, ::-1])) if one_way.any() else None


def is_returned(ends: Array, arcs: Array) -> Array:
    """Per record: do the arcs lead both ways between its ends?"""
    keys = sorted_distinct(arcs[:, 1].astype(np.int64) << 32 | arcs[:, 0])
    wanted = ends[:, 0].astype(np.int64) << 32 | ends[:, 1]
    return (
        keys.take(np.searchsorted(keys, wanted), mode="clip") == wanted if len(keys) else wanted < 0
    )


def details_of(records: Records, weight: str | None) -> Details:
    """The ends must be node numbers by now."""
    arcs, ends = arcs_of(records), records.ends
    if arcs is not None:
        arcs = arcs[arcs[:, 0] != arcs[:, 1]]
        arcs = distinct_pairs(arcs[:, 0], arcs[:, 1])
    directions = NO_DIRECTIONS if arcs is None else arcs
    try:
        values = _weights(records, weight or WEIGHT)
    except InputError as error:
        advice = "; --weight chooses the field" * ("choose from" in error.cause)
        return Details(directions, f"{error}{advice}", ends[:0].copy())
    is_edge = ends[:, 0] != ends[:, 1]
    keys, pair = np.unique(_pair_keys(ends[is_edge]), return_inverse=True)
    largest = np.zeros(len(keys))
    np.fmax.at(largest, pair, values[is_edge])
    edges = np.column_stack((keys >> 32, keys & 0xFFFFFFFF)).astype(np.int32)
    return Details(directions, largest, edges)


def _weights(records: Records, name: str) -> Array:
    field = field_named(records, name)
    values, is_unreadable = field.numbers()
    for position in np.flatnonzero(is_unreadable | (values < 0) | np.isinf(values))[:1].tolist():
        codes, distinct = field.texts()
        fault = "negative" if values[position] < 0 else "no finite number"
        cause = f"the weight {quote(distinct[codes[position]])} is {fault}"
        raise InputError(cause, line=field.line(position))
    return values


def _one_way(records: Records) -> bool | Array:
    """Gephi's tables say it in a column, and nowhere else."""
    if records.one_way is True and "Type" in records.fields:
        texts = records.fields["Type"].texts()
        if {"Undirected"} <= set(texts.distinct) <= {"Undirected", "Directed", ""}:
            return texts.each(lambda text: text != "Undirected", bool)
    return records.one_way


def _pair_keys(ends: Array) -> Array:
    first, second = ends.T
    return np.minimum(first, second).astype(np.int64) << 32 | np.maximum(first, second)
