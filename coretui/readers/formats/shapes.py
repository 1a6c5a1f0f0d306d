"""Decides which shape a table of cells has: edges, lists of neighbours, or a matrix."""

from collections.abc import Callable

from coretui.readers.formats.adjacency_list import ADJACENCY_LIST, points_for_adjacency_list
from coretui.readers.formats.adjacency_matrix import MATRIX
from coretui.readers.formats.edge_index import EDGE_INDEX, points_for_edge_index
from coretui.readers.formats.edge_list import EDGE_LIST
from coretui.readers.formats.matrix_evidence import points_for_matrix
from coretui.readers.formats.matrix_layout import find_matrix_layout
from coretui.readers.formats.matrix_margins import matrix_settings
from coretui.readers.formats.sif import SIF, points_for_sif
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.long_form import check_for_long_form
from coretui.readers.tables.rivals import POSSIBLE, RULED_OUT, Rival, Settings, decide
from coretui.readers.tables.text_table import TextTable, table_of

# Any table could be an edge list, so the points of each other shape are its lead over that.
_SCORERS: dict[Format, Callable[[Document], float]] = {
    MATRIX: points_for_matrix,
    SIF: points_for_sif,
    ADJACENCY_LIST: points_for_adjacency_list,
    EDGE_INDEX: points_for_edge_index,
    EDGE_LIST: lambda document: POSSIBLE,
}
SHAPES = tuple(_SCORERS)


def choose_shape(document: Document) -> Format:
    """Return the shape with clearly the most points of evidence, or raise `Unclear`."""
    if document.options.columns or document.options.members:
        return EDGE_LIST
    table = table_of(document)
    if not table.rows:
        return EDGE_LIST
    if not document.source.has_header:  # Otherwise `find_heading` checks it.
        check_for_long_form(table)
    # Records with named fields are edges, unless they are the rows of a matrix.
    candidates = (MATRIX, EDGE_LIST) if document.source.has_header else SHAPES
    shapes = {}
    rivals = []
    for shape in candidates:
        points = _SCORERS[shape](document)
        if points > RULED_OUT:
            shapes[shape.name] = shape
            rivals.append(Rival(points, _settings_for(shape, table)))
    question = "this could be an " + " or an ".join(shape.title for shape in shapes.values())
    winner = decide(table.document, question, table.rows[0].offset, rivals)
    return shapes[winner["format"]]


def _settings_for(shape: Format, table: TextTable) -> Settings:
    """Return the settings with which a user would choose a shape."""
    if shape is MATRIX:
        return matrix_settings(table, find_matrix_layout(table))
    return {"format": shape.name}
