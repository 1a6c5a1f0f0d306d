"""Tests every method against plain oracles made from the definitions."""

import csv
from collections import Counter
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from helpers import FAMILIES, analysis_of, changed_by_each, every_family

import coretui
from coretui.analysis.columns import column_named
from coretui.analysis.critical import PlanRequest
from coretui.analysis.lists import PairsRequest
from coretui.analysis.method_comparison import MethodComparisonRequest
from coretui.report.critical import comparison_curves, comparison_remarks, plan_remarks
from coretui.runtime.errors import Cancelled
from coretui.runtime.job import Job
from coretui.whatif.actions import EDGE_ACTIONS
from coretui.whatif.methods import methods_for

COMMON = {"common2": 2, "distance2": 1, "any": 0}
ALL = 10**6


def request_for(action, budget, method, among, after=()):
    """Return a request in which `among` is either a choice's name or an array of pairs."""
    request = PlanRequest(action, budget, method, after=tuple(after))
    if action != "insert":
        return request
    if isinstance(among, str):
        return replace(request, among=among)
    return replace(request, pairs=PairsRequest(among))


def plan(analysis, action, budget, method="greedy", among="common2", after=(), threads=1):
    return request_for(action, budget, method, among, after).answer(analysis, Job(threads)).trace


def chosen(*arguments, **options):
    return [edit.pair for edit in plan(*arguments, **options).edits]


def candidates(network, action, among="common2"):
    """Return all pairs that the action may edit, in order."""
    if action == "remove":
        return sorted(tuple(sorted(edge)) for edge in network.edges)
    return [
        (u, v)
        for u, v in combinations(sorted(network), 2)
        if v not in network[u] and len(set(network[u]) & set(network[v])) >= COMMON[among]
    ]


def measure(analysis, name):
    return column_named(name).values(analysis, Job()).tolist()


def assert_true_scores(network, trace):
    network = nx.Graph(network)
    before = nx.core_number(network)
    for step, (action, u, v) in enumerate(trace.edits, 1):
        assert u != v and network.has_edge(u, v) == (action == "remove")
        if action == "remove":
            network.remove_edge(u, v)
        else:
            network.add_edge(u, v)
        changed = sum(k != before[node] for node, k in nx.core_number(network).items())
        assert trace.changed[step] == changed
        assert trace.percent(changed) == pytest.approx(100 * changed / len(network))


@every_family
def test_every_f_is_true(short_search, network):
    analysis = analysis_of(network)
    for action in EDGE_ACTIONS:
        for method in methods_for(action):
            trace = plan(analysis, action, 15, method.name)
            assert_true_scores(network, trace)
            assert {edit.pair for edit in trace.edits} <= set(candidates(network, action))


@every_family
def test_plans_on_top_of_other_edits(short_search, network):
    analysis = analysis_of(network)
    trace = plan(analysis, "remove", 5, "random")
    for action in ("insert", "remove", "insert"):
        earlier = trace
        trace = plan(analysis, action, 12, among="any", after=trace.edits)
        assert trace.edits[: len(earlier)] == earlier.edits
    assert_true_scores(network, trace)


def test_a_long_plan_with_bulk_rises():
    network = nx.barabasi_albert_graph(250, 3, 0)
    trace = plan(analysis_of(network), "insert", 200, among="distance2")
    assert len(trace) == 200
    assert_true_scores(network, trace)
    assert {edit.pair for edit in trace.edits} <= set(candidates(network, "insert", "distance2"))


@every_family
def test_a_large_budget_uses_every_pair_once_and_says_so(network, short_search):
    analysis = analysis_of(network)
    own = candidates(network, "insert", "any")[::7]
    cases = [("remove", "common2", candidates(network, "remove"))]
    cases += [("insert", among, candidates(network, "insert", among)) for among in COMMON]
    cases += [("insert", np.array(own + own[:2], np.int32).reshape(-1, 2)[:, ::-1], own)]
    for action, among, expected in cases:
        methods = ["degree", "random"]
        if len(expected) < 100:  # Longer plans would make the test slow.
            methods.append("greedy")
        for method in methods:
            request = request_for(action, ALL, method, among)
            trace = request.answer(analysis, Job(1)).trace
            assert sorted(edit.pair for edit in trace.edits) == expected
            supply = f"only {len(expected)} " if expected else "has no "
            assert supply in plan_remarks(trace, request)[0]


@every_family
def test_baselines_take_the_highest_sums(network):
    analysis = analysis_of(network)
    for name in ("core", "degree", "core_strength"):
        values = measure(analysis, name)
        for action, among in (("remove", "any"), *(("insert", among) for among in COMMON)):
            sums = [values[u] + values[v] for u, v in candidates(network, action, among)]
            ours = [values[u] + values[v] for u, v in chosen(analysis, action, 9, name, among)]
            assert ours == sorted(sums, reverse=True)[:9]


