"""Tests the short cuts that plans take around hubs, against slow and obvious answers."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from helpers import analysis_of, score_after, to_graph

from coretui.analysis.critical import PlanRequest, problem_for
from coretui.runtime.job import Job
from coretui.whatif import ranked_pairs
from coretui.whatif.actions import ACTIONS, NODE_ACTIONS
from coretui.whatif.edits import Edit
from coretui.whatif.goals import LEVELS, NODES, Goal
from coretui.whatif.methods import method_named
from coretui.whatif.pair_counts import count_partners
from coretui.whatif.pairs import AMONG, pairs_among
from coretui.whatif.planner.bounds import score_bound


def followers(node_count, seed):
    """Return a small random graph, and many more nodes that each follow a few of its nodes."""
    chance = np.random.default_rng(seed)
    network = nx.gnm_random_graph(12, 20, seed=seed)
    for node in range(12, node_count):
        followed = chance.geometric(0.4, size=chance.integers(1, 4)) % 12
        network.add_edges_from((node, hub) for hub in followed.tolist())
    return network


def fan(node_count):
    network = nx.wheel_graph(node_count)
    network.remove_edge(1, node_count - 1)
    return network


def hub_graphs(node_count):
    half = node_count // 2
    return {
        "star": nx.star_graph(node_count - 1),
        "two-stars": nx.disjoint_union(nx.star_graph(half), nx.star_graph(half - 2)),
        "two-hubs": nx.complete_bipartite_graph(2, node_count - 2),
        "fan": fan(node_count),
        "wheel": nx.wheel_graph(node_count),
        "windmill": nx.windmill_graph(half, 3),
    }


def each_of(networks):
    return pytest.mark.parametrize("network", networks.values(), ids=networks)


every_hub_graph = each_of(hub_graphs(30) | {f"followers-{s}": followers(50, s) for s in range(3)})


def partners_by_sets(network, node, among):
    own = set(network[node])
    others = set(network) - own - {node}
    return [other for other in others if len(own.intersection(network[other])) >= AMONG[among]]


@every_hub_graph
@pytest.mark.parametrize("among", AMONG)
def test_partners_below_a_limit_are_counted(network, among):
    size = len(network)
    place, limit = np.random.default_rng(0).integers(size + 1, size=(2, size))
    counts = count_partners(pairs_among(to_graph(network), among), place, limit, Job(2))
    for node in network:
        partners = partners_by_sets(network, node, among)
        assert counts[node] == np.count_nonzero(place[partners] < limit[node])


@pytest.mark.parametrize("among", AMONG)
def test_counts_hold_over_several_blocks_of_places(among):
    network = followers(1300, 0)
    place = np.random.default_rng(0).permutation(len(network))
    counts = count_partners(pairs_among(to_graph(network), among), place, place, Job(2))
    for node in range(0, len(network), 50):
        partners = partners_by_sets(network, node, among)
        assert counts[node] == np.count_nonzero(place[partners] < place[node])


def test_listed_pairs_count_unless_joined_or_removed():
    listed = np.array([[0, 1], [1, 2], [1, 3], [2, 4]], np.int32)
    network = nx.star_graph(3)
    network.add_node(4)
    pairs = pairs_among(to_graph(network), listed, removed=[4])
    place = np.arange(5)
    assert count_partners(pairs, place, np.full(5, 5), Job()).tolist() == [0, 2, 1, 1, 0]
    assert count_partners(pairs, place, place, Job()).tolist() == [0, 0, 1, 1, 0]


@every_hub_graph
@pytest.mark.parametrize("among", AMONG)
def test_skipping_nodes_changes_no_ranking(network, among, monkeypatch):
    problem = problem_for(PlanRequest("insert", 7, among=among), analysis_of(network), Job(1))
    methods = [method_named(name, "insert") for name in ("is_id", "is_od", "degree", "core")]
    monkeypatch.setattr(ranked_pairs, "_counting_work", lambda pairs: np.inf)
    never_skipping = [method.choose(problem) for method in methods]
    monkeypatch.setattr(ranked_pairs, "_counting_work", lambda pairs: 0)
    assert [method.choose(problem) for method in methods] == never_skipping


def every_plan_of_two(network, action):
    if action in NODE_ACTIONS:
        edits = [Edit(action, node) for node in network]
    else:
        pairs = network.edges if action == "remove" else nx.non_edges(network)
        edits = [Edit(action, *sorted(pair)) for pair in pairs]
    return combinations(edits, 2)


@each_of(hub_graphs(8))
@pytest.mark.parametrize("action", ACTIONS)
def test_no_plan_exceeds_the_bound(network, action):
    problem = problem_for(PlanRequest(action, 2), analysis_of(network), Job(1))
    for goal in (NODES, LEVELS, Goal("core", 2)):
        scored = replace(problem, goal=goal)
        best = max(scored.scores(plan).max() for plan in every_plan_of_two(network, action))
        assert best <= score_bound(scored)


@pytest.mark.parametrize("name", ["star", "two-hubs", "windmill"])
@pytest.mark.parametrize("action", ACTIONS)
def test_plans_for_plain_hubs_reach_the_bound(name, action):
    network = hub_graphs(40)[name]
    request = PlanRequest(action, 4, among="distance2" if action == "insert" else None)
    analysis = analysis_of(network)
    edits = request.answer(analysis, Job(1)).trace.edits
    assert score_after(network, edits, NODES) == score_bound(problem_for(request, analysis, Job(1)))


@every_hub_graph
@pytest.mark.parametrize("action", ACTIONS)
def test_stopping_at_the_bound_changes_no_plan(network, action, monkeypatch, short_search):
    earlier = (Edit("anchor", 5), Edit("remove-node", 7))
    among = "any" if action == "insert" else None
    request = PlanRequest(action, 3, among=among, after=earlier)
    analysis = analysis_of(network)
    stopped = request.answer(analysis, Job(1)).trace.edits
    monkeypatch.setattr("coretui.whatif.planner.search.score_bound", lambda problem: np.inf)
    assert request.answer(analysis, Job(1)).trace.edits == stopped


def test_a_plan_is_filled_with_nodes_that_do_not_count():
    network = nx.disjoint_union(fan(2000), nx.path_graph(2))
    edits = PlanRequest("anchor", 4).answer(analysis_of(network), Job(1)).trace.edits
    assert sorted(edit.u for edit in edits) == [1, 1999, 2000, 2001]
