"""The histogram or scatter that takes the table's place, and the cursor on it."""

from collections.abc import Callable, Sequence
from typing import ClassVar

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical

from coretui.analysis.columns import NODE, Column
from coretui.analysis.plots import Plot, PlotRequest
from coretui.export.content import Content
from coretui.export.figures import is_figure
from coretui.export.plot_figures import as_plot_figure
from coretui.export.tables import as_table, form_for
from coretui.report.columns import describe_noise
from coretui.report.plain_columns import is_reciprocal, plain_meaning, plain_titles
from coretui.report.plots import Place, describe_place, describe_plot, draw_plot, plot_table
from coretui.report.text import fit, safe
from coretui.runtime.job import Job
from coretui.tui.command_line import Command, spell_names
from coretui.tui.exports import Export
from coretui.tui.look import ACCENT, BOLD, DIM
from coretui.tui.panes.base import Pane
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.chart import Chart
from coretui.tui.widgets.dialogs import Choice, Picker

PLOT_KEYS: list[BindingType] = [
    Binding("P", "histogram", "histogram", tooltip="Plot this column's histogram"),
    Binding("V", "scatter", "scatter", tooltip="Plot this column versus another"),
    Binding("enter", "choose_bin", "list", tooltip="On a plot: list this bar's or region's nodes"),
    Binding("escape", "back", "back", tooltip="On a plot: back to the table"),
]
ON_A_PLOT = ("choose_bin", "back")
_FAR = 1000


class PlotView(Vertical, can_focus=True):
    """It plots the rows of the table, so a filter or a search narrows it too."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,l", "move(1, 0)", show=False),
        Binding("left,h", "move(-1, 0)", show=False),
        Binding("up,k", "move(0, 1)", show=False),
        Binding("down,j", "move(0, -1)", show=False),
        Binding("g,home,pageup", f"move(-{_FAR}, 0)", show=False),
        Binding("G,end,pagedown", f"move({_FAR}, 0)", show=False),
    ]

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self.display = False
        self.columns: tuple[str, ...] = ()
        """Empty while the table is showing."""
        self._pane = pane
        self._view = pane.workspace.view
        self._cursor: Place = ()
        self._chart = Chart(self._draw)
        self._plot = pane.keep_answered(
            "plotting", self._wanted, self._adopt, quiet=False, failed=self._give_up
        )

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="line")
        yield self._chart
        yield Canvas(self._draw_caption, classes="line")

    def show(self, *columns: Column) -> None:
        """As the table shows them. With none, the table comes back."""
        as_counts = not self._pane.workspace.as_in_paper
        self.columns = tuple(
            "1/" * (as_counts and is_reciprocal(column)) + column.name for column in columns
        )
        self._cursor, self._view = (), self._pane.workspace.view
        if plot := self._plot.answer:
            self._adopt(plot)
        self._pane.enter()

    def give_way(self) -> None:
        """Whoever has asked for other rows since the plot was opened wants to see them listed."""
        if self._view != self._pane.workspace.view:
            self.columns = ()

    def ask_second(self, first: Column) -> None:
        workspace = self._pane.workspace
        noise = describe_noise(workspace.analysis.noise)
        names = [*(column.name for column in workspace.columns), *workspace.all_columns]
        choices = [
            Choice(
                " ".join(plain_titles(column)).strip(),
                plain_meaning(column).replace("{noise}", noise),
                column,
            )
            for column in map(workspace.all_columns.__getitem__, dict.fromkeys(names))
            if column not in (NODE, first)
        ]

        def show(second: Column) -> None:
            """Words have more room beside the picture than below it."""
            self.show(*sorted((second, first), key=lambda column: column.kind == "text"))

        self._pane.shell.ask(Picker(f"Plot {plain_titles(first)[0]} against", choices), show)

    def choose(self, narrow: Callable[[str], object]) -> None:
        """Hands on the filter of the bar or region under the cursor, and leaves."""
        if not (plot := self._plot.answer) or not plot.counts.any():
            return
        if not plot.counts[self._cursor]:
            self._pane.shell.say("No node lies here.")
            return
        narrow(plot.filter_for(self._cursor))
        self.show()

    def exports(self) -> Sequence[Export]:
        if not (plot := self._plot.answer):
            return ()

        def content(job: Job, path: str) -> Content:
            if is_figure(path):
                return as_plot_figure(plot, path)
            return as_table(plot_table(plot), form_for(path))

        kind = "histogram" if plot.cloud is None else "scatter"
        hint = "End the name in .png, .pdf or .svg for a figure, or in .csv for the counts."
        return [Export(f"the {kind}", f"{kind}.png", content, hint)]

    def command(self) -> Command:
        view = self._pane.workspace.view
        arguments = [
            "--plot",
            spell_names(self.columns),
            *["--where", view.where] * bool(view.where),
        ]
        remark = "It plots the rows that the search leaves out too." * bool(view.search)
        return Command("rank", arguments, after=self._pane.edits_applied, remark=remark)

    def action_move(self, right: int, up: int) -> None:
        if plot := self._plot.answer:
            steps = (right - up,) if plot.cloud is None else (right, up)
            self._place(plot, np.add(self._cursor, steps).tolist())

    def redraw(self) -> None:
        for canvas in self.query(Canvas):
            canvas.redraw()

    def _wanted(self) -> PlotRequest | None:
        view = self._pane.workspace.view
        return PlotRequest(self.columns, view.where, view.search) if self.columns else None

    def _adopt(self, plot: Plot) -> None:
        """The cursor starts where most nodes are."""
        fullest = np.argwhere(plot.counts == plot.counts.max(initial=0))[:1].ravel().tolist()
        self._place(plot, self._cursor or fullest or [0] * len(plot.axes))

    def _place(self, plot: Plot, wanted: Sequence[int]) -> None:
        sizes = zip(wanted, plot.counts.shape, strict=True)
        self._cursor = tuple(max(0, min(at, size - 1)) for at, size in sizes)
        self.redraw()

    def _give_up(self, request: PlotRequest, problem: str) -> bool:
        self.show()
        self._pane.shell.complain(problem)
        return True

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        if not (plot := self._plot.answer):
            return []
        workspace, view = self._pane.workspace, self._pane.workspace.view
        parts = [Text(describe_plot(plot), BOLD)]
        plotted = PlotRequest(self.columns).plotted(workspace.graph)
        if any(column.stage == "insertion" for column in plotted):
            parts.append(Text(f"values are {workspace.sampling}", ACCENT))
        for word, text in (("where", view.where), ("found by", view.search)):
            parts += [Text(f"{word} {fit(text, 100)}", ACCENT)] if text else []
        return [Text.assemble(" ", Text(" · ").join(parts))]

    def _draw(self, width: int, height: int) -> list[Text]:
        if not (plot := self._plot.answer):
            return [Text(self._pane.placeholder(), DIM)]
        return draw_plot(plot, width - 1, height, not self._chart.is_smooth, self._cursor)

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        if not (plot := self._plot.answer) or not plot.counts.any():
            return []
        return [Text(" " + safe(describe_place(plot, self._cursor), self._pane.shell.ascii_only))]
