"""Lists of node pairs, read against a graph."""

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
    """The node that a cell names, whether or not it was guarded against spreadsheets."""
    node = graph.names.find(unguard_formula(cell))
    return graph.typed_node(cell) if node is None else node


def read_new_pairs(path: str, graph: Graph, job: Job) -> Array:
    """An (m, 2) array of nodes that could be joined."""
    document = open_document(path, ReadOptions(), job)
    pairs = []
    for rows in _pair_table(document, graph).rows():
        cells = rows.texts()
        for offset, first, second in zip(rows.offsets, cells[::2], cells[1::2], strict=True):
            try:
                pairs.append((listed_node(graph, first), listed_node(graph, second)))
                graph.require_new_pair(*pairs[-1])
            except InputError as error:
                raise document.error(error.cause, offset) from None
    return np.array(pairs, np.int32).reshape(-1, 2)


def _pair_table(document: Document, graph: Graph) -> EdgeTable:
    """The graph settles what would be ambiguous in a graph file: a row of its nodes is data."""
    rows = table_of(document).rows
    first = rows[0].cells if rows else []
    known = [graph.names.find(unguard_formula(cell)) is not None for cell in first[:2]]
    if any(known) and (all(known) or not named_ends(first)):
        document.options = ReadOptions(header=False, columns="1,2" if len(first) > 1 else None)
    return EdgeTable.of(document)
