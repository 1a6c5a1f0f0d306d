"""s-cores, against their definition in exact fractions."""

import math
import random
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from helpers import every_family, to_graph

from coretui.measures.strength_cores import s_cores
from coretui.runtime.errors import Cancelled
from coretui.runtime.job import Job

DECIMALS = {
    "tenths": lambda chance: f"0.{chance.randrange(4)}",
    "scores": lambda chance: f"0.{chance.randrange(1000):03}",
    "counts": lambda chance: str(chance.randrange(10**14)),
    "tiny": lambda chance: f"{chance.randrange(9)}e-200",
    "huge": lambda chance: f"{chance.randrange(9)}e200",
}
FLOATS = {
    "uniform": lambda chance: chance.random(),
    "wide": lambda chance: 10 ** chance.uniform(-300, 300),
    "three-sizes": lambda chance: chance.random() * chance.choice([1e-30, 1, 1e30]),
}


def measured(weights, node_count, job=None):
    """Return the s-cores of a graph given as {(lower end, higher end): weight}."""
    edges = sorted(weights)
    values = np.array([float(weights[edge]) for edge in edges])
    ends = np.array(edges, np.int32).reshape(-1, 2)
    return s_cores(ends, values, node_count, job or Job()).tolist()


def by_definition(weights, node_count):
    """Peel in exact fractions: the nodes left are always an s-core for their least strength."""
    cores = [0] * node_count
    inside = set(range(node_count))
    while inside:
        strength = dict.fromkeys(inside, Fraction(0))
        for edge, weight in weights.items():
            for node in edge if inside.issuperset(edge) else ():
                strength[node] += weight
        least = min(strength.values())
        for node in inside:
            cores[node] = max(cores[node], least)
        inside = {node for node in inside if strength[node] > least}
    return list(map(float, cores))


def weighted(network, draw):
    chance = random.Random(0)
    return {(min(edge), max(edge)): Fraction(draw(chance)) for edge in network.edges}


@every_family
def test_unit_weights_give_the_core_numbers(network):
    edges = to_graph(network).edges()
    cores = s_cores(edges, np.ones(len(edges)), len(network), Job())
    assert cores.dtype == np.float64
    assert dict(enumerate(cores.tolist())) == nx.core_number(network)


@every_family
@pytest.mark.parametrize("draw", DECIMALS.values(), ids=DECIMALS)
def test_decimal_weights_give_exact_decimals(network, draw):
    weights = weighted(network, draw)
    assert measured(weights, len(network)) == by_definition(weights, len(network))


@every_family
@pytest.mark.parametrize("draw", FLOATS.values(), ids=FLOATS)
def test_any_weights_are_right_to_the_last_place_and_keep_ties(network, draw):
    weights = weighted(network, draw)
    pairs = set(
        zip(measured(weights, len(network)), by_definition(weights, len(network)), strict=True)
    )
    assert all(math.nextafter(ours, exact) == exact for ours, exact in pairs)
    assert len(pairs) == len({exact for _, exact in pairs})


def test_sums_that_are_equal_on_paper_tie():
    cycle = {(0, 1): 0.1, (1, 2): 0.2, (2, 3): 0.1, (0, 3): 0.2}
    assert measured(cycle | {(4, 5): 0.3}, 6) == [0.3] * 6
    assert measured(dict.fromkeys(nx.complete_graph(4).edges, 1 / 3), 4) == [1] * 4


@pytest.mark.parametrize("weight", [0, 5e-324, 1 / 3, 8e15 + 1, sys.float_info.max])
def test_a_lone_edge_keeps_its_weight(weight):
    assert measured({(0, 1): weight}, 3) == [weight, weight, 0]


def test_strengths_may_pass_the_largest_float():
    star = {(0, leaf): 1e308 for leaf in range(1, 5)}
    assert measured(star | {(0, 5): 0.1}, 6) == [1e308] * 5 + [0.1]
    assert measured(dict.fromkeys(nx.complete_graph(3).edges, 1e308), 3) == [math.inf] * 3


def test_a_path_of_several_chunks_with_rising_weights():
    nodes = np.arange(300_000, dtype=np.int32)
    weights = nodes[1:] / 10
    cores = s_cores(np.column_stack((nodes[:-1], nodes[1:])), weights, len(nodes), Job())
    assert np.array_equal(cores, np.append(weights, weights[-1]))


@pytest.mark.parametrize("nodes", [0, 1_000_000])
def test_without_edges_all_cores_are_zero(nodes):
    assert measured({}, nodes) == [0] * nodes


def test_a_cancelled_job_stops():
    job = Job()
    job.cancel()
    with pytest.raises(Cancelled):
        measured({(0, 1): 1}, 2, job)
