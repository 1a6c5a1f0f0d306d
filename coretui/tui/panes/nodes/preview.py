"""A summary of the node under the cursor, shown beside the Nodes table on wide terminals."""

import numpy as np
from rich.text import Text

from coretui.analysis.node import Standing, StandingRequest
from coretui.report.fan import MUTUAL
from coretui.report.neighbourhood import explain
from coretui.report.text import fit
from coretui.runtime.kernel import Array
from coretui.tui.look import BOLD, DIM, HEADING
from coretui.tui.panes.base import Pane
from coretui.tui.widgets.canvas import Canvas, wrapped

# Besides its rows, a list takes a blank line, a title, and a line that counts the rest.
_LINES_AROUND_A_LIST = 3
# This is room for the mark of a mutual dependency, a space and an ellipsis.
_NARROWEST_LABEL = 4


class Preview(Canvas):
    """Explains a node, and lists the neighbours that it depends on and those that depend on it."""

    def __init__(self, pane: Pane) -> None:
        super().__init__(self._draw_preview, "preview")
        self._workspace = pane.workspace
        self._node_name: str | None = None
        self._standing_query = pane.keep_answered(
            "preview", self._wanted_standing, lambda _: self.redraw()
        )

    def follow(self, node_name: str | None) -> None:
        """Show the node of this name once its answer is there, or with None, show nothing."""
        self._node_name = node_name
        self._standing_query.sync()
        # While the next node is on its way, the last one stays: blanking it would flicker.
        if self._wanted_standing() is None or self._standing_query.answer:
            self.redraw()

    def _wanted_standing(self) -> StandingRequest | None:
        name = self._node_name
        if name is None or self._workspace.graph.names.find(name) is None:
            return None
        return StandingRequest(name) if self._workspace.is_ready("removal") else None

    def _draw_preview(self, width: int, height: int) -> list[Text]:
        standing = self._standing_query.answer
        if standing is None:
            return []
        ties = standing.removal
        lines = [Text(fit(self._workspace.name(standing.node), width), BOLD)]
        lines += wrapped(explain(standing), width)
        # The first list may take half of the room, and the second whatever it leaves.
        room = (height - len(lines)) // 2
        lines += self._list_neighbours("It depends on", standing, ties.moves_node, width, room)
        room = height - len(lines)
        lines += self._list_neighbours("Its dependants", standing, ties.moves_other, width, room)
        return lines

    def _list_neighbours(
        self, title: str, standing: Standing, is_listed: Array, width: int, height: int
    ) -> list[Text]:
        """Return a titled list of the neighbours that a mask over `standing.removal` picks."""
        indices = np.flatnonzero(is_listed)
        most_rows = max(1, height - _LINES_AROUND_A_LIST)
        lines = [Text(), Text(f"{title} ({len(indices):,})", HEADING)]
        for index in indices[:most_rows].tolist():
            lines.append(self._neighbour_line(standing, index, width))
        if len(indices) > most_rows:
            lines.append(Text(f"   {len(indices) - most_rows:,} more; Enter shows all", DIM))
        return lines

    def _neighbour_line(self, standing: Standing, index: int, width: int) -> Text:
        """Give a neighbour's name and core number, and how many drop if its edge is cut."""
        ties = standing.removal
        neighbour = ties.others[index]
        facts = f" core {standing.core[neighbour]:<3} {ties.cascade[index]:>5} drop"
        is_mutual = ties.moves_node[index] and ties.moves_other[index]
        mark = MUTUAL if is_mutual else "  "
        label = Text(f"{mark} {self._workspace.name(neighbour)}")
        label.truncate(max(_NARROWEST_LABEL, width - len(facts)), overflow="ellipsis", pad=True)
        return Text.assemble(label, (facts, DIM))
