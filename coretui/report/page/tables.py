"""Tables of nodes and of edits, with the user's own labels."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from coretui.analysis.columns import Column, attribute_titles, columns_of
from coretui.graph.simple import Graph
from coretui.report.columns import value_text
from coretui.report.page.markup import Child, Markup, clipped, name, tag
from coretui.report.plain_columns import first_columns, plain_titles, plain_value
from coretui.runtime.kernel import Array

MARK = "★"


class Field(NamedTuple):
    title: Child
    cells: Sequence[Child]
    style: str | None = "number"


def table(*fields: Field) -> Markup:
    head = tag("tr", (tag("th", each.title, scope="col", class_=each.style) for each in fields))
    columns = ([tag("td", cell, class_=each.style) for cell in each.cells] for each in fields)
    rows = (tag("tr", row) for row in zip(*columns, strict=True))
    return tag("div", tag("table", tag("thead", head), tag("tbody", rows)), class_="table")


def counts(values: Iterable[int]) -> list[str]:
    return [f"{value:,}" for value in values]


class Roster:
    """One graph's nodes as a reader knows them."""

    def __init__(self, graph: Graph, marked: Array | None = None) -> None:
        self.graph, self._marked = graph, marked
        self.columns, own = columns_of(graph), attribute_titles(graph)
        self._labels = {title: own[title] for title in first_columns(graph) if title in own}

    def node(self, node: int) -> Markup:
        is_marked = self._marked is not None and self._marked[node]
        mark = tag("span", MARK, class_="mark", title="marked") if is_marked else None
        labels = [name(label) for label in self._labels_of(node)]
        joined = [part for label in labels for part in (" · ", label)][1:]
        small = (" ", tag("small", joined)) if labels else None
        return tag("span", name(self.graph.names[node]), mark, small, class_="node")

    def _labels_of(self, node: int) -> Iterator[str]:
        for title, attribute in self._labels.items():
            if text := value_text(self.columns[title], attribute.values[node].item()):
                yield text if attribute.kind == "text" else f"{clipped(title, 20)} {text}"

    def field(self, nodes: Iterable[int], title: str = "node") -> Field:
        return Field(title, list(map(self.node, nodes)), None)

    def measures(
        self,
        nodes: Array,
        values: Mapping[str, Array],
        names: Sequence[str],
        key: str = "",
        is_sampled: bool = False,
    ) -> Markup:
        """`key` is the column that the nodes are sorted by."""
        fields = [self.field(nodes.tolist())]
        for column in map(self.columns.__getitem__, names):
            cells = [_value(column, value) for value in values[column.name][nodes].tolist()]
            title = plain_titles(column)[0]
            title += " (sampled)" * (is_sampled and column.stage == "insertion")
            fields.append(Field(title, cells, "number key" if column.name == key else "number"))
        return table(*fields)


def _value(column: Column, value: float) -> str:
    if isinstance(value, int):
        return f"{value:,}"
    return "0" if value == float("inf") else plain_value(column, value)
