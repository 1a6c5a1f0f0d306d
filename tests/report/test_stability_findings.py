"""What people and programs are told of noise."""

import networkx as nx
import pytest
from helpers import LESMIS, analysis_of, run_cli

from coretui.analysis.stability import StabilityRequest
from coretui.measures.noise_level import Noise
from coretui.report.stability import findings, stability_table
from coretui.runtime.job import Job


def clique_beside_rings():
    """Return a deep clique that sinks as a whole, shallow rings, and two nodes without edges."""
    parts = [nx.complete_graph(30), *[nx.cycle_graph(5)] * 20, nx.empty_graph(2)]
    return StabilityRequest(Noise()).answer(analysis_of(nx.disjoint_union_all(parts)), Job())


def test_both_halves_are_said_and_tau_comes_last():
    nodes, max_core, agreement, resilience = findings(clique_beside_rings())
    assert "of the 130 nodes keep" in nodes and "2 nodes without an edge" in nodes
    assert max_core.startswith("The same nodes stay innermost, at about core 25")
    assert "Core 29 is reached in 0 of 200 runs" in max_core
    assert "high core" in agreement and "not a forecast" in agreement
    assert "tau-b" in resilience


def test_a_max_core_that_others_join_is_not_called_the_same():
    noisy = clique_beside_rings()
    whole = noisy.stability.resilience._replace(max_core_joined=20)
    joined = noisy._replace(stability=noisy.stability._replace(resilience=whole))
    assert findings(joined)[1].startswith("The innermost part widens")


def test_a_pipe_is_told_of_in_max_core_where_kept_misleads():
    assert "--with in_max_core" in run_cli("stability", LESMIS).err
    assert "--with" not in run_cli("stability", LESMIS, "--with", "in_max_core").err
    assert "--with" not in run_cli("stability", LESMIS, "--remove", 0).err


def test_nodes_that_sink_together_are_not_the_shakiest():
    cells = stability_table(clique_beside_rings(), for_people=True).cells
    assert list(cells)[2:4] == ["kept", "in_max_core"]
    assert cells["kept"][cells["core"] == 29].max() == 0
    assert set(cells["core"][:100]) == {2}


def test_further_columns_follow_the_noise_of_the_command():
    options = "--remove", 0, "--runs", 2, "--with", "in_max_core,degree,kept,node"
    outcome = run_cli("stability", LESMIS, *options)
    assert outcome.out.startswith("node,core,kept,mean_core,low,high,in_max_core,degree\n")
    assert all(float(row["in_max_core"]) == (row["core"] == "9") for row in outcome.rows)


def test_rank_filters_by_in_max_core():
    ranked = run_cli("rank", LESMIS, "--where", "in_max_core>0.5").rows
    rows = run_cli("stability", LESMIS, "--with", "in_max_core").rows
    expected = {row["node"] for row in rows if float(row["in_max_core"]) > 0.5}
    assert {row["node"] for row in ranked} == expected != set()


@pytest.mark.parametrize("more", [(), ("--curve",)], ids=str)
def test_an_unknown_column_is_refused(more):
    outcome = run_cli("stability", LESMIS, "--with", "nope", *more)
    assert (outcome.status, outcome.out) == (2, "") and "'nope'" in outcome.err
