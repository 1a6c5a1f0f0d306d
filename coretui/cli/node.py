"""The command `node`."""

import shutil
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from coretui.cli.console import hide_progress, speaks_utf8
from coretui.cli.options import Output, Sampling, Source

if TYPE_CHECKING:
    from coretui.analysis.node import Effects, Neighbourhood

_FAN_LINES = 12


def node(
    source: Source,
    name: Annotated[str, typer.Argument(metavar="NAME", help="The node.", show_default=False)],
    sampling: Sampling,
    output: Output,
    top: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Rows per list.", show_default="20 on a terminal"),
    ] = None,
    more: Annotated[
        list[str] | None,
        typer.Option(
            "--with",
            metavar="KINDS",
            help="Add rows of knockout or anchor_gain to the CSV or JSON.",
        ),
    ] = None,
) -> None:
    """Explain one node: what it depends on, and who depends on it.

    With -o, the lists as CSV, or as a graph for NAME.graphml and NAME.gexf.
    """
    from coretui.analysis.columns import split_names
    from coretui.analysis.node import NodeEffectsRequest, NodeGraphRequest, NodeRequest
    from coretui.cli.session import TERMINAL_ROWS, Session
    from coretui.export.graph_files import as_graph_file, is_graph_file
    from coretui.report.neighbourhood import neighbourhood_table

    request, effects = NodeRequest(name), NodeEffectsRequest(name, split_names(more or ()))
    session = Session(source, output, request, sampling.settings(), samples=True)
    if is_graph_file(path := output.output):
        session.write(as_graph_file(session.ask(NodeGraphRequest(name)), str(path)), path)
    elif output.output or output.form:
        session.emit(neighbourhood_table(session.ask(request), session.ask(effects)), top)
    else:
        rows = TERMINAL_ROWS if top is None and sys.stdout.isatty() else top
        _print_report(session.ask(request), session.ask(NodeEffectsRequest(name)), rows)
        session.mark_sampled()


def _print_report(around: "Neighbourhood", effects: "Effects", top: int | None) -> None:
    import numpy as np
    from rich.text import Text

    from coretui.cli.terminal import print_lines, print_table
    from coretui.report.columns import attribute_facts
    from coretui.report.fan import draw_fan
    from coretui.report.neighbourhood import (
        effect_words,
        explain,
        explain_effects,
        fall_title,
        trials_title,
    )
    from coretui.report.table import Cells, NodeCells, ResultTable
    from coretui.report.text import safe

    standing, ascii_only = around.standing, not speaks_utf8(sys.stdout)
    graph, core = standing.graph, standing.core
    width = shutil.get_terminal_size().columns
    hide_progress()
    name = Text(safe(graph.names[standing.node], ascii_only), "bold")
    fan = draw_fan(standing, width, _FAN_LINES, ascii_only)
    facts = (f"{title}: {text}" for title, text in attribute_facts(graph, standing.node))
    own = [Text(safe(fact, ascii_only)) for fact in facts]
    print_lines(
        [name, *own, Text(explain(standing)), Text(explain_effects(effects)), Text(), *fan],
        ascii_only,
    )

    def section(title: str, header: str, nodes: np.ndarray, **more: Cells) -> None:
        print_lines([Text(), Text(title + ("" if len(nodes) else ": none"), "bold")], ascii_only)
        table = ResultTable({header: NodeCells(graph, nodes), "core": core[nodes], **more})
        if len(nodes):
            print_table(table[:top], len(table), "", ascii_only)

    for title, header, change, ties, verb in (
        ("If its edge to a neighbour is removed", "neighbour", "if cut", standing.removal, "drop"),
        ("New edges that raise somebody", "partner", "if joined", around.insertion, "rise"),
    ):
        assert ties is not None
        words = np.array([effect_words(ties, row, verb) for row in range(len(ties.others))])
        trials = {trials_title(ties): ties.trials} if verb == "rise" else {}
        section(title, header, ties.others, **{change: words}, cascade=ties.cascade, **trials)
    in_corona = np.arange(len(around.fallen)) < around.corona_size
    section(
        fall_title(around),
        "node",
        around.fallen,
        part=np.where(in_corona, "corona", "falls with it"),
    )
    section("Who drops if it is removed", "node", effects["knockout"])
    section("Who rises if it is anchored", "node", effects["anchor_gain"])
