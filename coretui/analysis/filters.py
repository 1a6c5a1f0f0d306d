"""Filters such as `core>=5 rs_od>0`: conditions that must all hold. Parsed, never evaluated."""

import operator
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from coretui.analysis.base import Analysis
from coretui.analysis.columns import COLUMNS, Column, column_named
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_FLAGS = {"yes": "1", "true": "1", "no": "0", "false": "0"}
_CONDITION = re.compile(rf"(\w+)\s*({'|'.join(_COMPARISONS)})\s*([^\s,&]*)")
_BETWEEN = re.compile(r"(?:[\s,&]|and\b)*", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(?:inf|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?)", re.IGNORECASE)


class Condition(NamedTuple):
    column: Column
    comparison: str
    value: float


def parse_filter(text: str, columns: Sequence[Column] = COLUMNS[1:]) -> list[Condition]:
    conditions = []
    while text := _BETWEEN.sub("", text, count=1):
        match = _CONDITION.match(text)
        if not match:
            raise OptionError(f"expected a condition such as core>=5, not {quote(text)}")
        name, comparison, value = match.groups()
        column = column_named(name, tuple(columns))
        value = _FLAGS.get(value.lower(), value) if column.kind == "flag" else value
        if not _NUMBER.fullmatch(value):
            found = f", not {quote(value)}" if value else ""
            raise OptionError(f"expected a number or inf after {name}{comparison}{found}")
        conditions.append(Condition(column, comparison, float(value)))
        text = text[match.end() :]
    return conditions


def matching(conditions: Sequence[Condition], analysis: Analysis, job: Job) -> Array:
    """A mask of the nodes that meet every condition."""
    keep = np.ones(analysis.graph.node_count, bool)
    for column, comparison, value in conditions:
        keep &= _COMPARISONS[comparison](column.values(analysis, job), value)
    return keep
