"""`coretui harden`, its Python API and its section of the report."""

import networkx as nx
import pytest
from helpers import KARATE, LESMIS, run_cli, write_edges
from report_page import parse

import coretui

HEADER = "step,action,source,target,exposure\n"


def pairs_in(rows):
    return [(row["source"], row["target"]) for row in rows]


@pytest.mark.parametrize("table", [None, "gains", "compare"])
def test_the_command_and_the_api_agree(tmp_path, table):
    flags = [f"--{table}"] if table else []
    keywords = {table: True} if table else {}
    outcome = run_cli("harden", LESMIS, "--insert", 3, "--seed", 2, *flags)
    coretui.analyze(LESMIS, seed=2).harden(3, **keywords).to_csv(tmp_path / "api.csv")
    assert len(outcome.rows) >= 3
    assert (tmp_path / "api.csv").read_text() == outcome.out


@pytest.mark.parametrize("flags", [[], ["--gains"], ["--compare"]])
def test_the_bytes_do_not_depend_on_the_threads(flags):
    words = ["harden", LESMIS, "--insert", 6, *flags]
    outcomes = {run_cli(*words, "--threads", threads) for threads in (1, 2, 7)}
    assert [outcome.status for outcome in outcomes] == [0]


@pytest.mark.parametrize("name", ["plan.csv", "plan.json"])
def test_whatif_and_compare_read_a_plan(tmp_path, name):
    plan = tmp_path / name
    assert run_cli("harden", LESMIS, "--insert", 4, "-o", plan).status == 0
    last_row = run_cli("harden", LESMIS, "--insert", 4).rows[-1]
    replay = run_cli("whatif", LESMIS, "--edits", plan)
    assert (replay.status, replay.rows) == (0, [])
    before, after = run_cli("compare", LESMIS, "--edits", plan).rows
    assert int(after["edges"]) == int(before["edges"]) + 4
    assert (after["rose"], after["fell"]) == ("0", "0")
    assert after["exposure"] == last_row["exposure"]


def test_the_gains_are_those_that_compare_finds(tmp_path):
    plan = tmp_path / "plan.csv"
    run_cli("harden", LESMIS, "--insert", 8, "-o", plan)
    versions = run_cli("compare", LESMIS, "--edits", plan).rows
    *exact, loss = run_cli("harden", LESMIS, "--insert", 8, "--gains").rows
    assert [row["measure"] for row in exact] == ["exposure", "worst_cascade", "vulnerable"]
    for row in exact:
        expected = [float(version[row["measure"]]) for version in versions]
        assert [float(row["before"]), float(row["after"])] == pytest.approx(expected)
    assert float(loss["after"]) < float(loss["before"])


def test_pairs_come_from_a_file(tmp_path):
    graph = write_edges(tmp_path / "ring.txt", nx.cycle_graph(6).edges)
    pairs = write_edges(tmp_path / "pairs.txt", [(1, 4)])
    outcome = run_cli("harden", graph, "--insert", 5, "--pairs", pairs)
    assert outcome.out == HEADER + "1,insert,1,4,12\n"


@pytest.mark.parametrize(
    ("network", "flags", "reason"),
    [
        (nx.complete_graph(5), ["--insert", 3], "without raising a core number"),
        (nx.star_graph(5), ["--insert", 3], "without raising a core number"),
        (nx.cycle_graph(6), ["--insert", 0], "budget is 0"),
        (nx.cycle_graph(6), ["--insert", 3, "--where", "core>5"], "chosen"),
    ],
)
@pytest.mark.parametrize("more", [[], ["--compare"], ["--gains"]])
def test_an_empty_plan_says_why(tmp_path, network, flags, reason, more):
    outcome = run_cli("harden", write_edges(tmp_path / "g.txt", network.edges), *flags, *more)
    assert outcome.status == 0
    assert reason in outcome.err
    assert (outcome.out == HEADER) == (not more)


def test_a_clique_gets_no_advice_to_try_further_pairs(tmp_path):
    clique = write_edges(tmp_path / "clique.txt", nx.complete_graph(5).edges)
    star = write_edges(tmp_path / "star.txt", nx.star_graph(5).edges)
    assert "--among any" not in run_cli("harden", clique, "--insert", 1).err
    assert "--among any" in run_cli("harden", star, "--insert", 1).err


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("more", [[], ["--compare"], ["--gains"]])
def test_a_graph_without_edges_says_so(tmp_path, more):
    path = tmp_path / "g.csv"
    path.write_text("source,target,weight\na,b,1\nb,c,2\n")
    outcome = run_cli("harden", path, "--edges-where", "weight>5", "--insert", 2, *more)
    assert outcome.status == 0
    assert "has no edges" in outcome.err


def test_the_largest_budget_gives_a_plan_that_ends_by_itself():
    outcome = run_cli("harden", KARATE, "--insert", 10**9)
    assert 0 < len(outcome.rows) < 30
    assert "no further edge" in outcome.err
    assert run_cli("harden", KARATE, "--insert", 10**9, "--compare").status == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--insert", -1], "--insert"),
        (["--insert", 1, "--compare", "--gains"], "not both"),
        (["--insert", 1, "--where", "cor>1"], "'cor'"),
    ],
)
def test_bad_options_are_refused(flags, words):
    outcome = run_cli("harden", KARATE, *flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def two_mode(folder, seed):
    """Return a graph with the names that its two sides are read under, and a file of it."""
    numbered = nx.bipartite.gnmk_random_graph(30, 14, 70, seed=seed)
    edges = [sorted(edge) for edge in numbered.edges]
    network = nx.Graph((f"L{left}", f"R{right}") for left, right in edges)
    return network, write_edges(folder / "sides.txt", edges)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("among", [[], ["--among", "any"]], ids=["nearest", "any"])
def test_a_two_mode_plan_joins_the_sides(tmp_path, seed, among):
    network, path = two_mode(tmp_path, seed)
    pairs = pairs_in(run_cli("harden", path, "--bipartite", "--insert", 8, *among).rows)
    assert pairs
    assert all({source[0], target[0]} == {"L", "R"} for source, target in pairs)
    if not among:
        assert {nx.shortest_path_length(network, *pair) for pair in pairs} == {3}
    core = nx.core_number(network)
    network.add_edges_from(pairs)
    assert nx.core_number(network) == core


def test_pairs_within_one_side_are_refused(tmp_path):
    network, path = two_mode(tmp_path, 0)
    people = [node for node in network if node.startswith("L")]
    pairs = write_edges(tmp_path / "pairs.txt", [people[:2]])
    for flags, words in (("--pairs", pairs), "same side"), (("--among", "common2"), "two-mode"):
        outcome = run_cli("harden", path, "--bipartite", "--insert", 2, *flags)
        assert outcome.status != 0
        assert words in outcome.err


def test_the_report_lists_the_plan():
    result = coretui.analyze(LESMIS)
    card = parse(result.report(budget=3)).card("The edges to add")
    listed = card.all("tr")[1:]
    for row, step in zip(listed, result.harden(3), strict=True):
        assert all(str(step[column]) in row.text for column in ("source", "target", "exposure"))


def test_the_report_says_why_there_is_no_plan_or_leaves_the_section_out():
    clique = coretui.analyze(nx.complete_graph(5))
    assert "without raising a core number" in parse(clique.report()).section("harden").text
    assert 'id="harden"' not in clique.report(budget=0)
