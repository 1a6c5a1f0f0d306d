"""The list of commands, and the parser that chooses among them."""

import ast
import os
from collections.abc import Iterable
from difflib import get_close_matches
from enum import Enum
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from coretui import __version__
from coretui.cli import parameters, typed_edits
from coretui.cli.help import HelpfulCommand, HelpfulGroup


class Heading(Enum):
    """The headings under which `--help` lists the commands. The README asks the same questions."""

    START = "What is in my graph?"
    CORE = "Who is in the core?"
    TRUST = "Can I trust the core numbers?"
    CHANGE = "Has the core changed?"
    NODE = "What does a node depend on?"
    EDITS = "What would hurt, and what would help?"
    SPREAD = "Who spreads best?"
    SET_UP = "Set-up"


class Entry(NamedTuple):
    """Where a command's code is, and how the help presents it."""

    function: str
    """The module in `coretui.cli` and the function in it, with a dot between them."""
    heading: Heading
    example: str
    """What follows the command's name."""
    takes_edits: bool = False
    """Whether it has the flags of `TypedEdits`."""
    was_in_first_release: bool = False


COMMANDS = {
    "open": Entry(
        "launch.open_app",
        Heading.START,
        "proteins.tsv --edges-where 'score>0.7'",
        was_in_first_release=True,
    ),
    "info": Entry("info.info", Heading.START, "graph.txt", was_in_first_release=True),
    "report": Entry(
        "report.report", Heading.START, "graph.txt --mark Bob -o report.html", takes_edits=True
    ),
    "rank": Entry(
        "rank.rank",
        Heading.CORE,
        "graph.txt --by knockout --with knockout --where 'core>=5' --top 10",
        was_in_first_release=True,
    ),
    "map": Entry(
        "core_map.core_map", Heading.CORE, "graph.txt --view rings --piece 3 --figure rings.png"
    ),
    "groups": Entry("groups.groups", Heading.CORE, "graph.txt --by component"),
    "stability": Entry(
        "stability.stability",
        Heading.TRUST,
        "graph.txt --remove 10% --runs 50",
        was_in_first_release=True,
    ),
    "chance": Entry("chance.chance", Heading.TRUST, "graph.txt --runs 200"),
    "compare": Entry(
        "compare.compare", Heading.CHANGE, "graph.txt --when 'records>=1' --when 'records>=2'"
    ),
    "node": Entry("node.node", Heading.NODE, "graph.txt Bob", was_in_first_release=True),
    "collapse": Entry(
        "collapse.collapse", Heading.NODE, "graph.txt Bob", was_in_first_release=True
    ),
    "deps": Entry(
        "deps.deps",
        Heading.NODE,
        "graph.txt --kind removal -o dependencies.graphml",
        was_in_first_release=True,
    ),
    "whatif": Entry(
        "edits.whatif",
        Heading.EDITS,
        "graph.txt --remove-node Ann --insert Bob Cy",
        takes_edits=True,
        was_in_first_release=True,
    ),
    "critical": Entry(
        "edits.critical",
        Heading.EDITS,
        "graph.txt --remove-nodes 5 -o edits.csv",
        was_in_first_release=True,
    ),
    "harden": Entry("harden.harden", Heading.EDITS, "graph.txt --insert 10 -o edits.csv"),
    "spread": Entry(
        "spread.spread",
        Heading.SPREAD,
        "graph.txt --scenario few-seeds --method greedy --method degree",
        was_in_first_release=True,
    ),
    "compile": Entry("compiling.compile_all", Heading.SET_UP, ""),
}
"""Every command by its name, in the order of the help."""
_OWN_FLAGS = ("--help", "-h", "--version", "--install-completion", "--show-completion")
_LEAST_SIMILARITY = 0.7  # 'rnak' is taken for a slip, and 'graph' is not taken for 'groups'.


def example_of(name: str) -> str:
    """Return the whole command line that a command's help shows as an example."""
    return f"coretui {name} {COMMANDS[name].example}".strip()


def dispatch(arguments: list[str]) -> None:
    """Run the command that the arguments name, or else open the app. It ends with SystemExit."""
    if arguments and arguments[0] not in _OWN_FLAGS and not _is_meant_as_command(*arguments):
        arguments = ["open", *arguments]
    if arguments and arguments[0] in COMMANDS:
        parser = _parser_of(arguments[0])
    else:
        parser = _listing_parser()
    parser(arguments, prog_name="coretui")


def build_app(names: Iterable[str] = COMMANDS) -> typer.Typer:
    """Make the typer application with these commands, importing their modules."""
    app = _new_app(HelpfulGroup)
    for name in names:
        entry = COMMANDS[name]
        module, function = entry.function.split(".")
        command = getattr(import_module(f"coretui.cli.{module}"), function)
        parser = typed_edits.CommandWithEdits if entry.takes_edits else HelpfulCommand
        register = app.command(name, cls=parser, epilog=f"Example: {example_of(name)}")
        register(parameters.with_flat_parameters(command))
    return app


@cache
def _parser_of(name: str) -> Any:
    """Return a parser of whole command lines that knows only this command."""
    return typer.main.get_command(build_app([name]))


@cache
def _listing_parser() -> Any:
    """Return the parser for help, completion and mistyped commands. It imports no command."""
    app = _new_app(_ListingGroup)
    for name, entry in COMMANDS.items():
        register = app.command(name, help=_docstring_of(entry), rich_help_panel=entry.heading.value)
        register(lambda: None)
    return typer.main.get_command(app)


class _ListingGroup(HelpfulGroup):
    """A group whose commands have only their names and help, until one of them is chosen."""

    def resolve_command(self, ctx: Any, args: list[str]) -> tuple[str | None, Any, list[str]]:
        name, _, rest = super().resolve_command(ctx, args)
        if name is None:
            return None, None, rest
        return name, _parser_of(name).commands[name], rest


def _docstring_of(entry: Entry) -> str | None:
    """Read a command's docstring from its source, which is far quicker than importing it."""
    module, function = entry.function.split(".")
    source = Path(__file__).with_name(f"{module}.py").read_bytes()
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.FunctionDef) and statement.name == function:
            return ast.get_docstring(statement)
    return None


def _new_app(group: type[HelpfulGroup]) -> typer.Typer:
    """Make a typer application that has the program's own flags, and no commands yet."""
    app = typer.Typer(
        cls=group,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        subcommand_metavar="GRAPH | --demo | COMMAND ...",
    )
    app.callback()(_root)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"coretui {__version__}")
        raise typer.Exit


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


def _is_meant_as_command(word: str, *rest: str) -> bool:
    """Say whether the first argument is a command rather than a graph file.

    A mistyped command counts, so that the parser suggests the right spelling.
    """
    if word not in COMMANDS:
        is_bare_word = word.isalpha() and not os.path.exists(word)
        return is_bare_word and bool(get_close_matches(word, COMMANDS, cutoff=_LEAST_SIMILARITY))
    if COMMANDS[word].was_in_first_release or not os.path.isfile(word):
        return True
    # A file that is named like a later command still opens in the app, unless a graph follows.
    return any(other in ("-", "-h", "--help") or os.path.exists(other) for other in rest)
