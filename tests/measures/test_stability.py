"""Stability: the noise, the summaries against networkx and scipy, the command and the API."""

import json
import math
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from helpers import FAMILIES, KARATE, LESMIS, analysis_of, as_pairs, run_cli, to_graph, write_edges
from scipy import stats

import coretui
from coretui.analysis.stability import StabilityRequest
from coretui.measures.correlation import kendall_tau_b, spearman
from coretui.measures.noise import NoiseRates, NoisyCopies
from coretui.measures.noise_level import Noise
from coretui.measures.stability import CURVE_LEVELS, _Histograms
from coretui.runtime.errors import Cancelled
from coretui.runtime.job import Job

CLUB = FAMILIES["karate"]


def copies_of(network, noise, seed=0):
    graph = to_graph(network)
    return NoisyCopies(graph, NoiseRates.of(graph, noise, Job()), seed, Job())


def noisy_networks(network, noise, seed=0):
    copies = copies_of(network, noise, seed)
    buffer = copies.new_buffer()
    for run in range(noise.runs):
        offsets, neighbours = copies.copy(run, buffer)
        owners = np.repeat(np.arange(len(network)), np.diff(offsets))
        copy = nx.empty_graph(len(network))
        copy.add_edges_from(zip(owners.tolist(), neighbours.tolist(), strict=True))
        assert 2 * copy.number_of_edges() == len(neighbours)  # Symmetric, and no edge twice.
        yield copy


def cores_of(network):
    core = nx.core_number(network)
    return np.array([core[node] for node in sorted(network)])


def distance_two(network):
    return {
        (u, v)
        for u, v in combinations(sorted(network), 2)
        if not network.has_edge(u, v) and set(network[u]) & set(network[v])
    }


