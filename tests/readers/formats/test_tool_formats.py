"""Tests the formats that belong to one tool: DOT, GDF, UCINET DL, graph6, CX and XGMML."""

import json
import random
import subprocess
import sys
from xml.sax.saxutils import quoteattr

import networkx as nx
import pytest
from mutations import check_mutations

from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.runtime import memory
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

NAMES = ["a b", "#c", "é", "007", "7", "Na+", "<&>", "x,y", "名前", "O'Neil", "graph", "//"]


def random_network(seed):
    """Return a network with nodes from 0, and an awkward name for each. Writers take both."""
    network = nx.gnm_random_graph(len(NAMES), 14, seed)
    return network, random.Random(seed).sample(NAMES, len(NAMES))


def dot(network, names):
    nodes = [f'n{u} [shape=box, label="{names[u]}"]' for u in network]
    return "graph {\n" + ";\n".join(nodes + [f"n{u} -- n{v}" for u, v in network.edges]) + "}"


def gdf(network, names):
    nodes = [f"v{u},'{names[u]}',1.5" for u in network]
    edges = [f"v{u}, v{v}" for u, v in network.edges]
    return "\n".join(
        ["nodedef>name VARCHAR,label VARCHAR,x", *nodes, "edgedef>node1,node2", *edges]
    )


def xgmml(network, names):
    nodes = [
        f'<node id="{u}"><att name="name" value={quoteattr(names[u])}/></node>' for u in network
    ]
    edges = [f'<edge source="{u}" target="{v}"/>' for u, v in network.edges]
    return "\n".join(['<graph xmlns="http://www.cs.rpi.edu/XGMML">', *nodes, *edges, "</graph>"])


def cx(network, names):
    """Write CX with its edges in many pieces, and every second name apart from its node."""
    edges = [{"edges": [{"@id": 99, "s": u, "t": v}]} for u, v in network.edges]
    labels = [{"po": u, "n": "name", "v": names[u]} for u in network if u % 2]
    nodes = [{"@id": u} | ({} if u % 2 else {"n": names[u]}) for u in network]
    return json.dumps([{"metaData": []}, *edges, {"nodes": nodes}, {"nodeAttributes": labels}])


def cx2(network, names):
    return json.dumps(
        [
            {"CXVersion": "2.0"},
            {"attributeDeclarations": [{"nodes": {"name": {"a": "q"}}}]},
            {"nodes": [{"id": u, "v": {"q": names[u]}} for u in network]},
            {"edges": [{"id": 0, "s": u, "t": v} for u, v in network.edges]},
        ]
    )


def dl(layout, row_of, embedded=False):
    """Return a writer of UCINET DL. `row_of(network, node, ids)` gives the data for one node."""

    def write(network, names):
        words = [f'"{name}"' for name in names]
        ids = words if embedded else [str(u + 1) for u in network]
        labels = "labels embedded" if embedded else f"LABELS:\n{','.join(words)}"
        rows = [row_of(network, u, ids) for u in network]
        if embedded and "list" not in layout:
            rows = [" ".join(words), *map(" ".join, zip(words, rows, strict=True))]
        return f"DL N = {len(names)}, format={layout}\n{labels}\ndata:\n" + "\n".join(rows)

    return write


def cells(keep):
    """Return a `row_of` for matrices, which writes the cells (u, v) that `keep` accepts."""

    def row_of(network, u, _):
        return " ".join("1" if v in network[u] else "0" for v in network if keep(u, v))

    return row_of


def pairs(network, u, ids):
    """Write a node's edges, after a pair with the value 0, which is no edge."""
    return "\n".join([f"{ids[u]} {ids[0]} 0", *(f"{ids[u]} {ids[v]} 2.5" for v in network[u])])


def neighbours(network, u, ids):
    return " ".join(ids[v] for v in [u, *network[u]])


WRITERS = {
    **{write.__name__: write for write in (dot, gdf, xgmml, cx, cx2)},
    "dl full": dl("fullmatrix", cells(lambda u, v: True)),
    "dl full embedded": dl("FM", cells(lambda u, v: True), True),
    "dl no diagonal": dl("full diagonal absent", cells(lambda u, v: u != v)),
    "dl lower": dl("lowerhalf", cells(lambda u, v: v <= u)),
    "dl upper": dl("upperhalf diagonal = absent", cells(lambda u, v: v > u)),
    "dl edges": dl("edgelist1", pairs),
    "dl edges embedded": dl("edgelist1", pairs, True),
    "dl nodes": dl("nodelist1", neighbours),
    "dl nodes embedded": dl("nodelist", neighbours, True),
    "dl counted": dl(
        "nodelist1b", lambda g, u, ids: " ".join([str(len(g[u])), *(ids[v] for v in g[u])])
    ),
}
SIX_BITS = {
    "graph6": lambda network, _: nx.to_graph6_bytes(network).decode(),
    "sparse6": lambda network, _: nx.to_sparse6_bytes(network).decode(),
}


