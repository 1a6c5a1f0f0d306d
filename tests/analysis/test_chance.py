"""The ranges by chance: their values, their sides, their progress and their sentences."""

import csv

import networkx as nx
import numpy as np
import pytest
from helpers import FAMILIES, analysis_of, write_edges

import coretui
from coretui.analysis.base import Analysis
from coretui.analysis.chance import ChanceRange, ChanceRequest
from coretui.graph.simple import Graph
from coretui.measures.chance import CHANCE_MEASURES, shuffle_and_measure
from coretui.measures.shuffle import Shuffler
from coretui.report.chance import chance_caveats, chance_sentences, draw_ranges
from coretui.runtime.errors import Cancelled, InputError
from coretui.runtime.job import Job

KARATE = FAMILIES["karate"]
# People and events share the ids 1 to 9. The last pair is a component of its own.
ATTENDANCE = [(u, v) for u in range(1, 10) for v in range(1, 8) if (u * u + v) % 3] + [(20, 20)]


def chance_of(network, runs=100):
    return ChanceRequest(runs).answer(analysis_of(network), Job())


def assert_copies_keep_the_sides(graph, is_left):
    assert graph.is_left.tolist() == is_left
    shuffler = Shuffler(graph, seed=0)
    shuffler.start_chain(0)
    assert shuffler.swap(10 * graph.edge_count, Job()) > 0
    assert (graph.is_left[graph.slot_owners()] != graph.is_left[shuffler.adjacency()[1]]).all()


def left_by_name(graph):
    return [name.startswith("L") for name in graph.names]


@pytest.mark.parametrize("runs", [1, 2, 9, 100])
def test_a_range_ends_at_values_of_copies_and_holds_95_percent_of_them(runs):
    chance = chance_of(KARATE, runs)
    assert chance.runs == runs
    for name, values in zip(CHANCE_MEASURES, chance.copies.values.T, strict=True):
        _, low, median, high = chance.ranges[name]
        assert {low, high} <= set(values)
        assert median == np.median(values)
        assert max(np.mean(values < low), np.mean(values > high)) <= 0.025
        assert min(np.mean(values <= low), np.mean(values >= high)) >= 0.025


def test_core_by_chance_is_the_mean_over_all_graphs_with_the_degrees():
    # These degrees give 7 graphs: a triangle and an edge, or a path through it in 6 orders.
    network = nx.Graph([(0, 1), (1, 2), (2, 0), (3, 4)])
    mean_core = chance_of(network, 4000).copies.mean_core
    assert mean_core == pytest.approx([1 + 1 / 7] * 3 + [1, 1], abs=0.03)


@pytest.mark.parametrize(
    "file", ["jazz.mtx", "as19990309.txt", "inf-openflights.edges", "inf-power.mtx", "ca-GrQc.mtx"]
)
def test_public_graphs_agree_with_an_independent_shuffle(data, file):
    graph = coretui.read(data / "graphs/paper" / file)
    chance = ChanceRequest().answer(Analysis(graph), Job())
    with (data / "targets/chance.tsv").open() as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["file"] == file]
    assert rows
    for row in rows:
        found = chance.ranges[row["measure"]]
        values = chance.copies.values[:, CHANCE_MEASURES.index(row["measure"])]
        assert found.observed == pytest.approx(float(row["observed"]), abs=1e-4)
        error_of_difference = values.std() * (2 / len(values)) ** 0.5
        assert abs(values.mean() - float(row["mean"])) <= 4 * error_of_difference
        assert float(row["low"]) <= found.median <= float(row["high"])


@pytest.mark.parametrize("component", [None, "largest"])
def test_sides_are_kept_when_asked_for(tmp_path, component):
    path = write_edges(tmp_path / "g.txt", ATTENDANCE)
    graph = coretui.read(path, bipartite=True, component=component)
    assert ("L20" in list(graph.names)) == (component is None)
    assert_copies_keep_the_sides(graph, left_by_name(graph))


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("out.events", "% bip unweighted\n"),
        ("g.mtx", f"%%MatrixMarket matrix coordinate pattern general\n20 21 {len(ATTENDANCE)}\n"),
    ],
)
def test_sides_are_kept_when_the_file_declares_them(tmp_path, name, header):
    path = write_edges(tmp_path / name, ATTENDANCE)
    path.write_text(header + path.read_text())
    graph = coretui.read(path)
    assert_copies_keep_the_sides(graph, left_by_name(graph))


def test_sides_follow_their_nodes_when_labels_change_the_order(tmp_path):
    path = write_edges(tmp_path / "g.txt", ATTENDANCE)
    names = list(coretui.read(path, bipartite=True).names)
    nodes = tmp_path / "nodes.csv"
    nodes.write_text("id,title\n" + "".join(f"{name},n{name[::-1]}\n" for name in names))
    graph = coretui.read(path, bipartite=True, nodes=nodes, label="title")
    is_left = [name.endswith("L") for name in graph.names]
    assert is_left != sorted(is_left, reverse=True)
    assert_copies_keep_the_sides(graph, is_left)


