"""Histograms and scatters of the nodes' columns, as pictures, sentences and tables."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.text import Text

from coretui.analysis.bins import Axis
from coretui.analysis.plots import Plot
from coretui.report.braille import ACROSS, DOWN, Dots, shades
from coretui.report.plain_columns import title_of
from coretui.report.table import ResultTable
from coretui.report.text import fit, safe
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array

Place = tuple[int, ...]
"""A bar or a region: its bin on each axis."""
_EIGHTHS = " ▏▎▍▌▋▊▉"
_LONGEST_LABEL, _LONGEST_TICK = 28, 12
_CROWD = 3  # From so many nodes on, a cell shows a shade instead of their dots.


def axis_title(axis: Axis) -> str:
    return title_of(axis.name) + ", log scale" * axis.is_log


def describe_plot(plot: Plot) -> str:
    total = int(plot.counts.sum())
    nodes = count(total, "node")
    if plot.spearman is None:
        return nodes
    if math.isnan(plot.spearman):
        return f"{nodes}; no rank correlation, since a column does not vary"
    among = f" among the {plot.pairs:,} with both values" * (plot.pairs < total)
    return f"{nodes}; Spearman's rank correlation {plot.spearman:z.2f}{among}"


def describe_place(plot: Plot, place: Place) -> str:
    nodes = int(plot.counts[place])
    bins = (f"{axis.name} {axis.bins[at].label}" for axis, at in zip(plot.axes, place, strict=True))
    return f"{count(nodes, 'node')} ({_share(nodes, plot)}) with {' and '.join(bins)}"


def plot_table(plot: Plot) -> ResultTable:
    """A row for each bar, or for each region that has nodes."""
    places = np.argwhere(plot.counts >= len(plot.axes) - 1)
    cells = {
        name: np.array([axis.bins[at].label for at in bins], object)
        for name, axis, bins in zip("xy", plot.axes, places.T, strict=False)
    }
    cells["nodes"] = plot.counts[tuple(places.T)]
    cells["where"] = np.array([plot.filter_for(tuple(place)) for place in places], object)
    if plot.cloud is not None:
        is_defined = plot.spearman is not None and not math.isnan(plot.spearman)
        cells["spearman"] = np.full(len(places), plot.spearman if is_defined else None, object)
    return ResultTable(cells)


def draw_plot(
    plot: Plot, width: int, height: int, ascii_only: bool, cursor: Place | None = None
) -> list[Text]:
    """At most `width` by `height`."""
    if not plot.counts.any():
        why = f": {plot.why_none}" if plot.why_none else ""
        return [Text(fit(f"No node matches{why}.", width, ascii_only), "dim")]
    if width < 30 or height < 6:
        return [Text("No room for the chart."[:width], "dim")]
    lines = (_bars if plot.cloud is None else _scatter)(plot, width, height, ascii_only, cursor)
    for line in lines:
        line.truncate(width)
    return lines


def _share(nodes: int, plot: Plot) -> str:
    share = 100 * nodes / plot.counts.sum()
    return "<0.1%" if 0 < share < 0.05 else f"{share:.1f}%"


def _bars(
    plot: Plot, width: int, height: int, ascii_only: bool, cursor: Place | None
) -> list[Text]:
    (axis,), counts = plot.axes, plot.counts.tolist()
    labels = [fit(each.label, min(_LONGEST_LABEL, width // 3), ascii_only) for each in axis.bins]
    margin, digits = max(map(cell_len, labels)), len(f"{max(counts):,}")
    room = max(1, width - margin - digits - 12)
    rows = height - 1 if len(counts) < height else height - 2
    first = max(0, min((cursor[0] if cursor else 0) - rows // 2, len(counts) - rows))
    lines = [Text(safe(axis_title(axis), ascii_only), "dim")]
    for at, nodes in list(enumerate(counts))[first : first + rows]:
        is_chosen = cursor == (at,)
        label = " " * (margin - cell_len(labels[at])) + labels[at]
        figures = f"{label}  {nodes:>{digits},} {_share(nodes, plot):>6}"
        lines.append(
            Text.assemble(
                (">" if is_chosen else " ") + " ",
                (figures, "reverse" if is_chosen else ""),
                " ",
                (_bar(room * nodes / max(counts), ascii_only), "cyan"),
            )
        )
    if len(counts) > rows:
        lines.append(Text(f"  bars {first + 1} to {first + rows} of {len(counts)}", "dim"))
    return lines


def _bar(cells: float, ascii_only: bool) -> str:
    """Rounded up, so that a rare value still shows."""
    if ascii_only:
        return "#" * round(cells) or "|" * (cells > 0)
    whole, eighths = divmod(math.ceil(8 * cells), 8)
    return "█" * whole + _EIGHTHS[eighths].strip()


def ticks_of(axis: Axis) -> list[tuple[float, str]]:
    """From 0 to 1 along it. The values set apart come first: they must not lose their labels."""
    ticks = [
        (each.is_range, start + each.tick_at * (end - start), each.tick)
        for each, (start, end) in zip(axis.bins, pairwise(axis.edges.tolist()), strict=True)
    ]
    return [(place, text) for _, place, text in sorted(ticks)]


def _cells(axis: Axis, cells: int) -> Array:
    """The edges of the bins. Each has whole cells, so that a region holds just its own dots."""
    edges, steps = np.rint(axis.edges * cells).astype(np.int64), np.arange(len(axis.bins) + 1)
    if len(axis.bins) > cells:
        return edges
    return np.minimum(np.maximum.accumulate(edges - steps), cells - len(axis.bins)) + steps


def _along(axis: Axis, cells: int, places: Array | float) -> Array:
    """In cells, with their fractions."""
    return np.clip(np.interp(places, axis.edges, _cells(axis, cells)) + 1e-9, 0, cells - 1e-6)


@lru_cache(maxsize=4)
def _cloud(plot: Plot, columns: int, rows: int, ascii_only: bool) -> tuple[list[Text], str]:
    """The dots and the key to their shades. They are kept, since the cursor changes neither."""
    assert plot.cloud is not None
    x, y = _along(plot.axes[0], columns, plot.cloud.x), _along(plot.axes[1], rows, plot.cloud.y)
    dots = Dots(columns, rows, ascii_only)
    dots.points(np.floor(ACROSS * x), dots.height - 1 - np.floor(DOWN * y), "cyan")
    counts = np.zeros((rows, columns), np.int64)
    np.add.at(counts, (rows - 1 - y.astype(np.int64), x.astype(np.int64)), plot.cloud.nodes)
    most, ramp = int(counts.max()), shades(ascii_only)
    if ascii_only:
        dots.shade(counts)
        return dots.render(), f"{ramp} 1 to {max(most, len(ramp)):,} nodes"
    dots.shade(np.where(counts >= _CROWD, counts, 0))
    return dots.render(), f"{ramp[1:]} up to {max(most, len(ramp)):,} nodes" * (most >= _CROWD)


def _scatter(
    plot: Plot, width: int, height: int, ascii_only: bool, cursor: Place | None
) -> list[Text]:
    (across, up), rows = plot.axes, height - 4
    y_ticks: dict[int, str] = {}
    for place, text in ticks_of(up):
        y_ticks.setdefault(int(_along(up, rows, place)), fit(text, _LONGEST_TICK, ascii_only))
    margin = max(map(cell_len, y_ticks.values()))
    columns = width - margin - 2
    cloud, key = _cloud(plot, columns, rows, ascii_only)
    chosen_columns = _span(across, columns, cursor[0]) if cursor else range(0)
    chosen_rows = _span(up, rows, cursor[1]) if cursor else range(0)
    title = fit(axis_title(up), max(width // 2, width - len(key) - 2), ascii_only)
    key = key if cell_len(title) + len(key) < width else ""
    lines = [Text(set_cell_size(title, width - len(key)) + key, "dim")]
    for row, dots in zip(reversed(range(rows)), cloud, strict=True):
        tick, dots = y_ticks.get(row, ""), dots.copy()
        stroke = ("|+#" if ascii_only else "│┤┃")[2 if row in chosen_rows else row in y_ticks]
        if row in chosen_rows:
            dots.stylize("reverse", chosen_columns.start, chosen_columns.stop)
        lines.append(Text.assemble(" " * (margin - cell_len(tick)), tick, " ", stroke, dots))
    name = fit(axis_title(across), columns, ascii_only)
    return [
        *lines,
        *_x_axis(across, margin, columns, chosen_columns, ascii_only),
        Text(" " * (width - cell_len(name)) + name, "dim"),
    ]


def _span(axis: Axis, cells: int, at: int) -> range:
    start, stop = _cells(axis, cells)[at : at + 2].tolist()
    return range(min(start, cells - 1), max(stop, min(start + 1, cells)))


def _x_axis(axis: Axis, margin: int, columns: int, chosen: range, ascii_only: bool) -> list[Text]:
    corner, plain, tick, bold = list("+-+#" if ascii_only else "└─┬━")
    labels, rule = Dots(margin + 2 + columns, 1), [plain] * columns
    has_scale = any(each.is_range for each in axis.bins)
    longest = _LONGEST_TICK if has_scale else max(2, columns // len(axis.bins) - 1)
    for place, text in ticks_of(axis):
        at, text = int(_along(axis, columns, place)), fit(text, longest, ascii_only)
        start = min(margin + 2 + at - cell_len(text) // 2, labels.columns - cell_len(text))
        if labels.label(max(0, start), 0, text):
            rule[at] = tick
    rule[chosen.start : chosen.stop] = bold * len(chosen)
    return [Text(" " * (margin + 1) + corner + "".join(rule)), *labels.render()]
