"""The shuffle keeps degrees and sides, and draws uniformly; small cases are checked in full."""

from collections import Counter, defaultdict
from itertools import combinations, compress, product

import networkx as nx
import numpy as np
import pytest
from helpers import every_family, to_graph
from networkx.algorithms.threshold import is_threshold_graph

from coretui.graph.components import has_two_sides
from coretui.measures.shuffle import Shuffler, allows_a_swap
from coretui.runtime.job import Job


def graph_of(node_count, edges, left_count=None):
    """Return a graph. If it is two-mode, the first `left_count` nodes are on the left."""
    network = nx.empty_graph(node_count)
    network.add_edges_from(edges)
    graph = to_graph(network)
    if left_count is not None:
        graph.is_left = np.arange(node_count) < left_count
    return graph


def arcs_of(adjacency):
    offsets, neighbours = adjacency
    owners = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    return list(zip(owners.tolist(), neighbours.tolist(), strict=True))


def edges_of(adjacency):
    return frozenset((u, v) for u, v in arcs_of(adjacency) if u < v)


def graphs_by_degrees(node_count, left_count):
    """Return the edge set of every graph on these nodes and sides, by the degree of each node."""
    if left_count is None:
        pairs = list(combinations(range(node_count), 2))
    else:
        pairs = list(product(range(left_count), range(left_count, node_count)))
    found = defaultdict(list)
    for is_edge in product((False, True), repeat=len(pairs)):
        edges = frozenset(compress(pairs, is_edge))
        ends = [node for edge in edges for node in edge]
        found[tuple(map(ends.count, range(node_count)))].append(edges)
    return found


def assert_stays_simple_with_its_degrees(graph):
    """Check some copies, and return the last. Each node has as many slots as its degree."""
    shuffler = Shuffler(graph, seed=1)
    shuffler.start_chain(0)
    for _ in range(5):
        shuffler.swap(7 * graph.edge_count, Job(1))
        arcs = arcs_of(shuffler.adjacency())
        assert len(set(arcs)) == len(arcs) == 2 * graph.edge_count
        assert {(v, u) for u, v in arcs if u != v} == set(arcs)
    return edges_of(shuffler.adjacency())


@every_family
def test_copies_are_simple_and_keep_every_degree(network):
    graph = to_graph(network)
    copy = assert_stays_simple_with_its_degrees(graph)
    if not allows_a_swap(graph):
        assert copy == edges_of(graph.adjacency)


def test_few_edges_of_a_large_sparse_graph_stay():
    graph = to_graph(nx.barabasi_albert_graph(2000, 4, seed=0))
    copy = assert_stays_simple_with_its_degrees(graph)
    assert len(copy & edges_of(graph.adjacency)) < 0.05 * graph.edge_count


@pytest.mark.parametrize("seed", range(4))
def test_sides_are_kept_wherever_their_nodes_are_numbered(seed):
    is_left = np.random.default_rng(seed).random(40) < 0.4
    edges = [(u, v) for u, v in nx.gnm_random_graph(40, 250, seed).edges if is_left[u] > is_left[v]]
    graph = graph_of(40, edges)
    graph.is_left = is_left
    copy = assert_stays_simple_with_its_degrees(graph)
    assert copy != edges_of(graph.adjacency)
    assert all(is_left[u] != is_left[v] for u, v in copy)


@pytest.mark.parametrize(
    ("degrees", "left_count"),
    [
        ((1, 1, 1, 1), None),
        ((2,) * 6, None),
        ((4, 3, 2, 2, 2, 1), None),
        ((3, 2, 1, 2, 2, 1, 1), 3),
    ],
)
def test_every_graph_with_the_degrees_is_equally_likely(degrees, left_count):
    possible = graphs_by_degrees(len(degrees), left_count)[degrees]
    shuffler = Shuffler(graph_of(len(degrees), possible[0], left_count), seed=0)
    job = Job(1)
    expected = 200
    seen = Counter()
    for chain in range(expected * len(possible)):
        shuffler.start_chain(chain)
        shuffler.swap(200, job)
        seen[edges_of(shuffler.adjacency())] += 1
    assert set(seen) == set(possible)
    chi_squared = sum((times - expected) ** 2 / expected for times in seen.values())
    freedom = len(possible) - 1
    assert chi_squared < freedom + 4 * (2 * freedom) ** 0.5  # Four standard deviations.


@pytest.mark.parametrize(("node_count", "left_count"), [(1, None), (6, None), (4, 1), (7, 3)])
def test_a_swap_is_allowed_just_if_another_graph_has_the_degrees(node_count, left_count):
    for degrees, possible in graphs_by_degrees(node_count, left_count).items():
        if left_count is not None or list(degrees) == sorted(degrees):
            graph = graph_of(node_count, possible[0], left_count)
            assert allows_a_swap(graph) == (len(possible) > 1), degrees


def test_two_sides_and_swaps_on_every_graph_of_up_to_seven_nodes():
    for network in nx.graph_atlas_g()[1:]:
        graph = to_graph(network)
        assert has_two_sides(graph) == nx.is_bipartite(network)
        assert allows_a_swap(graph) != is_threshold_graph(network)


@every_family
def test_two_sides(network):
    assert has_two_sides(to_graph(network)) == nx.is_bipartite(network)
