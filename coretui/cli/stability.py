"""The command `stability`."""

from typing import Annotated

import typer

from coretui.analysis.columns import any_sampled
from coretui.analysis.settings import Settings
from coretui.analysis.stability import MORE_CURVE_COLUMNS, ResilienceRequest, StabilityRequest
from coretui.cli.console import notice
from coretui.cli.options import Ascii, EditedInput, Figure, Output, Seed, Top
from coretui.cli.session import CommandSession
from coretui.cli.terminal import print_curves, print_paragraph
from coretui.export import answers
from coretui.measures.noise_level import REMOVE_OR_CONFIDENCE
from coretui.report.stability import (
    SHAKIEST_BY,
    advice_on_kept,
    curve_table,
    findings,
    resilience_curves,
    stability_table,
)
from coretui.report.two_mode import is_two_mode, within_one_side
from coretui.runtime.errors import OptionError


def stability(
    context: typer.Context,
    source: EditedInput,
    output: Output,
    request: StabilityRequest,
    seed: Seed = Settings.seed,
    curve: Annotated[
        bool,
        typer.Option("--curve", help="List figures for the whole graph by noise level instead."),
    ] = False,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Find which core numbers survive simulated noise in the data."""
    if request.noise.confidence and _was_typed(context, "remove"):
        raise OptionError(REMOVE_OR_CONFIDENCE)
    asked = ResilienceRequest(request.noise, request.more) if curve else request
    session = CommandSession(
        source, output, asked, Settings(seed=seed), also_written=[figure], ascii_only=ascii_only
    )
    if isinstance(asked, ResilienceRequest):
        _give_curve(session, asked, top, figure)
    else:
        _give_nodes(session, asked, top, figure)


def _was_typed(context: typer.Context, name: str) -> bool:
    """Say whether an option was given, which its value cannot tell if that is the default."""
    source = context.get_parameter_source(name)
    return source is not None and source.name == "COMMANDLINE"


def _give_curve(
    session: CommandSession, request: ResilienceRequest, top: int | None, figure: str | None
) -> None:
    curve = answers.resilience(session, request, figure)
    if request.noise.insert and is_two_mode(session.analysis.graph):
        notice(f"warning: {within_one_side('the added edges')}")
    more = MORE_CURVE_COLUMNS if session.is_for_people else request.more
    session.emit(curve_table(curve, more), top)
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
        if advice := advice_on_kept(noisy):
            notice(advice)
        return
    curve = session.ask(ResilienceRequest(request.noise))
    table = stability_table(noisy, for_people=True)
    session.emit(table, top, key=SHAKIEST_BY, asked=list(noisy.more))
    if any_sampled(noisy.more):
        session.mark_sampled()
    print()
    print_curves(resilience_curves(curve, noisy), session.ascii_only)
    for finding in findings(noisy):
        print_paragraph(finding)
