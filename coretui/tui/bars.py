"""Draws the lines around every pane: the tabs above, and the filter, status and keys below."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.cells import cell_len
from rich.text import Text

from coretui.report.text import fit, safe
from coretui.runtime.errors import count
from coretui.tui.keys import Key, KeyAction, key_name
from coretui.tui.look import ACCENT, BOLD, CURSOR, DIM, HEADING, MARKED, PLAIN
from coretui.tui.panes.catalogue import PANES
from coretui.tui.state.tasks import Tasks

if TYPE_CHECKING:
    from coretui.tui.state.workspace import Workspace

_PROGRAM_NAME = "coretui "
# The graph's size is dropped from the status line before its name is cut shorter than this.
_SHORTEST_TITLE = 12
_ALWAYS_IN_FOOTER = ("palette", "help", "quit", "cancel")
# These actions get room first. Each is the way out of a state that the user may not want.
_FIRST_IN_FOOTER = ("stop", "restart", "show_after", "clear_search", "clear_filter")
# After a pane's urgent actions, room goes to these keys in turn. The pane's own come first, since
# the status line names the keys for the filter and for "before", and an edit's message names undo.
_NEXT_IN_FOOTER = (
    Key.CHOOSE,
    Key.VIEW,
    Key.REMOVE,
    Key.FIND,
    Key.OPEN,
    Key.BACK,
    Key.UNDO,
    Key.EXPORT,
    Key.FILTER,
    Key.BEFORE,
)


def tabs_line(current: str, width: int) -> Text:
    """Return a tab for each pane, and the program's name if there is room for it."""
    line = Text()
    for name, label in _tab_labels(current, width).items():
        line.append(label, HEADING + CURSOR if name == current else PLAIN)
    if len(line) + len(_PROGRAM_NAME) + 2 < width:
        return _left_and_right(line, Text(_PROGRAM_NAME, DIM), width)
    return line


def tab_at(x: int, current: str, width: int) -> str | None:
    """Return the name of the pane whose tab covers column `x`, if any does."""
    tab_end = 0
    for name, label in _tab_labels(current, width).items():
        tab_end += len(label)
        if x < tab_end:
            return name
    return None


def _tab_labels(current: str, width: int) -> dict[str, str]:
    """Return each pane's label. Where room is short, the last tabs keep only their keys."""
    labels = {name: f" {pane.key} {pane.title} " for name, pane in PANES.items()}
    for name in reversed(PANES):
        is_too_wide = sum(map(len, labels.values())) > width
        if is_too_wide and name != current:
            labels[name] = f" {PANES[name].key} "
    return labels


def filter_line(edges: str, nodes: str, width: int, title: str = " Filter ›") -> Text:
    """Return the text of both filters, each after a label that says what it narrows.

    If there is not room for both, the shorter one gets what it needs, up to half.
    """
    parts = {
        label: safe(text)
        for label, text in ((" edges: ", edges), (" list of nodes only: ", nodes))
        if text
    }
    separator = " ·"
    room = width - len(title) - len(separator.join(parts))
    for index, label in enumerate(sorted(parts, key=lambda label: cell_len(parts[label]))):
        parts[label] = fit(parts[label], room // (len(parts) - index))
        room -= cell_len(parts[label])
    labelled = [Text.assemble(label, (text, MARKED)) for label, text in parts.items()]
    return Text.assemble((title, HEADING), Text(separator).join(labelled))


def status_line(
    title: str, narrowing: Sequence[str], workspace: "Workspace | None", tasks: Tasks, width: int
) -> Text:
    """Return the graph's name and size on the left, and the state of the work on the right.

    Where room is short, the facts about the size go first, and then the name is cut.
    """
    work = _state_of_work(tasks, has_graph=workspace is not None)
    changes = Text(_changes_to_graph(workspace, narrowing) if workspace else "", MARKED)
    facts = _facts_about_graph(workspace) if workspace else []
    room = width - len(changes) - len(work) - 2  # A space stands before each side.
    while facts and len(" · ".join([title[:_SHORTEST_TITLE], *facts])) > room:
        facts.pop()
    details = Text("".join(f" · {fact}" for fact in facts))
    name = fit(title, max(1, room - len(details)))
    return _left_and_right(Text.assemble(" ", (name, BOLD), changes, details), work, width)


def _state_of_work(tasks: Tasks, has_graph: bool) -> Text:
    if tasks.busy:
        return Text(f"{tasks.status} ", ACCENT)
    if tasks.stopped:
        return Text("stopped: x restarts ", MARKED)
    return Text("ready " if has_graph else "", DIM)


def _facts_about_graph(workspace: "Workspace") -> list[str]:
    graph = workspace.graph
    facts = [count(graph.node_count, "node"), count(graph.edge_count, "edge")]
    if cores := workspace.cores:
        last_peeled = cores.peel_order[-1]
        facts.append(f"max core {cores.core[last_peeled]}")
    if not (workspace.edges_where_read or workspace.view.where):
        facts.append("no filter (f)")  # The filter line then gives its row to the pane.
    return facts


def _changes_to_graph(workspace: "Workspace", narrowing: Sequence[str]) -> str:
    """Return the words that say how the graph on screen differs from the one in the file."""
    edit_count = len(workspace.graph_edits)
    anchor_count = len(workspace.history.edits) - edit_count
    phrases = [f" {phrase}" for phrase in narrowing]
    if workspace.edits_shown:
        phrases.append(f" after {count(workspace.edits_shown, 'edit')} (b: before)")
    elif edit_count:
        phrases.append(f" before {count(edit_count, 'edit')}")
    if anchor_count:
        phrases.append(f" {count(anchor_count, 'anchor')} only in What-if")
    return ",".join(phrases)


def footer_line(keys: Sequence[KeyAction], width: int, urgent: Sequence[str] = ()) -> Text:
    """Return as many keys as fit, in the order given, with the palette, help and quit at the end.

    `urgent` names further actions that get room before the rest.
    """
    right = Text().join(_footer_entry(key) for key in keys if key.action in _ALWAYS_IN_FOOTER)
    wanted = [key for key in keys if key.in_footer and key.action not in _ALWAYS_IN_FOOTER]
    preferred = (*_FIRST_IN_FOOTER, *urgent)
    next_keys = [key_name(key.textual_name) for key in _NEXT_IN_FOOTER]

    def priority(key: KeyAction) -> int:
        if key.action in preferred:
            return preferred.index(key.action)
        if key.keys[0] in next_keys:
            return len(preferred) + next_keys.index(key.keys[0])
        return len(preferred) + len(next_keys)

    room = width - len(right) - 1
    fitting = []
    for key in sorted(wanted, key=priority):
        needed = len(_footer_entry(key))
        if needed <= room:
            room -= needed
            fitting.append(key)
    left = Text().join(_footer_entry(key) for key in wanted if key in fitting)
    return _left_and_right(left, right, width)


def _footer_entry(key: KeyAction) -> Text:
    return Text.assemble(" ", (key.keys[0], HEADING), " ", key.footer_word, " ")


def _left_and_right(left: Text, right: Text, width: int) -> Text:
    """Return a line with one text at each end. The left one is cut if both do not fit."""
    left.truncate(max(0, width - right.cell_len - 1), overflow="ellipsis", pad=True)
    return Text.assemble(left, " ", right)
