"""Each kind of Python object gives the graph that it stands for, or is refused."""

import pickle
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import run_process
from scipy import sparse

from coretui import InputError, analyze

KARATE = nx.karate_club_graph()
ARCS = nx.gnm_random_graph(30, 150, seed=1, directed=True)
nx.set_edge_attributes(ARCS, {(u, v): 1 + (3 * u + v) % 7 for u, v in ARCS.edges}, "weight")
WEIGHTED = {
    "networkx": lambda network: network.copy(),
    "multigraph": lambda network: (nx.MultiDiGraph if network is ARCS else nx.MultiGraph)(network),
    "igraph": igraph.Graph.from_networkx,
    "pandas": nx.to_pandas_edgelist,
    "polars": lambda network: pl.from_pandas(nx.to_pandas_edgelist(network)),
    "untitled": lambda network: pd.DataFrame(network.edges(data="weight")),
    "dense": nx.to_numpy_array,
    "sparse": nx.to_scipy_sparse_array,
    "dok": lambda network: sparse.dok_matrix(nx.to_numpy_array(network)),
    "adjacency": nx.to_pandas_adjacency,
    "shuffled": lambda network: nx.to_pandas_adjacency(network).iloc[::-1].rename(columns=str),
    "dicts": nx.to_dict_of_dicts,
    "parallel": lambda network: nx.to_dict_of_dicts(nx.MultiDiGraph(network)),
    "weights": lambda network: {
        u: {v: data["weight"] for v, data in network[u].items()} for u in network
    },
    "by edge": lambda network: nx.get_edge_attributes(network, "weight"),
}
each_kind = pytest.mark.parametrize("make", WEIGHTED.values(), ids=WEIGHTED)
each_frame = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])


def edges_of(result):
    graph = result.graph
    nodes = graph.objects or graph.names
    return {frozenset((nodes[u], nodes[v])) for u, v in graph.edges().tolist()}


def pairs(edges):
    return set(map(frozenset, edges))


def column(result, name):
    table = result.rank("node", with_=[name])
    return dict(zip(table["node"], table[name], strict=True))


@each_kind
@pytest.mark.parametrize("network", [KARATE, ARCS], ids=["undirected", "directed"])
def test_the_edges_and_their_weights_arrive(make, network):
    assert edges_of(analyze(make(network))) == pairs(network.edges)
    strong = pairs((u, v) for u, v, weight in network.edges(data="weight") if weight > 2)
    result = analyze(make(network), edges_where="weight>2")
    assert (edges_of(result), result.graph.node_count) == (strong, len(network))
    assert set(map(type, result.graph.objects)) == {int}


@each_kind
def test_directions_and_weights_survive_pickling(make):
    result = pickle.loads(pickle.dumps(analyze(make(ARCS))))
    expected = igraph.Graph.from_networkx(ARCS).coreness("in")
    assert column(result, "in_core") == dict(enumerate(expected))
    assert column(result, "s_core") == column(analyze(ARCS, weight="weight"), "s_core")
    mutual = pairs(edge for edge in ARCS.edges if ARCS.has_edge(*edge[::-1]))
    assert edges_of(analyze(make(ARCS), mutual=True)) == mutual


def test_later_changes_to_the_source_do_not_reach_the_result():
    network = nx.DiGraph(ARCS)
    frame = nx.to_pandas_edgelist(ARCS)
    matrix = nx.to_scipy_sparse_array(ARCS)
    ends = np.array(ARCS.edges)
    *weighted, plain = map(analyze, (network, frame, matrix, ends))
    nx.set_edge_attributes(network, 0, "weight")
    frame.loc[:, "weight"] = matrix.data[:] = ends[:] = 0
    for result in weighted:
        assert column(result, "s_core") == column(analyze(ARCS), "s_core")
    assert column(plain, "out_core") == column(analyze(ARCS), "out_core")


@pytest.mark.parametrize("make", [nx.to_numpy_array, nx.to_dict_of_lists])
def test_a_source_that_lists_edges_both_ways_has_no_duplicates(make):
    result = analyze(make(KARATE))
    assert result.graph.origin.duplicates == 0
    assert column(result, "in_core") == nx.core_number(KARATE)


