"""Histograms and scatters: their bins, their filters and the rank correlation."""

import statistics
from itertools import pairwise

import networkx
import numpy as np
import pytest
from helpers import LESMIS

import coretui
from coretui.analysis.base import Analysis
from coretui.analysis.plots import PlotRequest
from coretui.analysis.rank import RankRequest
from coretui.measures.correlation import spearman
from coretui.report.plots import draw_plot
from coretui.runtime.job import Job

N, INF = 200, np.inf
CHANCE = np.random.default_rng(0)
VALUES = {
    "small": CHANCE.integers(0, 6, N),
    "heavy": np.floor(CHANCE.pareto(0.6, N)),
    "signed": CHANCE.normal(size=N),
    "tenths": CHANCE.integers(0, 11, N) / 10,
    "p value": 10 ** -CHANCE.uniform(0, 200, N),
    "holes": CHANCE.choice([-INF, INF, np.nan, 0.5, 2.0], N),
    "constant": np.full(N, 0.25),
    "close": 1 + CHANCE.integers(0, 3, N) * 2.0**-52,
    "vast": CHANCE.choice([-1.7e308, 1e-320, 1.7e308], N),
    "tiny": CHANCE.choice([5e-324, 1e-320, 1e-5], N),
    "years": CHANCE.integers(1990, 2025, N),
    "flag": CHANCE.random(N) < 0.3,
    "word": CHANCE.choice(["a b", 'say "hi"', "or", "7", "日本", "[/x]", "2020-01-05", ""], N),
    "many": np.array([f"w{each}" for each in CHANCE.integers(0, 90, N)]),
}
COLUMNS = [*VALUES, "core", "rs_id", "1/rs_id", "1/is_id", "cost"]


@pytest.fixture(scope="module")
def analysis():
    network = networkx.gnm_random_graph(N, 500, seed=1)
    for name, values in VALUES.items():
        networkx.set_node_attributes(network, dict(enumerate(values.tolist())), name)
    return Analysis(coretui.analyze(network).graph)


def plot_of(analysis, *columns, where=""):
    return PlotRequest(columns, where).answer(analysis, Job())


def selected(analysis, where):
    return RankRequest("core", where=where, columns=()).answer(analysis, Job()).nodes.tolist()


@pytest.mark.parametrize("column", COLUMNS)
def test_the_bars_filters_select_every_node_once(analysis, column):
    plot = plot_of(analysis, column)
    found = [selected(analysis, plot.filter_for(place)) for place in np.ndindex(plot.counts.shape)]
    assert list(map(len, found)) == plot.counts.tolist()
    assert sorted(node for nodes in found for node in nodes) == list(range(N))


@pytest.mark.parametrize("columns", list(pairwise(COLUMNS)), ids=str)
def test_a_regions_filter_selects_its_nodes_within_the_present_filter(analysis, columns):
    where = "degree<4 or degree>5"
    plot = plot_of(analysis, *columns, where=where)
    assert plot.counts.sum() == plot.cloud.nodes.sum() == len(selected(analysis, where))
    for place in np.ndindex(plot.counts.shape):
        assert len(selected(analysis, plot.filter_for(place))) == plot.counts[place]
    edges = [axis.edges for axis in plot.axes]
    drawn = np.histogram2d(plot.cloud.x, plot.cloud.y, edges, weights=plot.cloud.nodes)[0]
    assert (drawn == plot.counts).all()


def test_only_skewed_columns_get_a_log_scale(analysis):
    logs = {name for name in VALUES if plot_of(analysis, name).axes[0].is_log}
    assert logs == {"heavy", "p value", "tiny"}


def test_what_a_scale_cannot_show_is_set_apart(analysis):
    def labels(column):
        return [each.label for each in plot_of(analysis, column).axes[0].bins]

    assert labels("holes")[0] == "-inf" and labels("holes")[-2:] == ["inf", "(missing)"]
    assert labels("heavy")[0] == "0"
    assert labels("many")[-1] == f"({len(set(VALUES['many'])) - 29} others)"


@pytest.mark.parametrize("seed", range(20))
def test_spearman_is_the_correlation_of_mean_ranks(seed):
    def ranks(values):
        return [(values < each).sum() + ((values == each).sum() + 1) / 2 for each in values]

    x, y = np.random.default_rng(seed).choice([-INF, 0, 1, 1.5, 7, INF], (2, 30))
    assert spearman(x, y) == pytest.approx(statistics.correlation(ranks(x), ranks(y)))


def test_the_correlation_leaves_out_missing_values_and_needs_numbers_that_vary(analysis):
    known = ~np.isnan(VALUES["holes"])
    plot = plot_of(analysis, "holes", "small")
    assert plot.pairs == known.sum()
    assert plot.spearman == pytest.approx(spearman(VALUES["holes"][known], VALUES["small"][known]))
    assert np.isnan(plot_of(analysis, "constant", "small").spearman)
    assert plot_of(analysis, "word", "small").spearman is None
    assert plot_of(analysis, "rs_id", "1/rs_id").spearman == pytest.approx(-1)


@pytest.mark.parametrize("column", COLUMNS)
@pytest.mark.parametrize("size", [(30, 6), (48, 9), (78, 19), (158, 45)], ids=str)
def test_every_picture_fits_and_has_a_7_bit_form(analysis, column, size):
    for columns in ((column,), (column, "heavy"), ("word", column)):
        plot = plot_of(analysis, *columns)
        last = tuple(bins - 1 for bins in plot.counts.shape)
        for ascii_only in (False, True):
            lines = draw_plot(plot, *size, ascii_only, last)
            assert len(lines) <= size[1] and max(line.cell_len for line in lines) <= size[0]
        assert all(line.plain.isascii() for line in lines)
        assert lines != draw_plot(plot, *size, True)


@pytest.mark.parametrize("columns", [("core",), ("word",), ("core", "word"), ("core", "degree")])
def test_a_filter_that_none_meets_is_explained(analysis, columns):
    (line,) = draw_plot(plot_of(analysis, *columns, where="core>99"), 80, 20, True)
    assert line.plain.startswith("No node matches: the max core is")


@pytest.mark.parametrize("column", ["node", "nope"])
def test_names_and_unknown_columns_are_refused(column):
    with pytest.raises(coretui.InputError):
        coretui.analyze(LESMIS).plot(column)
