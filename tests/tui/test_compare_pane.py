"""The Compare pane: groups, versions and chance."""

import csv
import io
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import networkx as nx
import pytest
from app_driver import SMALL, WIDE, app_test, open_app
from helpers import KARATE, LESMIS, SAMPLES

import coretui
from coretui.analysis import chance, record_versions
from coretui.analysis.groups import GroupsRequest
from coretui.readers.options import ReadOptions
from coretui.report.text import seven_bit
from coretui.tui.messages import OpenCompare
from coretui.tui.panes.compare.first_grouping import first_grouping
from coretui.whatif.edits import EditList

MESSAGES = SAMPLES / "messages.csv"
TRIANGLE = "a b\nb c\nc a\nc d\n"
CLIQUE = "a b\na c\na [b]x\nb c\nb [b]x\nc [b]x\n"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def two_files():
    """A triangle with a tail, and a later clique without the tail but with a new node."""
    Path("old.txt").write_text(TRIANGLE)
    Path("-new.txt").write_text(CLIQUE)
    return "old.txt", "-new.txt"


async def pick(ui, label):
    """Press Enter on the menu's row that starts with a label."""
    grid = ui.app.pane.grid
    labels = [grid.columns[0].cell(row) for row in range(grid.row_count)]
    grid.move_to(next(row for row, text in enumerate(labels) if text.startswith(label)))
    await ui.press("enter")


async def fill_in(ui, *lines):
    """Fill a form of versions, with Enter after each line."""
    for line in lines:
        await ui.answer(line)


async def compare_months(ui):
    await ui.press("7", "v")
    await pick(ui, "Split by date")
    await pick(ui, "Each month")


