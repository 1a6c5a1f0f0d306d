"""Builds the page's tables, in which nodes appear with the user's own names and attributes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from coretui.analysis.columns import attribute_titles, columns_of
from coretui.graph.simple import Graph
from coretui.report.columns import short_value, value_text
from coretui.report.first_columns import first_columns
from coretui.report.page.markup import Child, Markup, clipped, tag, user_text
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
    """Shows one graph's nodes as a reader knows them: by name, mark and a few attributes.

    The attributes are those that `first_columns` picks: at most two, with texts preferred to
    numbers, and none that only serves a drawing or repeats the names.
    """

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
        small_print: list[Child] = []
        for text in self._attribute_texts(node):
            if small_print:
                small_print.append(" · ")
            small_print.append(user_text(text))
        if small_print:
            parts += [" ", tag("small", small_print)]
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
        """Return a table with a row for each of the `nodes`, in the order given.

        `names` are those of the measures to show, and `values` has each measure for all of the
        graph's nodes. `sorted_by` only highlights a column: the caller does the sorting. With
        `is_sampled`, "(sampled)" is added to the titles of the insertion measures.
        """
        table_columns = [self.node_column(nodes.tolist())]
        for name in names:
            column = self.columns[name]
            cells = [short_value(column, value) for value in values[column.name][nodes].tolist()]
            title = column.name
            if is_sampled and column.is_sampled:
                title += " (sampled)"
            style = "number key" if column.name == sorted_by else "number"
            table_columns.append(TableColumn(title, cells, style))
        return table(*table_columns)

    def _attribute_texts(self, node: int) -> Iterator[str]:
        """Yield a text for each shown attribute that the node has a value for.

        A text value stands alone, as in "Sales". Any other needs its title, as in "age 41".
        """
        for title, attribute in self._shown_attributes.items():
            text = value_text(self.columns[title], attribute.values[node].item())
            if not text:
                continue
            if attribute.kind == "text":
                yield text
            else:
                yield f"{clipped(title, _LONGEST_TITLE)} {text}"
