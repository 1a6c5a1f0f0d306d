"""The list of nodes whose core number is furthest above what their degree would give by chance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rich.text import Text
from textual.app import ComposeResult

from coretui.analysis.chance import USUAL_RUNS, Chance
from coretui.analysis.command import Command
from coretui.analysis.node_sets import ListedNodes
from coretui.analysis.rank import RankRequest
from coretui.report.table import DECIMALS, NodeCells, ResultTable
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.tui.exports import Export, table_export
from coretui.tui.look import BOLD, DIM
from coretui.tui.messages import OpenNode
from coretui.tui.panes.base import Pane, node_under_cursor, number_column
from coretui.tui.panes.compare.part import Part
from coretui.tui.state.query import Query
from coretui.tui.state.selection import Selection
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.grid import Grid, GridColumn


class _Ranked(NamedTuple):
    """All nodes, those furthest above their mean core number in the copies first."""

    chance: Chance
    nodes: Array
    core: Array
    by_chance: Array
    """The core numbers of `nodes` in the graph, and their means in the copies."""
    above_count: int
    """How many of the nodes are above their mean."""

    @classmethod
    def of(cls, chance: Chance, core: Array) -> "_Ranked":
        assert chance.copies is not None
        by_chance = chance.copies.mean_core
        # As in every ranking, ties go by falling core number, and then by name.
        nodes = np.lexsort((-core, by_chance - core))
        above_count = int(np.count_nonzero(core > by_chance))
        return cls(chance, nodes, core[nodes], by_chance[nodes], above_count)

    def table(self) -> ResultTable:
        graph = self.chance.graph
        return ResultTable(
            {
                "node": NodeCells(graph, self.nodes),
                "degree": graph.degree[self.nodes],
                "core": self.core,
                "core_by_chance": self.by_chance.round(DECIMALS),
                "above_chance": (self.core - self.by_chance).round(DECIMALS),
            }
        )


class AboveChanceList(Part):
    """Lists the nodes above their `core_by_chance`, once all the copies are made."""

    ACTIONS = ("back",)

    def __init__(self, pane: Pane, query: Query[Chance]) -> None:
        super().__init__(pane, Grid())
        self.is_open = False
        self._query = query
        self._last_ranked: _Ranked | None = None

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="text")
        yield self.grid

    @property
    def _ranked(self) -> _Ranked | None:
        """The list for the present answer, or None while that is missing."""
        chance = self._query.answer
        cores = self.workspace.cores
        if chance is None or cores is None:
            return None
        if self._last_ranked is None or self._last_ranked.chance is not chance:
            self._last_ranked = _Ranked.of(chance, cores.core)
        return self._last_ranked

    def update(self) -> None:
        ranked = self._ranked
        if ranked is None:
            self.grid.show([], 0, empty=self._query.placeholder)
            return
        columns = [
            self.pane.name_column("node", ranked.nodes),
            number_column("degree", self.pane.graph.degree[ranked.nodes]),
            number_column("core", ranked.core),
            _mean_column("core_by_chance", ranked.by_chance),
            _mean_column("above_chance", ranked.core - ranked.by_chance),
        ]
        self.grid.show(columns, ranked.above_count, empty="No node is above its core_by_chance.")

    def back(self) -> None:
        self.is_open = False
        self.workspace.changed()

    def open(self) -> None:
        for node in self._current_nodes():
            self.post_message(OpenNode(self.pane.in_original(node)))

    def selection(self) -> Selection | None:
        ranked = self._ranked
        if ranked is None:
            return None
        listed = ListedNodes.of(ranked.nodes[: ranked.above_count])
        return Selection("the nodes above their core_by_chance", listed)

    def exports(self) -> Sequence[Export]:
        ranked = self._ranked
        if ranked is None:
            return ()
        listed = slice(ranked.above_count)
        return [
            table_export(
                "the nodes above chance", "above-chance.csv", lambda _: ranked.table()[listed]
            ),
            table_export("every node's core_by_chance", "by-chance.csv", lambda _: ranked.table()),
        ]

    def text_to_copy(self) -> str:
        return "".join(self.pane.graph.names[node] for node in self._current_nodes())

    def command(self) -> Command:
        request = RankRequest(
            by="above_chance", where="above_chance>0", more=("core_by_chance", "above_chance")
        )
        command = self.pane.command_for(request)
        ranked = self._ranked
        if ranked is None or ranked.chance.runs == USUAL_RUNS:
            return command
        return command._replace(remark=f"Its means always come from {USUAL_RUNS} copies.")

    def _current_nodes(self) -> list[int]:
        ranked = self._ranked
        if ranked is None:
            return []
        return node_under_cursor(self.grid, ranked.nodes[: ranked.above_count])

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        lines = [Text("The nodes furthest above chance", BOLD)]
        if ranked := self._ranked:
            chance = ranked.chance
            copies = count(chance.runs, "shuffled copy", "shuffled copies")
            explanation = (
                f"{ranked.above_count:,} of the {chance.profile.nodes:,} nodes with an edge have a "
                f"core number above their mean in {copies}. So do many nodes of a random graph, "
                "some by several levels: this is a place to look, not a test."
            )
            lines += wrapped(Text(explanation, DIM), width)
        return lines


def _mean_column(header: str, values: Array) -> GridColumn:
    width = len(f"{values.max(initial=0):.2f}")
    return GridColumn(header, width, lambda row: f"{values[row]:.2f}")
