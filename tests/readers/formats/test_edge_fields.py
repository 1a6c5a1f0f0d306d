"""Tests weights, other edge fields and directions, in every format that has them."""

import io
import json
import random

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from coretui.readers.catalogue import choose_format
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.readers.source.opening import open_document
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

NODES = 12


def network_of(directed):
    """Return a weighted network with nodes from 1. If directed, some pairs have two weights."""
    rng = random.Random(7)
    network = nx.DiGraph() if directed else nx.Graph()
    network.add_nodes_from(range(1, NODES + 1))
    for u, v in nx.gnm_random_graph(NODES, 40, 3, directed).edges:
        weight = rng.choice([0.1, 0.3, 0.7, 1, 2.5, 4])
        network.add_edge(u + 1, v + 1, weight=weight, Role=rng.choice(["a b", "é", "c"]))
    return network


def lines(*parts):
    """Join parts into a text. Each part is one line, or an iterable of lines."""
    joined = []
    for part in parts:
        joined += [part] if isinstance(part, str) else part
    return "\n".join(joined)


def rows(network, form):
    """Return a line for each edge, with its ends u and v and its fields filled into the form."""
    return [form.format(u=u, v=v, **data) for u, v, data in network.edges(data=True)]


def saved(write, *values, **options):
    """Return the bytes that a function such as `np.save` writes."""
    file = io.BytesIO()
    write(file, *values, **options)
    return file.getvalue()


def cx(network):
    edges = list(enumerate(network.edges(data=True)))
    cells = []
    for at, (_, _, data) in edges:
        cells += [{"po": at, "n": name, "v": str(value)} for name, value in data.items()]
    return json.dumps(
        [
            {"nodes": [{"@id": node} for node in network]},
            {"edges": [{"@id": at, "s": u, "t": v} for at, (u, v, _) in edges]},
            {"edgeAttributes": cells},
        ]
    )


def cx2(network):
    """Write CX2 in which the weight has the alias w, and the default 4."""
    edges = []
    for u, v, data in network.edges(data=True):
        values = {"Role": data["Role"]}
        if data["weight"] != 4:
            values["w"] = data["weight"]
        edges.append({"s": u, "t": v, "v": values})
    declared = [{"edges": {"weight": {"a": "w", "v": 4}}}]
    nodes = [{"id": node} for node in network]
    return json.dumps(
        [
            {"CXVersion": "2.0"},
            {"attributeDeclarations": declared},
            {"nodes": nodes, "edges": edges},
        ]
    )


def metis(network):
    lists = (" ".join(f"{v} {data['weight']}" for v, data in network[u].items()) for u in network)
    return lines(f"{NODES} {len(network.edges)} 11", (f"5 {each}" for each in lists))


def dot(network):
    keyword, mark = ("digraph", "->") if network.is_directed() else ("graph", "--")
    edges = rows(network, "{u} " + mark + ' {v} [weight={weight} Role="{Role}"]')
    return lines(keyword + " {", edges, "}")


def dimacs(network):
    letter = "a" if network.is_directed() else "e"
    edges = rows(network, letter + " {u} {v} {weight}")
    return lines(f"p sp {NODES} 40\nc a remark\nn 1 5", edges)


def text_matrix(network, separator=" "):
    return [separator.join(map(str, row)) for row in nx.to_numpy_array(network).tolist()]


