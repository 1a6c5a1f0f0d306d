"""What the records of one pair of nodes say together: their count, directions and weight.

A file may list a pair many times and in both directions. An arc is a (source, target) pair.
"""

import numpy as np

from coretui.graph.build_options import RECORDS, WEIGHT
from coretui.graph.fields import Field, NumberField, UnknownNameError, find_name, unknown_name
from coretui.graph.records import Records
from coretui.graph.simple import Details, distinct_pairs, pack_pairs, sorted_distinct, unpack_pairs
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

NO_DIRECTIONS = "its edges have no directions"


class MirroredRecords(Records):
    """Undirected records that each stand for two arcs, like the entries of a symmetric matrix."""


def field_named(records: Records, name: str) -> Field:
    """Return the edge field with this name or alias, in any case, or raise UnknownNameError.

    The field `records` always exists: it counts the records of each record's pair.
    """
    if name.lower() == RECORDS:
        return NumberField(records_per_pair(records.ends))
    aliased = records.aliases.get(name.lower(), name)
    found = find_name(name, records.fields) or find_name(aliased, records.fields)
    if found is None:
        raise unknown_name("edge field", name, [*records.fields, RECORDS])
    return records.fields[found]


def records_per_pair(ends: Array, counted: Array | None = None) -> Array:
    """Return, for each record, how many records join its two ends in either direction.

    If the mask `counted` is given, only the records that it selects are counted.
    """
    _, pair_of_record = np.unique(_unordered_keys(ends), return_inverse=True)
    return np.bincount(pair_of_record, counted)[pair_of_record]


def arcs_of(records: Records) -> Array | None:
    """Return the records as arcs, or None if none of them is directed.

    An undirected record among directed ones gives an arc each way.
    """
    ends = records.ends
    is_directed = _which_are_directed(records)
    if isinstance(is_directed, bool):
        return ends if is_directed else None
    if not is_directed.any():
        return None
    return np.concatenate((ends, ends[~is_directed, ::-1]))


def has_reverse_arc(ends: Array, arcs: Array) -> Array:
    """Return a mask of the records for which an arc leads back from the target to the source."""
    if not len(arcs):
        return np.zeros(len(ends), bool)
    reversed_keys = sorted_distinct(pack_pairs(arcs[:, 1], arcs[:, 0]))
    keys = pack_pairs(ends[:, 0], ends[:, 1])
    return reversed_keys.take(np.searchsorted(reversed_keys, keys), mode="clip") == keys


def details_of(records: Records, weight: str | None) -> Details:
    """Return the directions and weights of records whose ends are already node numbers.

    `weight` names the field of weights. Missing or bad weights raise nothing here, since the
    caller may want only the directions: the reason takes their place in the result.
    """
    arcs = _distinct_arcs(records)
    no_edges = records.ends[:0].copy()
    try:
        weights = _checked_weights(records, weight or WEIGHT)
    except UnknownNameError as error:
        return Details(arcs, f"{error}; `weight` chooses the field", no_edges)
    except InputError as error:
        return Details(arcs, str(error), no_edges)
    is_edge = records.ends[:, 0] != records.ends[:, 1]
    keys, edge_of_record = np.unique(_unordered_keys(records.ends[is_edge]), return_inverse=True)
    largest = np.zeros(len(keys))
    np.fmax.at(largest, edge_of_record, weights[is_edge])
    return Details(arcs, largest, unpack_pairs(keys))


def _distinct_arcs(records: Records) -> Array | str:
    """Return the sorted distinct arcs without self-loops, or the reason why there are none."""
    arcs = arcs_of(records)
    if isinstance(records, MirroredRecords):
        arcs = np.concatenate((records.ends, records.ends[:, ::-1]))
    if arcs is None:
        return NO_DIRECTIONS
    arcs = arcs[arcs[:, 0] != arcs[:, 1]]
    return distinct_pairs(arcs[:, 0], arcs[:, 1])


def _checked_weights(records: Records, name: str) -> Array:
    """Return a field's numbers. Raise at the first that is negative, infinite or no number."""
    field = field_named(records, name)
    values, is_unreadable = field.numbers()
    is_bad = is_unreadable | (values < 0) | np.isinf(values)
    if not is_bad.any():
        return values
    position = int(is_bad.argmax())
    text = field.texts().cell(position)
    fault = "negative" if values[position] < 0 else "no finite number"
    raise InputError(f"the weight {quote(text)} is {fault}", line=field.line(position))


def _which_are_directed(records: Records) -> bool | Array:
    """Return `records.one_way`, or a mask if a column says it for each record.

    Gephi's edge tables have a column Type with the values Directed and Undirected.
    """
    if records.one_way is True and "Type" in records.fields:
        types = records.fields["Type"].texts()
        values = set(types.distinct)
        if "Undirected" in values and values <= {"Undirected", "Directed", ""}:
            return types.each(lambda text: text != "Undirected", bool)
    return records.one_way


def _unordered_keys(ends: Array) -> Array:
    """Return one integer for each record, which is the same for (u, v) and (v, u)."""
    sources, targets = ends.T
    return pack_pairs(np.minimum(sources, targets), np.maximum(sources, targets))
