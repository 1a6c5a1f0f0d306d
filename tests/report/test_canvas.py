"""The braille canvas, and the curves drawn on it."""

import numpy as np
import pytest

from coretui.report.canvas import Canvas
from coretui.report.chart import Curves, draw_chart

T = np.arange(16)
CLOSE = {f"method_{n}": 20 + T * (3 + n / 50) for n in range(10)}


def plain(canvas):
    return [line.plain for line in canvas.render()]


def smooth(lines, width=80, height=20, **options):
    curves = Curves(T[: len(next(iter(lines.values())))], lines, "t", "reached")
    return [line.plain for line in draw_chart(curves, width, height, smooth=True, **options)]


def test_points_light_their_dots_and_are_counted_unless_outside():
    canvas = Canvas(2, 1)
    canvas.points([0, 0, 3, 4, -1, np.nan], [0, 0, 3, 0, 0, 0])
    assert plain(canvas) == ["⠁⢀"] and canvas.counts.tolist() == [[2, 1]]


@pytest.mark.parametrize(("ascii_only", "drawn"), [(False, "⠑⢄"), (True, "'.")])
def test_a_line_has_no_gaps(ascii_only, drawn):
    canvas = Canvas(2, 1, ascii_only)
    canvas.lines(0, 0, 3, 3)
    assert plain(canvas) == [drawn]


def test_nothing_covers_a_label():
    canvas = Canvas(8, 1)
    assert (
        canvas.label(0, 0, "日本") and not canvas.label(4, 0, "x") and not canvas.label(6, 0, "xyz")
    )
    canvas.points(0, 0)
    assert plain(canvas) == ["日本    "]


@pytest.mark.parametrize("size", [(50, 14), (80, 24), (160, 50)], ids=str)
def test_close_curves_are_all_named_in_the_order_of_their_ends(size):
    chart = smooth(CLOSE, *size)
    assert [line.split()[-1] for line in chart if "method" in line] == list(CLOSE)[::-1]
    assert (max(map(len, chart)), len(chart)) == size


def test_names_without_room_are_counted_but_the_highlight_stays():
    text = "\n".join(smooth(CLOSE, 60, 8, highlight="method_0"))
    assert "method_0" in text and text.count("method") == 4 and "+6 more" in text


@pytest.mark.parametrize("line", [[5.0], [np.nan, 1.0, np.nan], [0.0, 0.0]], ids=str)
def test_a_lone_point_or_a_flat_line_shows(line):
    text = "".join(smooth({"only": np.array(line), "none": np.full(len(line), np.nan)}, cursor=0))
    assert "only" in text and any("⠁" <= letter <= "⣿" for letter in text)
