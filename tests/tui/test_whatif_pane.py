"""The What-if pane: its questions, plans, edits by hand, and exporting."""

import threading
import time

import pytest
from app_driver import WIDE, app_test, open_app
from helpers import BOWTIE, KARATE, LESMIS, run_cli, write_edges

from coretui.analysis.critical import PlanRequest
from coretui.analysis.method_comparison import MethodComparisonRequest


async def by_hand(ui, verb, first, second):
    """Remove or insert an edge by the names of its ends."""
    await ui.run(f"{verb} an edge by its two names")
    await ui.answer(first)
    await ui.answer(second)


async def plan(ui, what):
    """Ask the question that these words pick from the palette."""
    await ui.run(f"plan: {what}")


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
        await plan(ui, "raise")
        await ui.press("c", "enter")
        await ui.answer("-3")
        assert len(ui.app.screen_stack) == 2
        await ui.answer(70)
        assert await export(ui, 1, edits) == run_cli("critical", LESMIS, "--insert", 70).out
        changes = run_cli("whatif", LESMIS, "--edits", edits, "--save-graph", saved)
        assert await export(ui, 0, tmp_path / "changed.csv") == changes.out
        assert await export(ui, 2, tmp_path / "edited.csv") == saved.read_bytes().decode()
        await ui.run("load edits")
        await ui.answer(edits)
        assert f"After 70 of 70 edits: {len(changes.rows)} nodes changed" in ui.text
        await ui.run("load edits")
        await ui.answer(edits)
        assert "already joined" in ui.messages and "of 70 edits" in ui.text


@app_test
async def test_the_cursor_keeping_and_opening_a_node():
    rows = run_cli("critical", LESMIS, "--remove", 10).rows
    async with open_app(LESMIS) as ui:
        await ui.press("3", "enter", "up", "up")
        assert f"After 8 of 10 edits: {rows[7]['changed']} nodes" in ui.text
        await ui.press("enter")
        assert "Accepted 8 of the plan's 10 edits" in ui.messages
        await plan(ui, "raise")
        assert "8 edits of yours" in ui.text and "After 18 of 18" in ui.text
        await ui.press("tab")
        name = ui.current_name
        await ui.press("enter")
        assert ui.app.current == "node" and ui.lines[1].split()[0] == name


@app_test
async def test_it_opens_on_questions_and_a_plan_is_not_cut_to_its_first_row_by_mistake():
    async with open_app(KARATE) as ui:
        history = ui.app.workspace.history
        await ui.press("3")
        assert "Which edges would hurt most" in ui.text and "c changes the number" in ui.text
        await ui.press("c", "0", "enter")
        assert "the number of edits must be" in ui.messages
        await ui.press("c", "3", "enter", "down", "enter")
        assert "Proposed: remove 3 nodes" in ui.text and "Enter accepts all 3" in ui.text
        await ui.press("escape", "up", "enter", "home")
        assert "Enter accepts only 1 of 3" in ui.text
        await ui.press("enter")
        assert not history.edits
        await ui.press("enter")
        assert [edit.action for edit in history.edits] == ["remove"] * 3
        assert "75 edges" in ui.status and "Which edges would hurt most" in ui.text
        await ui.press("enter", "r")
        assert len(history.edits) == 4 and "74 edges" in ui.status
        assert ui.app.pane.for_report() == [PlanRequest("remove", 3, after=history.edits)]
        await ui.press("escape")
        assert not ui.app.pane.for_report()


@app_test
async def test_hand_edits_and_their_history():
    async with open_app(BOWTIE) as ui:
        await ui.press("3")
        mistakes = (("remove", "ac", "no edge"), ("insert", "az", "'z'"), ("insert", "aa", "two"))
        for verb, ends, message in mistakes:
            await by_hand(ui, verb, *ends)
            assert message in ui.prose and not ui.app.workspace.history.edits
            await ui.press("escape")
        await by_hand(ui, "remove", "a", "b")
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
async def test_edits_reach_the_other_panes_also_after_resampling(tmp_path):
    edits = tmp_path / "edits.csv"
    saved = tmp_path / "saved.csv"

    async def ranking(name):
        await ui.press("1", "e", "enter")
        await ui.answer(tmp_path / name)
        return (tmp_path / name).read_bytes().decode()

    async with open_app(KARATE) as ui:
        await ui.press("v", "2", "r", "3", "enter", "enter")
        assert "after 11 edits" in ui.status and "67 edges" in ui.status
        await export(ui, 1, edits)
        run_cli("whatif", KARATE, "--edits", edits, "--save-graph", saved)
        await ui.run("trials and seed")
        await ui.answer(3)
        sampling = ["--candidates", 3]
        assert await ranking("edited.csv") == run_cli("rank", saved, *sampling).out
        await ui.press("3", "u")
        assert "77 edges" in ui.status
        await ui.press("b")
        assert "78 edges" in ui.status and "before" in ui.status
        assert await ranking("original.csv") == run_cli("rank", KARATE, *sampling).out


