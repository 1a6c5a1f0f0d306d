"""`rank` writes its nodes as a graph, which other libraries read back as that part of the input."""

import math
import random
from io import BytesIO

import igraph
import networkx as nx
import pytest
from app_driver import app_test, open_app
from helpers import FAMILIES, KARATE, LESMIS, SAMPLES, analysis_of, run_cli, run_process

from coretui.analysis.rank import RankRequest
from coretui.analysis.subgraph import RankedGraphRequest
from coretui.analysis.whatif import EditedGraphRequest
from coretui.export.graph_files import as_graph_file
from coretui.export.networks import as_networkx
from coretui.runtime.job import Job
from coretui.whatif.edits import Edit

PARSERS = {"graphml": nx.parse_graphml, "gexf": lambda text: nx.read_gexf(BytesIO(text.encode()))}
each_form = pytest.mark.parametrize("form", PARSERS)
ODD_WEIGHTS = "source,target,weight\na,b,1\nb,a,3\nb,c,-2\na,c,\nc,d,inf\nd,e,high\n"


def written(form, *arguments):
    outcome = run_cli(*arguments, "--to", form)
    assert outcome.status == 0, outcome.err
    return PARSERS[form](outcome.out)


def weights(network):
    return {frozenset(ends): weight for *ends, weight in network.edges(data="weight")}


def listed(analysis, **options):
    return RankedGraphRequest(RankRequest(**options)).answer(analysis, Job())


@each_form
def test_a_filter_on_the_core_gives_the_k_core_and_no_weights_are_made_up(form):
    network = written(form, "rank", KARATE, "--where", "core>=3")
    assert weights(network) == weights(nx.k_core(nx.read_edgelist(KARATE), 3))
    assert set(weights(network).values()) == {None}


@each_form
def test_it_has_the_rows_and_columns_of_the_table(form):
    flags = "--by", "degree", "--top", 12, "--with", "knockout,cost,optimal"
    rows = run_cli("rank", LESMIS, *flags).rows
    network = written(form, "rank", LESMIS, *flags)
    assert list(network) == [row["node"] for row in rows]
    assert weights(network) == weights(nx.read_edgelist(LESMIS).subgraph(network))
    for row in rows:
        values = network.nodes[row.pop("node")]
        del row["rank"]
        assert {name: str(values[name]).lower() for name in row} == row


@each_form
def test_odd_weights_are_kept_and_missing_ones_stay_missing(form):
    outcome = run_process("rank", "-", "--to", form, stdin=ODD_WEIGHTS.encode())
    expected = {"ab": 3, "bc": -2, "ac": None, "cd": math.inf, "de": None}
    assert weights(PARSERS[form](outcome.out)) == {frozenset(k): v for k, v in expected.items()}
    assert "but for 2 with no number" in outcome.err


def test_igraph_reads_weights_infinity_and_missing_values(tmp_path):
    source = tmp_path / "odd.csv"
    source.write_text(ODD_WEIGHTS + "f,f,1\n")
    run_cli("rank", source, "--with", "cost", "--to", "graphml", "-o", tmp_path / "out.graphml")
    graph = igraph.Graph.Read_GraphML(str(tmp_path / "out.graphml"))
    assert graph.vs["core"] == graph.coreness()
    assert graph.es[graph.get_eid("c", "d")]["weight"] == math.inf
    assert math.isnan(graph.es[graph.get_eid("a", "c")]["weight"])
    assert graph.vs.find("f")["rs_id"] == math.inf
    assert math.isnan(graph.vs.find("f")["cost"])


@each_form
def test_the_chosen_weight_counts_only_the_records_that_pass(form):
    expected = {}
    for line in (SAMPLES / "messages.csv").read_text().splitlines()[1:]:
        date, sender, recipient, words = line.split(",")
        pair = frozenset((sender, recipient))
        if date >= "2024-04" and len(pair) == 2:
            expected[pair] = max(expected.get(pair, 0), int(words))
    reading = "--edges-where", "date>=2024-04", "--nodes", SAMPLES / "people.csv"
    flags = "--weight", "words", "--with", "team"
    network = written(form, "rank", SAMPLES / "messages.csv", *reading, *flags)
    assert weights(network) == expected
    assert all("team" in data and "attr_team" not in data for data in network.nodes.values())


