"""The screen that shows a file's first rows and how they are read, with keys to change that.

The *ends* are the two columns that name an edge's nodes. A *rival* is another likely way to read
the file. Each key changes the options of a `ReadingTrial`, which tries them in the background.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal
from textual.screen import ModalScreen
from textual.widgets import Input, Label

from coretui.graph.build_options import RECORDS
from coretui.graph.filter_syntax import last_name_in, spell_name
from coretui.readers.options import ReadOptions
from coretui.readers.survey import Survey
from coretui.readers.tables.rivals import Settings
from coretui.report.text import fit, safe
from coretui.runtime.errors import InputError
from coretui.tui.bars import footer_line
from coretui.tui.base_app import BaseApp
from coretui.tui.help import Help, key_section
from coretui.tui.keys import Key, bind, enabled_keys_of
from coretui.tui.look import ALARM, BOLD, DIM, HEADING, MARKED, PLAIN
from coretui.tui.opening.offered import OfferedReadings, with_changes
from coretui.tui.opening.option_menu import OptionMenu
from coretui.tui.opening.outcome import (
    Typesetter,
    draw_command,
    draw_filtering,
    draw_offered,
    draw_outcome,
)
from coretui.tui.opening.trial import ReadingTrial
from coretui.tui.state.filters import complete_name
from coretui.tui.state.launch import Launch
from coretui.tui.state.tasks import Tasks
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.entry import Entry
from coretui.tui.widgets.grid import Grid, GridColumn

# Cells and titles are cut, so that several columns fit side by side.
_WIDEST_CELL = 24
_WIDEST_TITLE = 32
# Only this much of a cell is escaped for display, since a cell may be a whole file's worth of text.
_LETTERS_ESCAPED = 200
_SHORTEST_FILE_NAME = 10


class ImportScreen(ModalScreen[Launch | None]):
    """Lets the user choose reading options. It answers with the launch to open, or with None."""

    BINDINGS: ClassVar[list[BindingType]] = [
        # Of these two, `check_action` enables one at a time.
        bind(Key.OPEN, "accept", "Open the graph as it is read here", priority=True),
        bind(Key.OPEN, "keep_filter", "Keep the filter", word="keep", priority=True),
        bind(Key.MARK, "pick_end", "Mark this column as one end of the edges", word="end"),
        bind(Key.VIEW, "next_reading", "Try the next of the likely readings", word="next"),
        bind(Key.CHOOSE, "choose", "Choose how the file is read, or add a node table", "options"),
        bind(Key.FILTER, "filter", "Filter the edges, starting from this column"),
        bind(Key.UNDO, "undo", "Undo the last change to the reading"),
        bind(Key.BACK, "cancel", "Go back without opening the file"),
        bind(Key.HELP, "help"),
        bind(Key.QUIT, "app.quit", show=False),
    ]

    def __init__(self, app: BaseApp, tasks: Tasks, launch: Launch) -> None:
        super().__init__()
        self._host = app
        self._trial = ReadingTrial(tasks, launch, self._show_result)
        self._offered = OfferedReadings()
        self._first_end: int | None = None
        """The column that was picked as one end, while the other is still to be picked."""
        self._opens_when_read = False
        """Whether Enter was pressed while the present options were still being tried."""
        self._grid = Grid(frozen=0)
        self._entry = Entry(complete=self._complete_field)
        self._entry.can_focus = False
        self._entry.select_on_focus = False
        self._prompt = Horizontal(Label(" Keep edges where › "), self._entry, classes="line")
        self._prompt.display = False

    @property
    def _options(self) -> ReadOptions:
        return self._trial.options

    @property
    def _survey(self) -> Survey | None:
        return self._trial.survey

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_title, classes="text")
        yield self._grid
        yield Canvas(self._draw_reading, "reading", "text")
        yield self._prompt
        yield Canvas(self._draw_keys)

    def on_mount(self) -> None:
        self._try_options()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Return whether an action can run now. The footer lists only those."""
        if self._is_typing:
            return action in ("keep_filter", "cancel")
        if action == "pick_end":
            return self._has_rows()
        if action == "next_reading":
            return bool(self._offered.readings)
        if action == "undo":
            return self._trial.can_undo
        return action != "keep_filter"

    # Trying options, and leaving.

    def action_accept(self) -> None:
        """Open the graph. If the options do not settle the reading, try the likeliest rival."""
        if not self._trial.is_current:
            self._opens_when_read = not self._trial.problem
        elif self._survey and self._survey.reading:
            self._close(self._trial.accepted_launch)
        else:
            self.action_next_reading()

    def action_cancel(self) -> None:
        """Abandon the filter that is being typed, or else the whole screen."""
        if self._is_typing:
            self._set_typing(False)
            self.action_undo()
        else:
            self._close(None)

    def action_undo(self) -> None:
        self._trial.undo()
        self._try_options()

    def action_next_reading(self) -> None:
        """Try the next of the offered readings. Those of earlier options no longer count."""
        is_listed = self._offered.position_of(self._options) is not None
        if self._offered.readings and (is_listed or self._trial.is_current):
            self._adopt(self._offered.after(self._options))

    def action_choose(self) -> None:
        OptionMenu(self._host, self._options, self._survey, self._change).show()

    def action_help(self) -> None:
        self._host.push_screen(Help([key_section("the import screen", [self])]))

    def _change(self, changes: Settings) -> None:
        self._adopt(with_changes(self._options, changes))

    def _adopt(self, options: ReadOptions) -> None:
        """Take other options as one step that can be undone, and try them."""
        self._trial.remember_options()
        self._trial.options = options
        self._try_options()

    def _try_options(self, problem: str = "") -> None:
        field_name = last_name_in(self._entry.value) if self._is_typing else ""
        self._opens_when_read = False
        self._first_end = None  # The columns may be others now.
        self._trial.start(field_name, problem)
        self._redraw()

    def _show_result(self) -> None:
        self._offered.update(self._options, self._survey)
        self._redraw()
        if self._opens_when_read and self._survey and self._survey.reading:
            self._close(self._trial.accepted_launch)

    def _close(self, launch: Launch | None) -> None:
        self._trial.cancel()
        if self.is_active:  # A second key may already have been queued.
            self.dismiss(launch)

    # The edge filter.

    @property
    def _is_typing(self) -> bool:
        return self._prompt.display

    def _set_typing(self, is_typing: bool) -> None:
        if is_typing != self._is_typing:
            self._prompt.display = is_typing
            self._entry.can_focus = is_typing
            self.set_focus(self._entry if is_typing else self._grid)
            self._try_options()

    def action_filter(self) -> None:
        """Start to type the edge filter. A new one begins with the field under the cursor."""
        self._trial.remember_options()
        self._entry.value = self._options.edges_where or self._field_under_cursor()
        self._set_typing(True)
        self._entry.cursor_position = len(self._entry.value)

    def _field_under_cursor(self) -> str:
        """Return the cursor's column as a filter spells it, or an empty text if it is an end."""
        survey = self._survey
        column = self._grid.column
        if survey is None or not survey.titles or column in survey.ends:
            return ""
        name = survey.column_fields[column]
        return spell_name(name) if name else ""

    def on_input_changed(self, event: Input.Changed) -> None:
        """Try the filter as it is typed. An unfinished one leaves the last valid one in force."""
        event.stop()
        problem = ""
        try:
            self._trial.options = replace(self._options, edges_where=event.value.strip() or None)
        except InputError as error:
            problem = str(error)
        self._try_options(problem)

    def action_keep_filter(self) -> None:
        """Stop typing, if the filter is valid."""
        if not self._trial.problem:
            self._set_typing(False)

    def _complete_field(self, text: str) -> str | None:
        return complete_name(text, [spell_name(name) for name in [*self._field_names(), RECORDS]])

    # The ends.

    def action_pick_end(self) -> None:
        """Pick the cursor's column as an end. Picking the same one again cancels."""
        column = self._grid.column
        first_end = self._first_end
        if first_end is None:
            self._first_end = column
        else:
            self._first_end = None
            if self._survey and first_end != column:
                numbers = self._survey.numbers
                self._change({"columns": f"{numbers[first_end]},{numbers[column]}", "format": None})
        self._redraw()

    # What the last survey found.

    def _has_rows(self) -> bool:
        return self._survey is not None and bool(self._survey.rows)

    def _field_names(self) -> Sequence[str]:
        return self._survey.fields if self._survey else ()

    # Drawing.

    def _redraw(self) -> None:
        survey = self._survey
        if survey is None:
            self._grid.show([], 0, empty="")
        else:
            columns = [self._grid_column(survey, index) for index in range(len(survey.titles))]
            note = "There are no rows to show."
            if survey.reading:
                note = "This format is no table, so there are no rows to show."
            elif survey.rivals:
                note = "Press v to try one of the readings below."
            self._grid.show(columns, len(survey.rows), empty=note)
        for canvas in self.query(Canvas):
            canvas.redraw()

    def _grid_column(self, survey: Survey, index: int) -> GridColumn:
        """Return a column of the file's first rows, headed by its number and title."""
        cells = [self._safe(row[index][:_LETTERS_ESCAPED]) for row in survey.rows]
        width = min(_WIDEST_CELL, max(map(len, cells), default=0))
        title = fit(self._safe(survey.titles[index][:_LETTERS_ESCAPED]), _WIDEST_TITLE)
        header = f"{survey.numbers[index]} {title}".rstrip()
        ends = survey.ends if self._first_end is None else (self._first_end,)
        style = PLAIN
        if index in ends:
            header = f"▶{header}"
            style = MARKED
        return GridColumn(header, width, cells.__getitem__, left=True, colour=lambda _: style)

    def _draw_title(self, width: int, height: int) -> list[Text]:
        verb = "Read "
        if self._first_end is None:
            hint = "  ▶ marks the ends; ←→ and Space pick others"
        else:
            hint = "  Now press Space on the other end"
        room = max(_SHORTEST_FILE_NAME, width - len(verb) - len(hint))
        name = fit(self._safe(self._trial.launch.title), room)
        title = Text.assemble((verb, HEADING), (name, BOLD))
        if self._has_rows():
            title.append(hint, DIM)
        return [title]

    def _draw_reading(self, width: int, height: int) -> list[Text]:
        typesetter = Typesetter(width, self._host.ascii_only)
        problem = typesetter.messages([self._trial.problem], ALARM)
        if self._survey is None:
            return problem or typesetter.paragraph("Reading...", DIM)
        lines = [Text("─" * width, DIM)]
        if self._is_typing:
            lines += draw_filtering(self._survey, self._entry.value, typesetter)
        else:
            lines += draw_outcome(self._survey, typesetter)
            lines += draw_offered(self._offered, self._options)
            if self._survey.reading:
                lines += draw_command(self._trial.accepted_launch, typesetter)
        return lines + problem

    def _draw_keys(self, width: int, height: int) -> list[Text]:
        return [footer_line(enabled_keys_of(self), width)]

    def _safe(self, text: str) -> str:
        return safe(text, self._host.ascii_only)
