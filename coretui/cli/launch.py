"""The command that opens the app."""

import os
from typing import Annotated

import typer

from coretui.cli.interactive import explore
from coretui.cli.options import GRAPH_HELP, Reading, Sampling, Threads
from coretui.tui.state.launch import Launch


def open_app(
    context: typer.Context,
    reading: Reading,
    sampling: Sampling,
    graph: Annotated[
        str | None, typer.Argument(metavar="GRAPH", help=GRAPH_HELP, show_default=False)
    ] = None,
    demo: Annotated[bool, typer.Option("--demo", help="Open a generated sample.")] = False,
    ascii_only: Annotated[
        bool, typer.Option("--ascii", help="Draw with 7-bit characters only.")
    ] = False,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Start anew, leaving saved work aside.")
    ] = False,
    threads: Threads = None,
) -> None:
    """Explore a graph in the app. 'coretui GRAPH' is short for this."""
    if demo == (graph is not None):
        raise typer.BadParameter("give either a graph file or --demo")
    if graph == "-" and os.isatty(0):
        raise typer.BadParameter("nothing is piped in", param_hint="-")
    sources = {name: context.get_parameter_source(name) for name in vars(sampling)}
    given = frozenset(
        name for name, source in sources.items() if source and source.name != "DEFAULT"
    )
    launch = Launch(
        graph, reading.options(), sampling.settings(), threads, flags_given=given, fresh=fresh
    )
    raise typer.Exit(explore(launch, ascii_only))
