"""Names at the ends of curves, each on a row of its own."""

from collections.abc import Mapping, Sequence

from rich.text import Text

from coretui.report.text import fit


def end_labels(
    ends: Mapping[str, int], styles: Mapping[str, str], rows: int, width: int, keep: str | None
) -> dict[int, Text]:
    """By row from the top. `ends` has the row in which each curve ends, the highest curve first.

    A label that had to move aside bends towards its curve. With more curves than rows, the last
    row counts the lowest ones, but `keep` is always named.
    """
    names = list(ends)
    labels = {}
    if len(names) > rows:
        rows -= 1
        named = sorted(names, key=lambda name: name != keep)[:rows]
        labels[rows] = Text(fit(f" +{len(names) - rows} more", width), "dim")
        names = [name for name in names if name in named]
    for name, row in zip(names, apart([ends[name] for name in names], rows), strict=True):
        bend = "─" if row == ends[name] else "╭" if row < ends[name] else "╰"
        labels[row] = Text(f"{bend} {fit(name, width - 2)}", styles[name])
    return labels


def apart(wanted: Sequence[int], rows: int) -> list[int]:
    """Distinct rows in the same order, near the ascending ones wanted.

    Labels that would collide form a block, which is centred on what its members want.
    """

    def top(block: list[int]) -> int:
        centred = round(sum(block) / len(block) - (len(block) - 1) / 2)
        return max(0, min(centred, rows - len(block)))

    blocks: list[list[int]] = []
    for row in wanted:
        block = [row]
        while blocks and top(blocks[-1]) + len(blocks[-1]) > top(block):
            block = blocks.pop() + block
        blocks.append(block)
    return [top(block) + offset for block in blocks for offset in range(len(block))]
