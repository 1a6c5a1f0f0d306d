"""The order of a ranking."""

import networkx as nx
import numpy as np
import pytest
from helpers import KARATE, run_cli

import coretui
from coretui.analysis.base import Analysis
from coretui.analysis.rank import _stable_order
from coretui.analysis.report import ReportRequest
from coretui.runtime.job import Job


@pytest.mark.parametrize("distinct", [5, 2**16 - 1, 2**16, 200_000])
def test_the_quick_order_is_the_stable_one_with_missing_values_last(distinct):
    random = np.random.default_rng(distinct)
    values = np.concatenate([np.arange(distinct), random.integers(distinct, size=5000)]) / 7
    values = random.permutation(np.append(values, np.full(3000, np.nan)))
    assert np.array_equal(_stable_order(values), np.argsort(values, kind="stable"))


@pytest.mark.parametrize("ascending", [False, True])
def test_rows_without_a_value_come_by_name_however_many_values_there_are(ascending):
    network = nx.Graph((node, node + 1) for node in range(0, 70_000, 2))
    missing = list(range(0, 70_000, 50))
    nx.set_node_attributes(network, {node: node / 3 for node in network if node % 50}, "score")
    ranking = coretui.analyze(network, trials=1).rank("score", ascending=ascending)
    assert ranking["node"][-len(missing) :] == missing


@pytest.mark.parametrize(
    ("dtype", "spread"), [("int8", 255), ("int32", 2**16 - 1), ("int32", 2**16), ("int64", 2**63)]
)
def test_the_quick_order_of_integers_is_the_stable_one(dtype, spread):
    lowest = np.iinfo(dtype).min
    choices = np.array([lowest, lowest + 1, lowest + spread // 2, lowest + spread], dtype)
    values = np.random.default_rng(1).choice(choices, 500)
    assert np.array_equal(_stable_order(values), np.argsort(values, kind="stable"))


def test_dependants_and_weak_edges_count_the_drops_on_losing_one_edge():
    network = nx.karate_club_graph()
    before = nx.core_number(network)
    expected = {node: {"dependants": 0, "weak_edges": 0} for node in network}
    for u, v in network.edges:
        after = nx.core_number(nx.restricted_view(network, [], [(u, v)]))
        for node, other in ((u, v), (v, u)):
            if after[node] < before[node]:
                expected[node]["weak_edges"] += 1
                expected[other]["dependants"] += 1
    ranking = coretui.analyze(network).rank("weak_edges", only="dependants,weak_edges")
    for row in ranking:
        assert row == {"rank": row["rank"], "node": row["node"], **expected[row["node"]]}


def test_only_replaces_the_usual_columns_and_with_adds_to_them():
    only = "--only", "weak_edges,core", "--with", "dependants"
    rows = run_cli("rank", KARATE, *only, "--where", "weak_edges=0 dependants>0").rows
    assert list(rows[0]) == ["rank", "node", "weak_edges", "core", "dependants"]
    assert {row["weak_edges"] for row in rows} == {"0"}


@pytest.mark.parametrize("title", ["dependants", "Dependants"])
def test_an_attribute_called_dependants_keeps_its_name(title):
    network = nx.star_graph(3)
    nx.set_node_attributes(network, {0: 0, 1: 7, 2: 8, 3: 9}, title)
    result = coretui.analyze(network)
    assert result.rank("dependants", with_=["dependants"])[title] == [9, 8, 7, 0]
    assert result.to_networkx(with_=["dependants"]).nodes[3][title] == 9
    report = ReportRequest(budget=0).answer(Analysis(result.graph), Job())
    [most_depended_on] = [each for each in report.leaders if "depend" in each.question.text]
    assert (most_depended_on.question.by, most_depended_on.nodes.tolist()) == ("rs_od", [0])
