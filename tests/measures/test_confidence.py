"""Noise from the edges' own confidences, against a plain simulation, and its messages."""

import random

import networkx as nx
import numpy as np
import pytest
from helpers import run_cli

import coretui
from coretui.analysis.base import Analysis
from coretui.analysis.whatif import EditedGraphRequest
from coretui.graph.confidence import slot_confidences
from coretui.measures.noise_level import Noise
from coretui.runtime.job import Job
from coretui.whatif.edits import EditList


def write_scores(tmp_path, rows, title="score"):
    path = tmp_path / "scores.csv"
    lines = [f"source,target,{title}", *(",".join(map(str, row)) for row in rows)]
    path.write_text("\n".join(lines) + "\n")
    return path


def confidences_by_name(graph, text):
    owners = graph.names.take(graph.slot_owners())
    others = graph.names.take(graph.adjacency.neighbours.astype(int))
    values = slot_confidences(graph, text, Job()).tolist()
    return {u + v: value for u, v, value in zip(owners, others, values, strict=True) if u < v}


def test_against_a_plain_simulation(tmp_path):
    runs = 1500
    chance = random.Random(1)
    club = nx.karate_club_graph()
    rows = [(u, v, chance.randint(300, 1000)) for u, v in club.edges]
    rows += [(v, u, chance.randint(0, 1000)) for u, v in list(club.edges)[::3]]
    largest = {}
    for u, v, score in rows:
        pair = frozenset((u, v))
        largest[pair] = max(largest.get(pair, 0), score / 1000)
    simulated = []
    for _ in range(runs):
        copy = nx.empty_graph(len(club))
        copy.add_edges_from(pair for pair, keep in largest.items() if chance.random() < keep)
        simulated.append([core for _, core in sorted(nx.core_number(copy).items())])
    after = np.array(simulated)

    options = "--confidence", "score/1000", "--runs", runs, "--with", "in_max_core"
    outcome = run_cli("stability", write_scores(tmp_path, rows), *options)
    found = sorted(outcome.rows, key=lambda row: int(row["node"]))
    samples = {
        "mean_core": after,
        "kept": after == [int(row["core"]) for row in found],
        "in_max_core": after == after.max(axis=1, keepdims=True),
    }
    for name, values in samples.items():
        difference = np.array([float(row[name]) for row in found]) - values.mean(axis=0)
        standard_error = np.sqrt(2 * values.var(axis=0) / runs)
        assert (np.abs(difference) <= 4.5 * standard_error + 3 / runs).all(), name


@pytest.mark.parametrize("more", [(), ("--insert", 0.2)], ids=str)
def test_one_confidence_for_all_is_the_same_as_remove(tmp_path, more):
    path = write_scores(tmp_path, [(u, v, 0.75) for u, v in nx.karate_club_graph().edges])
    command = "stability", path, "--runs", 20, *more
    by_confidence = run_cli(*command, "--confidence", "SCORE", "--threads", 3)
    assert by_confidence.out == run_cli(*command, "--remove", 0.25, "--threads", 1).out != ""


def test_the_curve_goes_from_no_noise_to_all_of_it(tmp_path):
    path = write_scores(tmp_path, [("a", "b", 1), ("b", "c", 1), ("c", "a", 1), ("c", "d", 0)])
    options = "--confidence", "score", "--curve", "--with", "kept,max_core"
    rows = run_cli("stability", path, *options).rows
    assert [float(row["remove"]) for row in rows] == pytest.approx(np.linspace(0, 0.25, 11))
    assert (rows[0]["kept"], rows[-1]["kept"], rows[-1]["max_core"]) == ("1.0", "0.75", "2.0")


def test_loops_and_filtered_records_do_not_count(tmp_path):
    rows = [("a", "b", 0.5), ("b", "a", 7), ("b", "b", -1), ("b", "c", 0.25), ("c", "d", "")]
    graph = coretui.read(write_scores(tmp_path, rows), edges_where="score<=1")
    assert confidences_by_name(graph, "score") == {"ab": 0.5, "bc": 0.25}


@pytest.mark.parametrize("title", ["hits/10", "hits/tries"])
def test_a_title_may_hold_a_slash(tmp_path, title):
    graph = coretui.read(write_scores(tmp_path, [("a", "b", 0.5), ("b", "c", 1)], title))
    assert confidences_by_name(graph, title) == {"ab": 0.5, "bc": 1}
    assert confidences_by_name(graph, f"{title}/2") == {"ab": 0.25, "bc": 0.5}


def test_after_edits_an_inserted_edge_is_certain(tmp_path):
    rows = [("a", "b", 0.1), ("b", "c", 0.2), ("c", "d", 0.3), ("d", "e", 0.4)]
    path = write_scores(tmp_path, rows)
    graph = coretui.read(path)
    edits = EditList(graph)
    edits.add("remove", graph.node("c"), graph.node("d"))
    edits.add("insert", graph.node("b"), graph.node("e"))
    edits.add("remove-node", graph.node("a"))
    edited = EditedGraphRequest(tuple(edits.edits)).answer(Analysis(graph), Job())
    assert confidences_by_name(edited, "score") == {"bc": 0.2, "be": 1, "de": 0.4}

    edit_list = tmp_path / "edits.csv"
    edit_list.write_text("action,source,target\ninsert,b,e\nremove,d,e\n")
    options = "--confidence", "score", "--edits", edit_list
    kept = {row["node"]: row["kept"] for row in run_cli("stability", path, *options).rows}
    assert kept["e"] == "1.0"


@pytest.mark.parametrize(
    ("cell", "text", "message"),
    [
        (870, "score", "'870' in 'score' is above 1"),
        (870, "score", "--confidence score/1000"),
        (870, "score/100", "is above 100"),
        (-0.1, "score", "'-0.1' in 'score' is negative"),
        ("high", "score", "'high' in 'score' is not a number"),
        ("inf", "score", "is not a number from 0 to 1"),
        ("", "score", "'score' is empty"),
    ],
)
def test_a_bad_cell_is_named_with_its_line(tmp_path, cell, text, message):
    path = write_scores(tmp_path, [("a", "a", 1), ("a", "b", 0.5), ("b", "c", cell)])
    outcome = run_cli("stability", path, "--confidence", text)
    assert (outcome.status, outcome.out) == (1, "")
    assert "scores.csv, line 4: " in outcome.err and message in outcome.err


@pytest.mark.parametrize(
    ("options", "word"),
    [
        (("scor",), "'scor'"),
        (("",), "needs"),
        (("score/0",), "divisor"),
        (("score/1,000",), "comma"),
        (("score", "--remove", 0.1), "both"),
        (("score", "--remove", Noise.remove), "both"),
    ],
    ids=str,
)
def test_bad_options(tmp_path, options, word):
    path = write_scores(tmp_path, [("a", "b", 0.5), ("b", "c", 1)])
    outcome = run_cli("stability", path, "--confidence", *options)
    assert (outcome.status, outcome.out) == (2, "") and word in outcome.err
