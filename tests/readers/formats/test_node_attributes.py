"""Tests the node attributes that each format yields: the user's own, ids, labels and drawings."""

import json
import random

import networkx as nx
import pytest

from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.runtime.job import Job

WRITERS = {
    "graphml": lambda network: "\n".join(nx.generate_graphml(network)),
    "gexf": lambda network: "\n".join(nx.generate_gexf(network)),
    "gml": lambda network: "\n".join(nx.generate_gml(network)),
    "links.json": lambda network: json.dumps(nx.node_link_data(network, edges="edges")),
    "adjacency.json": lambda network: json.dumps(nx.adjacency_data(network)),
    "cyjs": lambda network: json.dumps(nx.cytoscape_data(network)),
}


@pytest.fixture
def read(tmp_path):
    def read(name, text, **options):
        path = tmp_path / f"g.{name}"
        path.write_text(text + "\n", encoding="utf-8")
        return read_graph(str(path), ReadOptions(**options), Job())

    return read


def attributes_of(graph, name):
    """Return the attributes for which the named node has a value."""
    cells = {key: each.cells()[graph.node(name)] for key, each in graph.attributes.items()}
    return {key: cell for key, cell in cells.items() if cell is not None}


@pytest.mark.parametrize("name", WRITERS)
def test_attributes_agree_with_networkx(read, name):
    rng = random.Random(5)
    network = nx.relabel_nodes(nx.gnm_random_graph(20, 30, 2), lambda node: f"n{node * 7 % 20}")
    for node, data in network.nodes(data=True):
        values = {"Team": rng.choice(["a b", 'é<">']), "age": rng.randrange(90)}
        values |= {"score": rng.random(), "zip": f"0{rng.randrange(99)}"}
        data.update(rng.sample(sorted(values.items()), 3), symbol=node.upper())
    text = WRITERS[name](network)
    graph = read(name, text)
    for node, data in network.nodes(data=True):
        found = attributes_of(graph, node)
        assert {key: found[key] for key in found.keys() - {"id", "label", "name"}} == data
    assert sorted(read(name, text, label="symbol").names) == sorted(map(str.upper, network))


# The same node, with the same position, size and colour, in each format that can draw it.
DRAWN = {
    "gephi.graphml": """<graphml><key id="s" for="node" attr.name="size"><default>30</default></key>
        <graph><node id="7"><data key="label">Ann</data><data key="x">15</data>
        <data key="y">-2</data>
        <data key="r">255</data><data key="g">128</data><data key="b">0</data></node>
        </graph></graphml>""",
    "yed.graphml": """<graphml><key id="d" for="node" yfiles.type="nodegraphics"/><graph>
        <node id="7"><data key="d"><y:ShapeNode><y:Geometry x="0" y="-7" width="30" height="10"/>
        <y:Fill color="#FF8000"/><y:NodeLabel>Ann<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>
        </node></graph></graphml>""",
    "gexf": """<gexf><graph><nodes><node id="7" label="Ann"><viz:size value="30"/>
        <viz:position x="15" y="-2"/><viz:color r="255" g="128" b="0"/>
        </node></nodes></graph></gexf>""",
    "gml": """graph [ node [ id 7 label "Ann" tags 1 tags 2 more [ a 1 ]
        graphics [ x 15 y -2 w 30 fill "#ff8000" ] ] ]""",
    "xgmml": """<graph><node id="7" label="Ann"><att name="tags" type="list"><att value="1"/></att>
        <graphics x="15" y="-2" w="30" fill="#FF8000"/></node></graph>""",
    "gdf": "nodedef>name,label,x,y,width,color\n7,Ann,15,-2,30,'255,128,0'\nedgedef>node1,node2",
    "dot": 'graph { node [size=30]; 7 [label=Ann pos="15,-2!" fillcolor="#ff8000"] }',
}


@pytest.mark.parametrize("name", DRAWN)
def test_drawings_have_the_names_that_gephi_gives_them(read, name):
    found = attributes_of(read(name, DRAWN[name]), "Ann")
    as_written = {"width", "color", "pos", "fillcolor"}
    assert {key: found[key] for key in found.keys() - as_written} == {
        "id": 7,
        "label": "Ann",
        "x": 15,
        "y": -2,
        "size": 30,
        "r": 255,
        "g": 128,
        "b": 0,
    }


POSITION = {"x": 15, "y": -2}
DATA = {"name": "Ann", "group": 3, "tags": [1, 2]}


@pytest.mark.parametrize(
    "top",
    [
        {
            "nodes": [{"group": "nodes", "data": DATA | {"id": 7}, "position": POSITION}],
            "edges": [],
        },
        [{"CXVersion": "2.0"}, {"nodes": [{"id": 7, "v": DATA} | POSITION]}],
        [
            {"nodes": [{"@id": 7}]},
            {"nodeAttributes": [{"po": 7, "n": key, "v": value} for key, value in DATA.items()]},
            {"cartesianLayout": [{"node": 7} | POSITION]},
        ],
    ],
)
def test_cytoscape_keeps_its_layout(read, top):
    expected = {"id": 7, "name": "Ann", "group": 3} | POSITION
    assert attributes_of(read("json", json.dumps(top)), "Ann") == expected


def test_a_pajek_project_has_coordinates_partitions_and_vectors(read):
    text = """*Network a\n*Vertices 3\n3 "Ann" 0.1 0.2 0.5 ic Red\n1 Cy 0.3 0.4\n2 Bo\n*Edges\n1 2
*Partition team.clu\n*Vertices 3\n4\n9999998\n6\n*Vector "team"\n*Vertices 3\n0.5\n1.5\n2.5
*Vector short\n*Vertices 3\n1\n*Network b\n*Vertices 3
*Partition of_either\n*Vertices 3\n1\n2\n3"""
    graph = read("paj", text)
    assert attributes_of(graph, "Bo") == {"id": 2, "label": "Bo", "team 2": 1.5}
    assert attributes_of(graph, "Ann") == {
        "id": 3,
        "label": "Ann",
        "x": 0.1,
        "y": 0.2,
        "z": 0.5,
        "team": 6,
        "team 2": 2.5,
    }
    assert any("'short' has 1 value for 3 vertices" in each for each in graph.origin.warnings)


def test_a_node_table_joins_on_the_ids_as_they_are_spelled(read, tmp_path):
    (tmp_path / "nodes.csv").write_text("id,team\n1.10,red\n1.1,blue\n")
    text = 'graph { "1.1" [label=Ann]; "1.10" [label=Bo] }'
    graph = read("dot", text, nodes=str(tmp_path / "nodes.csv"))
    assert [attributes_of(graph, name)["team"] for name in ("Ann", "Bo")] == ["blue", "red"]


def test_labels_that_identify_too_few_can_still_be_chosen(read):
    text = "graph { 1 [label=a]; 2 [label=a]; 3 [label=b] }"
    assert list(read("dot", text).names) == ["1", "2", "3"]
    assert list(read("dot", text, label="label").names) == ["a (1)", "a (2)", "b"]


def test_half_a_character_in_an_attribute_does_not_keep_the_graph_from_opening(read):
    text = json.dumps({"nodes": [{"id": "a", "bio": "cut \ud83d"}], "edges": []})
    assert attributes_of(read("json", text), "a") == {"bio": "cut ?"}
