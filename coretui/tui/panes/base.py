"""The base class of the panes, and the pieces that their lists are made of.

A node can have two numbers. The *original* graph is the one that was read. When the user applies
edits that remove nodes, the graph *shown* numbers the remaining ones anew. Whatever must outlast
that (marks, edits, messages to other panes) uses the original's numbers.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual.containers import Vertical
from textual.widgets import Input

from coretui.analysis.base import Request
from coretui.analysis.command import Command
from coretui.graph.names import Names
from coretui.graph.simple import Graph
from coretui.report.text import safe
from coretui.runtime.kernel import Array
from coretui.tui.base_app import BaseApp
from coretui.tui.exports import Export
from coretui.tui.keys import Keyless
from coretui.tui.look import CURSOR, DIM, HEADING
from coretui.tui.messages import OpenNode
from coretui.tui.state.query import Answer, Query
from coretui.tui.state.selection import Selection
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.grid import Grid, GridColumn
from coretui.whatif.edits import Edit

PaletteCommand = tuple[str, Callable[[], object]]
"""A line of the command palette: its text, and the function that it runs."""

# Longer names are cut, to leave room for the columns beside them.
_WIDEST_NAME = 32
# Measuring every name of a large graph would delay the screen, so only about this many are.
_NAMES_MEASURED = 500
# The names that were not measured may be a little longer.
_ROOM_FOR_UNMEASURED_NAMES = 2


class Pane(Vertical):
    """One of the app's tabs. A subclass asks for answers, shows them, and binds keys.

    The footer, the help and the palette are made from a pane's `BINDINGS` and `KEYLESS`.
    """

    KEYLESS: ClassVar[list[Keyless]] = []
    """The pane's actions that only the palette offers."""

    app: BaseApp
    """The app, which shows the pane's dialogs and messages. Textual provides it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.grids: Sequence[Grid] = ()
        """The pane's lists, in the order in which Tab visits them."""
        self.active = 0
        """The index in `grids` of the list that gets the keys."""
        self.previous_pane: Pane | None = None
        """The pane from which the user last came here."""
        self.display = False
        workspace.for_report.append(self.for_report)

    # What a pane can use

    @property
    def grid(self) -> Grid:
        """The active list."""
        return self.grids[self.active]

    @property
    def graph(self) -> Graph:
        """The graph by whose numbers this pane lists nodes."""
        return self.workspace.graph

    def in_original(self, node: int) -> int:
        """Return the number that a node of this pane's graph has in the original graph."""
        as_read = self.graph.as_read
        return node if as_read is None else int(as_read[node])

    @property
    def edits_applied(self) -> Sequence[Edit]:
        """The edits that lead from the original graph to the one shown."""
        return self.workspace.shown_edits

    @property
    def is_wide(self) -> bool:
        """Whether the terminal has room for the layouts that put more side by side."""
        return self.app.has_class("wide")

    @property
    def is_typing(self) -> bool:
        """Whether keys go to a text input."""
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
        """Return a query that computes the answer to `wanted()` while this pane is showing.

        - `name` names the background task, and must be unique in the app.
        - `wanted` gives the request of the moment, or None if nothing is needed.
        - `arrived` gets each new answer. By default, the whole workspace is updated instead.
        - `of_original` asks about the original graph, even if an edited one is shown.
        - `quiet` keeps the work off the status line unless it takes long.
        - `failed` gets the request and the error's message. It returns False to have the app
          report the failure.
        """
        return self.workspace.query(
            name, wanted, lambda: self.display, arrived, of_original, quiet, failed
        )

    def placeholder(self) -> str:
        """Return the text to show where an answer is still missing."""
        return self.workspace.tasks.placeholder

    def name_column(self, header: str, nodes: Array, graph: Graph | None = None) -> GridColumn:
        """Return a grid column with the names of these nodes. A negative node leaves a blank.

        They are nodes of `graph`, or without that, of the pane's own.
        """
        workspace = self.workspace
        graph = graph or self.graph

        def name(row: int) -> str:
            return workspace.name(nodes[row], graph) if nodes[row] >= 0 else ""

        width = _name_width(graph.names, workspace.ascii_only)
        return GridColumn(header, width, name, left=True, shrinks=True)

    # Showing the pane

    def enter(self) -> None:
        """Start the pane's queries and take the focus. The app calls this on showing the pane."""
        self.workspace.changed()
        self.activate(self.active)

    def update(self) -> None:
        """Show the answers to hand. The app calls this on any change while the pane is showing."""

    def tick(self) -> None:
        """Show how far the background work has got. The app calls this while any is running."""

    def activate(self, index: int) -> None:
        """Give the keys to one of `grids`. An index beyond either end wraps around."""
        self.active = index % len(self.grids)
        self.lay_out()
        self.screen.set_focus(self.grid)
        self.redraw()

    def lay_out(self) -> None:
        """Show the parts that there is room for, which must include the active list."""

    def redraw(self) -> None:
        """Draw the pane's texts and pictures again, and the bars around it."""
        for canvas in self.query(Canvas):
            canvas.redraw()
        self.app.redraw_bars()

    def action_switch(self, direction: int) -> None:
        """Go to the next list (1) or the previous one (-1)."""
        self.activate(self.active + direction)

    def on_descendant_focus(self) -> None:
        """Make a list the active one when a click has given it the focus."""
        focused = self.screen.focused
        if focused in self.grids and focused is not self.grid:
            self.activate(self.grids.index(focused))

    def on_grid_chosen(self) -> None:
        self.action_open()

    def action_open(self) -> None:
        """Open what is under the cursor. By default, show the row's node in the Node pane."""
        if nodes := self.current_nodes():
            self.post_message(OpenNode(self.in_original(nodes[0])))

    # What the app asks of a pane

    def current_nodes(self) -> Sequence[int]:
        """Return the nodes in the row under the cursor, which are two for an edge."""
        return ()

    def selection(self) -> Selection | None:
        """Return the nodes that the pane's cursor points at, for the map to light up.

        This is called while the pane is hidden.
        """
        return None

    def exports(self) -> Sequence[Export]:
        """Return the entries of the export menu."""
        return ()

    def for_report(self) -> Sequence[Request[object]]:
        """Return the requests whose answers the pane shows, for the report to carry too.

        This is called on every pane, also on one that is hidden or was never opened. The report
        takes a `PlanRequest` or a `HardenRequest` (a plan that is proposed), a `CompareRequest`,
        a `GroupsRequest`, a `ChanceRequest` and a `SpreadRequest`. The user's own edits, marks,
        search and filter come from the workspace, so no pane needs to list them.
        """
        return ()

    def text_to_copy(self) -> str:
        """Return the text for the clipboard: by default, the names in the current row."""
        return "\t".join(self.graph.names[node] for node in self.current_nodes())

    def urgent_actions(self) -> Sequence[str]:
        """Return the actions whose keys the footer must find room for at the moment."""
        return ()

    def more_commands(self) -> Sequence[PaletteCommand]:
        """Return the pane's commands that have no key, for the palette."""
        return ()

    @property
    def has_command(self) -> bool:
        """Whether a command gives what the pane shows. None gives a menu."""
        return True

    def shown_request(self) -> Request[object]:
        """Return the request whose answer the pane shows at the moment."""
        raise NotImplementedError

    def command(self) -> Command:
        """Return the command line that gives what the pane shows."""
        return self.command_for(self.shown_request())

    def command_for(self, request: Request[object]) -> Command:
        """Return the command line that asks a request of the graph shown, edits and all."""
        return request.command(self.graph)._replace(edit_list=self.edits_applied)


