"""Declares the four kinds of edit, and the words and signs that go with each.

To *anchor* a node is to exempt it from peeling, so that it belongs to every k-core and supports
all its neighbours.
"""

from typing import Literal, NamedTuple

Action = Literal["remove", "insert", "remove-node", "anchor"]


class ActionFacts(NamedTuple):
    """What the rest of the program needs to know about one kind of edit."""

    option: str
    """The name of the option that asks for a plan of such edits, and gives its budget."""
    verb: str
    done: str
    """The verb's past participle."""
    thing: Literal["edge", "node"]
    """What one edit acts on."""
    direction: int
    """The direction in which it moves core numbers: -1 or 1."""
    sign: str
    """The character that marks it in a list of edits."""


ACTIONS: dict[Action, ActionFacts] = {
    "remove": ActionFacts("remove", "remove", "removed", "edge", -1, "-"),
    "insert": ActionFacts("insert", "insert", "inserted", "edge", 1, "+"),
    "remove-node": ActionFacts("remove_nodes", "remove", "removed", "node", -1, "x"),
    "anchor": ActionFacts("anchor", "anchor", "anchored", "node", 1, "^"),
}
EDGE_ACTIONS: tuple[Action, ...] = ("remove", "insert")
NODE_ACTIONS: tuple[Action, ...] = ("remove-node", "anchor")
