"""A finding says among whom it counted, and stands beside something to compare it with."""

import shlex

import networkx as nx
import pytest
from helpers import LESMIS, SAMPLES, changed_by_each, run_cli, write_edges
from report_page import parse, read_page

import coretui

MESSAGES = SAMPLES / "messages.csv"


def findings(*arguments):
    outcome = run_cli("report", *arguments)
    assert outcome.status == 0, outcome.err
    return outcome.out


def test_nodes_without_edges_dilute_neither_the_share_nor_the_components(tmp_path):
    bowtie = ["a,b,1", "a,m,1", "b,m,1", "c,d,1", "c,m,1", "d,m,1", "x,y,1"]
    weak = [f"lone{number},m,0" for number in range(13)]
    path = tmp_path / "graph.csv"
    path.write_text("\n".join(["source,target,score", *bowtie, *weak]))
    text = findings(path, "--edges-where", "score>0")
    assert "86% of the 7 nodes with an edge are vulnerable" in text
    assert "13 nodes without edges are left out" in text
    assert "Components: 2; the largest has 5 nodes (not counting 13 nodes without edges)" in text


def test_the_ranges_are_those_of_chance():
    rows = {row["measure"]: row for row in coretui.analyze(LESMIS).chance()}
    text = findings(LESMIS)
    share = rows["vulnerable"]
    assert f"are vulnerable (by chance: {share['low']:.0%} to {share['high']:.0%})" in text
    cascade = rows["worst_cascade"]
    assert f"drop 8 nodes (by chance: {cascade['low']:.0f} to {cascade['high']:.0f})" in text
    assert rows["max_core"]["high"] < 9
    assert "That is deeper than the degrees alone give" in text
    assert "densest" not in text


def test_a_large_graph_is_offered_chance_and_not_held_up(monkeypatch):
    monkeypatch.setattr("coretui.analysis.summary.QUICK_EDGES", 100)
    assert "(by chance" not in findings(LESMIS)
    assert "--chance tests that" in findings(LESMIS)
    assert "(by chance" in findings(LESMIS, "--chance")


@pytest.mark.parametrize("seed", range(4))
def test_the_edges_that_tie_with_the_worst_are_counted(seed, tmp_path):
    network = nx.gnm_random_graph(25, 50, seed=seed)
    sizes = [len(changed) for changed in changed_by_each(network, network.edges).values()]
    path = tmp_path / "graph.txt"
    write_edges(path, network.edges)
    text = findings(path, "--no-chance")
    assert f"One lost edge can drop {max(sizes)} node" in text
    assert f"{sizes.count(max(sizes))} of the 50 edges each drop as many" in text


def test_a_graph_that_allows_no_swap_gets_no_ranges(tmp_path):
    path = tmp_path / "clique.txt"
    write_edges(path, nx.complete_graph(5).edges)
    text = findings(path)
    assert "No other graph has these degrees" in text
    assert "(by chance" not in text


def test_the_page_has_the_versions_of_compare_and_its_command_makes_them_again(tmp_path):
    field = coretui.analyze(MESSAGES).info()["fields"][0]
    path = tmp_path / "report.html"
    findings(MESSAGES, "--split", field, "--every", "month", "--budget", "0", "-o", path)
    page = read_page(path)
    rows = coretui.analyze(MESSAGES).compare(split=field, every="month")
    shown = [
        [cell.text for cell in row.all("td")] for row in page.section("versions").all("tr")[1:]
    ]
    assert len(rows) > 1
    assert [(row[0], row[3]) for row in shown] == [
        (row["version"], str(row["max_core"])) for row in rows
    ]
    words = shlex.split(page.all("pre")[0].text)
    findings(*words[2:-1], tmp_path / "again.html")
    assert (tmp_path / "again.html").read_text() == path.read_text()


def test_python_reports_against_a_later_file():
    page = parse(coretui.analyze(LESMIS).report(against=[SAMPLES / "karate.txt"], budget=0))
    assert "share no names" in page.section("versions").text
    assert "against=[" in page.all("pre")[0].text
    assert len(page.section("chance").all("tr")) == 6