def test_an_undirected_source_has_no_duplicates_and_no_directions():
    result = analyze(nx.Graph(KARATE))
    assert result.graph.origin.duplicates == 0
    with pytest.raises(InputError, match="no directions"):
        result.rank("in_core")


@each_frame
def test_a_frame_has_its_columns_chosen_as_a_file_does(frame, tmp_path):
    sources, targets = zip(*nx.les_miserables_graph().edges, strict=True)
    days = [f"2024-01-{1 + row % 28:02}" for row in range(len(sources))]
    cells = {"id": range(len(days)), "day": days, "recipient": targets, "sender": sources}
    path = tmp_path / "mail.csv"
    pd.DataFrame(cells).to_csv(path, index=False)
    results = [analyze(each, edges_where="day<2024-01-20") for each in (frame(cells), path)]
    assert list(results[0].rank(with_="in_core")) == list(results[1].rank(with_="in_core"))


@each_frame
def test_unclear_columns_are_asked_for(frame):
    cells = np.random.default_rng(0).integers(50, size=(4, 200))
    source = frame({"when": cells[0] / 7, "p": cells[1], "q": cells[2], "r": cells[3]})
    with pytest.raises(InputError, match=r"columns=\('"):
        analyze(source)
    for columns in (("q", "R"), (3, 4), "q,r"):
        result = analyze(source, columns=columns)
        assert edges_of(result) == {pair for pair in pairs(cells[2:].T) if len(pair) == 2}


def test_numbers_are_titles_where_a_frame_has_such_titles():
    rows = [[1, 2, 3], [4, 5, 6]]
    assert edges_of(analyze(pd.DataFrame(rows), columns=(1, 2))) == pairs([(2, 3), (5, 6)])
    assert edges_of(analyze(np.array(rows), columns=(1, 2))) == pairs([(1, 2), (4, 5)])


@each_frame
@pytest.mark.parametrize("nodes", [(1, 2, 3), ("a", "b", "c")])
def test_a_missing_end_is_never_a_node(frame, nodes):
    a, b, c = nodes
    cells = {"source": [a, c], "target": [b, None]}
    for source in (frame(cells), frame(cells | {"weight": [0.5, 1.5]})):
        with pytest.raises(InputError, match="edge 1 lacks an end"):
            analyze(source)
        result = analyze(source, columns=("source", "target"))
        assert repr(result.graph.objects) == repr(list(nodes))
        assert edges_of(result) == pairs([(a, b)]) and result.info()["warnings"]


@each_frame
def test_two_columns_are_the_ends_whatever_their_titles(frame):
    assert edges_of(analyze(frame({"id": [0, 1], "weight": [1, 2]}))) == pairs([(0, 1), (1, 2)])
    assert edges_of(analyze(pd.DataFrame([[0, 1], [1, 2]]))) == pairs([(0, 1), (1, 2)])


def test_a_labelled_square_is_a_matrix():
    square = nx.to_pandas_adjacency(nx.path_graph("abcd"))
    for source in (square, square.reset_index(), pl.from_pandas(square), square.astype(bool)):
        assert edges_of(analyze(source)) == pairs(["ab", "bc", "cd"])
    assert edges_of(analyze(square.iloc[:2, :2])) == pairs(["ab"])
    correlations = pd.DataFrame(np.random.default_rng(0).random((9, 7))).corr()
    assert "every pair" in analyze(correlations).info()["warnings"][0]


def test_a_crosstab_is_read_only_on_request():
    table = pd.crosstab(pd.Series(list("aabcd")), pd.Series(list("xyyzz")))
    with pytest.raises(InputError, match="format='matrix'"):
        analyze(table)
    assert edges_of(analyze(table, format="matrix")) == pairs(["ax", "ay", "by", "cz", "dz"])


def test_what_a_matrix_stores():
    entries = np.array([0.7, 0, np.nan, 1, -1], np.float32), ([0, 1, 2, 0, 0], [1, 2, 3, 3, 3])
    result = analyze(sparse.coo_array(entries, shape=(5, 5)), edges_where="weight>=0.7")
    assert (edges_of(result), result.graph.node_count) == (pairs([(0, 1)]), 5)
    assert edges_of(analyze(sparse.csr_array([[1, 0, 0]]))) == pairs([("L0", "R0")])
    assert edges_of(analyze(np.array([[0, 1], [1, 2]]))) == pairs([(0, 1), (1, 2)])


