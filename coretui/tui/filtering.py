"""Puts filters in force. A new edge filter means a new graph, to which the work is carried over."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from textual.timer import Timer

from coretui.analysis.base import Analysis
from coretui.analysis.filters import columns_in, nodes_where
from coretui.graph.simple import Graph
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.tui.base_app import BaseApp
from coretui.tui.filter_line import FilterLine
from coretui.tui.opening.opener import GraphOpener
from coretui.tui.state.filters import FilterNames, Filters
from coretui.tui.state.launch import Launch
from coretui.tui.state.resuming import carry_over
from coretui.tui.state.storage import WorkspaceFile
from coretui.tui.state.workspace import Workspace
from coretui.tui.switcher import HOME_PANE, PaneSwitcher

Result = TypeVar("Result")

_TASK = "filtering"
# While a dialog keeps a result waiting, this is how often to look whether it has closed.
_POLL_SECONDS = 0.1


class Filtering:
    """Changes the filters of one workspace, which is stored in `file`."""

    def __init__(
        self,
        app: BaseApp,
        workspace: Workspace,
        file: WorkspaceFile,
        opener: GraphOpener,
        switcher: PaneSwitcher,
    ) -> None:
        self._app = app
        self._workspace = workspace
        self._file = file
        self._opener = opener
        self._switcher = switcher
        self._wait_for_dialog: Timer | None = None

    def ask(self) -> None:
        """Open the filter line with its present text."""
        names = FilterNames(self._workspace.original.graph)
        self._open_line(names.join(self._workspace.filters))

    @property
    def can_clear(self) -> bool:
        """Whether Esc would remove a filter, which it does only in the list of nodes."""
        is_in_list = self._switcher.current == HOME_PANE
        return is_in_list and self._left_by_clearing() != self._workspace.filters

    def clear(self) -> None:
        """Remove the filter, as one step that can be undone."""
        message = "The filter is removed; u brings it back."
        self._replace(self._left_by_clearing(), self._app.complain, message)

    def _left_by_clearing(self) -> Filters:
        """Return no filters, or the edge filter if another pane led here.

        That pane set only the node filter, and the next Esc goes back to it on the same graph.
        """
        if self._switcher.has_way_back:
            return Filters(edges=self._workspace.edges_where)
        return Filters()

    def follow_history(self, message: str) -> None:
        """Say what was undone or redone, and read the file again if that was an edge filter."""
        workspace = self._workspace
        self._cancel()
        self._app.say(message)
        if workspace.edges_where == workspace.edges_where_read:
            return

        def keep_present_edges(problem: str) -> None:
            workspace.edges_where = workspace.edges_where_read
            self._app.complain(f"The edge filter stays as it is: {problem}")

        launch = self._launch_with(workspace.edges_where)
        show = partial(self._show_graph, launch, message)
        self._start(launch.load, show, keep_present_edges, quiet=False)

    def _open_line(self, line: str, problem: str = "") -> None:
        self._app.ask(FilterLine(self._workspace, line, problem), self._accept_line)

    def _accept_line(self, line: str) -> None:
        """Try a typed line. If it fails on the data, the line opens again with the reason."""
        names = FilterNames(self._workspace.original.graph)
        self._replace(names.split(line, self._workspace.filters), partial(self._open_line, line))

    def _replace(
        self, filters: Filters, failed: Callable[[str], object], message: str = ""
    ) -> None:
        """Try both filters in the background, and put them in force only if they work."""
        workspace = self._workspace
        analysis = workspace.analysis
        launch = self._launch_with(filters.edges)
        needs_reading = filters.edges != workspace.edges_where_read

        def try_filters(job: Job) -> Graph | None:
            _try_on_known_values(filters.nodes, analysis, job)
            return _read_some_edges(launch, job) if needs_reading else None

        def put_in_force(graph: Graph | None) -> None:
            workspace.set_filters(filters)
            workspace.show_columns(columns_in(filters.nodes, workspace.graph))
            if graph is not None:
                self._show_graph(launch, message, graph)
            elif message:
                self._app.say(message)

        self._start(try_filters, put_in_force, failed, quiet=not needs_reading)

    def _start(
        self,
        work: Callable[[Job], Result],
        done: Callable[[Result], object],
        failed: Callable[[str], object],
        quiet: bool,
    ) -> None:
        """Start a task in place of any earlier one. Its result waits while a dialog is open.

        The user may open one while the file is being read, and it belongs to the present graph.
        """

        def finish(result: Result) -> None:
            if len(self._app.screen_stack) > 1:
                self._wait_for_dialog = self._app.set_timer(_POLL_SECONDS, partial(finish, result))
            elif self._opener.launch is launch:  # Otherwise the dialog has opened another graph.
                done(result)

        self._cancel()
        launch = self._opener.launch
        self._workspace.tasks.start(_TASK, work, finish, failed, quiet)

    def _cancel(self) -> None:
        self._workspace.tasks.drop(_TASK)
        if self._wait_for_dialog:
            self._wait_for_dialog.stop()

    def _launch_with(self, edges_where: str) -> Launch:
        launch = self._opener.launch
        return replace(launch, options=replace(launch.options, edges_where=edges_where or None))

    def _show_graph(self, launch: Launch, message: str, graph: Graph) -> None:
        """Show a graph that was read with another edge filter, with the work as it is now."""
        snapshot = self._workspace.snapshot(self._switcher.current)
        if snapshot.pane == HOME_PANE:
            # The ranking is a new one, so the cursor starts at its top and not on the old node.
            snapshot = replace(snapshot, node=None)
        opened = carry_over(snapshot, self._workspace.original.graph, graph, launch, self._file)
        greeting = f"{message} {opened.greeting}".strip()
        self._opener.show(opened._replace(greeting=greeting))


def _try_on_known_values(where: str, analysis: Analysis, job: Job) -> None:
    """Raise if a node filter fails on the values, as when it compares a date with a number.

    A filter that needs a measure to be computed first is not tried.
    """
    if all(column.is_ready(analysis) for column in columns_in(where, analysis.graph)):
        nodes_where(where, analysis, job)


def _read_some_edges(launch: Launch, job: Job) -> Graph:
    """Read a graph, or raise an InputError with the reader's reason if its filter leaves none."""
    graph = launch.load(job)
    if launch.options.edges_where and not graph.edge_count:
        raise InputError("; ".join(graph.origin.warnings) or "no edge is left")
    return graph
