import statistics

import networkx as nx
import pytest
from helpers import KARATE, LESMIS, run_cli

import coretui
from coretui.cli.commands import _is_meant_as_command


def test_groups_against_networkx():
    network = nx.karate_club_graph()
    core = nx.core_number(network)
    rows = coretui.analyze(network).groups("club")
    assert sorted(rows.column("group")) == ["Mr. Hi", "Officer"]
    for row in rows:
        members = [u for u in network if network.nodes[u]["club"] == row["group"]]
        tight = [u for u in members if sum(core[v] >= core[u] for v in network[u]) == core[u]]
        assert list(row.values())[1:] == pytest.approx(
            [
                len(members),
                statistics.mean(core[u] for u in members),
                max(core[u] for u in members),
                len(tight) / len(members),
                sum(core[u] == 4 for u in members) / list(core.values()).count(4),
            ]
        )


def test_rank_takes_every_column_and_computes_no_other(monkeypatch):
    monkeypatch.delattr("coretui.measures.stability.measure_stability")
    rows = run_cli(
        "rank", LESMIS, "--with", "cost,optimal", "--where", "onion>1", "--by", "cost"
    ).rows
    costs = {row["node"]: (row["cost"], row["optimal"]) for row in run_cli("collapse", LESMIS).rows}
    layers = nx.onion_layers(nx.read_edgelist(LESMIS))
    assert {row["node"]: (row["cost"], row["optimal"]) for row in rows} == {
        node: cost for node, cost in costs.items() if layers[node] > 1
    }


def test_an_empty_result_says_why():
    assert "the max core is 4" in run_cli("rank", KARATE, "--where", "core>4 degree>1").err
    assert "not all together" in run_cli("rank", KARATE, "--where", "core>3 degree<2").err


def test_a_file_named_like_a_later_command_still_opens(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert _is_meant_as_command("groups")
    (tmp_path / "groups").write_text("a b\n")
    assert not _is_meant_as_command("groups") and not _is_meant_as_command("groups", "--ascii")
    assert run_cli("groups", KARATE, "--by", "core").status == 0
