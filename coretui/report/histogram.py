"""Draws histograms in a terminal.

A node column's histogram has a labelled row for each bar. An edge field's, which must fit in a few
lines under a prompt, stands upright. Both are made of the same `_bars`.
"""

import math
from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text

from coretui.graph.distribution import Distribution
from coretui.report.text import fit

# The characters that fill one to eight eighths of a cell, from the left and from the bottom.
_SIDEWAYS = "▏▎▍▌▋▊▉█"
_ASCII_SIDEWAYS = "||||####"
_UPRIGHT = "▁▂▃▄▅▆▇█"
_ASCII_UPRIGHT = "___===##"
# In cells. Longer texts are cut, so that the bars keep their room.
_LONGEST_LABEL = 28
_LONGEST_FIELD_NAME = 24
_LONGEST_VALUE = 20
# In cells. Without a limit, a field with two values would fill the screen with two slabs.
_WIDEST_UPRIGHT_BAR = 8
# The cells of a row that its pointer, its share and the spaces between its parts take.
_ROW_FRAME = 12


def format_share(part: int, total: int) -> str:
    """Return a share as a percentage, which reads as zero only if it is."""
    percent = 100 * part / total
    return "<0.1%" if 0 < percent < 0.05 else f"{percent:.1f}%"


def draw_histogram(
    labels: Sequence[str],
    counts: Sequence[int],
    width: int,
    height: int,
    ascii_only: bool,
    selected: int | None = None,
) -> list[Text]:
    """Return a row for each bar, with its label, count and share.

    If there are more bars than lines, those around the selected one are shown, and the last line
    says which they are.
    """
    labels = [fit(label, min(_LONGEST_LABEL, width // 3), ascii_only) for label in labels]
    margin = max(map(cell_len, labels))
    digits = len(f"{max(counts):,}")
    room = max(1, width - margin - digits - _ROW_FRAME)
    bars = _bars(counts, room, _ASCII_SIDEWAYS if ascii_only else _SIDEWAYS)
    if ascii_only:  # After other cells, a | would read as a tick. It only keeps a bar visible.
        bars = [bar.rstrip("|") or bar for bar in bars]
    total = sum(counts)

    shown = range(len(counts))
    if len(counts) > height:
        rows = height - 1
        first = max(0, min((selected or 0) - rows // 2, len(counts) - rows))
        shown = shown[first : first + rows]
    lines = []
    for index in shown:
        label = " " * (margin - cell_len(labels[index])) + labels[index]
        figures = f"{label}  {counts[index]:>{digits},} {format_share(counts[index], total):>6}"
        pointer = "> " if index == selected else "  "
        style = "reverse" if index == selected else ""
        lines.append(Text.assemble(pointer, (figures, style), " ", (bars[index], "cyan")))
    if len(shown) < len(counts):
        lines.append(Text(f"  bars {shown.start + 1} to {shown.stop} of {len(counts)}", "dim"))
    return lines


def draw_distribution(found: Distribution, width: int, height: int, ascii_only: bool) -> list[str]:
    """Return a field's histogram as upright bars of `height` lines, above a line for its range.

    A field of texts gets a single line instead, which lists the commonest.
    """
    name = fit(found.name, _LONGEST_FIELD_NAME, ascii_only)
    counts = found.counts.tolist()
    if not found.is_range:
        return [f"{name}: {_list_values(found.labels, counts, ascii_only)}"]
    bar_width = max(1, min(_WIDEST_UPRIGHT_BAR, width // len(counts)))
    bars = _bars(counts, height, _ASCII_UPRIGHT if ascii_only else _UPRIGHT)
    lines = []
    for level in reversed(range(height)):
        lines.append("".join(bar.ljust(height)[level] * bar_width for bar in bars))
    low, high = found.labels
    between = bar_width * len(counts) - len(low) - len(high)
    return [*lines, low + f" {name} ".center(between) + high]


def _bars(counts: Sequence[int], room: int, eighths: str) -> list[str]:
    """Return each count's bar as its cells from base to tip. The largest is `room` cells long.

    Lengths are rounded up to an eighth of a cell, so that a rare value still shows.
    """
    largest = max(counts)
    bars = []
    for count in counts:
        full_cells, tip = divmod(math.ceil(8 * room * count / largest), 8)
        bar = eighths[-1] * full_cells
        if tip:
            bar += eighths[tip - 1]
        bars.append(bar)
    return bars


def _list_values(values: Sequence[str], counts: Sequence[int], ascii_only: bool) -> str:
    """Return texts with their counts, such as 'friend (12), (empty) (3)'."""
    entries = []
    for value, count in zip(values, counts, strict=True):
        shown = fit(value, _LONGEST_VALUE, ascii_only) or "(empty)"
        entries.append(f"{shown} ({count:,})")
    return ", ".join(entries) or "empty"
