"""Where each key of the Map pane takes the cursor in the core tree.

A *piece* is a connected component of some k-core. In the skyline each piece stands on the one
that contains it, its parent, and the whole graph is the ground. Pieces are numbered depth first,
so a piece's first child, which is its largest, has the next number.

A *tower* is a run of pieces of which each is the first child of the one below. Its numbers are
consecutive, from its *foot* to its *top*. Here the towers are 1-2-3, 4 and 5:

    [3]
    [ 2 ] [4]
    [    1    ] [5]
    ===============

Each move returns the new piece, or the same one if there is nowhere to go.
"""

from collections.abc import Callable

from coretui.measures.core_tree import WHOLE_GRAPH, CoreTree

_FIRST_PIECE = 1


def _up(tree: CoreTree, piece: int) -> int:
    """Go to the largest piece inside this one."""
    return piece + 1 if _has_children(tree, piece) else piece


def _down(tree: CoreTree, piece: int) -> int:
    """Go to the piece that this one stands on."""
    return int(tree.parent[piece])


def _right(tree: CoreTree, piece: int) -> int:
    """Go to the foot of the next tower, whatever that stands on."""
    next_foot = _top(tree, piece) + 1
    return next_foot if next_foot <= tree.piece_count else piece


def _left(tree: CoreTree, piece: int) -> int:
    """Go to the previous tower: to the piece in it that is beside this foot, or else its foot."""
    foot = _foot(tree, piece)
    if foot <= _FIRST_PIECE:
        return piece
    previous_foot = _foot(tree, foot - 1)
    previous_sibling = int(tree.previous[foot])
    # The sibling belongs to the previous tower exactly if it is not numbered before that foot.
    return max(previous_foot, previous_sibling)


def _top(tree: CoreTree, piece: int) -> int:
    """Go to the top of this tower."""
    while _has_children(tree, piece):
        piece += 1
    return piece


def _foot(tree: CoreTree, piece: int) -> int:
    """Go to the foot of this tower, which has a sibling before it or stands on the ground."""
    while tree.previous[piece] == WHOLE_GRAPH and tree.parent[piece] != WHOLE_GRAPH:
        piece -= 1
    return piece


def _ground(tree: CoreTree, piece: int) -> int:
    """Go to the whole graph."""
    return WHOLE_GRAPH


def _has_children(tree: CoreTree, piece: int) -> bool:
    return bool(tree.last[piece] > piece)


MOVES: dict[str, Callable[[CoreTree, int], int]] = {
    "up": _up,
    "down": _down,
    "left": _left,
    "right": _right,
    "top": _top,
    "foot": _foot,
    "ground": _ground,
}
