"""The order of a ranking."""

import networkx as nx
import numpy as np
import pytest

import coretui
from coretui.analysis.rank import _stable_order


@pytest.mark.parametrize("distinct", [5, 2**16 - 1, 2**16, 200_000])
def test_the_quick_order_is_the_stable_one_with_missing_values_last(distinct):
    random = np.random.default_rng(distinct)
    values = np.concatenate([np.arange(distinct), random.integers(distinct, size=5000)]) / 7
    values = random.permutation(np.append(values, np.full(3000, np.nan)))
    assert np.array_equal(_stable_order(values), np.argsort(values, kind="stable"))


@pytest.mark.parametrize("ascending", [False, True])
def test_rows_without_a_value_come_by_name_however_many_values_there_are(ascending):
    network = nx.path_graph(70_000)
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
