"""Insertion, against recomputing the core numbers with each new edge in turn."""

import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from helpers import analysis_of, as_pairs, changed_by_each, dependency_arcs, every_family

from coretui.analysis.columns import column_named
from coretui.measures.candidates import NO_PARTNER, candidate_graph
from coretui.measures.insertion import judge, pruned_walk, sweep, verdicts
from coretui.measures.insertion.deficient_first import peel_deficient_first
from coretui.measures.insertion.dependencies import insertion_dependencies
from coretui.measures.insertion.judge import BOTH_RISE, judge_partners
from coretui.measures.insertion.order import RISES, UNKNOWN
from coretui.measures.insertion.pair_halving import find_rising_pairs
from coretui.measures.insertion.verdicts import find_verdicts
from coretui.runtime.job import Job


def verdicts_of(network, free_steps=None, threads=1):
    analysis = analysis_of(network)
    job = Job(threads)
    return find_verdicts(analysis.graph.adjacency, analysis.cores(job), job, free_steps)


def assert_exact(network, pairs):
    """Check the pairs by full walks, by pruned ones and by halving, and return their arcs."""
    expected = dependency_arcs(changed_by_each(network, pairs))
    pairs = np.array(pairs, np.int32).reshape(-1, 2)
    for threads in (1, 4):
        arcs = analysis_of(network).insertion_dependencies(Job(threads), pairs)
        assert as_pairs(arcs) == expected
    found = verdicts_of(network, free_steps=-1)
    assert found.reachability is not None
    for halving_steps in (0, math.inf):
        outcomes = judge_partners(found, pairs[:, 0], pairs[:, 1:], Job(), halving_steps)
        assert as_pairs(insertion_dependencies(pairs[:, 0], pairs[:, 1:], outcomes)) == expected
    return expected


@every_family
def test_every_possible_insertion(network):
    assert_exact(network, list(nx.non_edges(network)))


@pytest.mark.parametrize(
    "make_part",
    [
        lambda seed: nx.random_labeled_tree(3 + seed % 2, seed=seed),
        lambda seed: nx.barabasi_albert_graph(5 + seed % 3, 2, seed),
    ],
    ids=["shell-1", "shell-2"],
)
def test_a_shell_with_more_deficient_nodes_than_there_are_bits(make_part):
    parts = [make_part(seed) for seed in range(70)]
    network = nx.disjoint_union_all(parts)
    cores = analysis_of(network).cores(Job())
    assert np.bincount(cores.core[cores.later_degree < cores.core]).max() > 62
    inner = [(u, v) for u, v in nx.non_edges(network) if abs(u - v) < 6]
    assert assert_exact(network, random.Random(0).sample(sorted(inner), 300))


def thinned(network, edges, seed):
    """Remove random edges, each of which makes another deficient node."""
    network = nx.convert_node_labels_to_integers(network)
    network.remove_edges_from(random.Random(seed).sample(sorted(network.edges), edges))
    return network


