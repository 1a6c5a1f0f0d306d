"""The status line, help, the palette, background work, files and window sizes."""

import networkx as nx
import pytest
from app_driver import WIDE, app_test, hold, open_app
from helpers import BOWTIE, KARATE, LESMIS, run_cli, write_edges
from rich.cells import cell_len

from coretui.analysis.columns import RANK_COLUMNS
from coretui.analysis.settings import Settings
from coretui.runtime.errors import InputError
from coretui.runtime.mentions import mention
from coretui.tui import typeahead
from coretui.tui.keys import Key

HOSTILE = ["[/x]", "a[b]c", "\x1b[31mred", "漢字漢字", "x" * 10_000]


@app_test
async def test_status_footer_and_quit():
    async with open_app(KARATE) as ui:
        assert "karate.txt · 34 nodes · 78 edges · max core 4" in ui.status
        assert "ready" in ui.status
        assert all(key in ui.footer for key in ("c columns", ": commands", "? help", "q quit"))
        await ui.press("q")
        assert ui.app.return_code == 0


@app_test
async def test_an_edit_shows_at_once_and_an_anchor_does_not_hide_it():
    async with open_app(BOWTIE) as ui:
        await ui.press("r")
        assert "after 1 edit (b: before)" in ui.status and "4 nodes" in ui.status
        await ui.press("b")
        assert "before 1 edit" in ui.status and "5 nodes" in ui.status and "b after" in ui.footer
        await ui.press("G", "a")
        assert "after 1 edit (b: before), 1 anchor only in What-if" in ui.status


@app_test
async def test_help_has_every_key_and_measure():
    async with open_app(BOWTIE, size=(160, 100)) as ui:
        await ui.press("?")
        assert all(key.meaning in ui.prose for key in (Key.FILTER, Key.SORT, Key.UNDO))
        assert all(column.meaning in ui.prose for column in RANK_COLUMNS)
        await ui.resize(80, 24)
        await ui.press("G")
        assert "corona" in ui.text and "↓ more" not in ui.text
        await ui.press("escape")
        assert "ready" in ui.status


@app_test
async def test_the_palette_sets_sampling(tmp_path):
    async with open_app(KARATE) as ui:
        await ui.press(":")
        await ui.answer("trials and seed")
        await ui.answer("0")
        assert "1 or more" in ui.prose
        await ui.burst("ctrl+u", "2", "tab", "3", "tab", "7", "enter")
        assert ui.app.workspace.analysis.settings == Settings(trials=3, candidates=2, seed=7)
        await ui.press("v", "e", "enter")
        await ui.answer(tmp_path / "out.csv")
    expected = run_cli("rank", KARATE, "--candidates", 2, "--trials", 3, "--seed", 7).out
    assert (tmp_path / "out.csv").read_bytes().decode() == expected


@app_test
async def test_the_palette_reaches_another_pane():
    async with open_app(KARATE) as ui:
        await ui.press("5", ":")
        await ui.answer("most fragile")
        assert "Most fragile first" in ui.lines[1]


@app_test
async def test_panes_work_early_and_work_stops_and_restarts(monkeypatch):
    gate = hold(monkeypatch, "measure_insertion")
    async with open_app(KARATE, wait=False) as ui:
        await ui.until(lambda: "held 0%" in ui.status)
        await ui.press("v", wait=False)
        await ui.until(lambda: "…" in ui.lines[4])
        await ui.press("enter", wait=False)
        await ui.until(lambda: "depends on" in ui.text)
        await ui.press("1", "x", wait=False)
        assert "stopped" in ui.status
        gate.set()
        await ui.press("x")
        assert "ready" in ui.status and "…" not in ui.text


@app_test
async def test_a_failing_worker_is_a_message(monkeypatch):
    monkeypatch.setattr("coretui.analysis.base.measure_insertion", lambda *_: {}["[/x]"])
    async with open_app(KARATE) as ui:
        assert "KeyError: '[/x]'" in ui.messages
        assert "stopped" in ui.status
        monkeypatch.undo()
        await ui.press("x")
        assert "ready" in ui.status


