"""Core numbers, support and the peeling order, against networkx."""

import networkx as nx
from helpers import analysis_of, every_family

from coretui.measures.cores import core_strength
from coretui.runtime.job import Job


@every_family
def test_core_numbers_support_and_core_strength(network):
    cores = analysis_of(network).cores(Job())
    expected = nx.core_number(network)
    assert dict(enumerate(cores.core.tolist())) == expected
    for node, k in expected.items():
        support = sum(expected[other] >= k for other in network[node])
        assert cores.support[node] == support
        assert core_strength(cores)[node] == support - k + 1


@every_family
def test_peel_order_rises_and_leaves_at_most_k_later_neighbours(network):
    cores = analysis_of(network).cores(Job())
    order = cores.peel_order.tolist()
    assert sorted(order) == sorted(network)
    assert cores.core[order].tolist() == sorted(cores.core)
    for position, node in enumerate(order):
        later = len(set(network[node]) & set(order[position:]))
        assert cores.later_degree[node] == later <= cores.core[node]