def edges_of(graph):
    return {frozenset(graph.names.take(edge)) for edge in graph.edges()}


@pytest.fixture
def load(tmp_path):
    def load(text, **options):
        (tmp_path / "g").write_bytes(text.encode())
        return read_graph(str(tmp_path / "g"), ReadOptions(**options), Job())

    return load


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("seed", range(3))
def test_a_random_graph_comes_back(load, writer, seed):
    network, names = random_network(seed)
    name = writer.split()[0]
    graph = load(WRITERS[writer](network, names), format=name if seed == 2 else None)
    assert set(graph.names) == set(names)
    assert edges_of(graph) == {frozenset((names[u], names[v])) for u, v in network.edges}
    assert (graph.origin.format, graph.origin.warnings) == (name, ())


@pytest.mark.parametrize("name", SIX_BITS)
def test_six_bit_lines_come_back(load, name):
    for seed, size in enumerate([1, 2, 3, 4, 8, 16, 17, 32, 62, 63, 64, 130] * 6):
        network = nx.gnm_random_graph(size, random.Random(seed).randrange(2 * size), seed)
        text = SIX_BITS[name](network, None)
        bare = text.partition("<<")[2]
        graph = load(bare if len(bare) > 20 else text)
        assert (graph.origin.format, graph.node_count) == (name, size)
        assert edges_of(graph) == {frozenset(map(str, edge)) for edge in network.edges}


@pytest.mark.parametrize("writer", WRITERS | SIX_BITS)
def test_mutated_files_load_or_are_refused(load, writer):
    text = (WRITERS | SIX_BITS)[writer](*random_network(0))
    check_mutations(
        lambda text: load(text, format=writer.split()[0]), text, damaged=60, seed=writer
    )


# Each file with its graph, in which 'a-b' is an edge and 'd' a node without edges.
DIALECTS = {
    "digraph { a -> b -> c [x=1][y=2]; rankdir=LR; d }": "a-b b-c d",
    "/* {\n*/ strict Graph G { graph [a=b] # x -- y\n a:p:n -- {b c} // z\n}": "a-b a-c",
    "graph { subgraph s { a -- b } subgraph s { c } -- d, e }": "a-b a-d a-e b-d b-e c-d c-e",
    'graph { "a" + "b" -- "c\\\nd" -- <<i>e</i>> -- "\\"" }': 'ab-cd cd-<i>e</i> <i>e</i>-"',
    'graph { 1 [label=<<b>a</b>>] node [label="\\N!"] b; 1 -- b -- .5 }': "a-b! b!-.5!",
    'graph { node [shape=record] a [label="<f> x|y"]; a:f -- b }': "a-b",
    'nodedef> name,note\na,"x,\n""y"""\n"b"\nedgedef> w,node1,node2\n1,a,b': "a-b",
    "DL\nN=2\nFORMAT = edgelist\nLABELS:\nx,y\nz\nDATA:\n1 2 1": "x,y-z",
    "dl nr=2 nc=3\ndata:\n1 0 1\n0 . 0": "L1-R1 L1-R3 L2 R2",
    "dl nr=2,nc=1 format=edgelist2 labels embedded data:\na a\nb a": "La-Ra Lb-Ra",
    "dl nr=1 nc=2 format=nl2\nrow labels:\na\ncolumn labels:\nx y\ndata:\n1 2": "La-Ry Rx",
    "dl n=3 labels embedded data:\nC b a\na 1 0 0\nb 0 0 0\nc 0 0 0": "a-c b",
    "dl n=3 nm=2 format=el1\nlevel labels:\nx y\ndata:\n1 2\n!\n2 3": "1-2 2-3",
    ">>digraph6<<&DI?AO?": "0-2 0-4 3-1 3-4",
    '<graph label="g"><node id="a"><att><graph><node id="b"/><node xlink:href="#c"/></graph></att>'
    '</node><node id="c"/><edge source="b" target="c"/></graph>': "a b-c",
    '[{"subject": "a", "object": "b", "source": "db"}]': "a-b",
    '{"graphs": [{"nodes": [{"id": "a"}, "b"], "edges": [{"sub": "a", "obj": "b"}]}]}': "a-b",
    '{"nodes": {"a": {}, "b": {}}, "edges": {"e": {"subject": "a", "object": "b"}}}': "a-b",
    'graph [ node [ label "c" ] node [ id 1 label "a" ] node [ id 2 label "b" ]\n'
    "edge [ source 1 target 2 ] ]": "a-b c",
    "3 2\n2\n1 3\n2\n": "1-2 2-3",
}


