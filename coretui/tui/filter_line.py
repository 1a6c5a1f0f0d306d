"""The filter line while it is being typed, with the names on offer above it."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen
from textual.widgets import Input, Label

from coretui.analysis.filters import columns_in
from coretui.graph.distribution import Distribution, distribution_of
from coretui.graph.filter_syntax import last_name_in
from coretui.graph.pair_records import field_named
from coretui.report.histogram import draw_distribution
from coretui.report.text import safe
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.mentions import with_flags
from coretui.tui.bars import filter_line, footer_line
from coretui.tui.keys import Key, bind, enabled_keys_of
from coretui.tui.look import ACCENT, ALARM, BOLD, DIM, HEADING
from coretui.tui.state.filters import FilterNames, Filters, Side, name_being_typed
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.entry import Entry

_TASK = "counting values"
_SIDE_TITLES: dict[Side, str] = {
    "edge": "Edges, for every pane: ",
    "node": "Nodes, for the list of nodes only: ",
}
_HINT = " Conditions such as core>=5, side by side. An empty line is no filter."
# The help takes at most this share of the window's height, and scrolls if it is longer.
_HELP_SHARE = 0.45
_HISTOGRAM_HEIGHT = 3
_MOST_LINES_OF_PROBLEM = 3
# A histogram reads the file again unasked, which is too much work for a larger graph.
_MOST_EDGES_FOR_HISTOGRAM = 1_000_000


class FilterLine(ModalScreen[str | None]):
    """Lets the user type both filters. It answers with a line that is valid, or with None."""

    BINDINGS: ClassVar[list[BindingType]] = [
        bind(Key.OPEN, "accept", word="filter", priority=True),
        Binding("tab", "complete", "complete a name"),
        Binding("down", "scroll_help(1)", "more names"),
        Binding("up", "scroll_help(-1)"),
        bind(Key.BACK, "cancel", word="cancel"),
    ]

    def __init__(self, workspace: Workspace, line: str, problem: str = "") -> None:
        """Start with the text `line`. `problem` says why it has just been refused, if it has."""
        super().__init__()
        self._workspace = workspace
        self._names = FilterNames(workspace.original.graph)
        self._refused_line = line
        self._problem = problem
        """Why `_refused_line` cannot be used. It shows until that text is changed."""
        self._first_help_line = 0
        self._help_overflows = False
        self._distributions: dict[str, Distribution] = {}
        """The values in the file of each edge field that has been typed."""
        self._field_being_counted = ""
        self._entry = Entry(line, complete=self._names.complete)
        self._entry.select_on_focus = False
        self._entry.cursor_position = len(line)

    def compose(self) -> ComposeResult:
        with Vertical():
            yield Canvas(self._draw_help, classes="text")
            yield Horizontal(Label(Text(" Filter › ", HEADING)), self._entry, classes="line")
            yield Canvas(self._draw_meaning)
            yield Canvas(self._draw_keys, classes="line")

    def on_unmount(self) -> None:
        self._workspace.tasks.drop(_TASK)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Return whether an action can run now. The footer lists only those."""
        if action == "scroll_help":
            self._draw_help(self.size.width - 2, 0)  # It has a space on each side.
            return self._help_overflows
        return True

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        self._first_help_line = 0
        self._count_values()
        self._redraw()

    def action_accept(self) -> None:
        """Close with the typed line, or stay open and say what is wrong with it."""
        try:
            self._typed_filters()
        except InputError as error:
            self._refused_line = self._entry.value
            self._problem = with_flags(str(error))
            self._redraw()
        else:
            self._close(self._entry.value)

    def action_cancel(self) -> None:
        self._close(None)

    def action_scroll_help(self, lines: int) -> None:
        self._first_help_line = max(0, self._first_help_line + lines)
        self._redraw()

    def _close(self, line: str | None) -> None:
        if self.is_active:  # A second key may already have been queued.
            self.dismiss(line)

    def _typed_filters(self) -> Filters:
        """Return the two filters in the line, or raise an InputError."""
        filters = self._names.split(self._entry.value, self._workspace.filters)
        columns_in(filters.nodes, self._workspace.original.graph)
        return filters

    # The histogram.

    def _edge_field_being_typed(self) -> str | None:
        """Return the edge field in the last condition, unless the user has gone on from that."""
        line = self._entry.value
        if line.endswith(" "):
            return None
        try:
            side, name = self._names.locate(name_being_typed(line) or last_name_in(line))
        except InputError:
            return None
        return name if side == "edge" else None

    def _count_values(self) -> None:
        """Start to count the values of the edge field that is being typed, unless that is done."""
        name = self._edge_field_being_typed()
        graph = self._workspace.original.graph
        if name is None or name == self._field_being_counted or name in self._distributions:
            return
        if graph.edge_count > _MOST_EDGES_FOR_HISTOGRAM:
            return

        def count(job: Job) -> Distribution:
            records = graph.reading.records([name], job).unfiltered
            return distribution_of(name, field_named(records, name))

        def show(distribution: Distribution) -> None:
            self._distributions[name] = distribution
            self._redraw()

        self._field_being_counted = name
        # If this fails, the names stay on show, and Enter explains what is wrong.
        self._workspace.tasks.start(_TASK, count, show, failed=lambda _: True, quiet=True)

    # Drawing.

    def _redraw(self) -> None:
        for canvas in self.query(Canvas):
            canvas.redraw()

    def _safe(self, text: str) -> str:
        return safe(text, self._workspace.ascii_only)

    def _draw_help(self, width: int, height: int) -> list[Text]:
        """Return a rule, any histogram, and as many lines of names as there is room for."""
        lines = self._histogram(width) + self._names_on_offer(width)
        room = int(self.app.size.height * _HELP_SHARE)
        self._help_overflows = len(lines) > room
        self._first_help_line = max(0, min(self._first_help_line, len(lines) - room))
        return [Text("─" * width, DIM), *lines[self._first_help_line :][:room]]

    def _histogram(self, width: int) -> list[Text]:
        distribution = self._distributions.get(self._edge_field_being_typed() or "")
        if distribution is None:
            return []
        ascii_only = self._workspace.ascii_only
        bars = draw_distribution(distribution, width, _HISTOGRAM_HEIGHT, ascii_only)
        title = Text("All the file's records, before any filter:", BOLD)
        return [title, *(Text(line, ACCENT) for line in bars)]

    def _names_on_offer(self, width: int) -> list[Text]:
        """Return the names that contain the word being typed, or all names if none does."""
        word = name_being_typed(self._entry.value)
        if not any(self._names.on_offer(side, word) for side in _SIDE_TITLES):
            word = ""
        lines = []
        for side, title in _SIDE_TITLES.items():
            if names := self._names.on_offer(side, word):
                lines += wrapped(Text.assemble((title, BOLD), self._safe(", ".join(names))), width)
        return lines

    def _draw_meaning(self, width: int, height: int) -> list[Text]:
        """Return what is wrong with the line, or which of its conditions go where, or a hint."""
        if self._problem and self._entry.value == self._refused_line:
            lines = wrapped(Text(self._safe(self._problem), ALARM), width - 1)
            return [Text.assemble(" ", line) for line in lines[:_MOST_LINES_OF_PROBLEM]]
        try:
            filters = self._typed_filters()
        except InputError:
            filters = Filters()
        if any(filters):
            return [filter_line(filters.edges, filters.nodes, width, title="")]
        return [Text(_HINT, DIM)]

    def _draw_keys(self, width: int, height: int) -> list[Text]:
        return [footer_line(enabled_keys_of(self), width)]
