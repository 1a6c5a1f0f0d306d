"""`rank --plot`."""

import shutil

from rich.text import Text

from coretui.analysis.columns import split_names
from coretui.analysis.plots import PlotRequest
from coretui.cli.console import hide_progress, notice
from coretui.cli.options import Output, Sampling, Source
from coretui.cli.session import Session
from coretui.cli.terminal import print_lines
from coretui.export.plot_figures import as_plot_figure
from coretui.report.plots import describe_plot, draw_plot, plot_table


def plot_nodes(
    source: Source,
    sampling: Sampling,
    output: Output,
    columns: str,
    where: str,
    top: int | None,
    figure: str | None,
    ascii_only: bool,
) -> None:
    """The picture on a terminal, and otherwise its counts."""
    request = PlotRequest(split_names([columns]), where)
    session = Session(source, output, request, sampling.settings(), [figure], ascii_only=ascii_only)
    plot = session.ask(request)
    if figure is not None:
        session.write(as_plot_figure(plot, figure), figure)
    if not session.is_for_people:
        session.emit(plot_table(plot), top)
        if plot.why_none:
            notice(f"no node meets the filter: {plot.why_none}")
        return
    hide_progress()
    width, height = shutil.get_terminal_size()
    room = len(plot.counts) + 6 if plot.cloud is None else max(14, min(34, height - 4))
    picture = draw_plot(plot, min(width, 120), room, session.ascii_only)
    print_lines([Text(describe_plot(plot), "bold"), *picture], session.ascii_only)
    if any(column.stage == "insertion" for column in request.plotted(session.analysis.graph)):
        session.mark_sampled()