@every_family
@pytest.mark.parametrize(("name", "sign"), [("rs_id", 1), ("rs_od", -1)])
def test_one_edge_per_kaes_then_the_rest(network, name, sign):
    analysis = analysis_of(network)
    core = nx.core_number(network)
    values = [
        min(value, len(network)) if value == np.inf else value for value in measure(analysis, name)
    ]
    vulnerable = [u for u in network if 0 < core[u] == sum(core[v] >= core[u] for v in network[u])]
    peers = nx.Graph((u, v) for u, v in network.subgraph(vulnerable).edges if core[u] == core[v])
    peers.add_nodes_from(vulnerable)
    kaes = {
        (min(u, v), max(u, v)): index
        for index, corona in enumerate(nx.connected_components(peers))
        for u in corona
        for v in network[u]
        if core[v] >= core[u]
    }
    edges = sorted(candidates(network, "remove"), key=lambda e: sign * sum(values[u] for u in e))
    leads = {}
    for edge in filter(kaes.__contains__, edges):
        leads.setdefault(kaes[edge], edge)
    expected = [*leads.values(), *(edge for edge in edges if edge not in leads.values())]
    assert chosen(analysis, "remove", ALL, name) == expected


@every_family
@pytest.mark.parametrize("name", ["is_id", "is_od", "is_id_star", "is_od_star"])
def test_lowest_stronger_end_first_skipping_risen_pairs(network, name):
    analysis = analysis_of(network)
    network = nx.Graph(network)
    values = measure(analysis, name)
    expected = []
    before = core = nx.core_number(network)
    pairs = candidates(network, "insert")
    pairs.sort(key=lambda pair: sorted(((values[u], u) for u in pair), reverse=True))
    for pair in pairs:
        if len(expected) < 30 and not all(core[u] > before[u] for u in pair):
            expected.append(pair)
            network.add_edge(*pair)
            core = nx.core_number(network)
    assert chosen(analysis, "insert", 30, name) == expected


@pytest.mark.parametrize("action", EDGE_ACTIONS)
def test_random_is_uniform(action):
    network = nx.lollipop_graph(4, 3)
    pairs = candidates(network, action, "distance2")
    draws = 400
    counts = Counter(
        pair
        for seed in range(draws)
        for pair in chosen(analysis_of(network, seed=seed), action, 2, "random", "distance2")
    )
    mean = 2 * draws / len(pairs)
    assert sorted(counts) == pairs
    assert all(abs(seen - mean) < 4 * mean**0.5 for seen in counts.values())


@every_family
@pytest.mark.parametrize(("action", "among"), [("remove", "any"), *(("insert", a) for a in COMMON)])
def test_a_plan_of_one_edge_is_the_best(network, action, among):
    effects = changed_by_each(network, candidates(network, action, among))
    trace = plan(analysis_of(network), action, 1, among=among)
    assert trace.changed[-1] == max(map(len, effects.values()), default=0)


@pytest.mark.parametrize("action", EDGE_ACTIONS)
def test_smaller_budgets_are_prefixes_on_any_thread_count(action):
    analysis = analysis_of(nx.powerlaw_cluster_graph(300, 4, 0.5, 1))
    for method in methods_for(action):
        longest = chosen(analysis, action, 130, method.name)
        assert chosen(analysis, action, 130, method.name, threads=3) == longest
        for budget in (0, 1, 13, 50, 77):
            if PlanRequest(action, budget, method.name).starts_longer_plans:
                assert chosen(analysis, action, budget, method.name) == longest[:budget]


@pytest.mark.parametrize("action", EDGE_ACTIONS)
def test_comparisons_agree_with_plans(action):
    analysis = analysis_of(FAMILIES["karate"])
    comparison = MethodComparisonRequest(PlanRequest(action, 12)).answer(analysis, Job())
    curves = comparison_curves(comparison)
    assert not comparison_remarks(comparison)
    assert list(curves.lines) == [method.name for method in methods_for(action)]
    for name in curves.lines.keys() - {"random", "greedy"}:
        trace = plan(analysis, action, 12, name)
        assert curves.lines[name].tolist() == trace.percent(trace.changed[curves.x]).tolist()


def test_a_plan_can_be_cancelled_midway():
    class Impatient(Job):
        def advance(self, amount=1):
            self.cancelled = self.status.startswith("choosing edits 5")
            super().advance(amount)

    with pytest.raises(Cancelled):
        PlanRequest("remove", 20).answer(analysis_of(FAMILIES["karate"]), Impatient())


@pytest.mark.parametrize("name", ["USAir97.mtx", "jazz.mtx", "soc-wiki-Vote.mtx"])
def test_greedy_reaches_the_targets(data, name):
    result = coretui.analyze(data / "graphs/paper" / name)
    with open(data / "targets/critical.tsv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["file"] == name]
    assert rows
    for row in rows:
        ours = result.critical(**{row["action"]: int(row["budget"])}).column("changed_pct")[-1]
        assert round(ours, 1) >= 0.97 * float(row["greedy_pct"]), row
        assert round(ours, 1) >= float(row["paper_best_pct"]), row


def test_ten_edges_among_any_pairs(data):
    result = coretui.analyze(data / "graphs/paper/ca-GrQc.mtx")
    assert result.critical(insert=10, among="any").column("changed")[-1] >= 133
