"""The options that belong to the command line itself, and that several commands share."""

from dataclasses import dataclass
from typing import Annotated, Literal

import typer

from coretui.analysis.settings import SAMPLING_HEADING, Settings
from coretui.cli.parameters import as_bad_usage, declared_flag
from coretui.readers.options import ReadOptions
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError
from coretui.runtime.options import REQUIRED, option, option_group

GRAPH_HELP = "A graph file, or - for standard input."
_OUTPUT_HEADING = "Output"
_MOST_THREADS = 1024  # More than any one machine has cores, so a larger number is a slip.


def _checked_figure(path: str | None) -> str | None:
    """Refuse a figure that could not be drawn, before any long work is done for it."""
    if path is not None:
        from coretui.export.figures import check_figure

        with as_bad_usage():
            check_figure(path)
    return path


Seed = Annotated[int, declared_flag(Settings, "seed")]
Figure = Annotated[
    str | None,
    typer.Option(
        metavar="FILE", help="Draw the chart to a .png, .pdf or .svg.", callback=_checked_figure
    ),
]
Ascii = Annotated[bool, typer.Option("--ascii", help="Draw with 7-bit characters only.")]
Top = Annotated[
    int | None,
    typer.Option(
        min=0, metavar="N", help="Only the first N rows.", show_default="20 on a terminal"
    ),
]


@dataclass(frozen=True)
class Loading:
    """How a graph is read, and on how many threads the work runs."""

    reading: ReadOptions = option_group(ReadOptions)
    threads: int | None = option(
        None, "Threads to use.", metavar="N", heading=SAMPLING_HEADING, shown_default="all cores"
    )

    def __post_init__(self) -> None:
        if self.threads is not None:
            require_whole("`threads`", self.threads, 1, _MOST_THREADS)
        if self.reading.format is not None:
            from coretui.readers.catalogue import format_named

            format_named(self.reading.format)  # An unknown format is bad usage.


@dataclass(frozen=True)
class GraphInput:
    """The graph file that a command is about."""

    graph: str = option(REQUIRED, GRAPH_HELP, metavar="GRAPH", is_argument=True)
    loading: Loading = option_group(Loading)


@dataclass(frozen=True)
class Output:
    """Where a command's table goes, and in which format."""

    output: str | None = option(
        None, "Write to a file.", metavar="FILE", flags=("--output", "-o"), heading=_OUTPUT_HEADING
    )
    json: bool = option(False, "JSON instead of CSV.", heading=_OUTPUT_HEADING)
    to: Literal["csv", "tsv", "json", "excel-csv", "xlsx"] | None = option(
        None, "The table's format.", shown_default="csv", heading=_OUTPUT_HEADING
    )
    raw_names: bool = option(
        False, "Put no ' before names that a spreadsheet would run.", heading=_OUTPUT_HEADING
    )

    def __post_init__(self) -> None:
        if self.json and self.to not in (None, "json"):
            raise OptionError("give `json` or `to`, not both")

    @property
    def form(self) -> str | None:
        """The table's format, if one was asked for."""
        return "json" if self.json else self.to

    def graph_file(self) -> str | None:
        """Return the output's path if its ending names a graph format, and otherwise None."""
        from coretui.export.graph_files import is_graph_file

        if not is_graph_file(self.output):
            return None
        if self.form:
            flag = "--json" if self.json else "--to"
            raise typer.BadParameter("the output is a graph file", param_hint=flag)
        return self.output
