"""Reads a text table in which one column lists names, as the option `members` asks."""

import numpy as np

from coretui.graph.fields import Texts
from coretui.graph.records import Records
from coretui.readers.source.document import Document
from coretui.readers.tables.column_names import as_column_number, describe_column, find_column
from coretui.readers.tables.edge_table import END_COLUMNS, HEADING, EdgeTable, find_heading_with
from coretui.readers.tables.headers import Heading
from coretui.readers.tables.members import MemberColumn, member_records
from coretui.readers.tables.name_lists import has_mark, is_title_of_lists
from coretui.readers.tables.numbering import NameTable
from coretui.readers.tables.numeric_rows import first_true
from coretui.readers.tables.table_fields import table_fields
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import are_titles
from coretui.runtime.mentions import mention


def read_members(document: Document, asked: str) -> Records:
    """Return a record for every two names in each cell of the column `asked`."""
    table = table_of(document)
    table.record()
    heading = _find_heading(table, asked)
    document.findings.put(HEADING, heading)
    titles = heading.titles or []
    column = find_column(asked, titles, table.column_numbers(heading.width))
    document.findings.put(END_COLUMNS, (column, column))

    edge_table = EdgeTable(table, heading, (column, column))
    number = table.column_number(column)
    fields, aliases = table_fields(edge_table)
    fields.pop(aliases.pop(f"col{number}", ""), None)
    description = describe_column(edge_table.titles[0], number)
    cells = _read_cells(edge_table)
    members = MemberColumn(description, cells, fields, aliases, edge_table.line_of)
    return member_records(members, document)


def _find_heading(table: TextTable, asked: str) -> Heading:
    """Return the table's heading. A title of the lists shows the header, if there is one."""
    if as_column_number(asked) is None:
        return find_heading_with(table, [asked])
    if not table.known_titles and table.rows and _starts_with_titles(table):
        return find_heading_with(table, table.rows[0].cells)
    return find_heading_with(table, table.known_titles)


def _starts_with_titles(table: TextTable) -> bool:
    """Return whether the first row has a known title, and no cell that the rows below repeat."""
    first, *body = table.rows
    if any(map(is_title_of_lists, first.cells)):
        return True
    cells_below = {cell for row in body for cell in row.cells}
    has_list = any(map(has_mark, first.cells))
    return are_titles(first.cells) and not has_list and cells_below.isdisjoint(first.cells)


def _read_cells(edge_table: EdgeTable) -> Texts:
    """Return the column of lists. Raise if a list may have spilled into further cells."""
    heading = edge_table.heading
    column = edge_table.ends[0]
    if heading.titles:
        usual_width = len(heading.titles)
    else:
        usual_width = max(column + 1, min(len(row.cells) for row in heading.body))
    name_table = NameTable()
    codes = []
    for rows in edge_table.batches((column,)):
        row = first_true(rows.widths > usual_width)
        if row is not None:
            raise edge_table.table.document.error(
                f"{rows.widths[row]} cells where {usual_width} were expected, so a list may have "
                f"been split; quote the lists, or give {mention('delimiter')}",
                int(rows.offsets[row]),
            )
        codes.append(name_table.number(rows.cells))
    return Texts(np.concatenate(codes), name_table.names())
