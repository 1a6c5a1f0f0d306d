"""Reads a graph in the background, and deals with a file that is unclear or cannot be read.

The first frame must not wait for numpy. So readers and dialogs are imported where they are used.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from rich.text import Text

from coretui.report.text import safe
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.mentions import with_flags
from coretui.tui.autosave import Autosave
from coretui.tui.base_app import BaseApp
from coretui.tui.look import ALARM, DIM
from coretui.tui.panes.catalogue import PANES
from coretui.tui.state.launch import Launch
from coretui.tui.state.tasks import Tasks
from coretui.tui.widgets.canvas import Canvas, wrapped

if TYPE_CHECKING:
    from coretui.tui.state.resuming import Opened
    from coretui.tui.state.storage import WorkspaceFile
    from coretui.tui.state.workspace import Workspace


class GraphOpener:
    """Opens graphs for the app. The graph that is showing stays until another has been read."""

    def __init__(
        self,
        app: BaseApp,
        tasks: Tasks,
        autosave: Autosave,
        launch: Launch,
        workspace: "Callable[[], Workspace | None]",
        on_opened: "Callable[[Opened], object]",
    ) -> None:
        """`workspace` gives the one that is showing, and `on_opened` shows a new graph."""
        self._app = app
        self._tasks = tasks
        self._autosave = autosave
        self._workspace = workspace
        self._on_opened = on_opened
        self.launch = launch
        """The graph that is showing, or with none, the one that was last tried."""
        self.failure = ""
        """Why no graph is showing. It is empty if one is, or may yet be."""
        self.waiting_note = Canvas(self._draw_waiting_note, "waiting")
        """What stands in place of the panes until the first graph has been read."""
        self._failed_launch: Launch | None = None
        """A file that just failed to open while another stays. `read_again` tries it again."""
        self._warnings_told: set[str] = set()
        """The file's warnings so far, which need no repeating when its edge filter changes."""

    def open(self, launch: Launch) -> None:
        """Start to read a graph, with the work that was saved for it."""
        self._autosave.save_now()
        writer = self._autosave.writer
        file_in_use = writer.file if writer else None
        self._failed_launch = None
        if self._workspace() is None:
            self.launch = launch
            self._set_failure("")
        self._tasks.start(
            "reading",
            work=partial(_read, launch, file_in_use),
            done=partial(self._finish_reading, launch),
            failed=partial(self._report_failure, launch),
        )

    def choose_file(self) -> None:
        """Ask for another file, and open it with the present settings."""
        from coretui.tui.opening.file_picker import FilePicker
        from coretui.tui.state.recent import recent_files

        def open_path(path: str) -> None:
            launch = Launch(path, threads=self.launch.threads)
            self.open(self._with_present_settings(launch))

        def ask_path() -> None:
            self._app.ask(FilePicker(recent_files()), open_path)

        self._autosave.save_then("Open another file", ask_path)

    def read_again(self) -> None:
        """Show the import screen for the file that just failed, or else for the present one."""
        launch = self._with_present_settings(self._failed_launch or self.launch)
        self._failed_launch = None
        ask = partial(self._ask_how_to_read, launch)
        self._autosave.save_then("Read the file again", ask)

    def show(self, opened: "Opened") -> None:
        """Show a graph that has been read, in place of the present one."""
        self.launch = opened.launch
        self._on_opened(opened)

    def greet(self, opened: "Opened") -> None:
        """Tell the user what was resumed with a graph, and what went wrong in opening it."""
        untold = [each for each in opened.graph.origin.warnings if each not in self._warnings_told]
        self._warnings_told.update(untold)
        warnings = [f"Warning: {warning}." for warning in untold]
        if opened.problems or warnings:
            self._app.complain(" ".join([opened.greeting, *opened.problems, *warnings]).strip())
        elif opened.greeting:
            self._app.say(opened.greeting)

    def _finish_reading(self, launch: Launch, outcome: "Opened | InputError") -> None:
        if not isinstance(outcome, InputError):
            self._warnings_told.clear()
            self.show(outcome)
            return
        if self._workspace() is None:
            # This shows if the user leaves the import screen without an answer.
            self._set_failure(with_flags(str(outcome)))
        self._ask_how_to_read(launch)

    def _report_failure(self, launch: Launch, problem: str) -> None:
        if self._workspace() is None:
            self._set_failure(problem)
        else:
            self._failed_launch = launch
            self._app.complain(f"{problem} (press : to change how the file is read)")

    def _set_failure(self, problem: str) -> None:
        self.failure = problem
        self.waiting_note.redraw()

    def _ask_how_to_read(self, launch: Launch) -> None:
        from coretui.tui.opening.import_screen import ImportScreen

        # The screen shows every option in force, so no saved option may be added to its answer.
        launch = replace(launch, resumes_options=False, accepts_guess=True)
        self._app.ask(ImportScreen(self._app, self._tasks, launch), self.open)

    def _with_present_settings(self, launch: Launch) -> Launch:
        workspace = self._workspace()
        settings = workspace.original.settings if workspace else self.launch.settings
        return replace(launch, settings=settings)

    def _draw_waiting_note(self, width: int, height: int) -> list[Text]:
        ascii_only = self._app.ascii_only
        if not self.failure:
            note = f"Reading {safe(self.launch.title, ascii_only)}... Keys act once it is open."
            return wrapped(Text(note, DIM), width)
        message = Text(safe(self.failure, ascii_only), ALARM)
        advice = Text("Press : to read it in another way, or to open another file. q quits.", DIM)
        return [*wrapped(message, width), Text(), *wrapped(advice, width)]


def _read(launch: Launch, file_in_use: "WorkspaceFile | None", job: Job) -> "Opened | InputError":
    """Read a graph on a worker thread.

    If the file can be read in several ways, or was read by a guess, return that as an error, since
    the user can settle it. Any other error is raised.
    """
    job.begin("reading")
    _import_what_a_graph_needs()
    from coretui.readers.tables.rivals import Unclear
    from coretui.tui.state.resuming import UnacceptedGuess, open_with_work

    try:
        return open_with_work(launch, job, file_in_use)
    except (Unclear, UnacceptedGuess) as question:
        return question


def _import_what_a_graph_needs() -> None:
    """Import the panes and the app's dialogs, so that the app's own thread need not stall later."""
    for entry in PANES.values():
        entry.load()
    import_module("coretui.tui.palette")
    import_module("coretui.tui.help")
    import_module("coretui.tui.filtering")
