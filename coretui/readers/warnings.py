"""Looks in a finished graph for signs that its file was misread, and words the warnings."""

import re
from collections.abc import Iterator

import numpy as np

from coretui.graph.cells import PLACEHOLDERS
from coretui.graph.records import Records
from coretui.graph.simple import Graph
from coretui.readers.tables.header_evidence import are_titles_of_ends
from coretui.readers.tables.vocabulary import is_fraction, is_time, named_ends
from coretui.runtime.errors import count, quote
from coretui.runtime.mentions import mention

# A smaller graph can be complete, or have odd names, without anything being wrong.
_FEWEST_NODES_JUDGED = 6
# About this many names are sampled, so that judging a large graph takes no time.
_NAMES_JUDGED = 200
# Lowering any of these catches more misreadings, and warns of more good files.
_DENSE_SHARE_OF_PAIRS = 0.9
_SUSPECT_SHARE_OF_NAMES = 1 / 3
_LEAST_PLACEHOLDER_DEGREE = 3
_FEWEST_ROWS_BELOW_HEADER = 2
_COLUMN_POSITION = re.compile(r"\d\d?")


def signs_of_dense_matrix(graph: Graph) -> Iterator[str]:
    """Yield a warning if a matrix joins nearly every pair, as one of correlations does."""
    pairs = graph.node_count * (graph.node_count - 1) // 2
    is_dense = graph.edge_count >= _DENSE_SHARE_OF_PAIRS * pairs
    if is_dense and graph.node_count >= _FEWEST_NODES_JUDGED:
        share = "every pair" if graph.edge_count == pairs else "nearly every pair"
        yield (
            f"{share} is joined, since any number but 0 is an edge; "
            f"keep the strong ones, as with {mention('edges_where', 'abs(weight)>0.5')}"
        )


def signs_of_wrong_ends(graph: Graph) -> Iterator[str]:
    """Yield a warning for each sign that cells which are no nodes were read as ends of edges."""
    yield from _placeholders_as_nodes(graph)
    if graph.node_count < _FEWEST_NODES_JUDGED:
        return
    sample = graph.names[:: 1 + graph.node_count // _NAMES_JUDGED]
    values = [name for name in sample if _looks_like_a_value(name)]
    if len(values) / len(sample) > _SUSPECT_SHARE_OF_NAMES:
        yield f"nodes have names like {quote(values[0])}; if those are values, use `columns`"
    if graph.degree.max() == 1 and graph.edge_count > 2:
        yield "no node has more than one edge; check the separator and the ends"


def signs_of_misplaced_header(
    graph: Graph, records: Records, has_text_labels: bool
) -> Iterator[str]:
    """Yield a warning if the program that made a table mistook its first row, either way round.

    This is for data frames and the like, whose titles are settled before they get here.
    Without `has_text_labels`, a title such as 1 may just be the number of its column.
    """
    if len(records.ends) < _FEWEST_ROWS_BELOW_HEADER or not records.names:
        return
    titles = list(records.titles)
    are_positions = not has_text_labels and any(map(_COLUMN_POSITION.fullmatch, titles))
    if not are_positions and _may_be_lost_edge(graph, titles):
        yield (
            f"the titles {quote(titles[0])} and {quote(titles[1])} look like nodes, so the first "
            "edge may have been taken for a header; if so, load the table again without one"
        )
    first_row = [records.names[node] for node in records.ends[0].tolist()]
    if not are_titles_of_ends(first_row) or any(map(_has_digits, first_row)):
        return
    if not np.isin(records.ends[1:], records.ends[0]).any():
        yield (
            f"{quote(first_row[0])} and {quote(first_row[1])} were read as an edge, but may be "
            "column names; if so, drop the first row"
        )


def _may_be_lost_edge(graph: Graph, titles: list[str]) -> bool:
    """Return whether the titles of the ends name a node, and no edge that the graph has."""
    source, target = (graph.names.find(title) for title in titles)
    if (source is None and target is None) or are_titles_of_ends(titles):
        return False
    if not any(map(_has_digits, titles)) and named_ends(titles, twins=True):
        return False  # Columns are often called a and b, and so are the nodes of an example.
    return source is None or target is None or not graph.has_edge(source, target)


def _has_digits(name: str) -> bool:
    return any(map(str.isdecimal, name))


def _placeholders_as_nodes(graph: Graph) -> Iterator[str]:
    """Yield a warning for each well-connected node with a name such as NA."""
    for name in sorted(PLACEHOLDERS):
        node = graph.names.find(name)
        if node is None:
            continue
        degree = int(graph.degree[node])
        if degree >= max(_LEAST_PLACEHOLDER_DEGREE, np.median(graph.degree)):
            yield (
                f"{quote(name)} became a node with {count(degree, 'neighbour')}, "
                "but may stand for a missing value"
            )


def _looks_like_a_value(name: str) -> bool:
    """Tell whether a name is a fraction or a time. Bare digits are as likely an id as a time."""
    return is_fraction(name) or (is_time(name) and not name.isdecimal())
