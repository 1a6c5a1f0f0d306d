"""The text chart."""

import numpy as np
import pytest

from coretui.report.chart import Curves, draw_chart

T, NAN = np.arange(16), np.nan
SHAPES = {
    "close": {f"method_{n}": 20 + T * (3 + n / 50) for n in range(10)},
    "flat": {"a": np.full(16, 100.0)},
    "zero": {"a": np.zeros(16), "b": np.zeros(16)},
    "negative": {"a": -T / 1000},
    "gaps": {"a": np.where(T % 5, T, NAN), "b": np.full(16, NAN)},
    "lone point": {"a": np.where(T == 7, 1.0, NAN)},
    "one point": {"a": np.array([20.0]), "b": np.array([30.0])},
    "long name": {"a" * 40: T * 1.0},
}


def drawn(lines, width=80, height=20, **options):
    curves = Curves(T[: len(next(iter(lines.values())))], lines, "t", "reached")
    return [line.plain for line in draw_chart(curves, width, height, **options)]


def plotted(chart):
    """Return what lies above the x axis and right of the y axis."""
    axis = next(row for row, line in enumerate(chart) if "--" in line)
    return "".join(line[chart[axis].index("+") + 1 :] for line in chart[1:axis])


@pytest.mark.parametrize("lines", SHAPES.values(), ids=SHAPES)
@pytest.mark.parametrize("size", [(24, 16), (50, 19), (80, 24), (160, 50)], ids=str)
def test_it_is_7_bit_fills_its_size_and_shows_the_curve(lines, size):
    chart = drawn(lines, *size, cursor=0)
    assert all(line.isascii() and line.isprintable() for line in chart)
    assert (max(map(len, chart)), len(chart)) == size
    assert "*" in plotted(chart)


def test_curves_that_coincide_all_show_their_marker_and_the_legend_is_below():
    chart = drawn(dict.fromkeys("abcdefghij", T * 1.0))
    assert set(plotted(chart)) == set(" *o+x#@%&=~")
    assert chart[-1].split()[:4] == ["*", "a", "o", "b"]


def test_the_axis_is_fitted_to_the_curves():
    chart = drawn({"a": 70 + T / 15})
    assert chart[1].startswith("71.0 +") and chart[1].endswith("*")
    assert chart[-4].startswith("70.0 +*")
    assert chart[-2].split() == ["0", "2", "4", "6", "8", "10", "12", "14"]


def test_a_highlight_fades_the_others_and_the_cursor_is_marked():
    chart = drawn({"a": T * 1.0, "b": T * 2.0}, highlight="b", cursor=15)
    area = plotted(chart)
    assert area.count("o") > area.count(".") > area.count("*") > 0
    assert ":" in area and chart[-3].endswith("^")


def test_it_says_why_there_is_no_chart():
    assert drawn({"a": np.full(16, NAN)}) == ["Nothing to draw."]
    assert drawn(SHAPES["flat"], 80, 4) == ["No room for the chart."]


def test_a_steep_curve_has_no_holes():
    chart = drawn({"a": np.where(T < 8, 0.0, 1.0)}, width=24)
    assert all("*" in line for line in chart[1:-3])
