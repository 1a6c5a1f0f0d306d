"""Curves as a figure for a paper. matplotlib is an optional extra."""

import io
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING

from coretui.export.content import Content
from coretui.report.chart import Curves
from coretui.runtime.errors import InputError, OptionError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without dates, the same curves give the same bytes.
_METADATA = {".png": {}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
# Okabe and Ito's colours, which readers with any kind of colour vision can tell apart.
_COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#888888")
# Five, so that a colour comes round again with other dashes.
_DASHES = ("-", "--", "-.", ":", "--")
_STYLE = {"font.size": 9, "pdf.fonttype": 42, "svg.hashsalt": "coretui", "text.parse_math": False}


def is_figure(path: str) -> bool:
    return Path(path).suffix.lower() in _METADATA


def check_figure(path: str) -> None:
    """Before any long work is done for it."""
    if not is_figure(path):
        raise OptionError("a figure's name ends in .png, .pdf or .svg", path)
    if find_spec("matplotlib") is None:
        raise InputError('figures need matplotlib; in a clone, run: pip install ".[figures]"')


def as_figure(curves: Curves, path: str) -> Content:
    return drawn_figure(partial(_draw_curves, curves), path, (6, 3.4))


def drawn_figure(
    draw: Callable[["Figure"], None], path: str, inches: tuple[float, float]
) -> Content:
    """In the format that the name asks for."""
    check_figure(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    suffix, content = Path(path).suffix.lower(), io.BytesIO()
    with rc_context(_STYLE):  # type: ignore[arg-type]
        figure = Figure(figsize=inches, layout="constrained")
        draw(figure)
        figure.savefig(content, format=suffix[1:], dpi=300, metadata=_METADATA[suffix])
    return Content(suffix[1:], [content.getvalue()])


def _draw_curves(curves: Curves, figure: "Figure") -> None:
    from matplotlib.ticker import MaxNLocator

    axes = figure.subplots()
    looks = zip(cycle(_COLOURS), cycle("os^vDPX<>*h"), cycle(_DASHES))
    every = max(1, len(curves.x) // 10)
    for (name, line), (colour, marker, dashes) in zip(curves.lines.items(), looks, strict=False):
        axes.plot(
            curves.x,
            line,
            dashes,
            color=colour,
            marker=marker,
            markevery=every,
            markersize=4,
            linewidth=1.2,
            label=name,
        )
        if (error := curves.errors.get(name)) is not None:
            axes.fill_between(
                curves.x, line - error, line + error, color=colour, alpha=0.15, linewidth=0
            )
    axes.set(xlabel=curves.x_label, ylabel=curves.y_label)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25, linewidth=0.5)
    figure.legend(loc="outside right upper", frameon=False)
