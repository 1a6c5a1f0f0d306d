"""What the commands print, and how they refuse."""

import json

import networkx as nx
import pytest
from helpers import BOWTIE, KARATE, LESMIS, run_cli, write_edges

HEADER = (
    "rank,node,core,degree,core_strength,rs_id,rs_od,is_id,is_od,is_id_star,is_od_star,"
    "cascade,exposure"
)


def test_info():
    facts = json.loads(run_cli("info", KARATE, "--json").out)
    expected = {"nodes": 34, "edges": 78, "max_core": 4, "self_loops": 0, "duplicates": 0}
    assert facts.items() >= expected.items()
    assert facts["shells"] == {"1": 1, "2": 11, "3": 12, "4": 10}
    assert {"coronas", "format"} <= facts.keys()
    assert "78" in run_cli("info", KARATE).out


@pytest.mark.parametrize(("flags", "sign"), [([], -1), (["--ascending"], 1)])
@pytest.mark.parametrize("by", ["rs_od", "rs_id", "is_od"])
def test_ties_share_a_rank_and_are_listed_by_core_then_name(by, flags, sign):
    outcome = run_cli("rank", KARATE, "--by", by, *flags)
    assert outcome.out.splitlines()[0] == HEADER
    keys = [(sign * float(row[by]), -int(row["core"]), int(row["node"])) for row in outcome.rows]
    assert keys == sorted(keys)
    values = [key[0] for key in keys]
    assert [int(row["rank"]) for row in outcome.rows] == [values.index(v) + 1 for v in values]


@pytest.mark.parametrize("top", [0, 3, 1000])
def test_top(top):
    assert run_cli("rank", LESMIS, "--top", top).rows == run_cli("rank", LESMIS).rows[:top]
    assert len(json.loads(run_cli("rank", LESMIS, "--top", top, "--json").out)) == min(top, 77)


def test_json_is_strict_with_null_for_inf():
    rows = json.loads(run_cli("rank", BOWTIE, "--json").out, parse_constant=pytest.fail)
    assert ",".join(rows[0]) == HEADER
    assert [(row["node"], row["rs_id"]) for row in rows[:2]] == [("m", None), ("a", 0.5)]


def test_names_that_a_spreadsheet_would_run_are_guarded(tmp_path):
    path = write_edges(tmp_path / "g.txt", [("=1+1", "@x"), ("@x", "-5"), ("-5", "+a")])
    guarded, raw = (run_cli("rank", path, *flags).rows for flags in ([], ["--raw-names"]))
    assert {row["node"] for row in guarded} == {"'=1+1", "'@x", "-5", "'+a"}
    assert {row["node"] for row in raw} == {"=1+1", "@x", "-5", "+a"}


@pytest.mark.parametrize("flags", [[], ["--raw-names"]])
def test_our_own_file_reads_back_as_pairs(tmp_path, flags):
    path = write_edges(tmp_path / "g.txt", [("=a", "b"), ("b", "@c")])
    command, pairs = ["deps", path, "--kind", "insertion", *flags], tmp_path / "pairs.csv"
    assert run_cli(*command, "-o", pairs).status == 0
    again = run_cli(*command, "--pairs", pairs)
    assert len(again.rows) == 2
    assert again.out == pairs.read_text()


def test_pairs_replace_the_sample(tmp_path):
    path = write_edges(tmp_path / "g.txt", nx.path_graph(5).edges)
    pairs = write_edges(tmp_path / "pairs.txt", [(4, 0), (0, 4)])
    outcome = run_cli("deps", path, "--kind", "insertion", "--pairs", pairs)
    assert outcome.out == "source,target\n0,4\n4,0\n"


@pytest.mark.parametrize("pair", ["a b", "a a", "a nobody"])
def test_an_impossible_pair_is_refused_with_its_line(tmp_path, pair):
    pairs = tmp_path / "pairs.txt"
    pairs.write_text(f"a c\n{pair}\n")
    status, out, err = run_cli("deps", BOWTIE, "--kind", "insertion", "--pairs", pairs)
    assert (status, out) == (1, "")
    assert "pairs.txt, line 2" in err.splitlines()[-1]


@pytest.mark.parametrize("command", ["info", "rank", "deps"])
@pytest.mark.parametrize(
    ("content", "place"),
    [(None, ""), (b"", ""), (b"\x1f\x8b\x08", ""), (b"1 2\n2 3\n4\n5 6\n", "line 3")],
    ids=["missing", "empty", "cut-gzip", "malformed"],
)
def test_bad_input_gets_one_line_and_exit_1(tmp_path, command, content, place):
    path = tmp_path / "input.txt"
    if content is not None:
        path.write_bytes(content)
    status, out, err = run_cli(command, path)
    assert (status, out, len(err.splitlines())) == (1, "", 1)
    assert "input.txt" in err
    assert place in err


@pytest.mark.parametrize(
    "line",
    [
        "rank --by nothing",
        "rank --where core>>1",
        "rank --top -1",
        "rank --trials 0",
        "rank --threads 0",
        "rank --no-such-flag",
        "deps --kind other",
        "deps --pairs pairs.txt",
        "deps --json -o out.gexf",
    ],
)
def test_bad_usage_exits_2(line):
    status, out, err = run_cli(*line.split(), BOWTIE)
    assert (status, out) == (2, "")
    assert err


def test_a_request_too_large_for_memory_is_refused():
    assert run_cli("rank", BOWTIE, "--trials", 10**15)[:2] == (1, "")


def test_a_mistyped_command_gets_a_suggestion():
    outcome = run_cli("rnak", BOWTIE)
    assert outcome.status == 2 and "'rank'" in outcome.err


@pytest.mark.parametrize(
    "words",
    [
        ["whatif", "--edits"],
        ["critical", "--insert", 1, "--pairs"],
        ["deps", "--kind", "insertion", "--pairs"],
        ["spread", "--seeds"],
    ],
    ids=lambda words: words[0],
)
def test_no_input_is_written_over(tmp_path, words):
    path = tmp_path / "mine.csv"
    path.write_text("precious")
    outcome = run_cli(words[0], KARATE, *words[1:], path, "-o", path)
    assert outcome.status == 1 and "never written over" in outcome.err
    assert path.read_text() == "precious"


def test_a_misleading_file_name_gets_a_remark(tmp_path):
    path = tmp_path / "rank.json"
    assert "as CSV" in run_cli("rank", BOWTIE, "-o", path).err
    assert "as CSV" not in run_cli("rank", BOWTIE, "--json", "-o", path).err


def test_shares_may_be_percentages():
    percent, share, word = (run_cli("stability", KARATE, "--remove", r) for r in ("10%", 0.1, "x"))
    assert percent.out == share.out != "" and word.status == 2


@pytest.mark.parametrize("row", ["{} {}", "({}, {})", "{}::{}"])
def test_a_bad_pair_is_blamed_on_its_line_however_the_pairs_are_written(row, tmp_path):
    graph = tmp_path / "graph.txt"
    graph.write_text("".join(f"{node} {node + 1}\n" for node in range(40)))
    pairs = tmp_path / "pairs.txt"
    listed = [(node, node + 2) for node in range(30)] + [(3, 4), (0, 9)]
    pairs.write_text("".join(row.format(*pair) + "\n" for pair in listed))
    outcome = run_cli("deps", graph, "--kind", "insertion", "--pairs", pairs)
    assert "pairs.txt, line 31: '3' and '4' are already joined" in outcome.err
