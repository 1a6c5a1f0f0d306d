"""Generated tables whose ends hide among other columns: read right or asked about, never wrong."""

import random
import shlex
from collections import Counter

import networkx as nx
import pytest
from helpers import run_cli

import coretui

END_NAMES = [
    *[("lender", "borrower"), ("mentor", "pupil"), ("driver", "rider"), ("predator", "victim")],
    *[("donor", "grantee"), ("seller", "buyer"), ("host", "guest"), ("enzyme", "substrate")],
]
SYLLABLES = ["ka", "lo", "mi", "ren", "su", "ta", "vin", "or", "el", "da"]


def date(chance):
    return f"{chance.randint(2015, 2024)}-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}"


# Decoy columns: their possible titles, and a function that draws a cell. The vocabulary knows
# some of the titles, and not others.
BLOCKS = [
    ([["week"], ["wk"]], lambda chance: chance.randint(1, 52)),
    ([["year"], ["season"]], lambda chance: chance.randint(1995, 2024)),
    ([["amount"], ["eur"]], lambda chance: chance.randint(1, 900)),
    ([["price"], ["kg"]], lambda chance: round(chance.uniform(0, 90), 2)),
    ([["category"], ["channel"]], lambda chance: chance.choice(["web", "shop", "phone", "mail"])),
    ([["lat1", "lat2"], ["x", "y"]], lambda chance: round(chance.uniform(40, 55), 4)),
    ([["size_a", "size_b"], ["staff1", "staff2"]], lambda chance: chance.randint(1, 40)),
    ([["date_from", "date_to"], ["start", "end"], ["opened", "closed"]], date),
    ([["type_a", "type_b"], ["dept1", "dept2"]], lambda chance: chance.choice("ABCDEFG") * 2),
]


def generated_table(seed):
    """Return the header, the rows and the true edges of a random table with decoy columns."""
    chance = random.Random(seed)
    nodes = chance.randint(15, 70)
    if chance.random() < 0.5:
        network = nx.gnm_random_graph(nodes, chance.randint(2, 4) * nodes, seed)
    else:
        network = nx.barabasi_albert_graph(nodes, chance.randint(2, 4), seed)
    words = chance.sample([a.title() + b for a in SYLLABLES for b in SYLLABLES], nodes)
    names = chance.choice(
        [range(nodes), range(1, nodes + 1), words, [f"p{n}" for n in range(nodes)]]
    )
    edges = list(network.edges)
    if chance.random() < 0.5:
        edges = [chance.sample(edge, 2) for edge in chance.sample(edges, len(edges))]
    blocks = [(chance.choice(END_NAMES), [[names[u], names[v]] for u, v in edges])]
    for spellings, draw in chance.sample(BLOCKS, 2):
        titles = chance.choice(spellings)
        if len(titles) == 2 and chance.random() < 0.5:
            of_node = [draw(chance) for _ in names]
            blocks.append((titles, [[of_node[u], of_node[v]] for u, v in edges]))
        else:
            blocks.append((titles, [[draw(chance) for _ in titles] for _ in edges]))
    truth = {frozenset(map(str, pair)) for pair in blocks[0][1]}
    chance.shuffle(blocks)
    rows = [[cell for _, cells in blocks for cell in cells[row]] for row in range(len(edges))]
    return [title for titles, _ in blocks for title in titles], rows, truth


def write(path, *rows):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def edges_of(graph):
    return {frozenset(graph.names.take(edge)) for edge in graph.edges()}


def test_none_is_silently_wrong_and_nine_in_ten_need_no_flag(tmp_path):
    outcomes = Counter()
    for seed in range(400):
        header, rows, truth = generated_table(seed)
        path = write(tmp_path / "g.csv", header, *rows)
        try:
            assert edges_of(coretui.read(path)) == truth, (seed, header)
            outcomes["right"] += 1
        except coretui.InputError as question:
            advised = (coretui.read(path, **settings) for settings in question.rivals)
            assert truth in map(edges_of, advised), (seed, header)
            outcomes["asked"] += 1
    assert outcomes["right"] >= 0.9 * outcomes.total()


def test_a_question_shows_the_columns_and_flags_that_work(tmp_path):
    chance = random.Random(0)
    rows = [[at, *chance.sample(SYLLABLES, 3)] for at in range(30)]
    path = write(tmp_path / "g.csv", ["no", "witness", "lender", "borrower"], *rows)
    outcome = run_cli("info", path)
    first, *lines = outcome.err.splitlines()
    assert outcome.status == 1 and "g.csv, line 2: it is not clear which columns" in first
    assert lines[2].split() == ["3", "lender", rows[0][2]]
    advice = dict(line.strip().split("  gives ") for line in lines[4:])
    assert set(advice) == {"--columns 2,3", "--columns 2,4", "--columns 3,4"}
    for flags, size in advice.items():
        assert size in run_cli("rank", path, *shlex.split(flags)).err


def test_a_question_in_python_advises_keywords_that_work(tmp_path):
    chance = random.Random(0)
    rows = [[at, *chance.sample(SYLLABLES, 3)] for at in range(30)]
    path = write(tmp_path / "g.csv", ["no", "witness", "lender", "borrower"], *rows)
    with pytest.raises(coretui.InputError) as question:
        coretui.read(path)
    error = question.value
    assert "--" not in " ".join([error.cause, *error.__notes__])
    assert "`columns='2,3'`" in error.cause
    assert set(error.options) == {"columns"}
    edge_count = coretui.read(path, columns="2,3").edge_count
    assert f"  `columns='2,3'`  gives 10 nodes, {edge_count} edges" in error.__notes__


