"""The braille canvas, and the curves drawn on it."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

from coretui.report.braille import Dots
from coretui.report.chart import Curves, draw_chart
from coretui.report.end_labels import apart

T = np.arange(16)
CLOSE = {f"method_{n}": 20 + T * (3 + n / 50) for n in range(10)}


def plain(dots):
    return [line.plain for line in dots.render()]


def smooth(lines, width=80, height=20, **options):
    curves = Curves(T[: len(next(iter(lines.values())))], lines, "t", "reached")
    return [line.plain for line in draw_chart(curves, width, height, smooth=True, **options)]


def test_points_light_their_dots_and_are_counted_unless_outside():
    dots = Dots(2, 1)
    dots.points([0, 0, 3, 4, -1, np.nan], [0, 0, 3, 0, 0, 0])
    assert plain(dots) == ["⠁⢀"] and dots.counts.tolist() == [[2, 1]]


@pytest.mark.parametrize(("ascii_only", "drawn"), [(False, "⠑⢄"), (True, "'.")])
def test_a_line_has_no_gaps(ascii_only, drawn):
    dots = Dots(2, 1, ascii_only)
    dots.lines(0, 0, 3, 3)
    assert plain(dots) == [drawn]


def test_nothing_covers_a_label():
    dots = Dots(8, 1)
    assert dots.label(0, 0, "日本") and not dots.label(4, 0, "x") and not dots.label(6, 0, "xyz")
    dots.points(0, 0)
    assert plain(dots) == ["日本    "]


def test_labels_get_rows_of_their_own_in_order():
    for wanted in combinations_with_replacement(range(6), 4):
        rows = apart(wanted, 6)
        assert rows == sorted(set(rows)) and len(rows) == 4 and set(rows) <= set(range(6))
        assert len(set(wanted)) < 4 or rows == list(wanted)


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
