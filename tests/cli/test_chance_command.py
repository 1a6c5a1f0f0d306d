"""`coretui chance`, its Python API and the column `core_by_chance`."""

import json

import networkx as nx
import pytest
from helpers import KARATE, LESMIS, run_cli, write_edges

import coretui


def test_the_command_and_the_api_agree(tmp_path):
    outcome = run_cli("chance", LESMIS, "--runs", 50, "--seed", 3)
    assert outcome.out.startswith("measure,observed,low,median,high\nmax_core,9")
    measures = [row["measure"] for row in outcome.rows]
    assert measures == ["max_core", "max_core_nodes", "vulnerable", "worst_cascade", "exposure"]
    assert "The max core is 9, against 6" in outcome.err
    coretui.analyze(LESMIS, seed=3).chance(runs=50).to_csv(tmp_path / "api.csv")
    assert (tmp_path / "api.csv").read_text() == outcome.out


@pytest.mark.parametrize("words", [["chance"], ["rank", "--with", "core_by_chance"]])
def test_the_bytes_depend_on_the_seed_but_not_on_the_threads(words):
    outputs = {run_cli(*words, LESMIS, "--threads", threads).out for threads in (1, 2, 3, 8, 11)}
    assert len(outputs) == 1
    assert run_cli(*words, LESMIS, "--seed", 1).out not in outputs


def test_the_bytes_do_not_depend_on_the_order_of_the_lines(tmp_path):
    edges = list(nx.karate_club_graph().edges)
    forward = write_edges(tmp_path / "forward.txt", edges)
    backward = write_edges(tmp_path / "backward.txt", [edge[::-1] for edge in reversed(edges)])
    assert run_cli("chance", forward).out == run_cli("chance", backward).out


@pytest.mark.parametrize(
    ("network", "flags", "words"),
    [
        (nx.complete_graph(5), [], "only graph with these degrees,"),
        (nx.star_graph(5), [], "only graph with these degrees,"),
        (nx.path_graph(2), [], "only graph with these degrees,"),
        (nx.complete_bipartite_graph(3, 4), ["--bipartite"], "these degrees and sides,"),
    ],
)
def test_a_graph_that_allows_no_swap_is_its_own_range(tmp_path, network, flags, words):
    outcome = run_cli("chance", write_edges(tmp_path / "g.txt", network.edges), *flags)
    assert outcome.status == 0
    assert words in outcome.err
    assert len(outcome.rows) == 5
    assert all(row["observed"] == row["low"] == row["high"] for row in outcome.rows)


@pytest.mark.filterwarnings("error")
def test_a_graph_without_edges(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text("source,target,weight\na,b,1\nb,c,2\n")
    outcome = run_cli("chance", path, "--edges-where", "weight>5", "--json")
    assert outcome.status == 0
    assert "no edges, so there is nothing to shuffle" in outcome.err
    assert [row["high"] for row in json.loads(outcome.out)] == [0, 0, None, 0, 0]


def test_undeclared_sides_are_pointed_out_with_the_flag(tmp_path):
    path = write_edges(tmp_path / "g.txt", nx.bipartite.gnmk_random_graph(12, 9, 40, seed=0).edges)
    assert "read it with --bipartite" in run_cli("chance", path).err
    declared = run_cli("chance", path, "--bipartite").err
    assert "keeps its degree and its side" in declared
    assert "mix them" not in declared


@pytest.mark.parametrize("runs", [0, 10_001])
def test_runs_out_of_range_are_refused(runs):
    outcome = run_cli("chance", KARATE, "--runs", runs)
    assert outcome.status != 0
    assert "--runs" in outcome.err
