"""Tests the simulator and the reverse samples against the exact Markov chain."""

from collections import defaultdict
from itertools import product
from math import prod

import networkx as nx
import numpy as np
import pytest
from helpers import FAMILIES, analysis_of, every_family, to_graph

from coretui.analysis.lists import SeedsRequest
from coretui.analysis.spread import SpreadRequest
from coretui.report.spread import state_curves
from coretui.runtime.job import Job
from coretui.runtime.streams import stream_key
from coretui.spread.reverse import Sampler, draw_samples
from coretui.spread.sir import Epidemic, Rates, default_beta, simulate

TINY = {
    "path": nx.path_graph(4),
    "star": nx.star_graph(4),
    "clique": nx.complete_graph(4),
    "house": nx.house_graph(),
    "kite-and-isolated": nx.disjoint_union(nx.lollipop_graph(3, 1), nx.empty_graph(1)),
}
tiny_graphs = pytest.mark.parametrize("network", TINY.values(), ids=TINY)
some_rates = pytest.mark.parametrize(
    "rates",
    [Rates(0.3, 0.01, 4), Rates(0.5, 0.7, 5), Rates(0.6, 1.0, 3), Rates(0.15, 0.0, 6)],
    ids=str,
)
DRAWS = 20_000


def exact_chain(network, seeds, rates):
    """Return, for each step, the chance of each tuple of the nodes' states."""
    chain = [{tuple("I" if node in seeds else "S" for node in network): 1.0}]
    for _ in range(rates.steps):
        after = defaultdict(float)
        for states, chance in chain[-1].items():
            moves = []
            for node, state in enumerate(states):
                escape = (1 - rates.beta) ** sum(states[other] == "I" for other in network[node])
                by_state = {
                    "S": [("S", escape), ("I", 1 - escape)],
                    "I": [("I", 1 - rates.mu), ("R", rates.mu)],
                    "R": [("R", 1.0)],
                }
                moves.append([move for move in by_state[state] if move[1]])
            for outcome in product(*moves):
                new_states, chances = zip(*outcome, strict=True)
                after[new_states] += chance * prod(chances)
        chain.append(after)
    return chain


def chance_reached(network, seeds, rates):
    """Return each node's exact chance of having been infected by the last step."""
    final = exact_chain(network, seeds, rates)[-1]
    return np.array([sum(p for states, p in final.items() if states[u] != "S") for u in network])


def assert_near(shares, chances):
    """Assert that shares of DRAWS draws are within 4.5 standard errors of the true chances."""
    error = np.sqrt(np.abs(chances * (1 - chances)) / DRAWS)
    # One draw's slack for the rare outcomes, which are far from normal.
    assert np.all(np.abs(shares - chances) <= 4.5 * error + 1.5 / DRAWS), (shares, chances)


def outbreaks_of(network, seeds, *epidemic):
    return simulate(to_graph(network), np.array(seeds), Epidemic(*epidemic), 0, Job())


def share_covered(network, rates, root, stopping, seeds):
    """Return the share of one root's samples that a `stopping` seed ends or that hold `seeds`."""
    is_seed = np.isin(np.arange(len(network)), stopping)
    key = stream_key(root, "test")
    sampler = Sampler(to_graph(network).adjacency, rates, key, np.array([root]), is_seed)
    samples, _ = draw_samples(sampler, 0, DRAWS, 10**6, "", Job(1))
    assert not is_seed[samples.nodes].any()
    sample_of = np.repeat(np.arange(len(samples.sizes)), samples.sizes)
    holding = np.unique(sample_of[np.isin(samples.nodes, seeds)])
    return (DRAWS - len(samples.sizes) + len(holding)) / DRAWS


@tiny_graphs
@some_rates
@pytest.mark.parametrize("seeds", [[0], [1, 3]], ids=str)
def test_the_simulator_has_the_exact_distribution(network, rates, seeds):
    reached, recovered = outbreaks_of(network, seeds, *rates, DRAWS)
    for t, chances in enumerate(exact_chain(network, seeds, rates)):
        exact, seen = np.zeros((2, len(network) + 1, len(network) + 1))
        for states, chance in chances.items():
            exact[len(states) - states.count("S"), states.count("R")] += chance
        np.add.at(seen, (reached[:, t], recovered[:, t]), 1 / DRAWS)
        assert_near(seen, exact)


@tiny_graphs
@some_rates
@pytest.mark.parametrize(("stopping", "others"), [([], [0]), ([0], []), ([1], [3])], ids=str)
def test_samples_meet_seeds_as_often_as_seeds_reach_the_root(network, rates, stopping, others):
    shares = [share_covered(network, rates, root, stopping, others) for root in network]
    assert_near(np.array(shares), chance_reached(network, stopping + others, rates))


@every_family
@pytest.mark.parametrize("mu", [0, 0.4, 1])
def test_beta_0_infects_nobody_and_beta_1_is_a_breadth_first_search(network, mu):
    assert (outbreaks_of(network, [0], 0, mu, 6, 3).reached == 1).all()
    balls = [len(nx.single_source_shortest_path_length(network, 0, t)) for t in range(7)]
    assert (outbreaks_of(network, [0], 1, mu, 6, 3).reached == balls).all()


@every_family
def test_mu_1_recovers_after_one_step_and_mu_0_never(network):
    reached, recovered = outbreaks_of(network, [0], 0.5, 1, 6, 20)
    assert (recovered[:, 1:] == reached[:, :-1]).all() and not recovered[:, 0].any()
    assert not outbreaks_of(network, [0], 0.5, 0, 6, 20).recovered.any()


def test_the_standard_error_is_that_of_the_mean_and_differences_are_paired():
    request = SpreadRequest(
        seeds=SeedsRequest({"a": (0,), "b": (0,)}), epidemic=Epidemic(0.3, 0, 1, 10_000)
    )
    result = request.answer(analysis_of(nx.path_graph(2)), Job())
    curves = result.reached()
    share = curves.lines["a"][1] / 50 - 1
    assert share == pytest.approx(0.3, abs=0.02)
    assert curves.errors["a"].tolist() == pytest.approx(
        [0, 50 * (share * (1 - share) / 9999) ** 0.5]
    )
    assert not result.reached("a").errors["b"].any()
    assert sum(state_curves(result, "a").lines.values()) == pytest.approx(100)


@pytest.mark.parametrize(
    ("network", "beta"),
    [
        (nx.cycle_graph(9), 0.51),
        (nx.complete_graph(150), 0.02),
        (nx.path_graph(2), 1),
        (nx.empty_graph(3), 0.02),
        (FAMILIES["karate"], 0.13),
    ],
)
def test_default_beta(network, beta):
    assert default_beta(to_graph(network)) == beta
