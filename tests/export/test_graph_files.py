"""Saved graphs keep the user's attributes, and stay the same graph for every reader."""

import igraph
import networkx as nx
import pytest

import coretui

FACTS = {
    "a": {"age": 31, "share": 0.5, "ok": True, 'say "<hi>"': "inf & <b>\nnext", "zip": "007"},
    "b": {"age": 2, "share": float("inf"), "ok": False},
    "c": {},
}
LOOKS = {"x": 1.5, "y": -2.5, "z": 0.5, "size": 4.5, "r": 255, "g": 0, "b": 9}
READERS = {"graphml": nx.read_graphml, "gexf": nx.read_gexf}
each_format = pytest.mark.parametrize("suffix", READERS)


def saved(tmp_path, suffix, facts):
    """Save a triangle whose nodes have these attributes, and return the file's path."""
    network = nx.path_graph("abc")
    path = tmp_path / f"out.{suffix}"
    nx.set_node_attributes(network, facts)
    coretui.analyze(network).whatif(insert=[("a", "c")], save_graph=path)
    return path


@each_format
def test_values_keep_their_types_and_missing_ones_are_left_out(tmp_path, suffix):
    network = READERS[suffix](saved(tmp_path, suffix, FACTS))
    for node, facts in FACTS.items():
        found = network.nodes[node]
        assert found.pop("name" if suffix == "graphml" else "label") == node
        assert repr(found) == repr({"core": 2, **facts})


@each_format
def test_titles_that_readers_act_on_get_a_prefix(tmp_path, suffix):
    titles = "name", "Label", "id", "core", "attr_name"
    path = saved(tmp_path, suffix, {node: {key: key + node for key in titles} for node in "abc"})
    found = READERS[suffix](path).nodes["a"]
    assert (found["core"], found["attr_core"], found["attr_Label"]) == (2, "corea", "Labela")
    assert (found["attr_attr_name"], found["attr_name"]) == ("namea", "attr_namea")
    again = coretui.read(path)
    assert (list(again.names), again.edge_count) == (["a", "b", "c"], 3)
    assert again.attributes["attr_id"].cells().tolist() == ["ida", "idb", "idc"]


def test_igraph_opens_graphml(tmp_path):
    path = saved(tmp_path, "graphml", {"a": {"name": "Ann", "id": 7, "ok": True, "bell": "\a"}})
    first = igraph.Graph.Read_GraphML(str(path)).vs[0].attributes()
    assert first.items() >= {"name": "a", "attr_name": "Ann", "attr_id": 7, "ok": True}.items()
    assert first["bell"] == "\\x07"


@each_format
def test_colours_and_positions_come_back(tmp_path, suffix):
    path = saved(tmp_path, suffix, {"a": LOOKS})
    attributes = coretui.read(path).attributes
    assert {title: attributes[title].cells().tolist() for title in LOOKS} == {
        title: [value, None, None] for title, value in LOOKS.items()
    }


def test_gexf_draws_only_what_is_a_drawing(tmp_path):
    viz = nx.read_gexf(saved(tmp_path, "gexf", {"a": LOOKS})).nodes["a"]["viz"]
    assert (viz["position"]["y"], viz["color"]["r"], viz["size"]) == (-2.5, 255, 4.5)
    others = {"size": "XL", "r": 0.3, "g": 1, "b": 2, "x": 4}
    found = nx.read_gexf(saved(tmp_path, "gexf", {"a": others})).nodes["a"]
    assert found == {"core": 2, "label": "a", **others}
