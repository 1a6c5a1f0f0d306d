"""Applies the filter language to the columns of the nodes."""

import numpy as np

from coretui.analysis.base import Analysis
from coretui.analysis.columns import NODE, Column, attribute_titles, column_named
from coretui.graph import comparisons
from coretui.graph.fields import Field, TextField, Texts
from coretui.graph.filter_syntax import conditions_in, parse_filter
from coretui.graph.filtering import FilterEvaluator
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


def columns_in(where: str, graph: Graph) -> list[Column]:
    """Return the columns that a filter uses. One that cannot work is refused, without computing."""
    columns = []
    for condition in conditions_in(parse_filter(where)):
        column = column_named(condition.name, graph)
        if not (column.is_attribute and comparisons.names_placeholder(condition)):
            # This raises an error if the comparison does not suit the column's kind.
            comparisons.is_about_text(condition, column is NODE or column.kind == "text")
        columns.append(column)
    return columns


def node_evaluator(analysis: Analysis, job: Job) -> FilterEvaluator:
    """Return an evaluator of filters on the nodes. It computes only the columns that they name."""
    graph = analysis.graph

    def field_named(name: str) -> Field:
        column = column_named(name, graph)
        if column is NODE:
            return TextField(Texts(np.arange(graph.node_count), graph.names), is_text=True)
        if column.is_attribute:
            return attribute_titles(graph)[column.name].field()
        return column.attribute(column.values(analysis, job)).field()

    return FilterEvaluator(graph.node_count, field_named)


def nodes_where(where: str, analysis: Analysis, job: Job) -> Array:
    """Return a mask of the nodes that meet a filter. All nodes meet the empty filter."""
    return node_evaluator(analysis, job).passing(parse_filter(where))
