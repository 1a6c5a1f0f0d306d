"""The caller's own values as nodes, edge fields and node attributes."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, LazyField, NumberField, TextField, Texts
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

Columns = Mapping[str, Callable[[], Sequence[Any] | Array]]
"""By title, how to get a column's values. Few are ever needed."""
_EXACT = 2**53


def is_missing(value: object) -> bool:
    """None, NaN, or pandas' NA and NaT."""
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def is_container(value: object) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str | bytes)


def as_objects(values: Collection[Any]) -> Array:
    """One-dimensional, even if the values are tuples."""
    return np.fromiter(values, object, len(values))


def names_of(nodes: Sequence[Hashable]) -> list[str]:
    names = list(map(str, nodes))
    if len(set(names)) < len(names):
        name = Counter(names).most_common(1)[0][0]
        raise InputError(f"two different nodes are both written {quote(name)}; rename one")
    return names


def number_nodes(
    mentions: Sequence[Hashable], declared: Collection[Hashable] = ()
) -> tuple[Array, list[Hashable]]:
    """Each mention's position among the distinct nodes, and those. The declared come first."""
    try:
        nodes = list(dict.fromkeys(chain(declared, mentions)))
    except TypeError as error:
        raise InputError(f"a node must be hashable, and one is not: {error}") from None
    position = {node: at for at, node in enumerate(nodes)}
    return np.fromiter(map(position.__getitem__, mentions), np.int32, len(mentions)), nodes


def columns_of(rows: Sequence[Mapping[Any, Any]]) -> Columns:
    def column(key: Hashable) -> list[Any]:
        return [row.get(key) for row in rows]

    return {str(key): partial(column, key) for key in dict.fromkeys(chain.from_iterable(rows))}


def holds_details(title: str) -> bool:
    """Weights, or the column in which Gephi marks directions."""
    return title.casefold() == WEIGHT or title == "Type"


def fields_of(columns: Columns) -> dict[str, Field]:
    """Details are copied now, as they may be wanted after the caller has changed them."""

    def field(title: str) -> Field:
        if holds_details(title):
            return LazyField(partial(_field, np.array(_packed(columns[title]()))))
        return LazyField(lambda: _field(_packed(columns[title]())))

    return {title: field(title) for title in columns}


def attributes_of(columns: Columns, document: Document) -> dict[str, Attribute]:
    attributes, left_out = {}, []
    for title, column in columns.items():
        values = _packed(column())
        if values.dtype != object:
            attributes[title] = _numeric_attribute(values)
        elif any(map(is_container, {type(value): value for value in values}.values())):
            left_out.append(quote(title))
        else:
            attributes[title] = Attribute.of(texts_of(values))
    if left_out:
        document.notes.append(f"attributes that hold lists ignored: {', '.join(left_out[:4])}")
    return attributes


def texts_of(values: Array) -> Texts:
    return Texts.of(None if is_missing(value) else value for value in values)


def _packed(values: Sequence[Any] | Array) -> Array:
    """As numbers, with NaN for None, if that loses nothing. Otherwise as objects."""
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        return values
    if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
        is_exact = values.min(initial=0) > -_EXACT and values.max(initial=0) < _EXACT
        return values if is_exact else values.astype(object)
    kinds = set(map(type, values))
    if kinds <= {float, np.float64, type(None)}:
        return np.array(values, float)
    if kinds <= {int, float, np.int32, np.int64, np.float64, type(None)}:
        try:
            numbers = np.array(values, float)
        except OverflowError:
            return as_objects(values)
        if not (np.abs(numbers) >= _EXACT).any():
            return numbers
    return as_objects(values)


def _field(values: Array) -> Field:
    if values.dtype == object:
        return TextField(texts_of(values))
    if values.dtype.kind == "f" and values.itemsize < 8:
        # Widened by its digits, or a float32 0.7 would fail weight>=0.7.
        distinct, which = np.unique(values, return_inverse=True)
        values = distinct.astype(str).astype(float)[which]
    return NumberField(values)


def _numeric_attribute(values: Array) -> Attribute:
    known = values[~np.isnan(values)]
    is_whole = ((known == np.floor(known)) & (np.abs(known) < _EXACT)).all()
    return Attribute(values.astype(float), "whole" if is_whole else "number")
