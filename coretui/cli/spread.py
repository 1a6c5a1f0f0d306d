"""The command `spread`."""

from typing import Annotated

import typer

from coretui.cli.console import notice
from coretui.cli.options import Ascii, Figure, Output, Sampling, Source, Top, share_option


def spread(
    source: Source,
    sampling: Sampling,
    output: Output,
    method: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A seed method, or all. Repeatable.",
            show_default="rs_od, is_od, kshell, degree, random, greedy",
        ),
    ] = None,
    fraction: Annotated[
        float | None,
        share_option(metavar="SHARE", help="The share of nodes to seed.", show_default="0.2"),
    ] = None,
    count: Annotated[int | None, typer.Option(metavar="N", help="Or their number.")] = None,
    seeds: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Or your own: one name a line, or saved seeds."),
    ] = None,
    beta: Annotated[
        float | None,
        share_option(
            metavar="P", help="The chance to infect.", show_default="just above the threshold"
        ),
    ] = None,
    mu: Annotated[float, share_option(metavar="P", help="The chance to recover.")] = 0.01,
    steps: Annotated[int, typer.Option(metavar="N", help="Steps per outbreak.")] = 15,
    runs: Annotated[int, typer.Option(metavar="N", help="Outbreaks to average over.")] = 50,
    save_seeds: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write each method's seeds.")
    ] = None,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Choose spreaders, and compare how far they reach in the SIR model."""
    from coretui.analysis.lists import SeedsRequest
    from coretui.analysis.spread import SpreadRequest
    from coretui.cli.session import Session, show_curves
    from coretui.export.text_tables import as_csv
    from coretui.report.spread import describe_setup, seed_table, spread_curves, spread_table
    from coretui.spread.sir import Epidemic

    own = None if seeds is None else SeedsRequest(seeds)
    epidemic = Epidemic(beta, mu, steps, runs)
    request = SpreadRequest(tuple(method or ()), fraction, count, own, epidemic)
    session = Session(
        source, output, request, sampling.settings(), [save_seeds, figure], ascii_only=ascii_only
    )
    result = session.ask(request)
    notice(describe_setup(result.setup))
    if save_seeds is not None:
        session.write(as_csv(seed_table(result), output.raw_names), save_seeds)
    session.save_figure(spread_curves(result), figure)
    if session.is_for_people:
        show_curves(spread_curves(result), ascii_only)
    session.emit(spread_table(result, last_only=session.is_for_people), top)
    if any(name.startswith("is_") for name in result.seeds):
        session.mark_sampled()
