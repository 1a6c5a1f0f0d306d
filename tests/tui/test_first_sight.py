"""What a newcomer sees and is told: titles, findings, keys, ranks and the command of a view."""

import csv
import os

import networkx as nx
import openpyxl
import pytest
from app_driver import app_test, open_app
from helpers import BOWTIE, KARATE, LESMIS, run_cli, write_edges
from shell_line import run_line


@pytest.fixture(autouse=True)
def outside_tmux(monkeypatch):
    monkeypatch.delenv("TMUX", raising=False)


@app_test
async def test_the_first_screen_has_the_names_that_filters_take_and_v_gives_the_papers():
    async with open_app(LESMIS) as ui:
        titles = ["rank", "node", "core", "dependants▼", "weak_edges", "knockout", "exposure"]
        assert ui.lines[2].split() == titles
        assert "rs_" not in ui.text and "inf" not in ui.text
        await ui.press("v")
        assert "rs_od▼" in ui.text and "inf" in ui.text and "weak_edges" not in ui.text
        await ui.press("v", "c", "shift+down", "enter")
        assert ui.app.workspace.shown[:2] == ["dependants", "core"]


@app_test
async def test_long_names_and_attributes_leave_room_for_the_first_measures(tmp_path):
    network = nx.path_graph(letter * 30 for letter in "abc")
    nx.set_node_attributes(network, "a long text " * 3, "team")
    nx.write_gml(network, path := tmp_path / "g.gml")
    async with open_app(path) as ui:
        assert "exposure" in ui.lines[2] and "team" in ui.app.workspace.shown


@app_test
async def test_esc_goes_back_and_findings_lead_to_their_nodes():
    cores = nx.core_number(nx.read_edgelist(KARATE))
    async with open_app(KARATE) as ui:
        await ui.press("5")
        top = {name for name, core in cores.items() if core == 4}
        assert f"{len(top)} nodes, is a 4-core" in ui.text
        await ui.press("v", "escape")
        assert ui.app.current == "overview" and "Largest cascades" in ui.text
        await ui.press("enter")
        assert set(ui.app.workspace.graph.names.take(ui.app.pane.ranking.nodes)) == top
        await ui.press("escape", "escape")
        assert ui.app.current == "overview"


@app_test
async def test_a_long_finding_is_whole_and_is_explained_right_below(tmp_path):
    first, second = "a" * 22, "b" * 22
    async with open_app(write_edges(tmp_path / "g.txt", [(first, second)])) as ui:
        await ui.press("5")
        assert f"{first} - {second}." in ui.prose
        await ui.click("Losing the node")
        at = next(at for at, line in enumerate(ui.lines) if "└ That node has 1 edge" in line)
        assert ui.lines[at - 1].strip().endswith("to lose.")


@app_test
async def test_the_chart_of_noise_opens_at_the_level_of_its_findings():
    async with open_app(KARATE) as ui:
        await ui.press("5", "v")
        assert "With 5% of edges lost" in ui.text and "at 5%" in ui.text


@app_test
async def test_a_pasted_list_keeps_true_ranks_and_is_marked_and_unmarked(tmp_path):
    ranks = {row["node"]: row["rank"] for row in run_cli("rank", LESMIS).rows}
    async with open_app(LESMIS) as ui:
        await ui.press("/")
        await ui.answer("Cosette, Nobody, Marius")
        assert "1 not found: Nobody" in ui.text
        shown = {line.split()[1]: line.split()[0] for line in ui.lines[3:5]}
        assert shown == {name: ranks[name] for name in ("Cosette", "Marius")}
        await ui.run("mark all rows")
        await ui.press("escape", "e", "down", "enter")
        await ui.answer(path := tmp_path / "marked.csv")
        exported = csv.DictReader(path.read_text().splitlines())
        assert {row["node"]: row["rank"] for row in exported} == shown
        await ui.press("u")
        assert not ui.app.workspace.marked.any()
        (listed := tmp_path / "names.txt").write_text("Javert\nNobody\n")
        await ui.run("load marks")
        await ui.answer(listed)
        assert "Marked 1 node. 1 not found: Nobody" in ui.messages


@app_test
async def test_an_exact_match_comes_first(tmp_path):
    path = write_edges(tmp_path / "g.txt", [("anna", "ann"), ("anna", "joanna"), ("anna", "x")])
    async with open_app(path) as ui:
        await ui.type("/ann")
        assert ui.current_name == "ann" and len(ui.app.pane.ranking.nodes) == 3


@app_test
async def test_a_plan_is_a_proposal_and_edits_are_always_counted():
    async with open_app(LESMIS) as ui:
        await ui.press("3", "enter")
        assert not ui.app.workspace.history.edits and "edit" not in ui.status
        await ui.press("G", "enter")
        for pane in "145":
            await ui.press(pane)
            assert "after 10 edits (b: before)" in ui.status and ": commands" in ui.footer


@pytest.mark.parametrize("keys", ["", "v", "rs"])
@app_test
async def test_the_export_and_the_command_have_the_columns_on_screen(tmp_path, keys):
    async with open_app(KARATE) as ui:
        await ui.press(*keys, "Y")
        line = ui.app.clipboard
        titles = [column.name for column in ui.app.workspace.columns]
        await ui.press("escape", "e", "enter")
        await ui.answer(tmp_path / "view.csv")
    exported = (tmp_path / "view.csv").read_text()
    assert exported.splitlines()[0].split(",") == ["rank", "node", *titles]
    assert run_line(line) == exported


@app_test
async def test_in_tmux_copying_fills_its_buffer(tmp_path, monkeypatch):
    (tmux := tmp_path / "tmux").write_text(f'#!/bin/sh\ncat > "{tmp_path}/$1"\n')
    tmux.chmod(0o700)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("TMUX", "mock")
    async with open_app(LESMIS) as ui:
        await ui.press("y")
        assert (tmp_path / "load-buffer").read_text() == ui.current_name and "tmux" in ui.messages


@app_test
async def test_seven_bits_keep_arrows_and_sort_marks_apart_from_text():
    async with open_app(BOWTIE, ascii_only=True) as ui:
        await ui.press("v")
        assert "rs_odv" not in ui.text
        await ui.press("r", "3")
        assert "2 -> 1" in ui.prose


@app_test
async def test_from_confident_edges_to_a_workbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    network = nx.karate_club_graph()
    rows = "".join(f"n{u},n{v},{w}\n" for u, v, w in network.edges(data="weight"))
    (tmp_path / "g.csv").write_text("from,to,total_score\n" + rows)
    strong = sum(weight > 2 for *_, weight in network.edges(data="weight"))
    async with open_app("g.csv") as ui:
        assert "no filter (f)" in ui.status
        await ui.press("f")
        await ui.answer("total_score > 2")
        await ui.until(lambda: f"{strong} edges" in ui.status)
        await ui.run("most harmful")
        await ui.press("space", "space", "space")
        assert "r remove" in ui.footer
        await ui.press("r", "3", "e", "enter", *["backspace"] * 4, "enter")
        assert "no extension" in ui.prose
        await ui.press("enter", "end", *".xlsx", "enter")
    rows = openpyxl.load_workbook("g-changed.xlsx").active.values
    assert sum(after is None for *_, after in rows) == 3
