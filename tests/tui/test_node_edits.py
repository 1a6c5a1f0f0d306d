"""Removing and anchoring nodes in the app."""

import csv

import networkx as nx
from app_driver import WIDE, app_test, open_app
from helpers import BOWTIE, LESMIS, core_after, run_cli

NETWORK = nx.read_edgelist(LESMIS)
CORE = nx.core_number(NETWORK)


def moved(*edits):
    """Return the nodes whose core number these edits change, according to networkx."""
    return {u for u, k in core_after(NETWORK, edits).items() if k != CORE[u]}


def cores(rows):
    return {row["node"]: row["core"] for row in rows}


async def export(ui, path, *keys):
    """Pick an export with these keys, save it to the path, and return its text."""
    await ui.press("e", *keys)
    await ui.answer(path)
    return path.read_bytes().decode()


@app_test
async def test_the_node_pane_tells_and_lists_both_effects():
    dropped = moved(("remove-node", "Marius", -1))
    risen = moved(("anchor", "Marius", -1))
    async with open_app(LESMIS) as ui:
        await ui.press("2", "/")
        await ui.answer("Marius")
        assert f"Removing it would drop {len(dropped)} others" in ui.prose
        assert f"If anchored ({len(risen)})" in ui.text
        await ui.press("tab", "tab", "tab")
        assert "r remove node" in ui.footer
        await ui.press("down")
        assert ui.current_name in dropped
        await ui.press("up", "r")
        assert "Marius is removed by your edits" in ui.text
        assert f"Removed Marius: {len(dropped)} nodes drop" in ui.messages


@app_test
async def test_marked_nodes_are_removed_and_put_back(tmp_path):
    worst = run_cli("rank", LESMIS, "--by", "knockout", "--top", 3).rows
    flags = []
    for name in sorted(row["node"] for row in worst):
        flags += ["--remove-node", name]
    saved = tmp_path / "saved.csv"
    changes = run_cli("whatif", LESMIS, *flags, "--save-graph", saved)
    async with open_app(LESMIS, WIDE) as ui:
        await ui.press("4", "1")
        await ui.run("knockout")
        await ui.press("space", "space", "space", "3")
        assert "r remove marked" in ui.footer
        await ui.press("r")
        assert "→ gone" in ui.text
        assert await export(ui, tmp_path / "changed.csv", "enter") == changes.out
        await ui.press("1", "G", "space", "enter", "4", "5", "6", "7", "1")
        assert "74 nodes" in ui.status and "failed" not in ui.messages
        ranked = csv.DictReader((await export(ui, tmp_path / "rank.csv", "enter")).splitlines())
        assert cores(ranked) == cores(run_cli("rank", saved).rows)
        await ui.press("3", "tab", "enter")
        assert "is removed" in ui.messages
        await ui.press("u", "u", "1", "2", "4")
        assert "77 nodes" in ui.status and ui.app.workspace.marked.sum() == 3


@app_test
async def test_anchors_show_in_what_if(tmp_path):
    async with open_app(LESMIS, WIDE) as ui:
        await ui.press("3", "down", "down", "enter", "c", "down", "enter", "down", "down", "enter")
        await ui.answer(9)
        expected = run_cli("critical", LESMIS, "--anchor", 10, "--core", 9).out
        assert await export(ui, tmp_path / "edits.csv", "down", "enter") == expected
        await ui.run("load edits")
        await ui.answer(tmp_path / "edits.csv")
        assert "→ anchor" in ui.text


@app_test
async def test_the_node_pane_edits_the_edge_under_the_cursor():
    async with open_app(BOWTIE) as ui:
        history = ui.app.workspace.history
        await ui.press("2", "/")
        await ui.answer("a")
        assert "r remove edge" in ui.footer
        await ui.press("r", "i")
        assert "Insert an edge from a" in ui.text
        await ui.answer("c")
        assert [edit.action for edit in history.edits] == ["remove", "insert"]
        await ui.press("u", "tab")
        assert "i insert edge" in ui.footer and "r remove" not in ui.footer
        await ui.press("i", "v")
        assert history.edits[-1].action == "insert" and "Enter accept" in ui.footer
        await ui.press("enter")
        assert history.edits[-1].action == "remove" and "Enter accept" not in ui.footer
