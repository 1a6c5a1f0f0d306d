"""Sorting, searching, filtering, marking and exporting the table."""

import csv
import errno
import threading

from app_driver import WIDE, app_test, hold, open_app
from helpers import KARATE, LESMIS, run_cli

from coretui.analysis.columns import RANK_COLUMNS
from coretui.measures import collapse
from coretui.runtime.errors import InputError
from coretui.runtime.mentions import mention
from coretui.tui.widgets.dialogs import Form, Question

# An export has the columns that the table shows.
FIRST_COLUMNS = "--only", "core,dependants,weak_edges,knockout,exposure"


def listed(ui):
    """Return the names in the table, from the top."""
    return ui.app.workspace.graph.names.take(ui.app.pane.ranking.nodes)


def values(ui, column):
    """Return a column's values as `coretui rank` gives them, in the order of the table."""
    rows = run_cli("rank", LESMIS, "--trials", ui.app.workspace.analysis.settings.trials).rows
    by_name = {row["node"]: float(row[column]) for row in rows}
    return [by_name[name] for name in listed(ui)]


@app_test
async def test_moving():
    async with open_app(LESMIS) as ui:
        names = listed(ui)
        for key, row in [("j", 1), ("down", 2), ("k", 1), ("G", 76), ("pageup", 58), ("g", 0)]:
            await ui.press(key)
            assert ui.current_name == names[row] and names[row] in ui.text


@app_test
async def test_every_column_is_reached_explained_and_sorted_both_ways():
    async with open_app(LESMIS) as ui:
        await ui.press("v", *["left"] * 8, "s")
        assert listed(ui) == sorted(listed(ui))
        await ui.press("s")
        assert listed(ui) == sorted(listed(ui), reverse=True)
        for column in RANK_COLUMNS:
            await ui.burst("right", "s")
            assert f"{column.name}▼" in ui.lines[2].replace("~", "") and "node" in ui.lines[2]
            assert column.meaning[:40] in ui.lines[-3]
            shown = values(ui, column.name)
            assert shown == sorted(shown, reverse=True)
            await ui.press("s")
            assert values(ui, column.name) == sorted(shown)


@app_test
async def test_the_palette_has_an_order_for_each_question():
    async with open_app(LESMIS) as ui:
        for words, column, highest in [
            ("Most fragile", "exposure", True),
            ("Easiest to raise", "is_id", False),
            ("Most depended on", "rs_od", True),
        ]:
            await ui.run(words)
            assert words in ui.lines[1]
            assert values(ui, column) == sorted(values(ui, column), reverse=highest)


@app_test
async def test_an_order_keeps_its_arrow_in_both_views():
    async with open_app(KARATE) as ui:
        await ui.press("right", "s")
        names = listed(ui)
        await ui.press("v")
        assert "rs_id▲" in ui.lines[2] and listed(ui) == names
        await ui.press("s", "s", "v")
        assert "weak_edges▼" in ui.lines[2] and listed(ui) == names


@app_test
async def test_a_new_filter_or_order_opens_at_the_top_and_an_edit_keeps_the_node():
    async with open_app(LESMIS) as ui:
        await ui.press("G", "f")
        await ui.answer("core>0")
        assert ui.app.pane.grid.row == 0
        await ui.burst("s", "j")
        assert ui.app.pane.grid.row == 1
        await ui.press("r", "j", "j")
        name = ui.current_name
        await ui.press("b")
        assert len(listed(ui)) == 77 and ui.current_name == name


@app_test
async def test_search_as_you_type():
    async with open_app(LESMIS) as ui:
        await ui.type("/thenard")
        assert sorted(listed(ui)) == ["MmeThenardier", "Thenardier"]
        await ui.type("q")
        assert "No node matches" in ui.text
        await ui.press("escape")
        assert len(listed(ui)) == 77


@app_test
async def test_a_filter_exports_what_rank_prints(tmp_path):
    async with open_app(LESMIS) as ui:
        await ui.press("f")
        await ui.answer("core>=5 dependants>0")
        await ui.press("e", "enter")
        assert "lesmis-rank.csv" in ui.text
        await ui.answer(tmp_path / "out.csv")
        assert str(tmp_path / "out.csv") in ui.messages
    expected = run_cli("rank", LESMIS, "--where", "core>=5 dependants>0", *FIRST_COLUMNS).out
    assert (tmp_path / "out.csv").read_bytes().decode() == expected


