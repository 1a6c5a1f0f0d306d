"""Groups of nodes as a table."""

from coretui.analysis.groups import Groups
from coretui.graph.fields import as_text
from coretui.graph.filter_syntax import spell_name, spell_value
from coretui.report.columns import column_cells
from coretui.report.table import ResultTable


def group_table(groups: Groups) -> ResultTable:
    named = dict(zip(Groups._fields[2:], groups[2:], strict=True))
    return ResultTable({"group": column_cells(groups.column, groups.values), **named})


def group_filter(groups: Groups, row: int) -> str:
    """The filter that lists one group's nodes."""
    text = as_text(groups.column.attribute(groups.values[row : row + 1]).cells()[0])
    value = spell_value(text) if groups.column.kind == "text" or not text else text
    return f"{spell_name(groups.column.name)}={value}"
