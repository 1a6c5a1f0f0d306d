"""Candidates are uniform over the distance-2 neighbours, however they are drawn."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from helpers import every_family, to_graph
from scipy.stats import chisquare

from coretui.measures.candidates import NO_PARTNER, _draw, _new_scratch, draw_partners
from coretui.measures.hub_order import list_hubs_first
from coretui.runtime.job import Job
from coretui.runtime.streams import stream_key

SAMPLE, LIST = 0, 2**62  # As `few_paths`.
MIDDLES = 4
FIRST_END = 1 + MIDDLES


def fan(ends):
    """Return node 0, a clique of middles, and ends that share 1, 2, 3, 4, 1, ... of those."""
    chance = random.Random(1)
    network = nx.Graph(combinations(range(FIRST_END), 2))
    for end in range(ends):
        middles = chance.sample(range(1, FIRST_END), 1 + end % MIDDLES)
        network.add_edges_from((FIRST_END + end, middle) for middle in middles)
    return to_graph(network).adjacency


def draws_of_node_0(adjacency, trials, width, few_paths, seed=0):
    return draw_partners(adjacency, trials, width, seed, Job(1), few_paths)[0]


def assert_uniform(rows, ends):
    assert all(len(set(row)) == len(row) for row in rows.tolist())
    drawn = rows.ravel() - FIRST_END
    assert drawn.min() >= 0
    by_common_neighbours, by_number = drawn % MIDDLES, drawn * 40 // ends
    assert chisquare(np.bincount(by_common_neighbours, minlength=MIDDLES)).pvalue > 0.001
    assert chisquare(np.bincount(by_number, minlength=40)).pvalue > 0.001


def test_listing_is_uniform():
    assert_uniform(draws_of_node_0(fan(40), 3000, 5, LIST), 40)


def test_sampling_is_uniform():
    adjacency = fan(4000)
    sampled, listed = (draws_of_node_0(adjacency, 800, 2, path) for path in (SAMPLE, LIST))
    # A node that gives sampling up lists in all later trials, and would then draw the same.
    assert sampled[-1].tolist() != listed[-1].tolist()
    assert_uniform(sampled, 4000)


def test_sampling_is_uniform_among_neighbours_of_any_degree():
    network = nx.barabasi_albert_graph(3000, 12, seed=0)
    distance = nx.single_source_shortest_path_length(network, 0, cutoff=2)
    ends = [node for node in network if distance.get(node) == 2]
    network = network.subgraph(distance)
    adjacency = to_graph(network).adjacency
    number = np.searchsorted(sorted(network), ends)
    scratch = _new_scratch(len(network), 1, 1)
    partners = np.empty((len(network), 1, 1), np.int32)
    by_degree = list_hubs_first(adjacency, Job())
    drawn = []
    for key in range(15 * len(ends)):
        _draw(by_degree, scratch, np.uint64(key), SAMPLE, np.zeros(1, np.uint32), partners)
        drawn.append(partners[0, 0, 0])
    counts = np.bincount(drawn, minlength=len(network))[number]
    assert counts.sum() == len(drawn) and not scratch.sampler.around.marks.any()
    assert chisquare(counts).pvalue > 0.001


def test_switching_from_sampling_to_listing_within_a_trial_is_uniform():
    # 616 paths pay for one batch of five attempts, and it is rare for all five to succeed.
    adjacency = fan(240)
    runs = np.array([draws_of_node_0(adjacency, 2, 5, SAMPLE, seed) for seed in range(1000)])
    listed = np.array([draws_of_node_0(adjacency, 2, 5, LIST, seed) for seed in range(100)])
    as_if_listed = (runs[:100] == listed).all(axis=2).mean(axis=0)
    assert as_if_listed[0] < 0.2 and as_if_listed[1] > 0.8
    assert_uniform(runs[:, 0], 240)
    assert_uniform(runs[:, 0, :1], 240)


@every_family
@pytest.mark.parametrize("few_paths", [SAMPLE, LIST], ids=["sampling", "listing"])
def test_a_node_with_too_few_takes_them_all_and_fills_up(network, few_paths):
    partners = draw_partners(to_graph(network).adjacency, 3, 5, 0, Job(), few_paths)
    for node in network:
        strangers = set(nx.non_neighbors(network, node))
        near = nx.descendants_at_distance(network, node, 2)
        for row in partners[node].tolist():
            drawn = [partner for partner in row if partner != NO_PARTNER]
            assert len(set(drawn)) == len(drawn) == min(5, len(strangers))
            assert set(drawn) <= near if len(near) >= 5 else near <= set(drawn) <= strangers


def test_filling_up_is_uniform_over_the_other_non_neighbours():
    rows = draws_of_node_0(to_graph(nx.path_graph(30)).adjacency, 2000, 5, LIST)
    counts = np.bincount(rows.ravel(), minlength=30)
    assert counts[:3].tolist() == [0, 0, 2000]
    assert chisquare(counts[3:]).pvalue > 0.001


def split_mix(key, node, trial):
    """Return a function that draws below a bound, from the stream numbered (node, trial)."""
    increment = 0x9E3779B97F4A7C15

    def scramble(bits):
        bits %= 2**64
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        return bits ^ bits >> 31

    state = scramble(scramble(key + node * increment) + trial * increment)

    def below(bound):
        nonlocal state
        state += increment
        return int((scramble(state) >> 11) * 2.0**-53 * bound)

    return below


def draw_one_trial_at_a_time(lists, node, key, trials, width):
    """Return a node's rows by the plain method, and how many trials it completed by sampling."""
    paths = [(middle, end) for middle in lists[node] for end in lists[middle]]
    adjacent = {node, *lists[node]}
    listed = list(dict.fromkeys(end for _, end in paths if end not in adjacent))
    rows = []
    completed = 0
    for trial in range(trials):
        below = split_mix(key, node, trial)
        propose = split_mix(key, node, ~trial)
        row = []
        budget = len(paths) // 8
        while completed == trial:
            for _ in range(width - len(row)):
                middle, end = paths[propose(len(paths))]
                budget -= 24
                if end not in adjacent and end not in row:
                    common = next(other for other in lists[end] if other in adjacent)
                    budget -= lists[end].index(common)
                    if common == middle:
                        row.append(end)
            propose = below
            if len(row) == width:
                completed += 1
            elif budget <= 0:
                break
        while len(row) < width:
            partner = listed[below(len(listed))]
            if partner not in row:
                row.append(partner)
        rows.append(row)
    return rows, completed


def test_trials_that_are_sampled_together_draw_what_each_would_alone():
    network = nx.barabasi_albert_graph(1500, 14, seed=0)
    trials = 20
    partners = draw_partners(to_graph(network).adjacency, trials, 4, 7, Job(2), SAMPLE)
    key = int(stream_key(7, "candidates"))
    lists = {u: sorted(network[u], key=lambda v: (-network.degree[v], v)) for u in network}
    completed_counts = set()
    for node in (*range(30), *range(30, len(network), 10)):
        rows, completed = draw_one_trial_at_a_time(lists, node, key, trials, 4)
        assert partners[node].tolist() == rows
        completed_counts.add(completed)
    # Nodes gave up in the first trial, in the middle of a group of trials, and never.
    assert {0, 1, 5, trials} <= completed_counts
