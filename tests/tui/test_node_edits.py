"""Removing and anchoring nodes in the app."""

import networkx as nx
from app_driver import WIDE, app_test, open_app
from helpers import LESMIS, core_after, run_cli

NETWORK = nx.read_edgelist(LESMIS)
CORE = nx.core_number(NETWORK)


def moved(*edits):
    """Return the nodes whose core number these edits change, according to networkx."""
    return {u for u, k in core_after(NETWORK, edits).items() if k != CORE[u]}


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
        assert f"Anchor ({len(risen)})" in ui.text
        await ui.press("tab", "tab", "tab")
        assert ui.current_name in dropped
        await ui.press("K")
        assert f"Removed Marius: {len(dropped)} nodes drop" in ui.messages


@app_test
async def test_marked_nodes_are_removed_applied_and_put_back(tmp_path):
    worst = run_cli("rank", LESMIS, "--by", "knockout", "--top", 3).rows
    flags = []
    for name in sorted(row["node"] for row in worst):
        flags += ["--remove-node", name]
    changes = run_cli("whatif", LESMIS, *flags, "--save-graph", tmp_path / "saved.csv")
    async with open_app(LESMIS, WIDE) as ui:
        await ui.press("4", "1", "i", "space", "space", "space", "K", "3")
        assert "→ gone" in ui.text
        assert await export(ui, tmp_path / "changed.csv", "enter") == changes.out
        await ui.press("a", "1", "G", "space", "enter", "4", "n", "enter", "5", "6", "7", "1", "d")
        assert "74 nodes" in ui.status and "failed" not in ui.messages
        expected = run_cli("rank", tmp_path / "saved.csv", "--with", "knockout").out
        assert await export(ui, tmp_path / "rank.csv", "enter") == expected
        await ui.press("3", "enter")
        assert "is removed" in ui.messages
        await ui.press("u", "u", "1", "2", "4")
        assert "77 nodes" in ui.status and ui.app.workspace.marked.sum() == 3


@app_test
async def test_anchors_show_in_what_if_and_are_not_applied(tmp_path):
    async with open_app(LESMIS, WIDE) as ui:
        await ui.press("3", "p")
        await ui.answer("anchor")
        await ui.press("t", "down", "down", "enter")
        await ui.answer(9)
        expected = run_cli("critical", LESMIS, "--anchor", 10, "--core", 9).out
        assert await export(ui, tmp_path / "edits.csv", "down", "enter") == expected
        await ui.press("escape", "L")
        await ui.answer(tmp_path / "edits.csv")
        assert "→ anchor" in ui.text
        await ui.press("a")
        assert "definition of the core" in ui.messages and not ui.app.workspace.applied
