"""Tests the formats that declare their number of nodes: Matrix Market, METIS, DIMACS and Pajek."""

import random
from contextlib import suppress
from itertools import product

import networkx as nx
import pytest
from mutations import check_mutations

from coretui.graph.builder import build_graph
from coretui.readers.catalogue import format_named
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.readers.source.document import Document
from coretui.readers.source.source import Source
from coretui.readers.tables import rows
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

FORMATS = {name: format_named(name) for name in ("mtx", "dimacs", "pajek", "metis")}
BANNER = "%%MatrixMarket matrix coordinate real general\n"
HUGE = "9" * 5000


def document(text, suffix=""):
    return Document(Source("file", text.encode(), suffix), ReadOptions(), Job(1))


def recognised_format(text, suffix=""):
    """Return the name of the first of the four formats that recognises the text, or None."""
    for name, format in FORMATS.items():
        if format.recognises(document(text, suffix)):
            return name
    return None


def load(text, suffix=""):
    file = document(text, suffix)
    name = recognised_format(text, suffix)
    return build_graph(FORMATS[name].read(file), file.origin(name))


def edges_of(graph):
    return {frozenset((graph.names[u], graph.names[v])) for u, v in graph.edges().tolist()}


def pairs(text):
    """Return the edges in a text such as '1-2 2-3'."""
    return {frozenset(pair.split("-")) for pair in text.split()}


def random_network(seed):
    network = nx.gnm_random_graph(9 + seed, 8 + 2 * seed, seed)
    return nx.convert_node_labels_to_integers(network, 1)


def each_edge(network, template):
    """Return a line for each edge, with its two ends filled into the template."""
    return "".join(template.format(u, v) + "\n" for u, v in network.edges)


def coordinate(banner, entry):
    """Return a writer of Matrix Market's sparse layout. A writer turns a network into text."""
    return lambda g: f"{banner}\n% note\n\n{len(g)} {len(g)} {g.size()}\n" + each_edge(g, entry)


def array(field, symmetry):
    """Return a writer of Matrix Market's dense layout."""

    def write(g):
        # An entry is stored if its row is at least this far below the diagonal.
        least_depth = {"general": -len(g), "skew-symmetric": 1}.get(symmetry, 0)
        zero, nonzero = ("0 0.0", "0 -2") if field == "complex" else ("0.0e+00", "-2.5E-3")
        stored = [(row, column) for column, row in product(g, g) if row - column >= least_depth]
        body = [nonzero if g.has_edge(*entry) else zero for entry in stored]
        head = f"%%MatrixMarket matrix array {field} {symmetry}\n{len(g)} {len(g)}\n"
        return head + "\n".join(body) + "\n"

    return write


def metis(code, node_values, weight="", ending="\n"):
    """Return a METIS writer. `code` ends the header, and `weight` follows each neighbour."""

    def write(g):
        lines = ["7 " * node_values + " ".join(f"{v}{weight}" for v in g[u]) for u in g]
        lines.insert(3, "% between")
        return f"% top\n{len(g)} {g.size()} {code}\n" + "\n".join(lines).rstrip() + ending

    return write


def dimacs(kind, edge):
    """Return a DIMACS writer for a kind of problem and a template of an edge's line."""
    return lambda g: f'c "one\nc\np {kind} {len(g)} {g.size()} 9\nn 1 5\n' + each_edge(g, edge)


def pajek(heading, edge, before="", after=""):
    """Return a Pajek writer that lists the edges under a heading, between two other texts."""
    return lambda g: f"{before}*Vertices {len(g)}\n{heading}\n{each_edge(g, edge)}{after}"


def pajek_lists(g):
    lines = (" ".join(map(str, [u, *g[u]])) for u in g)
    return f"*vertices {len(g)}\n*ARCSLIST\n" + "\n".join(lines) + "\n"


def pajek_matrix(g):
    """Write a Pajek matrix whose lines break at other places than its rows."""
    values = []
    for u, v in product(g, g):
        separator = "\n" if (u + v) % 5 == 0 else " "
        values.append(f"{g.has_edge(u, v):d}{separator}")
    return f"*Vertices {len(g)}\n*Matrix\n" + "".join(values) + "\n"