@app_test
async def test_an_error_names_options_as_flags(monkeypatch):
    def fail(*_):
        raise InputError(f"'`a`' is too much; try {mention('trials', 3)}")

    monkeypatch.setattr("coretui.analysis.base.measure_insertion", fail)
    async with open_app(KARATE) as ui:
        assert ui.messages == "'`a`' is too much; try --trials 3"


@app_test
async def test_a_failure_to_read_names_options_as_flags(monkeypatch):
    def fail(*_):
        raise InputError(f"try {mention('header', False)}")

    monkeypatch.setattr("coretui.tui.state.launch.Launch.open", fail)
    async with open_app(KARATE) as ui:
        assert ui.app.failure == "try --no-header" and ui.app.failure in ui.text
        await ui.run("file is read")
        assert "Read karate.txt" in ui.text and "try --no-header" in ui.text


@app_test
async def test_opening_files_good_and_bad(tmp_path):
    bad = tmp_path / "bad.txt"
    bad.write_bytes(bytes(range(256)) * 4)
    async with open_app(bad) as ui:
        assert "open another file" in ui.text
        await ui.press("2", "e", "f", "y", "?", "escape", ":", "escape")
        await ui.run("open another")
        await ui.answer(tmp_path / "missing")
        assert "no such file" in ui.prose
        await ui.answer(BOWTIE)
        await ui.until(lambda: "bowtie.txt · 5 nodes" in ui.status)
        await ui.run("open another")
        await ui.answer(bad)
        assert "bad.txt" in ui.messages and "bowtie.txt" in ui.status
        await ui.run("open another")
        await ui.answer(LESMIS)
        await ui.until(lambda: "Valjean" in ui.text)


@pytest.mark.parametrize("pane", "125")
@app_test
async def test_a_tiny_window_says_so_and_recovers(pane):
    async with open_app(KARATE) as ui:
        await ui.press(pane)
        before = ui.text
        await ui.resize(30, 6)
        assert "too small" in ui.prose
        await ui.resize(1, 1)
        await ui.resize(80, 24)
        await ui.until(lambda: ui.text == before)
        await ui.press("j")
        assert ui.app.pane.grid.row == 1


@app_test
async def test_keys_in_a_burst(tmp_path, monkeypatch):
    monkeypatch.setattr(typeahead, "_PATIENCE_SECONDS", 2)
    monkeypatch.chdir(tmp_path)
    async with open_app(LESMIS) as ui:
        await ui.burst(*"/que", "enter", "e", "enter", "ctrl+u", *"q.csv", "enter")
        assert ui.app.return_code is None
    assert "Claquesous" in (tmp_path / "q.csv").read_text()


@pytest.mark.parametrize("ascii_only", [False, True])
@app_test
async def test_hostile_names_are_text(tmp_path, ascii_only):
    path = write_edges(tmp_path / "[b]g.csv", nx.complete_graph(HOSTILE).edges, ",")
    async with open_app(path, WIDE, ascii_only) as ui:
        assert all(text in ui.text for text in ("[/x]", "a[b]c", r"\x1b[31mred", "[b]g.csv"))
        assert len({cell_len(line.partition(" 4 ")[0]) for line in ui.lines[3:8]}) == 1
        for key in ("y", "j", "enter", "e", "escape", "5"):
            await ui.press(key)
            assert "\x1b" not in ui.text
            assert not ascii_only or ui.text.isascii()


@pytest.mark.parametrize("edges", ["a a\n", "a a\nb b\nc c\n"], ids=["one node", "three"])
@app_test
async def test_a_graph_without_edges(tmp_path, edges):
    (tmp_path / "g.txt").write_text(edges)
    async with open_app(tmp_path / "g.txt", WIDE) as ui:
        await ui.press("G", "enter", "enter", "tab", "enter")
        assert "It has no neighbours, so it cannot drop." in ui.prose
        await ui.press("5", "tab", "tab", "enter")
        assert "No edge drops anyone." in ui.text and "ready" in ui.status
