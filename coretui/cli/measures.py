"""The commands `info`, `rank`, `groups` and `deps`."""

import json
import sys
from dataclasses import replace
from typing import Annotated, Literal

import typer

from coretui.cli.console import hide_progress, notice, speaks_utf8
from coretui.cli.options import Ascii, Figure, Output, Sampling, Source, Top


def info(
    source: Source,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Say what was read, and how large each shell is."""
    from coretui.analysis.info import InfoRequest
    from coretui.cli.session import Session
    from coretui.report.info import info_facts, offered_facts, reading_facts
    from coretui.report.overview import describe_pieces

    request = InfoRequest()
    found = Session(source, Output(), request, announce=as_json).ask(request)
    facts = info_facts(found)
    hide_progress()
    if as_json:
        print(json.dumps(facts, indent=2))
        return
    from coretui.cli.terminal import print_facts

    ascii_only = not speaks_utf8(sys.stdout)
    counted = ("nodes", "edges", "max_core", "coronas")
    sizes = [(key.replace("_", " "), f"{facts[key]:,}") for key in counted]
    sizes.append(("components", describe_pieces(found.pieces)))
    print_facts([*reading_facts(found.graph), *offered_facts(found.graph), *sizes], ascii_only)
    print(f"\ncore {'nodes':>11}")
    largest = max(facts["shells"].values())
    for core, size in facts["shells"].items():
        bar = ("#" if ascii_only else "█") * round(50 * size / largest)
        print(f"{core:>4} {size:>11,}  {bar}".rstrip())


def rank(
    source: Source,
    sampling: Sampling,
    output: Output,
    by: Annotated[str, typer.Option(metavar="COLUMN", help="The column to rank by.")] = "rs_od",
    ascending: Annotated[bool, typer.Option("--ascending", help="Lowest first.")] = False,
    top: Top = None,
    where: Annotated[
        str, typer.Option(metavar="FILTER", help="Only nodes that meet, say, 'core>=5 rs_od>0'.")
    ] = "",
    more: Annotated[
        list[str] | None,
        typer.Option("--with", metavar="A,B", help="More columns: measures, or your attributes."),
    ] = None,
    plot: Annotated[
        str | None,
        typer.Option(metavar="X[,Y]", help="Instead, a column's histogram, or a scatter of two."),
    ] = None,
    figure: Figure = None,
    ascii_only: Ascii = False,
) -> None:
    """Rank the nodes, with every measure."""
    if plot is not None:
        from coretui.cli.plots import plot_nodes

        plot_nodes(source, sampling, output, plot, where, top, figure, ascii_only)
        return
    if figure is not None:
        raise typer.BadParameter("say what to draw with --plot", param_hint="--figure")
    from coretui.analysis.columns import column_named, split_names
    from coretui.analysis.rank import RankRequest
    from coretui.cli.session import Session
    from coretui.report.ranking import ranking_table

    request = RankRequest(by, ascending, where, more=split_names(more or ()))
    session = Session(
        source, output, request, sampling.settings(), samples=True, ascii_only=ascii_only
    )
    graph = session.analysis.graph
    key = column_named(by, graph).name
    asked = [key, *(column_named(name, graph).name for name in request.more)]
    ranking = session.ask(replace(request, more=tuple(asked)) if session.is_for_people else request)
    session.emit(ranking_table(ranking), top, key, asked)
    session.mark_sampled()
    if ranking.why_none:
        notice(f"no node meets the filter: {ranking.why_none}")


def groups(
    source: Source,
    sampling: Sampling,
    output: Output,
    by: Annotated[
        str,
        typer.Option(metavar="ATTRIBUTE", help="What to group the nodes by.", show_default=False),
    ],
    top: Top = None,
) -> None:
    """Compare groups of nodes: which hold the core, and which are fragile."""
    from coretui.analysis.groups import GroupsRequest
    from coretui.cli.session import Session
    from coretui.report.groups import group_table

    request = GroupsRequest(by)
    session = Session(source, output, request, sampling.settings())
    session.emit(group_table(session.ask(request)), top, "max_core_share")
    if by.lower().startswith("is_"):
        session.mark_sampled()


def deps(
    source: Source,
    sampling: Sampling,
    output: Output,
    kind: Annotated[
        Literal["removal", "insertion"], typer.Option(help="Which dependency graph.")
    ] = "removal",
    pairs: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="For insertion: try these pairs instead of a sample."),
    ] = None,
    top: Top = None,
) -> None:
    """List a dependency graph: each target depends on its source.

    With -o NAME.graphml or NAME.gexf, write it as a graph with the measures as attributes.
    """
    from coretui.analysis.deps import DepsRequest
    from coretui.analysis.lists import PairsRequest
    from coretui.cli.session import Session
    from coretui.export.graph_files import as_graph_file, is_graph_file
    from coretui.report.ranking import edge_table

    as_graph = is_graph_file(output.output)
    if as_graph and output.form:
        flag = "--json" if output.json else "--to"
        raise typer.BadParameter("the output is a graph file", param_hint=flag)
    own = None if pairs is None else PairsRequest(pairs)
    request = DepsRequest(kind, own, top if as_graph else None, has_measures=as_graph)
    session = Session(source, output, request, sampling.settings())
    found = session.ask(request)
    if as_graph:
        session.write(as_graph_file(found, str(output.output)), output.output)
    else:
        session.emit(edge_table(found.graph, found.edges), top)
    if kind == "insertion" and not own:
        session.mark_sampled()