@app_test
async def test_a_form_spells_mentioned_options_as_flags():
    def refuse(*_):
        raise InputError(f"try {mention('edges_where', 'weight')}")

    async with open_app(KARATE) as ui:
        ui.app.ask(Form("A form", [Question("Anything")], refuse), print)
        await ui.settle()
        await ui.press("enter")
        assert "try --edges-where weight" in ui.text


@app_test
async def test_marks_are_shown_copied_and_exported(tmp_path):
    async with open_app(LESMIS) as ui:
        first = listed(ui)[:2]
        await ui.press("space", "space", "y")
        assert [line[0] for line in ui.lines[3:6]] == ["*", "*", " "]
        assert sorted(ui.app.clipboard.split()) == sorted(first)
        await ui.press("e", "down", "enter")
        await ui.answer(tmp_path / "marked.csv")
        await ui.press("u", "u")
        assert "marked" not in ui.lines[1]
    rows = csv.DictReader((tmp_path / "marked.csv").read_text().splitlines())
    assert [row["node"] for row in rows] == first


@app_test
async def test_export_asks_before_overwriting(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("mine")
    async with open_app(KARATE) as ui:
        await ui.press("e", "enter")
        await ui.answer(path)
        assert "Overwrite" in ui.text
        await ui.press("enter")
        assert path.read_text() == "mine"
        await ui.press("enter", "down", "enter")
    assert path.read_text().startswith("rank,")


@app_test
async def test_a_failed_export_can_be_tried_again(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    async with open_app(KARATE) as ui:
        await ui.press("e", "enter")
        await ui.answer(tmp_path / "nowhere" / "out.csv")
        assert "no such folder" in ui.prose
        with monkeypatch.context() as patch:
            patch.setattr("os.replace", full_disk)
            await ui.answer(tmp_path / "out.csv")
            await ui.until(lambda: "no space left" in ui.prose.lower())
        assert not list(tmp_path.iterdir())
        await ui.press("enter")
    assert (tmp_path / "out.csv").exists()


@app_test
async def test_the_preview_follows_the_cursor_on_wide_terminals():
    async with open_app(LESMIS, WIDE) as ui:
        await ui.press("j")
        assert f"│ {ui.current_name}" in ui.lines[2] and "Its dependants" in ui.text
        await ui.resize(80, 24)
        assert "Its dependants" not in ui.text


@app_test
async def test_the_mouse():
    async with open_app(LESMIS) as ui:
        await ui.click("exposure")
        assert "Most fragile first, by exposure" in ui.text
        name = listed(ui)[3]
        await ui.click(name, times=2)
        assert ui.lines[1].startswith(f" {name}")
        await ui.click("Overview")
        assert "Largest cascades" in ui.text


@app_test
async def test_a_filter_on_a_column_not_yet_shown_adds_it():
    async with open_app(KARATE) as ui:
        await ui.press("f")
        await ui.answer("kept<0.5")
        assert "kept" in ui.app.workspace.shown and " of 34" in ui.text


@app_test
async def test_easiest_to_raise_turns_exact_in_the_background(tmp_path, monkeypatch):
    gate = hold(monkeypatch, "_chances", "insertion")
    async with open_app(LESMIS) as ui:
        await ui.press("v")
        await ui.run("easiest to raise", wait=False)
        await ui.until(lambda: "sampled until the exact ones are ready" in ui.text)
        assert "…" not in ui.lines[4]
        gate.set()
        await ui.settle()
        await ui.press("e", "enter")
        await ui.answer(tmp_path / "out.csv")
        assert "values are exact" in ui.text
    expected = run_cli("rank", LESMIS, "--trials", "exact", "--by", "is_id", "--ascending").out
    assert (tmp_path / "out.csv").read_text() == expected


@app_test
async def test_collapse_costs_show_as_they_arrive(monkeypatch):
    gate = threading.Event()
    find_collapses = collapse.find_collapses

    def held(*arguments, **keywords):
        found = find_collapses(*arguments, **keywords)
        gate.wait(60)
        return found

    monkeypatch.setattr(collapse, "find_collapses", held)
    async with open_app(KARATE) as ui:
        await ui.run("add the collapse cost", wait=False)
        await ui.until(lambda: "cost" in ui.lines[2] and ui.lines[4].count("…") == 1)
        assert ui.app.tasks.running
        gate.set()
