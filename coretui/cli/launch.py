"""The command that opens the app."""

import os
from typing import Annotated

import typer

from coretui.analysis.settings import Settings
from coretui.cli.interactive import explore
from coretui.cli.options import GRAPH_HELP, Ascii, Loading
from coretui.runtime.options import declared_fields
from coretui.tui.state.launch import Launch


def open_app(
    context: typer.Context,
    loading: Loading,
    settings: Settings,
    graph: Annotated[
        str | None, typer.Argument(metavar="GRAPH", help=GRAPH_HELP, show_default=False)
    ] = None,
    demo: Annotated[bool, typer.Option("--demo", help="Open a generated sample.")] = False,
    ascii_only: Ascii = False,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Start anew, leaving saved work aside.")
    ] = False,
) -> None:
    """Explore a graph in the app. 'coretui GRAPH' is short for this."""
    has_graph = graph is not None
    if demo == has_graph:
        raise typer.BadParameter("give either a graph file or --demo")
    if graph == "-" and os.isatty(0):
        raise typer.BadParameter("nothing is piped in", param_hint="-")
    given = _settings_given(context)
    launch = Launch(
        graph, loading.reading, settings, loading.threads, flags_given=given, fresh=fresh
    )
    raise typer.Exit(explore(launch, ascii_only))


def _settings_given(context: typer.Context) -> frozenset[str]:
    """Return the settings whose flags were typed. Only these override those of saved work."""
    given = set()
    for declared in declared_fields(Settings):
        source = context.get_parameter_source(declared.name)
        if source is not None and source.name != "DEFAULT":
            given.add(declared.name)
    return frozenset(given)