XGMML_EDGE = (
    '<edge source="{u}" target="{v}" weight="{weight}">\n<att name="Role" value="{Role}"/></edge>'
)
# The writers of the formats that can hold a text field beside the weight.
WITH_TEXT = {
    "graphml": lambda network: lines(nx.generate_graphml(network)),
    "gexf": lambda network: lines(nx.generate_gexf(network)),
    "gml": lambda network: lines(nx.generate_gml(network)),
    "links.json": lambda network: json.dumps(nx.node_link_data(network, edges="edges")),
    "adjacency.json": lambda network: json.dumps(nx.adjacency_data(network)),
    "cyjs": lambda network: json.dumps(nx.cytoscape_data(network)),
    "cx": cx,
    "cx2": cx2,
    "xgmml": lambda network: lines(
        f'<graph directed="{network.is_directed():d}">', rows(network, XGMML_EDGE), "</graph>"
    ),
    "dot": dot,
    "gdf": lambda network: lines(
        f"edgedef>node1,node2,weight DOUBLE,Role,directed BOOLEAN default {network.is_directed()}",
        rows(network, "{u},{v},{weight},'{Role}'"),
    ),
}
WRITERS = WITH_TEXT | {
    "net": lambda network: lines(nx.generate_pajek(network)),
    "matrix.net": lambda network: lines(f"*Vertices {NODES}\n*Matrix", text_matrix(network)),
    "list.dl": lambda network: lines(
        f"dl n={NODES} format=edgelist1\ndata:", rows(network, "{u} {v} {weight}")
    ),
    "matrix.dl": lambda network: lines(f"dl n={NODES}\ndata:", text_matrix(network)),
    "graph": metis,
    "gr": dimacs,
    "sparse.mtx": lambda network: saved(scipy.io.mmwrite, nx.to_scipy_sparse_array(network)),
    "dense.mtx": lambda network: saved(scipy.io.mmwrite, nx.to_numpy_array(network)),
    "csv": lambda network: lines(text_matrix(network, ",")),
    "commas.csv": lambda network: lines(text_matrix(network, "\t")).replace(".", ","),
    "matrix.npy": lambda network: saved(np.save, nx.to_numpy_array(network, dtype=np.float32)),
    "edges.npy": lambda network: saved(np.save, np.array(list(network.edges(data="weight")))),
    "npz": lambda network: saved(scipy.sparse.save_npz, nx.to_scipy_sparse_array(network)),
    "mat": lambda network: saved(scipy.io.savemat, {"A": nx.to_scipy_sparse_array(network)}),
}
# These files cannot say that their edges are undirected.
WITHOUT_UNDIRECTED_MARK = {"cx", "cx2", "list.dl", "edges.npy", "matrix.net", "csv", "commas.csv"}
CASES = [
    (name, directed)
    for name in WRITERS
    for directed in (False, True)
    if (name, directed) != ("graph", True)
]


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / f"g.{name}"
        path.write_bytes(content if type(content) is bytes else f"{content}\n".encode())
        return str(path)

    return write


def read(path, keeps_details=None, **options):
    return read_graph(path, ReadOptions(**options), Job(), keeps_details)


def named(graph, pairs):
    """Return pairs of node indices as pairs of the numbers that name those nodes."""
    return [(int(graph.names[u]), int(graph.names[v])) for u, v in pairs.tolist()]


def pairs_in(graph):
    return set(named(graph, graph.edges()))


def pairs_where(network, holds):
    return {(min(u, v), max(u, v)) for u, v, data in network.edges(data=True) if holds(data)}


@pytest.mark.parametrize(("name", "directed"), CASES)
def test_weights_and_directions_agree_with_networkx(write, name, directed):
    network = network_of(directed)
    path = write(name, WRITERS[name](network))
    for text, holds in {
        "weight>0.3": lambda data: data["weight"] > 0.3,
        "weight<=1 weight>=0.3": lambda data: 0.3 <= data["weight"] <= 1,
    }.items():
        assert pairs_in(read(path, edges_where=text)) == pairs_where(network, holds)
    plain = read(path)
    assert set(plain.origin.fields) >= ({"weight", "Role"} if name in WITH_TEXT else {"weight"})
    details = plain.details(Job())
    largest = {}
    for u, v, weight in sorted(network.edges(data="weight"), key=lambda edge: edge[2]):
        largest[min(u, v), max(u, v)] = weight
    assert dict(zip(named(plain, details.edges), details.weights, strict=True)) == largest
    if directed:
        assert set(named(plain, details.arcs)) == set(network.edges)
        mutual = {(u, v) for u, v in network.edges if u < v and network.has_edge(v, u)}
        assert pairs_in(read(path, mutual=True)) == mutual != set()
    elif name in ("sparse.mtx", "dense.mtx", "matrix.npy", "npz", "mat"):  # They are symmetric.
        assert set(named(plain, details.arcs)) == set(network.to_directed().edges)
    elif name not in WITHOUT_UNDIRECTED_MARK:
        assert details.arcs == "its edges have no directions"