@pytest.mark.parametrize("name", FAMILIES)
def test_networkx_gets_the_callers_own_nodes_with_their_weights(name):
    chooser = random.Random(name)
    network = nx.relabel_nodes(FAMILIES[name], lambda node: (node, "x"))
    for _, _, data in network.edges(data=True):
        data.clear()
        if chooser.random() < 0.8:
            data["weight"] = chooser.uniform(-1, 1)
    for k in (0, 2, 99):
        found = as_networkx(listed(analysis_of(network), where=f"core>={k}"))
        expected = nx.k_core(network, k)
        assert set(found) == set(expected)
        assert weights(found) == weights(expected)
        assert dict(found.nodes(data="degree")) == dict(network.degree(found))


def test_after_edits_the_edges_left_keep_their_weights_and_a_new_one_has_none():
    network = nx.karate_club_graph()
    analysis = analysis_of(network)
    edits = [Edit("remove-node", 2), Edit("remove", 0, 1), Edit("insert", 5, 33)]
    edited = analysis.with_graph(EditedGraphRequest(edits).answer(analysis, Job()))
    part = listed(edited)
    expected = network.copy()
    expected.remove_node(2)
    expected.remove_edge(0, 1)
    expected.add_edge(5, 33)
    found = as_networkx(part)
    assert weights(found) == weights(expected)
    assert dict(found.nodes(data="core")) == nx.core_number(expected)
    assert dict(found.nodes(data="club")) == dict(expected.nodes(data="club"))
    assert "".join(as_graph_file(part, "edges.csv").pieces).startswith("source,target,weight\n")


def test_a_name_alone_still_gets_csv_and_advice(tmp_path):
    path = tmp_path / "x.graphml"
    assert "--to graphml writes that" in run_cli("rank", KARATE, "-o", path).err
    assert path.read_text() == run_cli("rank", KARATE).out
    assert "--to" not in run_cli("rank", KARATE, "--plot", "core", "-o", path).err
    assert "as GEXF, despite" in run_cli("rank", KARATE, "--to", "gexf", "-o", path).err


@each_form
@pytest.mark.parametrize("command", [["deps"], ["map", "--piece", 2], ["node", "0"]])
def test_other_commands_with_a_graph_take_the_format_or_the_name(command, form, tmp_path):
    name, *rest = command
    run_cli(name, KARATE, *rest, "-o", tmp_path / f"x.{form}")
    assert run_cli(name, KARATE, *rest, "--to", form).out == (tmp_path / f"x.{form}").read_text()


@pytest.mark.parametrize(
    "command", [["rank", "--plot", "core"], ["rank", "--json"], ["collapse"], ["spread"]]
)
def test_an_answer_that_is_no_graph_refuses_the_format(command):
    name, *rest = command
    outcome = run_cli(name, KARATE, *rest, "--to", "graphml")
    assert (outcome.status, outcome.out) == (2, "")
    assert "--to" in outcome.err


def test_an_empty_graph_is_written_with_the_reason():
    outcome = run_cli("rank", KARATE, "--where", "core>9", "--to", "graphml")
    assert len(nx.parse_graphml(outcome.out)) == 0
    assert "no node meets the filter" in outcome.err


@app_test
async def test_the_nodes_pane_exports_the_rows_on_screen(tmp_path):
    async with open_app(LESMIS) as ui:
        await ui.press("f")
        await ui.answer("core>=8")
        await ui.press("e", "down", "enter")
        assert "lesmis-nodes.graphml" in ui.text
        await ui.answer(tmp_path / "out.graphml")
        await ui.press("space", "space", "e", "down", "enter")
        await ui.answer(tmp_path / "marked.gexf")
    on_screen = "core,dependants,weak_edges,knockout,exposure"
    expected = run_cli("rank", LESMIS, "--where", "core>=8", "--only", on_screen, "--to", "graphml")
    assert (tmp_path / "out.graphml").read_text() == expected.out
    assert len(nx.read_gexf(tmp_path / "marked.gexf")) == 2
