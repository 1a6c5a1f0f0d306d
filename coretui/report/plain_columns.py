"""Presents columns to someone who has not read the paper: plain titles, and short values."""

import math

import numpy as np

from coretui.analysis.columns import MEASURES, Column, attribute_titles
from coretui.graph.attributes import Attribute
from coretui.graph.simple import Graph
from coretui.report.columns import value_text

_FIRST_MEASURES = ("core", "rs_id", "rs_od", "knockout", "exposure")
_FIRST_ATTRIBUTES = 2  # With the measures above, so many fit in 80 columns.
# Drawing programs add these attributes, which say nothing about a node.
_DRAWING_ATTRIBUTES = ("x", "y", "z", "r", "g", "b", "size", "id")
_NAMES_SAMPLED = 50
_LEAST_SHORTENED = 10_000
_SUFFIXES = " kMGT"


def plain_titles(column: Column) -> tuple[str, str]:
    """Return a column's title, and what it shows in the paper's symbols if that differs."""
    if not column.plain_title:
        return column.name, ""
    if column.is_reciprocal:
        return column.plain_title, f"1/{column.name}"
    return column.plain_title, column.name


def title_of(symbol: str) -> str:
    """Return the title of an axis that shows, say, `rs_od` or `1/rs_id`."""
    column = MEASURES.get(symbol.removeprefix("1/"))
    if column is None:
        return symbol
    title, titled_symbol = plain_titles(column)
    return f"{title} ({symbol})" if symbol == titled_symbol else symbol


def plain_meaning(column: Column) -> str:
    """Return the meaning of the values that `plain_value` shows."""
    return column.reciprocal_meaning or column.meaning


def plain_value(column: Column, value: float) -> str:
    """Write a value briefly. A column that is one over a count shows the count."""
    if not column.is_reciprocal or math.isinf(value):
        return short_value(column, value)
    count = 1 / value
    # A sampled count is a mean, whose fraction matters while it is small.
    if column.is_sampled and count <= 1000:
        return f"{count:.3g}"
    return f"{count:.0f}"


def short_value(column: Column, value: float) -> str:
    """Write a large measure as, say, 12.3k. Counts and the user's own numbers stay whole."""
    is_large = isinstance(value, float) and abs(value) >= _LEAST_SHORTENED
    if column.is_attribute or not is_large:
        return value_text(column, value)
    if math.isinf(value):
        return "none"
    rounded = float(f"{value:.3g}")
    thousands = min(len(_SUFFIXES) - 1, int(math.log10(abs(rounded))) // 3)
    return f"{rounded / 1000**thousands:.3g}{_SUFFIXES[thousands]}"


def first_columns(graph: Graph) -> list[str]:
    """Return the columns to show at first: the main measures, between two of the user's own."""
    texts = []
    numbers = []
    for title, attribute in attribute_titles(graph).items():
        if title in _DRAWING_ATTRIBUTES or _repeats_names(attribute, graph):
            continue
        if attribute.kind == "text":
            texts.append(title)
        else:
            numbers.append(title)
    own = [*texts, *numbers][:_FIRST_ATTRIBUTES]
    return [*own[:1], *_FIRST_MEASURES, *own[1:]]


def _repeats_names(attribute: Attribute, graph: Graph) -> bool:
    """Say whether an attribute only repeats the nodes' names, judging by a sample of the nodes."""
    sample = np.arange(0, graph.node_count, 1 + graph.node_count // _NAMES_SAMPLED)
    cells = [str(cell) for cell in attribute.take(sample).cells()]
    return cells == graph.names.take(sample)
