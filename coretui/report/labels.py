"""Places the names at the ends of curves so that none covers another."""

import math
from collections.abc import Mapping, Sequence

from rich.text import Text

from coretui.report.text import fit


def spread_apart(wanted: Sequence[float], gap: float, last: float) -> list[float]:
    """Return a position for each label, near the one that it wants and `gap` from any other.

    The labels keep their order along the axis, and lie from 0 to `last` if there is room. This is
    the method of pooling adjacent violators: labels are taken from the lowest position up, and one
    that would collide with the block before it joins that block. A block is packed tight and
    centred on what its members want. After each label, no two blocks collide.

    Example:
        >>> spread_apart([5, 5, 5, 9], gap=1, last=20)
        [4.0, 5.0, 6.0, 9.0]
    """

    def start_of(block: list[int]) -> float:
        centre = sum(wanted[label] for label in block) / len(block)
        extent = gap * (len(block) - 1)
        return max(0.0, min(centre - extent / 2, last - extent))

    blocks: list[list[int]] = []
    for label in sorted(range(len(wanted)), key=wanted.__getitem__):
        block = [label]
        while blocks and start_of(blocks[-1]) + gap * len(blocks[-1]) > start_of(block):
            block = blocks.pop() + block
        blocks.append(block)

    positions = [0.0] * len(wanted)
    for block in blocks:
        start = start_of(block)
        for offset, label in enumerate(block):
            positions[label] = start + gap * offset
    return positions


def end_labels(
    end_rows: Mapping[str, int], styles: Mapping[str, str], rows: int, width: int, keep: str | None
) -> dict[int, Text]:
    """Return the names of a terminal chart's curves, by their row from the top.

    `end_rows` has the row in which each curve ends, the highest curve first. With more curves than
    rows, the last row counts the lowest ones, but `keep` is always named.
    """
    names = list(end_rows)
    labels = {}
    if len(names) > rows:
        rows -= 1
        kept_first = sorted(names, key=lambda name: name != keep)
        labels[rows] = Text(fit(f" +{len(names) - rows} more", width), "dim")
        names = [name for name in names if name in kept_first[:rows]]
    positions = spread_apart([end_rows[name] for name in names], gap=1, last=rows - 1)
    for name, position in zip(names, positions, strict=True):
        row = math.floor(position + 0.5)  # round() would put both 1.5 and 2.5 in row 2.
        leader = _leader(row, end_rows[name])
        labels[row] = Text(f"{leader} {fit(name, width - 2)}", styles[name])
    return labels


def _leader(label_row: int, curve_row: int) -> str:
    """Return the stroke before a name, which bends towards the curve if the name had to move."""
    if label_row < curve_row:
        return "╭"
    if label_row > curve_row:
        return "╰"
    return "─"
