"""Node edits and goals, in the commands and the API."""

import json

import networkx as nx
import pytest
from helpers import KARATE, LESMIS, core_after, run_cli

import coretui

NETWORK = nx.read_edgelist(LESMIS)
CORE = nx.core_number(NETWORK)


def test_mixed_edits_by_flag_and_by_keyword():
    edits = [
        ("remove", "Valjean", "Javert"),
        ("remove-node", "Marius", -1),
        ("anchor", "Myriel", -1),
    ]
    expected = {u: str(k) for u, k in core_after(NETWORK, edits).items() if k != CORE[u]}
    flags = ["--remove", "Valjean", "Javert", "--remove-node=Marius", "--anchor", "Myriel"]
    rows = run_cli("whatif", LESMIS, *flags).rows
    assert {row["node"]: row["core_after"] for row in rows} == expected | {
        "Marius": "",
        "Myriel": "",
    }
    table = coretui.analyze(LESMIS).whatif(
        remove=[edits[0][1:]], remove_node="Marius", anchor=["Myriel"]
    )
    assert list(table) == json.loads(run_cli("whatif", LESMIS, *flags, "--json").out)


@pytest.mark.parametrize("form", ["csv", "tsv", "json", "excel-csv", "xlsx"])
@pytest.mark.parametrize("action", ["--remove-nodes", "--anchor"])
def test_a_plan_of_nodes_loads_again(tmp_path, action, form):
    plan = run_cli("critical", KARATE, action, 3, "--goal", "levels").rows
    assert [row["target"] for row in plan] == [""] * 3 and list(plan[0])[-1] == "score"
    run_cli(
        "critical", KARATE, action, 3, "--goal", "levels", "--to", form, "-o", tmp_path / "edits"
    )
    rows = [
        row
        for row in run_cli("whatif", KARATE, "--edits", tmp_path / "edits").rows
        if row["core_after"]
    ]
    assert len(rows) == int(plan[-1]["changed"])
    assert sum(abs(int(row["core_after"]) - int(row["core_before"])) for row in rows) == int(
        plan[-1]["score"]
    )


def test_the_api_plans_nodes_and_takes_the_plan_back():
    result = coretui.analyze(nx.karate_club_graph())
    plan = result.critical(remove_nodes=2, core=4)
    assert plan["target"] == [None, None] and plan[-1]["score"] >= 8
    assert result.whatif(edits=plan)["core_after"].count(None) == 2
    assert result.whatif(edits=plan.to_pandas().to_dict("records"))["core_after"].count(None) == 2
    assert result.critical(anchor=2, goal="levels", compare=True).columns[-1] == "score"


def test_a_saved_graph_lacks_the_removed_nodes(tmp_path):
    run_cli("whatif", LESMIS, "--remove-node", "Myriel", "--save-graph", tmp_path / "g.graphml")
    saved = dict(nx.read_graphml(tmp_path / "g.graphml").nodes(data="core"))
    assert saved == core_after(NETWORK, [("remove-node", "Myriel", -1)])


def test_node_gains_rows_only_on_request():
    assert "Removing it would drop" in run_cli("node", LESMIS, "Marius").out
    plain = run_cli("node", LESMIS, "Marius", "-o", "-").rows
    rows = run_cli("node", LESMIS, "Marius", "-o", "-", "--with", "knockout,anchor_gain").rows
    assert rows[: len(plain)] == plain
    for kind, action in (("knockout", "remove-node"), ("anchor_gain", "anchor")):
        after = core_after(NETWORK, [(action, "Marius", -1)])
        listed = {row["other"] for row in rows[len(plain) :] if row["kind"] == kind}
        assert listed == {u for u in after if after[u] != CORE[u]}
    assert len(rows) > len(plain)


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("critical --remove 1 --anchor 1", 2, "just one of"),
        ("critical --anchor 1 --goal levels --core 2", 2, "not both"),
        ("critical --anchor 1 --core 40", 1, "40-core"),
        ("critical --remove-nodes 1 --core 5", 1, "5-core"),
        ("whatif --anchor nobody", 1, "no node is named 'nobody'"),
        ("whatif --remove-node 0 --insert 0 9", 1, "'0' is already removed"),
        ("whatif --anchor", 2, "a node name"),
        ("whatif --anchor 0 --save-graph out.csv", 1, "definition of the core"),
        ("node 0 --with cost", 2, "knockout and anchor_gain"),
    ],
)
def test_a_bad_request_gets_a_clear_message(tmp_path, monkeypatch, line, status, words):
    monkeypatch.chdir(tmp_path)
    command, *rest = line.split()
    outcome = run_cli(command, KARATE, *rest)
    assert (outcome.status, outcome.out, list(tmp_path.iterdir())) == (status, "", [])
    assert words in " ".join(outcome.err.replace("│", " ").split())