def test_dicts_of_neighbours():
    result = analyze({"ab": {"cd"}, "cd": ["ef"], "gh": ()})
    assert edges_of(result) == pairs([("ab", "cd"), ("cd", "ef")])
    assert result.graph.node_count == 4
    grid = nx.grid_2d_graph(2, 3)
    for source in (nx.to_dict_of_lists(grid), grid.adj, grid.edges):
        assert edges_of(analyze(source)) == pairs(grid.edges)


def test_a_networkx_graph_keeps_its_name():
    assert analyze(KARATE).graph.origin.name == KARATE.name
    assert analyze(nx.path_graph(3)).graph.origin.name == "graph"


def test_node_attributes_and_names():
    network = igraph.Graph([(0, 1), (1, 2)])
    network.vs["name"], network.vs["age"] = ["x", "y", "z"], [3, None, 5]
    network.vs["pos"] = [(0, 1)] * 3
    assert column(analyze(network), "age") == {"x": 3, "y": None, "z": 5}
    assert list(analyze(network).graph.attributes) == ["age"]
    network.vs["name"] = ["x", "x", "z"]
    assert column(analyze(network), "name") == {0: "x", 1: "x", 2: "z"}
    assert column(analyze(KARATE), "club") == dict(KARATE.nodes(data="club"))


@pytest.mark.parametrize("is_file", [False, True])
@pytest.mark.parametrize("form", ["pandas", "index", "polars", "path"])
def test_a_table_of_nodes_is_joined(tmp_path, is_file, form):
    people = pd.DataFrame({"id": [2, 1, 9], "who": ["Bo, Jr", "Al", "Cy"], "age": [None, 4, 5]})
    people.to_csv(tmp_path / "people.csv", index=False)
    (tmp_path / "g.txt").write_text("1 2\n2 3\n")
    source = tmp_path / "g.txt" if is_file else [(1, 2), (2, 3)]
    nodes = {
        "pandas": people,
        "index": people.set_index("id"),
        "polars": pl.from_pandas(people),
        "path": tmp_path / "people.csv",
    }[form]
    result = analyze(source, nodes=nodes, label="who")
    assert column(result, "age") == {"Al": 4, "Bo, Jr": None, "3": None}
    assert set(column(result, "in_core").values()) == {0}
    with pytest.raises(InputError, match="no row matches"):
        analyze(source, nodes=people[2:])


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ({"a": "b"}, {}, "must be a list"),
        ({"a": [None]}, {}, "no nodes"),
        ({"a": [["b"]]}, {}, "hashable"),
        ({"a": [("b", 0.5)]}, {}, "a neighbour and a weight"),
        ({"source": [1, 2], "target": [2, 3]}, {}, "holds columns"),
        ({"nodes": [1, 2], "edges": [(1, 2)]}, {}, "list of edges"),
        ([{"source": 1, "target": 2}], {}, "not a pair"),
        (np.linspace(0, 1, 12).reshape(4, 3), {}, "not clear"),
        (np.ones((2, 5)), {}, "transpose"),
        (np.eye(3).astype(str), {"format": "matrix"}, "no matrix"),
        (pd.DataFrame(np.arange(1, 26).reshape(5, 5), columns=[*"vwxyz"]), {}, "not clear"),
        (pd.DataFrame({"a": [1]}), {}, "two columns"),
        (pd.DataFrame({"a": [1], "b": [2]}), {"columns": ("a", "c")}, "'a, b'"),
        (KARATE, {"columns": (1, 2)}, "does not apply"),
        (KARATE, {"edges_where": "score>1"}, "choose from weight"),
        (KARATE, {"nodes": {0: "x"}}, "path or a data frame"),
        (5, {}, "no graph"),
    ],
)
def test_what_is_not_certainly_a_graph_is_refused(source, options, message):
    with pytest.raises(InputError, match=message):
        analyze(source, **options)


def test_no_library_is_imported_unless_it_was_given():
    code = (
        "import sys, coretui, numpy; coretui.analyze({1: [2]}); coretui.analyze(numpy.eye(3)); "
        "print(*{'pandas', 'polars', 'scipy', 'igraph', 'networkx'} & set(sys.modules), end='.')"
    )
    assert run_process("-c", code, command=[sys.executable]).out == "."
