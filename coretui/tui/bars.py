"""The three lines around every pane: tabs, status and keys."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from coretui.report.text import fit
from coretui.runtime.errors import count
from coretui.tui.keys import Key
from coretui.tui.look import ACCENT, BOLD, CURSOR, DIM, HEADING, MARKED, PLAIN
from coretui.tui.panes.catalogue import PANES
from coretui.tui.state.tasks import Tasks

if TYPE_CHECKING:
    from coretui.tui.state.workspace import Workspace

_SHORTEST_TITLE = 12
_ALWAYS_SHOWN = ("help", "quit", "cancel")
# These show only while they can be used, and are then what matters most.
_URGENT = ("stop", "restart", "apply", "history(-1)", "take", "show_all", "back", "export")


def _tabs(current: str, width: int) -> dict[str, str]:
    """Where room is short, the last tabs keep only their keys."""
    tabs = {name: f" {pane.key} {pane.title} " for name, pane in PANES.items()}
    for name in reversed(PANES):
        if name != current and sum(map(len, tabs.values())) > width:
            tabs[name] = f" {PANES[name].key} "
    return tabs


def tab_at(x: int, current: str, width: int) -> str | None:
    for name, tab in _tabs(current, width).items():
        x -= len(tab)
        if x < 0:
            return name
    return None


def tabs_line(current: str, width: int) -> Text:
    line = Text()
    for name, tab in _tabs(current, width).items():
        line.append(tab, HEADING + CURSOR if name == current else PLAIN)
    return _spread(line, Text("coretui ", DIM), width) if len(line) + 10 < width else line


def status_line(
    title: str, is_filtered: bool, workspace: "Workspace | None", tasks: Tasks, width: int
) -> Text:
    """The worker's state keeps its room; the file's name and size give way."""
    if tasks.busy:
        state = Text(f"{tasks.status} ", ACCENT)
    elif tasks.stopped:
        state = Text("stopped: X restarts ", MARKED)
    else:
        state = Text("ready " if workspace else "", DIM)
    facts = []
    if workspace:
        graph = workspace.graph
        facts = [count(graph.node_count, "node"), count(graph.edge_count, "edge")]
        if cores := workspace.cores:
            facts.append(f"max core {cores.core[cores.peel_order[-1]]}")
    edited = Text(_graph_shown(workspace, is_filtered) if workspace else "", MARKED)
    room = width - len(edited) - len(state) - 2
    while facts and len(" · ".join([title[:_SHORTEST_TITLE], *facts])) > room:
        facts.pop()
    details = Text("".join(f" · {fact}" for fact in facts))
    name = fit(title, max(1, room - len(details)))
    return _spread(Text.assemble(" ", (name, BOLD), edited, details), state, width)


def _graph_shown(workspace: "Workspace", is_filtered: bool) -> str:
    filtered = " filtered" * is_filtered
    if workspace.edits_shown:
        return f"{filtered} with {count(workspace.edits_shown, 'edit')} applied"
    if waiting := len(workspace.history.edits):
        return f"{filtered or ' as read'}, {count(waiting, 'edit')} not applied"
    return filtered


def footer_line(keys: Sequence[Key], width: int, urgent: Sequence[str] = ()) -> Text:
    """As many keys as fit, in the order given. Help and quit are never dropped."""

    def entry(key: Key) -> Text:
        return Text.assemble(" ", (key.keys[0], HEADING), " ", key.word, " ")

    last = Text().join(entry(key) for key in keys if key.action in _ALWAYS_SHOWN)
    wanted = [key for key in keys if key.in_footer and key.action not in _ALWAYS_SHOWN]
    room, shown = width - len(last) - 1, []
    for key in sorted(wanted, key=lambda key: (*_URGENT, *urgent, key.action).index(key.action)):
        if len(entry(key)) <= room:
            room -= len(entry(key))
            shown.append(key)
    line = Text().join(entry(key) for key in wanted if key in shown)
    return _spread(line, last, width)


def _spread(left: Text, right: Text, width: int) -> Text:
    left.truncate(max(0, width - right.cell_len - 1), overflow="ellipsis", pad=True)
    return Text.assemble(left, " ", right)
