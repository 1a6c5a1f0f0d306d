"""Results about new ties say so where a two-mode graph cannot have those ties."""

import shlex

import networkx as nx
import pytest
from helpers import run_cli

WARNED = [
    "rank",
    "rank --trials exact",
    "rank --plot is_od",
    "node {node}",
    "deps --kind insertion",
    "critical --insert 2",
    "critical --insert 2 --compare",
    "spread --method is_od --count 2",
    "stability --insert 0.1 --runs 5",
    "stability --insert 0.1 --runs 5 --curve",
    "report --budget 0 -o -",
]
QUIET = ["info", "deps", "critical --remove 2", "stability --runs 5", "harden --insert 2"]


def says_so(tmp_path, line, *reading):
    path = tmp_path / "women.csv"
    rows = [f"{woman},{event}\n" for woman, event in nx.davis_southern_women_graph().edges]
    path.write_text("source,target\n" + "".join(rows))
    command, *rest = shlex.split(line.format(node="RE8" if reading else "E8"))
    outcome = run_cli(command, path, *rest, *reading)
    assert outcome.status == 0, outcome.err
    return "within one side" in outcome.err


@pytest.mark.parametrize("line", WARNED)
def test_only_a_two_mode_graph_is_warned(line, tmp_path):
    assert says_so(tmp_path, line, "--bipartite")
    assert not says_so(tmp_path, line)


@pytest.mark.parametrize("line", QUIET)
def test_results_without_such_ties_are_not_warned_of(line, tmp_path):
    assert not says_so(tmp_path, line, "--bipartite")
