"""The line above the Nodes table, in which the user types a search or a filter."""

from typing import Literal

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from coretui.analysis.filters import columns_in
from coretui.analysis.rank import SearchRequest
from coretui.graph.build_options import RECORDS
from coretui.graph.fields import find_name
from coretui.graph.filter_syntax import last_name_in
from coretui.report.text import safe
from coretui.runtime.errors import InputError
from coretui.tui.look import ACCENT, DIM
from coretui.tui.messages import ShowReading
from coretui.tui.panes.base import Pane
from coretui.tui.panes.nodes.captions import describe_bad_filter, describe_matches
from coretui.tui.panes.nodes.table import NodeTable
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.entry import Entry

TextKind = Literal["search", "where"]
"""A search or a filter, named by the field of the table's `RankRequest` that holds its text."""

_PROMPTS = {"search": " Find › ", "where": " Filter › "}
_EXAMPLES = {"search": "a name, or a pasted list", "where": "such as core>=5 rs_od>0"}


class SearchBar(Horizontal):
    """Shows the table's heading or, while the user is typing, a prompt and an input.

    The table narrows with every letter. A filter that is unfinished or wrong leaves the last good
    one in force.
    """

    def __init__(self, pane: Pane, table: NodeTable) -> None:
        super().__init__(classes="line")
        self._pane = pane
        self._table = table
        self.typing: TextKind | None = None
        """What is being typed, or None while the keys go to the table."""
        self.problem = ""
        """What is wrong with the filter, if anything."""
        self._label = Canvas(self._draw_label, "summary")
        self._entry = Entry()
        self._entry.can_focus = False
        pane.keep_answered("indexing", self._wanted_index)

    def compose(self) -> ComposeResult:
        yield self._label
        yield self._entry

    def lay_out(self) -> None:
        """Show the input while the user is typing, and otherwise give the heading all the room."""
        is_typing = self.typing is not None
        self._entry.can_focus = is_typing
        self._entry.display = is_typing
        self._label.styles.width = len(_PROMPTS[self.typing]) if self.typing else "1fr"

    def redraw(self) -> None:
        self._label.redraw()

    def start_typing(self, kind: TextKind) -> None:
        """Give the keys to the input, which starts with the present search or filter."""
        self.typing = kind
        self._entry.value = self._text_in_force(kind)
        self._entry.placeholder = _EXAMPLES[kind]
        self.lay_out()
        self.screen.set_focus(self._entry)
        self._pane.workspace.changed()
        self._pane.redraw()

    def reset(self) -> None:
        """Forget that anything was being typed. The search and the filter stay in force."""
        self.typing = None
        self.problem = ""

    def apply_typed(self, text: str) -> None:
        """Follow a change of the input's text."""
        if self.typing and (text != self._text_in_force(self.typing) or self.problem):
            self.apply(self.typing, text)

    def apply(self, kind: TextKind, text: str) -> None:
        """Narrow the table by a search or a filter, or note why the filter cannot be used."""
        self.problem = ""
        self._table.grid.move_to(0)
        try:
            if kind == "where":
                columns_in(text, self._pane.workspace.graph)  # Raises if the filter is bad.
            self._table.change_view(**{kind: text})
        except InputError as error:
            self.problem = str(error)
            self._pane.update()

    def accept(self) -> None:
        """Keep the typed text and give the keys back to the table, unless the filter is bad.

        A filter on the edges changes how the file is read, so it goes to the screen for that.
        """
        workspace = self._pane.workspace
        if self._is_typing_edge_filter:
            self._pane.post_message(ShowReading(self._entry.value))
            self._entry.value = ""
            self.problem = ""
        if self.problem:
            return
        self.typing = None
        workspace.show_columns(columns_in(workspace.view.where, workspace.graph))
        self._pane.activate(0)

    def accept_last_good_text(self) -> None:
        """Stop typing even if the filter is bad, and keep the one that is in force."""
        self.problem = ""
        self.accept()

    def abandon(self) -> None:
        """Clear the search or filter that is being typed, and stop typing."""
        if self.typing:
            self._entry.value = ""
            self.apply(self.typing, "")
            self.accept()

    def caption(self) -> Text | None:
        """Return advice or a count of matches for below the table, or None if neither is due."""
        ranking = self._table.ranking
        edge_fields = ranking.graph.origin.fields
        if self._is_typing_edge_filter:
            advice = " That is a field of the edges. Enter shows what such a filter leaves."
            return Text(advice, ACCENT)
        if self.problem:
            names = [*self._pane.workspace.all_columns, *edge_fields]
            return describe_bad_filter(self.problem, self._entry.value, names)
        if self.typing == "where" and not self._entry.value and edge_fields:
            listed = safe(", ".join(reversed(edge_fields)))
            return Text(f" Any column, or for the edges: {listed}", DIM)
        is_pasted_list = ranking.found is not None and ranking.found.is_list
        if self.typing or is_pasted_list:
            return describe_matches(ranking, is_typing=self.typing is not None)
        return None

    def _text_in_force(self, kind: TextKind) -> str:
        view = self._pane.workspace.view
        return view.search if kind == "search" else view.where

    @property
    def _is_typing_edge_filter(self) -> bool:
        """Whether the last name in the typed filter is a field of the edges, and not a column."""
        if self.typing != "where":
            return False
        name = last_name_in(self._entry.value)
        edge_fields = [*self._pane.graph.origin.fields, RECORDS]
        is_edge_field = find_name(name, edge_fields) is not None
        is_column = find_name(name, self._pane.workspace.all_columns) is not None
        return is_edge_field and not is_column

    def _wanted_index(self) -> SearchRequest | None:
        """Ask for an empty search, to index the names while the user reaches for a letter."""
        return SearchRequest("") if self.typing == "search" else None

    def _draw_label(self, width: int, height: int) -> list[Text]:
        if self.typing:
            return [Text(_PROMPTS[self.typing], ACCENT)]
        return [self._table.heading()]
