"""Turns groups of nodes, those that share a column's value, into a table, words and filters."""

import numpy as np

from coretui.analysis.groups import Groups
from coretui.graph.fields import as_text
from coretui.graph.filter_syntax import spell_name, spell_value
from coretui.report.columns import column_cells
from coretui.report.table import ResultTable
from coretui.runtime.errors import count


def group_table(groups: Groups) -> ResultTable:
    """Return a row for each group. `vulnerable` is a share of all its nodes."""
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


def describe_all_groups(groups: Groups) -> str:
    """Give the vulnerable share of the whole graph, beside which each group's can be read."""
    with_edge = int(np.sum(groups.with_edge))
    if not with_edge:
        return "No node has an edge, so none is vulnerable."
    share = np.sum(groups.vulnerable_nodes) / with_edge
    sentence = f"In the whole graph, {share:.0%} of the {with_edge:,} nodes with an edge are"
    if left_out := int(np.sum(groups.without_edge)):
        return f"{sentence} vulnerable. The shares leave out {count(left_out, 'node')} without one."
    return f"{sentence} vulnerable."


def describe_core_share(groups: Groups, row: int) -> str:
    """Set a group's share of the max core beside its share of the nodes, as size alone gives."""
    share_of_nodes = groups.with_edge[row] / max(1, np.sum(groups.with_edge))
    return (
        f"It has {groups.max_core_share[row]:.0%} of the max core, "
        f"and {share_of_nodes:.0%} of all nodes with an edge."
    )


def dilution_remark(groups: Groups) -> str:
    """Warn that nodes without an edge lower `vulnerable` in `group_table`, or return ''."""
    left_out = int(np.sum(groups.without_edge))
    if not left_out:
        return ""
    return (
        "The column vulnerable is a share of all of a group's nodes, so it is lowered by the "
        f"{count(left_out, 'node')} without an edge."
    )


def group_filter(groups: Groups, row: int) -> str:
    """Return the filter that lists one group's nodes."""
    (cell,) = groups.column.attribute(groups.values[row : row + 1]).cells()
    value = as_text(cell)
    if groups.column.kind == "text" or not value:  # Text may need quotes, and a missing value does.
        value = spell_value(value)
    return f"{spell_name(groups.column.name)}={value}"
