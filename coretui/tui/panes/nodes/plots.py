"""The histogram or scatter that takes the Nodes table's place, and the cursor on it.

Both sort the nodes into *bins*: the bars of a histogram, or the rectangular regions of a scatter. A
`Region` names one bin, by its index on each axis. The workspace's *view* is the order, filter and
search of the Nodes table.
"""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical

from coretui.analysis.columns import Column
from coretui.analysis.plots import Plot, PlotRequest
from coretui.export.content import Content
from coretui.export.figures import is_figure
from coretui.export.plot_figures import as_plot_figure
from coretui.export.tables import as_table, form_for
from coretui.report.plots import Region, describe_plot, describe_region, draw_plot, plot_table
from coretui.report.text import safe
from coretui.runtime.job import Job
from coretui.tui.exports import Export
from coretui.tui.look import BOLD, DIM
from coretui.tui.panes.base import Pane
from coretui.tui.panes.nodes.captions import (
    describe_sampling,
    describe_search,
    joined_by_dots,
)
from coretui.tui.panes.nodes.column_display import column_choices
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.chart import Chart
from coretui.tui.widgets.dialogs import Picker

# This is more steps than a plot has bins, so such a move stops at the edge.
_TO_THE_EDGE = 1000


class PlotView(Vertical, can_focus=True):
    """Plots one or two columns for the rows of the table, so a filter or a search narrows it."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,l", "move(1, 0)", show=False),
        Binding("left,h", "move(-1, 0)", show=False),
        Binding("up,k", "move(0, 1)", show=False),
        Binding("down,j", "move(0, -1)", show=False),
        Binding("g,home,pageup", f"move(-{_TO_THE_EDGE}, 0)", show=False),
        Binding("G,end,pagedown", f"move({_TO_THE_EDGE}, 0)", show=False),
    ]

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self.display = False
        self.columns: tuple[str, ...] = ()
        """The names of the plotted columns, or none while the table is showing."""
        self._pane = pane
        self._view_when_opened = pane.workspace.view
        self._cursor: Region = ()
        """The current bin's index on each axis. It is empty until the plot is computed."""
        self._chart = Chart(self._draw_chart)
        self._plot_query = pane.keep_answered(
            "plotting", self.wanted_plot, self._adopt_plot, quiet=False, failed=self._give_up
        )
        """Computes `wanted_plot` in the background. Its `answer` is None while missing or stale."""

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="line")
        yield self._chart
        yield Canvas(self._draw_caption, classes="line")

    @property
    def is_open(self) -> bool:
        return bool(self.columns)

    def open(self, *columns: Column) -> None:
        """Show the histogram of one column, or the scatter of two, given as x and then y."""
        self.columns = tuple(column.name for column in columns)
        self._cursor = ()
        self._view_when_opened = self._pane.workspace.view
        # If this same plot was open before, the query has the answer and will not call back.
        if plot := self._plot_query.answer:
            self._adopt_plot(plot)
        self._pane.enter()  # This starts the pane's queries, and focuses the plot or the table.

    def close(self) -> None:
        """Bring the table back."""
        self.columns = ()
        self._pane.enter()

    def close_if_view_changed(self) -> None:
        """Make way for the table if another pane has asked it to list other rows.

        The Nodes pane calls this from its `enter`. It cannot use `close`, which would enter again.
        """
        if self._view_when_opened != self._pane.workspace.view:
            self.columns = ()

    def ask_for_second_column(self, first: Column) -> None:
        """Ask what to plot a column against, and show the scatter of the two."""
        workspace = self._pane.workspace
        choices = [choice for choice in column_choices(workspace) if choice.value != first.name]

        def open_scatter(name: str) -> None:
            second = workspace.all_columns[name]
            # Words go on the y axis if possible: they have more room beside the picture than below.
            if second.kind == "text" and first.kind != "text":
                self.open(first, second)
            else:
                self.open(second, first)

        self._pane.app.ask(Picker(f"Plot {first.name} against", choices), open_scatter)

    def choose_current_bin(self) -> str | None:
        """Return the filter that selects the nodes in the bin under the cursor.

        Return None if there are no such nodes. If other bins have some, also tell the user so.
        """
        plot = self._plot_query.answer
        if not plot or not plot.counts.any():
            return None
        if not plot.counts[self._cursor]:
            self._pane.app.say("No node lies here.")
            return None
        return plot.filter_for(self._cursor)

    def exports(self) -> Sequence[Export]:
        """Offer the plot as a figure, or as a table of its counts."""
        plot = self._plot_query.answer
        if not plot:
            return ()

        def content(job: Job, path: str) -> Content:
            if is_figure(path):
                return as_plot_figure(plot, path)
            return as_table(plot_table(plot), form_for(path))

        kind = "histogram" if _is_histogram(plot) else "scatter"
        hint = "End the name in .png, .pdf or .svg for a figure, or in .csv for the counts."
        return [Export(f"the {kind}", f"{kind}.png", content, hint)]

    def action_move(self, right: int, up: int) -> None:
        """Move the cursor by so many bins. In a histogram, right and down both go to the next."""
        plot = self._plot_query.answer
        if not plot:
            return
        if _is_histogram(plot):
            (bar,) = self._cursor
            self._move_cursor_to(plot, [bar + right - up])
        else:
            x, y = self._cursor
            self._move_cursor_to(plot, [x + right, y + up])

    def redraw(self) -> None:
        for canvas in self.query(Canvas):  # This is Textual's search for widgets, not a `Query`.
            canvas.redraw()

    def wanted_plot(self) -> PlotRequest | None:
        """Return the request for the plot that is open, or None while the table shows."""
        view = self._pane.workspace.view
        return PlotRequest(self.columns, view.where, view.search) if self.is_open else None

    def _adopt_plot(self, plot: Plot) -> None:
        """Show a new plot. The cursor stays where it is, or starts on the fullest bin."""
        self._move_cursor_to(plot, self._cursor or _fullest_bin(plot))

    def _move_cursor_to(self, plot: Plot, wanted: Sequence[int]) -> None:
        """Put the cursor on a bin, or on the nearest if that one lies outside the plot."""
        indices_and_sizes = zip(wanted, plot.counts.shape, strict=True)
        self._cursor = tuple(max(0, min(index, size - 1)) for index, size in indices_and_sizes)
        self.redraw()

    def _give_up(self, request: PlotRequest, problem: str) -> bool:
        """Go back to the table and say why the plot failed. True means that this is dealt with."""
        self.close()
        self._pane.app.complain(problem)
        return True

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        plot = self._plot_query.answer
        if not plot:
            return []
        workspace = self._pane.workspace
        parts = [Text(describe_plot(plot), BOLD)]
        plotted_columns = PlotRequest(self.columns).plotted(workspace.graph)
        if any(column.is_sampled for column in plotted_columns):
            parts.append(describe_sampling(workspace))
        return [joined_by_dots([*parts, *describe_search(workspace.view)])]

    def _draw_chart(self, width: int, height: int) -> list[Text]:
        plot = self._plot_query.answer
        if not plot:
            return [Text(self._pane.placeholder(), DIM)]
        # A chart may be in ASCII even where text, such as the caption, need not be.
        is_ascii_chart = not self._chart.uses_braille
        chart_width = width - 1  # One column stays free as a margin on the right.
        return draw_plot(plot, chart_width, height, is_ascii_chart, self._cursor)

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        plot = self._plot_query.answer
        if not plot or not plot.counts.any():
            return []
        return [Text(" " + safe(describe_region(plot, self._cursor), self._pane.app.ascii_only))]


def _is_histogram(plot: Plot) -> bool:
    return len(plot.axes) == 1


def _fullest_bin(plot: Plot) -> list[int]:
    """Return the index on each axis of the first bin with the most nodes."""
    if not plot.counts.size:
        return [0 for _ in plot.axes]
    return [int(index) for index in np.unravel_index(plot.counts.argmax(), plot.counts.shape)]
