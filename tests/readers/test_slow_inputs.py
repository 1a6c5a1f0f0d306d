"""Small files that once took minutes are read, or refused, with work in step with their size.

Work inside a regular expression cannot be counted. Those cases are so long that a pattern which
backtracks would not finish, and they check what is read.
"""

import json

import pytest
from mutations import TooMuchWork, bounded_work

import coretui
from coretui.graph.filter_syntax import last_name_in, names_in
from coretui.readers.formats import copied_values

MANY = 700
LONG = 1_000_000
GDF_EDGE = "\nedgedef>node1,node2\nn1,n2\n"


def each(template, times=MANY):
    """Return copies of a template, with @ replaced by 0, 1, 2 and so on."""
    return "".join(template.replace("@", str(number)) for number in range(times))


def cx2(defaults, nodes):
    declared = {f"k{number}": {"v": number} for number in range(defaults)}
    return json.dumps(
        [
            {"CXVersion": "2.0"},
            {"attributeDeclarations": [{"nodes": declared}]},
            {"nodes": [{"id": node} for node in range(nodes)]},
        ]
    )


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "g").write_text(text)
        return coretui.read(tmp_path / "g", **options)

    return read


def test_the_bound_catches_work_and_memory_in_the_square_of_the_size():
    with pytest.raises(TooMuchWork, match="calls"), bounded_work(MANY):
        for _ in range(MANY * MANY):
            abs(1)
    with pytest.raises(TooMuchWork, match="memory"), bounded_work(MANY):
        bytearray(100 * MANY * MANY)


# Each file, with its numbers of nodes and of edges.
WITHIN_BOUNDS = {
    "gdf short rows": ("nodedef>name" + each(",c@") + each("\nn@") + GDF_EDGE, MANY, 1),
    "gdf edge defaults": (
        "edgedef>node1,node2" + each(",c@ INT DEFAULT 1") + each("\na,n@"),
        MANY + 1,
        MANY,
    ),
    "dot edge defaults": ("graph {" + each("edge [k@=1] a -- n@ ") + "}", MANY + 1, MANY),
    "dl empty matrices": ("dl n=1 nm=99999999999 diagonal absent\ndata:\n", 1, 0),
    "dl empty halves": ("dl n=1 nm=99999999999 format=lh diagonal absent\ndata:\n", 1, 0),
    "dl empty rows": (f"dl nr={MANY} nc=1 nm={MANY} format=uh\ndata:\n" + "1\n" * MANY, 701, 1),
    "dl unlabelled": ("dl n=100000 format=el1\ndata:\n1 2\n", 100_000, 1),
    "dl few labels": ("dl labels: a b\nn=100000 format=el1\ndata:\n1 2\n", 100_000, 1),
    "pajek few labels": ('*Vertices 100000\n2 "a"\n*Edges\n1 2\n', 100_000, 1),
}


@pytest.mark.parametrize("case", WITHIN_BOUNDS)
def test_what_a_file_leaves_out_costs_no_work(read, case):
    text, nodes, edges = WITHIN_BOUNDS[case]
    graph = read(text)
    assert (graph.node_count, graph.edge_count) == (nodes, edges)
    with bounded_work(len(text)):
        read(text)


def test_a_declared_width_takes_no_memory_until_values_back_it(read):
    text = "dl nr=1 nc=1000000\ndata:\n1 2\n"
    read("dl n=1\ndata:\n0\n")
    with pytest.raises(coretui.InputError, match="too few values"), bounded_work(len(text)):
        read(text)


TOO_MANY_COPIES = {
    "dot defaults": "graph {" + each("node [k@=1] n@ ") + "}",
    "dot list": "graph {" + each("n@,") + "a [" + each("k@=1 ") + "] }",
    "dot one node": "graph {" + each("a [k@=1] ") + "}",
    "dot long label": 'graph { node [label="' + "x" * 50_000 + '"]' + each(" n@") + "}",
    "dot name in label": "graph {" + "a" * 3000 + ' [label="' + "\\N" * 3000 + '"] }',
    "dot strict": "strict graph { subgraph s {" + each(" n@", 60) + "}"
    + " subgraph s -- subgraph s;" * 20 + "}",
    "gdf": "nodedef>name" + each(",c@ INT DEFAULT 1") + each("\nn@") + GDF_EDGE,
    "cx2": cx2(MANY, MANY),
}  # fmt: skip


