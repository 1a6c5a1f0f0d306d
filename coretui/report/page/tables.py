"""Builds the page's tables, in which nodes appear with the user's own labels."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from coretui.analysis.columns import Column, attribute_titles, columns_of
from coretui.graph.simple import Graph
from coretui.report.columns import value_text
from coretui.report.page.markup import Child, Markup, clipped, tag, user_text
from coretui.report.plain_columns import first_columns, plain_titles, plain_value
from coretui.runtime.kernel import Array

MARK = "★"
"""Follows the name of a marked node."""
# In characters. An attribute's title is repeated for each node, so a long one is cut.
_LONGEST_TITLE = 20


class TableColumn(NamedTuple):
    """One column of an HTML table."""

    title: Child
    cells: Sequence[Child]
    style: str | None = "number"
    """The classes of its cells in style.css. "key" brings out the column that matters most."""


def table(*columns: TableColumn) -> Markup:
    titles = [tag("th", column.title, scope="col", class_=column.style) for column in columns]
    cells_by_column = []
    for column in columns:
        cells_by_column.append([tag("td", cell, class_=column.style) for cell in column.cells])
    rows = [tag("tr", cells) for cells in zip(*cells_by_column, strict=True)]
    whole = tag("table", tag("thead", tag("tr", titles)), tag("tbody", rows))
    return tag("div", whole, class_="table")


def format_counts(values: Iterable[int]) -> list[str]:
    return [f"{value:,}" for value in values]


class NodeFormatter:
    """Shows one graph's nodes as a reader knows them: by name, mark and leading attributes."""

    def __init__(self, graph: Graph, marked: Array | None = None) -> None:
        """`marked` is a mask of the nodes."""
        self.graph = graph
        self.columns = columns_of(graph)
        self._marked = marked
        attributes = attribute_titles(graph)
        self._shown_attributes = {
            title: attributes[title] for title in first_columns(graph) if title in attributes
        }

    def node(self, node: int) -> Markup:
        """Return a node's name, followed by its mark and, in small print, its attributes."""
        parts: list[Child] = [user_text(self.graph.names[node])]
        if self._marked is not None and self._marked[node]:
            parts.append(tag("span", MARK, class_="mark", title="marked"))
        labels: list[Child] = []
        for label in self._labels_of(node):
            if labels:
                labels.append(" · ")
            labels.append(user_text(label))
        if labels:
            parts += [" ", tag("small", labels)]
        return tag("span", parts, class_="node")

    def node_column(self, nodes: Iterable[int]) -> TableColumn:
        return TableColumn("node", [self.node(node) for node in nodes], style=None)

    def measure_table(
        self,
        nodes: Array,
        values: Mapping[str, Array],
        names: Sequence[str],
        sorted_by: str = "",
        is_sampled: bool = False,
    ) -> Markup:
        """Return a table of these nodes, with the measures that have these `names`.

        `values` has each measure for all of the graph's nodes. With `is_sampled`, the titles of
        the insertion measures say that they are.
        """
        table_columns = [self.node_column(nodes.tolist())]
        for name in names:
            column = self.columns[name]
            cells = [_format_value(column, value) for value in values[column.name][nodes].tolist()]
            title, _ = plain_titles(column)
            if is_sampled and column.is_sampled:
                title += " (sampled)"
            style = "number key" if column.name == sorted_by else "number"
            table_columns.append(TableColumn(title, cells, style))
        return table(*table_columns)

    def _labels_of(self, node: int) -> Iterator[str]:
        """Yield the node's shown attributes. Any but text would mean nothing without its title."""
        for title, attribute in self._shown_attributes.items():
            text = value_text(self.columns[title], attribute.values[node].item())
            if not text:
                continue
            if attribute.kind == "text":
                yield text
            else:
                yield f"{clipped(title, _LONGEST_TITLE)} {text}"


def _format_value(column: Column, value: float) -> str:
    if isinstance(value, int):
        return f"{value:,}"
    if value == math.inf:  # Such a measure is shown as its reciprocal.
        return "0"
    return plain_value(column, value)
