"""Exact trials, against brute force over all pairs and against many sampled trials."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from helpers import FAMILIES, LESMIS, changed_by_each, dependency_arcs, every_family, run_cli

import coretui
from coretui.measures.insertion import exact


def pair_chances(network, b):
    """Return each pair's chance to be a candidate, for the pairs that have any."""

    def draws(u):
        near = {
            v
            for v, steps in nx.single_source_shortest_path_length(network, u, 2).items()
            if steps == 2
        }
        far = set(network) - near - {u, *network[u]}
        chances = {v: min(1, b / len(near)) for v in near}
        return chances | {v: min(1, max(0, b - len(near)) / len(far)) for v in far}

    of = {u: draws(u) for u in network}
    pairs = (pair for pair in combinations(network, 2) if not network.has_edge(*pair))
    return {(u, v): chance for u, v in pairs if (chance := 1 - (1 - of[u][v]) * (1 - of[v][u]))}


def exact_rows(network, **settings):
    return coretui.analyze(network, trials="exact", **settings).rank("node", ascending=True)


@every_family
@pytest.mark.parametrize("b", [2, 7])
def test_against_brute_force(network, b):
    if b == 7:
        network = nx.disjoint_union_all([network, nx.path_graph(3), nx.empty_graph(2)])
    chances = pair_chances(network, b)
    size = len(network)
    changed = changed_by_each(network, chances)
    degrees = np.zeros((2, size))
    arcs = dependency_arcs(changed)
    for source, target in arcs:
        degrees[(0, 1), (target, source)] += chances[min(source, target), max(source, target)]
    with np.errstate(divide="ignore"):
        is_id, is_od = 1 / degrees[0], degrees[1]
    rows = exact_rows(network, candidates=b)
    assert rows["is_id"] == pytest.approx(is_id, rel=1e-10)
    assert rows["is_od"] == pytest.approx(is_od, rel=1e-10)
    for name, values in (("is_id_star", np.minimum(is_id, size)), ("is_od_star", is_od)):
        assert rows[name] == pytest.approx(
            [values[[u, *network[u]]].sum() for u in range(size)], abs=1e-6
        )
    result = coretui.analyze(network, trials="exact", candidates=b)
    assert [tuple(row.values()) for row in result.deps("insertion")] == arcs
    partners = {
        row["other"]: (row["trials"], row["cascade"])
        for row in result.node(0)
        if row["kind"] == "insertion"
    }
    expected = {
        v: (pytest.approx(chances[u, v]), len(moved))
        for (u, v), moved in changed.items()
        if u == 0 and moved
    }
    assert partners == expected


def test_it_is_the_limit_of_the_sampled_values():
    network = nx.disjoint_union(FAMILIES["sparse-1"], FAMILIES["karate"])
    sampled = coretui.analyze(network, trials=5000).rank("node", ascending=True)
    assert sampled["is_od"] == pytest.approx(exact_rows(network)["is_od"], abs=0.15)


def test_neither_seed_nor_threads_matter():
    outputs = {
        run_cli("rank", LESMIS, "--trials", "exact", "--seed", n, "--threads", n).out
        for n in (1, 2, 5)
    }
    assert len(outputs) == 1 and outputs != {run_cli("rank", LESMIS).out}


def test_too_many_far_pairs_are_sampled_and_that_is_said(tmp_path, monkeypatch):
    network = nx.random_labeled_tree(300, seed=1)
    whole = exact_rows(network, candidates=9)
    monkeypatch.setattr(exact, "far_pairs_allowed", lambda _: 2000)
    monkeypatch.setattr(exact, "_BATCH", 64)
    part = exact_rows(network, candidates=9, threads=1)
    assert list(part) == list(exact_rows(network, candidates=9, threads=3))
    assert sum(part["is_od"]) == pytest.approx(sum(whole["is_od"]), rel=0.02)
    assert part["is_od"] != whole["is_od"]
    nx.write_edgelist(network, tmp_path / "g.txt", data=False)
    assert (
        "more than two steps apart"
        in run_cli("rank", tmp_path / "g.txt", "--trials", "exact", "--candidates", 9).err
    )


@pytest.mark.parametrize("trials", ["0", "all", "1.5"])
def test_other_trials_are_refused(trials):
    outcome = run_cli("rank", LESMIS, "--trials", trials)
    assert outcome.status == 2 and "or exact" in outcome.err
