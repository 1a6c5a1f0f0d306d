"""The command `deps`."""

from dataclasses import replace

from coretui.analysis.deps import DepsRequest
from coretui.analysis.settings import Settings
from coretui.cli.options import GraphInput, Output, Top
from coretui.cli.session import CommandSession
from coretui.export.graph_files import as_graph_file
from coretui.report.ranking import edge_table


def deps(
    source: GraphInput, settings: Settings, output: Output, request: DepsRequest, top: Top = None
) -> None:
    """List a dependency graph: each target depends on its source.

    With -o NAME.graphml or NAME.gexf, write it as a graph with the measures as attributes.
    """
    graph_file = output.graph_file()
    session = CommandSession(source, output, request, settings)
    if graph_file is not None:
        found = session.ask(replace(request, top=top, has_measures=True))
        session.write(graph_file, as_graph_file(found, graph_file))
        return
    found = session.ask(request)
    session.emit(edge_table(found.graph, found.edges), top)
    if request.kind == "insertion" and request.pairs is None:
        session.mark_sampled()