WRITERS = [
    ("mtx", coordinate("%%MatrixMarket matrix coordinate pattern symmetric", "{1} {0}")),
    ("mtx", coordinate("%matrixmarket MATRIX Coordinate real general ", "{}\t{} .5")),
    ("mtx", coordinate("%%MatrixMarket matrix coordinate complex hermitian", "{:e} {:03} 1 2")),
    ("mtx", coordinate("% no banner", "{} {}")),
    *(("mtx", array("real", kind)) for kind in ("general", "symmetric", "skew-symmetric")),
    ("mtx", array("complex", "hermitian")),
    ("metis", metis("", 0)),
    ("metis", metis("0", 0, ending="\n" * 30)),
    *(("metis", metis(code, 0, " 3")) for code in ("1", "001")),
    *(("metis", metis(code, 1)) for code in ("10", "100")),
    ("metis", metis("011 2", 2, " 40")),
    ("metis", metis("111 3", 4, " 2")),
    ("dimacs", dimacs("edge", "e {} {}")),
    ("dimacs", dimacs("col", "e {0} {1}\nc both\ne {1} {0}")),
    ("dimacs", dimacs("min", "a {} {} 0 4 -2")),
    ("dimacs", dimacs("tw", "{} {}")),
    ("pajek", pajek("*Arcs\n*Edges", "{} {} 2 c Blue", "% top\n*Network x\n")),
    ("pajek", pajek('*Arcs :1 "likes"', "{} {} 1 [1-*]\n% note")),
    ("pajek", pajek("*edges", "2: {} {}", after="*Partition p\n*Vertices 2\n1\n1\n")),
    ("pajek", pajek("*Edgeslist", "{} {}", "*Vector v\n*Vertices 1\n.5\n*Network n\n")),
    ("pajek", pajek_lists),
    ("pajek", pajek_matrix),
]


@pytest.mark.parametrize(("name", "write"), WRITERS)
def test_random_graphs_come_back(name, write, tmp_path, monkeypatch):
    for seed in range(6):
        monkeypatch.setattr(rows, "WINDOW_BYTES", 40 if seed % 2 else 4096)
        network = random_network(seed)
        path = tmp_path / "graph"
        path.write_text(write(network))
        graph = read_graph(str(path), ReadOptions(), Job(1))
        assert (graph.origin.format, graph.origin.warnings) == (name, ())
        assert list(graph.names) == list(map(str, network))
        assert edges_of(graph) == {frozenset(map(str, edge)) for edge in network.edges}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "write"), WRITERS)
def test_mutated_files_load_or_are_refused(name, write):
    rng = random.Random(1)

    def read(text):
        for format in FORMATS.values():
            format.recognises(document(text + "\n", rng.choice(["", ".mtx", ".graph"])))
        with suppress(InputError):
            rng.choice(list(FORMATS.values())).read(document(text + "\n"))
        return FORMATS[name].read(document(text + "\n"))

    original = write(random_network(0))
    check_mutations(read, original, damaged=25, seed=original)


@pytest.mark.parametrize("suffix", ["", ".graph", ".mtx", ".net"])
def test_edge_lists_are_never_claimed(suffix):
    texts = ["c p\np e\ne c\n", "p e 1 2\ne c 3 4\n", "5 0\n", "4 3\n1 2\n2 3\n3 4\n", "e 1 2\n"]
    for seed in range(30):
        edges = list(random_network(seed).edges)
        random.Random(seed).shuffle(edges)
        texts += ["".join(f"{v} {u}{weight}\n" for u, v in edges) for weight in ("", " 1", " 10")]
    assert [text for text in texts if recognised_format(text, suffix)] == []


@pytest.mark.parametrize(
    ("text", "nodes", "edges", "note"),
    [
        (BANNER + "% 9 9 2\n2 1\n5 2\n", 3, "1-2 2-5", "commented out"),
        (BANNER + "% 9 9 2\n5 4 1\n2 1 1\n", 4, "4-5 1-2", "commented out"),
        (BANNER + "% 2 9 9\n5 4 1\n2 1 1\n", 4, "4-5 1-2", "commented out"),
        (BANNER + "% 9 9 1\n9 9 1\n2 1 3\n", 9, "1-2", "weights"),
        (BANNER + "% 2 3 1\n1 1 7\n", 2, "L1-R1", "bipartite"),
        (BANNER + "2 3 2\n1 1 1\n2 3 1\n", 5, "L1-R1 L2-R3", "bipartite"),
        (BANNER + "3 3 2\n1 1 1\n2 3 0\n", 3, "2-3", "value 0"),
        ("%%MatrixMarket matrix array real general\n1 2\n0\n1\n", 3, "L1-R2", "bipartite"),
        ("p sp 3 1\na 1 2 5\n", 3, "1-2", "directions"),
        ("p ocr 2 2 1\n1 4\n", 4, "1-4", ""),
        ("p edge 3 4\ne 1 2\ne 2 3\n", 3, "1-2 2-3", ""),
        ("*Vertices 3\n*Edges\n0 2\n", 3, "0-2", "from 0"),
        ('*Vertices 3\n1 "a"\n3 c\n*Arcs\n1 2\n', 3, "a-2", "directions"),
        ('*Vertices 3\n1 #a\n2 b\n3 "c d"\n*Edges\n#a b\n', 3, "#a-b", "by label"),
        ("*Vertices 3\n1 3\n2 7\n3 1\n*Edges\n3 7\n", 3, "3-7", "by label"),
        ("*Vertices 2\n10 a\n20 b\n*Edges\n10 20\n", 2, "a-b", ""),
        ("*Vertices 5 2\n*Matrix\n1 0 0\n0 0 2\n", 5, "1-3 2-5", "weights"),
    ],
)
def test_variants(text, nodes, edges, note):
    graph = load(text)
    assert (graph.node_count, edges_of(graph), graph.origin.warnings) == (nodes, pairs(edges), ())
    assert note in " ".join(graph.origin.notes)


