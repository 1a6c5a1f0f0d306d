"""One reading of an opened file."""

from collections.abc import Iterable
from dataclasses import replace

from coretui.graph.builder import build_graph
from coretui.graph.simple import Graph
from coretui.readers.catalogue import choose_format
from coretui.readers.formats.shapes import SHAPES
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.warnings import signs_of_dense_matrix, signs_of_wrong_ends
from coretui.runtime.errors import InputError


def fresh_copy(opened: Document, options: ReadOptions) -> Document:
    """Reading writes on a document, so each attempt gets its own. The bytes are shared."""
    return replace(
        opened,
        options=options,
        choices=dict(opened.choices),
        notes=list(opened.notes),
        warnings=list(opened.warnings),
        memo={},
    )


def graph_of(document: Document) -> Graph:
    try:
        format = choose_format(document)
        records = format.read(document)
        graph = build_graph(records, document.origin(format.name), document.options.bipartite)
    except InputError as error:
        error.file = error.file or document.name
        raise
    except MemoryError:
        raise document.error("there is not enough memory to read it") from None
    if not graph.node_count:
        raise document.error("there are no nodes or edges in it")
    signs: Iterable[str] = ()
    if records.sides is not None:
        signs = signs_of_dense_matrix(graph)
    elif format in SHAPES:  # Other formats say which are the ends.
        signs = signs_of_wrong_ends(graph)
    graph.origin = replace(graph.origin, warnings=(*graph.origin.warnings, *signs))
    return graph
