"""The command `stability`."""

from typing import Annotated

import typer

from coretui.analysis.settings import Settings
from coretui.analysis.stability import ResilienceRequest, StabilityRequest
from coretui.cli.console import notice
from coretui.cli.options import Ascii, Figure, GraphInput, Output, Seed, Top
from coretui.cli.session import CommandSession
from coretui.cli.terminal import print_curves, print_paragraph
from coretui.export import answers
from coretui.report.stability import curve_table, findings, resilience_curves, stability_table


def stability(
    source: GraphInput,
    output: Output,
    request: StabilityRequest,
    seed: Seed = Settings.seed,
    curve: Annotated[
        bool, typer.Option("--curve", help="List the graph's resilience by noise level instead.")
    ] = False,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Find which core numbers survive noise in the data."""
    session = CommandSession(
        source, output, request, Settings(seed=seed), also_written=[figure], ascii_only=ascii_only
    )
    if curve:
        _give_curve(session, ResilienceRequest(request.noise), top, figure)
    else:
        _give_nodes(session, request, top, figure)


def _give_curve(
    session: CommandSession, request: ResilienceRequest, top: int | None, figure: str | None
) -> None:
    curve = answers.resilience(session, request, figure)
    session.emit(curve_table(curve), top)
    if session.is_for_people:
        print()
        print_curves(resilience_curves(curve), session.ascii_only)


def _give_nodes(
    session: CommandSession, request: StabilityRequest, top: int | None, figure: str | None
) -> None:
    noisy = answers.stability(session, request, figure)
    if not session.is_for_people:
        session.emit(stability_table(noisy), top)
        for finding in findings(noisy):
            notice(finding)
        return
    curve = session.ask(ResilienceRequest(request.noise))
    session.emit(stability_table(noisy, shaky_first=True), top, key="kept")
    print()
    print_curves(resilience_curves(curve, noisy), session.ascii_only)
    for finding in findings(noisy):
        print_paragraph(finding)
