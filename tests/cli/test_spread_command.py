"""`coretui spread` and its Python API."""

import json

import networkx as nx
import pytest
from helpers import FAMILIES, KARATE, LESMIS, run_cli, write_edges

import coretui


def test_the_default_comparison_and_the_api_agree(tmp_path):
    outcome = run_cli("spread", KARATE, "--save-seeds", tmp_path / "cli.csv")
    assert outcome.out.startswith("method,t,reached_pct,stderr\nrs_od,0,20.588235,0.0\n")
    assert "7 seeds (20.6%), beta 0.13, mu 0.01, 15 steps, 50 runs" in outcome.err
    methods = [row["method"] for row in outcome.rows if row["t"] == "15"]
    assert methods == ["rs_od", "is_od", "kshell", "degree", "random", "greedy"]
    table = coretui.analyze(KARATE).spread(save_seeds=tmp_path / "api.csv")
    table.to_csv(tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text() == outcome.out
    assert (tmp_path / "api.csv").read_bytes() == (tmp_path / "cli.csv").read_bytes()
    assert run_cli("spread", KARATE, "--seeds", tmp_path / "cli.csv").out == outcome.out


def test_the_bytes_depend_on_the_seed_but_not_on_the_threads(tmp_path):
    def output(*options):
        path = tmp_path / "seeds.csv"
        outcome = run_cli("spread", LESMIS, "--method", "all", "--save-seeds", path, *options)
        return outcome.out, path.read_bytes()

    assert output("--threads", 1) == output("--threads", 5) != output("--seed", 1)


def test_one_run_of_no_steps_has_no_error_to_report():
    options = "--method", "greedy", "--count", 17, "--steps", 0, "--runs", 1, "--json"
    rows = json.loads(run_cli("spread", KARATE, *options).out)
    assert rows == [{"method": "greedy", "t": 0, "reached_pct": 50, "stderr": None}]


def test_methods_get_as_many_seeds_as_the_file_and_no_set_is_lost(tmp_path):
    path = tmp_path / "seeds.csv"
    path.write_text("method,node\nown_degree,1\nown_degree,2\ndegree,3\n")
    outcome = run_cli("spread", KARATE, "--seeds", path, "--method", "degree", "--steps", 0)
    counts = [round(float(row["reached_pct"]) * 0.34) for row in outcome.rows]
    assert counts == [2, 2, 1] and "; degree has 1" in outcome.err


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--beta 1.5", 2, "beta must be from 0 to 1"),
        ("--beta nan", 2, "beta must be from 0 to 1"),
        ("--mu -1", 2, "mu must be from 0 to 1"),
        ("--fraction 0", 2, "must be above 0"),
        ("--fraction 20", 2, "must be from 0 to 1"),
        ("--count 0", 2, "1 or more"),
        ("--count 35", 1, "35 seeds are more than the graph's 34 nodes"),
        ("--count 2 --fraction 0.1", 2, "one of --fraction"),
        ("--count 2 --seeds x", 2, "give one of"),
        ("--steps -1", 2, "steps must be"),
        ("--runs 0", 2, "runs must be"),
        ("--runs 999999999999", 1, "memory"),
        ("--method best", 2, "there is no method 'best'"),
    ],
)
def test_bad_requests_get_a_clear_message(options, status, message):
    outcome = run_cli("spread", KARATE, *options.split())
    assert (outcome.status, outcome.out) == (status, "") and message in outcome.err


@pytest.mark.parametrize("name", ["one-node", "one-edge", "isolated-nodes", "cycle", "components"])
def test_degenerate_graphs_work_with_every_method(name):
    table = coretui.analyze(FAMILIES[name]).spread("all", steps=1, runs=2)
    assert len(table) == 20 and all(0 < value <= 100 for value in table.column("reached_pct"))


def test_the_api_takes_the_callers_own_nodes():
    result = coretui.analyze(nx.path_graph(4))
    table = result.spread(seeds=[0, 0], beta=1, steps=3)
    assert table.column("reached_pct") == [25, 50, 75, 100]
    for options in ({"seeds": [9]}, {"seeds": []}, {"beta": 2}, {"seeds": [0], "count": 1}):
        with pytest.raises(coretui.InputError):
            result.spread(**options)


def test_a_figure_is_written_but_never_over_the_graph(tmp_path):
    pytest.importorskip("matplotlib")
    graph, figure = write_edges(tmp_path / "g.txt", [(1, 2)]), tmp_path / "spread.svg"
    assert run_cli("spread", graph, "--runs", 1, "--figure", figure).status == 0
    assert "greedy" in figure.read_text()
    assert run_cli("spread", graph, "--save-seeds", graph).status
    assert graph.read_text() == "1 2\n"


def test_python_has_the_scenarios_and_a_mu_that_is_given_wins():
    result = coretui.analyze(LESMIS)
    assert list(result.spread(scenario="few-seeds")) == list(result.spread(count=7, mu=1))
    assert list(result.spread(scenario="few-seeds", mu=0.01)) == list(result.spread(count=7))
    assert list(result.seeds(scenario="few-seeds")) == list(result.seeds(count=7, mu=1))
    with pytest.raises(coretui.InputError, match="paper or few-seeds"):
        result.spread(scenario="many")
