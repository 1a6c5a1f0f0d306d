"""Tests each seed rule against a plain oracle, and greedy's choices and memory."""

import csv
import math
from itertools import zip_longest

import networkx as nx
import numpy as np
import pytest
from helpers import FAMILIES, every_family, to_graph

import coretui
from coretui.runtime.job import Job
from coretui.runtime.streams import stream_key
from coretui.spread import greedy
from coretui.spread.reverse import Sampler, draw_samples
from coretui.spread.sir import Rates, default_beta


def entropy(network, node):
    shares = [network.degree[other] / (2 * len(network.edges)) for other in network[node]]
    return -sum(share * math.log(share) for share in shares)


def chosen(result, method, **options):
    return result.seeds(method, **options).column("node")


def read_table(path):
    with open(path, encoding="utf-8") as file:
        return {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}


@every_family
def test_the_rules_take_what_the_definitions_say(network):
    result = coretui.analyze(network)
    core = nx.core_number(network)
    size = len(network)
    rows = {row["node"]: row | {"iks": entropy(network, row["node"])} for row in result.rank()}
    for method in ("rs_id", "rs_od", "is_id", "is_od", "core_strength", "iks"):
        # Ties are broken at random, so compare (shell, value) rather than nodes.
        pair = {node: (core[node], round(row[method], 5)) for node, row in rows.items()}
        shells = [
            sorted((each for each in pair.values() if each[0] == k), reverse=True)
            for k in range(max(core.values()), -1, -1)
        ]
        expected = [each for turn in zip_longest(*shells[:-1]) for each in turn if each]
        seeds = chosen(result, method, count=size)
        assert [pair[node] for node in seeds] == expected + shells[-1], method
        assert sorted(seeds) == sorted(network)
        assert chosen(result, method) == seeds[: max(1, round(size / 5))]
    for method, value in (("kshell", core), ("degree", dict(network.degree))):
        seeds = chosen(result, method, count=size)
        assert [value[node] for node in seeds] == sorted(value.values(), reverse=True)


@pytest.mark.parametrize("method", ["random", "kshell", "degree", "rs_od", "iks"])
def test_the_seed_breaks_ties_with_no_favourite(method):
    results = (coretui.analyze(nx.cycle_graph(4), seed=seed) for seed in range(60))
    firsts = [chosen(result, method, count=1, steps=0)[0] for result in results]
    assert np.bincount(firsts, minlength=4).min() >= 6


def test_greedy_takes_one_hub_of_each_star_before_a_second_node_of_any():
    network = nx.disjoint_union_all([nx.complete_graph(12), nx.star_graph(8), nx.star_graph(5)])
    first, *rest = chosen(coretui.analyze(network), "greedy", count=3, beta=0.6, steps=3)
    assert first < 12 and rest == [12, 21]


@pytest.mark.parametrize("name", ["one-node", "isolated-nodes", "components"])
@pytest.mark.parametrize("beta", [0, 1])
def test_greedy_can_take_every_node_once(name, beta):
    seeds = chosen(coretui.analyze(FAMILIES[name]), "greedy", fraction=1, beta=beta)
    assert sorted(seeds) == sorted(FAMILIES[name])


@pytest.mark.parametrize("seed", range(4))
def test_greedy_holds_no_more_than_its_bound_even_when_huge_samples_are_rare(monkeypatch, seed):
    graph = to_graph(nx.disjoint_union(nx.star_graph(400), nx.empty_graph(20_000)))
    held = []
    cover = greedy._cover

    def watched(samples, *rest):
        assert samples.sizes.sum() == len(samples.nodes)
        held.append(len(samples.nodes))
        return cover(samples, *rest)

    monkeypatch.setattr(greedy, "_cover", watched)
    monkeypatch.setattr(greedy, "MOST_ENTRIES", 600)
    one, many = (
        greedy.greedy_seeds(graph, 20, Rates(1.0, 0.0, 3), seed, Job(threads)).tolist()
        for threads in (1, 4)
    )
    assert one == many and len(set(one)) == 20
    assert 300 < max(held) <= 600


@pytest.mark.parametrize("threads", [1, 3])
def test_a_draw_that_runs_out_of_room_keeps_the_first_samples(threads):
    adjacency = to_graph(FAMILIES["karate"]).adjacency
    key = stream_key(0, "test")
    sampler = Sampler(adjacency, Rates(0.2, 0.1, 5), key, np.arange(34), np.zeros(34, bool))
    complete, _ = draw_samples(sampler, 0, 2000, 10**6, "", Job(1))
    part, work = draw_samples(sampler, 0, 2000, 5000, "", Job(threads))
    assert work is None and 5000 - 34 < len(part.nodes) <= 5000
    assert part.nodes.tolist() == complete.nodes[: part.sizes.sum()].tolist()


def test_default_beta_is_the_papers(data):
    rows = read_table(data / "graphs/paper.tsv")
    betas = {name: default_beta(coretui.read(data / "graphs/paper" / name)) for name in rows}
    assert len(betas) == 17
    assert betas == {name: float(row["paper_beta"]) for name, row in rows.items()}


@pytest.mark.parametrize("name", ["as19971108.txt", "tech-routers-rf.txt"])
def test_greedy_meets_its_target(data, name):
    table = coretui.analyze(data / "graphs/paper" / name).spread(["greedy"], runs=200)
    target = float(read_table(data / "targets/spread.tsv")[name]["greedy"])
    assert table[-1]["reached_pct"] >= target - 0.5
