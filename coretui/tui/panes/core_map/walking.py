"""Where each key takes the cursor in the core tree. At an end, it stays."""

from collections.abc import Callable

from coretui.measures.core_tree import WHOLE, CoreTree


def _up(tree: CoreTree, piece: int) -> int:
    return piece + int(tree.last[piece] > piece)


def _down(tree: CoreTree, piece: int) -> int:
    return int(tree.parent[piece])


def _right(tree: CoreTree, piece: int) -> int:
    """To the foot of the next tower, whatever that stands on."""
    after = _top(tree, piece) + 1
    return after if after <= tree.piece_count else piece


def _left(tree: CoreTree, piece: int) -> int:
    """To the tower before this one, as near as it comes to this one's foot."""
    foot = _foot(tree, piece)
    return max(_foot(tree, foot - 1), int(tree.previous[foot])) if foot > 1 else piece


def _top(tree: CoreTree, piece: int) -> int:
    while tree.last[piece] > piece:
        piece += 1
    return piece


def _foot(tree: CoreTree, piece: int) -> int:
    while not tree.previous[piece] and tree.parent[piece] != WHOLE:
        piece -= 1
    return piece


MOVES: dict[str, Callable[[CoreTree, int], int]] = {
    "up": _up,
    "down": _down,
    "left": _left,
    "right": _right,
    "top": _top,
    "foot": _foot,
    "ground": lambda tree, piece: WHOLE,
}
