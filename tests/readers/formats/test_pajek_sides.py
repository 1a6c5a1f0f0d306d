"""A two-mode Pajek network keeps its sides, so that shuffling it keeps them too."""

import pytest

import coretui

VERTICES = '*Vertices 4 2\n1 "Zoe"\n2 "Ann"\n3 "gym"\n4 "Bar"\n'


def read(tmp_path, edges, **options):
    path = tmp_path / "g.net"
    path.write_text(VERTICES + edges)
    return coretui.read(path, **options)


@pytest.mark.parametrize("edges", ["*Edges\n1 3\n4 2\n2 3\n", "*Matrix\n1 0\n1 1\n"])
def test_the_first_mode_is_the_left_side(tmp_path, edges):
    graph = read(tmp_path, edges)
    sides = dict(zip(graph.names, graph.is_left.tolist(), strict=True))
    assert sides == {"Zoe": True, "Ann": True, "gym": False, "Bar": False}
    assert read(tmp_path, edges, bipartite=False).is_left is None


def test_an_edge_within_one_mode_means_no_sides(tmp_path):
    assert read(tmp_path, "*Edges\n1 3\n1 2\n").is_left is None
