"""Tests the option `key` with each kind of node table."""

import zipfile

import pandas as pd
import polars as pl
import pytest
from helpers import run_cli

import coretui

EDGES = "source,target\n0,1\n1,2\n"
NODES = "id,code,team\n0,2,x\n1,0,y\n2,1,z\n"
BY_CODE = ["y", "z", "x"]


@pytest.fixture
def edges(tmp_path):
    (tmp_path / "edges.csv").write_text(EDGES)
    (tmp_path / "nodes.csv").write_text(NODES)
    return tmp_path / "edges.csv"


def teams(graph):
    assert not graph.origin.warnings
    return graph.attributes["team"].cells().tolist()


@pytest.mark.parametrize("key", ["code", "CODE", 2])
def test_the_key_is_a_title_or_a_number(edges, key):
    nodes = edges.with_name("nodes.csv")
    for table in (nodes, pd.read_csv(nodes), pl.read_csv(nodes)):
        for source in (edges, [(0, 1), (1, 2)]):
            assert teams(coretui.analyze(source, nodes=table, key=key).graph) == BY_CODE


def test_the_key_of_a_packed_table(tmp_path):
    with zipfile.ZipFile(tmp_path / "g.zip", "w") as archive:
        archive.writestr("edges.csv", EDGES)
        archive.writestr("nodes.csv", NODES)
    assert teams(coretui.read(tmp_path / "g.zip", key="code")) == BY_CODE


@pytest.mark.parametrize("index_name", [None, "code"])
def test_a_frames_index_may_be_the_key(edges, index_name):
    frame = pd.DataFrame({"team": ["x", "y", "z"]}, pd.Index([2, 0, 1], name=index_name))
    for source in (edges, [(0, 1), (1, 2)]):
        for key in (None, index_name or "index"):
            assert teams(coretui.analyze(source, nodes=frame, key=key).graph) == BY_CODE


def test_a_default_index_is_no_rival_and_no_attribute(edges):
    graph = coretui.read(edges, nodes=pd.DataFrame({"who": [2, 0, 1], "team": ["x", "y", "z"]}))
    assert teams(graph) == BY_CODE
    assert list(graph.attributes) == ["team"]


def test_a_key_that_cannot_work_is_never_silent(edges):
    nodes = edges.with_name("nodes.csv")
    unknown = run_cli("info", edges, "--nodes", nodes, "--key", "4")
    assert unknown.status == 1
    assert "for --key, there is no column '4'; choose from id, code, team" in unknown.err
    assert "no row matches" in run_cli("info", edges, "--nodes", nodes, "--key", "team").err
    assert "--key has no effect" in run_cli("rank", edges, "--key", "id").err
