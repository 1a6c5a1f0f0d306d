"""Insertion, against recomputing the core numbers with each new edge in turn."""

import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from helpers import analysis_of, as_pairs, changed_by_each, dependency_arcs, every_family

from coretui.analysis.columns import column_named
from coretui.measures.candidates import candidate_graph
from coretui.runtime.job import Job


def assert_exact(network, pairs):
    expected = dependency_arcs(changed_by_each(network, pairs))
    pairs = np.array(pairs, np.int32).reshape(-1, 2)
    for threads in (1, 4):
        found = analysis_of(network).insertion_dependencies(Job(threads), pairs)
        assert as_pairs(found) == expected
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
def test_a_shell_with_more_short_nodes_than_there_are_bits(make_part):
    parts = [make_part(seed) for seed in range(70)]
    network = nx.disjoint_union_all(parts)
    cores = analysis_of(network).cores(Job())
    assert np.bincount(cores.core[cores.later_degree < cores.core]).max() > 62
    inner = [(u, v) for u, v in nx.non_edges(network) if abs(u - v) < 6]
    assert assert_exact(network, random.Random(0).sample(sorted(inner), 300))


@every_family
def test_columns_follow_from_the_candidate_graphs(network):
    trials, job = 3, Job()
    analysis = analysis_of(network, trials=trials, candidates=2, seed=5)
    drawn = [as_pairs(candidate_graph(analysis.insertion(job).partners, t)) for t in range(trials)]
    raised = changed_by_each(network, set().union(*drawn))
    arcs = [arc for pairs in drawn for arc in dependency_arcs({p: raised[p] for p in pairs})]
    assert as_pairs(analysis.insertion_dependencies(job)) == sorted(set(arcs))

    outs, ins = Counter(arc[0] for arc in arcs), Counter(arc[1] for arc in arcs)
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
