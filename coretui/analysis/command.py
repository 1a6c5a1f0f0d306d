"""Spells the command line that asks a question, so that a person can repeat it in a shell."""

import shlex
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from coretui.analysis.settings import Settings
from coretui.graph.names import guard_formula
from coretui.graph.simple import Graph
from coretui.readers.options import ReadOptions
from coretui.readers.source.own_tables import quoted, quoting_pattern
from coretui.runtime.mentions import flag_of
from coretui.runtime.options import spell_options

if TYPE_CHECKING:
    from coretui.whatif.edits import Edit

ALL_SETTINGS = ("trials", "candidates", "seed")
_EDITED_GRAPH_FILE = "edited.graphml"


class Command(NamedTuple):
    """A command without its graph and settings, which belong to whoever asked the question."""

    name: str
    arguments: Sequence[str] = ()
    settings: Sequence[str] = ALL_SETTINGS
    """The fields of `Settings` that the command has flags for."""
    after: Sequence["Edit"] = ()
    """The command is about the graph that these edits leave."""
    remark: str = ""
    """A sentence on anything that the command cannot repeat."""
    edit_list: Sequence["Edit"] = ()
    """Edits that are in no file, for the command's `--edits`. The shell pipes them in."""
    mark_list: Sequence[int] | None = None
    """Nodes that are in no file, for the command's `--marks`. The shell pipes them in too."""


def spell_edits(edits: Sequence["Edit"], graph: Graph) -> list[str]:
    """Return the flags that make these edits, such as `--remove Ann Bob`."""
    words = []
    for edit in edits:
        words.append(flag_of(edit.action))
        words += [graph.names[node] for node in edit.nodes]
    return words


def spell_command(
    command: Command, path: str, options: ReadOptions, graph: Graph, settings: Settings
) -> str:
    """Return a line for a shell that runs the command on the graph read from `path`.

    A command about an edited graph becomes two: the first saves that graph, the second reads it.
    """
    source = [path, *spell_options(options)]
    lines = []
    if command.after:
        edits = spell_edits(command.after, graph)
        saving = ["--save-graph", _EDITED_GRAPH_FILE, "--top", "0"]
        lines.append(["coretui", "whatif", *source, *edits, *saving])
        source = [_EDITED_GRAPH_FILE]
    taken = Settings(**{name: getattr(settings, name) for name in command.settings})
    lines.append(["coretui", command.name, *source, *command.arguments, *spell_options(taken)])
    text = " && ".join(shlex.join(line) for line in lines)
    tables = {}
    if command.edit_list:
        tables["--edits"] = _edit_rows(command.edit_list, graph)
    if command.mark_list is not None:
        tables["--marks"] = _mark_rows(command.mark_list, graph)
    is_input_taken = path == "-"  # Standard input can carry only one thing.
    for flag, rows in tables.items():
        if is_input_taken:
            text = f"{text} {flag} <({_spell_printing(rows)})"
        else:
            text = f"{_spell_printing(rows)} | {text} {flag} -"
            is_input_taken = True
    return text


def _edit_rows(edits: Sequence["Edit"], graph: Graph) -> list[list[str]]:
    """Return some edits as the table that `--edits` reads."""
    rows = [["action", "source", "target"]]
    for edit in edits:
        names = [guard_formula(graph.names[node]) for node in edit.nodes]
        if len(names) == 1:
            names.append("")
        rows.append([edit.action, *names])
    return rows


def _mark_rows(nodes: Sequence[int], graph: Graph) -> list[list[str]]:
    """Return some nodes as the table that `--marks` reads."""
    rows = [["node"]]
    for node in nodes:
        row = [guard_formula(graph.names[node])]
        if row[0].startswith("#"):
            row.append("")  # Alone on its line, the name could pass for a comment.
        rows.append(row)
    return rows


def _spell_printing(rows: list[list[str]]) -> str:
    """Return a shell command that prints a table as CSV.

    Shells have `printf` built in, so the system's limit on a program's arguments does not apply.
    """
    needs_quotes = quoting_pattern(",").search
    lines = []
    for row in rows:
        cells = [quoted(cell) if needs_quotes(cell) else cell for cell in row]
        lines += ",".join(cells).split("\n")
    return shlex.join(["printf", r"%s\n", *lines])
