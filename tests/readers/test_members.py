"""The option `members` joins every two names of a cell, and is advised where it would help."""

import csv
import io
import json
from itertools import combinations

import numpy as np
import pytest

import coretui
from coretui.readers.options import MOST_MEMBERS
from coretui.runtime.errors import InputError

TEAMS = [[0, 1, 2], [2, 3], [4], [3, 0, 1, 5], [], [1, 0]]
PLAIN = ["Ann Lee", "Bo O'Ray", "Cy Doe", "Di Poe", "Ed Fox", "Flo Åberg"]
INITIALS = ["Lee, A.", "Ray, B.J.", "Doe, C.-D.", "Poe, D. E.", "Fox, E.", "Åberg, F."]
INVERTED = ["Lee, Ann", "Ray, Bo", "Doe, Cy", "Poe, Di", "Fox, Ed", "Åberg, Flo"]
IDS = ["10", "11", "12", "13", "14", "15"]


def edges_of(graph):
    starts, neighbours = graph.adjacency[:2]
    return {
        tuple(sorted((graph.names[node], graph.names[int(other)])))
        for node in range(graph.node_count)
        for other in neighbours[starts[node] : starts[node + 1]]
    }


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        path = tmp_path / "table.txt"
        path.write_text(text)
        return coretui.read(path, **options)

    return read_text


def prose(last):
    return lambda names: last.join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


NOTATIONS = [
    (PLAIN, ", ".join, "commas"),
    (INITIALS, ", ".join, "commas"),
    (INITIALS, "; ".join, "semicolons"),
    (INVERTED, lambda names: "".join(f"{name};" for name in names), "semicolons"),
    (INVERTED, " and ".join, "'and'"),
    (PLAIN, " and\n  ".join, "'and'"),
    (INVERTED, "||".join, "'|'"),
    (INVERTED, "\n".join, "line breaks"),
    (PLAIN, prose(" and "), "commas and 'and'"),
    (PLAIN, prose(", and "), "commas and 'and'"),
    (INITIALS, prose(", & "), "commas and 'and'"),
    (PLAIN, " / ".join, "'/'"),
    (IDS, " ".join, "spaces"),
    (PLAIN, repr, "the items of lists"),
    (INVERTED, json.dumps, "the items of lists"),
    (INVERTED, lambda names: str(np.array(names)), "the items of lists"),
    (PLAIN, lambda names: repr([{"id": 1, "name": name} for name in names]), "the items of lists"),
    (PLAIN, lambda names: "{" + ",".join(names) + "}", "the items of lists"),
    (IDS, lambda names: "[" + " ".join(names) + "]", "the items of lists"),
]


def table(rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def papers(names, spell):
    rows = [
        [f"p{at}", spell([names[member] for member in team]), 2000 + at]
        for at, team in enumerate(TEAMS)
    ]
    return [["id", "Authors", "year"], *rows]


def pairs(names, teams=TEAMS):
    return {
        tuple(sorted((names[first], names[second])))
        for team in teams
        for first, second in combinations(team, 2)
    }


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("names", "spell", "notation"), NOTATIONS)
def test_the_separator_is_worked_out_and_shown(read, names, spell, notation):
    graph = read(table(papers(names, spell)), members="authors")
    assert set(graph.names) == set(names)
    assert edges_of(graph) == pairs(names)
    assert graph.origin.choices["members"] == f"2 (Authors), split at {notation}"


@pytest.mark.parametrize(
    ("where", "teams"),
    [("year>=2003", TEAMS[3:]), ("list_length<3", [[2, 3], [0, 1]]), ("records>2", [[0, 1]])],
)
def test_records_have_their_rows_cells_as_fields(read, where, teams):
    graph = read(table(papers(PLAIN, "; ".join)), members="Authors", edges_where=where)
    assert edges_of(graph) == pairs(PLAIN, teams)


@pytest.mark.parametrize(
    ("text", "members"),
    [
        ("id,authors\n1,a;b;c\n2,c;d\n3,e\n", "authors"),
        ("authors\na, b, c\nc, d\ne\n", "authors"),
        ("My papers\n\nid;who\n1;a,b,c,a\n2;c,d\n3;e\n", "who"),
        ("id\twho\np1\ta|b|c\np2\tc|d\np3\te\n", 2),
        ("p1\ta|b|c\np2\tc|d\np3\te\n", 2),
        ("key\tauthors\np1\ta and b and c and others\np2\t{c} and d\np3\te\n", 2),
    ],
)
def test_the_lists_marks_are_not_taken_for_the_tables(read, text, members):
    graph = read(text, members=members)
    assert sorted(graph.names) == list("abcde")
    assert edges_of(graph) == {("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")}


def test_a_list_over_the_limit_gives_nodes_and_a_warning(read):
    crowd = ";".join(f"n{number}" for number in range(MOST_MEMBERS + 1))
    with pytest.warns(coretui.InputWarning, match="line 3: 1 list of more than 1,000 names"):
        graph = read(f"id,who\n1,a;b\n2,{crowd}\n", members="who")
    assert (graph.node_count, graph.edge_count) == (MOST_MEMBERS + 3, 1)


@pytest.mark.parametrize("names", [PLAIN, INVERTED])
def test_single_names_that_were_split_get_a_warning(read, names):
    with pytest.warns(coretui.InputWarning, match="was read as 2 names"):
        assert read(table([["id", "who"], *enumerate(names)]), members="who").origin.is_guessed


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("id,who\n1,a\n2,b\n", {}, r"no cell of column 2 \(who\) lists two names"),
        ("id,who\n1,a\n2,b,c\n", {}, "line 3: 3 cells where 2 were expected"),
        ("id,team\n1,a;b\n", {}, "no column 'who'"),
        ("id,who\n1,a;b\n", {"columns": "1,2"}, "not both"),
        ("id,who\n1,a;b\n", {"drop": "who"}, "both name column 2"),
    ],
)
def test_a_column_that_cannot_give_members_is_refused(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, members="who", **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("title", ["Authors", "who"])
@pytest.mark.parametrize("spell", [", ".join, "; ".join, " and ".join, "|".join, repr])
def test_lists_are_never_silently_nodes(read, spell, title, width):
    _, *rows = (row[:width] for row in papers(PLAIN, spell) if row[1])
    with pytest.raises((InputError, coretui.InputWarning), match=f"`members='({title}|2)'`"):
        read(table([["id", title, "year"][:width], *rows]))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("header", "names"),
    [
        (("source", "target"), INVERTED),
        (("paper", "authors"), INVERTED),
        (("paper", "authors"), INITIALS),
        (
            ("from", "to"),
            ["Austin, Texas, USA", "Texas, USA", "Paris, France", "Lyon, ARA, France"],
        ),
    ],
)
def test_names_with_commas_stay_quiet(read, names, header):
    rows = list(combinations(names, 2))
    assert read(table([header, *rows])).edge_count == len(rows)
