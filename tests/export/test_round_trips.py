"""Tests that the lists and graphs that we write load back with their exact names."""

import random
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from helpers import analysis_of, run_cli

import coretui
from coretui.analysis.lists import MarksRequest, read_edits, read_seeds
from coretui.export.guard import Guard
from coretui.export.tables import as_table
from coretui.readers.tables.lookalikes import tidy
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.job import Job
from coretui.whatif.edits import Edit

# Many of the odd names look alike, which the reader rightly says.
pytestmark = pytest.mark.filterwarnings("ignore::coretui.InputWarning")

XML_PIECES = [*"\r\n\t\u2028\x85\ufeff#% \"',;=-@aé", "\r\n", "# ", ', "', "'="]
PIECES = [*XML_PIECES, "\0", "\x1b", "\x1a", "\x0c"]


def odd_names(seed, pieces):
    chance = random.Random(seed)
    names = {"".join(chance.choices(pieces, k=chance.randint(1, 4))) for _ in range(8)}
    return sorted(names | {"a", "b", "c"})


def ring(names):
    return list(zip(names, [*names[1:], names[0]], strict=True))


def named_edges(graph):
    return {frozenset(graph.names.take(edge)) for edge in graph.edges()}


@pytest.mark.parametrize("form", ["csv", "tsv", "excel-csv", "json"])
def test_lists_load_back(tmp_path, form):
    path = str(tmp_path / "list")
    for seed in range(40):
        analysis = analysis_of(ring(odd_names(seed, PIECES)))
        graph = analysis.graph
        sources, targets = graph.edges().T
        edits = {
            "action": np.full(len(sources), "remove", object),
            "source": NodeCells(graph, sources),
            "target": NodeCells(graph, targets),
        }
        Guard().write(path, as_table(ResultTable(edits), form))
        expected = [Edit("remove", u, v) for u, v in graph.edges().tolist()]
        assert read_edits(path, graph, Job()) == expected

        nodes = list(range(graph.node_count))
        seeds = {
            "method": np.full(len(nodes), "mine", object),
            "node": NodeCells(graph, np.array(nodes)),
        }
        Guard().write(path, as_table(ResultTable(seeds), form))
        assert read_seeds(path, graph, Job()) == {"mine": tuple(nodes)}
        assert MarksRequest(path).answer(analysis, Job()) == (nodes, [])


@pytest.mark.parametrize("ending", ["csv", "graphml", "gexf"])
def test_saved_graphs_load_back(tmp_path, ending):
    path = tmp_path / f"saved.{ending}"
    for seed in range(40):
        names = odd_names(seed, PIECES if ending == "csv" else XML_PIECES)
        if ending == "csv":  # Of names that a table merges, one is enough.
            names = list({tidy(name): name for name in names}.values())
        result = coretui.analyze(ring(names))
        result.whatif(save_graph=path)
        assert named_edges(coretui.read(path)) == named_edges(result.graph), seed


@pytest.mark.parametrize("name", ["a\t", "\x0c;", "a\rb", "a\0b"])
def test_a_name_in_most_rows_does_not_change_the_separator(tmp_path, name):
    coretui.analyze(ring([name, "b", "c"])).whatif(save_graph=tmp_path / "g.csv")
    assert set(coretui.read(tmp_path / "g.csv").names) == {name, "b", "c"}


def test_saving_names_that_a_table_merges_gives_a_warning(tmp_path):
    nx.write_graphml(nx.Graph(ring(["a", "a ", "b"])), tmp_path / "g.graphml")
    outcome = run_cli("whatif", tmp_path / "g.graphml", "--save-graph", tmp_path / "g.csv")
    assert "'a' and 'a ' will be read back as one node" in outcome.err


def test_half_a_character_is_refused_in_words(tmp_path):
    with pytest.raises(coretui.InputError, match="UTF-8 cannot hold"):
        coretui.analyze([("a", "\ud800")]).whatif(save_graph=tmp_path / "g.csv")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("header_end", ["\n", "\r\n"])
def test_line_ends_outside_quotes_are_still_line_ends(tmp_path, header_end, line_end):
    graph = analysis_of(ring(["a", "b", "c"])).graph
    rows = f'remove,"a",b{line_end}anchor,c,{line_end}'
    (tmp_path / "e.csv").write_bytes(f"action,source,target{header_end}{rows}".encode())
    edits = read_edits(str(tmp_path / "e.csv"), graph, Job())
    assert edits == [Edit("remove", 0, 1), Edit("anchor", 2)]


def test_a_gexf_position_has_all_three_coordinates(tmp_path):
    network = nx.path_graph(2)
    nx.set_node_attributes(network, {0: {"x": 1.5, "y": 2.5, "z": "high"}})
    coretui.analyze(network).whatif(save_graph=tmp_path / "g.gexf")
    positions = ElementTree.parse(tmp_path / "g.gexf").findall(".//{*}position")
    assert [position.attrib for position in positions] == [{"x": "1.5", "y": "2.5", "z": "0.0"}]
    assert coretui.read(tmp_path / "g.gexf").attributes["z"].cells().tolist() == ["high", None]
