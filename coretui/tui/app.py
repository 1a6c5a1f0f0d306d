"""The shell around the panes."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.filter import LineFilter
from textual.timer import Timer

from coretui.report.text import safe
from coretui.runtime.errors import InputError, count
from coretui.runtime.job import Job
from coretui.tui.bars import footer_line, status_line, tab_at, tabs_line
from coretui.tui.keys import Key, is_enabled, keys_of
from coretui.tui.look import ALARM, DIM, SevenBit
from coretui.tui.messages import ListNodes, OpenNode, ShowPane, ShowReading
from coretui.tui.panes.catalogue import PANES
from coretui.tui.shell import Shell
from coretui.tui.state.launch import Launch
from coretui.tui.state.tasks import Tasks
from coretui.tui.typeahead import TypeAhead
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.chart import shows_chart

if TYPE_CHECKING:
    from coretui.tui.panes.base import Pane
    from coretui.tui.state.keeper import Keeper
    from coretui.tui.state.resuming import Opened
    from coretui.tui.state.workspace import Workspace

SMALLEST = 50, 14
WIDE = 140
_PROGRESS_SECONDS = 0.2
_SAVING_SECONDS = 0.4
_NEED_A_GRAPH = ("export", "copy", "show_command", "settings", "show_pane")


class CoreApp(Shell, inherit_bindings=False):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        *(
            Binding(pane.key, f"show_pane('{name}')", f"Go to {pane.title}", show=False)
            for name, pane in PANES.items()
        ),
        Binding("a", "apply", "apply", tooltip="Show every pane for the edited graph, or as read"),
        Binding("u", "history(-1)", "undo", tooltip="Undo the last edit or mark"),
        Binding("U,ctrl+r", "history(1)", "redo", tooltip="Redo"),
        Binding("x", "stop", "stop", tooltip="Stop the background work"),
        Binding("X", "restart", "restart", tooltip="Restart the stopped work"),
        Binding("e", "export", "export", tooltip="Export what this pane shows, also for Excel"),
        Binding("B", "braille", "braille", tooltip="Draw the charts in ASCII, or in braille again"),
        Binding("colon,ctrl+p", "palette", "commands", tooltip="Find any command by name"),
        Binding(
            "O",
            "read_again",
            "data",
            tooltip="Filter the edges, add node data, or change how the file is read",
        ),
        Binding("S", "settings", "settings", tooltip="The settings of what is showing"),
        Binding("y", "copy", "copy", tooltip="Copy the current row's names"),
        Binding("Y", "show_command", "command", tooltip="Show and copy the command for this view"),
        Binding("o", "open_file", "open file", tooltip="Open another file"),
        Binding("escape", "go_back", "Back to where you came from", show=False),
        Binding("ctrl+z", "suspend_process", "Suspend; fg resumes", show=False, priority=True),
        Binding("question_mark", "help", "help", tooltip="Help on keys and measures"),
        Binding("q", "quit", "quit", tooltip="Quit"),
        Binding("ctrl+c", "interrupt", priority=True),
    ]

    def __init__(
        self,
        launch: Launch,
        ascii_only: bool = False,
        when_idle: Callable[[], object] | None = None,
    ) -> None:
        """`when_idle` is called once, when the first graph's measures are all there."""
        self._seven_bit = [SevenBit()] if ascii_only else []
        # Without `ansi_color`, NO_COLOR turns the terminal's own colours into black.
        super().__init__(ansi_color=True)
        self.theme = "ansi-dark"
        self.animation_level = "none"
        self.launch = launch
        self.ascii_only = ascii_only
        self._when_idle = when_idle
        self.tasks = Tasks(launch.threads, self.call_later, self.redraw_bars, self.complain)
        self.typeahead = TypeAhead(self, self.tasks)
        self.workspace: Workspace | None = None
        self.keeper: Keeper | None = None
        self._has_told_unsaved = False
        self.panes: dict[str, Pane] = {}
        self.current = "nodes"
        self._came_from: dict[str, str] = {}
        self.failure = ""
        """Why there is no graph."""
        self._unread: Launch | None = None
        """A file that just failed to open, while another stays."""
        self._ticker: Timer | None = None
        self._tabs = Canvas(lambda width, _: [tabs_line(self.current, width)], "tabs")
        self._waiting = Canvas(self._draw_waiting, "waiting")
        self._body = Container(self._waiting, id="body")
        self._status = Canvas(self._draw_status, "status")
        self._footer = Canvas(self._draw_footer, "footer")

    def compose(self) -> ComposeResult:
        yield from (self._tabs, self._body, self._status, self._footer)
        note = "The window is too small: coretui needs {}x{}. q quits.".format(*SMALLEST)
        yield Canvas(lambda width, _: wrapped(note, width), "cramped")

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._seven_bit]

    async def on_event(self, event: events.Event) -> None:
        if not self.typeahead.holds(event):
            await super().on_event(event)

    def on_mount(self) -> None:
        self._loop_of_app = asyncio.get_running_loop()
        self._feeder = asyncio.create_task(self.typeahead.feed())
        self._ticker = self.set_interval(_PROGRESS_SECONDS, self._tick, pause=True)
        self.set_interval(_SAVING_SECONDS, self._save_soon)
        # The terminal comes back blank, and Textual would redraw only what changes next.
        self.app_resume_signal.subscribe(self, lambda _: self.screen.refresh(layout=True))
        self.call_after_refresh(self.open, self.launch)

    def on_unmount(self) -> None:
        self.save_now()
        if self.keeper:
            self.keeper.slot.release()
        self._ticker = None
        self._feeder.cancel()
        self.tasks.drop()

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        self.set_class(width < SMALLEST[0] or height < SMALLEST[1], "cramped")
        self.set_class(width >= WIDE, "wide")
        self.call_after_refresh(self._resized)

    def on_click(self, event: events.Click) -> None:
        name = tab_at(event.screen_x, self.current, self.size.width)
        if event.widget is self._tabs and name:
            self.show_pane(name)

    def on_show_pane(self, message: ShowPane) -> None:
        self.show_pane(message.name)

    def on_open_node(self, message: OpenNode) -> None:
        if self.workspace and not self.workspace.in_shown([message.node]):
            self.say("That node is removed from the graph that is showing.")
        elif self.workspace:
            self.workspace.node = message.node
            self._lead_to("node")

    def on_show_reading(self, message: ShowReading) -> None:
        self.action_read_again(message.edges_where)

    def on_list_nodes(self, message: ListNodes) -> None:
        if self.workspace:
            self.workspace.view = replace(self.workspace.view, where=message.where, search="")
            self._lead_to("nodes")

    def _lead_to(self, name: str) -> None:
        """As `show_pane`, but Esc comes back here."""
        source = self.current
        self.show_pane(name)
        if source != name:
            self._came_from[name] = source

    def action_go_back(self) -> None:
        """For where the pane itself has nothing left to go back from."""
        self.show_pane(self._came_from.pop(self.current, "nodes"), is_return=True)

    @property
    def pane(self) -> "Pane | None":
        return self.panes.get(self.current)

    def open(self, launch: Launch) -> None:
        """Read a graph in the background. The present one stays if that fails."""

        self.save_now()
        held = self.keeper.slot if self.keeper else None

        def load(job: Job) -> "Opened | InputError":
            job.begin("reading")
            for pane in PANES.values():
                pane.load()
            import_module("coretui.tui.commands")
            from coretui.readers.tables.rivals import Unclear
            from coretui.tui.state.resuming import open_with_work

            try:
                return open_with_work(launch, job, held)
            except Unclear as question:
                return question

        def done(outcome: "Opened | InputError") -> None:
            if not isinstance(outcome, InputError):
                self._adopt(outcome)
                return
            if not self.workspace:
                failed(str(outcome))
            self._ask_reading(launch)

        def failed(problem: str) -> None:
            if self.workspace:
                self._unread = launch
                self.complain(f"{problem} (O tries other ways to read it)")
            else:
                self.failure = problem
                self._waiting.redraw()

        self._unread = None
        if not self.workspace:
            self.launch, self.failure = launch, ""
            self._waiting.redraw()
        self.tasks.start("reading", load, done, failed)

    def show_pane(self, name: str, is_return: bool = False) -> None:
        if self.workspace and name in self.panes:
            if not is_return:
                self._came_from.pop(name, None)
            self.clear_notifications()
            self.current = name
            for other, pane in self.panes.items():
                pane.display = other == name
            self.panes[name].enter()

    def live_keys(self) -> list[Key]:
        pane = self.pane
        owners = [self] if not pane else [pane] if pane.is_typing else [pane, self]
        return [key for owner in owners for key in keys_of(owner) if is_enabled(key)]

    def redraw_bars(self) -> None:
        if self._ticker:
            (self._ticker.resume if self.tasks.running else self._ticker.pause)()
            for bar in (self._tabs, self._status, self._footer):
                bar.redraw()
        if self._when_idle and self.workspace and self.workspace.is_ready("insertion"):
            call, self._when_idle = self._when_idle, None
            call()

    def _tick(self) -> None:
        self.redraw_bars()
        if self.pane:
            self.pane.tick()

    def interrupt(self, status: int) -> None:
        """Quit from a signal handler, with the terminal put back."""
        if not self._ticker:
            raise SystemExit(status)
        self._loop_of_app.call_soon_threadsafe(lambda: self.exit(return_code=status))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in _NEED_A_GRAPH:
            return self.workspace is not None
        history = self.workspace and self.workspace.history
        if action == "history":
            return bool(history and history.can_step(1 if parameters == (1,) else -1))
        if action == "braille":
            return not self.ascii_only and self.pane is not None and shows_chart(self.pane)
        if action == "apply":
            return bool(history and history.edits)
        return {"stop": self.tasks.busy, "restart": self.tasks.stopped}.get(action, True)

    def action_show_pane(self, name: str) -> None:
        self.show_pane(name)

    def action_braille(self) -> None:
        self.plain_charts = not self.plain_charts
        self._update()

    def action_stop(self) -> None:
        self.tasks.stop()
        self._update()

    def action_restart(self) -> None:
        self.tasks.restart()
        self._update()

    def action_interrupt(self) -> None:
        self.exit(return_code=130)

    async def action_quit(self) -> None:
        self._unless_work_is_lost("Quit", self.exit)

    def action_apply(self) -> None:
        if self.workspace:
            self.workspace.applied = not self.workspace.applied
            self.workspace.changed()

    def action_history(self, direction: int) -> None:
        if self.workspace:
            now = self.workspace.history.step(direction)
            self.say(f"{'Undone' if direction < 0 else 'Redone'}: {now} now.")
            self.workspace.changed()

    def action_copy(self) -> None:
        from coretui.tui.clipboard import copy

        if self.pane and (text := self.pane.text_to_copy()):
            lines = text.count("\n") + 1
            self.say(f"{copy(self, text)}: {text[:60] if lines == 1 else f'{lines:,} lines'}")

    def action_show_command(self) -> None:
        from coretui.tui.commands import show_command

        if self.pane:
            show_command(self, self.pane, self.launch)

    def action_export(self) -> None:
        from coretui.tui.exports import offer_exports, report_export

        if self.workspace and self.pane:
            report = report_export(self.workspace, self.launch)
            offer_exports(self, self.workspace, [*self.pane.exports(), report])

    def action_help(self) -> None:
        from coretui.tui.commands import show_help

        show_help(self, self.pane, PANES[self.current].title)

    def action_palette(self) -> None:
        from coretui.tui.commands import show_palette, workspace_commands

        more = []
        if self.workspace and self.keeper:
            more = workspace_commands(self, self.workspace, self.keeper, self.launch, self.open)
        show_palette(self, self.panes, self.current, self.show_pane, more)

    def action_settings(self) -> None:
        from coretui.tui.commands import ask_sampling

        if self.pane and not self.pane.edit_settings():
            ask_sampling(self, self.pane.workspace)

    def action_open_file(self) -> None:
        from coretui.tui.opening.file_picker import FilePicker
        from coretui.tui.state.recent import recent_files

        def open_path(path: str) -> None:
            self.open(self._with_settings(Launch(path, threads=self.launch.threads)))

        self._unless_work_is_lost(
            "Open another file", lambda: self.ask(FilePicker(recent_files()), open_path)
        )

    def action_read_again(self, edges_where: str | None = None) -> None:
        launch, self._unread = self._with_settings(self._unread or self.launch), None
        self._unless_work_is_lost(
            "Read the file again", lambda: self._ask_reading(launch, edges_where)
        )

    def _ask_reading(self, launch: Launch, edges_where: str | None = None) -> None:
        from coretui.tui.opening.import_screen import ImportScreen

        chosen = replace(launch, resumes_options=False)
        self.ask(ImportScreen(self, self.tasks, chosen, edges_where), self.open)

    def _with_settings(self, launch: Launch) -> Launch:
        now = self.workspace.original if self.workspace else self.launch
        return replace(launch, settings=now.settings)

    def save_now(self) -> None:
        if self.workspace and self.keeper:
            self.keeper.flush(self.workspace.snapshot(self.current))

    def _save_soon(self) -> None:
        if self.workspace and self.keeper:
            self.keeper.keep(self.workspace.snapshot(self.current))
            if self.keeper.failure and not self._has_told_unsaved:
                self._has_told_unsaved = True
                self.complain(f"Your work is not being saved: {self.keeper.failure}")

    def _unless_work_is_lost(self, intent: str, go_on: Callable[[], object]) -> None:
        self.save_now()
        edits = len(self.workspace.history.edits) if self.workspace else 0
        if not (edits and self.keeper and self.keeper.failure):
            go_on()
            return
        from coretui.tui.widgets.dialogs import Confirm

        question = f"Your {count(edits, 'edit')} could not be saved; What-if can export edits."
        self.ask(Confirm(f"{question} {intent} anyway?"), lambda _: go_on())

    def _adopt(self, opened: "Opened") -> None:
        from coretui.tui.state.workspace import Workspace

        self.save_now()
        self.tasks.drop()
        launch, graph, start, keeper, greeting, problems = opened
        self.launch, self.panes, self.keeper = launch, {}, None
        workspace = Workspace(graph, launch.title, start, self.tasks, self._update, self.ascii_only)

        async def mount_panes() -> None:
            with self.batch_update():
                await self._body.remove_children()
                panes = {name: pane.load()(workspace) for name, pane in PANES.items()}
                await self._body.mount_all(panes.values())
                self.workspace, self.panes, self.keeper = workspace, panes, keeper
                self.show_pane(start.pane)
            warnings = [f"Warning: {warning}." for warning in graph.origin.warnings]
            if problems or warnings:
                self.complain(" ".join([greeting, *problems, *warnings]).strip())
            elif greeting:
                self.say(greeting)

        workspace.changed()
        self.call_next(mount_panes)

    def _resized(self) -> None:
        # A window that was too small hid the pane, and that took its focus away.
        if self.pane and not self.pane.screen.focused and not self.has_class("cramped"):
            self.pane.enter()
        self._update()

    def _update(self) -> None:
        if self.pane:
            self.pane.update()
        self.redraw_bars()

    def _draw_status(self, width: int, height: int) -> list[Text]:
        title = safe(self.launch.title, self.ascii_only)
        options = self.launch.options
        is_filtered = bool(options.edges_where or options.mutual or options.component)
        return [status_line(title, is_filtered, self.workspace, self.tasks, width)]

    def _draw_footer(self, width: int, height: int) -> list[Text]:
        urgent = self.pane.urgent_actions() if self.pane else ()
        return [footer_line(self.live_keys(), width, urgent)]

    def _draw_waiting(self, width: int, height: int) -> list[Text]:
        if self.failure:
            advice = wrapped(
                Text("O tries other ways to read it; o opens a file; q quits.", DIM), width
            )
            message = Text(safe(self.failure, self.ascii_only), ALARM)
            return [*wrapped(message, width), Text(), *advice]
        return wrapped(Text(f"Reading {safe(self.launch.title, self.ascii_only)}...", DIM), width)
