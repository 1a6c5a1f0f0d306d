"""The report says what the other questions answer, and nothing in it acts or fetches."""

import re
import shlex
from itertools import combinations

import networkx as nx
import pytest
from helpers import FAMILIES, LESMIS, SAMPLES, run_cli, write_edges
from report_page import HOSTILE, parse, read_page

import coretui
from coretui.analysis.base import Analysis
from coretui.analysis.report import MOST_ROWS, QUESTIONS, SEED_METHODS, ReportRequest
from coretui.analysis.summary import SummaryRequest
from coretui.report.page import rings
from coretui.report.summary import summary_findings
from coretui.runtime.errors import Cancelled
from coretui.runtime.job import Job

EDITS = ("--remove-node", "Cosette", "--remove", "Valjean", "Javert")


@pytest.fixture(scope="module")
def result():
    return coretui.analyze(LESMIS)


@pytest.fixture(scope="module")
def page(result):
    return parse(result.report())


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Return a function that runs the command in an empty folder and gives its page."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        outcome = run_cli("report", *arguments, "-o", "made.html")
        assert (outcome.status, outcome.out) == (0, ""), outcome.err
        return read_page(tmp_path / "made.html")

    return run


def test_the_findings_are_the_overviews_as_text_and_on_the_page(result, page):
    found = summary_findings(SummaryRequest().answer(Analysis(result.graph), Job()))
    assert [each.text for each in page.section("findings").all("strong")] == [f.text for f in found]
    lines = [line.strip() for line in run_cli("report", LESMIS).out.splitlines() if line]
    assert lines[1:] == [text for finding in found for text in (finding.text, finding.detail)]


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question.by)
def test_the_top_nodes_are_those_of_rank(result, page, question):
    ranked = list(result.rank(question.by, ascending=question.ascending, with_=question.by))
    if question.ties_by:
        ranked.sort(key=lambda row: (-row[question.by], -row[question.ties_by]))
    card = page.card(question.text)
    at = 1 + question.columns.index(question.by)
    values = [row[question.by] for row in ranked]
    assert card.names == [row["node"] for row in ranked[:10]]
    assert [float(row[at]) for row in card.rows] == pytest.approx(values[:10], rel=0.01)
    tied = re.search(r"(\d+) more nodes? tie", card.text)
    assert int(tied[1] if tied else 0) == values[10:].count(values[9])


def test_the_critical_edges_and_nodes_are_those_of_critical(result, page):
    plans = {"edges": result.critical(remove=5), "nodes": result.critical(remove_nodes=5)}
    for things, plan in plans.items():
        card = page.card(f"Critical {things}")
        assert card.names == [n for row in plan for n in (row["source"], row["target"]) if n]
        assert [int(row[-1]) for row in card.rows] == plan["changed"]


def test_the_curves_are_those_of_spread(result, page):
    spreads = {
        "Reached from few seeds": result.spread(SEED_METHODS, scenario="few-seeds"),
        "Reached from a fifth of the nodes": result.spread(SEED_METHODS[:-1], runs=10),
    }
    for title, spread in spreads.items():
        final = {row["method"]: f"{row['reached_pct']:.2f}%" for row in spread if row["t"] == 15}
        listed = {row[0].split()[0]: row[1] for row in page.card(title).rows}
        assert listed.pop("average") and listed == final
    assert page.card("The seeds of greedy").names == result.seeds(scenario="few-seeds")["node"]
    section = page.section("spread")
    assert section.text.count("the epidemic threshold (") == 2
    assert section.text.count("drawn afresh for each run") == 2
    assert len(section.all("polyline")) == 2 * len(SEED_METHODS) + 1
    assert set(SEED_METHODS) <= {label.text for label in section.all("text")}


def test_the_map_has_every_connected_core_and_every_node(page):
    network = nx.read_edgelist(LESMIS)
    pieces = {
        frozenset(nodes): k
        for k in range(max(nx.core_number(network).values()) + 1)
        for nodes in nx.connected_components(nx.k_core(network, k))
    }
    tips = [tip.text.partition(" nodes")[0] for tip in page.section("map").all("title")]
    assert sorted(tips) == sorted(f"{k}-core: {len(nodes)}" for nodes, k in pieces.items())
    assert sum(dots.attributes["d"].count("M") for dots in page.styled("dots")) == len(network)


