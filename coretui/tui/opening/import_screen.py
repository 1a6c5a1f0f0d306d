"""A file's first rows, how they are read, and keys to read them otherwise."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import ModalScreen

from coretui.readers.catalogue import FORMATS
from coretui.readers.options import DELIMITERS, ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.survey import Survey, survey
from coretui.report.text import fit, safe
from coretui.runtime.job import Job
from coretui.tui.bars import footer_line
from coretui.tui.keys import is_enabled, keys_of
from coretui.tui.look import ALARM, BOLD, DIM, HEADING, MARKED, PLAIN
from coretui.tui.shell import Shell
from coretui.tui.state.launch import Launch
from coretui.tui.state.tasks import Tasks
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.dialogs import Choice, Form, Picker, Question
from coretui.tui.widgets.grid import Field, Grid

_WIDEST_CELL = 24
_MOST_REMARK_LINES = 3
_TASK = "trying readings"


class ImportScreen(ModalScreen[Launch | None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "accept", "open", priority=True),
        Binding("space", "end", "end"),
        Binding("s", "separator", "separator"),
        Binding("H", "header", "header"),
        Binding("t", "two_mode", "two-mode"),
        Binding("f", "format", "format"),
        Binding("E", "encoding", "encoding"),
        Binding("u", "undo", "undo"),
        Binding("escape,q", "cancel", "back"),
        *(Binding(str(place + 1), f"rival({place})") for place in range(3)),
    ]

    def __init__(self, shell: Shell, tasks: Tasks, launch: Launch) -> None:
        super().__init__()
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

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_title, classes="text")
        yield self._grid
        yield Canvas(self._draw_reading, "reading", "text")
        yield Canvas(self._draw_keys, classes="line")

    def on_mount(self) -> None:
        self._try()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("end", "separator", "header"):
            return bool(self._survey and self._survey.rows)
        return bool(self._earlier) if action == "undo" else True

    def action_accept(self) -> None:
        """With nothing settled yet, the likeliest reading is taken, and shown first."""
        if not self._is_current:
            self._wants_to_open = not self._problem
        elif self._survey and self._survey.reading:
            self._close(self._launch)
        else:
            self.action_rival(0)

    def action_cancel(self) -> None:
        self._close(None)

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

    def _try(self) -> None:
        launch, kept = self._launch, self._opened

        def work(job: Job) -> tuple[Document, Survey]:
            opened = launch.open(job, kept)
            return opened, survey(opened, launch.options)

        def done(found: tuple[Document, Survey]) -> None:
            self._opened, self._survey = found
            self._is_current = True
            self._show()
            if self._wants_to_open and found[1].reading:
                self._close(launch)

        def failed(problem: str) -> None:
            self._problem, self._survey = problem, None
            self._show()

        self._is_current, self._wants_to_open, self._problem = False, False, ""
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
        found, wrap = self._survey, partial(self._wrapped, width)
        if found is None:
            return wrap(self._problem, ALARM) if self._problem else [Text("Reading...", DIM)]
        lines = [Text("─" * width, DIM)]
        if found.reading:
            how = "; ".join(f"{key}: {value}" for key, value in found.choices.items())
            lines += [Text(found.reading.size, BOLD if self._is_current else DIM), *wrap(how, DIM)]
        lines += wrap("; ".join(found.remarks), MARKED if found.reading else ALARM)
        flags = [ReadOptions(**rival.settings).flags() for rival in found.rivals]
        for key, (flag, rival) in enumerate(zip(flags, found.rivals, strict=True), 1):
            lines.append(
                Text.assemble((f"{key} ", HEADING), f"{flag:{max(map(len, flags))}}  {rival.size}")
            )
        command = f"coretui {shlex.quote(self._launch.title)} {self._launch.options.flags()}"
        return [*lines, *wrap(f"To repeat: {command}", DIM)] if found.reading else lines

    def _draw_keys(self, width: int, height: int) -> list[Text]:
        return [footer_line(list(filter(is_enabled, keys_of(self))), width)]

    def _wrapped(self, width: int, text: str, style: Style) -> list[Text]:
        return wrapped(Text(self._safe(text), style), width)[:_MOST_REMARK_LINES] if text else []

    def _safe(self, text: str) -> str:
        return safe(text, self._shell.ascii_only)
