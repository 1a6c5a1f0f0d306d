"""The command that the app copies runs in a shell, and gives what its pane exports."""

import csv
import io
import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest
from app_driver import app_test, open_app
from shell_line import run_line

import coretui
from coretui.analysis.collapse import CollapseRequest
from coretui.analysis.command import shell_word, spell_command
from coretui.analysis.compare import CompareRequest, RecordVersions
from coretui.analysis.node import NodeRequest
from coretui.analysis.rank import RankRequest
from coretui.analysis.settings import Settings
from coretui.analysis.whatif import WhatIfRequest
from coretui.readers.options import ReadOptions
from coretui.runtime.job import Job
from coretui.tui.clipboard import copy
from coretui.tui.panes.catalogue import PANES
from coretui.whatif.edits import Edit

GRAPH = "-club.graphml"
ODD_NAMES = [
    *("-x", "--anchor", "--", "-", "=ls", "#1", "it's", "$(a) !b\\", 'a,"b"', "é日"),
    *("\x1b[31mred", "two\nlines", "a\tb", "a\rb", "\x9b0", "\u202eb"),
]
RENAMED = {0: "-x", 1: "it's", 2: "--anchor", 3: "tab\there"}


def write_club():
    """Write the karate club with directions, weights, attributes, odd names and a lone node."""
    club = nx.karate_club_graph()
    network = nx.DiGraph()
    network.add_nodes_from(club.nodes(data=True))
    network.add_edges_from(club.edges(data=True))
    network.add_edges_from((v, u, data) for u, v, data in list(club.edges(data=True))[::2])
    network.add_node("alone", club="Officer")
    nx.write_graphml(nx.relabel_nodes(network, RENAMED), GRAPH)


def copied(ui):
    return ui.app.launch.command_line(ui.app.pane.command(), ui.app.workspace.original)


def exported(ui, ending):
    """Return the text of the pane's export whose proposed name ends so, as CSV or GraphML."""
    export = next(each for each in ui.app.pane.exports() if each.ending.endswith(ending))
    path = "out.graphml" if ending.endswith("graphml") else "out.csv"
    pieces = export.content(Job(), path).pieces
    return "".join(piece if isinstance(piece, str) else piece.decode() for piece in pieces)


