"""Histograms, with bars on their sides and upright."""

import numpy as np
import pytest

from coretui.graph.distribution import Distribution
from coretui.report.histogram import draw_distribution, draw_histogram


@pytest.mark.parametrize(("ascii_only", "full", "least"), [(False, "█", "▏"), (True, "#", "|")])
def test_a_rare_value_shows_on_its_side_and_an_absent_one_does_not(ascii_only, full, least):
    lines = draw_histogram(["a", "b", "c"], [9999, 1, 0], 40, 3, ascii_only)
    assert [line.plain.split("% ")[1] for line in lines] == [full * 22, least, ""]


@pytest.mark.parametrize(("ascii_only", "drawn"), [(False, ["█  ", "█▁ "]), (True, ["#  ", "#_ "])])
def test_a_rare_value_shows_upright_and_an_absent_one_does_not(ascii_only, drawn):
    field = Distribution("w", np.array([9999, 1, 0]), ["0", "2"], True)
    assert draw_distribution(field, 3, 2, ascii_only) == [*drawn, "0 w 2"]
