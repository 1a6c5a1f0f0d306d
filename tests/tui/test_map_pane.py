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
        assert ui.app.workspace.view.where == "core_piece>=1 core_piece<=3"
        assert len(ui.app.pane.ranking.nodes) == 10


@app_test
async def test_the_map_lights_what_the_last_pane_points_at_or_else_the_marks(peaks):
    async with open_app(peaks) as ui:
        await ui.press("space", "6")
        assert "* the marked nodes: 1 node" in ui.text and "*" in "".join(ui.lines[2:])
        await ui.press("5", "6")
        assert "the marked nodes" in ui.text
        await ui.press("5", "tab", "6")
        assert "* the nodes of core 4: 5 nodes" in ui.text
        await ui.press("5", "tab", "6", "right")
        assert "* the largest cascade: 0 of 5 in this piece" in ui.text
        await ui.press("7", "down", "6")
        assert "* the group component=2: 0 of 2 in this piece" in ui.text
        await ui.press("2", "/")
        await ui.answer("b1")
        await ui.press("6")
        assert "* the cascade around b1: 4 of 4 in this piece" in ui.text
        await ui.press("4", "6")
        assert "* the seeds of " in ui.text
        await ui.run("light up no")
        assert "*" not in ui.text
        await ui.press("1", "u", "6", "c")
        await ui.answer("b3")
        assert "*" not in ui.text and "Piece 3: 3-core" in ui.text
        await ui.press("enter", "6")
        assert "* the filter core_piece=3: 4 of 4 in this piece" in ui.text


@app_test
async def test_a_skyline_of_one_rectangle_gives_way_to_the_rings(tmp_path):
    edges = [*nx.cycle_graph(20).edges, (0, "leaf")]
    async with open_app(write_edges(tmp_path / "ring.txt", edges)) as ui:
        await ui.press("6")
        assert "Rings" in ui.lines[1] and "the skyline is flat" in ui.lines[1]
        await ui.press("v")
        assert "Skyline" in ui.lines[1]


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
