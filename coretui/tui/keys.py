"""The app's keys, and the lists of actions from which the footer, help and the palette are made.

Each key has one meaning, wherever it works. A pane, a screen or the app binds a key to its own
form of that meaning with `bind`. What has no key is listed in its `KEYLESS`, for the palette.
"""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from textual.actions import parse
from textual.binding import Binding
from textual.dom import DOMNode
from textual.keys import key_to_character


class Key(Enum):
    """Every key but those that move and the panes' numbers. A new one must replace an old one.

    Each has Textual's name for it, its word in the footer, and its meaning.
    """

    OPEN = ("enter", "open", "Open or accept what is under the cursor")
    BACK = ("escape", "back", "Go back")
    MARK = ("space", "mark", "Mark what is under the cursor")
    FIND = ("slash", "find", "Find a node")
    FILTER = ("f", "filter", "Filter the edges and the nodes")
    SORT = ("s", "sort", "Sort by the column under the cursor; again for the other way")
    CHOOSE = ("c", "choose", "Choose what this pane shows")
    VIEW = ("v", "view", "Go to this pane's next view")
    PLOT = ("p", "plot", "Plot what is showing")
    REMOVE = ("r", "remove", "What if the node or edge under the cursor were removed?")
    INSERT = ("i", "insert", "What if an edge were inserted?")
    ANCHOR = ("a", "anchor", "What if this node were anchored, so that it never drops?")
    BEFORE = ("b", "before", "Show the graph before your edits; again for after")
    UNDO = ("u", "undo", "Undo the last edit, mark or filter")
    REDO = ("U", "redo", "Redo it")
    EXPORT = ("e", "export", "Export what is showing, or a report")
    COPY = ("y", "copy", "Copy the names under the cursor, or the marked ones")
    COPY_COMMAND = ("Y", "command", "Copy the command that gives what is showing")
    STOP = ("x", "stop", "Stop the background work; again to restart it")
    PALETTE = ("colon", "commands", "Find any command by name")
    HELP = ("question_mark", "help", "Help on keys and measures")
    QUIT = ("q", "quit", "Quit")
    INTERRUPT = ("ctrl+c", "interrupt", "Quit at once")
    SUSPEND = ("ctrl+z", "suspend", "Suspend; fg resumes")

    def __init__(self, textual_name: str, word: str, meaning: str) -> None:
        self.textual_name = textual_name
        self.word = word
        self.meaning = meaning


class Keyless(NamedTuple):
    """An action that only the palette offers. Like a key's, it is subject to `check_action`."""

    action: str
    description: str


def bind(
    key: Key,
    action: str,
    description: str = "",
    word: str = "",
    show: bool = True,
    priority: bool = False,
) -> Binding:
    """Return the binding of a key to an action.

    Args:
        description: What the key does here, if that is more exact than its general meaning.
        word: The same for its word in the footer.
        show: Whether the footer may show it.
        priority: Whether it acts even while the user types.
    """
    return Binding(
        key.textual_name,
        action,
        word or key.word,
        show=show,
        priority=priority,
        tooltip=description or key.meaning,
        id=key.name,
    )


_KEY_NAMES = {
    "up": "↑",
    "down": "↓",
    "left": "←",
    "right": "→",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "slash": "/",
    "escape": "Esc",
    "shift+tab": "shift+Tab",
    **{key: key.title() for key in ("enter", "space", "tab", "home", "end")},
}
_MOVEMENT_NAMES = {*"↑↓←→hjklgG", "PgUp", "PgDn", "Home", "End", "Tab", "shift+Tab"}


@dataclass(frozen=True)
class KeyAction:
    """One action, with every key that runs it."""

    owner: DOMNode
    """The pane, screen or app that declares the bindings."""
    action: str
    """The action in Textual's notation, such as "show_pane('map')"."""
    keys: tuple[str, ...]
    """The keys as the user knows them, such as "Esc". The footer shows the first, if any."""
    footer_word: str
    description: str
    """The longer text, for help and the palette."""
    in_footer: bool

    @property
    def moves(self) -> bool:
        """Whether its keys only move a cursor, as the arrows and Tab do."""
        return bool(self.keys) and self.keys[0] in _MOVEMENT_NAMES


def keys_of(owner: DOMNode) -> list[KeyAction]:
    """Return the owner's actions, first those with a key. Those with no description are hidden."""
    by_action: dict[str, list[Binding]] = {}
    for binding in Binding.make_bindings(owner.BINDINGS):
        if binding.description:
            by_action.setdefault(binding.action, []).append(binding)
    actions = [_key_action(owner, bindings) for bindings in by_action.values()]
    for keyless in getattr(owner, "KEYLESS", ()):
        actions.append(KeyAction(owner, keyless.action, (), "", keyless.description, False))
    return actions


def enabled_keys_of(owner: DOMNode) -> list[KeyAction]:
    """Return those of the owner's actions that can run at this moment."""
    return [key for key in keys_of(owner) if _is_enabled(key)]


def _key_action(owner: DOMNode, bindings: list[Binding]) -> KeyAction:
    first = bindings[0]
    return KeyAction(
        owner=owner,
        action=first.action,
        keys=tuple(key_name(binding.key) for binding in bindings),
        footer_word=first.description,
        description=first.tooltip or first.description,
        in_footer=first.show,
    )


def _is_enabled(key: KeyAction) -> bool:
    _namespace, action, parameters = parse(key.action)
    return bool(key.owner.check_action(action, parameters))


def key_name(key: str) -> str:
    """Return the user's name for a key that Textual names: "question_mark" becomes "?"."""
    return _KEY_NAMES.get(key) or key_to_character(key) or key
