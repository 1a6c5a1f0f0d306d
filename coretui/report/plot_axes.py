"""The title and the ticks of a plot's axis, which the terminal and the figures share."""

from itertools import pairwise

from coretui.analysis.bins import Axis


def axis_title(axis: Axis) -> str:
    return f"{axis.name}, log scale" if axis.is_log else axis.name


def bin_ticks(axis: Axis) -> list[tuple[float, str]]:
    """Return a tick for each bin: its position from 0 to 1, and its label.

    The bins that are no part of the scale, such as "(missing)", come first. Where labels collide
    the earlier one stays, and these cannot be guessed from their neighbours.
    """
    ticks = []
    for each, (start, end) in zip(axis.bins, pairwise(axis.edges.tolist()), strict=True):
        position = start + each.tick_at * (end - start)
        ticks.append((each.is_range, position, each.tick))
    return [(position, label) for _, position, label in sorted(ticks)]
