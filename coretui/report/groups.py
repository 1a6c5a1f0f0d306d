"""Turns groups of nodes, those that share a column's value, into a table, words and filters."""

import numpy as np

from coretui.analysis.groups import Groups
from coretui.graph.fields import as_text
from coretui.graph.filter_syntax import spell_name, spell_value
from coretui.report.columns import column_cells
from coretui.report.table import ResultTable
from coretui.runtime.errors import count

# A max core with this share of the nodes with an edge is called nearly the whole graph.
_NEARLY_ALL = 0.9
# A group stands out if it has this many times the max-core nodes that its size would give it,
_CLEARLY_MORE = 1.25
# and if the excess is also more than this many standard deviations of a random draw of nodes.
_LUCKY_DEVIATIONS = 2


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
    """Give the whole graph's max core and vulnerable share, as a yardstick for each group."""
    with_edge = int(np.sum(groups.with_edge))
    if not with_edge:
        return "No node has an edge, so none is vulnerable."
    share = np.sum(groups.vulnerable_nodes) / with_edge
    sentences = [_on_max_core(groups, with_edge)]
    if np.count_nonzero(groups.with_edge) > 1 and not _any_stands_out(groups, with_edge):
        sentences.append("No group stands out: none holds clearly more of it than its size gives.")
    sentences.append(
        f"In the whole graph, {share:.0%} of the {with_edge:,} nodes with an edge are vulnerable: "
        "one lost edge can lower their core number."
    )
    if left_out := int(np.sum(groups.without_edge)):
        sentences.append(f"The shares leave out {count(left_out, 'node')} without an edge.")
    return " ".join(sentences)


def _on_max_core(groups: Groups, with_edge: int) -> str:
    """Say how much of the graph the max core is."""
    if groups.max_core_nodes == with_edge:
        return f"The max core is the whole graph: all {with_edge:,} nodes with an edge."
    size = f"{groups.max_core_nodes:,} of the {with_edge:,} nodes with an edge"
    if groups.max_core_nodes >= _NEARLY_ALL * with_edge:
        return f"The max core is nearly the whole graph: {size}."
    return f"The max core has {size}."


def _any_stands_out(groups: Groups, with_edge: int) -> bool:
    """Tell whether a group holds clearly more of the max core than a random draw of nodes would."""
    share_of_nodes = groups.with_edge / with_edge
    expected = share_of_nodes * groups.max_core_nodes
    held = groups.max_core_share * groups.max_core_nodes
    # This is the variance of the hypergeometric distribution.
    share_not_drawn = (with_edge - groups.max_core_nodes) / (with_edge - 1)
    variance = expected * (1 - share_of_nodes) * share_not_drawn
    is_beyond_luck = held - expected > _LUCKY_DEVIATIONS * np.sqrt(variance)
    return bool(np.any(is_beyond_luck & (held >= _CLEARLY_MORE * expected)))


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