async def export(ui, title, path):
    await ui.press("e")
    await ui.answer(title)
    await ui.answer(path)
    return Path(path)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def run_copied_command(ui):
    """Run the pane's command in a shell, and return what it prints."""
    line = ui.app.launch.command_line(ui.app.pane.command(), ui.app.workspace.original)
    script = f'coretui() {{ "$PYTHON" -m coretui "$@"; }}; {line}'
    environment = os.environ | {"PYTHON": sys.executable}
    done = subprocess.run(["sh", "-c", script], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    return done.stdout


def cores_in_month(month):
    rows = [row for row in rows_of(MESSAGES.read_text()) if row["date"].startswith(month)]
    return nx.core_number(nx.Graph((row["sender"], row["recipient"]) for row in rows))


@app_test
async def test_periods_show_findings_every_column_and_the_chart():
    async with open_app(MESSAGES) as ui:
        await ui.press("7", "v")
        assert "Split by words" in ui.text and "sender" not in ui.text
        await pick(ui, "Split by date")
        assert "Each month of date 6 versions: 2024-01 ... 2024-06" in ui.prose
        await pick(ui, "Each month")
        assert "2024-06" in ui.text and "vulnerable" in ui.text
        await ui.press(*["right"] * 11)
        assert "changed_by_chance" in ui.lines[3]
        while "Tab shows the findings again" not in ui.text:
            await ui.press("tab")
        assert "─ version ─" in ui.text
        await ui.resize(*WIDE)
        assert "─ version ─" in ui.text and "Tab shows" not in ui.text
        table = await export(ui, "6 versions", "versions.csv")
        assert table.read_text() == run_copied_command(ui)
        figure = await export(ui, "chart", "chart.svg")
        assert "<svg" in figure.read_text()


@app_test
async def test_the_nodes_that_moved_are_those_that_networkx_finds():
    before = cores_in_month("2024-02")
    after = cores_in_month("2024-03")
    everyone = before.keys() | after.keys()
    was_innermost = {node for node in before if before[node] == max(before.values())}
    is_innermost = {node for node in after if after[node] == max(after.values())}
    expected = {
        "entered": is_innermost - was_innermost,
        "left": was_innermost - is_innermost,
        "rose": {node for node in everyone if after.get(node, 0) > before.get(node, 0)},
        "fell": {node for node in everyone if after.get(node, 0) < before.get(node, 0)},
    }
    async with open_app(MESSAGES) as ui:
        await compare_months(ui)
        await ui.press("down", "down", "enter")
        for movement, nodes in expected.items():
            path = await export(ui, f"nodes that {movement}", f"{movement}.csv")
            listed = {tuple(row.values()) for row in rows_of(path.read_text())}
            assert listed == {(u, str(before.get(u, 0)), str(after.get(u, 0))) for u in nodes}
            await ui.press("tab")
        per_node = await export(ui, "each node", "nodes.csv")
        assert per_node.read_text() == run_copied_command(ui)
        await ui.press("escape")
        assert "Each month of date" in ui.text


@app_test
async def test_nodes_of_other_files_are_opened_by_name(two_files):
    old, new = two_files
    async with open_app(old) as ui:
        await ui.press("7", "v")
        await pick(ui, "Other files")
        await fill_in(ui, new)
        assert len(rows_of(run_copied_command(ui))) == 2
        await ui.press("enter", "enter")
        assert "[b]x 0 3" in ui.prose and "no node '[b]x'" in ui.messages
        await ui.press("shift+tab", "enter")
        workspace = ui.app.workspace
        assert ui.app.current == "node" and workspace.graph.names[workspace.node] == "d"
        await ui.press("escape", "6")
        assert "* the nodes that fell: 1 node" in ui.text
        await ui.press("7")
        await export(ui, "2 versions", new)
        assert "never written over" in ui.prose


@app_test
async def test_a_bad_filter_can_be_corrected_and_the_last_table_is_kept():
    async with open_app(MESSAGES) as ui:
        await compare_months(ui)
        months = ui.app.workspace.compared
        await ui.press("c")
        await pick(ui, "Two or more filters")
        assert "date<2024-04" in ui.prose
        await fill_in(ui, "all", "")
        assert "at least two filters" in ui.prose
        await fill_in(ui, "wrods>100")
        assert "no edge field 'wrods'" in ui.prose and ui.app.workspace.compared == months
        await ui.press("enter", "down")
        assert ui.app.focused.value == "wrods>100"
        await fill_in(ui, "words>100")
        assert ui.app.workspace.compared.records.when == ("", "words>100")
        assert [row["version"] for row in rows_of(run_copied_command(ui))] == ["all", "words>100"]


@app_test
async def test_a_bad_file_or_field_gets_a_message():
    Path("g.csv").write_text("source,target,[b]kind\na,b,x\nb,c,x\n")
    Path("empty.csv").write_text("")
    async with open_app("g.csv") as ui:
        await ui.press("7", "v")
        await pick(ui, "Split by [b]kind")
        assert "'[b]kind' has fewer than two different values" in ui.prose
        await pick(ui, "Other files")
        await fill_in(ui, "missing.csv")
        assert "missing.csv: no such file" in ui.prose
        ui.app.focused.value = ""
        await fill_in(ui, "empty.csv")
        assert "empty.csv:" in ui.prose and "Enter lets you correct it" in ui.prose
        assert ui.app.workspace.compared is None and not ui.app.tasks.stopped


@app_test
async def test_before_and_after_follows_the_edits():
    async with open_app(KARATE) as ui:
        await ui.press("7", "v")
        await pick(ui, "Before and after")
        assert "no edits yet" in ui.messages
        workspace = ui.app.workspace
        edits = EditList(workspace.graph)
        edits.add("remove-node", workspace.graph.node("0"))
        workspace.history.add(edits.edits)
        workspace.changed()
        await pick(ui, "Before and after")
        assert "before 34 78 4" in ui.prose and "after 32 62" in ui.prose
        assert (await export(ui, "2 versions", "both.csv")).read_text() == run_copied_command(ui)
        await ui.press("enter", "u")
        assert "Which versions" in ui.text
        await ui.press("U", "escape")
        assert "after 32 62" in ui.prose


@app_test
async def test_versions_fill_in_and_can_be_stopped(monkeypatch):
    gate = threading.Event()
    measure = record_versions._version_of

    def held_in_march(name, *arguments):
        while name == "2024-03" and not gate.wait(0.01):
            arguments[-1].check()
        return measure(name, *arguments)

    monkeypatch.setattr(record_versions, "_version_of", held_in_march)
    async with open_app(MESSAGES) as ui:
        await ui.press("7", "v")
        await pick(ui, "Split by date")
        await ui.press("down", "down")  # Past the halves, to the months.
        await ui.press("enter", wait=False)
        await ui.until(lambda: "2 of 6 so far" in ui.text)
        await ui.press("x")
        assert "Stopped at 2 of 6" in ui.text
        assert len(rows_of((await export(ui, "so far", "part.csv")).read_text())) == 2
        gate.set()
        await ui.press("x")
        assert "2024-06" in ui.text and "of 6" not in ui.lines[2]


@app_test
async def test_chance_starts_when_opened_fills_in_and_can_be_stopped(monkeypatch):
    gate = threading.Event()
    shuffle = chance.shuffle_and_measure

    def held_after_three(graph, runs, seed, job, arrived):
        copies = shuffle(graph, runs, seed, job, lambda _: None)
        arrived(copies.values[:3])
        while not gate.wait(0.01):
            job.check()
        return copies

    monkeypatch.setattr(chance, "shuffle_and_measure", held_after_three)
    async with open_app(LESMIS) as ui:
        await ui.press("7", "v")  # This would never settle if the copies were being made.
        await ui.press("v", wait=False)
        await ui.until(lambda: "3 of 100 copies so far" in ui.text)
        await ui.press("x")
        assert "Stopped at 3 of 100 copies" in ui.text and "worst_cascade" in ui.text
        gate.set()
        await ui.press("x")
        assert "100 shuffled copies" in ui.prose


@app_test
async def test_chance_gives_its_ranges_and_the_nodes_above_them():
    async with open_app(LESMIS, WIDE) as ui:
        ui.app.pane.post_message(OpenCompare("chance"))
        await ui.settle()
        await ui.press("c")
        await ui.answer("0")
        assert "--runs must be a whole number" in ui.prose
        await ui.answer("50")
        assert "50 shuffled copies" in ui.prose and "●" in ui.text
        assert (await export(ui, "ranges", "chance.csv")).read_text() == run_copied_command(ui)
        await ui.press("enter")
        rows = rows_of((await export(ui, "above chance", "above.csv")).read_text())
        gaps = [int(row["core"]) - float(row["core_by_chance"]) for row in rows]
        assert gaps == pytest.approx(sorted(gaps, reverse=True)) and gaps[-1] > 0
        await ui.press("enter")
        assert ui.app.workspace.graph.names[ui.app.workspace.node] == rows[0]["node"]
        await ui.press("escape", "escape", "escape")
        assert ui.app.current == "nodes"


@app_test
async def test_the_command_lists_the_same_nodes_above_chance():
    async with open_app(LESMIS) as ui:
        await ui.press(":")
        await ui.answer("furthest above")
        listed = rows_of((await export(ui, "above chance", "above.csv")).read_text())
        printed = rows_of(run_copied_command(ui))
        assert listed and [row["node"] for row in listed] == [row["node"] for row in printed]


@app_test
async def test_the_command_carries_edits_of_nodes_with_awkward_names():
    Path("g.csv").write_text('source,target\n"a,b",=c\n=c,it\'s\nit\'s,"a,b"\n')
    async with open_app("g.csv") as ui:
        workspace = ui.app.workspace
        edits = EditList(workspace.graph)
        edits.add("remove", workspace.graph.node("a,b"), workspace.graph.node("=c"))
        edits.add("remove-node", workspace.graph.node("it's"))
        workspace.history.add(edits.edits)
        await ui.press("7", "v")
        await pick(ui, "Before and after")
        assert [row["edges"] for row in rows_of(run_copied_command(ui))] == ["3", "0"]


@app_test
async def test_the_view_and_the_versions_are_resumed(two_files, tmp_path, monkeypatch):
    old, new = two_files
    async with open_app(old) as ui:
        await ui.press("7", "v")
        await pick(ui, "Other files")
        await fill_in(ui, new)
    os.mkdir("elsewhere")
    monkeypatch.chdir("elsewhere")
    async with open_app(tmp_path / old) as ui:
        assert "This file and 1 other" in ui.text and "3-core" in ui.prose
    shutil.move(tmp_path / new, "gone.txt")
    async with open_app(tmp_path / old) as ui:
        assert "1 compared file" in ui.messages and "Which versions" in ui.text


@app_test
async def test_unix_times_are_offered_by_period_and_not_in_seconds():
    Path("g.csv").write_text("source,target,time\na,b,1082040961\nb,c,1098777142\n")
    async with open_app("g.csv") as ui:
        await ui.press("7", "v")
        await pick(ui, "Split by time")
        assert "Each month of time" in ui.text and " wide" not in ui.text
        await pick(ui, "Intervals of another width")
        assert "Length in days" in ui.text
        await ui.answer("100")
        assert ui.app.workspace.compared.records.every == 100 * 86_400
        assert "2004-03-23 to 2004-06-30" in ui.text


@app_test
async def test_halves_come_first_are_resumed_and_have_tabs_for_who_moved():
    async with open_app(MESSAGES) as ui:
        await ui.press("7", "v")
        await pick(ui, "Split by date")
        await ui.press("enter")
    async with open_app(MESSAGES) as ui:
        assert "Halves of date, equal in records" in ui.text
        await ui.press("enter")
        assert "left it]" in ui.text and "← → switch" in ui.text and "next list" in ui.lines[-1]
        await ui.press("right")
        assert ui.app.pane.exports()[0].title == "the nodes that left the max core"
        await ui.press("left", "left")
        assert ui.app.pane.exports()[0].title == "the nodes that fell"
        await ui.click("rose]")
        assert ui.app.pane.exports()[0].title == "the nodes that rose"
        await ui.press("?")
        assert "← → switch lists" in ui.prose


@app_test
async def test_a_split_is_resumed():
    async with open_app(MESSAGES) as ui:
        await ui.press("7", "v")
        await pick(ui, "Split by words")
        await pick(ui, "Intervals of another width")
        await ui.answer("250")
        chosen = ui.app.workspace.compared
    async with open_app(MESSAGES) as ui:
        assert ui.app.workspace.compared == chosen and "0 to <250" in ui.text


@app_test
async def test_nodes_without_edges_do_not_dilute_a_group():
    Path("teams.csv").write_text("node,team\na,red\nb,red\nc,red\nd,red\ne,blue\nf,blue\n")
    Path("g.csv").write_text("source,target,w\na,b,2\nc,d,1\ne,f,1\n")
    options = ReadOptions(nodes="teams.csv", edges_where="w>1")
    async with open_app("g.csv", options=options) as ui:
        await ui.press("7")
        assert "red 4 2 0.50 1 100% 100%" in ui.prose and "blue 2 2 0.00 0 0%" in ui.prose
        assert "leave out 4 nodes without an edge" in ui.prose
        rows = rows_of((await export(ui, "groups", "groups.csv")).read_text())
        assert rows[0]["vulnerable"] == "0.5"


def test_the_first_grouping_is_the_category_that_the_edges_follow():
    network = nx.barbell_graph(6, 0)
    for node, data in network.nodes.items():
        data.update(directory="abc"[node % 3], is_new=node % 2, party=node // 6, serial=node)
    assert first_grouping(coretui.analyze(network).graph) == "party"


@app_test
async def test_the_report_gets_the_views_that_were_seen():
    async with open_app(MESSAGES) as ui:
        pane = ui.app.panes["groups"]
        assert not pane.for_report()
        await ui.press("7")
        assert pane.for_report() == [GroupsRequest("component")]
        await ui.press("v")
        await pick(ui, "Split by date")
        await pick(ui, "Each month")
        await ui.press("v", "c")
        await ui.answer("20")
        assert pane.for_report() == [ui.app.workspace.compared, chance.ChanceRequest(20)]


@pytest.mark.parametrize("size", [SMALL, (50, 14)])
@app_test
async def test_every_view_is_in_the_palette_and_the_help_in_ascii(size):
    async with open_app(MESSAGES, size, ascii_only=True) as ui:
        for view in ("chance", "versions", "groups"):
            await ui.press("1", ":")
            await ui.answer(f"compare: {view}.")
            assert ui.app.current == "groups" and ui.app.workspace.compare_view == view
        await ui.click("Versions")
        await pick(ui, "Split by date")
        for key in ["enter", "tab", "tab", "tab", "enter", "v", "tab", "tab", "enter"]:
            await ui.press(key)
            assert seven_bit(ui.text).count("?") == ui.text.count("?")
