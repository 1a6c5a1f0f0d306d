"""The command `report`."""

from dataclasses import replace
from typing import Annotated

import typer

from coretui.analysis.added import ADDED_COMMANDS, parse_added
from coretui.analysis.chance import ChanceRequest
from coretui.analysis.command import spell_command
from coretui.analysis.compare import VERSIONS_HEADING, CompareRequest, RecordVersions
from coretui.analysis.lists import MarksRequest
from coretui.analysis.report import ReportRequest
from coretui.analysis.settings import Settings
from coretui.analysis.summary import CHOICES_HEADING, Summary
from coretui.cli.console import notice
from coretui.cli.options import GraphInput, Output
from coretui.cli.session import CommandSession, announce_reading
from coretui.cli.terminal import print_paragraph
from coretui.cli.typed_edits import TypedEdits
from coretui.export.page import as_page
from coretui.report.rerun import report_command
from coretui.report.summary import describe_choices, describe_size, summary_findings
from coretui.report.versions import comparison_sentences
from coretui.runtime.errors import count, quote


def report(
    source: GraphInput,
    settings: Settings,
    typed: TypedEdits,
    request: ReportRequest,
    records: RecordVersions,
    against: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE",
            help="A later version, read with the same options. Repeatable.",
            rich_help_panel=VERSIONS_HEADING,
        ),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the whole report, as HTML."),
    ] = None,
    mark: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Point this node out. Repeatable.", rich_help_panel=CHOICES_HEADING
        ),
    ] = None,
    marks: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Or these: one name a line, or a node column.",
            rich_help_panel=CHOICES_HEADING,
        ),
    ] = None,
    add: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COMMAND",
            help="Also show this answer, say 'critical --anchor 5'. Repeatable. "
            f"Choose from: {', '.join(ADDED_COMMANDS)}.",
            rich_help_panel=CHOICES_HEADING,
        ),
    ] = None,
) -> None:
    """Print the findings, or write one HTML file to send to a colleague."""
    compare = None
    if against or records.is_given:
        compare = CompareRequest(tuple(against or ()), records)
    choices = replace(
        request.summary,
        edits=typed.request(),
        marked=tuple(mark or ()),
        marks=None if marks is None else MarksRequest(marks),
        compare=compare,
    )
    request = replace(request, summary=choices, added=tuple(map(parse_added, add or ())))
    session = CommandSession(source, Output(output), request, settings)
    if output is None:
        session.use.why_unasked = "it is for the page that -o writes"
        if not all(isinstance(each, ChanceRequest) for each in request.added):
            session.use.dismiss("add", session.use.why_unasked)
        summary = session.ask(request.opening)
        _print_findings(summary)
        if session.is_for_people:
            notice("-o report.html writes the whole report, with the map, tables and curves")
    else:
        whole = session.ask(request)
        summary = whole.summary
        command = report_command(whole)
        graph = session.analysis.graph
        line = spell_command(command, source.graph, source.loading.reading, graph, settings)
        session.write(output, as_page(whole, line))
    if summary.versions is not None:
        for other in summary.versions.other_graphs:
            announce_reading(other)
    if summary.unknown_marks:
        notice(f"warning: no node goes by {_list_briefly(summary.unknown_marks)} in {marks}")


def _list_briefly(names: list[str]) -> str:
    """Quote the first name, and count the others."""
    if len(names) == 1:
        return quote(names[0])
    return f"{quote(names[0])} or {count(len(names) - 1, 'other name')}"


def _print_findings(summary: Summary) -> None:
    print_paragraph(f"{summary.facts.graph.origin.name}: {describe_size(summary)}")
    for line in describe_choices(summary):
        print_paragraph(line)
    for finding in summary_findings(summary):
        print()
        print_paragraph(finding.text)
        print_paragraph(finding.detail, indent="  ")
    if summary.versions is not None:
        print()
        for sentence in comparison_sentences(summary.versions):
            print_paragraph(sentence)