def test_pajek_as_networkx_writes_it():
    network = nx.relabel_nodes(random_network(3), lambda node: f"node {node * 7}")
    graph = load("\n".join(nx.generate_pajek(network)) + "\n")
    assert edges_of(graph) == set(map(frozenset, network.edges))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (BANNER + "3 3 1\n1 2 1\n0.5 x\n", "line 4: text after"),
        (BANNER + "3 3 2\n1 2 1\n", "2 entries declared but 1 found"),
        (BANNER + "1 2 0.5\n", "no size line"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n1\n", "4 entries declared"),
        ("6 5\n2 3 4\n1\n1 5\n", "6 node lines declared but 3 found"),
        ("3 2\n2 3 3\n1\n\n", "only one of their ends"),
        ("3 1\n2 3\n1\n1\n", "more are listed"),
        ("p edge 3 3\ne 1 2\n", "3 edges declared but 1 found"),
        ("p sp 3 2\na 1 2\n", "2 edges declared but 1 found"),
        ("*Vertices 2\n*Edges 2\n1 2\n", "2 edges declared"),
        ("*Vertices 2\n1 a\n", "no section"),
        ("title\n*Vertices 2\n*Edges\n", "line 1: text before"),
        ("*Vertices 2\n*Edges\n*Network b\n*Vertices 3\n*Edges\n1 3\n", "line 3: another network"),
    ],
)
def test_warnings(text, warning):
    assert warning in " ".join(load(text, ".graph").origin.warnings)


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("mtx", BANNER + "3 3 1\n4 1 1\n", 3, "outside"),
        ("mtx", BANNER + "3 3 1\n0 1 1\n", 3, "outside"),
        ("mtx", BANNER + "3 3 2\nx\n1 2 1\n", 3, "expected a matrix entry"),
        ("mtx", BANNER + f"{HUGE} {HUGE} 1\n", 2, "memory"),
        ("mtx", BANNER.replace("general", "symmetric") + "2 3 0\n", 2, "square"),
        ("mtx", "%%MatrixMarket vector array real general\n2\n", 1, "vector"),
        ("metis", "a b\n", 1, "header"),
        ("metis", f"{HUGE} 1\n", 1, "memory"),
        ("metis", "2 1\n2\n3\n", 3, "from 1 to 2"),
        ("metis", "2 1\n2\n1\n1\n", 4, "more lines"),
        ("metis", "2 1 1\n2\n1 1\n", 2, "weight"),
        ("dimacs", f"p edge {HUGE} 1\n", 1, "memory"),
        ("dimacs", "p cnf 2 1\n1 -2 0\n", 1, "not a graph"),
        ("dimacs", "p edge 2 1\ne 1 3\n", 2, "from 1 to 2"),
        ("dimacs", "p edge 2 1\np edge 2 1\n", 2, "expected an edge"),
        ("pajek", "a b\n", 1, "Vertices"),
        ("pajek", f"*Vertices {HUGE}\n", 1, "memory"),
        ("pajek", "*Vertices 2\n1\n1\n", 3, "twice"),
        ("pajek", "*Vertices 2\n3 c\n", 2, "beyond"),
        ("pajek", "*Vertices 3\n0 a\n3 c\n", 3, "beyond"),
        ("pajek", "*Vertices 2\n*Edges\n0 2\n", 3, "not a declared vertex"),
        ("pajek", "*Vertices 2\n1 a\n2 a\n*Edges\na 1\n", 5, "several"),
        ("pajek", "*Vertices 2\n*Edges\n1\n", 3, "two vertices"),
        ("pajek", "*Vertices 2\n*Matrix\n0 1 0\n", 2, "4 values"),
        ("pajek", "*Vertices 2\n*Events\n", 2, "not supported"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_refusals(name, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        FORMATS[name].read(document(text))
    assert caught.value.line == line
    assert len(str(caught.value)) < 160
