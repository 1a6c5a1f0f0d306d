"""The What-if pane: plans, edits by hand, applying and exporting."""

import threading
import time

import pytest
from app_driver import WIDE, app_test, open_app
from helpers import BOWTIE, KARATE, LESMIS, run_cli, write_edges

from coretui.analysis.critical import PlanRequest
from coretui.analysis.method_comparison import MethodComparisonRequest
from coretui.tui.panes.whatif.planning import next_budget


async def by_hand(ui, key, first, second):
    """Press the key for an edit of an edge, and type the names of its ends."""
    await ui.press(key)
    await ui.answer(first)
    await ui.answer(second)


async def plan(ui, what):
    """Go to What-if, and ask for the plan that these words pick from its menu."""
    await ui.press("3", "p")
    await ui.answer(what)


async def export(ui, choice, path):
    """Save the export in that row of the menu to the path, and return its text."""
    await ui.press("e", *["down"] * choice, "enter")
    await ui.answer(path)
    return path.read_bytes().decode()


@app_test
async def test_exports_are_what_the_commands_give_and_load_again(tmp_path):
    edits = tmp_path / "edits.csv"
    saved = tmp_path / "saved.csv"
    async with open_app(LESMIS, WIDE) as ui:
        await plan(ui, "insert edges")
        await ui.press("+", "b")
        await ui.answer("-3")
        assert len(ui.app.screen_stack) == 2
        await ui.answer(70)
        assert await export(ui, 1, edits) == run_cli("critical", LESMIS, "--insert", 70).out
        changes = run_cli("whatif", LESMIS, "--edits", edits, "--save-graph", saved)
        assert await export(ui, 0, tmp_path / "changed.csv") == changes.out
        assert await export(ui, 2, tmp_path / "edited.csv") == saved.read_bytes().decode()
        await ui.press("escape", "L")
        await ui.answer(edits)
        assert f"After 70 of 70 edits: {len(changes.rows)} nodes changed" in ui.text
        await ui.press("L")
        await ui.answer(edits)
        assert "already joined" in ui.messages and "of 70 edits" in ui.text


@app_test
async def test_the_cursor_keeping_and_opening_a_node():
    rows = run_cli("critical", LESMIS, "--remove", 10).rows
    async with open_app(LESMIS) as ui:
        await ui.press("3", "p", "enter", "up", "up")
        assert f"After 8 of 10 edits: {rows[7]['changed']} nodes" in ui.text
        await ui.press("T")
        await plan(ui, "insert edges")
        assert "8 edits of yours" in ui.text and "After 18 of 18" in ui.text
        await ui.press("tab")
        name = ui.current_name
        await ui.press("enter")
        assert ui.app.current == "node" and ui.lines[1].split()[0] == name


@pytest.mark.parametrize(
    ("budget", "smaller", "larger"),
    [(0, 0, 1), (9, 8, 10), (10, 9, 20), (15, 10, 20), (100, 90, 150), (170, 150, 200)],
)
def test_plus_and_minus_go_to_the_next_round_budget(budget, smaller, larger):
    assert next_budget(budget, -1) == smaller
    assert next_budget(budget, 1) == larger


@app_test
async def test_hand_edits_and_their_history():
    async with open_app(BOWTIE) as ui:
        await ui.press("3")
        for key, ends, message in (("R", "ac", "no edge"), ("I", "az", "'z'"), ("I", "aa", "two")):
            await by_hand(ui, key, *ends)
            assert message in ui.prose and not ui.app.workspace.history.edits
            await ui.press("escape")
        await by_hand(ui, "R", "a", "b")
        assert "2 nodes changed (40.00%), by 2 levels in all" in ui.text
        for key, left in (("u", 0), ("U", 1)):
            await ui.press(key)
            assert len(ui.app.workspace.history.edits) == left
        await ui.press(":")
        await ui.answer("drop all edits")
        assert not ui.app.workspace.history.edits
        await ui.press("u")
        assert len(ui.app.workspace.history.edits) == 1
        await ui.press("q")
        assert ui.app.return_code == 0


@app_test
async def test_applied_edits_reach_the_other_panes_also_after_resampling(tmp_path):
    edits = tmp_path / "edits.csv"
    saved = tmp_path / "saved.csv"

    async def ranking(name):
        await ui.press("1", "e", "enter")
        await ui.answer(tmp_path / name)
        return (tmp_path / name).read_bytes().decode()

    async with open_app(KARATE) as ui:
        await ui.press("v", "2", "R", "3", "p", "enter", "T", "a")
        assert "with 11 edits" in ui.status and "67 edges" in ui.status
        await export(ui, 1, edits)
        run_cli("whatif", KARATE, "--edits", edits, "--save-graph", saved)
        await ui.press("S")
        await ui.answer(3)
        sampling = ["--candidates", 3]
        assert await ranking("edited.csv") == run_cli("rank", saved, *sampling).out
        await ui.press("3", "u")
        assert "77 edges" in ui.status
        await ui.press("a")
        assert "78 edges" in ui.status and "1 edit not applied" in ui.status
        assert await ranking("original.csv") == run_cli("rank", KARATE, *sampling).out


