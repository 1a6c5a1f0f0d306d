"""Tests the formats that networkx writes too: GraphML, GEXF, GML and node-link JSON."""

import json
import random

import networkx as nx
import pytest
from mutations import check_mutations

from coretui.graph.notes import NoteKind
from coretui.readers.catalogue import FORMATS
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.readers.source.document import Document
from coretui.readers.source.source import Source
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

NAMES = ["a b", "#c", "é", "007", "7", "NA", '<&">', "[x]", "名前", "9" * 30, "graph", "back\\"]
WRITERS = {
    "graphml": lambda network: "\n".join(nx.generate_graphml(network)),
    "gexf": lambda network: "\n".join(nx.generate_gexf(network)),
    "gml": lambda network: "\n".join(nx.generate_gml(network)),
    "links": lambda network: json.dumps(nx.node_link_data(network, edges="links")),
    "edges": lambda network: json.dumps(nx.node_link_data(network, edges="edges"), indent=1),
    "adjacency": lambda network: json.dumps(nx.adjacency_data(network)),
    "cytoscape": lambda network: json.dumps(nx.cytoscape_data(network)),
}


def random_network(seed):
    """Return a network whose nodes have the awkward NAMES. It is directed for odd seeds."""
    network = nx.gnm_random_graph(len(NAMES), 14, seed, directed=seed % 2)
    shuffled = random.Random(seed).sample(NAMES, len(NAMES))
    return nx.relabel_nodes(network, dict(enumerate(shuffled)))


def edges_of(graph):
    return {frozenset(graph.names.take(edge)) for edge in graph.edges()}


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "g").write_bytes(text.encode())
        return read_graph(str(tmp_path / "g"), ReadOptions(), Job())

    return load


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("seed", range(4))
def test_a_random_graph_comes_back(load, writer, seed):
    network = random_network(seed)
    graph = load(WRITERS[writer](network))
    assert set(graph.names) == set(network)
    assert edges_of(graph) == set(map(frozenset, network.edges))
    assert graph.origin.has_note(NoteKind.DIRECTIONS) == network.is_directed()
    assert not graph.origin.warnings


@pytest.mark.parametrize("writer", WRITERS)
def test_mutated_files_load_or_are_refused(load, writer):
    check_mutations(load, WRITERS[writer](random_network(0)), damaged=100, seed=writer)


def node_link(ids, *links):
    edges = [{"source": u, "target": v} for u, v in links]
    return json.dumps({"nodes": [{"id": id} for id in ids], "links": edges})


@pytest.mark.parametrize(
    "text",
    [
        '<graphml><graph><node id="1"><data key="d"><y:S><y:NodeLabel>a</y:NodeLabel></y:S></data>'
        '<graph><node id="b"/></graph></node><edge source="1" target="b"/></graph></graphml>',
        '<gexf><graph><nodes><node id="1" label="a"><nodes><node id="2" label="b"/></nodes></node>'
        '</nodes><edges><edge source="1" target="2"/></edges></graph></gexf>',
        '# c\ngraph[node[id 1 label "&#97;"] node[id 2 label "b"] # d\n'
        "edge[source 01 target 2] edge[source 2 target 1]]",
        node_link("ab", (0, 1)),
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}',
    ],
)
def test_dialects(load, text):
    graph = load(text)
    assert (list(graph.names), graph.edge_count) == (["a", "b"], 1)


def test_the_order_of_networkx_edges_settles_ids_or_positions(load):
    network = nx.Graph([(3, 1), (1, 0), (0, 2), (3, 0)])
    graph = load(WRITERS["links"](network))
    assert edges_of(graph) == {frozenset(map(str, edge)) for edge in network.edges}


def test_missing_nodes_are_warned_of(load):
    graph = load(
        '<gexf><graph><nodes count="3"><node id="a"/></nodes>'
        '<edges><edge source="a" target="b"/></edges></graph></gexf>'
    )
    assert (graph.edge_count, len(graph.origin.warnings)) == (1, 2)


# Each key is a part of the error that its file must raise.
REFUSALS = {
    "hyperedges": "<graphml><graph><hyperedge/></graph></graphml>",
    "line 2: a second graph": "<graphml><graph></graph>\n<graph/></graphml>",
    "entity declarations": '<!DOCTYPE graphml [<!ENTITY a "b">]><graphml/>',
    "entities such as": '<!DOCTYPE graphml SYSTEM "x"><graphml><node id="&e;"/></graphml>',
    "elements are nested": "<graphml><graph>" + "<a>" * 999,
    "XML is cut off": '<gexf><graph><nodes><node id="a"/>',
    "its root is 'svg'": "<svg>\n<g/>\n</svg>",
    "lists are nested": "graph [ " + "a [ " * 999,
    "never closed": "graph [ node [ id 1 ]",
    "two different nodes": 'graph [ node [ id 1 label "a" ] node [ id 1 label "b" ] ]',
    "nested too deeply": "[" * 100_000,
    "not a graph": '{"message": "Not Found"}',
    "ids or positions": node_link([2, 0, 1], (0, 1)),
    "that number": node_link([1, "1"], (1, "1")),
    "no node's id or position": node_link("ab", (1, 2)),
    "valid Unicode": node_link(["\ud800"]),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals(load, cause):
    with pytest.raises(InputError, match=cause):
        load(REFUSALS[cause])


@pytest.mark.parametrize(
    "text", ["<http://a> <http://b>", "<a> <b>", "graph node", "graph [a]", "[a] [b]", "{x} {y}"]
)
def test_edge_lists_are_not_claimed(text):
    document = Document(Source("g", f"{text}\n".encode()), ReadOptions(), Job())
    assert not any(
        FORMATS[name].recognises(document) for name in ("graphml", "gexf", "gml", "json")
    )
