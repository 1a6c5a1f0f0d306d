"""The kinds of edit, declared once."""

from typing import Literal, NamedTuple

Action = Literal["remove", "insert", "remove-node", "anchor"]


class Kind(NamedTuple):
    option: str
    """That gives a plan its budget."""
    verb: str
    done: str
    thing: Literal["edge", "node"]
    direction: int
    """In which core numbers move: -1 or 1."""
    sign: str


ACTIONS: dict[Action, Kind] = {
    "remove": Kind("remove", "remove", "removed", "edge", -1, "-"),
    "insert": Kind("insert", "insert", "inserted", "edge", 1, "+"),
    "remove-node": Kind("remove_nodes", "remove", "removed", "node", -1, "x"),
    "anchor": Kind("anchor", "anchor", "anchored", "node", 1, "^"),
}
EDGE_ACTIONS: tuple[Action, ...] = ("remove", "insert")
NODE_ACTIONS: tuple[Action, ...] = ("remove-node", "anchor")