@app_test
async def test_comparing_and_taking_a_method(tmp_path):
    async with open_app(KARATE) as ui:
        await ui.press("3", "p", "enter", "v")
        assert "% at 10" in ui.text
        expected = run_cli("critical", KARATE, "--remove", 10, "--compare").out
        assert await export(ui, 0, tmp_path / "comparison.csv") == expected
        await ui.press("left", "space", "down")
        assert "% at 9" in ui.text
        name = ui.app.pane.chart.selected
        await ui.press("enter")
        assert f"Proposed: remove 10 edges · {name}" in ui.text


@app_test
async def test_own_pairs(tmp_path):
    async with open_app(BOWTIE) as ui:
        await ui.press("3", ":")
        await ui.answer("pairs to insert")
        await ui.press("down", "down", "down", "enter")
        await ui.answer(write_edges(tmp_path / "pairs.txt", ["ac", "bd"]))
        assert "your own pairs" in ui.text and "only 2 pairs" in ui.text


@app_test
async def test_an_unfinished_plan_is_not_taken_and_can_be_restarted(monkeypatch):
    gate = threading.Event()
    make_plan = PlanRequest.answer

    def held(request, analysis, job):
        while not gate.wait(0.01):
            job.check()
        return make_plan(request, analysis, job)

    async with open_app(LESMIS) as ui:
        await ui.press("3", "p", "enter")
        monkeypatch.setattr(PlanRequest, "answer", held)
        await ui.press("b")
        await ui.answer(200, wait=False)
        await ui.until(lambda: ui.app.tasks.busy)
        await ui.press("T", wait=False)
        assert not ui.app.workspace.history.edits and "not finished" in ui.messages
        await ui.press("x")
        assert "unfinished" in ui.text
        gate.set()
        await ui.press("X")
        assert "After 200 of 200" in ui.text and "unfinished" not in ui.text


@pytest.mark.parametrize("edges", [["aa"], ["ab", "bc", "ac"]])
@app_test
async def test_every_key_on_a_tiny_graph(tmp_path, edges):
    async with open_app(write_edges(tmp_path / "tiny.txt", edges)) as ui:
        await plan(ui, "insert edges")
        await ui.press("v", "right", "enter")
        await plan(ui, "remove edges")
        await ui.press(*"vTvTaTuU", "tab", "tab", "y", "enter")
        assert ui.app.return_code is None and "failed" not in ui.messages


@pytest.mark.parametrize(
    "keys", [["3", "p", "enter"], ["3", "p", "enter", "v"]], ids=["plan", "comparison"]
)
@app_test
async def test_outdated_work_stops_while_the_pane_is_hidden(monkeypatch, keys):
    def endless(request, analysis, job):
        while True:
            job.begin("held")
            time.sleep(0.01)

    monkeypatch.setattr(PlanRequest, "answer", endless)
    monkeypatch.setattr(MethodComparisonRequest, "answer", endless)
    async with open_app(LESMIS) as ui:
        await ui.press(*keys, "2", wait=False)
        await ui.until(lambda: ui.app.pane.current_nodes() and "held" in ui.app.tasks.status)
        await ui.press("R")
        assert "ready" in ui.status


@app_test
async def test_loaded_edits_are_an_input(tmp_path):
    path = tmp_path / "edits.csv"
    text = "action,source,target\nremove,a,b\n"
    path.write_text(text)
    async with open_app(BOWTIE) as ui:
        await ui.press("3", "L")
        await ui.answer(path)
        assert await export(ui, 1, path) == text and "never written over" in ui.prose


@app_test
async def test_before_and_after_follow_the_cursor_through_own_and_planned_edits(tmp_path):
    rings = write_edges(tmp_path / "rings.txt", ["ab", "bc", "ca", "de", "ef", "fg", "gd"])
    async with open_app(rings) as ui:
        await ui.press("3")
        await by_hand(ui, "R", "d", "e")
        assert "Max core 2 → 2 · vulnerable 100.0% → 71.4% · worst cascade 4 → 3" in ui.text
        await ui.press("p", "enter", "home")
        assert "worst cascade 4 → 3" in ui.text
        await ui.press("down")
        assert "Max core 2 → 1" in ui.text
        assert "Row 2 is one of 3 edges that drop the same 3 nodes" in ui.text


@app_test
async def test_a_long_heading_leaves_room_for_the_list_in_the_smallest_window():
    async with open_app(LESMIS, (50, 14)) as ui:
        await ui.press("3")
        await by_hand(ui, "R", "Babet", "Gavroche")
        await plan(ui, "make it sturdier")
        assert ui.app.pane.grid.size.height >= 4 and "After 11 of 11 edits: exposure" in ui.text
