"""The command `report`."""

import shlex
import shutil
import sys
import textwrap
from typing import TYPE_CHECKING, Annotated, Any

import typer

from coretui.cli.console import hide_progress, notice, speaks_utf8
from coretui.cli.edits import typed_edits
from coretui.cli.options import Output, Sampling, Source

if TYPE_CHECKING:
    from coretui.analysis.report import Summary

_WIDEST = 100


def _state(*flags: str, **details: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="Your edits, filter and marks", **details)


def report(
    source: Source,
    sampling: Sampling,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the whole report, as HTML."),
    ] = None,
    top: Annotated[int, typer.Option(metavar="N", help="Nodes to list per question.")] = 10,
    budget: Annotated[
        int, typer.Option(metavar="N", help="Critical edges, and nodes, to find; 0 for none.")
    ] = 5,
    count: Annotated[
        int | None,
        typer.Option(metavar="N", help="Seeds to spread from.", show_default="up to 10"),
    ] = None,
    remove: Annotated[
        list[str] | None, _state(metavar="A B", help="Remove this edge. Repeatable.")
    ] = None,
    insert: Annotated[
        list[str] | None, _state(metavar="A B", help="Insert this edge. Repeatable.")
    ] = None,
    remove_node: Annotated[
        list[str] | None, _state(metavar="NAME", help="Remove this node. Repeatable.")
    ] = None,
    anchor: Annotated[
        list[str] | None, _state(metavar="NAME", help="Anchor this node. Repeatable.")
    ] = None,
    edits: Annotated[
        str | None,
        _state(metavar="FILE", help="Edits from 'critical' or the app; they come first."),
    ] = None,
    apply: Annotated[
        bool, _state("--apply", help="Describe the edited graph, not the one that was read.")
    ] = False,
    where: Annotated[
        str, _state(metavar="FILTER", help="Top nodes only among, say, 'core>=5'.")
    ] = "",
    mark: Annotated[
        list[str] | None, _state(metavar="NAME", help="Point this node out. Repeatable.")
    ] = None,
    marks: Annotated[
        str | None, _state(metavar="FILE", help="Or these: one name a line, or a node column.")
    ] = None,
) -> None:
    """Print the findings, or write one HTML file to send to a colleague."""
    from coretui.analysis.lists import MarksRequest
    from coretui.analysis.report import ReportRequest, SummaryRequest
    from coretui.analysis.whatif import WhatIfRequest
    from coretui.cli.session import Session
    from coretui.export.page import as_page
    from coretui.report.summary import report_flags

    tried = WhatIfRequest(file=edits, named=typed_edits(remove))
    listed = None if marks is None else MarksRequest(marks)
    request = ReportRequest(
        SummaryRequest(tried, apply, where, tuple(mark or ()), listed), top, budget, count
    )
    session = Session(
        source, Output(output), request, sampling.settings(), samples=output is not None
    )
    if output is None:
        summary = session.ask(request.summary)
        _print_findings(summary)
        if session.is_for_people:
            notice("-o report.html writes the whole report, with the map, tables and curves")
    else:
        whole = session.ask(request)
        summary = whole.summary
        reading = shlex.split(source.reading.options().flags())
        words = ["coretui", "report", source.graph, *reading, *report_flags(whole)]
        session.write(as_page(whole, shlex.join(words)), output)
    if summary.unknown_marks:
        notice(f"warning: {_unknown(summary.unknown_marks)} in {marks}")


def _unknown(names: list[str]) -> str:
    from coretui.runtime.errors import count, quote

    more = f" or {count(len(names) - 1, 'other name')}" * (len(names) > 1)
    return f"no node goes by {quote(names[0])}{more}"


def _print_findings(summary: "Summary") -> None:
    """Wrapped for a terminal, and otherwise with one line for each finding and each detail."""
    from coretui.report.findings import findings_of
    from coretui.report.summary import describe_choices, describe_size
    from coretui.report.text import safe

    def show(text: str, indent: str = "") -> None:
        text = safe(text, not speaks_utf8(sys.stdout))
        width = min(_WIDEST, shutil.get_terminal_size().columns)
        lines = textwrap.wrap(text, max(20, width - len(indent))) if sys.stdout.isatty() else [text]
        print(*(indent + line for line in lines), sep="\n")

    hide_progress()
    show(f"{summary.facts.graph.origin.name}: {describe_size(summary)}")
    for line in describe_choices(summary):
        show(line)
    for finding in findings_of(summary.facts):
        print()
        show(finding.text)
        show(finding.detail, "  ")
