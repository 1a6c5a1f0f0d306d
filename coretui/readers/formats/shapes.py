"""Which shape a table of cells has: edges, lists of neighbours, or a matrix."""

from coretui.readers.formats.adjacency_list import ADJACENCY_LIST, SIF
from coretui.readers.formats.adjacency_matrix import MATRIX
from coretui.readers.formats.edge_list import EDGE_LIST
from coretui.readers.source.document import Document, Format

SHAPES = (MATRIX, SIF, ADJACENCY_LIST, EDGE_LIST)


def choose_shape(document: Document) -> Format:
    if document.options.columns:
        return EDGE_LIST
    return next(shape for shape in SHAPES if shape.recognises(document))