def test_a_title_in_backticks_is_not_shown_as_a_flag(tmp_path):
    chance = random.Random(0)
    rows = [[at, *chance.sample(SYLLABLES, 3)] for at in range(30)]
    path = write(tmp_path / "g.csv", ["`no`", "`witness`", "`lender`", "`borrower`"], *rows)
    assert "`lender`" in run_cli("info", path).err


def test_the_sample_comes_from_the_whole_file(tmp_path):
    """At the top, the true ends share no name, and two other columns do."""
    rows = [[f"c{n % 40}", f"c{n * 7 % 39}", "hub", f"n{n}"] for n in range(3000)]
    network = nx.gnm_random_graph(3000, 20_000, 1)
    rows += [["", "", f"n{u}", f"n{v}"] for u, v in network.edges]
    path = write(tmp_path / "g.csv", ["code", "other", "lender", "borrower"], *rows)
    assert coretui.read(path).edge_count == 23_000


def test_a_name_and_its_id_are_one_reading(tmp_path):
    rows = [[u, f"gene{u}", v, f"gene{v}"] for u, v in nx.karate_club_graph().edges]
    graph = coretui.read(write(tmp_path / "g.csv", ["no", "hunter", "nr", "hunted"], *rows))
    assert graph.edge_count == 78 and "gene0" in graph.names


@pytest.mark.parametrize(
    ("header", "warns"),
    [
        ("userId,movieId", True),
        ("author,paper", True),
        ("user_id,friend_id", False),
        ("a,b", False),
    ],
)
def test_two_kinds_of_node_get_a_warning_and_a_flag(tmp_path, header, warns):
    path = write(tmp_path / "g.csv", [header], [1, 1], [1, 2], [2, 1], [3, 2])
    assert ("`bipartite=True`" in " ".join(coretui.read(path).origin.warnings)) == warns
    apart = coretui.read(path, bipartite=True)
    assert list(apart.names) == ["L1", "L2", "L3", "R1", "R2"] and apart.edge_count == 4
    assert not apart.origin.warnings + coretui.read(path, bipartite=False).origin.warnings


def test_no_bipartite_overrules_the_file(tmp_path):
    path = write(tmp_path / "out.g", ["% bip unweighted"], ["1 2"], ["2 3"])
    assert list(coretui.read(path, bipartite=False).names) == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["a", "-"], ["b", "-"], ["c", "-"], ["a", "b"]], "'-' became a node with 3 neighbours"),
        ([[n + 0.5, n + 1.5] for n in range(9)], "names like '0.5'"),
        ([[0.3] * 7] * 7, "every pair is joined"),
        ([[2 * n, 2 * n + 1] for n in range(9)], "no node has more than one edge"),
    ],
)
def test_an_odd_result_gets_a_warning(tmp_path, rows, words):
    assert words in " ".join(coretui.read(write(tmp_path / "g.csv", *rows)).origin.warnings)


def test_a_missing_end_is_never_a_node(tmp_path):
    path = write(
        tmp_path / "g.csv", ["source", "target", "w"], "ab1", ["", "", 2], "bc1", ["d", "", 3]
    )
    with pytest.raises(coretui.InputError, match=r"line 5: .*`columns='1,2'` skips such rows"):
        coretui.read(path)
    graph = coretui.read(path, columns=(1, 2))
    assert (list(graph.names), graph.edge_count) == (["a", "b", "c", "d"], 2)
    assert graph.origin.warnings == ("line 3: 2 rows without both ends gave no edge",)


@pytest.mark.parametrize("missing", [None, float("nan")])
def test_nor_is_one_in_python(missing):
    with pytest.raises(coretui.InputError, match="edge 1 lacks an end"):
        coretui.analyze([("a", "b"), ("b", missing)])


@pytest.mark.parametrize(
    ("text", "edge_count", "is_guess"),
    [
        ("id,parent_id,weight q,p,0.1 r,p,0.9 s,p,0.4 t,p,0.3", 4, False),
        ("name,partner,calls Al,Bo,3 Bo,Cy,9 Cy,Di,4", 3, False),
        ("1,0,4 2,0,1 3,0,4 4,0,2 5,0,3 6,0,3 7,0,1", 7, True),
    ],
)
def test_a_small_weighted_list_is_read_and_a_guess_is_called_one(
    tmp_path, text, edge_count, is_guess
):
    path = tmp_path / "g.csv"
    path.write_text(text.replace(" ", "\n"))
    listed = {frozenset(row.split(",")[:2]) for row in text.split()[-edge_count:]}
    assert edges_of(coretui.read(path)) == listed
    warning = "which is a guess; if that is wrong, choose with --columns"
    assert (warning in run_cli("rank", path).err) == is_guess


def test_a_node_table_of_three_columns_is_not_taken_for_a_weighted_list(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text("name,city,age\nAl,Rome,31\nBo,Oslo,45\nCy,Rome,27\nDi,Bern,52\n")
    with pytest.raises(coretui.InputError, match="looks like a node table"):
        coretui.read(path)
