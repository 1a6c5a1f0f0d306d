"""Filters, mutual pairs, components, node tables and labels, against plain Python."""

import json
import os
import random
from collections import Counter
from datetime import UTC, datetime

import networkx as nx
import pytest
from helpers import run_cli, run_process

import coretui
from coretui.graph.notes import COLUMNS_NOTE, DIRECTIONS_NOTE, NoteKind


def messages(seed):
    chance = random.Random(seed)
    return [
        {
            "from": f"p{chance.randrange(14)}",
            "to": f"p{chance.randrange(14)}",
            "score": chance.choice([None, *(round(chance.uniform(-1, 1), 2) for _ in range(9))]),
            "sent on": datetime(
                2024, chance.randint(1, 3), chance.randint(1, 9), chance.randrange(24), tzinfo=UTC
            ),
            "type": chance.choice(["TV", "Web site", "web", ""]),
        }
        for _ in range(70)
    ]


def write(path, rows, separator=",", unix=False):
    def cell(value):
        if isinstance(value, datetime):
            return str(int(value.timestamp() * unix)) if unix else f"{value:%Y-%m-%d %H:%M}"
        text = "" if value is None else str(value)
        return text.replace(".", ",") if separator == ";" else text

    lines = [rows[0].keys(), *(map(cell, row.values()) for row in rows)]
    path.write_text("".join(separator.join(line) + "\n" for line in lines))
    return path


def pair(row):
    return frozenset((row["from"], row["to"]))


def edges_of(graph):
    return {frozenset(graph.names.take(edge)) for edge in graph.edges()}


def simple(rows):
    return {pair(row) for row in rows if len(pair(row)) == 2}


def scored(test):
    return lambda row: row["score"] is not None and test(row["score"])


FILTERS = {
    "score>=0.25": scored(lambda score: score >= 0.25),
    "SCORE != 0,5": scored(lambda score: score != 0.5),
    "abs(col3)>.6": scored(lambda score: abs(score) > 0.6),
    "type=TV or type='Web site' score<0": lambda row: (
        row["type"] == "TV" or (row["type"] == "Web site" and (row["score"] or 0) < 0)
    ),
    "type~WEB": lambda row: "web" in row["type"].lower(),
    "type!=TV": lambda row: row["type"] not in ("TV", ""),
    'type=""': lambda row: not row["type"],
    '"sent on"<=2024-02-04': lambda row: (row["sent on"].month, row["sent on"].day) <= (2, 4),
    "`sent on`=2024-02": lambda row: row["sent on"].month == 2,
    "'sent on'>2024-02-04T12:00": lambda row: row["sent on"] > datetime(2024, 2, 4, 12, tzinfo=UTC),
}


@pytest.mark.parametrize("text", FILTERS)
@pytest.mark.parametrize(("separator", "unix"), [(",", 0), (";", 1), ("\t", 1000)])
def test_a_filter_keeps_the_records_that_pass_and_every_node(tmp_path, text, separator, unix):
    rows = messages(unix)
    graph = coretui.read(write(tmp_path / "g.csv", rows, separator, unix), edges_where=text)
    kept = list(filter(FILTERS[text], rows))
    assert edges_of(graph) == simple(kept)
    assert set(graph.names) == set().union(*map(pair, rows))
    assert f"removed {len(rows) - len(kept)} of 70 records" in "".join(graph.origin.notes)


@pytest.mark.parametrize("seed", range(8))
def test_the_steps_act_in_their_order(tmp_path, seed):
    rows = messages(seed) * 2 + messages(seed + 1)
    path = write(tmp_path / "g.csv", rows)
    rows = [row for row in rows if row["type"] == "TV" or (row["score"] or 0) > 0.3]
    records = Counter(map(pair, rows))
    rows = [row for row in rows if records[pair(row)] >= 3]
    arcs = {(row["from"], row["to"]) for row in rows}
    network = nx.Graph((u, v) for u, v in arcs if (v, u) in arcs and u != v)
    largest = min(nx.connected_components(network), key=lambda nodes: (-len(nodes), min(nodes)))
    where = "records>=3 (type=TV or score>0.3)"
    graph = coretui.read(path, edges_where=where, mutual=True, component="largest")
    assert set(graph.names) == largest
    assert edges_of(graph) == set(map(frozenset, network.subgraph(largest).edges))


