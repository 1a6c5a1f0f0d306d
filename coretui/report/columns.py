"""Spells a column's values and meaning, for a table or the screen."""

import math

from coretui.analysis.columns import Column, columns_of
from coretui.graph.simple import Graph
from coretui.measures.noise_level import Noise
from coretui.report.text import number
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array

_LEAST_SHORTENED = 10_000  # Below this, a value with its decimals is still short enough to scan.
_SUFFIXES = " kMGT"


def value_text(column: Column, value: float) -> str:
    """Write one of a column's values for a person. A missing value is empty."""
    if math.isnan(value):
        return ""
    if column.kind == "text":
        return column.texts[int(value)]
    if column.kind == "flag":
        return number(bool(value), 0)
    if column.kind == "whole":
        return number(value, 0)
    if column.is_attribute:
        return f"{value:.6g}"  # Nothing is known of its scale.
    return number(value, column.decimals)


def short_value(column: Column, value: float) -> str:
    """Write a large measure as, say, 12.3k. Counts and the user's own numbers stay whole."""
    is_large = isinstance(value, float) and _LEAST_SHORTENED <= abs(value) < math.inf
    if column.is_attribute or not is_large:
        return value_text(column, value)
    rounded = float(f"{value:.3g}")
    thousands = min(len(_SUFFIXES) - 1, int(math.log10(abs(rounded))) // 3)
    return f"{rounded / 1000**thousands:.3g}{_SUFFIXES[thousands]}"


def column_cells(column: Column, values: Array) -> Array:
    """Return some of a column's values as a table's cells: numbers, texts, bools or None."""
    if column.kind == "number":
        return values
    return column.attribute(values).cells()


def attribute_facts(graph: Graph, node: int) -> list[tuple[str, str]]:
    """Return the title and text of all that the user's data says of a node, beyond its name."""
    columns = [column for column in columns_of(graph).values() if column.is_attribute]
    facts = []
    for column, attribute in zip(columns, graph.attributes.values(), strict=True):
        text = value_text(column, attribute.values[node].item())
        if text not in ("", graph.names[node]):
            facts.append((column.name, text))
    return facts


def whole_or_none(values: Array, is_missing: Array) -> Array:
    """Return whole numbers as cells, with None for those of a mask."""
    cells = values.astype(object)
    cells[is_missing] = None
    return cells


def column_meaning(column: Column, noise: Noise) -> str:
    """Return a column's meaning, with the noise that is set filled in."""
    return column.meaning.replace("{noise}", describe_noise(noise))


def describe_noise(noise: Noise) -> str:
    """Describe noise in a few words, such as '5% of edges lost, 200 runs'."""
    added = f" and {100 * noise.insert:g}% added" if noise.insert else ""
    if noise.confidence:
        lost = f"edges kept by {quote(noise.confidence)}"
    else:
        lost = f"{100 * noise.remove:g}% of edges lost"
    return f"{lost}{added}, {count(noise.runs, 'run')}"
