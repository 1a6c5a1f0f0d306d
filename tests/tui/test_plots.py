"""Histograms and scatters in the Nodes pane, and the two forms of every chart."""

import re
import shlex

import pytest
from app_driver import app_test, open_app
from helpers import LESMIS, run_cli

from coretui.analysis.plots import PlotRequest

BRAILLE = re.compile("[⠁-⣿]")


def nodes_under_cursor(ui):
    """Return the count of nodes that starts the caption below a plot."""
    return int(re.search(r"(\d+) nodes? \(", ui.text)[1])


@app_test
async def test_enter_lists_a_bars_nodes_and_esc_goes_back():
    async with open_app(LESMIS) as ui:
        await ui.press("p")
        assert "77 nodes" in ui.lines[1] and ui.lines[2].startswith(" dependants")
        await ui.press("r", "escape")
        assert "Valjean" in ui.text and not ui.app.workspace.history.edits
        await ui.press("p", "down")
        nodes = nodes_under_cursor(ui)
        await ui.press("enter")
        assert f"{nodes} of 77" in ui.text and "only: dependants" in ui.text
        await ui.press("p")
        assert f"\n {nodes} nodes  " in ui.text


@app_test
async def test_a_region_is_chosen_without_computing_again(monkeypatch):
    async with open_app(LESMIS) as ui:
        await ui.press("p", "c")
        await ui.answer("degree")
        assert "Spearman's rank correlation" in ui.text and BRAILLE.search(ui.text)
        monkeypatch.delattr(PlotRequest, "answer")
        await ui.press("G", "up", "enter")
        assert "No node lies here" in ui.messages
        await ui.press("g", "down", "right")
        ui.app.clear_notifications()
        await ui.settle()
        nodes = nodes_under_cursor(ui)
        await ui.press("enter")
        assert len(ui.app.pane.ranking.nodes) == nodes


@app_test
async def test_a_plot_is_exported_as_its_command_draws_it(tmp_path):
    pytest.importorskip("matplotlib")
    async with open_app(LESMIS) as ui:
        await ui.press("right", "p", "e", "enter")
        await ui.answer(tmp_path / "app.svg")
        await ui.press("Y")
        words = shlex.split(ui.app.clipboard)
    assert words[-2:] == ["--plot", "weak_edges"]
    assert run_cli(*words[1:], "--figure", tmp_path / "command.svg").status == 0
    assert (tmp_path / "app.svg").read_bytes() == (tmp_path / "command.svg").read_bytes()


@app_test
async def test_a_column_that_the_file_cannot_give_leads_back_to_the_table(tmp_path):
    path = tmp_path / "plain.txt"
    path.write_text("a b\nb c\nc a\n")
    async with open_app(path) as ui:
        await ui.press("p", "c")
        await ui.answer("s_core")
        assert ui.messages and not ui.app.pane.plots.display and ui.app.pane.grid.has_focus


@app_test
async def test_one_command_turns_every_chart_to_ascii_and_back():
    async with open_app(LESMIS) as ui:
        await ui.press("4")
        assert BRAILLE.search(ui.text)
        await ui.run("braille")
        assert "***" in ui.text or "@@@" in ui.text
        await ui.press("5", "v")
        assert not BRAILLE.search(ui.text)
        await ui.run("braille")
        assert BRAILLE.search(ui.text)


@app_test
async def test_charts_are_ascii_on_a_7_bit_terminal():
    async with open_app(LESMIS, ascii_only=True) as ui:
        await ui.press("p", "c", "enter")
        assert ".:o#@" in ui.text
        await ui.press("4")
        assert not BRAILLE.search(ui.text)
