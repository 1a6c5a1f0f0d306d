"""Spells the command line that asks a question, so that a person can repeat it in a shell."""

import csv
import io
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from coretui.analysis.settings import Settings
from coretui.graph.names import guard_formula
from coretui.graph.simple import Graph
from coretui.readers.options import ReadOptions
from coretui.runtime.mentions import flag_of
from coretui.runtime.options import spell_options
from coretui.whatif.edits import Edit

ALL_SETTINGS = ("trials", "candidates", "seed")
_EDITED_GRAPH_FILE = "edited.graphml"


class Command(NamedTuple):
    """A command without its graph and settings, which belong to whoever asked the question."""

    name: str
    arguments: Sequence[str] = ()
    settings: Sequence[str] = ALL_SETTINGS
    """The fields of `Settings` that the command has flags for."""
    after: Sequence[Edit] = ()
    """The command is about the graph that these edits leave."""
    remark: str = ""
    """A sentence on anything that the command cannot repeat."""
    edit_list: Sequence[Edit] = ()
    """Edits that are in no file, for the command's `--edits`. The shell pipes them in."""


def spell_edits(edits: Sequence[Edit], graph: Graph) -> list[str]:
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
    if not command.edit_list:
        return text
    printing = _spell_printing(command.edit_list, graph)
    if path == "-":  # The graph takes standard input.
        return f"{text} --edits <({printing})"
    return f"{printing} | {text} --edits -"


def _spell_printing(edits: Sequence[Edit], graph: Graph) -> str:
    """Return a shell command that prints some edits as the table that `--edits` reads."""
    table = io.StringIO()
    writer = csv.DictWriter(table, ("action", "source", "target"), lineterminator="\n")
    writer.writeheader()
    for edit in edits:
        names = [guard_formula(graph.names[node]) for node in edit.nodes]
        writer.writerow(dict(zip(writer.fieldnames, [edit.action, *names], strict=False)))
    rows = table.getvalue().removesuffix("\n").split("\n")
    return shlex.join(["printf", r"%s\n", *rows])