@app_test
async def test_comparing_and_taking_a_method(tmp_path):
    async with open_app(KARATE) as ui:
        await ui.press("3", "enter", "v")
        assert "% at 10" in ui.text
        expected = run_cli("critical", KARATE, "--remove", 10, "--compare").out
        assert await export(ui, 0, tmp_path / "comparison.csv") == expected
        await ui.press("left", "space", "down")
        assert "% at 9" in ui.text
        name = ui.app.pane.chart.selected
        await ui.press("enter")
        assert f"Proposed: remove 10 edges to lower core numbers · {name}" in ui.text


@app_test
async def test_own_pairs(tmp_path):
    async with open_app(BOWTIE) as ui:
        await plan(ui, "raise")
        await ui.press("c")
        await ui.answer("pairs")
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
        await ui.press("3", "enter")
        monkeypatch.setattr(PlanRequest, "answer", held)
        await ui.press("c")
        await ui.answer(20, wait=False)
        await ui.until(lambda: ui.app.tasks.busy)
        await ui.press("enter", wait=False)
        assert not ui.app.workspace.history.edits and "not finished" in ui.messages
        await ui.press("x")
        assert "unfinished" in ui.text
        gate.set()
        await ui.press("x")
        assert "After 20 of 20" in ui.text and "unfinished" not in ui.text


@pytest.mark.parametrize("edges", [["aa"], ["ab", "bc", "ac"]])
@app_test
async def test_every_key_on_a_tiny_graph(tmp_path, edges):
    async with open_app(write_edges(tmp_path / "tiny.txt", edges)) as ui:
        await plan(ui, "raise")
        await ui.press("v", "right", "enter")
        await plan(ui, "edges hurt")
        await ui.press(*"vpcx", "escape", "enter", *"buU", "tab", "tab", "y", "enter")
        assert ui.app.return_code is None and "failed" not in ui.messages


@pytest.mark.parametrize("keys", [["3", "enter"], ["3", "enter", "v"]], ids=["plan", "comparison"])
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
        await ui.press("r")
        assert "ready" in ui.status


@app_test
async def test_loaded_edits_are_an_input(tmp_path):
    path = tmp_path / "edits.csv"
    text = "action,source,target\nremove,a,b\n"
    path.write_text(text)
    async with open_app(BOWTIE) as ui:
        await ui.run("load edits")
        await ui.answer(path)
        assert await export(ui, 1, path) == text and "never written over" in ui.prose


@app_test
async def test_before_and_after_follow_the_cursor_through_own_and_planned_edits(tmp_path):
    rings = write_edges(tmp_path / "rings.txt", ["ab", "bc", "ca", "de", "ef", "fg", "gd"])
    async with open_app(rings) as ui:
        await ui.press("3")
        await by_hand(ui, "remove", "d", "e")
        # The worst cascade falls from 4 to 3, but only because those four have dropped.
        assert "Max core 2 (7 nodes) → 2 (3 nodes)" in ui.text and "cascade" not in ui.text
        await ui.press("enter", "home")
        assert "→ 2 (3 nodes)" in ui.text and "After edit 1:" in ui.text
        await ui.press("down")
        assert "Max core 2 (7 nodes) → 1" in ui.text
        assert "Row 2 is one of 3 edges that drop the same 3 nodes" in ui.text
        await by_hand(ui, "insert", "a", "d")
        assert "worst cascade 4 → 3" in ui.text and "need not be a gain" in ui.text
    edits = tmp_path / "edits.csv"
    edits.write_text("action,source,target\nremove,d,e\n")
    assert "need not be a gain" in run_cli("whatif", rings, "--edits", edits).err


@app_test
async def test_a_long_plan_opens_on_its_first_rows_and_enter_accepts_all_of_it():
    async with open_app(LESMIS) as ui:

        def shows_row(number):
            return any(line.startswith(f" {number:>2} + ") for line in ui.lines)

        await plan(ui, "raise")
        await ui.press("c", "2", "0", "enter")
        assert shows_row(1) and not shows_row(20) and "After all 20 edits together" in ui.text
        assert "not the 20 best one at a time" in ui.text and "adds 0 can prepare" in ui.text
        assert "r remove" not in ui.footer
        await ui.press("down", "down")
        assert "After edits 1 to 2 together" in ui.text
        await ui.press("c", "2", "1", "enter", "end")
        assert shows_row(21)
        await ui.press("c", "2", "0", "enter", "enter")
        assert len(ui.app.workspace.history.edits) == 20 and " adds " not in ui.text
        await ui.press("1")
        assert all(key in ui.footer for key in ("c col", "v view", "r remove", "/ find", ": comm"))
        assert "(b: before)" in ui.status
        await ui.press("5", "?")
        assert "Next list" in ui.text
        await ui.press("escape", ":", *"add", "space", *"edge")
        assert ui.text.index("Insert an edge") < ui.text.index("Set the noise")


@app_test
async def test_a_long_heading_leaves_room_for_the_list_in_the_smallest_window():
    async with open_app(LESMIS, (50, 14)) as ui:
        await ui.press("3")
        await by_hand(ui, "remove", "Babet", "Gavroche")
        await plan(ui, "it sturdier")
        assert ui.app.pane.grid.size.height >= 4 and "After 11 of 11 edits: exposure" in ui.text
