"""The Map pane: walking the tree, the rings, lighting up, and exports."""

import shlex
import threading

import networkx as nx
import pytest
from app_driver import SMALL, WIDE, app_test, open_app
from helpers import LESMIS, run_cli, write_edges

from coretui.tui.panes.core_map import pictures


@pytest.fixture
def peaks(tmp_path):
    """Write a graph of two cliques, of five and four nodes, joined by a path, and an island."""
    path = [("a0", "mid"), ("mid", "b0"), ("x", "y")]
    five = nx.complete_graph(["a0", "a1", "a2", "a3", "a4"])
    four = nx.complete_graph(["b0", "b1", "b2", "b3"])
    return write_edges(tmp_path / "peaks.txt", [*five.edges, *four.edges, *path])


async def light(ui, words):
    """Go to the map, and light up the set that these words pick from its menu."""
    await ui.press("6", "*")
    await ui.type(words)
    await ui.press("enter")


@pytest.mark.parametrize("size", [SMALL, WIDE, (50, 14)])
@app_test
async def test_arrows_walk_the_tree(peaks, size):
    async with open_app(peaks, size) as ui:
        await ui.press("6")
        assert "Whole graph: 12 nodes in 2 components" in ui.text and "6 Map" in ui.lines[0]
        assert ("7 Compare" if size[0] >= 80 else " 7") in ui.lines[0]
        for key, words in [
            ("up", "Piece 1: 2-core of 10 nodes"),
            ("up", "Piece 2: 4-core of 5 nodes, 100% vulnerable"),
            ("up", "a0, a1, a2, a3, a4"),
            ("right", "Piece 3: 3-core of 4 nodes"),
            ("right", "Piece 4: island, 1-core of 2 nodes"),
            ("right", "Piece 4"),
            ("left", "Piece 3"),
            ("left", "Piece 2"),
            ("down", "Piece 1"),
            ("g", "Whole graph"),
            ("pageup", "Piece 2"),
            ("pagedown", "Piece 1"),
        ]:
            await ui.press(key)
            assert words in ui.text


@app_test
async def test_enter_lists_the_piece_and_v_draws_it(peaks):
    async with open_app(peaks, ascii_only=True) as ui:
        await ui.press("6", "up", "v")
        assert "@ core 4" in ui.text and "mid" in "".join(ui.lines[2:-5])
        await ui.press("escape")
        assert "Skyline" in ui.text
        await ui.press("enter")
        assert "10 of 12" in ui.text and "core_piece>=1 core_piece<=3" in ui.text


@app_test
async def test_sets_from_the_other_panes_light_up(peaks):
    async with open_app(peaks) as ui:
        await ui.press("space", "6")
        assert "* 1 of 1 here" in ui.text and "*" in "".join(ui.lines[2:])
        await light(ui, "large cascade")
        assert "* 5 of 5 here" in ui.text
        await ui.press("right")
        assert "* 0 of 5 here" in ui.text
        await light(ui, "A group")
        assert "Compare" in ui.messages
        await ui.press("7", "down", "6")
        assert "* 0 of 2 here" in ui.text and "component=2" in ui.text
        await ui.press("4")
        await light(ui, "seeds")
        assert " of 2 here  The seeds" in ui.text
        await ui.press("u", "3", "K")
        await ui.answer("b1")
        await light(ui, "edits change")
        assert "* 4 of 4 here" in ui.text
        await ui.press("v", "a")
        assert "Whole graph: 11 nodes" in ui.text and "* 3 of 3 here" in ui.text
        await light(ui, "Nothing")
        assert "*" not in "".join(ui.lines[:-1])


@app_test
async def test_exports_match_the_command(tmp_path):
    async with open_app(LESMIS) as ui:
        await ui.press("6", "pageup", "e", "enter")
        await ui.answer(tmp_path / "app.graphml")
        app = ui.app
        original = app.workspace.original
        line = app.launch.command_line(app.pane.command(), original)
        await ui.press("e", "down", "enter")
        await ui.answer(tmp_path / "map.csv")
    run_cli(*shlex.split(line)[1:], "-o", tmp_path / "cli.graphml")
    assert (tmp_path / "app.graphml").read_bytes() == (tmp_path / "cli.graphml").read_bytes()
    assert (tmp_path / "map.csv").read_text() == run_cli("map", LESMIS).out


@app_test
async def test_pictures_are_drawn_off_the_thread_and_the_skyline_only_once(monkeypatch):
    calls = []
    for name in ("SkylineText", "draw_rings"):

        def noted(*arguments, draw=getattr(pictures, name)):  # noqa: B008
            calls.append(threading.current_thread())
            return draw(*arguments)

        monkeypatch.setattr(pictures, name, noted)
    async with open_app(LESMIS) as ui:
        await ui.press("6")
        before = len(calls)
        await ui.press("up", "up", "right", "down")
        assert len(calls) == before > 0
        await ui.press("v")
        assert len(calls) > before and threading.current_thread() not in calls
