"""A file's first rows, how they are read, and keys to read them otherwise."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.screen import ModalScreen
from textual.widgets import Input, Label

from coretui.graph.build_options import RECORDS
from coretui.graph.filter_syntax import last_name_in, spell_name
from coretui.readers.catalogue import FORMATS
from coretui.readers.options import DELIMITERS, ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.survey import Survey, survey
from coretui.report.text import fit, safe
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.tui.bars import footer_line
from coretui.tui.keys import is_enabled, keys_of
from coretui.tui.look import ALARM, BOLD, DIM, HEADING, MARKED, PLAIN
from coretui.tui.opening.outcome import draw_outcome, paragraph
from coretui.tui.paths import complete_path, existing_file
from coretui.tui.shell import Shell
from coretui.tui.state.launch import Launch
from coretui.tui.state.tasks import Tasks
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.dialogs import Choice, Entry, Form, Picker, Question
from coretui.tui.widgets.grid import Field, Grid

_WIDEST_CELL = 24
_OF_DATA = ("filter", "mutual", "component", "nodes", "label", "weight", "undo")
_TASK = "trying readings"


class ImportScreen(ModalScreen[Launch | None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "accept", "open", priority=True),
        Binding("enter", "keep", "keep", priority=True),
        Binding("space", "end", "end"),
        Binding("s", "separator", "separator"),
        Binding("H", "header", "header"),
        Binding("t", "two_mode", "two-mode"),
        Binding("f", "format", "format"),
        Binding("E", "encoding", "encoding"),
        Binding("w", "filter", "filter edges"),
        Binding("m", "mutual", "mutual"),
        Binding("c", "component", "largest"),
        Binding("n", "nodes", "node table"),
        Binding("L", "label", "label"),
        Binding("W", "weight", "weight"),
        Binding("u", "undo", "undo"),
        Binding("escape,q", "cancel", "back"),
        *(Binding(str(place + 1), f"rival({place})") for place in range(3)),
    ]

    def __init__(
        self, shell: Shell, tasks: Tasks, launch: Launch, edges_where: str | None = None
    ) -> None:
        """With `edges_where`, it starts as if that had just been typed."""
        super().__init__()
        self._first_filter = edges_where
        self._shell = shell
        self._tasks = tasks
        self._launch = launch
        self._earlier: list[ReadOptions] = []
        self._survey: Survey | None = None
        self._is_current = False
        self._problem = ""
        self._opened: Document | None = None
        self._first_end: int | None = None
        """While the user is picking the two."""
        self._wants_to_open = False
        self._grid = Grid(frozen=0)
        self._entry = Entry(complete=self._complete_field)
        self._prompt = Horizontal(Label(" Keep edges where › "), self._entry, classes="line")
        self._prompt.display = self._entry.can_focus = self._entry.select_on_focus = False

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_title, classes="text")
        yield self._grid
        yield Canvas(self._draw_reading, "reading", "text")
        yield self._prompt
        yield Canvas(self._draw_keys)

    def on_mount(self) -> None:
        if self._first_filter is None:
            self._try()
            return
        self.action_filter()
        self._entry.value = f"{self._launch.options.edges_where or ''} {self._first_filter}".strip()
        self._entry.cursor_position = len(self._entry.value)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if self._is_typing:
            return action in ("keep", "cancel")
        if action in ("end", "separator", "header"):
            return bool(self._survey and self._survey.rows)
        if action == "label":
            return bool(self._survey and self._survey.attributes) or bool(
                self._launch.options.label
            )
        return bool(self._earlier) if action == "undo" else action != "keep"

    def action_accept(self) -> None:
        """With nothing settled yet, the likeliest reading is taken, and shown first."""
        if not self._is_current:
            self._wants_to_open = not self._problem
        elif self._survey and self._survey.reading:
            self._close(self._launch)
        else:
            self.action_rival(0)

    def action_keep(self) -> None:
        """Whoever came only for the filter is done with it."""
        self._set_typing(bool(self._problem))
        if self._first_filter is not None and not self._is_typing:
            self.action_accept()

    def action_cancel(self) -> None:
        if self._is_typing:
            self._set_typing(False)
            self.action_undo()
        else:
            self._close(None)

    def action_filter(self) -> None:
        """Starts on the column under the cursor, unless that is an end."""
        found, at = self._survey, self._grid.column
        name = found.column_fields[at] if found and found.titles and at not in found.ends else ""
        self._earlier.append(self._launch.options)
        self._entry.value = self._launch.options.edges_where or (name and spell_name(name))
        self._set_typing(True)
        self._entry.cursor_position = len(self._entry.value)

    def on_input_changed(self, event: Input.Changed) -> None:
        """An unfinished filter leaves the last complete one in force."""
        event.stop()
        problem = ""
        try:
            options = replace(self._launch.options, edges_where=event.value.strip() or None)
            self._launch = replace(self._launch, options=options)
        except InputError as error:
            problem = str(error)
        self._try(problem)

    def action_mutual(self) -> None:
        self._change(mutual=not self._launch.options.mutual)

    def action_component(self) -> None:
        self._change(component=None if self._launch.options.component else "largest")

    def action_nodes(self) -> None:
        question = Question("File", self._launch.options.nodes or "", complete_path)
        form = Form(
            "A table of nodes", [question], lambda text: text.strip() and existing_file(text)
        )
        self._shell.ask(form, lambda path: self._change(nodes=path or None, label=None))

    def action_label(self) -> None:
        self._pick("Name the nodes by", "label", self._survey.attributes if self._survey else [])

    def action_weight(self) -> None:
        self._pick(
            "The weight for s_core",
            "weight",
            [*(self._survey.fields if self._survey else ()), RECORDS],
        )

    def _pick(self, heading: str, option: str, names: Sequence[str]) -> None:
        choices = [Choice(name, "", name) for name in names] + [Choice("(default)", "", "")]
        self._shell.ask(
            Picker(heading, choices), lambda name: self._change(**{option: name or None})
        )

    @property
    def _is_typing(self) -> bool:
        return self._prompt.display

    def _set_typing(self, is_typing: bool) -> None:
        if is_typing != self._is_typing:
            self._prompt.display = self._entry.can_focus = is_typing
            self.set_focus(self._entry if is_typing else self._grid)
            self._try()

    def _complete_field(self, text: str) -> str | None:
        start = re.split(r"[\s(]", text)[-1]
        names = map(spell_name, self._survey.fields if self._survey and start else ())
        return next((text + name[len(start) :] for name in names if name.startswith(start)), None)

    def action_rival(self, place: int) -> None:
        if self._survey and self._is_current and place < len(self._survey.rivals):
            self._change(**self._survey.rivals[place].settings)

    def action_end(self) -> None:
        first, self._first_end = self._first_end, None
        if first is None:
            self._first_end = self._grid.column
        elif self._survey and first != self._grid.column:
            numbers = (self._survey.first_column + end for end in (first, self._grid.column))
            self._change(columns=",".join(map(str, numbers)), format=None)
        self._show()

    def action_separator(self) -> None:
        names = list(DELIMITERS)
        now = self._launch.options.delimiter or self._chosen("separator")
        following = names[(names.index(now) + 1) % len(names)] if now in names else names[0]
        self._change(delimiter=following, columns=None)

    def action_header(self) -> None:
        now = self._launch.options.header
        self._change(header=self._chosen("header") in ("", "none") if now is None else not now)

    def action_two_mode(self) -> None:
        now = self._launch.options.bipartite
        is_two_mode = bool(self._survey and self._survey.is_two_mode)
        self._change(bipartite=not is_two_mode if now is None else None)

    def action_format(self) -> None:
        choices = [Choice("automatic", "worked out from the content", "")]
        choices += [Choice(name, format.title, name) for name, format in FORMATS.items()]
        picker = Picker("Format", choices)
        self._shell.ask(picker, lambda name: self._change(format=name or None, columns=None))

    def action_encoding(self) -> None:
        options = self._launch.options
        question = Question("Encoding", options.encoding or "")
        hint = "Such as cp1251 or gbk. Left empty, it is worked out."

        def parse(text: str) -> ReadOptions:
            return replace(options, encoding=text.strip() or None)

        self._shell.ask(
            Form("Encoding", [question], parse, hint), lambda new: self._change(**vars(new))
        )

    def action_undo(self) -> None:
        self._launch = replace(self._launch, options=self._earlier.pop())
        self._try()

    def _chosen(self, choice: str) -> str:
        return self._survey.choices.get(choice, "") if self._survey else ""

    def _change(self, **settings: Any) -> None:
        self._earlier.append(self._launch.options)
        self._launch = replace(self._launch, options=replace(self._launch.options, **settings))
        self._try()

    def _try(self, problem: str = "") -> None:
        launch, kept = self._launch, self._opened
        field_name = last_name_in(self._entry.value) if self._is_typing else ""

        def work(job: Job) -> tuple[Document, Survey]:
            opened = launch.open(job, kept)
            return opened, survey(opened, launch.options, field_name)

        def done(found: tuple[Document, Survey]) -> None:
            self._opened, self._survey = found
            self._is_current = True
            self._show()
            if self._wants_to_open and found[1].reading:
                self._close(launch)

        def failed(problem: str) -> None:
            self._problem, self._survey = problem, None
            self._show()

        self._is_current, self._wants_to_open, self._problem = False, False, problem
        self._tasks.start(_TASK, work, done, failed, quiet=True)
        self._show()

    def _close(self, launch: Launch | None) -> None:
        self._tasks.drop(_TASK)
        if self.is_active:
            self.dismiss(launch)

    def _show(self) -> None:
        found = self._survey
        fields = [self._field(found, at) for at in range(len(found.titles))] if found else []
        empty = "This format is no table, so there are no rows to show." if found else ""
        self._grid.show(fields, len(found.rows) if found else 0, empty=empty)
        for canvas in self.query(Canvas):
            canvas.redraw()

    def _field(self, found: Survey, at: int) -> Field:
        ends: Sequence[int] = found.ends if self._first_end is None else [self._first_end]
        cells = [self._safe(row[at][:200]) for row in found.rows]
        title = fit(self._safe(found.titles[at][:200]), _WIDEST_CELL + 8)
        header = f"{'▶' * (at in ends)}{found.first_column + at} {title}".rstrip()
        width = min(_WIDEST_CELL, max(map(len, cells), default=0))
        style = MARKED if at in ends else PLAIN
        return Field(header, width, cells.__getitem__, left=True, colour=lambda _: style)

    def _draw_title(self, width: int, height: int) -> list[Text]:
        hint = "▶ marks the ends; ←→ and Space pick others"
        if self._first_end is not None:
            hint = "Now press Space on the other end"
        has_rows = self._survey and self._survey.rows
        name = fit(self._safe(self._launch.title), max(10, width - len(hint) - 7))
        return [
            Text.assemble(("Read ", HEADING), (name, BOLD), ("  " + hint if has_rows else "", DIM))
        ]

    def _draw_reading(self, width: int, height: int) -> list[Text]:
        ascii_only = self._shell.ascii_only
        if self._survey is None:
            style = ALARM if self._problem else DIM
            return paragraph(self._problem or "Reading...", style, width, ascii_only)
        lines = draw_outcome(self._survey, self._launch, self._is_typing, width, ascii_only)
        return lines + paragraph(self._problem, ALARM, width, ascii_only)

    def _draw_keys(self, width: int, height: int) -> list[Text]:
        keys = list(filter(is_enabled, keys_of(self)))
        of_data = [key for key in keys if key.action in _OF_DATA]
        of_reading = [key for key in keys if key not in of_data]
        return [footer_line(each, width) for each in (of_data, of_reading) if each]

    def _safe(self, text: str) -> str:
        return safe(text, self._shell.ascii_only)
