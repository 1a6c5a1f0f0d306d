"""The Compare pane's view of versions: a row for each, the findings, and the max core over them.

The versions are always those of the original graph, even while the other panes show the edits.
"""

from collections.abc import Sequence
from dataclasses import replace

from rich.text import Text
from textual.app import ComposeResult

from coretui.analysis.base import Request
from coretui.analysis.command import Command
from coretui.analysis.compare import CompareRequest
from coretui.analysis.versions import Versions
from coretui.report.chart import draw_chart
from coretui.report.text import safe
from coretui.report.versions import (
    MEANINGS,
    comparison_sentences,
    max_core_curve,
    per_node_table,
    readable_version_table,
    version_table,
)
from coretui.runtime.errors import count
from coretui.tui.exports import Export, figure_export, table_export
from coretui.tui.look import ACCENT, BOLD, DIM
from coretui.tui.panes.base import Pane
from coretui.tui.panes.compare.movers import Movers
from coretui.tui.panes.compare.part import Part, caption, text_column
from coretui.tui.panes.compare.version_menu import VersionMenu, describe_split
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.grid import Grid
from coretui.tui.widgets.pages import Illustration, Pages

# The axes take three lines, and a curve needs a few more to have a shape.
_SHORTEST_CHART = 7
# A taller chart would make small changes of the max core look dramatic.
_TALLEST_CHART = 16
# Names up to this width are not cut to fit more columns, so that two dates can be read.
_WIDEST_WHOLE_NAME = len("2024-01-01 to 2024-12-31")


