"""Reads a file of node pairs, whose names refer to a graph that is already open."""

from dataclasses import replace

import numpy as np

from coretui.graph.names import unguard_formula
from coretui.graph.simple import Graph
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.source.opening import open_document
from coretui.readers.tables.edge_table import EdgeTable
from coretui.readers.tables.text_table import table_of
from coretui.readers.tables.vocabulary import named_ends
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


def listed_node(graph: Graph, cell: str) -> int:
    """Return the node that a cell names, with or without the ' that guards a formula."""
    node = graph.names.find(unguard_formula(cell))
    return graph.typed_node(cell) if node is None else node


def read_new_pairs(path: str, graph: Graph, job: Job) -> Array:
    """Return a file's pairs as an (m, 2) array of nodes. Each must be an edge that is absent."""
    document = open_document(path, ReadOptions(), job)
    pairs = []
    pair_table = _pair_table(document, graph)
    # A table may have been rewritten into a plainer form, and its offsets are in that text.
    document = pair_table.table.document
    for rows in pair_table.rows():
        cells = rows.texts()
        for offset, first, second in zip(rows.offsets, cells[::2], cells[1::2], strict=True):
            try:
                u = listed_node(graph, first)
                v = listed_node(graph, second)
                graph.require_new_pair(u, v)
            except InputError as error:
                raise document.error(error.cause, offset) from None
            pairs.append((u, v))
    return np.array(pairs, np.int32).reshape(-1, 2)


def _pair_table(document: Document, graph: Graph) -> EdgeTable:
    """Return the document as a table of edges, using the graph to tell a header from data."""
    rows = table_of(document).rows
    first_row = rows[0].cells if rows else []
    if _is_data(first_row, graph):
        columns = "1,2" if len(first_row) > 1 else None
        document = replace(document, options=ReadOptions(header=False, columns=columns))
    return EdgeTable.of(document)


def _is_data(cells: list[str], graph: Graph) -> bool:
    """Tell whether a row starts with two nodes, or with one and does not read like a header."""
    is_node = [graph.names.find(unguard_formula(cell)) is not None for cell in cells[:2]]
    if not any(is_node):
        return False
    return all(is_node) or not named_ends(cells)
