"""Reads each edge's confidence, the chance that it is real, from a field of its records."""

import math
from typing import NamedTuple

import numpy as np

from coretui.graph.cells import as_number
from coretui.graph.fields import Field, find_name
from coretui.graph.pair_records import field_named
from coretui.graph.records import Records
from coretui.graph.simple import Graph, pack_pairs
from coretui.runtime.errors import InputError, OptionError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention


class ScaledField(NamedTuple):
    """The name of a field, and what to divide its values by so that they lie from 0 to 1."""

    name: str
    divisor: float = 1

    @classmethod
    def parse(cls, text: str) -> "ScaledField":
        """Read `score` or `score/1000`. A slash that no number follows is part of the name."""
        name, _, after_slash = text.rpartition("/")
        divisor = as_number(after_slash.strip())
        if not name.strip() or math.isnan(divisor):
            return cls(text.strip())
        if "," in after_slash:  # It could be a decimal comma, or stand between thousands.
            raise OptionError(f"write the divisor in {quote(text)} without a comma")
        if not 0 < divisor < math.inf:
            raise OptionError(f"the divisor in {quote(text)} must be a number above 0")
        return cls(name.strip(), divisor)


def confidence_fields(text: str) -> tuple[str, ...]:
    """Return the fields that a text such as `score/1000` may name: it could be a title itself."""
    return tuple(dict.fromkeys((ScaledField.parse(text).name, text)))


def slot_confidences(graph: Graph, text: str, job: Job) -> Array:
    """Return the confidence of the edge at each entry of `graph.adjacency.neighbours`.

    A pair takes the largest value among its records. An edge that an edit inserted has no record,
    and is certain.
    """
    records = graph.reading.records(confidence_fields(text), job).used
    records = records.only(records.ends[:, 0] != records.ends[:, 1])
    try:
        values = _record_confidences(records, text)
    except InputError as error:
        error.file = error.file or graph.origin.name
        raise
    pairs, pair_of_record = np.unique(_pair_keys(*records.ends.T), return_inverse=True)
    largest = np.zeros(len(pairs))
    np.maximum.at(largest, pair_of_record, values)

    owners = graph.slot_owners()
    others = graph.adjacency.neighbours
    if graph.as_read is not None:
        owners = graph.as_read[owners]
        others = graph.as_read[others]
    if not len(pairs):
        return np.ones(len(owners))
    slot_pairs = _pair_keys(owners, others)
    found = np.minimum(np.searchsorted(pairs, slot_pairs), len(pairs) - 1)
    return np.where(pairs[found] == slot_pairs, largest[found], 1.0)


def _pair_keys(first: Array, second: Array) -> Array:
    """Return one integer for each pair of nodes, whichever of its ends comes first."""
    return pack_pairs(np.minimum(first, second), np.maximum(first, second))


def _record_confidences(records: Records, text: str) -> Array:
    """Return each record's confidence. Raise at the first that is not a number from 0 to 1."""
    is_a_title = find_name(text, records.fields) is not None
    scaled = ScaledField(text) if is_a_title else ScaledField.parse(text)
    field = field_named(records, scaled.name)
    values = field.numbers().values / scaled.divisor
    is_chance = (values >= 0) & (values <= 1)
    if is_chance.all():
        return values
    position = int(is_chance.argmin())
    raise InputError(_describe_fault(field, position, scaled), line=field.line(position))


def _describe_fault(field: Field, position: int, scaled: ScaledField) -> str:
    """Say why one cell is not a confidence, and what to do about it where that is clear."""
    cell = field.texts().cell(position)
    if not cell:
        return (
            f"the confidence {quote(scaled.name)} is empty; "
            "fill it in, or leave such records out with `edges_where`"
        )
    values = field.numbers().values
    subject = f"the confidence {quote(cell)} in {quote(scaled.name)}"
    if not np.isfinite(values[position]):
        return f"{subject} is not a number from 0 to {scaled.divisor:g}"
    if values[position] < 0:
        return f"{subject} is negative"
    largest = values[np.isfinite(values)].max()
    power_of_ten = 10 ** math.ceil(math.log10(largest))
    advice = mention("confidence", f"{scaled.name}/{power_of_ten}")
    return f"{subject} is above {scaled.divisor:g}; divide by the top of its scale, as in {advice}"