def rows(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def assert_gives(ui, ending, *more_flags):
    given = rows(run_line(copied(ui), *more_flags))
    assert given and given == rows(exported(ui, ending))


async def check_nodes(ui):
    workspace = ui.app.workspace
    assert_gives(ui, "rank.csv")
    workspace.view = replace(workspace.view, by="in_core", where="degree<9", search="Hi")
    workspace.show_columns(workspace.all_columns[name] for name in ("in_core", "s_core", "club"))
    await ui.settle()
    assert {"in_core", "s_core", "club"} <= set(rows(exported(ui, "rank.csv"))[0])
    assert_gives(ui, "rank.csv")
    ui.app.pane.plots.open(workspace.all_columns["s_core"])
    await ui.settle()
    assert_gives(ui, "histogram.png")
    ui.app.pane.plots.open(workspace.all_columns["core"], workspace.all_columns["in_core"])
    await ui.settle()
    assert_gives(ui, "scatter.png")


async def check_node(ui):
    assert ui.app.pane.shown_request() == NodeRequest("-x")
    assert_gives(ui, ".csv", "--to", "csv")
    ui.app.pane.action_collapse()
    await ui.settle()
    (row,) = rows(run_line(copied(ui)))
    found = CollapseRequest(("-x",)).answer(ui.app.workspace.analysis, Job()).found
    assert int(row["cost"]) == found.cost[0]


async def check_whatif(ui):
    pane = ui.app.pane
    purposes = ["remove", "remove-node", "sturdier"]  # Plans are slow, so the cases share them.
    if ui.app.workspace.history.edits:
        assert_gives(ui, "changed.csv")
        purposes = ["insert", "anchor", "sturdier-marked"]
    for purpose in purposes:
        pane.planning.change(budget=2)
        pane.planning.ask(purpose)
        await ui.settle()
        assert_gives(ui, "harden.csv" if "sturdier" in purpose else "edits.csv")
        if purpose in ("anchor", "sturdier"):
            await ui.press("v")
            assert_gives(ui, "comparison.csv")
            await ui.press("v")


async def check_spread(ui):
    assert_gives(ui, "spread.csv")
    ui.app.pane.action_use_marked()
    await ui.settle()
    assert "--seeds" in copied(ui)
    assert_gives(ui, "spread.csv")


async def check_overview(ui):
    shells = json.loads(run_line(copied(ui), "--json"))["shells"]
    assert shells == {row["core"]: int(row["nodes"]) for row in rows(exported(ui, "shells.csv"))}
    await ui.press("v")
    assert_gives(ui, "resilience.csv")


async def check_map(ui):
    assert_gives(ui, "map.csv")
    await ui.press("v")
    assert run_line(copied(ui), "--to", "graphml") == exported(ui, ".graphml")


async def check_compare(ui):
    workspace = ui.app.workspace
    assert_gives(ui, ".csv")
    workspace.compared = CompareRequest(records=RecordVersions(("weight>1", "weight>2")))
    await ui.press("v")
    assert_gives(ui, "versions.csv")
    if workspace.history.edits:
        workspace.compared = CompareRequest(edits=WhatIfRequest(workspace.history.edits))
        workspace.changed()
        await ui.settle()
        assert_gives(ui, "versions.csv")
    await ui.press("enter")
    assert_gives(ui, "per-node.csv")
    await ui.press("escape", "v")
    assert_gives(ui, "chance.csv")
    await ui.press("enter")
    listed = rows(exported(ui, "above-chance.csv"))
    given = rows(run_line(copied(ui)))
    assert [row["node"] for row in given] == [row["node"] for row in listed]


async def check_after_an_anchor(ui):
    """No graph can hold an anchor, but a plan can follow one."""
    ui.app.workspace.history.add([Edit("anchor", ui.app.workspace.original.graph.node("12"))])
    ui.app.panes["whatif"].planning.ask("remove")
    await ui.press("3")
    assert_gives(ui, "edits.csv")


CHECKS = {
    "nodes": check_nodes,
    "node": check_node,
    "whatif": check_whatif,
    "spread": check_spread,
    "overview": check_overview,
    "map": check_map,
    "groups": check_compare,
}


@pytest.mark.parametrize("has_edits", [False, True], ids=["plain", "edited"])
@app_test
async def test_in_every_pane_and_view(has_edits, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_club()
    async with open_app(GRAPH, settings=Settings(seed=3)) as ui:
        workspace = ui.app.workspace
        node = workspace.graph.node
        workspace.node = node("-x")
        workspace.history.mark([node("-x"), node("tab\there"), node("9"), node("19"), node("4")])
        if has_edits:
            leaves_11_alone = Edit("remove", *sorted((node("-x"), node("11"))))
            joins = Edit("insert", *sorted((node("it's"), node("33"))))
            workspace.history.add([leaves_11_alone, Edit("remove-node", node("--anchor")), joins])
        workspace.changed()
        await ui.settle()
        for name, pane in PANES.items():
            if name == "node":
                workspace.node = node("-x")
            await ui.press(pane.key)
            await CHECKS[name](ui)
        if has_edits:
            await check_after_an_anchor(ui)


@pytest.mark.parametrize("shell", ["bash", "zsh"])
def test_any_name_reaches_the_command(shell, tmp_path, monkeypatch):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    monkeypatch.chdir(tmp_path)
    path = "-odd\x1b.json"
    links = [{"source": name, "target": "hub"} for name in ODD_NAMES]
    nodes = [{"id": name} for name in (*ODD_NAMES, "hub")]
    Path(path).write_text(json.dumps({"nodes": nodes, "links": links}))
    graph = coretui.read(path)

    def run(command):
        line = spell_command(command, path, ReadOptions(), graph, Settings())
        return json.loads(run_line(line, "--json", shell=shell))

    named = run(CollapseRequest(tuple(ODD_NAMES)).command(graph))
    assert [row["node"] for row in named] == ODD_NAMES
    removals = {name: Edit("remove-node", graph.node(name)) for name in ODD_NAMES}
    left = run(RankRequest().command(graph)._replace(edit_list=list(removals.values())))
    assert [row["node"] for row in left] == ["hub"]
    for names in (ODD_NAMES, [name for name in ODD_NAMES if not name.startswith("--")]):
        changed = run(WhatIfRequest(tuple(removals[name] for name in names)).command(graph))
        assert {row["node"] for row in changed} - {"hub"} == set(names)


def test_the_program_itself_takes_the_pipe_and_the_odd_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_club()
    graph = coretui.read(GRAPH)
    command = CollapseRequest(("-x",)).command(graph)
    command = command._replace(edit_list=[Edit("remove-node", graph.node("tab\there"))])
    line = spell_command(command, GRAPH, ReadOptions(), graph, Settings())
    script = f'coretui() {{ {shell_word(sys.executable)} -m coretui "$@"; }}; {line}'
    done = subprocess.run(["bash", "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout == run_line(line)
    assert "after 1 edit: 34 nodes" in done.stderr


def test_no_control_character_reaches_the_clipboard(monkeypatch):
    monkeypatch.delenv("TMUX", raising=False)
    sent = []

    class App:
        copy_to_clipboard = sent.append

    copy(App(), "a\x1b[201~\rb\tc\nd")
    assert sent == ["a\\x1b[201~\\rb\tc\nd"]