@pytest.mark.parametrize("text", DIALECTS)
def test_dialects(load, text):
    graph = load(text)
    parts = [frozenset(part.split("-")) for part in DIALECTS[text].split()]
    assert set(graph.names) == set().union(*parts)
    assert edges_of(graph) == {part for part in parts if len(part) == 2}
    assert graph.origin.duplicates == 0


# Each key is a part of the error that its file must raise.
REFUSALS = {
    "line 2: a second graph": "graph { a }\ngraph { b }",
    "graph is never closed": "graph { a -- b",
    "line 2: this quote": 'graph {\n"a -- b }',
    "expected a node": "graph { a -- }",
    "'-' only within quotes": "graph { a-1 -- b }",
    "subgraphs are nested": "graph {" + "{" * 999,
    "line 4: an edge has no target": "nodedef>name\na\nedgedef>node1,node2\na",
    "too few values": "dl n=2 data:\n0 1\n1",
    "line 3: there are more values": "dl n=1 data:\n0\n1",
    "line 2: expected a node from 1 to 2": "dl n=2 format=edgelist1 data:\n1 3",
    "labels embedded": "dl n=2 format=edgelist1 data:\na b",
    "1 label for 2 nodes": "dl n=2 labels: a data: 0 1 1 0",
    "'blockmatrix' is not read": "dl n=2 format=blockmatrix data:",
    "declared nodes would need": "dl n=99999999999999 data:",
    "nodes would need": ">>sparse6<<:~~~~~~~~",
    "line 2: a second": ">>graph6<<A_\nA_",
    "cut off or broken": ">>graph6<<Z_",
    "reports a failure": '[{"CXVersion": "2.0"}, {"status": [{"success": false}]}]',
    "several graphs": '[{"metaData": []}, {"cySubNetworks": [{"@id": 1}, {"@id": 2}]}]',
    "entity declarations": '<!DOCTYPE graph [<!ENTITY a "b">]><graph xmlns="XGMML"/>',
    "not a graph": '[{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]}]',
    "some nodes have no id": "graph [ node [ ] node [ ] edge [ source 0 target 1 ] ]",
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals(load, cause):
    with pytest.raises(InputError, match=cause):
        load(REFUSALS[cause])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("nodedef>name\na", "no edgedef"),
        ("dl n=3 format=el1 labels embedded data:\na b", "3 nodes declared, 2 found"),
        ("dl n=1 nm=2 data: 0 0", "2 matrices were merged"),
        (
            '[{"metaData": [{"name": "nodes", "elementCount": 2}]}, {"nodes": [{"@id": 1}]}]',
            "2 nodes declared, 1 found",
        ),
    ],
)
def test_warnings(load, text, warning):
    assert warning in load(text).origin.warnings[0]


def test_edges_between_subgraphs_must_fit_in_memory(load, monkeypatch):
    monkeypatch.setattr(memory, "memory_limit", lambda: 50_000_000)
    nodes = "{" + " ".join(map(str, range(1000))) + "}"
    with pytest.raises(InputError, match="its edges would need"):
        load(f"graph {{ {nodes} -- {nodes} }}")


@pytest.mark.parametrize(
    "text", ["graph x {}\nx y {}", "graph x {'weight': 1}", "dl x\nx y", "Ea|b\nb|c", "[a] [b]"]
)
def test_edge_lists_are_not_claimed(load, text):
    assert load(text).origin.format == "edgelist"


def test_an_edge_list_loads_no_other_reader(tmp_path):
    (tmp_path / "g").write_text("a b\nb c\n")
    script = "import coretui, sys; coretui.read(sys.argv[1]); print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", script, tmp_path / "g"], text=True)
    loaded = {name.rpartition(".")[2] for name in output.split() if name.startswith("coretui")}
    assert "edge_list" in loaded
    assert loaded.isdisjoint(
        {"dot", "gdf", "ucinet", "graph6", "cx", "xgmml", "arrays", "arrow_tables", "json_lines"}
    )
    assert {"pyarrow", "zstandard", "openpyxl"}.isdisjoint(output.split())
