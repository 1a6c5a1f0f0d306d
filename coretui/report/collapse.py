"""The edges that would drop a node, as a table and a sentence."""

from typing import Literal

import numpy as np

from coretui.analysis.collapse import Collapses
from coretui.report.columns import whole_or_none
from coretui.report.table import Cells, NodeCells, ResultTable
from coretui.runtime.errors import count


def collapse_table(
    collapses: Collapses,
    edges: Literal["names", "objects"] | None = None,
    telling_first: bool = False,
) -> ResultTable:
    """`edges` adds that column, with the ends as names or as the caller's objects.

    The most telling rows are those where Core Strength promises most beyond the cost.
    """
    graph, found = collapses.graph, collapses.found
    cells: dict[str, Cells] = {
        "node": NodeCells(graph, found.nodes),
        "core": collapses.core,
        "core_strength": collapses.core_strength,
        "cost": whole_or_none(found.cost, found.cost == 0),
        "optimal": found.optimal,
    }
    if edges:
        cells["edges"] = lists = np.empty(len(found.nodes), object)
        for row in range(len(found.nodes)):
            ends = NodeCells(graph, found.witness(row).ravel())
            names = ends.names() if edges == "names" else ends.tolist()
            lists[row] = [names[at : at + 2] for at in range(0, len(names), 2)]
    if telling_first:
        excess = (collapses.core_strength - found.cost) * (found.cost > 0)
        rows = np.lexsort((-collapses.core, -excess))
        cells = {name: column[rows] for name, column in cells.items()}
    return ResultTable(cells)


def explain_collapse(collapses: Collapses, row: int) -> str:
    """Ends where the list of edges would follow."""
    cost, is_optimal = int(collapses.found.cost[row]), collapses.found.optimal[row]
    if not cost:
        return "A node of core 0 cannot drop."
    enough = "this edge is enough" if cost == 1 else f"these {count(cost, 'edge')} are enough"
    proof = "" if cost == 1 else ", and no fewer" if is_optimal else ", the fewest found"
    return f"Core Strength says {collapses.core_strength[row]:,}; {enough}{proof}:"
