"""There are few keys, and each has one meaning on every screen."""

import pkgutil
import re
from collections import defaultdict
from importlib import import_module

from helpers import SAMPLES
from textual.binding import Binding

import coretui.tui
from coretui.tui.keys import Key, key_name
from coretui.tui.panes.catalogue import PANES

MOVEMENT = {
    *("up", "down", "left", "right", "h", "j", "k", "l", "shift+up", "shift+down"),
    *("pageup", "pagedown", "home", "end", "g", "G", "tab", "shift+tab"),
}
NUMBERS = {pane.key for pane in PANES.values()}


def bindings_by_key():
    """Return, for each key, every binding of it in any class of the app."""
    found = defaultdict(list)
    for module in pkgutil.walk_packages(coretui.tui.__path__, "coretui.tui."):
        for value in vars(import_module(module.name)).values():
            if isinstance(value, type) and value.__module__ == module.name:
                for binding in Binding.make_bindings(vars(value).get("BINDINGS", ())):
                    found[binding.key].append(binding)
    return found


def test_at_most_24_keys_are_bound():
    keys = set(bindings_by_key()) - MOVEMENT - NUMBERS
    assert keys == {key.textual_name for key in Key}
    assert len(keys) <= 24


def test_no_key_has_two_meanings():
    """Only `bind` gives a binding an id, which is the name of the key's one meaning."""
    meanings = {
        name: {binding.id for binding in bindings}
        for name, bindings in bindings_by_key().items()
        if name not in MOVEMENT | NUMBERS
    }
    assert meanings == {key.textual_name: {key.name} for key in Key}


def test_the_numbers_only_go_to_panes():
    bound = bindings_by_key()
    for name, pane in PANES.items():
        assert [binding.action for binding in bound[pane.key]] == [f"show_pane('{name}')"]


def test_a_capital_is_the_counterpart_of_its_small_letter():
    by_name = {key.textual_name: key for key in Key}
    pairs = {(by_name[name.lower()], key) for name, key in by_name.items() if name.isupper()}
    assert pairs == {(Key.UNDO, Key.REDO), (Key.COPY, Key.COPY_COMMAND)}


def test_the_tour_lists_each_key_once():
    tour = (SAMPLES.parent / "docs/tour.md").read_text()
    first_cells = re.findall(r"^\| ([^|]+) \|", tour, re.MULTILINE)
    listed = [name.strip("`") for cell in first_cells for name in cell.split(", ")]
    assert [key for key in Key if listed.count(key_name(key.textual_name)) != 1] == []
