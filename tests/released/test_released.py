"""Programs and files made for a released version keep working. Never change a frozen file."""

import io
import json
from pathlib import Path

import networkx as nx
import pytest
from released import record

FROZEN = json.loads((Path(__file__).parent / "607e822.json").read_text())
# Greedy seeds are scored by simulation, so seeds that are as good may score a little less.
_SAMPLING_ERROR = 0.98


def test_every_flag_and_parameter_is_still_there():
    now, then = record.surface(), FROZEN["surface"]
    for command, flags in then["flags"].items():
        assert set(flags) <= set(now["flags"][command])
    for function, parameters in then["parameters"].items():
        present = now["parameters"][function]
        assert [each for each in present if each in parameters] == parameters
        added = [each for each in present if each not in parameters]
        assert all(each.startswith("KEYWORD_ONLY") and "_empty" not in each for each in added)


@pytest.mark.parametrize("sample", FROZEN["answers"])
def test_answers(sample):
    now, then = record.answers(sample), FROZEN["answers"][sample]
    assert now["exact"] == then["exact"]
    for key in ("info", "info()"):
        assert {name: now[key][name] for name in then[key]} == then[key]
    for case, frozen in then["heuristic"].items():
        found = now["heuristic"][case]
        assert found["columns"] == frozen["columns"], case
        slack = _SAMPLING_ERROR if "spread" in case else 1
        for name, floor in frozen["scores"].items():
            assert found["scores"][name] >= slack * floor, (case, name)


@pytest.mark.parametrize("sample", FROZEN["stored"])
def test_stored_files_open_as_they_did(sample):
    assert record.readings(sample, FROZEN["stored"][sample]) == FROZEN["readings"][sample]


@pytest.mark.parametrize("sample", FROZEN["stored"])
def test_files_are_written_as_they_were(sample):
    """A graph file may gain attributes."""
    now = record.stored_files(sample)
    for name, text in FROZEN["stored"][sample].items():
        read = {".graphml": nx.read_graphml, ".gexf": nx.read_gexf}.get(Path(name).suffix)
        if read is None:
            assert now[name] == text
            continue
        old, new = (read(io.BytesIO(each.encode())) for each in (text, now[name]))
        assert (type(new), list(new), list(new.edges)) == (type(old), list(old), list(old.edges))
        assert all(new.nodes[node].items() >= old.nodes[node].items() for node in old)
