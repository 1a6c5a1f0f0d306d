"""The options that belong to the command line itself, and that several commands share."""

from dataclasses import dataclass
from typing import Annotated, Literal, get_args

import typer

from coretui.analysis.settings import SAMPLING_HEADING, Settings
from coretui.cli.parameters import as_bad_usage, declared_flag
from coretui.readers.options import ReadOptions
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError
from coretui.runtime.options import REQUIRED, allowed_types, field_named, option, option_group

GRAPH_HELP = "A graph file, or - for standard input."
TableForm = Literal["csv", "tsv", "json", "excel-csv", "xlsx"]
GraphForm = Literal["graphml", "gexf"]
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
class EditedInput(GraphInput):
    """The graph file of a command that can also be about that graph after some edits."""

    edits: str | None = option(
        None, "Work on the graph that these edits leave, as the app shows it.", metavar="FILE"
    )


@dataclass(frozen=True)
class Output:
    """Where a command's table goes, and in which format."""

    output: str | None = option(
        None, "Write to a file.", metavar="FILE", flags=("--output", "-o"), heading=_OUTPUT_HEADING
    )
    json: bool = option(False, "JSON instead of CSV.", heading=_OUTPUT_HEADING)
    to: TableForm | None = option(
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

    @property
    def forms_on_offer(self) -> tuple[str, ...]:
        """The formats that --to takes in this command."""
        choices, _ = allowed_types(field_named(type(self), "to"))
        return get_args(choices)


@dataclass(frozen=True)
class TableOrGraphOutput(Output):
    """The output of a command whose answer can also be written as a graph."""

    to: Literal[TableForm, GraphForm] | None = option(  # type: ignore[assignment]
        None, "The table's format, or a graph's.", shown_default="csv", heading=_OUTPUT_HEADING
    )

    @property
    def asked_graph_form(self) -> str | None:
        """The graph format that --to names, or None if it names none."""
        return self.to if self.to in get_args(GraphForm) else None

    @property
    def named_graph_form(self) -> str | None:
        """The graph format that the file's name ends in, or None if it ends in none."""
        from coretui.export.graph_files import graph_form_for

        return graph_form_for(self.output)

    def graph_form(self) -> str | None:
        """Return the graph format that --to or else the file's name asks for, if either does."""
        if self.asked_graph_form:
            return self.asked_graph_form
        if self.named_graph_form and self.form:
            flag = "--json" if self.json else "--to"
            raise typer.BadParameter("the output is a graph file", param_hint=flag)
        return self.named_graph_form

    def table_only(self, why_no_graph: str) -> Output:
        """Return the same output for an answer that is no graph. Refuse a graph format."""
        if self.to == "graphml" or self.to == "gexf":
            raise typer.BadParameter(why_no_graph, param_hint="--to")
        return Output(self.output, self.json, self.to, self.raw_names)
