"""Programs and files made for a released version keep working. Never change a frozen file.

A later release may add flags, keyword-only parameters, keys of `info` and optional columns.
"""

import io
import json
from pathlib import Path

import networkx as nx
import pytest
from released import record
from released.cases import CASES

import coretui

FROZEN = {
    release: json.loads((Path(__file__).parent / f"{release}.json").read_text())
    for release in CASES
}
ANSWERED = [(release, sample) for release in FROZEN for sample in FROZEN[release]["answers"]]
STORED = [(release, sample) for release in FROZEN for sample in FROZEN[release]["stored"]]
# Greedy seeds are scored by simulation, so seeds that are as good may score a little less.
_SAMPLING_ERROR = 0.98
_GRAPH_READERS = {".graphml": nx.read_graphml, ".gexf": nx.read_gexf}


def assert_has_all(now, then):
    assert {key: now[key] for key in then} == then


@pytest.mark.parametrize("release", FROZEN)
def test_every_flag_and_parameter_is_still_there(release):
    now = record.surface()
    then = FROZEN[release]["surface"]
    for command, flags in then["flags"].items():
        assert set(flags) <= set(now["flags"][command])
    for function, parameters in then["parameters"].items():
        present = now["parameters"][function]
        assert [each for each in present if each in parameters] == parameters
        added = [each for each in present if each not in parameters]
        assert all(each.startswith("KEYWORD_ONLY") and "_empty" not in each for each in added)


@pytest.mark.parametrize(("release", "sample"), ANSWERED)
def test_answers(release, sample):
    now = record.answers(release, sample)
    then = FROZEN[release]["answers"][sample]
    assert now["exact"] == then["exact"]
    assert_has_all(now["info"], then["info"])
    assert_has_all(now["info()"], then["info()"])
    for case, frozen in then["heuristic"].items():
        found = now["heuristic"][case]
        assert found["columns"] == frozen["columns"], case
        slack = _SAMPLING_ERROR if "spread" in case else 1
        for name, floor in frozen["scores"].items():
            assert found["scores"][name] >= slack * floor, (case, name)


def test_answers_on_tables():
    now = record.table_answers()
    then = FROZEN["45f9b07"]["tables"]
    assert now["exact"] == then["exact"]
    for case, info in then["info"].items():
        assert_has_all(now["info"][case], info)


def test_a_report_takes_its_options_and_is_a_page():
    """Its words and pictures are meant for people, and may change."""
    with record.folder_for("bowtie") as names:
        record.output_of(
            "report --remove {node} {near} --insert {new} --remove-node d --apply --mark {node} "
            "--marks seeds.txt --where core>0 --top 2 --budget 1 --count 1 -o command.html",
            names,
        )
        result = coretui.analyze("graph.txt")
        edits = result.critical(anchor=1, method="degree")
        page = result.report("call.html", top=2, budget=0, count=1, edits=edits, mark=["m"])
        assert Path("call.html").read_text("utf-8") == page
        assert "</html>" in page
        assert "</html>" in Path("command.html").read_text("utf-8")


@pytest.mark.parametrize(("release", "sample"), STORED)
def test_stored_files_open_as_they_did(release, sample):
    then = FROZEN[release]
    assert record.readings(sample, then["stored"][sample]) == then["readings"][sample]


@pytest.mark.parametrize(("release", "sample"), STORED)
def test_files_are_written_as_they_were(release, sample):
    """A graph file may gain attributes."""
    now = record.stored_files(release, sample)
    for name, text in FROZEN[release]["stored"][sample].items():
        read = _GRAPH_READERS.get(Path(name).suffix)
        if read is None:
            assert now[name] == text
            continue
        old = read(io.BytesIO(text.encode()))
        new = read(io.BytesIO(now[name].encode()))
        assert (type(new), list(new), list(new.edges)) == (type(old), list(old), list(old.edges))
        assert all(new.nodes[node].items() >= old.nodes[node].items() for node in old)
