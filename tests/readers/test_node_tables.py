"""Tests that a column without a title of its own never takes the place of another."""

import pytest
from helpers import run_cli

from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.runtime.job import Job


@pytest.mark.parametrize("third_title", ["", "col3"])
def test_a_node_table_keeps_a_column_titled_like_a_later_one(tmp_path, third_title):
    edges = tmp_path / "edges.txt"
    edges.write_text("a b\n")
    nodes = tmp_path / "nodes.csv"
    nodes.write_text(f"id,col3,{third_title},age\na,red,north,1\nb,red,north,2\n")
    for title, value in [("col3", "red"), ("col3_", "north")]:
        rows = run_cli("groups", edges, "--nodes", nodes, "--by", title).rows
        assert [row["group"] for row in rows] == [value]


@pytest.mark.parametrize(("where", "names"), [("col4>5", {"a", "b"}), ("col4_>5", {"b", "c"})])
def test_an_edge_table_keeps_a_column_titled_like_a_later_one(tmp_path, where, names):
    path = tmp_path / "edges.csv"
    path.write_text("source,target,col4,,year\na,b,9,1,2020\nb,c,1,9,2021\n")
    graph = read_graph(str(path), ReadOptions(edges_where=where), Job())
    assert {graph.names[node] for node in graph.edges().ravel().tolist()} == names
