"""Lays out the core tree as a skyline of blocks, for a terminal, a page or a figure.

Each *piece* of the tree, a connected k-core, is a block that stands on the piece that contains it
and reaches up to the height k. A *tower* is a piece with its first child, that one's first child,
and so on; its top is a *peak*. When there is no room for all towers, the most striking are drawn,
and the components that are left over share one block, the *crowd*.

Widths are counted in *slots*, equal parts of the whole width. Blocks side by side are a slot apart.
"""

from typing import NamedTuple

from coretui.analysis.core_map import CoreMap
from coretui.measures.core_tree import WHOLE_GRAPH, CoreTree

CROWD = -1
"""Stands in for a piece's number, in the block of the components that are not drawn one by one."""
SHADE_LIMITS = (0.2, 0.4, 0.6)
"""The shares of vulnerable nodes at which a block gets a darker shade."""
SLOTS_PER_TOWER = 9
"""One tower is drawn for so many slots. With fewer, more peaks would show, but thinner."""
# The search for the scale ends within so many slots of the best, as widths are rounded anyway.
_SCALE_PRECISION = 0.25
# The tree numbers the largest component first.
_LARGEST_COMPONENT = 1


class Block(NamedTuple):
    """A rectangle from `x0` to `x1`, within 0..1, and from the height `base` up to `k`."""

    piece: int
    x0: float
    x1: float
    base: int
    """The k of the piece that it stands on, or 0. Nodes without edges have no height."""
    k: int
    nodes: int
    """How many nodes it has. The crowd counts those without edges only if it has no others."""
    vulnerable: float
    """The share of its nodes that are vulnerable."""

    @property
    def shade(self) -> int:
        """How dark the block is drawn, from 0 to `len(SHADE_LIMITS)`."""
        return sum(self.vulnerable >= limit for limit in SHADE_LIMITS)


class Skyline(NamedTuple):
    """The blocks to draw, and what there was no room for."""

    blocks: dict[int, Block]
    """By piece, each after the one that it stands on. The crowd is as tall as its tallest."""
    height: int
    """The max core."""
    crowded: int
    """How many components the crowd stands for. Nodes without edges count as in its `nodes`."""
    hidden: int
    """How many further peaks there was no room for."""


def lay_out_skyline(found: CoreMap, slots: int = 160) -> Skyline:
    """Return the skyline whose blocks and gaps are whole numbers of slots wide.

    A block's width goes with the cube root of its nodes, so that a small dense core stays
    visible, and grows where that could not carry the blocks on it. Fewer slots show fewer peaks.
    """
    tree = found.tree
    slots = max(slots, SLOTS_PER_TOWER)
    tower_bases = found.peaks[: slots // SLOTS_PER_TOWER].tolist()
    pieces: list[int] = []
    for base in tower_bases:
        pieces += range(base, peak_of(tree, base) + 1)
    pieces.sort()

    blocks = {piece: _unplaced_block(tree, piece) for piece in pieces}
    children: dict[int, list[int]] = {piece: [] for piece in (WHOLE_GRAPH, *pieces)}
    for piece in pieces:
        children[int(tree.parent[piece])].append(piece)
    crowded = len(found.components) - len(children[WHOLE_GRAPH])
    hidden = found.peak_count - len(tower_bases) - crowded
    if crowded:
        blocks[CROWD] = _crowd_block(found, drawn=children[WHOLE_GRAPH])
        if blocks[CROWD].k:
            crowded -= found.without_edges
        children[CROWD] = []
        children[WHOLE_GRAPH].append(CROWD)

    widths = _fitting_widths(blocks, children, slots)
    for piece, left in _left_sides(children, widths, slots).items():
        if piece != WHOLE_GRAPH:
            right = left + widths[piece]
            blocks[piece] = blocks[piece]._replace(x0=left / slots, x1=right / slots)
    return Skyline(blocks, int(tree.summit[WHOLE_GRAPH]), crowded, hidden)


def drawn_for(skyline: Skyline, tree: CoreTree, piece: int) -> Block:
    """Return the block that stands for a piece: its own, the nearest below it, or the crowd."""
    while piece not in skyline.blocks and piece != WHOLE_GRAPH:
        piece = int(tree.parent[piece])
    return skyline.blocks[CROWD if piece == WHOLE_GRAPH else piece]


def is_peak(tree: CoreTree, piece: int) -> bool:
    """Return whether no other piece stands on this one."""
    return bool(tree.last[piece] == piece)


def peak_of(tree: CoreTree, piece: int) -> int:
    """Return the top of a piece's tower. Pieces are numbered depth first, so it has no gaps."""
    while not is_peak(tree, piece):
        piece += 1
    return piece


def _unplaced_block(tree: CoreTree, piece: int) -> Block:
    """Return a piece's block, as yet without a width or a position."""
    nodes = int(tree.nodes[piece])
    base = int(tree.k[tree.parent[piece]])
    return Block(piece, 0, 0, base, int(tree.k[piece]), nodes, int(tree.vulnerable[piece]) / nodes)


def _crowd_block(found: CoreMap, drawn: list[int]) -> Block:
    """Return one unplaced block for all the components that are not among those `drawn`."""
    tree = found.tree
    nodes = int(tree.nodes[WHOLE_GRAPH] - tree.nodes[drawn].sum())
    vulnerable = int(tree.vulnerable[WHOLE_GRAPH] - tree.vulnerable[drawn].sum())
    # After the largest, which is always drawn, the components come from the tallest down.
    tallest = next(piece for piece in found.components if piece not in drawn)
    height = int(tree.summit[tallest])
    if height:
        nodes -= found.without_edges
    return Block(CROWD, 0, 0, 0, height, nodes, vulnerable / nodes)


def _fitting_widths(
    blocks: dict[int, Block], children: dict[int, list[int]], slots: int
) -> dict[int, int]:
    """Return the blocks' widths at the largest scale at which all fit, found by bisection."""
    fitting = 0.0
    too_large = float(slots)
    while too_large - fitting > _SCALE_PRECISION:
        scale = (fitting + too_large) / 2
        if _widths_at(scale, blocks, children)[WHOLE_GRAPH] <= slots:
            fitting = scale
        else:
            too_large = scale
    return _widths_at(fitting, blocks, children)


def _widths_at(
    scale: float, blocks: dict[int, Block], children: dict[int, list[int]]
) -> dict[int, int]:
    """Return the width of each block and of the `WHOLE`, if the largest component wants `scale`."""
    widths: dict[int, int] = {}
    for piece, block in reversed(blocks.items()):  # Children come before their parents.
        share = block.nodes / blocks[_LARGEST_COMPONENT].nodes
        wanted = round(scale * share ** (1 / 3))
        widths[piece] = max(1, wanted, _width_side_by_side(children[piece], widths))
    widths[WHOLE_GRAPH] = _width_side_by_side(children[WHOLE_GRAPH], widths)
    return widths


def _left_sides(
    children: dict[int, list[int]], widths: dict[int, int], slots: int
) -> dict[int, int]:
    """Return the slot at which each block starts, with its children centred on it."""
    left = {WHOLE_GRAPH: (slots - widths[WHOLE_GRAPH]) // 2}
    for piece, standing_on_it in children.items():  # Parents come before their children.
        slot = left[piece] + (widths[piece] - _width_side_by_side(standing_on_it, widths)) // 2
        for child in standing_on_it:
            left[child] = slot
            slot += widths[child] + 1
    return left


def _width_side_by_side(pieces: list[int], widths: dict[int, int]) -> int:
    gaps = len(pieces) - 1
    return sum(widths[piece] for piece in pieces) + gaps