def test_empty_cells_are_counted_and_others_named(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text("from,to,score\na,b,1\nb,c,\n# note\nc,d,low\nd,e,-inf\n")
    outcome = run_cli("rank", path, "--edges-where", "score>0")
    assert outcome.status == 1
    assert "g.csv, line 5: 'score' is 'low', which is no number" in outcome.err
    outcome = run_cli("rank", path, "--edges-where", "score!=low score>0")
    assert "1 edge;" in outcome.err and "removed 3 of 4 records (1 with no score)" in outcome.err
    assert "the max score is 1" in run_cli("rank", path, "--edges-where", "score!=low score>2").err
    with pytest.raises(coretui.InputError, match="choose from from, to, score, records"):
        coretui.read(path, edges_where="weight>1")


def test_a_threshold_meets_the_same_number_written_at_length(tmp_path):
    values = [0.3, 0.7, 0.1 + 0.2, 1 / 3]
    (tmp_path / "g.txt").write_text("".join(f"a{n} b {v:.18e}\n" for n, v in enumerate(values)))
    for value in values:
        graph = coretui.read(tmp_path / "g.txt", edges_where=f"weight>={value!r} weight<={value!r}")
        assert graph.edge_count == sum(abs(other - value) < 1e-9 for other in values)


def test_thousands_are_not_taken_for_decimals(tmp_path):
    (tmp_path / "g.csv").write_text('from,to,sum\na,b,900\nb,c,"1,500"\n')
    with pytest.raises(coretui.InputError, match="line 3: 'sum' is '1,500'"):
        coretui.read(tmp_path / "g.csv", edges_where="sum>1000")


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n2 3 1\n",
        "1 2 {'weight': np.int64(3)}\n2 3 {'weight': 1}\n",
        "3 3\n1 2 3\n2 3 1\n3 1 0\n",
    ],
)
def test_weight_is_a_third_column_without_a_header(tmp_path, text):
    (tmp_path / "g.txt").write_text(text)
    assert edges_of(coretui.read(tmp_path / "g.txt", edges_where="weight>2")) == {frozenset("12")}


@pytest.fixture
def staff(tmp_path):
    (tmp_path / "g.txt").write_text("1 2\n2 3\n3 1\n3 4\n4 5\n")
    (tmp_path / "n.csv").write_text(
        "Staff list\n\nname;ID;dept;core;zip;pay\nAnn;1;=R&D;yes;007;1,5\nBo;2;=R&D;no;12;NA\n"
        "Bo;3;Sales dept;;1;3\n5;4;;;;\nZed;9;x;;;\nAgain;1;y;;;\n"
    )
    return tmp_path / "g.txt", "--nodes", tmp_path / "n.csv"


def test_a_node_table_adds_attributes_and_no_nodes(staff):
    outcome = run_cli(
        "rank",
        *staff,
        "--with",
        "dept,attr_core",
        "--with",
        "ZIP,pay",
        "--by",
        "node",
        "--ascending",
    )
    assert "5 of 6 rows matched on 'ID', and 1 node has none" in outcome.err
    assert "1 row left out" in outcome.err
    assert [list(row.values())[-4:] for row in outcome.rows] == [
        ["'=R&D", "yes", "007", "1.5"],
        ["'=R&D", "no", "12", ""],
        ["Sales dept", "", "1", "3.0"],
        *[[""] * 4] * 2,
    ]
    assert run_cli("rank", *staff, "-o", staff[2]).status == 1
    assert "choose from node, core," in run_cli("rank", *staff, "--with", "age").err


def test_labels_that_are_shared_or_another_nodes_id_stay_apart(staff):
    rows = run_cli("rank", *staff, "--label", "name", "--with", "id").rows
    assert {row["id"]: (row["node"], row["core"]) for row in rows} == {
        **{"1": ("Ann", "2"), "2": ("Bo (2)", "2"), "3": ("Bo (3)", "2")},
        **{"4": ("5 (4)", "1"), "5": ("5", "1")},
    }


