"""The command `rank`, which can also plot its columns, or write its nodes as a graph."""

import shutil
from dataclasses import replace
from typing import Annotated

import typer

from coretui.analysis import subgraph
from coretui.analysis.column_lists import split_names
from coretui.analysis.columns import column_named, with_companions
from coretui.analysis.plots import Plot, PlotRequest
from coretui.analysis.rank import RankRequest
from coretui.analysis.settings import Settings
from coretui.cli.console import notice
from coretui.cli.options import Ascii, EditedInput, Figure, TableOrGraphOutput, Top
from coretui.cli.parameters import declared_flag
from coretui.cli.session import CommandSession
from coretui.report import subgraph as subgraph_report
from coretui.report.ranking import ranking_table

_SCATTER_ROWS = range(14, 35)
_ROWS_AROUND_SCATTER = 4  # Its title, a remark and the prompt.
_ROWS_AROUND_BARS = 6


def rank(
    source: EditedInput,
    settings: Settings,
    output: TableOrGraphOutput,
    request: RankRequest,
    top: Top = None,
    plot: Annotated[str | None, declared_flag(PlotRequest, "columns")] = None,
    figure: Figure = None,
    ascii_only: Ascii = False,
) -> None:
    """Rank the nodes by any measure. --with adds more, such as knockout.

    With --to graphml or gexf, write the listed nodes and the edges among them as a graph.
    """
    if plot is not None:
        plotted = PlotRequest(split_names([plot]), request.where, request.search)
        counts = output.table_only("a plot is no graph; leave out --plot")
        session = CommandSession(
            source, counts, plotted, settings, also_written=[figure], ascii_only=ascii_only
        )
        _give_plot(session, plotted, top, figure)
    elif figure is not None:
        raise typer.BadParameter("say what to draw with --plot", param_hint="--figure")
    elif form := output.asked_graph_form:
        # Unlike in other commands, a file's name cannot ask for a graph: it has always got CSV.
        rows = replace(request, top=top)
        listed = subgraph.RankedGraphRequest(rows, source.loading.reading.weight)
        session = CommandSession(source, output, listed, settings)
        _give_graph(session, listed, form)
    else:
        session = CommandSession(source, output, request, settings, ascii_only=ascii_only)
        _give_ranking(session, request, top)


def _give_ranking(session: CommandSession, request: RankRequest, top: int | None) -> None:
    graph = session.analysis.graph
    asked = [column_named(name, graph).name for name in (request.by, *request.more)]
    if session.is_for_people:
        # A person should see what the rows are sorted by. A program gets the columns it named.
        asked = with_companions(asked)
        request = replace(request, more=tuple(asked))
    ranking = session.ask(request)
    session.emit(ranking_table(ranking), top, key=asked[0], asked=asked)
    session.mark_sampled()
    if ranking.why_none:
        notice(f"no node meets the filter: {ranking.why_none}")


def _give_graph(session: CommandSession, request: "subgraph.RankedGraphRequest", form: str) -> None:
    part = session.ask(request)
    session.emit_graph(part, form)
    notice(subgraph_report.describe_subgraph(part))
    if not len(part.nodes) and (why_none := session.ask(request.rows).why_none):
        notice(f"no node meets the filter: {why_none}")


def _give_plot(
    session: CommandSession, request: PlotRequest, top: int | None, figure: str | None
) -> None:
    """Draw the plot on a terminal, and otherwise give its counts as a table."""
    # A plain ranking is the commonest command, and should not wait for these imports.
    from coretui.export import answers
    from coretui.report.plots import plot_table

    session.use.why_unasked = "--plot takes the place of the ranking"
    plot = answers.plot(session, request, figure)
    if plot.without_edges:
        notice("--where 'degree>0' leaves out the nodes without edges")
    if session.is_for_people:
        session.use.dismiss("top", "the plot is drawn whole")
        _print_plot(plot, session.ascii_only)
        if any(column.is_sampled for column in request.plotted(session.analysis.graph)):
            session.mark_sampled()
        return
    session.emit(plot_table(plot), top)
    if plot.why_none:
        notice(f"no node meets the filter: {plot.why_none}")


def _print_plot(plot: Plot, ascii_only: bool) -> None:
    from rich.text import Text

    from coretui.cli.terminal import WIDEST_CHART, print_lines
    from coretui.report.plots import describe_plot, draw_plot

    width, height = shutil.get_terminal_size()
    if plot.cloud is None:
        rows = len(plot.counts) + _ROWS_AROUND_BARS
    else:
        rows = max(_SCATTER_ROWS[0], min(_SCATTER_ROWS[-1], height - _ROWS_AROUND_SCATTER))
    picture = draw_plot(plot, min(width, WIDEST_CHART), rows, ascii_only)
    print_lines([Text(describe_plot(plot), "bold"), *picture], ascii_only)
