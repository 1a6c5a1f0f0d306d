"""Columns for someone who has not read the paper: plain titles, and short values."""

import math
from typing import NamedTuple

import numpy as np

from coretui.analysis.columns import ATTRIBUTES, Column, attribute_titles
from coretui.graph.simple import Graph
from coretui.report.columns import value_text

_FOR_DRAWING = ("x", "y", "z", "r", "g", "b", "size", "id")
_OWN_COLUMNS_AT_FIRST = 2


class Plain(NamedTuple):
    title: str
    meaning: str = ""
    """For a measure that is shown as its reciprocal, which is a count."""


_PLAIN = {
    "degree": Plain("edges"),
    "core_strength": Plain("to spare + 1"),
    "rs_id": Plain("hangs on", "How many of its neighbours it needs: losing any one drops it."),
    "rs_od": Plain("hang on it"),
    "is_id": Plain("raised by", "How many of the new edges tried would raise it."),
    "is_od": Plain("raises"),
    "is_id_star": Plain("hard to raise near"),
    "is_od_star": Plain("raises near"),
    "anchor_gain": Plain("anchor gain"),
    "cost": Plain("edges to drop"),
    "optimal": Plain("proven"),
    "kept": Plain("core kept"),
    "s_core": Plain("weighted core"),
}


def is_reciprocal(column: Column) -> bool:
    return column.name in _PLAIN and bool(_PLAIN[column.name].meaning)


def plain_titles(column: Column) -> tuple[str, str]:
    """Its title, and its name in the paper and in exports, if that differs."""
    if column.name not in _PLAIN:
        return column.name, ""
    return _PLAIN[column.name].title, "1/" * is_reciprocal(column) + column.name


def title_of(symbol: str) -> str:
    """For an axis: a name such as `rs_od` or `1/rs_id`, after its plain title if it has one."""
    name = symbol.removeprefix("1/")
    has_title = name in _PLAIN and bool(_PLAIN[name].meaning) == (name != symbol)
    return f"{_PLAIN[name].title} ({symbol})" if has_title else symbol


def plain_meaning(column: Column) -> str:
    return _PLAIN[column.name].meaning if is_reciprocal(column) else column.meaning


def plain_value(column: Column, value: float) -> str:
    if not is_reciprocal(column) or math.isinf(value):
        return short_value(column, value)
    return f"{1 / value:.0f}" if column.name == "rs_id" or value < 1e-3 else f"{1 / value:.3g}"


def short_value(column: Column, value: float) -> str:
    """Counts and the user's own numbers stay whole."""
    if column.stage == ATTRIBUTES or not isinstance(value, float) or not abs(value) >= 10_000:
        return value_text(column, value)
    if math.isinf(value):
        return "none"
    rounded = float(f"{value:.3g}")
    power = min(4, int(math.log10(abs(rounded))) // 3)
    return f"{rounded / 1000**power:.3g}{' kMGT'[power]}"


def first_columns(graph: Graph) -> list[str]:
    """The user's labels and groups come first, unless they only repeat the names."""
    own, sample = [], np.arange(0, graph.node_count, 1 + graph.node_count // 50)
    for title, attribute in attribute_titles(graph).items():
        repeats_names = list(map(str, attribute.take(sample).cells())) == graph.names.take(sample)
        if title not in _FOR_DRAWING and not repeats_names:
            own.append((attribute.kind != "text", title))
    labels = [title for _, title in sorted(own, key=lambda each: each[0])][:_OWN_COLUMNS_AT_FIRST]
    return [*labels[:1], "core", "rs_id", "rs_od", "knockout", "exposure", *labels[1:]]
