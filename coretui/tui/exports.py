"""Describes what a pane can export, asks the user for a file, and writes it in the background."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from coretui.analysis.added import Added
from coretui.analysis.base import Analysis, Request
from coretui.analysis.compare import CompareRequest
from coretui.analysis.rank import NodeSet
from coretui.analysis.report import ReportRequest
from coretui.analysis.subgraph import Subgraph
from coretui.analysis.summary import SummaryRequest
from coretui.analysis.whatif import WhatIfRequest
from coretui.export.content import Content
from coretui.export.figures import as_figure, is_figure
from coretui.export.graph_files import as_graph_file
from coretui.export.page import as_page
from coretui.export.tables import as_table, form_for
from coretui.report.chart import Curves
from coretui.report.rerun import report_command
from coretui.report.table import ResultTable
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.tui.base_app import BaseApp
from coretui.tui.paths import complete_path
from coretui.tui.state.launch import Launch
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.dialogs import Choice, Confirm, Form, Picker, Question

_TABLE_HINT = "For Excel, end the name in .xlsx or .excel.csv. Also: .csv, .tsv, .json."
_CURVES_HINT = "End the name in .csv for a table, or in .png, .pdf or .svg for a figure."
_FIGURE_HINT = "End the name in .png, .pdf or .svg."
_REPORT_HINT = "One file for any browser, with your plan, edits, marks, filter and comparison."
GRAPH_HINT = "End the name in .csv for a table, or in .graphml or .gexf for a graph."


@dataclass(frozen=True)
class Export:
    """Something that the user can write to a file."""

    title: str
    ending: str
    """The end of the proposed file name, such as 'rank.csv'."""
    content: Callable[[Job, str], Content]
    """Makes the file's content, on a worker thread. The path's extension may choose a format."""
    hint: str = ""
    """Advice that is shown under the file name."""


def table_export(title: str, ending: str, table: Callable[[Job], ResultTable]) -> Export:
    """Return the export of a table, which is computed only if the user chooses it."""

    def content(job: Job, path: str) -> Content:
        return as_table(table(job), form_for(path))

    return Export(title, ending, content, _TABLE_HINT)


def graph_export(title: str, ending: str, request: Request[Subgraph], analysis: Analysis) -> Export:
    """Return the export of the graph that answers a request."""

    def content(job: Job, path: str) -> Content:
        return as_graph_file(request.answer(analysis, job), path)

    return Export(title, ending, content, GRAPH_HINT)


def curves_export(title: str, ending: str, curves: Curves, table: ResultTable) -> Export:
    """Return the export of a chart: as a figure or as its table, whichever the file name asks."""

    def content(job: Job, path: str) -> Content:
        if is_figure(path):
            return as_figure(curves, path)
        return as_table(table, form_for(path))

    return Export(title, ending, content, _CURVES_HINT)


def figure_export(title: str, ending: str, curves: Curves) -> Export:
    """Return the export of a chart as a figure."""
    return Export(title, ending, lambda _, path: as_figure(curves, path), _FIGURE_HINT)


def report_export(workspace: Workspace, launch: Launch) -> Export:
    """Return the export of the HTML report, with what the panes show now."""
    original = workspace.original
    request = _report_request(workspace)

    def content(job: Job, path: str) -> Content:
        report = request.answer(original, job)
        return as_page(report, launch.command_line(report_command(report), original))

    return Export("Report for a colleague (HTML)", "report.html", content, _REPORT_HINT)


def _report_request(workspace: Workspace) -> ReportRequest:
    """Return the request for a report on the user's work, and on all that the panes show."""
    compared = workspace.compared
    added: list[Added] = []
    shown = [request for of_pane in workspace.for_report for request in of_pane()]
    for request in shown:
        if isinstance(request, CompareRequest):
            compared = request
        elif isinstance(request, Added) and request not in added:
            added.append(request)
    if compared is not None and compared.edits is not None:
        compared = None  # The report has a section of its own on the edits.
    summary = SummaryRequest(
        WhatIfRequest(workspace.history.edits),
        apply=bool(workspace.graph_edits) and workspace.applied,
        where=workspace.view.where,
        search=workspace.view.search,
        marked=NodeSet(workspace.marked.copy()),
        compare=compared,
    )
    return ReportRequest(summary, added=tuple(added))


def offer_exports(app: BaseApp, workspace: Workspace, exports: Sequence[Export]) -> None:
    """Ask which export the user wants, if there are several, and lead them through writing it."""

    def begin(export: Export) -> None:
        _ExportSteps(app, workspace, export).ask_path()

    if len(exports) == 1:
        begin(exports[0])
        return
    choices = [
        Choice(export.title, workspace.file_name(export.ending), export) for export in exports
    ]
    app.ask(Picker("Export", choices), begin)


@dataclass(frozen=True)
class _ExportSteps:
    """Asks for a path, confirms it, and writes. A refusal or a failure leads back to the path."""

    app: BaseApp
    workspace: Workspace
    export: Export

    def ask_path(self, path: str = "", problem: str = "") -> None:
        """Ask for the file's name. After a failed attempt, show its `path` and its `problem`."""
        export = self.export
        proposed = path or self.workspace.file_name(export.ending)
        question = Question("File", proposed, complete_path)
        form = Form(f"Export: {export.title}", [question], self._parse_path, export.hint)
        self.app.ask(form, self._confirm)
        if problem:
            form.call_after_refresh(form.complain, problem)

    def _parse_path(self, text: str) -> str:
        """Return the path that was typed. Raise InputError if it is empty or names an input."""
        if not text.strip():
            raise InputError("give a file name")
        path = os.path.expanduser(text.strip())
        self.workspace.guard.check(path)
        return path

    def _confirm(self, path: str) -> None:
        """Write the file, but ask first if it exists or its name has no extension."""
        if os.path.exists(path):
            question = f"{path} exists. Overwrite it?"
        elif "." not in os.path.basename(path):
            question = f"{path} has no extension to choose its format. Write it anyway?"
        else:
            self._write(path)
            return

        def answered(has_agreed: bool | None) -> None:
            if has_agreed:
                self._write(path)
            else:
                self.ask_path(path)

        self.app.push_screen(Confirm(question), answered)

    def _write(self, path: str) -> None:
        guard = self.workspace.guard

        def work(job: Job) -> str:
            content = self.export.content(job, path)
            job.begin("writing")
            return guard.write(path, content._replace(pieces=_cancellable_pieces(content, job)))

        def done(remark: str) -> None:
            self.app.say(f"Wrote {os.path.abspath(path)}{remark}")

        self.workspace.tasks.start(f"export to {path}", work, done, partial(self.ask_path, path))


def _cancellable_pieces(content: Content, job: Job) -> Iterator[str | bytes]:
    """Yield the pieces of a file, and raise Cancelled between two if the job was stopped."""
    for piece in content.pieces:
        job.check()
        yield piece
