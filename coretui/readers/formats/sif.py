"""Recognises and reads Cytoscape's simple interaction format (SIF).

A row has a source, a relation and one or more targets, as in `a pp b c`, or a lone node.
"""

from dataclasses import replace

import numpy as np

from coretui.graph.fields import TextField, Texts
from coretui.graph.notes import DIRECTIONS_NOTE, Note, NoteKind
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import LocatedField, flag_or_mask, with_unread_fields
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.header_evidence import has_edge_header, is_header
from coretui.readers.tables.neighbour_rows import NeighbourRows
from coretui.readers.tables.numeric_rows import first_true
from coretui.readers.tables.rivals import DECLARED, LIKELY, RULED_OUT
from coretui.readers.tables.rows import BLANKS, Dialect
from coretui.readers.tables.separators import TAB, Row, sample_rows
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import is_number

_RELATION_COLUMN = 1
_FIRST_TARGET = 2
"""The column in which the targets start."""
_INTERACTION = "interaction"
"""The name of the field that holds each edge's relation."""
_UNDIRECTED_RELATIONS = frozenset(("-", "--", "<->"))
_KNOWN_RELATIONS = _UNDIRECTED_RELATIONS | {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "->"}

# Other words pass as relations if they are few, and each is used several times.
_MOST_RELATIONS = 30
_LEAST_ROWS_PER_RELATION = 2


def points_for_sif(document: Document) -> float:
    """Return the points of evidence for the table being SIF, and not an edge list."""
    table = _sif_table(document)
    links = [row.cells for row in table.rows if len(row.cells) > 1]
    if not links or has_edge_header(table):
        return RULED_OUT
    if document.source.suffix == ".sif":
        return DECLARED if any(len(cells) > _FIRST_TARGET for cells in links) else RULED_OUT
    return LIKELY if _has_relations(table.rows, links) else RULED_OUT


def read(document: Document) -> Records:
    table = _sif_table(document)
    table.refuse_terminators()
    lists = NeighbourRows(table, _has_header(document, table))
    short_row = first_true(lists.widths == _FIRST_TARGET)
    if short_row is not None:
        cause = "expected a node, a relation and a target"
        raise table.document.error(cause, lists.offsets[short_row])

    are_relations_wanted = _INTERACTION in document.wanted_fields
    if not are_relations_wanted:
        document.note(Note("relation types ignored", NoteKind.IGNORED_DATA))
    document.note(DIRECTIONS_NOTE)
    records = lists.records(_FIRST_TARGET)
    if are_relations_wanted or not _UNDIRECTED_RELATIONS.isdisjoint(lists.names):
        records = _with_relations(records, lists)
    return with_unread_fields(records, document, read, [_INTERACTION])


def _sif_table(document: Document) -> TextTable:
    """Return the table. As in Cytoscape, only tabs separate in a .sif file that has any."""
    if document.options.delimiter or document.source.suffix != ".sif":
        return table_of(document)
    if not document.options.format:
        document = table_of(document).document  # Choosing the shape may have rewritten the text.
    dialect = Dialect(TAB if b"\t" in document.data else BLANKS)
    stop = len(document.data)
    return TextTable(document, dialect, 0, stop, sample_rows(document, dialect, 0, stop))


def _has_relations(rows: list[Row], links: list[list[str]]) -> bool:
    """Return whether the second column holds relations. `links` are the rows with several cells."""
    if any(len(cells) <= _FIRST_TARGET for cells in links):
        return False
    relations = {cells[_RELATION_COLUMN] for cells in links}
    if "" in relations or any(map(is_number, relations)):
        return False
    sources = {row.cells[0] for row in rows}
    targets = {cell for cells in links for cell in cells[_FIRST_TARGET:]}
    if not relations.isdisjoint(sources | targets):
        return False
    fourths = [cells[3] for cells in links if len(cells) > 3]
    if len(fourths) == len(links) and not sources.issuperset(fourths):
        return False  # A fourth column in every row is more likely a weight, or a surname.
    if relations <= _KNOWN_RELATIONS:
        return True
    are_few = len(relations) <= min(_MOST_RELATIONS, len(links) / _LEAST_ROWS_PER_RELATION)
    are_ends_alike = all(map(is_number, sources)) == all(map(is_number, targets))
    return are_few and are_ends_alike and not sources.isdisjoint(targets)


def _has_header(document: Document, table: TextTable) -> bool:
    """Return whether to skip the first row. True SIF has no header, but a table like it may."""
    if document.options.header is not None:
        return document.options.header
    if document.options.format or document.source.suffix == ".sif":
        return False
    first, *body = table.rows
    return len(first.cells) == 3 and is_header(table, first, body, (0, _FIRST_TARGET))


def _with_relations(records: Records, lists: NeighbourRows) -> Records:
    """Return the records with each edge's relation as a field, and the direction it implies."""
    rows = lists.rows_of_ends(_FIRST_TARGET)
    relation_cells = lists.cells[lists.first_cells[rows] + _RELATION_COLUMN]
    distinct, codes = np.unique(relation_cells, return_inverse=True)
    relations = Texts(codes, [lists.names[position] for position in distinct.tolist()])
    is_undirected = relations.each(_UNDIRECTED_RELATIONS.__contains__, bool)
    field = LocatedField(TextField(relations), lists.table.document, lists.offsets[rows])
    return replace(records, one_way=flag_or_mask(~is_undirected), fields={_INTERACTION: field})


SIF = Format("sif", "interaction list (SIF)", None, read)
