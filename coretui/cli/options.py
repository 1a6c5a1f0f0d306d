"""Options that several commands share, in groups, and the decorator that spreads them out."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, is_dataclass
from functools import wraps
from typing import Annotated, Any, Literal

import typer

from coretui.analysis.settings import Settings, parse_trials
from coretui.readers.options import ReadOptions
from coretui.runtime.checks import parse_number
from coretui.runtime.errors import OptionError
from coretui.runtime.mentions import with_flags

_COMPUTING = "Sampling and threads"
GRAPH_HELP = "A graph file, or - for standard input."
Seed = Annotated[
    int,
    typer.Option(
        min=0, metavar="N", help="Seed of every random choice.", rich_help_panel=_COMPUTING
    ),
]
Threads = Annotated[
    int | None,
    typer.Option(
        min=1,
        max=1024,
        metavar="N",
        help="Threads to use.",
        rich_help_panel=_COMPUTING,
        show_default="all cores",
    ),
]


def _checked_figure(path: str | None) -> str | None:
    if path is not None:
        from coretui.export.figures import check_figure

        with _as_bad_usage():
            check_figure(path)
    return path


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


def share_option(metavar: str, help: str, show_default: bool | str = True) -> Any:
    """It takes 5% as well as 0.05, as the app does."""

    def parse(text: object) -> float:
        with _as_bad_usage():
            return parse_number("it", str(text))

    return typer.Option(metavar=metavar, help=help, show_default=show_default, parser=parse)


def _reading(*flags: str, **details: Any) -> Any:
    panel = "Reading (worked out from the content unless given)"
    return typer.Option(*flags, rich_help_panel=panel, show_default=False, **details)


def _building(*flags: str, **details: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="Your data", show_default=False, **details)


@dataclass
class Reading:
    format: Annotated[str | None, _reading(metavar="NAME", help="The file format.")] = None
    delimiter: Annotated[
        str | None, _reading(metavar="CHAR", help="space, tab, comma, semicolon, pipe or another.")
    ] = None
    columns: Annotated[
        str | None, _reading(metavar="A,B", help="The two ends: header names, or numbers from 1.")
    ] = None
    header: Annotated[
        bool | None, _reading("--header/--no-header", help="Whether the first row is a header.")
    ] = None
    encoding: Annotated[str | None, _reading(metavar="NAME", help="Such as cp1251 or gbk.")] = None
    bipartite: Annotated[
        bool | None,
        _reading("--bipartite/--no-bipartite", help="Whether the two ends are two kinds of node."),
    ] = None
    edges_where: Annotated[
        str | None, _building(metavar="FILTER", help="Only records that meet, say, 'score>0.7'.")
    ] = None
    mutual: Annotated[
        bool, _building("--mutual", help="Only pairs that are listed in both directions.")
    ] = False
    component: Annotated[
        str | None, _building(metavar="largest", help="Only the largest component.")
    ] = None
    nodes: Annotated[
        str | None, _building(metavar="FILE", help="A table of node attributes to join.")
    ] = None
    label: Annotated[
        str | None, _building(metavar="COLUMN", help="Name the nodes by this attribute.")
    ] = None
    weight: Annotated[
        str | None, _building(metavar="COLUMN", help="The field for s_core, if not 'weight'.")
    ] = None

    def options(self) -> ReadOptions:
        if self.format is not None:
            from coretui.readers.catalogue import format_named

            format_named(self.format)
        return ReadOptions(**vars(self))


@dataclass
class Source:
    graph: Annotated[str, typer.Argument(metavar="GRAPH", help=GRAPH_HELP, show_default=False)]
    reading: Reading
    threads: Threads = None


@dataclass
class Sampling:
    trials: Annotated[
        str,
        typer.Option(
            metavar="N|exact",
            help="Candidate graphs to average over; exact is the limit of infinitely many.",
            rich_help_panel=_COMPUTING,
        ),
    ] = str(Settings.trials)
    candidates: Annotated[
        int,
        typer.Option(
            min=1,
            metavar="B",
            help="New edges tried per node and trial.",
            rich_help_panel=_COMPUTING,
        ),
    ] = Settings.candidates
    seed: Seed = Settings.seed

    def settings(self) -> Settings:
        return Settings(parse_trials(self.trials), self.candidates, self.seed)


@dataclass
class Output:
    output: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write to a file.", rich_help_panel="Output"
        ),
    ] = None
    json: Annotated[
        bool, typer.Option("--json", help="JSON instead of CSV.", rich_help_panel="Output")
    ] = False
    to: Annotated[
        Literal["csv", "tsv", "json", "excel-csv", "xlsx"] | None,
        typer.Option(help="The table's format.", show_default="csv", rich_help_panel="Output"),
    ] = None
    raw_names: Annotated[
        bool,
        typer.Option(
            "--raw-names",
            help="Put no ' before names that a spreadsheet would run.",
            rich_help_panel="Output",
        ),
    ] = False

    def __post_init__(self) -> None:
        if self.json and self.to not in (None, "json"):
            raise OptionError("give `json` or `to`, not both")

    @property
    def form(self) -> str | None:
        return "json" if self.json else self.to


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take dataclasses, each field of which is an option of its own."""

    @wraps(command)
    def run(**values: Any) -> None:
        # Left to typer, a reader that stopped early would get exit status 1.
        with suppress(BrokenPipeError), _as_bad_usage():
            _call(command, values)

    parameters = list(_flatten(command))
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


@contextmanager
def _as_bad_usage() -> Iterator[None]:
    """An OptionError exits 2, and names its options as flags."""
    try:
        yield
    except OptionError as error:
        raise typer.BadParameter(with_flags(error.cause)) from None


def _flatten(target: Any) -> Iterator[inspect.Parameter]:
    for parameter in inspect.signature(target).parameters.values():
        if is_dataclass(parameter.annotation):
            yield from _flatten(parameter.annotation)
        else:
            yield parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)


def _call(target: Any, values: dict[str, Any]) -> Any:
    return target(
        **{
            name: _call(parameter.annotation, values)
            if is_dataclass(parameter.annotation)
            else values[name]
            for name, parameter in inspect.signature(target).parameters.items()
        }
    )
