"""The commands `info`, `rank` and `deps`."""

import json
import sys
from typing import Annotated, Literal

import typer

from coretui.cli.console import hide_progress, speaks_utf8
from coretui.cli.options import Output, Sampling, Source, Top


def info(
    source: Source,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Say what was read, and how large each shell is."""
    from coretui.analysis.info import InfoRequest
    from coretui.cli.session import Session
    from coretui.report.info import info_facts, reading_facts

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
    print_facts([*reading_facts(found.graph), *sizes], ascii_only)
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
) -> None:
    """Rank the nodes, with every measure."""
    from coretui.analysis.rank import RankRequest
    from coretui.cli.session import Session
    from coretui.report.ranking import ranking_table

    request = RankRequest(by, ascending, where)
    session = Session(source, output, request, sampling.settings(), samples=True)
    session.emit(ranking_table(session.ask(request)), top, request.sort_column.name)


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
    if as_graph and output.json:
        raise typer.BadParameter("the output is a graph file", param_hint="--json")
    own = None if pairs is None else PairsRequest(pairs)
    request = DepsRequest(kind, own, top if as_graph else None, has_measures=as_graph)
    session = Session(source, output, request, sampling.settings())
    found = session.ask(request)
    if as_graph:
        session.write(as_graph_file(found, str(output.output)), output.output)
    else:
        session.emit(edge_table(found.graph, found.edges), top)
