"""Turns the fewest edges whose loss would drop a node into a table or a sentence."""

from typing import Literal

import numpy as np

from coretui.analysis.collapse import Collapses
from coretui.report.columns import whole_or_none
from coretui.report.table import Cells, NodeCells, ResultTable
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array


def collapse_table(
    collapses: Collapses,
    edges: Literal["names", "objects"] | None = None,
    telling_first: bool = False,
) -> ResultTable:
    """Return a row for each node, with its cost: how many edges it takes to drop it.

    `edges` adds a column that lists them, with their ends as names or as the caller's objects.
    `telling_first` puts those nodes first whose Core Strength overstates their cost the most.
    """
    found = collapses.found
    can_drop = found.cost > 0
    cells: dict[str, Cells] = {
        "node": NodeCells(collapses.graph, found.nodes),
        "core": collapses.core,
        "core_strength": collapses.core_strength,
        "cost": whole_or_none(found.cost, ~can_drop),
        "optimal": found.optimal,
    }
    if edges:
        cells["edges"] = _edge_lists(collapses, as_names=edges == "names")
    if telling_first:
        overstated = np.where(can_drop, collapses.core_strength - found.cost, 0)
        rows = np.lexsort((-collapses.core, -overstated))
        cells = {name: column[rows] for name, column in cells.items()}
    return ResultTable(cells)


def explain_telling_order(collapses: Collapses) -> str:
    """Say how rare the first rows of `telling_first` are, so that nobody takes them as typical."""
    cost = collapses.found.cost
    can_drop = cost > 0
    if not can_drop.any():
        return "No node has an edge, so none can drop."
    nodes = f"{count(int(np.count_nonzero(can_drop)), 'node')} with edges"
    overstated = np.count_nonzero(can_drop & (collapses.core_strength > cost))
    if not overstated:
        return f"Among the {nodes}, none was found to drop with fewer than its Core Strength says."
    return (
        f"Fewer edges than Core Strength says are enough for {overstated:,} of the {nodes} "
        f"({overstated / np.count_nonzero(can_drop):.0%}). The largest gaps come first."
    )


def explain_collapse(collapses: Collapses, row: int) -> str:
    """Return a sentence on one node's cost, which leads up to the list of its edges."""
    cost = int(collapses.found.cost[row])
    if not cost:
        return "A node of core 0 cannot drop."
    claim = f"Core Strength says {count(int(collapses.core_strength[row]), 'edge')} must go"
    if cost == 1:
        return f"{claim}; this one is enough:"
    proof = "and no fewer" if collapses.found.optimal[row] else "the fewest found"
    return f"{claim}; these {cost:,} are enough, {proof}:"


def _edge_lists(collapses: Collapses, as_names: bool) -> Array:
    """Return a cell for each node, which holds its edges as a list of [source, target] lists."""
    found = collapses.found
    lists = np.empty(len(found.nodes), object)
    for row in range(len(found.nodes)):
        nodes = NodeCells(collapses.graph, found.witness(row).ravel())
        ends = nodes.names() if as_names else nodes.tolist()
        lists[row] = [ends[start : start + 2] for start in range(0, len(ends), 2)]
    return lists
