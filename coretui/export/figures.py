"""Makes figures for a paper, as PNG, PDF or SVG, and draws curves on them.

matplotlib is an optional extra and slow to load, so it is imported only when a figure is drawn.
"""

import io
import math
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from coretui.export.content import Content
from coretui.report.chart import Curves
from coretui.runtime.errors import InputError, OptionError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WIDTH_INCHES = 6
"""The width of every figure, about that of the text on a page."""
MOST_VECTOR_POINTS = 5000
"""More points than this become an image, since they would make a PDF or an SVG huge."""

_CURVES_HEIGHT_INCHES = 3.4
_DOTS_PER_INCH = 300  # For print.
# The metadata to save, by the file's suffix. Without dates, the same figure gives the same bytes.
_METADATA = {".png": {}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
_MOST_NAMED_TICKS = 12  # More names, even slanted, would touch.
_MOST_NAMED_BARS = 20
_STYLE = {
    "font.size": 9,
    "pdf.fonttype": 42,  # TrueType, since publishers often refuse the default, Type 3.
    "svg.hashsalt": "coretui",  # The ids in an SVG would otherwise be random.
    "text.parse_math": False,  # Names may hold dollar signs.
}
# Okabe and Ito's colours, which readers with any kind of colour vision can tell apart.
_COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#888888")
# There are five, so that a colour comes round again with other dashes.
_DASHES = ("-", "--", "-.", ":", "--")
_MARKERS = "os^vDPX<>*h"
# About so many points of a curve get its marker. More would hide the line.
_MARKERS_PER_CURVE = 10


def is_figure(path: str) -> bool:
    """Return whether a file's name asks for a figure."""
    return Path(path).suffix.lower() in _METADATA


def check_figure(path: str) -> None:
    """Raise an error if no figure of this name can be made. Call it before any long work."""
    if not is_figure(path):
        raise OptionError("a figure's name ends in .png, .pdf or .svg", path)
    if find_spec("matplotlib") is None:
        raise InputError('figures need matplotlib; in a clone, run: pip install ".[figures]"')


def as_figure(curves: Curves, path: str) -> Content:
    """Return a chart of lines or bars, in the format that the path asks for."""
    draw = _draw_bars if curves.as_bars else _draw_curves
    return render_figure(partial(draw, curves), path, _CURVES_HEIGHT_INCHES)


def render_figure(draw: Callable[["Figure"], None], path: str, height_inches: float) -> Content:
    """Have `draw` fill an empty figure, and return it in the format that the path asks for."""
    check_figure(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    suffix = Path(path).suffix.lower()
    file_format = suffix.removeprefix(".")
    saved = io.BytesIO()
    with rc_context(_STYLE):  # type: ignore[arg-type]
        figure = Figure(figsize=(WIDTH_INCHES, height_inches), layout="constrained")
        draw(figure)
        figure.savefig(saved, format=file_format, dpi=_DOTS_PER_INCH, metadata=_METADATA[suffix])
    return Content(file_format, [saved.getvalue()])


def _draw_bars(curves: Curves, figure: "Figure") -> None:
    """Draw a named bar for each value of the only curve, from the top down."""
    from matplotlib.ticker import MaxNLocator

    (values,) = curves.lines.values()
    axes = figure.subplots()
    axes.barh(curves.x, values, color=_COLOURS[0])
    stride = math.ceil(len(curves.x) / _MOST_NAMED_BARS)
    axes.set_yticks(curves.x[::stride], curves.x_names[::stride], parse_math=False)
    axes.invert_yaxis()
    axes.set(xlabel=curves.y_label)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    axes.spines[["top", "right"]].set_visible(False)


def _draw_curves(curves: Curves, figure: "Figure") -> None:
    """Draw each curve with a look of its own, and a band of one standard error if it has one."""
    from matplotlib.ticker import MaxNLocator

    axes = figure.subplots()
    for index, (name, line) in enumerate(curves.lines.items()):
        colour = _COLOURS[index % len(_COLOURS)]
        axes.plot(
            curves.x,
            line,
            _DASHES[index % len(_DASHES)],
            color=colour,
            marker=_MARKERS[index % len(_MARKERS)],
            markevery=max(1, len(curves.x) // _MARKERS_PER_CURVE),
            markersize=4,
            linewidth=1.2,
            label=name,
        )
        if name in curves.errors:
            error = curves.errors[name]
            axes.fill_between(
                curves.x, line - error, line + error, color=colour, alpha=0.15, linewidth=0
            )
    axes.set(xlabel=curves.x_label, ylabel=curves.y_label)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    if curves.x_names:
        stride = math.ceil(len(curves.x) / _MOST_NAMED_TICKS)
        names = curves.x_names[::stride]
        axes.set_xticks(curves.x[::stride], names, rotation=30, ha="right", parse_math=False)
    if curves.has_whole_values:
        axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25, linewidth=0.5)
    figure.legend(loc="outside right upper", frameon=False)