@pytest.mark.parametrize("name", WITH_TEXT)
def test_text_fields_filter(write, name):
    network = network_of(True)
    graph = read(write(name, WRITERS[name](network)), edges_where="role='a b' or Role=é")
    assert pairs_in(graph) == pairs_where(network, lambda data: data["Role"] != "c")


@pytest.mark.parametrize(("name", "directed"), CASES)
def test_a_field_that_was_not_wanted_still_has_a_cell_per_record(write, name, directed):
    network = network_of(directed)
    document = open_document(write(name, WRITERS[name](network)), ReadOptions(), Job())
    records = choose_format(document).read(document).named()
    pairs = [(int(records.names[u]), int(records.names[v])) for u, v in records.ends.tolist()]
    expected = [network.edges[pair]["weight"] for pair in pairs]
    assert records.fields["weight"].numbers().values.tolist() == expected


@pytest.mark.parametrize(
    "name", ["graphml", "gexf", "gml", "xgmml", "dot", "gdf", "net", "gr", "sparse.mtx"]
)
def test_a_cell_that_is_no_number_is_named_with_its_line(write, name):
    network = network_of(True)
    network.edges[list(network.edges)[25]]["weight"] = 7.75
    text = WRITERS[name](network)
    text = text if type(text) is str else text.decode()
    line = text[: text.index("7.75")].count("\n") + 1
    with pytest.raises(InputError, match="'high', which is no number") as caught:
        read(write(name, text.replace("7.75", "high")), edges_where="weight>1")
    assert caught.value.line == line


@pytest.mark.parametrize("name", ["matrix.npy", "npz", "mat", "matrix.dl", "dense.mtx"])
def test_a_symmetric_pattern_keeps_the_weights_of_both_directions(write, name):
    network = network_of(False).to_directed()
    for u, v in network.edges:
        network.edges[u, v]["weight"] = u
    path = write(name, WRITERS[name](network))
    strong = pairs_where(network, lambda data: data["weight"] > 8)
    assert pairs_in(read(path, edges_where="weight>8")) == strong
    both = {pair for pair in strong if min(pair) > 8}
    assert pairs_in(read(path, edges_where="weight>8", mutual=True)) == both


@pytest.mark.parametrize("kind", [np.array, scipy.sparse.coo_array])
def test_skew_symmetric_and_complex_matrices(write, kind):
    skew = write(
        "mtx", saved(scipy.io.mmwrite, kind(np.array([[0, 5, -1], [-5, 0, 0], [1, 0, 0]])))
    )
    assert pairs_in(read(skew, edges_where="weight>2")) == {(1, 2)}
    cells = np.array([[0, 3 - 4j, 0], [0, 0, 2j], [0, 0, 0]])
    graph = read(write("mtx", saved(scipy.io.mmwrite, kind(cells))), keeps_details=True)
    assert graph.details.weights.tolist() == [5, 2]


def test_a_correlation_matrix_is_thresholded(write):
    cells = np.corrcoef(np.random.default_rng(1).normal(size=(30, 8)))
    body = (f"g{at}," + ",".join(map(repr, row)) for at, row in enumerate(cells.tolist()))
    path = write("csv", lines("," + ",".join(f"g{at}" for at in range(30)), body))
    graph = read(path, edges_where="abs(weight)>0.5")
    found = {frozenset(graph.names.take(edge)) for edge in graph.edges()}
    strong = np.argwhere(np.triu(np.abs(cells) > 0.5, 1))
    assert found == {frozenset((f"g{u}", f"g{v}")) for u, v in strong}
    assert graph.node_count == 30


