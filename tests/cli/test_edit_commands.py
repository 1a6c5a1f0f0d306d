"""`critical` and `whatif`, as commands and in the Python API."""

import csv
import io

import networkx as nx
import pytest
from helpers import BOWTIE, KARATE, LESMIS, run_cli, write_edges

import coretui

AWKWARD = [
    *("=1+1", "'=1+1", "'quoted", "@home", "-5", "-x", "+", "007", "7", "a,b", "a;b", 'say "hi"'),
    *("two words", "[red]", "Zoë", "名前", "<&>", "# note", "source", "line\nbreak", " padded "),
]


@pytest.fixture
def awkward(tmp_path):
    network = nx.relabel_nodes(nx.circulant_graph(len(AWKWARD), [1, 2]), dict(enumerate(AWKWARD)))
    nx.write_graphml(network, tmp_path / "awkward.graphml")
    return tmp_path / "awkward.graphml"


def named(graph):
    names = list(graph.names.take(range(graph.node_count)))
    return set(names), {frozenset((names[u], names[v])) for u, v in graph.edges().tolist()}


@pytest.mark.parametrize("action", ["--remove", "--insert"])
def test_a_plan_loads_again_and_ignores_threads(tmp_path, action):
    plans = [run_cli("critical", LESMIS, action, 60, "--threads", n) for n in (1, 4)]
    assert plans[0] == plans[1]
    assert plans[0].out.startswith("step,action,source,target,changed,changed_pct")
    (tmp_path / "plan.csv").write_text(plans[0].out, encoding="utf-8")
    changes = run_cli("whatif", LESMIS, "--edits", tmp_path / "plan.csv")
    assert len(changes.rows) == int(plans[0].rows[-1]["changed"])


def test_typed_edits_keep_their_order():
    edits = ["--insert", "a", "c", "--remove", "c", "a", "--remove", "a", "b"]
    assert run_cli("whatif", BOWTIE, *edits).out.split() == [
        "node,core_before,core_after",
        "a,2,1",
        "b,2,1",
    ]


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("whatif --remove a nobody", 1, "nobody"),
        ("whatif --remove a c", 1, "no edge"),
        ("whatif --insert a b", 1, "already joined"),
        ("whatif --insert a a", 1, "two different"),
        ("whatif --remove a", 2, "two node names"),
        ("whatif", 2, "--edits"),
        ("critical --remove -1", 2, "--remove"),
        ("critical --remove 99999999999", 2, "budget"),
        ("critical --remove 1 --insert 1", 2, "one of --remove"),
        ("critical --remove 1 --among any", 2, "--insert"),
        ("critical --remove 1 --method is_id", 2, "rs_id"),
    ],
)
def test_bad_requests_write_nothing(tmp_path, line, status, message):
    command, *options = line.split()
    outcome = run_cli(command, BOWTIE, "-o", tmp_path / "out.csv", *options)
    assert outcome.status == status and message in outcome.err
    assert not list(tmp_path.iterdir())


def test_the_input_is_never_overwritten(tmp_path):
    path = write_edges(tmp_path / "graph.csv", ["ab", "bc"], ",")
    assert run_cli("whatif", path, "--remove", "a", "b", "--save-graph", path).status == 1
    assert path.read_text() == "a,b\nb,c\n"


def test_own_pairs_and_too_few_of_them(tmp_path):
    pairs = write_edges(tmp_path / "pairs.txt", ["ac", "db"])
    for options in ([], ["--compare"]):
        outcome = run_cli("critical", BOWTIE, "--insert", 5, "--pairs", pairs, *options)
        assert "only 2 pairs" in outcome.err
    rows = run_cli("critical", BOWTIE, "--insert", 5, "--pairs", pairs).rows
    assert {row["source"] + row["target"] for row in rows} == {"ac", "bd"}


@pytest.mark.parametrize("edges", [["aa"], ["aa", "bb"], ["ab"], ["ab", "bc", "ac"]])
@pytest.mark.parametrize("action", ["--remove", "--insert"])
def test_tiny_graphs(tmp_path, edges, action):
    path = write_edges(tmp_path / "tiny.txt", edges)
    for budget in (0, 4):
        for options in ([], ["--compare"]):
            outcome = run_cli("critical", path, action, budget, *options)
            says_so = any(words in outcome.err for words in ("only", "no edges", "no pairs"))
            assert outcome.status == 0 and says_so == bool(budget)


def test_a_plan_that_ends_early_does_not_blame_the_supply(tmp_path):
    ring = write_edges(tmp_path / "ring.txt", nx.cycle_graph(6).edges)
    assert "only 1 node worth taking" in run_cli("critical", ring, "--remove-nodes", 4).err


