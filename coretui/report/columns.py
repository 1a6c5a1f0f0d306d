"""A column's values and meaning, for a table or the screen."""

import math

from coretui.analysis.columns import ATTRIBUTES, Column, columns_of
from coretui.graph.simple import Graph
from coretui.measures.noise_level import Noise
from coretui.report.text import number
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array


def value_text(column: Column, value: float) -> str:
    if math.isnan(value):
        return ""
    if column.kind == "text":
        return column.texts[int(value)]
    if column.stage == ATTRIBUTES and column.kind == "number":
        return f"{value:.6g}"  # Nothing is known of its scale.
    decimals = column.decimals * (column.kind == "number")
    return number(bool(value) if column.kind == "flag" else value, decimals)


def column_cells(column: Column, values: Array) -> Array:
    return values if column.kind == "number" else column.attribute(values).cells()


def attribute_facts(graph: Graph, node: int) -> list[tuple[str, str]]:
    """What the user's data says of one node, beyond its name."""
    own = (column for column in columns_of(graph).values() if column.stage == ATTRIBUTES)
    cells = (attribute.values[node].item() for attribute in graph.attributes.values())
    facts = (
        (column.name, value_text(column, cell)) for column, cell in zip(own, cells, strict=True)
    )
    return [(title, text) for title, text in facts if text not in ("", graph.names[node])]


def whole_or_none(values: Array, is_missing: Array) -> Array:
    cells = values.astype(object)
    cells[is_missing] = None
    return cells


def column_meaning(column: Column, noise: Noise) -> str:
    return column.meaning.replace("{noise}", describe_noise(noise))


def describe_noise(noise: Noise) -> str:
    added = f" and {100 * noise.insert:g}% added" if noise.insert else ""
    return f"{100 * noise.remove:g}% of edges lost{added}, {count(noise.runs, 'run')}"
