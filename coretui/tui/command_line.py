"""The command line that gives what a pane shows."""

import csv
import io
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from coretui.analysis.settings import Settings
from coretui.graph.simple import Graph
from coretui.tui.state.launch import Launch
from coretui.whatif.edits import Edit

_EDITED = "edited.graphml"


class Command(NamedTuple):
    name: str
    arguments: Sequence[object] = ()
    settings: Sequence[str] = ("trials", "candidates", "seed")
    """Those that it takes."""
    after: Sequence[Edit] = ()
    """It is for the graph that these leave."""
    remark: str = ""
    """What the command cannot repeat."""


def spell_names(names: Sequence[str]) -> str:
    """As one argument, from which `split_names` gets them back."""
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(names)
    return text.getvalue()


def edit_flags(edits: Sequence[Edit], graph: Graph) -> list[str]:
    return [
        word
        for edit in edits
        for word in (f"--{edit.action}", *(graph.names[node] for node in edit.nodes))
    ]


def spell_command(command: Command, launch: Launch, graph: Graph, settings: Settings) -> str:
    source = [launch.path or "sample_graphs/demo.gdf", *shlex.split(launch.options.flags())]
    lines = []
    if command.after:
        saving = [*edit_flags(command.after, graph), "--save-graph", _EDITED, "--top", "0"]
        lines.append(["coretui", "whatif", *source, *saving])
        source = [_EDITED]
    chosen = [
        word
        for name in command.settings
        if getattr(settings, name) != getattr(Settings(), name)
        for word in (f"--{name}", getattr(settings, name))
    ]
    lines.append(["coretui", command.name, *source, *map(str, (*command.arguments, *chosen))])
    return " && ".join(map(shlex.join, lines))
