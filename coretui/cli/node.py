"""The command `node`."""

import shutil
import sys
from typing import Annotated

import numpy as np
import typer
from rich.text import Text

from coretui.analysis.column_lists import split_names
from coretui.analysis.node import (
    Effects,
    Neighbourhood,
    NodeEffectsRequest,
    NodeGraphRequest,
    NodeRequest,
)
from coretui.analysis.settings import Settings
from coretui.cli.options import EditedInput, TableOrGraphOutput
from coretui.cli.session import TERMINAL_ROWS, CommandSession
from coretui.cli.terminal import print_lines, print_table
from coretui.measures.ego import EdgeEffects
from coretui.report.columns import attribute_facts
from coretui.report.fan import draw_fan
from coretui.report.neighbourhood import (
    effect_words,
    explain,
    explain_effects,
    fall_title,
    neighbourhood_table,
    trials_title,
)
from coretui.report.table import Cells, NodeCells, ResultTable
from coretui.report.text import safe
from coretui.runtime.kernel import Array

_FAN_LINES = 12  # Half of a small screen.


def node(
    source: EditedInput,
    request: NodeRequest,
    settings: Settings,
    output: TableOrGraphOutput,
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

    With -o, the lists as CSV. With --to graphml or gexf, or -o with such an ending, a graph.
    """
    chosen_effects = NodeEffectsRequest(request.name, split_names(more or ()))
    session = CommandSession(source, output, request, settings)
    if graph_form := output.asked_graph_form or output.named_graph_form:
        _give_graph(session, request.name, graph_form)
        return
    around = session.ask(request)
    if output.output or output.form:
        session.emit(neighbourhood_table(around, session.ask(chosen_effects)), top)
        return
    session.use.dismiss("more", "the text has both lists anyway; it is for -o, --to and --json")
    if top is None and sys.stdout.isatty():
        top = TERMINAL_ROWS
    effects = session.ask(NodeEffectsRequest(request.name))
    _print_opening(around, effects, session.ascii_only)
    _print_lists(around, effects, top, session.ascii_only)
    session.mark_sampled()


def _give_graph(session: CommandSession, name: str, form: str) -> None:
    """Write the node and its neighbours as a graph, which no option for the lists can change."""
    for option in ("top", "more"):
        session.use.dismiss(option, "the graph has the node and all its neighbours")
    if session.output.form != form:
        for option in ("json", "to"):
            session.use.dismiss(option, "the file's name asks for a graph")
    session.emit_graph(session.ask(NodeGraphRequest(name)), form)


def _print_opening(around: Neighbourhood, effects: Effects, ascii_only: bool) -> None:
    """Print the node's name and attributes, two sentences on it, and the fan of its neighbours."""
    standing = around.standing
    graph = standing.graph
    lines = [Text(safe(graph.names[standing.node], ascii_only), "bold")]
    for title, text in attribute_facts(graph, standing.node):
        lines.append(Text(safe(f"{title}: {text}", ascii_only)))
    lines += [Text(explain(standing)), Text(explain_effects(effects)), Text()]
    lines += draw_fan(standing, shutil.get_terminal_size().columns, _FAN_LINES, ascii_only)
    print_lines(lines, ascii_only)


def _print_lists(
    around: Neighbourhood, effects: Effects, top: int | None, ascii_only: bool
) -> None:
    """Print a titled list of nodes for each way in which the node affects others."""
    standing = around.standing

    def print_list(title: str, header: str, nodes: Array, more: dict[str, Cells]) -> None:
        if not len(nodes):
            print_lines([Text(), Text(f"{title}: none", "bold")], ascii_only)
            return
        print_lines([Text(), Text(title, "bold")], ascii_only)
        names = NodeCells(standing.graph, nodes)
        table = ResultTable({header: names, "core": standing.core[nodes], **more})
        print_table(table[:top], len(table), "", ascii_only)

    cut = standing.removal
    print_list(
        "If its edge to a neighbour is removed",
        "neighbour",
        cut.others,
        {"if removed": _effects_in_words(cut, "drop"), "cascade": cut.cascade},
    )
    joined = around.insertion
    assert joined is not None
    print_list(
        "Of the new edges tried for it, those that raise somebody",
        "partner",
        joined.others,
        {
            "if inserted": _effects_in_words(joined, "rise"),
            "cascade": joined.cascade,
            trials_title(joined): joined.trials,
        },
    )
    in_corona = np.arange(len(around.cascade)) < around.corona_size
    parts = np.where(in_corona, "corona", "falls with it")
    print_list(fall_title(around), "node", around.cascade, {"part": parts})
    print_list("Who drops if it is removed", "node", effects["knockout"], {})
    print_list("Who rises if it is anchored", "node", effects["anchor_gain"], {})


def _effects_in_words(ties: EdgeEffects, verb: str) -> Array:
    return np.array([effect_words(ties, row, verb) for row in range(len(ties.others))])
