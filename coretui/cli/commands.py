"""The list of commands, and the parser that chooses among them."""

import os
from collections.abc import Callable
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any

import typer

from coretui import __version__
from coretui.cli import edits, measures, robustness
from coretui.cli.compiling import compile_all
from coretui.cli.core_map import core_map
from coretui.cli.help import HelpfulCommand, HelpfulGroup
from coretui.cli.launch import open_app
from coretui.cli.node import node
from coretui.cli.options import grouped
from coretui.cli.report import report
from coretui.cli.spread import spread

COMMANDS: dict[str, Callable[..., None]] = {
    "open": open_app,
    "info": measures.info,
    "rank": measures.rank,
    "groups": measures.groups,
    "map": core_map,
    "node": node,
    "deps": measures.deps,
    "critical": edits.critical,
    "whatif": edits.whatif,
    "spread": spread,
    "collapse": robustness.collapse,
    "stability": robustness.stability,
    "report": report,
    "compile": compile_all,
}
_ONCE_FILE_NAMES = ("groups", "map", "report", "compile")
"""Commands that came later. A file of such a name opens as it did, unless a graph follows."""
_OWN_FLAGS = ("--help", "-h", "--version", "--install-completion", "--show-completion")

app = typer.Typer(
    cls=HelpfulGroup,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    subcommand_metavar="GRAPH | --demo | COMMAND ...",
)
for name, command in COMMANDS.items():
    app.command(name, cls=edits.TakesPairs if name in ("whatif", "report") else HelpfulCommand)(
        grouped(command)
    )


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"coretui {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Which core numbers are fragile, what each node depends on, and what would change them.

    'coretui GRAPH' opens the app and 'coretui --demo' opens it on a sample.
    The other commands print a table on a terminal and CSV when piped.
    """


def dispatch(arguments: list[str]) -> None:
    """Ends with SystemExit."""
    if arguments and arguments[0] not in _OWN_FLAGS and not _is_meant_as_command(*arguments):
        arguments = ["open", *arguments]
    _parser()(arguments, prog_name="coretui")


@cache
def _parser() -> Callable[..., Any]:
    """Building it takes as long as a small command does."""
    return typer.main.get_command(app)


def _is_meant_as_command(word: str, *rest: str) -> bool:
    """A mistyped one too, so that the parser suggests the right spelling."""
    if word in _ONCE_FILE_NAMES and os.path.isfile(word):
        return any(other in ("-", "-h", "--help") or os.path.exists(other) for other in rest)
    is_bare = word.isalpha() and not os.path.exists(word)
    return word in COMMANDS or (is_bare and bool(get_close_matches(word, COMMANDS, cutoff=0.7)))