class VersionsView(Part):
    """The table of versions. It leads to their menu, and to the nodes that moved."""

    def __init__(self, pane: Pane) -> None:
        super().__init__(pane, Grid(frozen=1))
        self.grid.add_class("above-findings")
        self.menu = VersionMenu(pane, self._compare)
        self.movers = Movers(pane, lambda: self._query.so_far, self.exports, self.command)
        self._query = self.keep_answered(
            "comparing versions", self._wanted, of_original=True, failed=self._ask_for_correction
        )
        self._last_good: CompareRequest | None = None
        """The last choice that gave a table, to which a choice that fails falls back."""
        self._listed: Versions | None = None
        """The comparison that is on screen, which may still be growing."""
        self._sentences: list[str] = []
        self._pages = Pages(lambda: self._sentences, self._illustration)

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="line text")
        yield self.grid
        yield Canvas(self._draw_caption, classes="text")
        yield self._pages

    @property
    def showing(self) -> Part:
        if self.menu.is_open or self._wanted() is None:
            return self.menu
        if self.movers.is_open:
            return self.movers
        return self

    # The request and its answer

    def _wanted(self) -> CompareRequest | None:
        """Return the chosen request, unless it is about edits and those have all been undone."""
        request = self.workspace.compared
        if request and request.edits is not None and not self.workspace.history.edits:
            return None
        return request

    def _compare(self, request: CompareRequest) -> None:
        if request == self.workspace.compared:
            self._query.forget()  # Its files may have changed, or its work have been stopped.
        elif self._query.answer:
            self._last_good = self.workspace.compared
        self.workspace.compared = request
        self.grid.row = 0
        self.grid.column = 0
        self._pages.turn_to_start()
        self.workspace.changed()

    def _ask_for_correction(self, request: CompareRequest, problem: str) -> None:
        """Show why some versions cannot be compared, above the menu that corrects them."""
        if self._last_good == request:
            self._last_good = None
        self.workspace.compared = self._last_good
        self.menu.start_from(request, problem)
        self.workspace.changed()

    def update(self) -> None:
        comparison = self._query.so_far
        if comparison is None:
            self._sentences = []
            self.grid.show([], 0, empty=self._query.placeholder)
        elif comparison is not self._listed:
            self._sentences = [self.displayable(each) for each in comparison_sentences(comparison)]
            self._list_versions(comparison)
        self._listed = comparison
        self.grid.set_height_in_rows(comparison.planned if comparison else 1)

    def _list_versions(self, comparison: Versions) -> None:
        (name_title, names), *numbers = readable_version_table(comparison).cells.items()
        name_column = self.name_column(name_title, names.tolist())
        columns = [replace(name_column, shrinks=name_column.width > _WIDEST_WHOLE_NAME)]
        columns += [text_column(title, cells.tolist()) for title, cells in numbers]
        self.grid.show(columns, len(comparison.versions))

    # Keys

    def can(self, action: str) -> bool:
        return action == "turn" and self._pages.has_more

    def choose(self) -> None:
        self.menu.start_from(self.workspace.compared)
        self.workspace.changed()

    def turn(self, direction: int) -> None:
        self._pages.turn(direction)

    def open(self) -> None:
        """List the nodes that moved on the way to this version, or from it if it is the first."""
        if self._listed is None:
            return
        if len(self._listed.versions) < 2:
            self.pane.app.say("It takes two versions to list the nodes that moved.")
        else:
            self.movers.open_at(max(1, self.grid.row))

    def for_report(self) -> Sequence[Request[object]]:
        request = self._wanted()
        return [request] if request else ()

    def exports(self) -> Sequence[Export]:
        comparison = self._query.so_far
        if comparison is None:
            return ()
        versions = f"the {count(len(comparison.versions), 'version')}"
        if len(comparison.versions) < comparison.planned:
            versions += " so far"
        per_node = "each node in each version"
        return [
            table_export(versions, "versions.csv", lambda _: version_table(comparison)),
            table_export(per_node, "per-node.csv", lambda _: per_node_table(comparison)),
            figure_export("the chart of the max core", "max-core.png", max_core_curve(comparison)),
        ]

    def text_to_copy(self) -> str:
        return self._listed.versions[self.grid.row].name if self._listed else ""

    def command(self) -> Command:
        request = self._wanted()
        assert request is not None  # The menu would be showing.
        return request.command(self.workspace.original.graph)

    # Drawing

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        request = self._wanted()
        if request is None:
            return []
        remarks = Text()
        if self._listed and not self._query.answer:
            done = f"{len(self._listed.versions):,} of {self._listed.planned:,}"
            remarks.append(f"  {self._query.describe_progress(done)}", ACCENT)
        if self.workspace.edits_shown and request.edits is None:
            remarks.append("  Without your edits.", ACCENT)
        heading = Text(safe(self._describe(request), self.workspace.ascii_only), BOLD)
        heading.truncate(max(1, width - len(remarks)), overflow="ellipsis")
        if not remarks:
            remarks.append("  Enter lists the nodes that moved.", DIM)
        return [Text.assemble(heading, remarks)]

    def _describe(self, request: CompareRequest) -> str:
        records = request.records
        if records.split is not None:
            return describe_split(records.split, records.every)
        if records.when:
            return f"The records that pass each of {len(records.when):,} filters"
        if request.others:
            return f"This file and {count(len(request.others), 'other')}"
        return f"Before and after your {count(len(self.workspace.history.edits), 'edit')}"

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        """Explain the cursor's column. In the first, give the name that the table may have cut."""
        if self._listed is None:
            return []
        if self.grid.column == 0:
            name = self._listed.versions[self.grid.row].name
            return caption(
                safe(name, self.workspace.ascii_only),
                " Press → to read what each column means.",
                width,
            )
        title = self.grid.columns[self.grid.column].header
        return caption(title, MEANINGS[title], width)

    def _illustration(self) -> Illustration | None:
        comparison = self._listed
        if comparison is None or len(comparison.versions) < 2:
            return None

        def draw(width: int, height: int) -> list[Text]:
            return draw_chart(
                max_core_curve(comparison),
                width,
                min(height, _TALLEST_CHART),
                cursor=self.grid.row,
                legend=False,
                smooth=self._pages.uses_braille,
            )

        return Illustration(draw, _SHORTEST_CHART)
