"""Collapse: every witness replayed, costs against exhaustive search, the command and the API."""

import csv
import json
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from helpers import BOWTIE, KARATE, LESMIS, analysis_of, every_family, run_cli, write_edges

import coretui
from coretui.cli.session import CommandSession
from coretui.runtime.errors import Cancelled
from coretui.runtime.job import Job


def replay(network, rows):
    """Check that removing each row's witness lowers the core number of its node."""
    network = nx.Graph(network)
    before = nx.core_number(network)
    for row in rows:
        node, edges = row["node"], row["edges"]
        assert row["core"] == before[node]
        if not row["core"]:
            assert (row["cost"], row["optimal"], edges) == (None, False, [])
            continue
        assert 1 <= row["cost"] <= row["core_strength"]
        assert len(edges) == len(set(map(frozenset, edges))) == row["cost"]
        assert all(network.has_edge(*edge) for edge in edges)
        network.remove_edges_from(edges)
        assert nx.core_number(network)[node] < before[node]
        network.add_edges_from(edges)


def in_k_core(neighbours, k):
    """Return the nodes of the k-core as a bit set, given each node's neighbours as one."""
    standing = (1 << len(neighbours)) - 1
    before = 0
    while standing != before:
        before = standing
        for node, around in enumerate(neighbours):
            if (around & standing).bit_count() < k:
                standing &= ~(1 << node)
    return standing


def fewest_edges(network):
    """Return the least cost of each node that can drop, by trying all sets of edges."""
    core = nx.core_number(network)
    fewest = {}
    for k in set(core.values()) - {0}:
        left, size = {node for node in core if core[node] == k}, 0
        inner = nx.k_core(network, k, core)
        whole = [sum(1 << other for other in inner.adj.get(node, ())) for node in sorted(network)]
        while left:
            size += 1
            for edges in combinations(inner.edges, size):
                neighbours = whole.copy()
                for u, v in edges:
                    neighbours[u] ^= 1 << v
                    neighbours[v] ^= 1 << u
                standing = in_k_core(neighbours, k)
                fewest.update({node: size for node in left if not standing >> node & 1})
                left -= set(fewest)
                if not left:
                    break
    return fewest


@every_family
def test_witnesses_drop_their_nodes(network):
    replay(network, coretui.analyze(network).collapse())


@pytest.mark.parametrize("seed", range(2))
def test_witnesses_where_the_search_is_not_exact(seed):
    network = nx.powerlaw_cluster_graph(300, 5, 0.7, seed)
    network.add_edges_from(nx.gnm_random_graph(300, 500, seed).edges)
    rows = [row for row in coretui.analyze(network).collapse() if row["core_strength"] > 2]
    replay(network, sorted(rows, key=lambda row: -row["cost"])[:60])


def hung_on_a_clique(seed):
    """Return a graph whose hub leans on several coronas, and costs from 2 to its Core Strength."""
    chance = np.random.default_rng(seed)
    network = nx.windmill_graph(3, 3)
    network.add_edges_from(combinations(range(7, 11), 2))
    network.add_edges_from(chance.choice(11, 2, replace=False).tolist() for _ in range(3))
    return network


def test_costs_against_exhaustive_search():
    networks = [
        *(nx.gnm_random_graph(9, 10 + seed % 14, seed) for seed in range(70)),
        *map(hung_on_a_clique, range(30)),
        *(nx.windmill_graph(blades, size) for blades, size in ((4, 3), (3, 4))),
        nx.star_graph(6),
    ]
    dear = 0
    for network in networks:
        fewest = fewest_edges(network)
        rows = coretui.analyze(network).collapse()
        replay(network, rows)
        assert {row["node"]: row["cost"] for row in rows if row["optimal"]} == fewest
        dear += sum(2 < row["cost"] < row["core_strength"] for row in rows if row["core"])
    assert dear >= 3


def test_an_unfinished_search_claims_nothing():
    (hub,) = coretui.analyze(nx.windmill_graph(120, 3)).collapse(0)
    assert hub["cost"] >= 120 and not hub["optimal"]


def test_cost_one_is_exposure():
    result = coretui.analyze(LESMIS)
    exposed = {row["node"] for row in result.rank(where="exposure>0")}
    assert {row["node"] for row in result.collapse() if row["cost"] == 1} == exposed


def test_the_bowtie():
    rows = json.loads(run_cli("collapse", BOWTIE, "--json").out)
    (middle,) = (row for row in rows if row["cost"] != 1)
    assert (middle["core_strength"], middle["cost"], middle["optimal"]) == (3, 2, True)


def test_one_answer_whatever_the_company_and_the_threads():
    network = nx.powerlaw_cluster_graph(400, 4, 0.6, seed=1)
    network.add_edges_from(nx.gnm_random_graph(400, 600, seed=1).edges)
    alone = coretui.analyze(network, threads=1)
    rows = list(alone.collapse())
    assert list(coretui.analyze(network, threads=3).collapse()) == rows
    for row in sorted(rows, key=lambda row: -row["core_strength"])[:80]:
        assert list(alone.collapse(row["node"])) == [row]


def test_cancel_leaves_nothing():
    analysis = analysis_of(nx.karate_club_graph())
    job = Job()
    analysis.removal(job)
    job.cancel()
    with pytest.raises(Cancelled):
        analysis.collapse(job)
    assert analysis.peek(type(analysis).collapse) is None


def test_the_command(tmp_path):
    outcome = run_cli("collapse", KARATE)
    assert outcome.out.startswith("node,core,core_strength,cost,optimal\n")
    by_name = {row["node"]: row for row in outcome.rows}
    assert run_cli("collapse", KARATE, 9, 1).rows == [by_name["9"], by_name["1"]]
    as_json = json.loads(run_cli("collapse", LESMIS, "--json").out)
    assert as_json == list(coretui.analyze(LESMIS).collapse())
    loop = write_edges(tmp_path / "loop.txt", [(1, 2), (3, 3)])
    assert run_cli("collapse", loop, 3).rows[0]["cost"] == ""


def test_a_terminal_gets_the_most_telling_rows_first(monkeypatch):
    rows = run_cli("collapse", LESMIS).rows
    excess = {row["node"]: int(row["core_strength"]) - int(row["cost"]) for row in rows}
    monkeypatch.setattr(CommandSession, "is_for_people", True)
    words = run_cli("collapse", LESMIS, "--top", 10).out.split()
    shown = [excess[word] for word in words if word in excess]
    assert shown == sorted(excess.values(), reverse=True)[:10] and shown[0] > 0


def test_an_unknown_name():
    outcome = run_cli("collapse", LESMIS, "Valjaen")
    assert (outcome.status, outcome.out) == (1, "") and "Valjaen" in outcome.err
    with pytest.raises(coretui.InputError, match="nobody"):
        coretui.analyze(LESMIS).collapse("nobody")


def test_cheaper_than_atnc(data):
    with open(data / "targets/collapse.tsv", encoding="utf-8") as file:
        targets = list(csv.DictReader(file, delimiter="\t"))
    assert targets
    for target in targets:
        rows = coretui.analyze(data / "graphs/paper" / target["file"]).collapse()
        assert sum(row["cost"] or 0 for row in rows) <= int(target["atnc_sum"]), target["file"]
