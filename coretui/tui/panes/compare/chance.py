"""The Compare pane's view of chance: the graph that is showing, beside shuffled copies of it."""

from collections.abc import Sequence
from dataclasses import replace

from rich.text import Text
from textual.app import ComposeResult

from coretui.analysis.base import Request
from coretui.analysis.chance import Chance, ChanceRequest
from coretui.analysis.command import Command
from coretui.analysis.settings import Settings
from coretui.report.chance import (
    MEANINGS,
    chance_sentences,
    chance_table,
    depth_remark,
    draw_ranges,
    has_ranges,
    readable_chance_table,
)
from coretui.runtime.checks import parse_whole
from coretui.tui.exports import Export, table_export
from coretui.tui.look import ACCENT, BOLD, DIM
from coretui.tui.panes.base import Pane
from coretui.tui.panes.compare.above_chance import AboveChanceList
from coretui.tui.panes.compare.part import Part, caption, text_column
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.dialogs import Form, Question
from coretui.tui.widgets.grid import Grid
from coretui.tui.widgets.pages import Illustration, Pages

# Longer bars would part the words at their two ends too far.
_WIDEST_CHART = 110


class ChanceView(Part):
    """A row for each measure with its range by chance. It leads to the nodes above chance."""

    def __init__(self, pane: Pane) -> None:
        super().__init__(pane, Grid())
        self.grid.add_class("above-findings")
        self._request = ChanceRequest()
        self._query = self.keep_answered("shuffling", lambda: self._request)
        self.nodes = AboveChanceList(pane, self._query)
        self._listed: Chance | None = None
        """The answer that is on screen, which may come from only the first copies."""
        self._pages = Pages(self._sentences, self._illustration)

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="line text")
        yield self.grid
        yield Canvas(self._draw_caption, classes="text")
        yield self._pages

    @property
    def showing(self) -> Part:
        return self.nodes if self.nodes.is_open else self

    def update(self) -> None:
        self._listed = self._query.so_far
        if self._listed is None:
            self.grid.show([], 0, empty=self._query.placeholder)
        else:
            table = readable_chance_table(self._listed)
            (title, measures), *numbers = table.cells.items()
            columns = [self.name_column(title, measures.tolist())]
            columns += [text_column(title, cells.tolist()) for title, cells in numbers]
            self.grid.show(columns, len(table))
        self.grid.set_height_in_rows(max(1, self.grid.row_count))

    # Keys

    def can(self, action: str) -> bool:
        return action == "turn" and self._pages.has_more

    def turn(self, direction: int) -> None:
        self._pages.turn(direction)

    def open(self) -> None:
        self.nodes.is_open = True
        self.workspace.changed()

    def choose(self) -> None:
        """Ask how many copies to make, and from which seed."""
        settings = self.workspace.analysis.settings
        questions = [
            Question("Runs", str(self._request.runs)),
            Question("Seed", str(settings.seed)),
        ]

        def parse(runs: str, seed: str) -> tuple[ChanceRequest, Settings]:
            request = ChanceRequest(parse_whole("runs", runs))
            return request, replace(settings, seed=parse_whole("seed", seed))

        def adopt(answer: tuple[ChanceRequest, Settings]) -> None:
            self._request, chosen = answer
            self.workspace.change_settings(seed=chosen.seed)

        hint = "Each run makes one shuffled copy. The seed is the same in every pane."
        self.pane.app.ask(Form("Chance", questions, parse, hint), adopt)

    def for_report(self) -> Sequence[Request[object]]:
        """Return the request, unless the user went on to another view before it was answered."""
        if self._query.latest or (self.is_in_front and self._listed):
            return [self._request]
        return ()

    def exports(self) -> Sequence[Export]:
        chance = self._listed
        if chance is None:
            return ()
        title = "the ranges" if self._query.answer else "the ranges so far"
        ranges = table_export(title, "chance.csv", lambda _: chance_table(chance))
        return [ranges, *self.nodes.exports()]

    def text_to_copy(self) -> str:
        return "\t".join(column.cell(self.grid.row) for column in self.grid.columns)

    def command(self) -> Command:
        return self.pane.command_for(self._request)

    # Drawing

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        heading = Text.assemble(("Observed and by chance", BOLD))
        if self._listed and not self._query.answer:
            done = f"{self._listed.runs:,} of {self._request.runs:,} copies"
            return [heading.append(f"  {self._query.describe_progress(done)}", ACCENT)]
        return [heading.append("  Enter lists the nodes above chance. c sets the runs.", DIM)]

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        if self._listed is None:
            return []
        measure = list(self._listed.ranges)[self.grid.row]
        meaning = MEANINGS[measure]
        if measure == "max_core_nodes":
            meaning = f"{meaning} {depth_remark(self._listed)}".strip()
        return caption(measure, meaning, width)

    def _sentences(self) -> list[str]:
        if self._listed is None:
            return []
        return [self.displayable(sentence) for sentence in chance_sentences(self._listed)]

    def _illustration(self) -> Illustration | None:
        chance = self._listed
        if chance is None or not has_ranges(chance):
            return None

        def draw(width: int, height: int) -> list[Text]:
            return draw_ranges(chance, min(width, _WIDEST_CHART), not self._pages.uses_braille)

        return Illustration(draw, least_height=1 + len(chance.ranges))  # The legend has a line.
