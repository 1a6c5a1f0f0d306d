"""Seeds files that users have stored. They must open in every later release.

Never change the literals here: for a new form, add another.
"""

import networkx as nx
import pytest
from helpers import KARATE, run_cli

import coretui
from coretui.analysis.lists import read_seeds
from coretui.runtime.job import Job

NAMES = ["Ann", "Bob Lee", "Lee, Jo", 'say "hi"', "=1+1", "-5", "#tag", "Zoë"]
SAVED = '''\
method,node
rs_od,Ann
rs_od,"Lee, Jo"
rs_od,'=1+1
rs_od,"#tag"
greedy,Zoë
greedy,"say ""hi"""
greedy,-5
greedy,Bob Lee
'''
SAVED_SETS = {
    "rs_od": ["Ann", "Lee, Jo", "=1+1", "#tag"],
    "greedy": ["Zoë", 'say "hi"', "-5", "Bob Lee"],
}
BARE = """\
# My seeds
Bob Lee
Lee, Jo

=1+1
#tag
Bob Lee
"""
JSON = '[{"method": "mine", "node": "=1+1"}, {"method": "mine", "node": -5}]'
AWKWARD = [*NAMES, "'=1+1", "''=1+1", "@x", " pad ", "# note", "node", "a;b", "a\tb", "a\nb", "[b]"]


def read_back(path, graph):
    sets = read_seeds(str(path), graph, Job())
    return {name: [graph.names[node] for node in nodes] for name, nodes in sets.items()}


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        (SAVED, SAVED_SETS),
        (SAVED.replace("'=", "="), SAVED_SETS),
        ("\ufeff" + SAVED.replace("\n", "\r\n"), SAVED_SETS),
        ("node;note\nAnn;first\nLee, Jo;\n", {"own": ["Ann", "Lee, Jo"]}),
        (BARE, {"own": ["Bob Lee", "Lee, Jo", "=1+1", "#tag"]}),
        (JSON, {"mine": ["=1+1", "-5"]}),
    ],
    ids=["saved", "raw names", "from a spreadsheet", "node column", "bare list", "json"],
)
def test_frozen_files_open(tmp_path, text, sets):
    (path := tmp_path / "seeds").write_bytes(text.encode())
    assert read_back(path, coretui.analyze(nx.path_graph(NAMES)).graph) == sets


@pytest.mark.parametrize("raw", [[], ["--raw-names"]], ids=["guarded", "raw"])
def test_awkward_names_survive_saving(tmp_path, raw):
    graph, path = tmp_path / "graph.graphml", tmp_path / "seeds.csv"
    nx.write_graphml(nx.path_graph(AWKWARD), graph)
    first = run_cli(
        "spread", graph, "--method", "random", "--fraction", 1, "--save-seeds", path, *raw
    )
    assert first.status == 0 and ("random,@x" in path.read_text("utf-8")) == bool(raw)
    expected = coretui.analyze(graph).seeds("random", fraction=1).column("node")
    assert len(expected) == len(AWKWARD)
    assert read_back(path, coretui.read(graph)) == {"random": expected}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n2\nnobody\n", "line 3: no node is named 'nobody'"),
        ("method,node\n", "there are no seeds in it"),
        ("method,node\nmine,\n", "line 2: a row has no node"),
    ],
)
def test_a_bad_file_is_refused_whole(tmp_path, text, message):
    (path := tmp_path / "seeds.csv").write_text(text)
    outcome = run_cli("spread", KARATE, "--seeds", path)
    assert (outcome.status, outcome.out) == (1, "") and message in outcome.err