def node_under_cursor(grid: Grid, nodes: Array) -> list[int]:
    """Return a list of the node in the cursor's row, given each row's, or [] if there is none."""
    return nodes[grid.row : grid.row + 1].tolist()


def number_column(header: str, values: Array) -> GridColumn:
    """Return a grid column of whole numbers that are not negative, one for each row."""
    width = len(str(values.max(initial=0)))
    return GridColumn(header, width, lambda row: str(values[row]))


def row_number_column(row_count: int) -> GridColumn:
    """Return a grid column that counts the rows from 1."""
    return GridColumn("#", len(str(row_count)), lambda row: str(row + 1))


def list_title(title: str, is_active: bool) -> Text:
    """Return the title above a list, highlighted if the list is the active one."""
    style = HEADING + CURSOR if is_active else DIM
    return Text.assemble((f" {title} ", style))


@lru_cache(maxsize=3)  # For the names of the original graph, the edited one, and a comparison.
def _name_width(names: Names, ascii_only: bool) -> int:
    """Return the width for a column of names, judged by an even sample of them."""
    stride = max(1, len(names) // _NAMES_MEASURED)
    # Where the names are numbers, the last is the largest.
    sample = [*names[::stride], names[len(names) - 1]]
    width = max(cell_len(safe(name[:_WIDEST_NAME], ascii_only)) for name in sample)
    if len(sample) < len(names) and not names.numeric:
        width += _ROOM_FOR_UNMEASURED_NAMES
    return min(_WIDEST_NAME, width)