def test_edits_keep_the_sides_unless_an_edge_joins_one_side_to_itself(tmp_path):
    graph = coretui.read(write_edges(tmp_path / "g.txt", ATTENDANCE), bipartite=True)

    def with_edges(edges):
        return graph.with_adjacency(Graph.from_ends(edges, graph.names, graph.origin).adjacency)

    edges = graph.edges()
    without_first = with_edges(edges[edges[:, 0] > 0]).among(np.arange(graph.node_count) > 0)
    assert_copies_keep_the_sides(without_first, left_by_name(without_first))
    assert with_edges(np.vstack((edges, [[0, 1]])).astype(edges.dtype)).is_left is None


def test_progress_rises_to_the_end_and_drafts_grow(monkeypatch):
    monkeypatch.setattr("coretui.runtime.job.REPORT_SECONDS", 0)
    analysis = analysis_of(KARATE)
    request = ChanceRequest(20)
    shares = []
    drafts = []

    def progress(stage, share):
        if stage == "shuffled copies":
            shares.append(share)
            drafts.append(request.draft(analysis))

    request.answer(analysis, Job(1, progress))
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert shares[1] > 0 and drafts[1] is None  # It moves before the first copy.
    assert sorted({draft.runs for draft in drafts if draft}) == list(range(1, 20))
    assert request.draft(analysis) is None


def test_many_runs_make_few_drafts():
    sizes = []
    graph = analysis_of(KARATE).graph
    shuffle_and_measure(graph, 1000, 0, Job(1), lambda values: sizes.append(len(values)))
    assert len(sizes) < 100
    assert sizes[-1] > 950


@pytest.mark.parametrize("threads", [1, 4])
def test_cancelling_leaves_no_draft_and_no_trace(threads):
    analysis = analysis_of(KARATE)
    job = Job(threads)

    class CancellingDrafts(dict):
        def __setitem__(self, request, draft):
            super().__setitem__(request, draft)
            job.cancel()

    analysis.draft_answers = CancellingDrafts()
    with pytest.raises(Cancelled):
        ChanceRequest().answer(analysis, job)
    assert ChanceRequest().draft(analysis) is None
    assert ChanceRequest().answer(analysis, Job()).ranges == chance_of(KARATE).ranges


def test_scarce_memory_means_fewer_threads_and_then_a_refusal(monkeypatch):
    expected = chance_of(KARATE).ranges
    shufflers = []

    def counted(*arguments):
        shufflers.append(Shuffler(*arguments))
        return shufflers[-1]

    monkeypatch.setattr("coretui.measures.chance.Shuffler", counted)
    monkeypatch.setattr("coretui.measures.chance.memory_limit", lambda: 20_000)
    assert ChanceRequest().answer(analysis_of(KARATE), Job(4)).ranges == expected
    assert len(shufflers) == 1
    monkeypatch.setattr("coretui.runtime.memory.memory_limit", lambda: 1000)
    with pytest.raises(InputError, match="shuffling this graph would need"):
        chance_of(KARATE)


@pytest.mark.parametrize(
    ("found", "words"),
    [
        ((0.5, 0.4, 0.5, 0.6), "50% of the 34 nodes with an edge are vulnerable, against 40% to"),
        (
            (0.838, 0.841, 0.85, 0.86),
            "83.8% of the 34 nodes with an edge are vulnerable, against 84.1%",
        ),
        ((0.9, 0.83, 0.84, 0.85), "somewhat more, but close"),
        ((0.03, 0.005, 0.01, 0.02), ": more than the degrees alone give"),
        ((0.3, 0.6, 0.7, 0.8), ": fewer than the degrees alone give"),
    ],
)
def test_the_sentence_on_the_share_agrees_with_its_numbers(found, words):
    chance = chance_of(KARATE)
    chance.ranges["vulnerable"] = ChanceRange(*found)
    assert words in chance_sentences(chance)[2]


def test_nodes_without_an_edge_are_said_to_be_left_out():
    sentence = chance_sentences(chance_of(nx.disjoint_union(KARATE, nx.empty_graph(3))))[2]
    assert "of the 34 nodes" in sentence
    assert "leaves out 3 nodes" in sentence


@pytest.mark.parametrize(
    ("network", "runs", "words"),
    [
        (KARATE, 100, []),
        (FAMILIES["tree-0"], 100, []),
        (KARATE, 10, ["ranges are rough"]),
        (FAMILIES["square-lattice"], 100, ["the copies mix them"]),
        (nx.complete_multipartite_graph(2, 2, *[1] * 8), 100, ["few swaps"]),
    ],
)
def test_caveats(network, runs, words):
    caveats = chance_caveats(chance_of(network, runs))
    assert len(caveats) == len(words)
    assert all(word in caveat for word, caveat in zip(words, caveats, strict=True))


@pytest.mark.parametrize("width", [40, 80])
def test_the_chart_fits_and_puts_the_mark_on_the_right_side(width):
    chance = chance_of(KARATE)
    chance.ranges["max_core"] = ChanceRange(10, 3, 4, 5)
    lines = [line.plain for line in draw_ranges(chance, width, ascii_only=True)]
    assert all(len(line) <= width and line.isascii() for line in lines)
    assert lines[1].endswith(".O above")
    assert "=" in lines[1]