ONE_SHELL = {
    "holme-kim": lambda size, seed: nx.powerlaw_cluster_graph(size, 3 + seed % 3, 0.3, seed),
    "thinned-barabasi-albert": lambda size, seed: thinned(
        nx.barabasi_albert_graph(size, 2 + seed % 3, seed), size // 8, seed
    ),
    "watts-strogatz": lambda size, seed: nx.watts_strogatz_graph(size, 4 + seed % 2 * 2, 0.2, seed),
    "mesh": lambda size, seed: thinned(nx.triangular_lattice_graph(size // 7, 10), seed, seed),
}
one_shell = pytest.mark.parametrize("make", ONE_SHELL.values(), ids=ONE_SHELL)


@one_shell
@pytest.mark.parametrize(("seed", "bits"), [(0, 512), (1, 512), (2, 4), (3, 1)])
def test_every_insertion_into_one_shell(make, seed, bits, monkeypatch):
    monkeypatch.setattr(pruned_walk, "MOST_BITS", bits)
    network = make(36, seed)
    assert_exact(network, list(nx.non_edges(network)))


def outcomes_of_all_pairs(network, found, halving_steps=0):
    """Judge all non-edges, in rows that have each partner twice."""
    nodes = np.arange(len(network), dtype=np.int32)
    is_apart = nx.to_numpy_array(network, nodes) + np.eye(len(nodes)) == 0
    partners = np.tile(np.where(is_apart, nodes, np.int32(NO_PARTNER)), 2)
    return judge_partners(found, nodes, partners, Job(), halving_steps)


@one_shell
@pytest.mark.parametrize(("seed", "bits"), [(0, 512), (1, 512), (2, 70), (3, 8)])
def test_pruned_walks_agree_with_full_ones(make, seed, bits, monkeypatch):
    monkeypatch.setattr(pruned_walk, "MOST_BITS", bits)
    monkeypatch.setattr(pruned_walk, "NODES_PER_DEFICIENT", 1)
    network = make(700, seed)
    full = verdicts_of(network)
    pruned = verdicts_of(network, free_steps=-1)
    assert full.reachability is None
    assert np.array_equal(*(outcomes_of_all_pairs(network, each) for each in (full, pruned)))


@one_shell
@pytest.mark.parametrize("halving_steps", [1, math.inf], ids=["given-up", "finished"])
def test_halving_agrees_with_walks(make, halving_steps):
    network = make(600, 2)
    found = verdicts_of(network)
    walked = outcomes_of_all_pairs(network, found)
    assert np.array_equal(outcomes_of_all_pairs(network, found, halving_steps), walked)


def test_only_long_walks_call_for_halving(monkeypatch):
    finished = []

    def watched(*arguments):
        rises = find_rising_pairs(*arguments)
        finished.append(rises is not None)
        return rises

    monkeypatch.setattr(judge, "find_rising_pairs", watched)
    analysis_of(nx.gnm_random_graph(10_000, 50_000, seed=0)).insertion(Job())
    assert finished == []
    analysis_of(thinned(nx.triangular_lattice_graph(100, 200), 0, 0)).insertion(Job())
    assert finished == [True]


def test_a_set_of_deficient_nodes_takes_several_words(monkeypatch):
    monkeypatch.setattr(pruned_walk, "NODES_PER_DEFICIENT", 1)
    network = thinned(nx.barabasi_albert_graph(400, 4, seed=0), 200, seed=0)
    assert verdicts_of(network, free_steps=-1).reachability.sets.shape[1] > 1
    assert assert_exact(network, random.Random(0).sample(sorted(nx.non_edges(network)), 200))


@one_shell
@pytest.mark.parametrize("free_steps", [0, 300])
def test_verdicts_hold_whichever_sweep_wins(make, free_steps, monkeypatch):
    monkeypatch.setattr(sweep, "STEPS_AT_ONCE", 50)
    monkeypatch.setattr(verdicts, "STEPS_AT_ONCE", 50)
    network = nx.disjoint_union(make(200, 1), make(200, 2))
    full = verdicts_of(network)
    raced = verdicts_of(network, free_steps)
    outcomes = outcomes_of_all_pairs(network, full)
    assert np.array_equal(outcomes_of_all_pairs(network, raced), outcomes)
    position, verdict = raced.order.position, raced.order.verdict
    assert np.array_equal(verdict == RISES, full.order.verdict == RISES) and UNKNOWN not in verdict
    earlier, later = np.sort(position[np.argwhere(outcomes[:, : len(position)] == BOTH_RISE)]).T
    assert np.all(verdict[earlier] >= later)
    assert np.array_equal(verdicts_of(network, free_steps, threads=3).order.verdict, verdict)


def test_only_long_walks_call_for_pruned_ones():
    assert verdicts_of(nx.gnm_random_graph(10_000, 50_000, seed=0)).reachability is None
    assert verdicts_of(nx.powerlaw_cluster_graph(10_000, 5, 0.3, seed=0)).reachability is not None


@every_family
def test_deficient_first_is_a_peeling_order(network):
    analysis = analysis_of(network)
    cores = peel_deficient_first(analysis.graph.adjacency, analysis.cores(Job()), Job())
    position = np.argsort(cores.peel_order)
    assert sorted(cores.peel_order) == sorted(network)
    assert np.all(np.diff(cores.core[cores.peel_order]) >= 0)
    for u in network:
        assert (
            cores.later_degree[u]
            == sum(position[v] > position[u] for v in network[u])
            <= cores.core[u]
        )


@every_family
def test_columns_follow_from_the_candidate_graphs(network):
    trials = 3
    job = Job()
    analysis = analysis_of(network, trials=trials, candidates=2, seed=5)
    drawn = [as_pairs(candidate_graph(analysis.insertion(job).partners, t)) for t in range(trials)]
    raised = changed_by_each(network, set().union(*drawn))
    arcs = [arc for pairs in drawn for arc in dependency_arcs({p: raised[p] for p in pairs})]
    assert as_pairs(analysis.insertion_dependencies(job)) == sorted(set(arcs))

    outs = Counter(arc[0] for arc in arcs)
    ins = Counter(arc[1] for arc in arcs)
    nodes = range(len(network))
    expected = {
        "is_id": [trials / ins[u] if ins[u] else math.inf for u in nodes],
        "is_od": [outs[u] / trials for u in nodes],
    }
    for name, values in list(expected.items()):
        finite = [len(network) if math.isinf(value) else value for value in values]
        expected[f"{name}_star"] = [sum(finite[v] for v in (u, *network[u])) for u in nodes]
    for name, values in expected.items():
        assert column_named(name).values(analysis, job).tolist() == pytest.approx(values, abs=1e-6)
