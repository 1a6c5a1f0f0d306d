"""The app's frame: the bars around the panes, and the keys that all panes share.

It delegates four jobs. `GraphOpener` reads graphs, `Filtering` changes the filters, `Autosave`
stores the user's work, and `PaneSwitcher` knows which pane is showing.

The first frame must not wait for numpy. So whatever needs a graph is imported where it is used.
"""

import asyncio
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.filter import LineFilter
from textual.geometry import Size
from textual.timer import Timer

from coretui.report.text import safe
from coretui.tui.autosave import Autosave
from coretui.tui.bars import filter_line, footer_line, status_line, tab_at, tabs_line
from coretui.tui.base_app import BaseApp
from coretui.tui.keys import Key, KeyAction, Keyless, bind, enabled_keys_of
from coretui.tui.look import SevenBit
from coretui.tui.messages import ListNodes, OpenCompare, OpenNode, ShowReading
from coretui.tui.opening.opener import GraphOpener
from coretui.tui.panes.catalogue import COMPARE_PANE, PANES
from coretui.tui.state.launch import Launch
from coretui.tui.state.tasks import Tasks
from coretui.tui.switcher import PaneSwitcher
from coretui.tui.typeahead import TypeAhead
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.chart import shows_chart

if TYPE_CHECKING:
    from coretui.tui.filtering import Filtering
    from coretui.tui.panes.base import Pane
    from coretui.tui.state.resuming import Opened
    from coretui.tui.state.workspace import Workspace

# In a smaller window, a note takes the place of the panes.
_SMALLEST_WINDOW = Size(50, 14)
# From this many columns on, panes show their extra parts side by side.
_WIDE_WINDOW = 140
# Redrawing progress more often would take time from the work, and load a slow link.
_PROGRESS_SECONDS = 0.2
# A process that is killed loses about this much of the user's work.
_AUTOSAVE_SECONDS = 0.4
_STATUS_AFTER_CTRL_C = 130
_ACTIONS_THAT_NEED_A_GRAPH = ("export", "copy", "show_pane")


