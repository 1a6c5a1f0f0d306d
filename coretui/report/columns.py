"""A column's values and meaning, for a table or the screen."""

import numpy as np

from coretui.analysis.columns import Column
from coretui.measures.noise_level import Noise
from coretui.report.text import number
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array


def value_text(column: Column, value: float) -> str:
    decimals = column.decimals * (column.kind == "number")
    return number(bool(value) if column.kind == "flag" else value, decimals)


def column_cells(column: Column, values: Array) -> Array:
    if column.kind == "whole":
        return whole_or_none(np.nan_to_num(values).astype(np.int64), np.isnan(values))
    return values.astype(bool) if column.kind == "flag" else values


def whole_or_none(values: Array, is_missing: Array) -> Array:
    cells = values.astype(object)
    cells[is_missing] = None
    return cells


def column_meaning(column: Column, noise: Noise) -> str:
    return column.meaning.replace("{noise}", describe_noise(noise))


def describe_noise(noise: Noise) -> str:
    added = f" and {100 * noise.insert:g}% added" if noise.insert else ""
    return f"{100 * noise.remove:g}% of edges lost{added}, {count(noise.runs, 'run')}"
