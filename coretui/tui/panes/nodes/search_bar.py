"""The line above the Nodes table, in which the user types a search."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from coretui.analysis.rank import SearchRequest
from coretui.tui.look import ACCENT
from coretui.tui.panes.base import Pane
from coretui.tui.panes.nodes.captions import describe_matches
from coretui.tui.panes.nodes.table import NodeTable
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.entry import Entry

_PROMPT = " Find › "


class SearchBar(Horizontal):
    """Shows the table's heading or, while the user is typing, a prompt and an input.

    The table narrows with every letter.
    """

    def __init__(self, pane: Pane, table: NodeTable) -> None:
        super().__init__(classes="line")
        self._pane = pane
        self._table = table
        self.typing = False
        """Whether the keys go to the input, and not to the table."""
        self._label = Canvas(self._draw_label, "summary")
        self._entry = Entry()
        self._entry.placeholder = "a name, or a pasted list"
        self._entry.can_focus = False
        pane.keep_answered("indexing", self._wanted_index)

    def compose(self) -> ComposeResult:
        yield self._label
        yield self._entry

    def lay_out(self) -> None:
        """Show the input while the user is typing, and otherwise give the heading all the room."""
        self._entry.can_focus = self.typing
        self._entry.display = self.typing
        self._label.styles.width = len(_PROMPT) if self.typing else "1fr"

    def redraw(self) -> None:
        self._label.redraw()

    def start_typing(self) -> None:
        """Give the keys to the input, which starts with the present search."""
        self.typing = True
        self._entry.value = self._pane.workspace.view.search
        self.lay_out()
        self.screen.set_focus(self._entry)
        self._pane.workspace.changed()
        self._pane.redraw()

    def reset(self) -> None:
        """Forget that anything was being typed. The search stays in force."""
        self.typing = False

    def apply_typed(self, text: str) -> None:
        """Narrow the table by the input's new text."""
        if self.typing and text != self._pane.workspace.view.search:
            self._table.grid.move_to(0)
            self._table.change_view(search=text)

    def accept(self) -> None:
        """Keep the typed text, and give the keys back to the table."""
        self.typing = False
        self._pane.workspace.changed()
        self._pane.activate(0)

    def abandon(self) -> None:
        """Clear the search, and stop typing."""
        self._entry.value = ""
        self.apply_typed("")
        self.accept()

    def caption(self) -> Text | None:
        """Return a count of matches for below the table, or None if none is due."""
        ranking = self._table.ranking
        is_pasted_list = ranking.found is not None and ranking.found.is_list
        if self.typing or is_pasted_list:
            return describe_matches(ranking, is_typing=self.typing)
        return None

    def _wanted_index(self) -> SearchRequest | None:
        """Ask for an empty search, to index the names while the user reaches for a letter."""
        return SearchRequest("") if self.typing else None

    def _draw_label(self, width: int, height: int) -> list[Text]:
        if self.typing:
            return [Text(_PROMPT, ACCENT)]
        return [self._table.heading()]
