"""The command `deps`."""

from dataclasses import replace

from coretui.analysis.deps import DepsRequest
from coretui.analysis.settings import Settings
from coretui.cli.options import EditedInput, TableOrGraphOutput, Top
from coretui.cli.session import CommandSession
from coretui.report.ranking import edge_table


def deps(
    source: EditedInput,
    settings: Settings,
    output: TableOrGraphOutput,
    request: DepsRequest,
    top: Top = None,
) -> None:
    """List a dependency graph: each target depends on its source.

    With --to graphml or gexf, or -o with such an ending, write it as a graph with the measures.
    """
    graph_form = output.graph_form()
    session = CommandSession(source, output, request, settings)
    if graph_form is not None:
        found = session.ask(replace(request, top=top, has_measures=True))
        session.emit_graph(found, graph_form)
        return
    found = session.ask(request)
    session.emit(edge_table(found.graph, found.edges), top)
    if request.kind == "insertion" and request.pairs is None:
        session.mark_sampled()
