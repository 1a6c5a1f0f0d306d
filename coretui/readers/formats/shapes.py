"""Which shape a table of cells has: edges, lists of neighbours, or a matrix."""

from collections.abc import Callable

from coretui.readers.formats import adjacency_list, adjacency_matrix, edge_index
from coretui.readers.formats.edge_list import EDGE_LIST
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.rivals import POSSIBLE, RULED_OUT, Rival, decide
from coretui.readers.tables.text_table import table_of

# Any table could be an edge list, so the points of each shape are its lead over that.
_POINTS: dict[Format, Callable[[Document], float]] = {
    adjacency_matrix.MATRIX: adjacency_matrix.points,
    adjacency_list.SIF: adjacency_list.points_for_sif,
    adjacency_list.ADJACENCY_LIST: adjacency_list.points,
    edge_index.EDGE_INDEX: edge_index.points,
    EDGE_LIST: lambda _: POSSIBLE,
}
SHAPES = tuple(_POINTS)


def choose_shape(document: Document) -> Format:
    if document.options.columns or not table_of(document).rows:
        return EDGE_LIST
    # Records with named fields are edges, unless they are the rows of a matrix.
    likely = (adjacency_matrix.MATRIX, EDGE_LIST) if document.has_header else SHAPES
    scores = {shape: _POINTS[shape](document) for shape in likely}
    shapes = {shape.name: shape for shape in likely if scores[shape] > RULED_OUT}
    rivals = [Rival(scores[shape], {"format": name}) for name, shape in shapes.items()]
    question = f"this could be an {' or an '.join(shape.title for shape in shapes.values())}"
    return shapes[decide(document, question, table_of(document).rows[0].offset, rivals)["format"]]
