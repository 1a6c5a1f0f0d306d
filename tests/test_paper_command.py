"""Runs `python -m paper` on sample graphs, and checks it against networkx and the Python API."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import networkx as nx
import pytest
from helpers import BOWTIE, KARATE, LESMIS, SAMPLES

import coretui

# These experiments draw a figure for each graph.
CURVES = (
    *("core_strength", "removal", "insertion", "spreaders", "few_spreaders"),
    *("trial_noise", "exact_strengths"),
)


def run_paper(*arguments):
    command = [sys.executable, "-m", "paper", *map(str, arguments)]
    # Only `paper` comes from the checkout. coretui itself may be an installed wheel.
    with TemporaryDirectory() as folder:
        Path(folder, "paper").symlink_to(SAMPLES.parent / "paper")
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([folder, *sys.path])}
        return subprocess.run(command, env=environment, capture_output=True, text=True)


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def facts_of(out, experiment, graph="lesmis.txt"):
    """Return one graph's row of an experiment's table as numbers, without its empty cells."""
    (row,) = [row for row in rows_of(out / f"{experiment}.csv") if row["graph"] == graph]
    del row["graph"]
    return {name: float(value) for name, value in row.items() if value}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Run all experiments on two graphs and an empty file. Return the folder and the messages."""
    graphs = tmp_path_factory.mktemp("graphs")
    out = tmp_path_factory.mktemp("paper") / "new"
    shutil.copy(LESMIS, graphs)
    nx.write_graphml(nx.read_edgelist(BOWTIE), graphs / "bowtie.graphml")
    (graphs / "empty.txt").touch()
    finished = run_paper(graphs, out, "--figures", "svg")
    assert finished.returncode == 0, finished.stderr
    return out, finished.stderr


@pytest.fixture
def out(run):
    folder, _ = run
    return folder


def test_every_graph_gets_every_experiment_and_other_files_are_skipped(run):
    out, messages = run
    assert "[2/3] skipped empty.txt" in messages
    assert "Warning" not in messages
    summary = (out / "summary.txt").read_text()
    graphs = ["bowtie.graphml", "lesmis.txt"]
    for experiment in ("run_times", *CURVES):
        assert [row["graph"] for row in rows_of(out / f"{experiment}.csv")] == graphs
        assert f"## {experiment}\n" in summary
    for graph in graphs:
        written = {path.name for path in (out / "graphs" / graph).iterdir()}
        assert written == {f"{name}.{ending}" for name in CURVES for ending in ("csv", "svg")}
    assert "one edge drops such a node, in all_cores: 1 of 2; not bowtie.graphml" in summary


def test_the_bowtie_by_hand(out):
    times = facts_of(out, "run_times", "bowtie.graphml")
    # Two coronas stand for six edges, and the four missing pairs are all tried.
    assert times["gain_pct"] == pytest.approx(400 / 6)
    assert times["candidate_ratio"] == pytest.approx(4 / 6)
    assert facts_of(out, "trial_noise", "bowtie.graphml")["never_raised_pct"] == 100
    assert "easiest_found" not in facts_of(out, "exact_strengths", "bowtie.graphml")


def test_core_strength_against_removing_each_edge(out):
    graph = nx.read_edgelist(LESMIS, data=False)
    core = nx.core_number(graph)

    def support(node):
        return sum(core[neighbour] >= core[node] for neighbour in graph[node])

    strong = [node for node in graph if support(node) > core[node]]
    drops = []
    for node in strong:
        for neighbour in graph[node]:
            without_edge = nx.restricted_view(graph, [], [(node, neighbour)])
            drops.append(nx.core_number(without_edge)[node] < core[node])
    facts = facts_of(out, "core_strength")
    assert facts["all_cores_nodes"] == len(strong)
    assert facts["all_cores_removals_pct"] == pytest.approx(100 * fmean(drops))


@pytest.mark.parametrize(
    ("experiment", "line", "trials", "options"),
    [
        ("removal", "rs_id", 10, {"remove": 100, "method": "rs_id"}),
        ("insertion", "is_od", 10, {"insert": 100, "method": "is_od"}),
        ("exact_strengths", "is_id_exact", "exact", {"insert": 100, "method": "is_id"}),
    ],
)
def test_curves_are_those_of_critical(out, experiment, line, trials, options):
    curve = [float(row[line]) for row in rows_of(out / f"graphs/lesmis.txt/{experiment}.csv")]
    plan = coretui.analyze(LESMIS, trials=trials).critical(**options)
    # The first two budgets are 50 and 100 edges.
    assert curve[:2] == [plan[49]["changed_pct"], plan[-1]["changed_pct"]]
    assert facts_of(out, experiment)[line] == pytest.approx(fmean(curve))


@pytest.mark.parametrize(
    ("experiment", "options"), [("spreaders", {}), ("few_spreaders", {"count": 7, "mu": 1})]
)
def test_spreaders_are_the_mean_of_ten_seeds(out, experiment, options):
    results = [coretui.analyze(LESMIS, seed=seed) for seed in range(10)]
    expected = fmean(result.spread(["iks"], **options)[-1]["reached_pct"] for result in results)
    assert facts_of(out, experiment)["iks"] == pytest.approx(expected)


def test_nodes_never_raised_are_those_of_rank(out):
    is_id = coretui.analyze(LESMIS).rank()["is_id"]
    expected = 100 * fmean(value == float("inf") for value in is_id)
    assert facts_of(out, "trial_noise")["never_raised_pct"] == pytest.approx(expected)


def test_unusable_folders_are_refused(tmp_path):
    assert "no such folder" in run_paper(tmp_path / "missing", tmp_path / "out").stderr
    finished = run_paper(tmp_path, tmp_path / "out")
    assert finished.returncode == 1
    assert "no file in this folder is a graph" in finished.stderr
    shutil.copy(KARATE, tmp_path)
    assert "a folder of their own" in run_paper(tmp_path, tmp_path).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["karate.txt"]
