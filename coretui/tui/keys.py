"""Lists the key bindings of a pane, a screen or the app, for the footer, help and the palette."""

from dataclasses import dataclass

from textual.actions import parse
from textual.binding import Binding
from textual.dom import DOMNode
from textual.keys import key_to_character

_KEY_NAMES = {
    "up": "↑",
    "down": "↓",
    "left": "←",
    "right": "→",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "slash": "/",
    "minus": "-",
    "plus": "+",
    "escape": "Esc",
    "backspace": "Bksp",
    "shift+tab": "shift+Tab",
    **{key: key.title() for key in ("enter", "space", "tab", "home", "end")},
}


@dataclass(frozen=True)
class KeyAction:
    """One action, with every key that runs it."""

    owner: DOMNode
    """The pane, screen or app that declares the bindings."""
    action: str
    """The action in Textual's notation, such as "show_pane('map')"."""
    keys: tuple[str, ...]
    """The keys as the user knows them, such as "Esc". The footer shows the first."""
    footer_word: str
    description: str
    """The longer text, for help and the palette."""
    in_footer: bool


def keys_of(owner: DOMNode) -> list[KeyAction]:
    """Return the actions that the owner's class binds. Bindings with no description are hidden."""
    by_action: dict[str, list[Binding]] = {}
    for binding in Binding.make_bindings(owner.BINDINGS):
        if binding.description:
            by_action.setdefault(binding.action, []).append(binding)
    return [_key_action(owner, bindings) for bindings in by_action.values()]


def enabled_keys_of(owner: DOMNode) -> list[KeyAction]:
    """Return those of the owner's actions that can run at this moment."""
    return [key for key in keys_of(owner) if _is_enabled(key)]


def _key_action(owner: DOMNode, bindings: list[Binding]) -> KeyAction:
    first = bindings[0]
    return KeyAction(
        owner=owner,
        action=first.action,
        keys=tuple(_key_name(binding.key) for binding in bindings),
        footer_word=first.description,
        description=first.tooltip or first.description,
        in_footer=first.show,
    )


def _is_enabled(key: KeyAction) -> bool:
    _namespace, action, parameters = parse(key.action)
    return bool(key.owner.check_action(action, parameters))


def _key_name(key: str) -> str:
    """Return the user's name for a key that Textual names: "question_mark" becomes "?"."""
    return _KEY_NAMES.get(key) or key_to_character(key) or key
