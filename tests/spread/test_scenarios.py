"""The scenarios, the distance from the threshold, and the comparison with random seeds."""

from statistics import fmean

import networkx as nx
import numpy as np
import pytest
from helpers import KARATE, LESMIS, analysis_of, run_cli, to_graph

from coretui.analysis.lists import SeedsRequest
from coretui.analysis.spread import SpreadRequest
from coretui.report.spread import (
    describe_lead,
    describe_threshold,
    spread_curves,
    spread_sentences,
    spread_table,
)
from coretui.runtime.job import Job
from coretui.spread.random_seeds import Lead, lead_over_random, reach_at_random
from coretui.spread.sir import Epidemic, Rates, simulate
from coretui.spread.threshold import reproduction_number, transmissibility


def spread_from(network, own, epidemic):
    request = SpreadRequest(seeds=SeedsRequest(own), epidemic=epidemic)
    return request.answer(analysis_of(network), Job())


@pytest.mark.parametrize(
    ("named", "spelled_out"),
    [
        ("--scenario paper", ""),
        ("--scenario few-seeds", "--count 7 --mu 1"),
        ("--scenario few-seeds --mu 0.01", "--count 7"),
        ("--scenario few-seeds --fraction 0.2", "--mu 1"),
        ("--scenario few-seeds --count 3 --beta 0.3", "--count 3 --beta 0.3 --mu 1"),
    ],
)
def test_a_scenario_stands_for_options_and_those_given_win(named, spelled_out):
    outcome = run_cli("spread", LESMIS, *named.split())
    assert outcome.status == 0
    assert outcome.out == run_cli("spread", LESMIS, *spelled_out.split()).out


def test_a_scenario_is_named_only_while_it_is_unchanged():
    assert "few-seeds: 3 seeds" in run_cli("spread", KARATE, "--scenario", "few-seeds").err
    assert "few-seeds" not in run_cli("spread", KARATE, "--scenario", "few-seeds", "--mu", 0.5).err
    assert "--scenario few-seeds" in run_cli("spread", KARATE).err
    assert run_cli("spread", KARATE, "--scenario", "many").status == 2


@pytest.mark.parametrize(("path", "isolated", "seeds"), [(2, 0, 1), (35, 500, 3), (500, 0, 10)])
def test_few_seeds_are_fewer_where_few_nodes_have_an_edge(path, isolated, seeds):
    graph = to_graph(nx.disjoint_union(nx.path_graph(path), nx.empty_graph(isolated)))
    assert SpreadRequest(scenario="few-seeds").setup(graph, {}).seed_count == seeds


@pytest.mark.parametrize(("beta", "mu"), [(0.3, 1), (0.05, 0.1), (0.2, 0), (0, 0)])
def test_transmissibility_is_how_often_the_simulation_crosses_an_edge(beta, mu):
    epidemic = Epidemic(beta, mu, 200, 4000)
    reached, _ = simulate(to_graph(nx.path_graph(2)), np.array([0]), epidemic, 0, Job())
    crossed = reached[:, -1].mean() - 1
    assert transmissibility(Rates(beta, mu, 200)) == pytest.approx(crossed, abs=0.03)


def test_the_reproduction_number_counts_the_other_neighbours_at_an_edges_end():
    network = nx.karate_club_graph()
    others = fmean(network.degree[end] - 1 for edge in network.edges for end in edge)
    found = reproduction_number(to_graph(network), Rates(0.25, 1, 15))
    assert found == pytest.approx(0.25 * others)


@pytest.mark.parametrize(("beta", "side"), [(0.05, "below"), (0.25, "near"), (0.5, "above")])
def test_outbreaks_take_off_only_above_the_threshold(beta, side):
    network = nx.random_regular_graph(5, 2000, seed=0)
    spread = spread_from(network, {"own": tuple(range(10))}, Epidemic(beta, 1, 50, 20))
    assert f"{side} the epidemic threshold" in describe_threshold(spread.setup)
    assert (spread.leads["own"].reached > 1000) == (side == "above")


def test_random_seeds_are_drawn_for_each_run_among_nodes_with_an_edge():
    network = nx.disjoint_union_all([nx.path_graph(2), nx.path_graph(8), nx.empty_graph(30)])
    graph = to_graph(network)
    epidemic = Epidemic(1, 0, 10, 2000)
    reached = reach_at_random(graph, 1, epidemic, 0, Job(1))
    assert set(reached[:, -1].tolist()) == {2, 8}
    assert (reached[:, -1] == 8).mean() == pytest.approx(0.8, abs=0.04)
    assert (reached == reach_at_random(graph, 1, epidemic, 0, Job(3))).all()


def test_each_set_stands_beside_as_many_random_seeds():
    network = nx.disjoint_union(nx.star_graph(20), nx.empty_graph(2))
    own = {"hub": (0,), "alone": (21,), "all": tuple(range(23))}
    spread = spread_from(network, own, Epidemic(1, 1, 1, 200))
    standings = {name: lead.standing for name, lead in spread.leads.items()}
    assert standings == {"hub": "more", "alone": "fewer", "all": "unclear"}
    assert spread.leads["all"] == Lead(21, 21, 0, (1, 1))
    text = " ".join(spread_sentences(spread))
    assert "Clearly more: hub 21 (" in text
    assert "Clearly fewer: alone 0 (-100%)" in text
    assert "of the 21 nodes with an edge" in text
    assert "leaves out 2 nodes without an edge" in text


def test_seeds_that_are_no_better_than_random_are_seldom_called_so():
    own = {str(node): (node,) for node in range(200)}
    spread = spread_from(nx.cycle_graph(200), own, Epidemic(0.6, 1, 10, 50))
    assert fmean(lead.standing == "unclear" for lead in spread.leads.values()) > 0.8


def test_the_range_of_a_gain_holds_the_true_ratio_19_times_in_20():
    graph = to_graph(nx.path_graph(2))
    generator = np.random.default_rng(0)
    covered = []
    for _ in range(1000):
        luck = generator.poisson(10, 50)
        reached = 3 * luck + generator.poisson(30, 50)
        at_random = luck + generator.poisson(10, 50)
        low, high = lead_over_random(graph, np.array([0]), reached, at_random).ratio_range
        covered.append(low <= 3 <= high)
    assert fmean(covered) == pytest.approx(0.95, abs=0.02)


def test_people_see_the_baseline_of_the_sentences_and_programs_do_not():
    spread = spread_from(nx.star_graph(20), {"average random": (0,)}, Epidemic(0.5, 1, 2, 50))
    drawn = spread_curves(spread).lines["the average random"][-1]
    assert drawn == pytest.approx(100 * spread.leads["average random"].at_random / 21)
    assert "the average random" in spread_table(spread, last_only=True).cells["method"]
    assert set(spread_table(spread).cells["method"]) == {"average random"}


def test_few_runs_give_no_verdict():
    spread = spread_from(nx.star_graph(20), {"hub": (0,)}, Epidemic(1, 1, 1, 3))
    assert "Too few runs" in describe_lead(spread, "hub")
    assert "Too few runs to judge: hub 21." in " ".join(spread_sentences(spread))
