"""The core tree as a skyline of blocks, for any kind of screen."""

from typing import NamedTuple

from coretui.analysis.core_map import CoreMap
from coretui.measures.core_tree import WHOLE, CoreTree

CROWD = -1
"""In place of a piece: the components that there is no room to draw one by one."""
SHADES = (0.2, 0.4, 0.6)
"""The vulnerable shares at which a block gets a darker shade."""
_SLOTS_PER_TOWER = 9


class Block(NamedTuple):
    """A rectangle from `x0` to `x1`, within 0..1, and from the height `base` up to `k`."""

    piece: int
    x0: float
    x1: float
    base: int
    """The k of the piece that it stands on, or 0. Nodes without edges have no height."""
    k: int
    nodes: int
    vulnerable: float
    """The share of its nodes."""

    @property
    def shade(self) -> int:
        """From 0 to `len(SHADES)`."""
        return sum(self.vulnerable >= limit for limit in SHADES)


class Skyline(NamedTuple):
    blocks: dict[int, Block]
    """By piece, each after the one that it stands on. A `CROWD` is as tall as its tallest."""
    height: int
    """The max core."""
    crowded: int
    """How many components the `CROWD` stands for."""
    hidden: int
    """How many further peaks there was no room for."""


def lay_out_skyline(found: CoreMap, slots: int = 160) -> Skyline:
    """Blocks whose sides, and the gaps between them, are whole multiples of 1 / `slots`.

    A block's width goes with the cube root of its nodes, so that a small dense core stays
    visible, and grows where that could not carry the blocks on it. Fewer slots show fewer peaks.
    """
    tree, slots = found.tree, max(slots, _SLOTS_PER_TOWER)
    heads = found.peaks[: slots // _SLOTS_PER_TOWER].tolist()
    pieces = sorted(piece for head in heads for piece in _tower(tree, head))
    above: dict[int, list[int]] = {piece: [] for piece in (WHOLE, *pieces)}
    for piece in pieces:
        above[int(tree.parent[piece])].append(piece)
    blocks = {piece: _unplaced(tree, piece) for piece in pieces}
    crowded = len(found.components) - len(above[WHOLE])
    if crowded:
        blocks[CROWD], above[CROWD] = _crowd(found, above[WHOLE]), []
        above[WHOLE].append(CROWD)
    widths = _fitting_widths(blocks, above, slots)
    left = {WHOLE: (slots - widths[WHOLE]) // 2}
    for piece in (WHOLE, *pieces):
        x = left[piece] + (widths[piece] - _side_by_side(above[piece], widths)) // 2
        for child in above[piece]:
            left[child], end = x, x + widths[child]
            blocks[child], x = blocks[child]._replace(x0=x / slots, x1=end / slots), end + 1
    hidden = found.peak_count - len(heads) - crowded
    return Skyline(blocks, int(tree.summit[WHOLE]), crowded, hidden)


def drawn_for(skyline: Skyline, tree: CoreTree, piece: int) -> Block:
    """The piece's block; failing that, the nearest one below it, or the crowd."""
    while piece not in skyline.blocks and piece != WHOLE:
        piece = int(tree.parent[piece])
    return skyline.blocks[CROWD if piece == WHOLE else piece]


def _tower(tree: CoreTree, head: int) -> range:
    top = head
    while tree.last[top] > top:
        top += 1
    return range(head, top + 1)


def _unplaced(tree: CoreTree, piece: int) -> Block:
    nodes, base = int(tree.nodes[piece]), int(tree.k[tree.parent[piece]])
    return Block(piece, 0, 0, base, int(tree.k[piece]), nodes, int(tree.vulnerable[piece]) / nodes)


def _crowd(found: CoreMap, drawn: list[int]) -> Block:
    tree = found.tree
    nodes, vulnerable = (
        int(each[WHOLE] - each[drawn].sum()) for each in (tree.nodes, tree.vulnerable)
    )
    tallest = next(piece for piece in found.components if piece not in drawn)
    return Block(CROWD, 0, 0, 0, int(tree.summit[tallest]), nodes, vulnerable / nodes)


def _fitting_widths(
    blocks: dict[int, Block], above: dict[int, list[int]], slots: int
) -> dict[int, int]:
    """At the largest scale at which all fit, found by halving."""

    def widths_at(scale: float) -> dict[int, int]:
        widths: dict[int, int] = {}
        for piece, block in reversed(blocks.items()):
            own = round(scale * (block.nodes / blocks[1].nodes) ** (1 / 3))
            widths[piece] = max(1, own, _side_by_side(above[piece], widths))
        return widths | {WHOLE: _side_by_side(above[WHOLE], widths)}

    low, high = 0.0, float(slots)
    while high - low > 0.25:
        middle = (low + high) / 2
        low, high = (middle, high) if widths_at(middle)[WHOLE] <= slots else (low, middle)
    return widths_at(low)


def _side_by_side(pieces: list[int], widths: dict[int, int]) -> int:
    return sum(widths[piece] + 1 for piece in pieces) - 1
