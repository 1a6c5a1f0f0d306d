"""What the app expects of a pane."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, cast

from rich.cells import cell_len
from rich.text import Text
from textual.containers import Vertical
from textual.widgets import Input

from coretui.analysis.base import Request
from coretui.graph.names import Names
from coretui.graph.simple import Graph
from coretui.report.text import safe
from coretui.runtime.kernel import Array
from coretui.tui.command_line import Command
from coretui.tui.exports import Export
from coretui.tui.look import CURSOR, DIM, HEADING
from coretui.tui.messages import OpenNode
from coretui.tui.shell import Shell
from coretui.tui.state.offers import Offer
from coretui.tui.state.query import Answer, Query
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.grid import Field, Grid
from coretui.whatif.edits import Edit

_WIDEST_NAME = 32
_NAMES_MEASURED = 500


class Pane(Vertical):
    """A pane's keys are its `BINDINGS`: the footer, help and the palette are made from them.

    A binding's description is its word in the footer, and its tooltip the longer text.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.grids: Sequence[Grid] = ()
        """In the order that Tab visits them."""
        self.active = 0
        self.display = False
        workspace.offers.append(self.offers)

    @property
    def shell(self) -> Shell:
        return cast(Shell, self.app)

    @property
    def grid(self) -> Grid:
        return self.grids[self.active]

    @property
    def graph(self) -> Graph:
        """The one by whose numbers this pane lists nodes."""
        return self.workspace.graph

    def in_original(self, node: int) -> int:
        as_read = self.graph.as_read
        return node if as_read is None else int(as_read[node])

    @property
    def is_wide(self) -> bool:
        return self.app.has_class("wide")

    @property
    def is_typing(self) -> bool:
        return isinstance(self.screen.focused, Input)

    def keep_answered(
        self,
        name: str,
        wanted: Callable[[], Request[Answer] | None],
        arrived: Callable[[Answer], object] | None = None,
        of_original: bool = False,
        quiet: bool = True,
        failed: Callable[[Any, str], object] | None = None,
    ) -> Query[Answer]:
        """A result of this pane's. It is computed only while the pane is showing."""
        return self.workspace.query(
            name, wanted, lambda: self.display, arrived, of_original, quiet, failed
        )

    def placeholder(self) -> str:
        return self.workspace.tasks.placeholder

    def enter(self) -> None:
        """The pane has just been shown."""
        self.workspace.changed()
        self.activate(self.active)

    def update(self) -> None:
        """Show the answers to hand. Called on every change while the pane is showing."""

    def tick(self) -> None:
        """Called now and then while work is running, to show how far it has got."""

    def activate(self, index: int) -> None:
        self.active = index % len(self.grids)
        self.lay_out()
        self.screen.set_focus(self.grid)
        self.redraw()

    def lay_out(self) -> None:
        """Show the parts that there is room for, the active grid among them."""

    def redraw(self) -> None:
        for canvas in self.query(Canvas):
            canvas.redraw()
        self.shell.redraw_bars()

    def action_switch(self, direction: int) -> None:
        self.activate(self.active + direction)

    def on_descendant_focus(self) -> None:
        focused = self.screen.focused
        if focused in self.grids and focused is not self.grid:
            self.activate(self.grids.index(focused))

    def on_grid_chosen(self) -> None:
        self.action_open_node()

    def action_open_node(self) -> None:
        if nodes := self.current_nodes():
            self.post_message(OpenNode(self.in_original(nodes[0])))

    def current_nodes(self) -> Sequence[int]:
        """Those in the row under the cursor."""
        return ()

    def offers(self) -> Sequence[Offer]:
        """The sets of nodes that its cursors point at. Asked also while it is not showing."""
        return ()

    def exports(self) -> Sequence[Export]:
        return ()

    def text_to_copy(self) -> str:
        return "\t".join(self.graph.names[node] for node in self.current_nodes())

    def urgent_actions(self) -> Sequence[str]:
        """Those that the footer must find room for just now."""
        return ()

    def more_commands(self) -> Sequence[tuple[str, Callable[[], object]]]:
        """For the palette, beyond the keys."""
        return ()

    def command(self) -> Command:
        """That gives what the pane shows."""
        raise NotImplementedError

    def edit_settings(self) -> bool:
        """Ask for the settings of what is showing. False if those are the app's own."""
        return False

    @property
    def edits_applied(self) -> Sequence[Edit]:
        return self.workspace.history.edits if self.workspace.edits_shown else ()

    def name_field(self, header: str, nodes: Array) -> Field:
        workspace, graph = self.workspace, self.graph

        def name(row: int) -> str:
            return workspace.name(nodes[row], graph) if nodes[row] >= 0 else ""

        return Field(
            header, _name_width(graph.names, workspace.ascii_only), name, left=True, shrinks=True
        )


def number_field(header: str, values: Array, width: int = 0) -> Field:
    width = width or len(str(values.max(initial=0)))
    return Field(header, width, lambda row: str(values[row]))


def tab_strip(titles: Sequence[str], active: int | None) -> Text:
    """The titles of lists that take turns in one place."""
    styles = (HEADING + CURSOR if index == active else DIM for index in range(len(titles)))
    return Text.assemble(
        *((f" {title} ", style) for title, style in zip(titles, styles, strict=True))
    )


@lru_cache(maxsize=2)
def _name_width(names: Names, ascii_only: bool) -> int:
    """Room for the names, judged by a sample of them."""
    sample = [*names[:: max(1, len(names) // _NAMES_MEASURED)], names[len(names) - 1]]
    widest = max(cell_len(safe(name[:_WIDEST_NAME], ascii_only)) for name in sample)
    unseen = 2 if len(sample) < len(names) and not names.numeric else 0
    return min(_WIDEST_NAME, widest + unseen)
