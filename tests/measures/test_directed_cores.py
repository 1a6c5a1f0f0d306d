"""In-cores and out-cores, against their definition and igraph."""

import random

import networkx as nx
import numpy as np
import pytest
from helpers import every_family

from coretui.graph.simple import distinct_pairs
from coretui.measures.directed_cores import directed_cores
from coretui.runtime.errors import Cancelled
from coretui.runtime.job import Job

both_modes = pytest.mark.parametrize("mode", ["in", "out"])


def as_arcs(pairs):
    return np.array(sorted(pairs), np.int32).reshape(-1, 2)


def directed(network, seed):
    """Return arcs in which each edge goes one way, the other, or both, at random."""
    chance = random.Random(seed)
    ways = (chance.choice([[(u, v)], [(v, u)], [(u, v), (v, u)]]) for u, v in network.edges)
    return [arc for arcs in ways for arc in arcs]


def by_definition(arcs, node_count, mode):
    cores = [0] * node_count
    inside = set(range(node_count))
    k = 0
    while inside:
        ends = [v if mode == "in" else u for u, v in arcs if u in inside and v in inside]
        if weak := {node for node in inside if ends.count(node) < k}:
            inside -= weak
        else:
            cores = [k if node in inside else core for node, core in enumerate(cores)]
            k += 1
    return cores


@every_family
@both_modes
def test_cores_meet_the_definition(network, mode):
    for seed in range(3):
        arcs = directed(network, seed)
        cores = directed_cores(as_arcs(arcs), len(network), mode, Job())
        assert cores.dtype == np.int32
        assert cores.tolist() == by_definition(arcs, len(network), mode)


@every_family
@both_modes
def test_arcs_in_both_directions_give_the_core_numbers(network, mode):
    cores = directed_cores(as_arcs(network.to_directed().edges), len(network), mode, Job())
    assert dict(enumerate(cores.tolist())) == nx.core_number(network)


@both_modes
@pytest.mark.parametrize("nodes, rows", [(40, 300), (3000, 9000), (50_000, 1_200_000)])
def test_cores_are_those_of_igraph(nodes, rows, mode):
    igraph = pytest.importorskip("igraph", reason="igraph is the reference for directed cores")
    ends = (nodes * np.random.default_rng(0).random((rows, 2)) ** 2).astype(np.int32)
    arcs = distinct_pairs(*ends[ends[:, 0] != ends[:, 1]].T)
    expected = igraph.Graph(nodes, arcs, directed=True).coreness(mode=mode)
    assert directed_cores(arcs, nodes, mode, Job()).tolist() == expected


@both_modes
@pytest.mark.parametrize("nodes", [0, 1_000_000])
def test_without_arcs_all_cores_are_zero(nodes, mode):
    assert np.array_equal(directed_cores(as_arcs([]), nodes, mode, Job()), np.zeros(nodes))


def test_a_cancelled_job_stops():
    job = Job()
    job.cancel()
    with pytest.raises(Cancelled):
        directed_cores(as_arcs([(0, 1)]), 2, "in", job)
