"""The lists of nodes that entered or left the max core, rose or fell, between two versions.

A comparison numbers its nodes in its own way, so they are looked up in the graph by name.
"""

from collections.abc import Callable, Sequence

from rich.text import Text
from textual import events
from textual.app import ComposeResult

from coretui.analysis.command import Command
from coretui.analysis.node_sets import ListedNodes, NamesakesOf
from coretui.analysis.versions import Movement, Step, Versions
from coretui.report.versions import mover_table, readable_version_table
from coretui.runtime.errors import quote
from coretui.tui.exports import Export, table_export
from coretui.tui.look import ACCENT, BOLD, DIM
from coretui.tui.messages import OpenNode
from coretui.tui.panes.base import Pane, list_title, node_under_cursor, number_column
from coretui.tui.panes.compare.part import Part
from coretui.tui.state.selection import Selection
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.grid import Grid

_WHAT_THEY_DID: dict[Movement, str] = {
    "entered": "entered the max core",
    "left": "left the max core",
    "rose": "rose",
    "fell": "fell",
}
_TITLES: dict[Movement, str] = {**_WHAT_THEY_DID, "left": "left it"}
_HOW_TO_SWITCH = " ← → switch"
_CAPTION = "0 means no edge in that version. Enter shows the node in the open graph."


class Movers(Part):
    """Lists the nodes that made one kind of movement. Left, Right and Tab switch the kind."""

    ACTIONS = ("back", "turn", "switch_list")

    def __init__(
        self,
        pane: Pane,
        comparison: Callable[[], Versions | None],
        exports: Callable[[], Sequence[Export]],
        command: Callable[[], Command],
    ) -> None:
        """The functions give the comparison as far as it has got, its exports and its command."""
        super().__init__(pane, Grid())
        self._comparison = comparison
        self._exports_of_comparison = exports
        self._command_of_comparison = command
        self._listed: Versions | None = None
        """The comparison that the lists were made from, or None if they are closed."""
        self._row = 1
        """The later of the two versions, as a row of the comparison."""
        self._movers: dict[Movement, Step] = {}
        self._movement: Movement = "entered"
        self._tab_line = Canvas(self._draw_tabs, classes="line")

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="text")
        yield self._tab_line
        yield self.grid
        yield Canvas(self._draw_caption, classes="line text")

    @property
    def is_open(self) -> bool:
        """Whether the lists are showing. They close if their versions change, as after an undo."""
        present = self._comparison()
        if self._listed is None or present is None or len(present.versions) <= self._row:
            return False
        return present.versions[self._row] is self._listed.versions[self._row]

    def open_at(self, row: int) -> None:
        """List the nodes that moved between a version and the one before."""
        self._listed = self._comparison()
        assert self._listed is not None
        self._row = row
        step = self._listed.step_to(row)
        self._movers = {movement: step.movers(movement) for movement in _WHAT_THEY_DID}
        with_nodes = [movement for movement, movers in self._movers.items() if len(movers.nodes)]
        if with_nodes and self._movement not in with_nodes:
            self._movement = with_nodes[0]
        self.grid.row = 0
        self.workspace.changed()

    def update(self) -> None:
        assert self._listed is not None
        movers = self._movers[self._movement]
        columns = [
            self.pane.name_column("node", movers.nodes, self._listed.graph),
            number_column("core_before", movers.before),
            number_column("core_after", movers.after),
        ]
        empty = f"No node {_WHAT_THEY_DID[self._movement]}."
        self.grid.show(columns, len(movers.nodes), empty=empty)

    def back(self) -> None:
        self._listed = None
        self.workspace.changed()

    def turn(self, direction: int) -> None:
        movements = list(self._movers)
        self._show(movements[(movements.index(self._movement) + direction) % len(movements)])

    def on_click(self, event: events.Click) -> None:
        """Show the list whose tab was clicked."""
        if event.widget is not self._tab_line:
            return
        tab_end = 0
        for movement, tab in self._tabs(self._tab_line.size.width).items():
            tab_end += len(tab)
            if event.x < tab_end:
                self._show(movement)
                return

    def _show(self, movement: Movement) -> None:
        self._movement = movement
        self.grid.row = 0
        self.pane.update()

    def open(self) -> None:
        """Show the node under the cursor in the Node pane, if the open graph has it."""
        name = self._current_name()
        if name is None:
            return
        node = self.workspace.original.graph.names.find(name)
        if node is None:
            self.pane.app.say(f"The open graph has no node {quote(name)}.")
        else:
            self.post_message(OpenNode(node))

    def selection(self) -> Selection | None:
        assert self._listed is not None
        movers = ListedNodes.of(self._movers[self._movement].nodes)
        words = f"the nodes that {_WHAT_THEY_DID[self._movement]}"
        return Selection(words, NamesakesOf(movers, self._listed.graph.names))

    def exports(self) -> Sequence[Export]:
        assert self._listed is not None
        table = mover_table(self._listed, self._movers[self._movement])
        title = f"the nodes that {_WHAT_THEY_DID[self._movement]}"
        listed = table_export(title, f"{self._movement}.csv", lambda _: table)
        return [listed, *self._exports_of_comparison()]

    def text_to_copy(self) -> str:
        return self._current_name() or ""

    def command(self) -> Command:
        command = self._command_of_comparison()
        remark = f"It lists the other nodes and versions too. {command.remark}".strip()
        return command._replace(arguments=[*command.arguments, "--per-node"], remark=remark)

    def _current_name(self) -> str | None:
        assert self._listed is not None
        nodes = node_under_cursor(self.grid, self._movers[self._movement].nodes)
        return self._listed.graph.names[nodes[0]] if nodes else None

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        if self._listed is None:
            return []
        names = readable_version_table(self._listed).cells["version"].tolist()
        versions = []
        for row in (self._row - 1, self._row):
            max_core = self._listed.versions[row].profile.max_core
            versions.append(f"{quote(names[row])} (max core {max_core})")
        heading = self.displayable(f"From {versions[0]} to {versions[1]}")
        return wrapped(Text(heading, BOLD), width)

    def _tabs(self, width: int) -> dict[Movement, Text]:
        """Return a tab for each list. Where room is short, one word stands for each title."""
        tabs = {movement: self._tab(movement, _TITLES[movement]) for movement in self._movers}
        if sum(map(len, tabs.values())) + len(_HOW_TO_SWITCH) <= width:
            return tabs
        return {movement: self._tab(movement, movement) for movement in self._movers}

    def _tab(self, movement: Movement, title: str) -> Text:
        """Return a list's count and title. Brackets make it look like a tab without colour."""
        label = f"[{len(self._movers[movement].nodes):,} {title}]"
        if movement == self._movement:
            return list_title(label, is_active=True)
        return Text(f" {label} ")

    def _draw_tabs(self, width: int, height: int) -> list[Text]:
        return [Text.assemble(*self._tabs(width).values(), (_HOW_TO_SWITCH, ACCENT))]

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        return [Text(_CAPTION, DIM)]
