"""`coretui map` and `Result.map`, and the pictures that they draw."""

import networkx as nx
import numpy as np
import pytest
from helpers import KARATE, LESMIS, run_cli, write_edges

import coretui
from coretui.analysis.base import Analysis
from coretui.analysis.core_map import MapRequest, RingsRequest
from coretui.cli.session import CommandSession
from coretui.report.core_map import piece_filter
from coretui.report.rings_text import draw_rings
from coretui.report.skyline_text import SkylineText
from coretui.runtime.job import Job

SHAPES = {
    "one node": lambda: nx.empty_graph(1),
    "no edges": lambda: nx.empty_graph(90),
    "one edge": lambda: nx.path_graph(2),
    "clique": lambda: nx.complete_graph(40),
    "islands": lambda: nx.gnm_random_graph(3000, 1500, seed=1),
    "peaks": lambda: nx.random_geometric_graph(700, 0.07, seed=1),
    "deep": lambda: nx.Graph((u, v) for u in range(130) for v in range(130 - u, u)),
    "dense": lambda: nx.dual_barabasi_albert_graph(4000, 1, 25, 0.8, seed=1),
    "wide names": lambda: nx.relabel_nodes(nx.wheel_graph(20), lambda u: f"蛋白\x1b[b]{u}" * 3),
}


@pytest.fixture
def peaks(tmp_path):
    """Two cliques, joined by a path, and an island."""
    return write_edges(tmp_path / "peaks.txt", [*nx.barbell_graph(4, 1).edges, (20, 21)])


def test_piped_it_lists_the_pieces(peaks):
    rows = ["id,parent,k,nodes,vulnerable", "1,,2,9,9", "2,1,3,4,4", "3,1,3,4,4", "4,,1,2,2"]
    assert run_cli("map", peaks).out.splitlines() == rows
    assert run_cli("map", peaks, "--piece", 1).out.splitlines() == rows[:4]
    assert coretui.analyze(peaks).map()["parent"] == [None, 1, 1, None]


def test_rank_lists_the_nodes_of_each_piece():
    tree = Analysis(coretui.read(LESMIS)).core_tree(Job())
    for row in run_cli("map", LESMIS).rows:
        listed = run_cli("rank", LESMIS, "--where", piece_filter(tree, int(row["id"]))).rows
        assert len(listed) == int(row["nodes"])
        assert min(int(node["core"]) for node in listed) == int(row["k"])


def test_a_piece_is_written_as_a_graph(peaks, tmp_path):
    assert not run_cli("map", peaks, "--piece", 2, "-o", tmp_path / "p.graphml").status
    assert nx.is_isomorphic(nx.read_graphml(tmp_path / "p.graphml"), nx.complete_graph(4))


def test_refusals(peaks):
    outcome = run_cli("map", peaks, "--piece", 5)
    assert outcome.status and "no piece 5" in outcome.err
    for options in ({"piece": -1}, {"piece": 5}, {"view": "tree"}, {"figure": "map.txt"}):
        with pytest.raises(coretui.InputError):
            coretui.analyze(peaks).map(**options)


@pytest.mark.parametrize(
    ("graph", "view"), [(LESMIS, "skyline"), (LESMIS, "rings"), (KARATE, "rings")]
)
def test_the_command_and_the_method_draw_the_same_figure(graph, view, tmp_path):
    pytest.importorskip("matplotlib")
    assert not run_cli("map", graph, "--view", view, "--figure", tmp_path / "a.svg").status
    coretui.analyze(graph).map(view=view, figure=tmp_path / "b.svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


@pytest.mark.parametrize("view", ["skyline", "rings"])
def test_on_a_terminal_it_draws(view, monkeypatch):
    monkeypatch.setattr(CommandSession, "is_for_people", True)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("LINES", "24")
    out = run_cli("map", LESMIS, "--view", view, "--ascii").out
    assert out.isascii() and len(out.splitlines()) < 24
    assert "Whole graph: 77 nodes in 1 component" in out and "Valjean" in out


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("width", "height", "ascii_only"), [(50, 8, True), (80, 18, False)])
def test_pictures_fit_and_show_the_cursor_and_a_lit_node(shape, width, height, ascii_only):
    analysis = Analysis(coretui.analyze(SHAPES[shape]()).graph)
    found, rings = (each.answer(analysis, Job()) for each in (MapRequest(), RingsRequest()))
    nodes = analysis.graph.node_count
    for node in range(0, nodes, 1 + nodes // 8):
        lit = np.arange(nodes) == node
        skyline = SkylineText(found, width, height, ascii_only, lit)
        pointed = skyline.lines(int(found.tree.piece[node - 1]))
        assert "".join(line.plain for line in pointed[:-1]).count(">" if ascii_only else "▶") == 1
        assert skyline.highlighted_in(int(found.tree.piece[node])) == 1
        for lines in (pointed, draw_rings(rings, width, height, ascii_only, lit)):
            text = "".join(line.plain for line in lines)
            assert len(lines) == height and max(line.cell_len for line in lines[:-1]) <= width
            assert "*" in text and "\x1b" not in text and (text.isascii() or not ascii_only)
