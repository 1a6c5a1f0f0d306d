"""A graph's profile, against removing each edge in turn with networkx."""

import math

import networkx as nx
from helpers import changed_by_each, every_family, to_graph

from coretui.measures.profile import Profile, measure_profile
from coretui.measures.shuffle import Shuffler
from coretui.runtime.job import Job


def brute_profile(network):
    core = {node: k for node, k in nx.core_number(network).items() if network.degree(node)}
    max_core = max(core.values(), default=0)
    drops = [len(nodes) for nodes in changed_by_each(network, network.edges).values()]
    return Profile(
        nodes=len(core),
        edges=network.number_of_edges(),
        max_core=max_core,
        max_core_nodes=list(core.values()).count(max_core),
        vulnerable_nodes=sum(sum(core[v] >= k for v in network[u]) == k for u, k in core.items()),
        worst_cascade=max(drops, default=0),
        exposure=sum(drops),
    )


@every_family
def test_the_profile_of_a_graph(network):
    profile, _ = measure_profile(to_graph(network).adjacency, Job())
    assert profile == brute_profile(network)


@every_family
def test_the_profile_of_a_shuffled_copy_whose_neighbours_are_unsorted(network):
    shuffler = Shuffler(to_graph(network), seed=0)
    shuffler.start_chain(0)
    shuffler.swap(10 * network.number_of_edges(), Job())
    offsets, neighbours = adjacency = shuffler.adjacency()
    copy = nx.Graph({u: neighbours[offsets[u] : offsets[u + 1]].tolist() for u in network})
    assert measure_profile(adjacency, Job())[0] == brute_profile(copy)


def test_nodes_without_edges_do_not_dilute_the_share():
    network = nx.disjoint_union(nx.cycle_graph(4), nx.empty_graph(6))
    assert measure_profile(to_graph(network).adjacency, Job())[0].vulnerable == 1
    assert math.isnan(measure_profile(to_graph(nx.empty_graph(3)).adjacency, Job())[0].vulnerable)
