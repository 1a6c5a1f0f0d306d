"""Turns the caller's own values into nodes, fields of edges and attributes of nodes."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import (
    EXACT_INTEGER_LIMIT,
    Field,
    LazyField,
    NumberField,
    Strings,
    TextField,
    Texts,
)
from coretui.readers.narrow_floats import widen
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

ColumnGetter = Callable[[], Sequence[Any] | Array]
"""Returns a column's values. Columns are fetched on demand, since few are ever needed."""
Columns = Mapping[str, ColumnGetter]
"""A getter for each title."""

NUMERIC_KINDS = "biuf"
"""The `dtype.kind` of numpy's booleans, signed and unsigned integers, and floats."""
_FLOAT_TYPES = frozenset((float, np.float64, type(None)))
_NARROW_TYPES = frozenset((np.float16, np.float32, type(None)))
_NUMBER_TYPES = _FLOAT_TYPES | {int, np.int32, np.int64}
_MOST_TITLES_LISTED = 4


def is_missing(value: object) -> bool:
    """Return whether a value is None, NaN, or pandas' NA or NaT."""
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def is_container(value: object) -> bool:
    """Return whether a value is a list, a dict or the like, as opposed to a number or a string."""
    return isinstance(value, Collection) and not isinstance(value, str | bytes)


def as_objects(values: Collection[Any]) -> Array:
    """Return the values as a one-dimensional array of objects, even if they are tuples."""
    return np.fromiter(values, object, len(values))


def names_of(nodes: Sequence[Hashable]) -> list[str]:
    """Return each node's `str`, or raise if two nodes would get one name, as 1 and "1" would."""
    names = list(map(str, nodes))
    if len(set(names)) < len(names):
        name = Counter(names).most_common(1)[0][0]
        raise InputError(f"two different nodes are both written {quote(name)}; rename one")
    return names


def number_nodes(
    occurrences: Sequence[Hashable], declared: Collection[Hashable] = ()
) -> tuple[Array, list[Hashable]]:
    """Return each occurrence's position among the distinct nodes, and those nodes.

    The `declared` nodes come first, and the others follow as they first occur.
    """
    try:
        nodes = list(dict.fromkeys(chain(declared, occurrences)))
    except TypeError as error:
        raise InputError(f"a node must be hashable, and one is not: {error}") from None
    position_of = {node: position for position, node in enumerate(nodes)}
    positions = np.fromiter(map(position_of.__getitem__, occurrences), np.int32, len(occurrences))
    return positions, nodes


def columns_of(rows: Sequence[Mapping[Any, Any]]) -> Columns:
    """Return a column for each key that any of the dicts has, with None where one lacks it."""

    def column(key: Hashable) -> list[Any]:
        return [row.get(key) for row in rows]

    keys = dict.fromkeys(chain.from_iterable(rows))
    return {str(key): partial(column, key) for key in keys}


def holds_details(title: str) -> bool:
    """Return whether a column gives a graph's `Details`: its weights, or Gephi's directions."""
    return title.casefold() == WEIGHT or title == "Type"


def fields_of(columns: Columns) -> dict[str, Field]:
    """Return the edges' columns as fields, each of which is converted when it is first used.

    Weights and directions are copied at once, as they may be used after the caller changed them.
    """
    fields: dict[str, Field] = {}
    for title, get_column in columns.items():
        if holds_details(title):
            copied = np.array(_as_array(get_column()))
            fields[title] = LazyField(partial(_as_field, copied))
        else:
            fields[title] = LazyField(partial(_fetch_field, get_column))
    return fields


def attributes_of(columns: Columns, document: Document) -> dict[str, Attribute]:
    """Return the nodes' columns as attributes. Any that holds containers is noted and left out."""
    attributes = {}
    left_out = []
    for title, get_column in columns.items():
        values = _as_array(get_column())
        if values.dtype != object:
            attributes[title] = _numeric_attribute(values)
        elif _has_containers(values):
            left_out.append(quote(title))
        else:
            attributes[title] = Attribute.of(texts_of(values))
    if left_out:
        listed = ", ".join(left_out[:_MOST_TITLES_LISTED])
        document.note(f"attributes that hold lists ignored: {listed}")
    return attributes


def texts_of(values: Array) -> Texts:
    """Return the values as texts, with the missing ones empty. Strings stay as they are typed."""
    cells = [None if is_missing(value) else value for value in values]
    types = set(map(type, cells)) - {type(None)}
    if all(issubclass(each, str) for each in types):
        return Strings.of(cells)
    return Texts.of(cells)


def _has_containers(values: Array) -> bool:
    one_of_each_type = {type(value): value for value in values}  # `is_container` is slow.
    return any(map(is_container, one_of_each_type.values()))


def _as_array(values: Sequence[Any] | Array) -> Array:
    """Return the values as numbers, with NaN for None, if that loses nothing, else as objects."""
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        return values
    if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
        lowest = values.min(initial=0)
        highest = values.max(initial=0)
        is_exact = lowest > -EXACT_INTEGER_LIMIT and highest < EXACT_INTEGER_LIMIT
        return values if is_exact else values.astype(object)

    types = set(map(type, values))
    if types <= _FLOAT_TYPES:
        return np.array(values, float)
    if len(types - {type(None)}) == 1 and types <= _NARROW_TYPES:
        (narrow_type,) = types - {type(None)}
        return np.array(values, narrow_type)
    if types <= _NUMBER_TYPES:
        try:
            numbers = np.array(values, float)
        except OverflowError:
            return as_objects(values)
        if not (np.abs(numbers) >= EXACT_INTEGER_LIMIT).any():
            return numbers
    return as_objects(values)


def _fetch_field(get_column: ColumnGetter) -> Field:
    return _as_field(_as_array(get_column()))


def _as_field(values: Array) -> Field:
    if values.dtype == object:
        return TextField(texts_of(values))
    return NumberField(widen(values))


def _numeric_attribute(values: Array) -> Attribute:
    known = values[~np.isnan(values)]
    is_whole = ((known == np.floor(known)) & (np.abs(known) < EXACT_INTEGER_LIMIT)).all()
    return Attribute(widen(values).astype(float), "whole" if is_whole else "number")
