"""`--edits` has a command work on the edited graph."""

import pytest
from helpers import KARATE, run_cli


@pytest.fixture
def edits(tmp_path):
    path = tmp_path / "edits.csv"
    path.write_text("action,source,target\nremove,0,11\nremove-node,33,\n")
    return path


def test_a_node_without_edges_stays_and_a_removed_one_goes(edits):
    outcome = run_cli("rank", KARATE, "--edits", edits, "--only", "degree")
    assert "after 2 edits: 33 nodes, 60 edges" in outcome.err
    assert ",11,0\n" in outcome.out


@pytest.mark.parametrize("command", [["rank"], ["critical", "--remove", "1"]])
def test_the_edits_are_never_overwritten(command, edits):
    before = edits.read_text()
    assert run_cli(*command, KARATE, "--edits", edits, "-o", edits).status == 1
    assert edits.read_text() == before


def test_only_a_plan_can_follow_an_anchor(edits):
    edits.write_text("action,source,target\nanchor,11,\n")
    assert "anchor" in run_cli("rank", KARATE, "--edits", edits).err
    assert "1,anchor,11" in run_cli("critical", KARATE, "--edits", edits, "--remove", "1").out
