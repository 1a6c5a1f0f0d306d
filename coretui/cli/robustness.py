"""The commands `collapse` and `stability`."""

import shutil
import sys
import textwrap
from typing import Annotated, Literal

import typer

from coretui.analysis.settings import Settings
from coretui.cli.console import notice, speaks_utf8
from coretui.cli.options import Ascii, Figure, Output, Seed, Source, Top, share_option


def collapse(
    source: Source,
    output: Output,
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME]...", help="The nodes; all if none is named.", show_default=False
        ),
    ] = None,
    top: Top = None,
) -> None:
    """Find how few edges would drop a node. --json also lists the edges."""
    from coretui.analysis.collapse import CollapseRequest
    from coretui.cli.session import Session
    from coretui.report.collapse import collapse_table, explain_collapse
    from coretui.report.text import safe

    request = CollapseRequest(tuple(names or ()))
    session = Session(source, output, request)
    collapses = session.ask(request)
    edges: Literal["names"] | None = "names" if output.form == "json" else None
    telling_first = session.is_for_people and not names
    session.emit(collapse_table(collapses, edges, telling_first), top, "cost")
    for row, name in enumerate(request.names if session.is_for_people else ()):
        pairs = map(collapses.graph.names.take, collapses.found.witness(row))
        lines = [f"{name}: {explain_collapse(collapses, row)}"]
        lines += ["  " + " - ".join(edge) for edge in pairs]
        print("", *(safe(line, not speaks_utf8(sys.stdout)) for line in lines), sep="\n")


def stability(
    source: Source,
    output: Output,
    remove: Annotated[
        float, share_option(metavar="P", help="The chance that an edge is lost.")
    ] = 0.05,
    insert: Annotated[
        float,
        share_option(metavar="SHARE", help="Distance-2 pairs to add, as a share of the edges."),
    ] = 0.0,
    runs: Annotated[int, typer.Option(metavar="N", help="Noisy copies to try.")] = 200,
    seed: Seed = 0,
    curve: Annotated[
        bool, typer.Option("--curve", help="List the graph's resilience by noise level instead.")
    ] = False,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Find which core numbers survive noise in the data."""
    from coretui.analysis.stability import ResilienceRequest, StabilityRequest
    from coretui.cli.session import Session, show_curves
    from coretui.measures.noise_level import Noise
    from coretui.report import stability as report

    request = StabilityRequest(Noise(remove, insert, runs))
    by_level = ResilienceRequest(request.noise)
    session = Session(source, output, request, Settings(seed=seed), [figure], ascii_only=ascii_only)
    for_people = session.is_for_people
    if curve:
        noisy, table, findings = None, report.curve_table(session.ask(by_level)), []
    else:
        noisy = session.ask(request)
        table, findings = report.stability_table(noisy, for_people), report.findings(noisy)
    if figure or for_people:
        curves = report.resilience_curves(session.ask(by_level), noisy)
        session.save_figure(curves, figure)
    session.emit(table, top, key="kept")
    if for_people:
        print()
        show_curves(curves, ascii_only)
    for finding in findings:
        if for_people:
            print(textwrap.fill(finding, shutil.get_terminal_size().columns))
        else:
            notice(finding)