@pytest.mark.parametrize("form", ["guarded", "--raw-names", "--json", "spreadsheet"])
def test_awkward_names_survive_an_edits_file(tmp_path, awkward, form):
    options = [form] if form.startswith("--") else []
    text = run_cli("critical", awkward, "--remove", 99, *options).out
    if form == "spreadsheet":
        saved = io.StringIO()
        csv.writer(saved, delimiter=";").writerows(csv.reader(io.StringIO(text)))
        text = "\ufeff" + saved.getvalue()
    (tmp_path / "edits").write_bytes(text.encode())
    outcome = run_cli("whatif", awkward, "--edits", tmp_path / "edits", "--raw-names")
    assert outcome.status == 0, outcome.err
    assert {row["node"]: row["core_after"] for row in outcome.rows} == dict.fromkeys(AWKWARD, "0")


@pytest.mark.parametrize("file", ["out.csv", "raw.csv", "out.graphml", "out.gexf"])
def test_a_saved_graph_reads_back_the_same(tmp_path, awkward, file):
    names, edges = named(coretui.read(awkward))
    cut = [edge for edge in edges if "@home" in edge]
    options = [word for edge in cut for word in ("--remove", *edge)] + ["--insert", "-5", "Zoë"]
    if file == "raw.csv":
        options.append("--raw-names")
    assert run_cli("whatif", awkward, *options, "--save-graph", tmp_path / file).status == 0
    expected = edges.difference(cut) | {frozenset(("-5", "Zoë"))}
    assert named(coretui.read(tmp_path / file)) == (names, expected)


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("pdf", b"%PDF"), ("svg", b"<svg")])
def test_figures_are_repeatable(tmp_path, suffix, mark):
    paths = [tmp_path / f"{name}.{suffix}" for name in ("command", "api")]
    assert run_cli("critical", KARATE, "--remove", 5, "--figure", paths[0]).status == 0
    coretui.analyze(KARATE).critical(remove=5, figure=paths[1])
    assert mark in paths[0].read_bytes()[:400] and paths[0].read_bytes() == paths[1].read_bytes()


def test_a_figure_that_cannot_be_drawn(tmp_path, monkeypatch):
    command = ["critical", KARATE, "--remove", 5, "--figure"]
    assert ".png" in run_cli(*command, tmp_path / "f.jpg").err
    monkeypatch.setattr("coretui.export.figures.find_spec", lambda _: None)
    outcome = run_cli(*command, tmp_path / "f.png")
    assert outcome.status and "matplotlib" in outcome.err and not outcome.out


def test_the_api_gives_what_the_commands_give(tmp_path):
    result = coretui.analyze(LESMIS)
    for options, table in (
        ("--remove 8 --method rs_od", result.critical(remove=8, method="rs_od")),
        ("--insert 8 --among any", result.critical(insert=8, among="any")),
        ("--insert 8 --compare", result.critical(insert=8, compare=True)),
    ):
        table.to_csv(tmp_path / "table.csv")
        printed = run_cli("critical", LESMIS, *options.split()).out
        assert (tmp_path / "table.csv").read_text() == printed


def test_the_api_keeps_the_callers_nodes():
    network = nx.grid_2d_graph(4, 4)
    result = coretui.analyze(network)
    plan = result.critical(insert=6)
    before = nx.core_number(network)
    network.add_edges_from(zip(plan.column("source"), plan.column("target"), strict=True))
    after = {u: k for u, k in nx.core_number(network).items() if k != before[u]}
    assert after and {row["node"]: row["core_after"] for row in result.whatif(edits=plan)} == after
    assert result.whatif(remove=[((0, 0), (0, 1))]).column("node") == [(0, 0)]
    for wrong in ({}, {"remove": -1}, {"remove": 1.5}, {"insert": 1, "among": "near"}):
        with pytest.raises(coretui.InputError):
            result.critical(**wrong)


@pytest.mark.parametrize("line", ["whatif --remove 0 1", "critical --remove 1"])
def test_notices_set_the_edited_graph_beside_the_original(tmp_path, line):
    ring = write_edges(tmp_path / "ring.txt", [*nx.cycle_graph(6).edges, ("lone", "lone")])
    command, *options = line.split()
    said = run_cli(command, ring, *options).err
    assert "6 nodes (100.00% of 6, leaving out 1 with no edge), by 6 levels in all" in said
    assert "max core: 2 (6 nodes) -> 1 (6 nodes)" in said
    assert "100.0% of 6 with an edge -> 33.3% of 6 with an edge" in said
    assert "one lost edge drops): 6 -> 1" in said
    assert ("one of 6 edges that drop the same 6 nodes" in said) == (command == "critical")


def test_fewer_nodes_may_drop_further(tmp_path):
    clique = write_edges(tmp_path / "clique.txt", nx.complete_graph(6).edges)
    said = run_cli("whatif", clique, "--remove-node", 0, "--remove-node", 1).err
    assert "4 other nodes" in said and "by 8 levels in all" in said


def test_fragility_is_not_given_for_anchors():
    assert run_cli("whatif", BOWTIE, "--anchor", "a").err.count("not defined with anchors") == 2
