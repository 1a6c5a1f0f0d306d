"""Attributes, groups and edge filters in the app."""

import networkx as nx
import openpyxl
import pytest
from app_driver import WIDE, app_test, open_app
from helpers import run_cli

from coretui.readers.options import ReadOptions

NETWORK = nx.karate_club_graph()


@pytest.fixture
def files(tmp_path):
    edges, nodes = tmp_path / "edges.csv", tmp_path / "nodes.csv"
    edges.write_text(
        "from,to,meetings\n" + "".join(f"{u},{v},{w}\n" for u, v, w in NETWORK.edges(data="weight"))
    )
    nodes.write_text(
        "id,club,nick\n"
        + "".join(f"{u},[b]{club},\x1bn{u}\n" for u, club in NETWORK.nodes(data="club"))
    )
    return edges, nodes


@app_test
async def test_attributes_are_shown_searched_filtered_and_exported(files, tmp_path):
    async with open_app(files[0], WIDE, options=ReadOptions(nodes=str(files[1]))) as ui:
        await ui.press("/")
        await ui.answer("officer")
        assert "17 of 34" in ui.text
        await ui.press("escape", "f")
        await ui.answer("club~hi onion>1")
        assert "onion" in ui.app.workspace.shown
        await ui.press("e", "enter")
        await ui.answer(tmp_path / "out.xlsx")
        await ui.press("enter")
        assert r"club [b]Mr. Hi  nick \x1bn0" in ui.text and "\x1b" not in ui.text
        await ui.press("1", "f")
        await ui.answer("core>9")
        assert "the max core is 4" in ui.text
    expected = run_cli(
        "rank", files[0], "--nodes", files[1], "--where", "club~hi onion>1", "--with", "club"
    ).rows
    header, *rows = openpyxl.load_workbook(tmp_path / "out.xlsx").active.values
    assert [(row[1], row[header.index("club")]) for row in rows] == [
        (row["node"], row["club"]) for row in expected
    ]


@app_test
async def test_a_column_that_the_file_cannot_give_goes_again(files):
    async with open_app(files[0]) as ui:
        await ui.press(":")
        await ui.answer("sort s_core")
        assert "no edge field 'weight'" in ui.messages and "ready" in ui.status
        await ui.press(":")
        await ui.answer("sort in_core")
        assert "▼" in ui.lines[2] and ui.app.workspace.view.by == "in_core" and "…" not in ui.text


@app_test
async def test_groups_lead_to_their_nodes(files):
    async with open_app(files[0], options=ReadOptions(nodes=str(files[1]))) as ui:
        await ui.press("7")
        assert "Nodes by club" in ui.text and "[b]Mr. Hi" in ui.text
        await ui.press("j", "enter")
        assert "17 of 34" in ui.text and 'club="[b]Officer"' in ui.text
        await ui.press("7", "c")
        await ui.answer("degree")
        await ui.press("enter")
        assert "only: degree=" in ui.lines[-3]


@app_test
async def test_a_threshold_shows_what_it_leaves_as_it_is_typed(files):
    strong = sum(weight > 3 for *_, weight in NETWORK.edges(data="weight"))
    async with open_app(files[0]) as ui:
        await ui.run("file is read")
        await ui.press("l", "l", "f")
        assert "█" in ui.text and "1 meetings 7" in ui.prose
        await ui.type(">3")
        assert f"34 nodes, {strong} edges" in ui.text
        await ui.press("escape")
        assert "34 nodes, 78 edges" in ui.text
        await ui.press("f")
        await ui.burst(">", "3", "enter", "c")
        await ui.answer("node table")
        await ui.answer(files[1])
        await ui.press("c")
        await ui.answer("label")
        await ui.answer("nick")
        assert "--edges-where 'meetings>3'" in ui.prose
        await ui.press("enter")
        await ui.until(lambda: f"{strong} edges" in ui.status)
        assert r"\x1bn0" in ui.text