class CoreApp(BaseApp, inherit_bindings=False):
    """The app that `coretui GRAPH` opens."""

    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        *(
            Binding(pane.key, f"show_pane('{name}')", f"Go to {pane.title}", show=False)
            for name, pane in PANES.items()
        ),
        # Of these two, `check_action` enables one at a time.
        bind(Key.BEFORE, "show_before", "Show the graph before your edits"),
        bind(Key.BEFORE, "show_after", "Show the graph after your edits", word="after"),
        bind(Key.FILTER, "filter"),
        bind(Key.UNDO, "undo"),
        bind(Key.REDO, "redo"),
        # Of these two, `check_action` enables one at a time.
        bind(Key.STOP, "stop", "Stop the background work"),
        bind(Key.STOP, "restart", "Restart the stopped work", word="restart"),
        bind(Key.EXPORT, "export"),
        bind(Key.PALETTE, "palette"),
        bind(Key.COPY, "copy"),
        bind(Key.COPY_COMMAND, "show_command"),
        bind(Key.BACK, "clear_filter", "Remove the filter", word="unfilter"),
        bind(Key.BACK, "go_back", "Back to where you came from", show=False),
        bind(Key.SUSPEND, "suspend_process", show=False, priority=True),
        bind(Key.HELP, "help"),
        bind(Key.QUIT, "quit"),
        bind(Key.INTERRUPT, "interrupt", show=False, priority=True),
    ]
    KEYLESS: ClassVar[list[Keyless]] = [
        Keyless("open_file", "Open another file"),
        Keyless("read_again", "Change how the file is read, or add node data"),
        Keyless("braille", "Draw the charts in ASCII, or in braille again"),
    ]

    def __init__(self, launch: Launch, ascii_only: bool = False) -> None:
        """Prepare to open `launch`."""
        # Textual asks for the line filters while it is being constructed.
        self._seven_bit = [SevenBit()] if ascii_only else []
        # Without `ansi_color`, NO_COLOR turns the terminal's own colours into black.
        super().__init__(ansi_color=True)
        self.theme = "ansi-dark"
        self.animation_level = "none"
        self.ascii_only = ascii_only

        self.workspace: Workspace | None = None
        """What the panes share. It is None until the first graph has been read."""
        self.tasks = Tasks(launch.threads, self.call_later, self.redraw_bars, self.complain)
        self.typeahead = TypeAhead(self, self.tasks, self._is_loading)
        self.switcher = PaneSwitcher(on_switch=self.clear_notifications)
        self.autosave = Autosave(self)
        self.opener = GraphOpener(
            self,
            self.tasks,
            self.autosave,
            launch,
            workspace=lambda: self.workspace,
            on_opened=self._show_graph,
        )

        self._filtering: Filtering | None = None
        """It is None while no graph is showing, and while one graph replaces another."""
        self._progress_timer: Timer | None = None
        """It exists only while the app is mounted."""
        self._tabs = Canvas(self._draw_tabs, "tabs")
        self._body = Container(self.opener.waiting_note, id="body")
        self._filter = Canvas(self._draw_filter, "filter")
        self._status = Canvas(self._draw_status, "status")
        self._footer = Canvas(self._draw_footer, "footer")

    @property
    def pane(self) -> "Pane | None":
        """The pane that is showing, if a graph is open."""
        return self.switcher.pane

    @property
    def panes(self) -> "dict[str, Pane]":
        """Every pane, by name."""
        return self.switcher.panes

    @property
    def current(self) -> str:
        """The name of the pane that is showing."""
        return self.switcher.current

    @property
    def launch(self) -> Launch:
        """The file that is open or being opened, and its options."""
        return self.opener.launch

    @property
    def failure(self) -> str:
        """Why no graph could be opened, or an empty text."""
        return self.opener.failure

    # Starting and ending.

    def compose(self) -> ComposeResult:
        yield self._tabs
        yield self._body
        yield self._filter
        yield self._status
        yield self._footer
        yield Canvas(_draw_too_small, "cramped")

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._seven_bit]

    def on_mount(self) -> None:
        self._event_loop = asyncio.get_running_loop()
        self._key_feeder = asyncio.create_task(self.typeahead.feed())
        self._progress_timer = self.set_interval(_PROGRESS_SECONDS, self._show_progress, pause=True)
        self.set_interval(_AUTOSAVE_SECONDS, self.autosave.save_in_background)
        # After Ctrl-Z the terminal comes back blank, and Textual would redraw only what changes.
        self.app_resume_signal.subscribe(self, lambda _: self.screen.refresh(layout=True))
        self.call_after_refresh(self.opener.open, self.launch)

    def on_unmount(self) -> None:
        self.autosave.close()
        self._progress_timer = None
        self._key_feeder.cancel()
        self.tasks.drop()

    def interrupt(self, status: int) -> None:
        """Quit from a signal handler, in a way that restores the terminal."""
        if self._progress_timer is None:
            raise SystemExit(status)
        self._event_loop.call_soon_threadsafe(lambda: self.exit(return_code=status))

    def _show_graph(self, opened: "Opened") -> None:
        """Replace the workspace and the panes by new ones for a graph that was just read."""
        from coretui.export.guard import Guard
        from coretui.tui.state.workspace import Workspace

        self.autosave.detach()
        self.tasks.drop()
        self.switcher.panes = {}
        self._filtering = None
        workspace = Workspace(
            opened.graph,
            opened.launch.title,
            opened.snapshot,
            self.tasks,
            self._update_screen,
            self.ascii_only,
        )
        if self.workspace:  # What was read earlier stays safe from exports, too.
            workspace.guard = Guard(tuple({*self.workspace.guard.inputs, *workspace.guard.inputs}))
        workspace.changed()  # The measures start while the panes are being mounted.
        self.call_next(self._mount_panes, workspace, opened)

    async def _mount_panes(self, workspace: "Workspace", opened: "Opened") -> None:
        from coretui.tui.filtering import Filtering

        with self.batch_update():
            await self._body.remove_children()
            panes = {name: entry.load()(workspace) for name, entry in PANES.items()}
            await self._body.mount_all(panes.values())
            self.workspace = workspace
            self.switcher.panes = panes
            self.autosave.attach(opened.writer, lambda: workspace.snapshot(self.current))
            file = opened.writer.file
            self._filtering = Filtering(self, workspace, file, self.opener, self.switcher)
            self.switcher.show(opened.snapshot.pane)
        # The greeting comes last, or a key that changes the pane would clear it away unread.
        self.typeahead.replay(then=lambda: self.opener.greet(opened))

    def _is_loading(self) -> bool:
        return self.pane is None and not self.failure and not self.tasks.stopped

    # Events, and the panes' messages.

    async def on_event(self, event: events.Event) -> None:
        if not self.typeahead.holds(event):
            await super().on_event(event)

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        is_too_small = width < _SMALLEST_WINDOW.width or height < _SMALLEST_WINDOW.height
        self.set_class(is_too_small, "cramped")
        self.set_class(width >= _WIDE_WINDOW, "wide")
        self.call_after_refresh(self._after_resize)

    def _after_resize(self) -> None:
        # A window that was too small hid the pane, and that took its focus away.
        if self.pane and not self.pane.screen.focused and not self.has_class("cramped"):
            self.pane.enter()
        self._update_screen()

    def on_click(self, event: events.Click) -> None:
        name = tab_at(event.screen_x, self.current, self.size.width)
        if event.widget is self._tabs and name:
            self.switcher.show(name)

    def on_open_compare(self, message: OpenCompare) -> None:
        if self.workspace:
            self.workspace.compare_view = message.view
            self.switcher.follow_link(COMPARE_PANE)

    def on_open_node(self, message: OpenNode) -> None:
        if self.workspace is None:
            return
        if self.workspace.in_shown([message.node]):
            self.workspace.node = message.node
            self.switcher.follow_link("node")
        else:
            self.say("That node is removed from the graph that is showing.")

    def on_list_nodes(self, message: ListNodes) -> None:
        if self.workspace:
            self.workspace.view = replace(self.workspace.view, where=message.where, search="")
            self.switcher.follow_link("nodes")

    def on_show_reading(self, message: ShowReading) -> None:
        self.opener.read_again()

    # The keys that work in every pane.

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Return whether an action can run now. The footer and the palette list only those."""
        workspace = self.workspace
        if action in _ACTIONS_THAT_NEED_A_GRAPH:
            return workspace is not None
        if action == "show_command":
            return self.pane is not None and self.pane.has_command
        if action == "filter":
            return self._filtering is not None
        if action == "clear_filter":
            return self._filtering is not None and self._filtering.can_clear
        if action == "undo":
            return workspace is not None and workspace.history.can_undo
        if action == "redo":
            return workspace is not None and workspace.history.can_redo
        if action == "show_before":
            return workspace is not None and bool(workspace.graph_edits) and workspace.applied
        if action == "show_after":
            return workspace is not None and bool(workspace.graph_edits) and not workspace.applied
        if action == "braille":
            return not self.ascii_only and self.pane is not None and shows_chart(self.pane)
        if action == "stop":
            return self.tasks.busy
        if action == "restart":
            return self.tasks.stopped and not self.tasks.busy
        return True

    def action_show_pane(self, name: str) -> None:
        self.switcher.show(name)

    def action_go_back(self) -> None:
        """Leave the pane. Esc arrives here only if the pane has nothing of its own to close."""
        self.switcher.go_back()

    def action_open_file(self) -> None:
        self.opener.choose_file()

    def action_read_again(self) -> None:
        self.opener.read_again()

    def action_braille(self) -> None:
        self.plain_charts = not self.plain_charts
        self._update_screen()

    def action_stop(self) -> None:
        self.tasks.stop()
        self._update_screen()

    def action_restart(self) -> None:
        self.tasks.restart()
        self._update_screen()

    def action_interrupt(self) -> None:
        self.exit(return_code=_STATUS_AFTER_CTRL_C)

    async def action_quit(self) -> None:
        self.autosave.save_then("Quit", self.exit)

    def action_show_before(self) -> None:
        if self.workspace:
            self.workspace.applied = False
            self.workspace.changed()

    def action_show_after(self) -> None:
        if self.workspace:
            self.workspace.applied = True
            self.workspace.changed()

    def action_filter(self) -> None:
        if self._filtering:
            self._filtering.ask()

    def action_clear_filter(self) -> None:
        if self._filtering:
            self._filtering.clear()

    def action_undo(self) -> None:
        if self.workspace and self._filtering:
            self._filtering.follow_history(self.workspace.undo())
            self.workspace.changed()

    def action_redo(self) -> None:
        if self.workspace and self._filtering:
            self._filtering.follow_history(self.workspace.redo())
            self.workspace.changed()

    def action_copy(self) -> None:
        from coretui.tui.clipboard import copy_and_tell

        if self.pane:
            copy_and_tell(self, self.pane.text_to_copy())

    def action_show_command(self) -> None:
        from coretui.tui.app_dialogs import show_command

        if self.pane:
            show_command(self, self.pane, self.launch)

    def action_export(self) -> None:
        from coretui.tui.exports import offer_exports, report_export

        if self.workspace and self.pane:
            report = report_export(self.workspace, self.launch)
            offer_exports(self, self.workspace, [*self.pane.exports(), report])

    def action_help(self) -> None:
        from coretui.tui.help import show_help

        show_help(self, self.pane, PANES[self.current].title)

    def action_palette(self) -> None:
        from coretui.tui.palette import show_palette, workspace_commands

        keyless_commands = []
        if self.workspace and self.autosave.writer:
            keyless_commands = workspace_commands(
                self, self.workspace, self.autosave.writer, self.opener
            )
        show_palette(self, self.switcher, keyless_commands)

    # Drawing.

    def redraw_bars(self) -> None:
        if self._progress_timer:
            if self.tasks.running:
                self._progress_timer.resume()
            else:
                self._progress_timer.pause()
            self._filter.set_class(any(self._filters_shown()), "in-force")
            for bar in (self._tabs, self._filter, self._status, self._footer):
                bar.redraw()

    def _show_progress(self) -> None:
        self.redraw_bars()
        if self.pane:
            self.pane.tick()

    def _update_screen(self) -> None:
        if self.pane:
            self.pane.update()
        self.redraw_bars()

    def _live_keys(self) -> list[KeyAction]:
        """Return the keys that would act now. While the user types, the app's own do not."""
        if self.pane is None:
            return enabled_keys_of(self)
        if self.pane.is_typing:
            return enabled_keys_of(self.pane)
        return enabled_keys_of(self.pane) + enabled_keys_of(self)

    def _draw_tabs(self, width: int, height: int) -> list[Text]:
        return [tabs_line(self.current, width)]

    def _filters_shown(self) -> tuple[str, str]:
        """Return the edge filter that the graph on screen was read with, and the node filter."""
        if self.workspace is None:
            return "", ""
        return self.workspace.edges_where_read, self.workspace.view.where

    def _draw_filter(self, width: int, height: int) -> list[Text]:
        return [filter_line(*self._filters_shown(), width)]

    def _draw_status(self, width: int, height: int) -> list[Text]:
        title = safe(self.launch.title, self.ascii_only)
        return [status_line(title, self.launch.narrowing, self.workspace, self.tasks, width)]

    def _draw_footer(self, width: int, height: int) -> list[Text]:
        urgent = self.pane.urgent_actions() if self.pane else ()
        return [footer_line(self._live_keys(), width, urgent)]


def _draw_too_small(width: int, height: int) -> list[Text]:
    needed = f"{_SMALLEST_WINDOW.width}x{_SMALLEST_WINDOW.height}"
    return wrapped(f"The window is too small: coretui needs {needed}. q quits.", width)
