"""The filter language, applied to the columns of the nodes."""

import numpy as np

from coretui.analysis.base import Analysis
from coretui.analysis.columns import NODE, Column, column_named
from coretui.graph.fields import Field, TextField, Texts
from coretui.graph.filter_syntax import conditions_in, parse_filter
from coretui.graph.filtering import Sieve, is_about_text
from coretui.graph.simple import Graph
from coretui.runtime.job import Job


def columns_in(where: str, graph: Graph) -> list[Column]:
    """Refuses a filter that cannot work, without computing anything."""
    columns = []
    for condition in conditions_in(parse_filter(where)):
        columns.append(column := column_named(condition.name, graph))
        is_about_text(condition, column is NODE or column.kind == "text")
    return columns


def node_sieve(analysis: Analysis, job: Job) -> Sieve:
    graph = analysis.graph

    def field_named(name: str) -> Field:
        column = column_named(name, graph)
        if column is NODE:
            return TextField(Texts(np.arange(graph.node_count), graph.names), is_text=True)
        return column.attribute(column.values(analysis, job)).field()

    return Sieve(graph.node_count, field_named)