def test_a_large_graph_draws_a_share_of_its_nodes_and_says_so(result, monkeypatch):
    monkeypatch.setattr(rings, "_MOST_DOTS", 20)
    page = parse(result.report(budget=0))
    assert sum(dots.attributes["d"].count("M") for dots in page.styled("dots")) == 20
    assert "One node in 4 is drawn" in page.section("map").text


def test_sampled_values_are_marked_as_sampled(page, report):
    assert "is_id (sampled)" in page.section("nodes").text
    assert "sampled" not in report(LESMIS, "--trials", "exact").section("nodes").text.lower()


def test_nodes_come_with_their_labels(report):
    options = "--nodes", SAMPLES / "people.csv", "--label", "name"
    page = report(SAMPLES / "messages.csv", *options)
    ranked = run_cli("rank", SAMPLES / "messages.csv", *options, "--with", "team").rows
    teams = {row["node"]: row["team"] for row in ranked}
    card = page.card(QUESTIONS[0].text)
    assert len(card.rows) == 10
    assert all(teams[name] in row[0] for name, row in zip(card.names, card.rows, strict=True))


def test_edits_are_reported_beside_the_graph_as_read(report, page):
    edited = report(LESMIS, *EDITS)
    changes = [row for row in run_cli("whatif", LESMIS, *EDITS).rows if row["core_after"]]
    assert edited.card("The nodes that change").rows == [list(row.values()) for row in changes]
    assert edited.section("nodes").text == page.section("nodes").text
    assert page.section("edits") is page.section("marked") is None


def test_applied_edits_give_the_report_of_the_edited_graph(report):
    run_cli("whatif", LESMIS, *EDITS, "--save-graph", "edited.graphml")
    applied = report(LESMIS, *EDITS, "--apply", "--mark", "Cosette", "--mark", "Marius")
    saved = report("edited.graphml", "--mark", "Marius")
    assert applied.section("marked").names == ["Marius"]
    for anchor in ("marked", "nodes", "critical"):
        assert applied.section(anchor).names == saved.section(anchor).names


def test_the_filter_chooses_the_top_nodes(report, result):
    where = "core<5 and degree>1"
    page = report(LESMIS, "--where", where)
    kept = result.rank(where=where)["node"]
    assert set() < set(page.section("nodes").names) <= set(kept)
    assert f"keeps {len(kept)} nodes" in page.all("header")[0].text
    assert page.styled("halo")[0].attributes["d"].count("M") == len(kept)
    assert report(LESMIS, "--where", "core>99").section("nodes").names == []


def test_marks_come_from_a_file_too(report, tmp_path):
    (tmp_path / "mine.txt").write_text("Myriel\nNobody\n")
    page = report(LESMIS, "--marks", "mine.txt", "--mark", "Javert")
    assert page.section("marked").names == ["Javert", "Myriel"]
    assert "no node goes by 'Nobody'" in run_cli("report", LESMIS, "--marks", "mine.txt").err


def test_the_command_on_the_page_makes_the_same_page(report, tmp_path):
    page = report(
        *(LESMIS, *EDITS, "--apply", "--where", "core>2 degree<9", "--mark", "Marius"),
        *("--component", "largest", "--seed", 3, "--top", 4, "--budget", 2, "--count", 3),
    )
    assert f"coretui {coretui.__version__}" in page.section("command").text
    assert run_cli(*shlex.split(page.all("pre")[0].text)[1:]).status == 0
    assert (tmp_path / "report.html").read_bytes() == (tmp_path / "made.html").read_bytes()


def test_the_call_on_a_page_from_python_makes_the_same_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = nx.karate_club_graph()
    result = coretui.analyze(graph, seed=2)
    html = result.report(edits=result.critical(remove=2), apply=True, mark=[0, 33], top=3)
    assert list(tmp_path.iterdir()) == []
    exec(parse(html).all("pre")[0].text, {"coretui": coretui, "graph": graph})
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == html


