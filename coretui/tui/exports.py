"""Asking what to export and where to, and writing it in the background."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from coretui.analysis.base import Analysis, Request
from coretui.analysis.rank import NodeSet
from coretui.analysis.report import ReportRequest, SummaryRequest
from coretui.analysis.subgraph import Subgraph
from coretui.analysis.whatif import WhatIfRequest
from coretui.export.content import Content
from coretui.export.figures import as_figure, is_figure
from coretui.export.graph_files import as_graph_file
from coretui.export.page import as_page
from coretui.export.tables import as_table, form_for
from coretui.report.chart import Curves
from coretui.report.summary import report_flags
from coretui.report.table import ResultTable
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.tui.command_line import Command, spell_command
from coretui.tui.paths import complete_path
from coretui.tui.shell import Shell
from coretui.tui.state.launch import Launch
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.dialogs import Choice, Confirm, Form, Picker, Question

_TABLE_HINT = "For Excel, end the name in .xlsx or .excel.csv. Also: .csv, .tsv, .json."
GRAPH_HINT = "End the name in .csv for a table, or in .graphml or .gexf for a graph."


@dataclass(frozen=True)
class Export:
    title: str
    ending: str
    """Of the proposed file name, such as 'rank.csv'."""
    content: Callable[[Job, str], Content]
    """Runs in a worker. Takes the path, whose extension may choose a format."""
    hint: str = ""


def table_export(
    title: str,
    ending: str,
    table: Callable[[Job], ResultTable],
) -> Export:
    return Export(
        title, ending, lambda job, path: as_table(table(job), form_for(path)), _TABLE_HINT
    )


def graph_export(title: str, ending: str, request: Request[Subgraph], analysis: Analysis) -> Export:
    return Export(
        title,
        ending,
        lambda job, path: as_graph_file(request.answer(analysis, job), path),
        GRAPH_HINT,
    )


def curves_export(title: str, ending: str, curves: Curves, table: ResultTable) -> Export:
    return Export(
        title,
        ending,
        lambda _, path: (
            as_figure(curves, path) if is_figure(path) else as_table(table, form_for(path))
        ),
        "End the name in .csv for a table, or in .png, .pdf or .svg for a figure.",
    )


def report_export(workspace: Workspace, launch: Launch) -> Export:
    """Of the edits, marks and filter as they are now."""
    original, edits = workspace.original, workspace.history.edits
    summary = SummaryRequest(
        WhatIfRequest(edits),
        apply=bool(edits) and workspace.applied,
        where=workspace.view.where,
        marked=NodeSet(workspace.marked.copy()),
    )

    def content(job: Job, path: str) -> Content:
        report = ReportRequest(summary).answer(original, job)
        command = Command("report", report_flags(report), settings=())
        return as_page(report, spell_command(command, launch, original.graph, original.settings))

    hint = "One file for any browser, with your edits, marks and filter."
    return Export("Report for a colleague (HTML)", "report.html", content, hint)


def offer_exports(app: Shell, workspace: Workspace, exports: Sequence[Export]) -> None:
    def ask_path(export: Export, path: str = "", problem: str = "") -> None:
        question = Question("File", path or workspace.file_name(export.ending), complete_path)
        form = Form(f"Export: {export.title}", [question], checked, export.hint)
        app.ask(form, lambda path: confirm(export, path))
        if problem:
            form.call_after_refresh(form.complain, problem)

    def checked(text: str) -> str:
        if not text.strip():
            raise InputError("give a file name")
        path = os.path.expanduser(text.strip())
        workspace.guard.check(path)
        return path

    def confirm(export: Export, path: str) -> None:
        if os.path.exists(path):
            question = f"{path} exists. Overwrite it?"
        elif "." not in os.path.basename(path):
            question = f"{path} has no extension to choose its format. Write it anyway?"
        else:
            write(export, path)
            return
        app.push_screen(
            Confirm(question),
            lambda agreed: write(export, path) if agreed else ask_path(export, path),
        )

    def write(export: Export, path: str) -> None:
        guard = workspace.guard

        def work(job: Job) -> str:
            content = export.content(job, path)
            job.begin("writing")
            return guard.write(path, content._replace(pieces=_until_cancelled(content, job)))

        def done(remark: str) -> None:
            app.say(f"Wrote {os.path.abspath(path)}{remark}")

        workspace.tasks.start(
            f"export to {path}",
            work,
            done,
            lambda problem: ask_path(export, path, problem),
        )

    if len(exports) == 1:
        ask_path(exports[0])
    else:
        choices = [
            Choice(export.title, workspace.file_name(export.ending), export) for export in exports
        ]
        app.ask(Picker("Export", choices), ask_path)


def _until_cancelled(content: Content, job: Job) -> Iterator[str | bytes]:
    for piece in content.pieces:
        job.check()
        yield piece