@pytest.mark.parametrize(
    "noise", [Noise(0.1, 0, 40), Noise(0.05, 0.2, 37), Noise(0, 1, 1)], ids=str
)
@pytest.mark.parametrize("name", ["karate", "geometric-0", "sparse-1", "components", "star"])
def test_summaries_against_networkx(name, noise):
    network = FAMILIES[name]
    before = cores_of(network)
    after = np.array([cores_of(copy) for copy in noisy_networks(network, noise, seed=4)])
    found = analysis_of(network, seed=4).stability(Job(), noise)
    assert found.kept == pytest.approx((after == before).mean(axis=0))
    assert found.dropped == pytest.approx((after < before).mean(axis=0))
    assert found.mean_core == pytest.approx(after.mean(axis=0))
    percentiles = np.percentile(after, [5, 95], axis=0, method="inverted_cdf")
    assert [found.low.tolist(), found.high.tolist()] == percentiles.tolist()

    top = before >= sorted(before, reverse=True)[(len(before) - 1) // 2]
    taus = np.array([stats.kendalltau(before[top], core[top]).statistic for core in after])
    defined = taus[~np.isnan(taus)]
    assert found.resilience.undefined_runs == noise.runs - len(defined)
    assert found.resilience.tau == pytest.approx(
        defined.mean() if len(defined) else np.nan, nan_ok=True
    )
    stays = after[:, before == before.max()] == after.max(axis=1, keepdims=True)
    assert found.resilience.max_core_kept == pytest.approx(stays.mean())

    highest = after.max(axis=1)
    is_innermost = (after == highest[:, None]) & (after > 0)
    assert found.in_max_core == pytest.approx(is_innermost.mean(axis=0))
    has_edge = before > 0
    moves = np.abs(stats.rankdata(after[:, has_edge], axis=1) - stats.rankdata(before[has_edge]))
    assert found.places_moved[has_edge] == pytest.approx(moves.mean(axis=0))
    assert not found.places_moved[~has_edge].any()
    whole = found.resilience
    assert whole.kept == pytest.approx((after == before)[:, has_edge].mean())
    assert whole.dropped == pytest.approx((after < before)[:, has_edge].mean())
    assert whole.max_core == pytest.approx(highest.mean())
    assert whole.max_core_held_runs == (highest >= before.max()).sum()
    joined = is_innermost[:, before < before.max()].sum(axis=1)
    assert whole.max_core_joined == pytest.approx(joined.mean())


def test_edges_are_lost_at_the_rate_and_independently():
    runs, rate = 1000, 0.3
    copies = noisy_networks(CLUB, Noise(rate, 0, runs))
    lost = np.array([[not copy.has_edge(*edge) for edge in CLUB.edges] for copy in copies])
    assert stats.binomtest(int(lost.sum()), lost.size, rate).pvalue > 0.001
    scaled = (lost - rate) / math.sqrt(rate * (1 - rate) * runs)
    assert np.abs(scaled.sum(axis=0)).max() < 4.5
    between_edges = (scaled.T @ scaled)[np.triu_indices(lost.shape[1], 1)]
    between_runs = (scaled[1:] * scaled[:-1]).sum(axis=0)
    assert np.abs([*between_edges, *between_runs]).max() * math.sqrt(runs) < 5


@pytest.mark.parametrize(("share", "is_listed"), [(0.3, False), (1, True)])
def test_added_pairs_are_uniform_at_distance_two(share, is_listed):
    copies = copies_of(CLUB, Noise(0, share))
    assert (copies._all_pairs is not None) == is_listed
    seen = Counter()
    for run in range(600):
        pairs = as_pairs(copies.added_pairs(run))
        assert len(set(pairs)) == len(pairs) == round(share * CLUB.number_of_edges())
        seen.update(pairs)
    assert set(seen) == distance_two(CLUB)
    # Drawing without replacement narrows the counts by this factor.
    statistic = stats.chisquare(list(seen.values())).statistic / (1 - len(pairs) / len(seen))
    assert 0.001 < stats.chi2.sf(statistic, len(seen) - 1) < 0.999


@pytest.mark.parametrize("seed", range(10))
def test_correlations_against_scipy(seed):
    chance = np.random.default_rng(seed)
    first = 3 * chance.integers(0, 2 + seed, 60)
    second = np.abs(first * (seed % 3 - 1) + chance.integers(0, 9, 60))
    assert kendall_tau_b(first, second) == pytest.approx(stats.kendalltau(first, second).statistic)
    endless = np.where(first == 3, np.inf, first)
    assert spearman(endless, second) == pytest.approx(stats.spearmanr(endless, second).statistic)
    for correlate in (kendall_tau_b, spearman):
        assert math.isnan(correlate(first, 0 * first)) and math.isnan(correlate(0 * first, first))


@pytest.mark.parametrize("size", [0, 1])
def test_spearman_of_fewer_than_two_items_is_undefined(size):
    assert math.isnan(spearman(np.ones(size), np.ones(size)))


def test_predictors_against_scipy():
    result = coretui.analyze(CLUB)
    before = cores_of(CLUB)
    dropped = np.mean([cores_of(c) < before for c in noisy_networks(CLUB, Noise(runs=50))], axis=0)
    rows = list(result.rank("node", ascending=True))
    scores = result.predictors(runs=50)
    for name, sign in (("rs_id", -1), ("exposure", 1), ("core_strength", -1)):
        expected = stats.spearmanr([row[name] for row in rows], dropped).statistic
        assert scores[name] == pytest.approx(sign * expected)
    noisy = StabilityRequest(Noise(runs=50)).answer(analysis_of(CLUB), Job())
    assert noisy.agreement["core"] == pytest.approx(stats.spearmanr(before, dropped).statistic)


def test_histograms_do_not_grow_with_the_runs():
    core = cores_of(CLUB)
    histograms = _Histograms(core)
    chance = np.random.default_rng(0)
    for _ in range(500):
        histograms.add(core + chance.integers(-1, 2, len(core)))
    assert len(histograms._counts) == (core + 2).sum()


@pytest.mark.parametrize("more", [(), ("--insert", 0.1), ("--insert", 1), ("--curve",)], ids=str)
def test_same_bytes_for_any_thread_count(more):
    command = "stability", KARATE, "--runs", 30, *more
    outcome = run_cli(*command, "--threads", 1)
    assert outcome.status == 0 and outcome == run_cli(*command, "--threads", 3)
    assert outcome.out != run_cli(*command, "--seed", 1).out


def test_cancel_leaves_nothing():
    analysis = analysis_of(CLUB)
    job = Job()
    analysis.cores(job)
    job.cancel()
    with pytest.raises(Cancelled):
        analysis.stability(job, Noise())
    assert analysis.peek(type(analysis).stability, Noise()) is None


def test_the_command_and_the_api_agree():
    result = coretui.analyze(LESMIS)
    rates = {"remove": 0.1, "insert": 0.02, "runs": 20}
    command = "stability", LESMIS, *(f"--{name}={value}" for name, value in rates.items())
    outcome = run_cli(*command)
    assert outcome.out.startswith("node,core,kept,mean_core,low,high\n")
    assert all(
        word in outcome.err
        for word in ("resilience", "innermost", "high core", "weak_edges", "exposure")
    )
    assert json.loads(run_cli(*command, "--json").out) == list(result.stability(**rates))
    curve = json.loads(run_cli(*command, "--curve", "--json").out)
    assert curve == list(result.resilience(**rates))
    assert [point["remove"] for point in curve] == list(CURVE_LEVELS)
    assert curve[0]["resilience"] == 1 > curve[-1]["resilience"] and curve[-1]["insert"] == 0.1


def test_no_noise_and_total_loss():
    result = coretui.analyze(KARATE)
    for row in result.stability(remove=0, runs=3):
        assert row["kept"] == 1 and row["low"] == row["mean_core"] == row["high"] == row["core"]
    assert {(row["kept"], row["high"]) for row in result.stability(remove=1, runs=3)} == {(0, 0)}
    assert "the 4-core is gone" in run_cli("stability", KARATE, "--remove", 1).err


def test_undefined_tau_and_too_few_pairs(tmp_path):
    clique = write_edges(tmp_path / "clique.txt", combinations(range(5), 2))
    outcome = run_cli("stability", clique, "--insert", 0.5, "--runs", 5)
    assert "resilience is undefined" in outcome.err and "no pairs" in outcome.err
    assert {row["resilience"] for row in run_cli("stability", clique, "--curve").rows} == {""}
    curve = json.loads(run_cli("stability", clique, "--curve", "--json").out)
    assert {point["resilience"] for point in curve} == {None}


@pytest.mark.parametrize("name", ["isolated-nodes", "one-node", "one-edge"])
def test_next_to_no_graph(name):
    result = coretui.analyze(FAMILIES[name])
    assert len(result.stability(insert=1, runs=2)) == len(FAMILIES[name])
    assert all(map(math.isnan, result.predictors(runs=2).values()))
    assert len(result.resilience(runs=2)) == len(CURVE_LEVELS)


@pytest.mark.parametrize(
    ("name", "value"),
    [("remove", -0.1), ("remove", 5), ("remove", math.nan), ("insert", -1), ("runs", 0)],
)
def test_bad_rates(name, value):
    outcome = run_cli("stability", KARATE, f"--{name}", value)
    assert (outcome.status, outcome.out) == (2, "") and name in outcome.err
    with pytest.raises(coretui.InputError, match=name):
        coretui.analyze(KARATE).stability(**{name: value})