def test_a_table_without_a_header_or_a_match(staff, tmp_path):
    (tmp_path / "labels.txt").write_text("1 7\n2 7\n3 8\n")
    rows = run_cli("groups", staff[0], "--nodes", tmp_path / "labels.txt", "--by", "col2").rows
    assert [(row["group"], row["nodes"]) for row in rows] == [("7", "2"), ("8", "1"), ("", "2")]
    (tmp_path / "other.csv").write_text("id,x\na,1\n")
    assert (
        "other.csv: no row matches a node"
        in run_cli("info", staff[0], "--nodes", tmp_path / "other.csv").err
    )


def test_a_node_table_finds_its_side_of_a_two_mode_graph(tmp_path):
    (tmp_path / "g.csv").write_text("userId,movieId\n1,1\n2,1\n2,2\n")
    (tmp_path / "n.csv").write_text("movieId,title\n1,Up\n2,Heat\n")
    graph = coretui.read(
        tmp_path / "g.csv", bipartite=True, nodes=tmp_path / "n.csv", label="title"
    )
    assert list(graph.names) == ["Heat", "L1", "L2", "Up"]


def test_directions_and_weights_are_fetched_when_wanted(tmp_path):
    text = "a b 1\nb a 3\nb c 2\nc a 2\nc d 9\n"
    (tmp_path / "g.txt").write_text(text)
    expected = {
        "a": ("1", "1", "5.0"),
        "b": ("1", "1", "5.0"),
        "c": ("1", "1", "9.0"),
        "d": ("1", "0", "9.0"),
    }
    piped = run_process("rank", "-", "--with", "in_core,out_core,s_core", stdin=text.encode())
    assert {row["node"]: tuple(row.values())[-3:] for row in piped.rows} == expected
    early, late = (coretui.analyze(tmp_path / "g.txt") for _ in range(2))
    assert early.rank("s_core", with_="s_core").column("s_core") == [9, 9, 5, 5]
    os.utime(tmp_path / "g.txt", (0, 0))
    with pytest.raises(coretui.InputError, match="has changed"):
        late.rank("in_core")


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("# Undirected\n1 2\n", "in_core", "no directions"),
        ("Source,Target,Type\na,b,Undirected\n", "out_core", "no directions"),
        ("1 2\n", "s_core", "no edge field 'weight'"),
        ("1 2 1\n2 3 -1\n", "s_core", "line 2: the weight '-1' is negative"),
    ],
)
def test_a_column_that_the_file_cannot_give_says_so(tmp_path, text, column, words):
    (tmp_path / "g.txt").write_text(text)
    outcome = run_cli("rank", tmp_path / "g.txt", "--with", column)
    assert outcome.status == 1 and f"g.txt: it cannot give {column}" in outcome.err
    assert words in outcome.err


def test_info_lists_what_is_on_offer_and_tells_of_an_island(tmp_path, staff):
    edges = [*nx.complete_graph(4).edges, *nx.path_graph(range(10, 20)).edges]
    staff[0].write_text("".join(f"{u} {v} 1\n" for u, v in edges))
    facts = json.loads(run_cli("info", *staff, "--json").out)
    assert (facts["components"], facts["fields"]) == (2, ["col1", "col2", "weight"])
    assert facts["attributes"] == ["name", "dept", "attr_core", "zip", "pay"]
    assert "whole max core lies on an island of 4 nodes" in run_cli("info", staff[0]).out


def test_the_notice_says_what_weights_and_directions_are_for(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text("source,target,weight\na,b,1\nb,a,3\nb,c,2\n")
    outcome = run_cli("rank", path, "--with", "s_core,in_core")
    assert "ignored" not in outcome.err
    assert DIRECTIONS_NOTE.text in outcome.err and COLUMNS_NOTE.text in outcome.err
    assert coretui.analyze(path).info()["notes"] == [DIRECTIONS_NOTE.text, COLUMNS_NOTE.text]


@pytest.mark.parametrize(
    ("options", "left"),
    [({"mutual": True}, NoteKind.WEIGHTS), ({"edges_where": "weight>1"}, NoteKind.DIRECTIONS)],
)
def test_a_step_withdraws_only_the_note_that_it_makes_untrue(tmp_path, options, left):
    path = tmp_path / "g.csv"
    path.write_text(",a,b,c\na,0,2,1\nb,3,0,0\nc,0,1,0\n")
    origin = coretui.read(path, **options).origin
    assert [note.kind for note in origin.typed_notes] == [left, NoteKind.OTHER]
