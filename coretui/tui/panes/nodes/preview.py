"""The node under the cursor, beside the table on wide terminals."""

from rich.text import Text

from coretui.analysis.node import StandingRequest
from coretui.report.fan import MUTUAL
from coretui.report.neighbourhood import explain
from coretui.report.text import fit
from coretui.tui.look import BOLD, DIM, HEADING
from coretui.tui.panes.base import Pane
from coretui.tui.widgets.canvas import Canvas, wrapped


class Preview(Canvas):
    def __init__(self, pane: Pane) -> None:
        super().__init__(self._describe, "preview")
        self._workspace = pane.workspace
        self._shown: str | None = None
        self._standing = pane.keep_answered("preview", self._wanted, lambda _: self.redraw())

    def follow(self, name: str | None) -> None:
        self._shown = name
        self._standing.sync()
        # While the next node is on its way, the last one stays: blanking it would flicker.
        if self._wanted() is None or self._standing.answer:
            self.redraw()

    def _wanted(self) -> StandingRequest | None:
        name, workspace = self._shown, self._workspace
        if name is None or workspace.graph.names.find(name) is None:
            return None
        return StandingRequest(name) if workspace.is_ready("removal") else None

    def _describe(self, width: int, height: int) -> list[Text]:
        if (standing := self._standing.answer) is None:
            return []
        core, ties, name = standing.core, standing.removal, self._workspace.name
        lines = [Text(fit(name(standing.node), width), BOLD), *wrapped(explain(standing), width)]
        mutual = ties.moves_node & ties.moves_other
        for title, chosen, share in (
            ("It depends on", ties.moves_node, 2),
            ("Depending on it", ties.moves_other, 1),
        ):
            rows = chosen.nonzero()[0]
            room = max(1, (height - len(lines)) // share - 3)
            lines += [Text(), Text(f"{title} ({len(rows):,})", HEADING)]
            for row in rows[:room].tolist():
                facts = f" core {core[ties.others[row]]:<3} {ties.cascade[row]:>5} drop"
                label = Text(f"{MUTUAL if mutual[row] else '  '} {name(ties.others[row])}")
                label.truncate(max(4, width - len(facts)), overflow="ellipsis", pad=True)
                lines.append(Text.assemble(label, (facts, DIM)))
            if len(rows) > room:
                lines.append(Text(f"   {len(rows) - room:,} more; Enter shows all", DIM))
        return lines