GRAPHML = """<graphml><key id="w" for="edge" attr.name="cost"><default>2</default></key>
<key id="f" for="edge" attr.name="sure" attr.type="boolean"/><graph edgedefault="undirected">
<edge source="1" target="2"><data key="f">True</data></edge>
<edge source="2" target="3" directed="true"><data key="w">NaN</data></edge>
<edge source="3" target="4"><data key="w">9</data><data key="f">false</data></edge>
</graph></graphml>"""
GEXF = """<gexf><graph defaultedgetype="directed"><attributes class="edge">
<attribute id="0" title="cost"><default>2</default></attribute></attributes><edges>
<edge source="1" target="2" kind="kin" start="2020-01-05" type="mutual"/>
<edge source="2" target="3" weight="3"><attvalues><attvalue for="0" value="9"/></attvalues>
<spells><spell start="2021-02-01" end="2021-03-01"/><spell start="2022-01-01" end="2023-01-01"/>
</spells></edge></edges></graph></gexf>"""
PAJEK = (
    """*Vertices 5\n*Arcs :1 "likes"\n1 2 3\n% 1 5 9\n2 3 c Blue\n*Edges :2 "knows"\n3 4 5
1: 4 5 2\n*Arcslist\n3: 1 3 4\n*Matrix :2\n0 0 0 0 7\n"""
    + "0 0 0 0 0\n" * 4
)
GML = "graph [ edge [ source 1 target 2 value 1 ] edge [ source 2 target 3 value 3 ] ]"
SIF = "1\tpp\t2\t3\n4\n2\tpd\t3\n3\t<->\t4"


@pytest.mark.parametrize(
    ("name", "text", "options", "expected"),
    [
        ("graphml", GRAPHML, {"edges_where": "cost<5"}, {(1, 2)}),
        ("graphml", GRAPHML, {"edges_where": "sure=true"}, {(1, 2)}),
        ("graphml", GRAPHML, {"mutual": True}, {(1, 2), (3, 4)}),
        ("gexf", GEXF, {"edges_where": "cost=2 weight=1 kind=kin start<2021-01-01"}, {(1, 2)}),
        ("gexf", GEXF, {"edges_where": "start=2021-02-01 end=2023-01-01"}, {(2, 3)}),
        ("gexf", GEXF, {"mutual": True}, {(1, 2)}),
        ("net", PAJEK, {"edges_where": "relation=likes"}, {(1, 2), (2, 3), (4, 5)}),
        ("net", PAJEK, {"edges_where": "relation=knows weight>5"}, {(1, 5)}),
        ("net", PAJEK, {"edges_where": "relation=3"}, {(1, 3), (1, 4)}),
        ("net", PAJEK, {"edges_where": "weight=1"}, {(2, 3), (1, 3), (1, 4)}),
        ("net", PAJEK, {"mutual": True}, {(3, 4), (4, 5)}),
        ("sif", SIF, {"edges_where": "interaction=pp"}, {(1, 2), (1, 3)}),
        ("gml", GML, {"edges_where": "value>2"}, {(2, 3)}),
        ("gml", GML, {"edges_where": "weight>2"}, {(2, 3)}),
        ("sif", SIF, {"mutual": True}, {(3, 4)}),
        ("dot", "digraph { 1 -> 2 [dir=none]; 2 -> 3 }", {"mutual": True}, {(1, 2)}),
        ("dot", "graph { 1 -- 2; edge [weight=3]; 2 -- 3 }", {"edges_where": "weight=1"}, {(1, 2)}),
        ("min", "p min 3 2\na 1 2 0 4 9\na 2 3 0 9 4", {"edges_where": "cost>5"}, {(1, 2)}),
        (
            "npy",
            saved(np.save, [[1, 2, 3, 9], [2, 3, 9, 3]] * 3),
            {"edges_where": "col4>5 col3=3", "columns": "1,2"},
            {(1, 2)},
        ),
    ],
    ids=lambda value: value if type(value) is str and len(value) < 9 else "",
)
def test_what_only_some_formats_have(write, name, text, options, expected):
    assert pairs_in(read(write(name, text), **options)) == expected


def test_several_values_on_one_edge_get_a_warning(write):
    text = GEXF.replace("<attvalues>", '<attvalues><attvalue for="0" value="1" end="2021"/>')
    (warning,) = read(write("gexf", text), edges_where="cost>5").origin.warnings
    assert "several values of 'cost'" in warning


def test_a_comma_that_may_set_thousands_apart_is_no_weight(write):
    path = write("tsv", "\ta\tb\tc\na\t0\t20\t0\nb\t0\t0\t1,500\nc\t7\t0\t0")
    assert read(path).edge_count == 3
    with pytest.raises(InputError, match="'1,500', which is no number") as caught:
        read(path, edges_where="weight>10")
    assert caught.value.line == 3