def test_long_lists_are_cut_and_files_stand_for_them(report, tmp_path):
    size = MOST_ROWS + 5
    write_edges(tmp_path / "ring.txt", nx.cycle_graph(size).edges)
    (tmp_path / "all.txt").write_text("".join(f"{node}\n" for node in range(size)))
    run_cli("critical", "ring.txt", "--remove", size, "--method", "random", "-o", "cuts.csv")
    page = report("ring.txt", "--marks", "all.txt", "--edits", "cuts.csv", "--budget", 0)
    assert len(page.section("marked").rows) == MOST_ROWS
    assert len(page.card("The edits, in order").rows) == MOST_ROWS
    assert f"The first {MOST_ROWS:,} of {size:,}." in page.section("marked").text
    assert "--edits cuts.csv --marks all.txt" in page.all("pre")[0].text


def test_names_and_attributes_stay_text():
    def page_of(names):
        network = nx.Graph(combinations(names, 2))
        nx.set_node_attributes(network, dict(zip(names, names[::-1], strict=True)), names[0])
        nx.set_node_attributes(network, 1.5, names[1])
        edits = [{"action": "remove", "source": names[0], "target": names[1]}]
        return parse(coretui.analyze(network).report(edits=edits, mark=names))

    def vocabulary(page):
        return {(each.tag, key) for each in page.all() for key in (None, *each.attributes)}

    page = page_of(HOSTILE)
    assert vocabulary(page) == vocabulary(page_of(list("abcdefg")))
    assert sorted(page.section("marked").names) == sorted(HOSTILE)
    assert all(page.section("marked").text.count(name) >= 2 for name in HOSTILE)


def test_the_files_name_the_filter_and_control_characters_stay_text(report, tmp_path):
    path = tmp_path / "<b>&.csv"
    path.write_text("source,target\n<i>,a\x1b[2J\u202e\n", encoding="utf-8")
    page = report(path.name, "--where", "node~'<i>'")
    assert page.all("b", "i") == []
    assert page.all("h1")[0].text == path.name
    for text in (page.text, run_cli("report", path).out):
        assert r"a\x1b[2J\u202e" in text and "\x1b" not in text


def test_the_page_needs_nothing_from_outside(page):
    assert page.all("script", "link", "img", "iframe", "object", "image", "use") == []
    assert not re.search(r"url\(|@import", page.all("style")[0].text)
    anchors = {f"#{section.attributes['id']}" for section in page.all("section")}
    assert {link.attributes["href"] for link in page.all("a")} == anchors


@pytest.mark.parametrize(
    "family", ["one-node", "isolated-nodes", "one-edge", "star", "clique", "components"]
)
def test_tiny_graphs(family):
    html = coretui.analyze(FAMILIES[family]).report(mark=[0])
    assert not re.search(r"\b(nan|inf)\b", html)
    assert parse(html).section("marked").names == ["0"]


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["empty.txt", "-o", "r.html"], 1, "empty.txt"),
        (["g.txt", "-o", "g.txt"], 1, "this is an input"),
        (["g.txt", "--marks", "m.txt", "-o", "m.txt"], 1, "this is an input"),
        (["g.txt", "--mark", "z", "-o", "r.html"], 1, "no node is named 'z'"),
        (["g.txt", "--anchor", "a", "--apply", "-o", "r.html"], 1, "cannot be applied"),
        (["g.txt", "--apply"], 2, "no edits"),
        (["g.txt", "--top", "0"], 2, "top"),
    ],
)
def test_refusals_write_nothing(tmp_path, monkeypatch, arguments, status, words):
    monkeypatch.chdir(tmp_path)
    files = {"empty.txt": "", "g.txt": "a b\nb c\n", "m.txt": "a\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    outcome = run_cli("report", *arguments)
    assert outcome.status == status and words in outcome.err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_it_can_be_cancelled_midway(result):
    class Impatient(Job):
        def begin(self, stage, total=0):
            self.cancelled |= stage == "simulating"
            super().begin(stage, total)

    with pytest.raises(Cancelled):
        ReportRequest().answer(Analysis(result.graph), Impatient())


def test_a_large_graphs_page_is_small_enough_to_send():
    """The graph has more nodes than the map draws, and the filter highlights them all."""
    network = nx.gnm_random_graph(25_000, 30_000, seed=0)
    html = coretui.analyze(network, trials=1).report(where="core>=0", budget=0, count=1)
    assert len(html.encode()) < 3_000_000


def test_a_public_graphs_whole_page_is_small_enough_to_send(data):
    html = coretui.analyze(data / "graphs/large/ego-Twitter.txt.gz").report(where="core>0")
    assert len(html.encode()) < 3_000_000
