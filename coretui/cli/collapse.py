"""The command `collapse`."""

from coretui.analysis.collapse import CollapseRequest, Collapses
from coretui.cli.options import EditedInput, Output, Top
from coretui.cli.session import CommandSession
from coretui.report.collapse import collapse_table, explain_collapse, explain_telling_order
from coretui.report.text import safe


def collapse(
    source: EditedInput, output: Output, request: CollapseRequest, top: Top = None
) -> None:
    """Find how few edges would drop a node. --json also lists the edges."""
    session = CommandSession(source, output, request)
    collapses = session.ask(request)
    table = collapse_table(
        collapses,
        edges="names" if output.form == "json" else None,
        telling_first=session.is_for_people and not request.names,
    )
    session.emit(table, top, key="cost")
    if session.is_for_people and not request.names:
        from coretui.cli.terminal import print_paragraph

        print_paragraph(explain_telling_order(collapses))
    elif session.is_for_people:
        for row, name in enumerate(request.names):
            _print_edges(collapses, row, name, session.ascii_only)


def _print_edges(collapses: Collapses, row: int, name: str, ascii_only: bool) -> None:
    """List the edges that drop one node, below a sentence on them."""
    print()
    print(safe(f"{name}: {explain_collapse(collapses, row)}", ascii_only))
    for edge in collapses.found.witness(row):
        ends = collapses.graph.names.take(edge)
        print(safe("  " + " - ".join(ends), ascii_only))
