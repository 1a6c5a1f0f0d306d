"""Turns groups of nodes, those that share a column's value, into a table and into filters."""

from coretui.analysis.groups import Groups
from coretui.graph.fields import as_text
from coretui.graph.filter_syntax import spell_name, spell_value
from coretui.report.columns import column_cells
from coretui.report.table import ResultTable


def group_table(groups: Groups) -> ResultTable:
    """Return a row for each group."""
    return ResultTable(
        {
            "group": column_cells(groups.column, groups.values),
            "nodes": groups.nodes,
            "mean_core": groups.mean_core,
            "max_core": groups.max_core,
            "vulnerable": groups.vulnerable,
            "max_core_share": groups.max_core_share,
        }
    )


def group_filter(groups: Groups, row: int) -> str:
    """Return the filter that lists one group's nodes."""
    (cell,) = groups.column.attribute(groups.values[row : row + 1]).cells()
    value = as_text(cell)
    if groups.column.kind == "text" or not value:  # Text may need quotes, and a missing value does.
        value = spell_value(value)
    return f"{spell_name(groups.column.name)}={value}"