@pytest.mark.parametrize("case", TOO_MANY_COPIES)
def test_a_file_that_stands_for_far_more_values_than_it_holds_is_refused(read, monkeypatch, case):
    monkeypatch.setattr(copied_values, "_VALUES_FOR_ANY_FILE", 0)
    with pytest.raises(coretui.InputError, match="stand for over"):
        read(TOO_MANY_COPIES[case])


@pytest.mark.parametrize(
    "text",
    [
        "graph { node [" + each("k@=@ ", 12) + "]" + each(" n@;") + "}",
        "nodedef>name" + each(",k@ INT DEFAULT @", 12) + each("\nn@") + GDF_EDGE,
        cx2(12, MANY),
    ],
    ids=["dot", "gdf", "cx2"],
)
def test_a_dozen_defaults_are_read_however_long_the_file(read, monkeypatch, text):
    monkeypatch.setattr(copied_values, "_VALUES_FOR_ANY_FILE", 0)
    assert read(text).attributes["k11"].values.tolist() == [11] * MANY


def test_a_strict_clique_is_no_repetition(read, monkeypatch):
    monkeypatch.setattr(copied_values, "_VALUES_FOR_ANY_FILE", 0)
    graph = read("strict graph { subgraph s {" + each(" n@", 60) + "} -- subgraph s }")
    assert graph.edge_count == 60 * 59 // 2


def test_a_subgraph_that_is_opened_again_gives_its_new_nodes_to_those_around_it(read):
    graph = read("graph { { subgraph s { a } subgraph s { a b } subgraph s { c } } -- d }")
    assert graph.edge_count == 3


def test_few_labels_stay_with_their_vertices(read):
    graph = read('*Vertices 7\n5 "e"\n2 "b"\n3\n*Edges\n1 2\n')
    assert graph.attributes["label"].cells().tolist() == [None, "b", None, None, "e", None, None]


def test_many_partitions_get_distinct_names_and_few_warnings(read):
    fitting = "*Partition p\n*Vertices 1\n1\n"
    graph = read("*Vertices 1\n*Edges\n" + fitting * 3 + "*Partition q\n*Vertices 1\n" * 50)
    assert list(graph.attributes) == ["p", "p 2", "p 3"]
    assert len(graph.origin.warnings) == 11
    assert graph.origin.warnings[-1].startswith("50 partitions")


def test_an_unclosed_quote_leaves_the_other_cells_of_its_row_quoted(read):
    graph = read("nodedef>name,a,b,c\nn1,'x,\"y\nz\",'it's, so'\nn2" + GDF_EDGE)
    assert [graph.attributes[name].cells()[0] for name in "bc"] == ["y\nz", "it's, so"]


LONG_RUNS = {
    "gdf blanks in a title": "nodedef>name" + " " * LONG + "x\nn1\nn2" + GDF_EDGE,
    "gdf unclosed quotes": "nodedef>name\nn2\nn1," + ("'" + "a" * 40 + ",") * 25_000 + GDF_EDGE,
    "dl blanks": "dl n" + " " * (LONG // 5) + "!\n",
}


@pytest.mark.parametrize("case", LONG_RUNS)
def test_long_runs_are_matched_once(read, case):
    assert read(LONG_RUNS[case]).edge_count == 1


def test_long_runs_in_a_dl_header_are_matched_once(read):
    with pytest.raises(coretui.InputError, match="expected a DL phrase"):
        read("dl n=2 labels" + " " * LONG + "!\n")


def test_long_filters_are_matched_once():
    assert last_name_in("a>1 " + "b" * LONG + " c=") == "c"
    assert last_name_in("a>1 " + '"' * (LONG // 10)) == "a"
    assert names_in("a>1 " * 5000) == ["a"] * 5000
