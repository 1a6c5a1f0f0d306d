"""The ends of a table are certain, guessed or asked for, and a guess is never silent."""

import csv
import random
import re
import warnings
from collections import Counter

import networkx as nx
import pytest

import coretui
from coretui.readers.tables.rivals import Unclear

SYLLABLES = ["ka", "lo", "mi", "ren", "su", "ta", "vin", "or", "el", "da"]
WORDS = [first.title() + second for first in SYLLABLES for second in SYLLABLES]
TWO_MODES = [
    ("visitor", "flower"),
    ("Polinizador", "Planta"),
    ("cons_sp", "food"),
    ("host", "flea"),
]
TWINS = [("X", "Y"), ("lev1", "lev2"), ("n1", "n2"), ("i", "j"), ("males", "females")]
LIST_HEADERS = [
    None,
    None,
    ("id", "parent_id", "weight"),
    ("person", "friend", "score"),
    ("lender", "borrower", "eur"),
    ("employee", "manager", "years"),
]


def write(path, rows):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def write_text(folder, text):
    """Write a table whose rows are separated by spaces."""
    return write(folder / "g.csv", ([row] for row in text.split()))


def read(source, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return coretui.read(source, **options)


def edges_of(graph):
    return {frozenset(graph.names.take(edge)) for edge in graph.edges()}


def as_edges(pairs):
    return {frozenset(map(str, pair)) for pair in pairs}


def offers_of(graph):
    """Return the options that the warning about a guess of the ends spells out."""
    (warning,) = (text for text in graph.origin.warnings if "taken as the ends" in text)
    return [{name: value} for name, value in re.findall(r"`(\w+)='([^']*)'`", warning)]


def outcome_of(path, truth):
    """Return how a table is read, after checking that its true graph is given or offered."""
    try:
        graph = read(path)
    except Unclear as question:
        outcome = "asked"
        offers = question.rivals
    else:
        if edges_of(graph) == truth:
            return "guessed right" if graph.origin.is_guessed else "certain"
        assert graph.origin.is_guessed, path.read_text()
        outcome = "guessed wrong"
        offers = offers_of(graph)
    assert any(edges_of(read(path, **offer)) == truth for offer in offers), path.read_text()
    return outcome


def table_of_blocks(chance, blocks):
    """Return a header and rows from groups of columns, each with its titles, in a random order."""
    chance.shuffle(blocks)
    header = [title for titles, _ in blocks for title in titles]
    parts_of_rows = zip(*(rows for _, rows in blocks), strict=True)
    return [header, *([cell for part in parts for cell in part] for parts in parts_of_rows)]


def twin_numbers(chance, length):
    highest = chance.choice([6, 15, 40])
    rows = [[chance.randint(1, highest), chance.randint(1, highest)] for _ in range(length)]
    return chance.choice(TWINS), rows


def field_sheet(chance):
    """Return the rows and the edges of a log of visits, with two kinds of name among numbers."""
    names = chance.sample(WORDS, 50)
    visitors = names[: chance.randint(6, 25)]
    flowers = names[25 : 25 + chance.randint(6, 25)]
    pairs = [
        [chance.choice(visitors), chance.choice(flowers)] for _ in range(chance.randint(30, 90))
    ]
    extras = [
        (["Year"], [[chance.randint(2019, 2021)] for _ in pairs]),
        (["plot"], [[chance.randint(1, 12)] for _ in pairs]),
        (["site"], [[chance.choice(["north", "ridge", "marsh"])] for _ in pairs]),
        (["sample"], [[f"S{number}"] for number in range(len(pairs))]),
    ]
    blocks = [(chance.choice(TWO_MODES), pairs), twin_numbers(chance, len(pairs))]
    blocks += chance.sample(extras, chance.randint(0, 3))
    return table_of_blocks(chance, blocks), as_edges(pairs)


def twin_integers(chance):
    """Return the rows and the edges of a table of numbered nodes, beside twin measurements."""
    nodes = chance.randint(10, 40)
    pairs = list(nx.gnm_random_graph(nodes, 2 * nodes, chance.randrange(1000)).edges)
    if chance.random() < 0.5:
        pairs = [chance.sample(pair, 2) for pair in chance.sample(pairs, len(pairs))]
    blocks = [(("lender", "borrower"), pairs), twin_numbers(chance, len(pairs))]
    return table_of_blocks(chance, blocks), as_edges(pairs)


def small_list(chance, order=(0, 1, 2)):
    """Return the rows and the edges of a star, a tree or a small graph, with a weight."""
    nodes = chance.choice([5, 6, 8, 10, 15, 30])
    seed = chance.randrange(1000)
    network = chance.choice(
        [
            nx.star_graph(nodes),
            nx.path_graph(nodes),
            nx.barabasi_albert_graph(nodes, 1, seed),
            nx.barabasi_albert_graph(nodes, 2, seed),
        ]
    )
    names = chance.choice([range(40), range(1, 41), range(100, 400, 7), WORDS])
    weights = chance.choice([range(1, 6), range(1, 101), [0.25, 0.5, 1.75], [1]])
    direction = chance.choice([1, -1])
    pairs = [(names[u], names[v])[::direction] for u, v in network.edges]
    if chance.random() < 0.5:
        chance.shuffle(pairs)
    rows = [(*pair, chance.choice(weights)) for pair in pairs]
    header = chance.choice(LIST_HEADERS)
    if header:
        rows.insert(0, header)
    return [[row[column] for column in order] for row in rows], as_edges(pairs)


def list_with_misplaced_weight(chance):
    return small_list(chance, chance.choice([(2, 0, 1), (0, 2, 1)]))


def outcomes_of(generate, folder, tables):
    outcomes = Counter()
    for seed in range(tables):
        rows, truth = generate(random.Random(seed))
        outcomes[outcome_of(write(folder / "g.csv", rows), truth)] += 1
    return outcomes


@pytest.mark.parametrize("generate", [field_sheet, twin_integers, list_with_misplaced_weight])
def test_the_true_graph_is_read_or_offered_and_few_tables_stop(tmp_path, generate):
    outcomes = outcomes_of(generate, tmp_path, 60)
    assert outcomes["asked"] < outcomes.total() / 2


def test_a_small_weighted_list_is_read_without_flags(tmp_path):
    outcomes = outcomes_of(small_list, tmp_path, 100)
    assert outcomes["certain"] + outcomes["guessed right"] >= 0.98 * outcomes.total()
    assert outcomes["certain"] > 3 * outcomes["guessed right"]


@pytest.mark.parametrize(
    ("header", "row", "is_guessed"),
    [
        ("lender,borrower", "{a},{b}", False),
        ("site,source,note,target", "north,{a},seen,{b}", False),
        ("site,gene1,gene2", "north,{a},{b}", False),
        ("site,person,friend", "north,{a},{b}", False),
        ("visit,person,friend", "{size},{a},{b}", False),
        ("from_bus,to_bus,line", "{a},{b},L{size}", False),
        ("lender,borrower,eur,day,paid", "{a},{b},{size},2024-05-{size},yes", False),
        (",lender,borrower,eur", "{row},{a},{b},{size}", False),
        ("id,user_id,friend_id", "{row},{u},{v}", False),
        ("u,v,key,lanes", "{u},{v},0,{size}", False),
        ("", "{u},{v},{size}", False),
        ("id,shop_id,partner_id", "{row},{u},{v}", True),
        ("id,student_id,parent_id", "{row},{u},{v}", True),
        ("", "{a},{b},{size},0.5", False),
        ("site,lev1,lev2", "north,{a},{b}", True),
        ("site,lender,borrower,eur", "north,{a},{b},{size}", True),
        ("lender,borrower,branch", "{a},{b},B{size}", True),
        ("", "2024-05-{size},{u},{v}", True),
    ],
)
def test_only_titles_or_a_leading_place_make_the_ends_certain(tmp_path, header, row, is_guessed):
    chance = random.Random(0)
    pairs = list(nx.karate_club_graph().edges)
    rows = [
        row.format(row=number, u=u, v=v, a=f"p{u}", b=f"p{v}", size=chance.randint(10, 28))
        for number, (u, v) in enumerate(pairs)
    ]
    graph = read(write_text(tmp_path, " ".join([header, *rows])))
    assert (graph.edge_count, graph.origin.is_guessed) == (len(pairs), is_guessed)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("0,3,4 0,2,18 0,4,71 2,4,38 0,1,68 2,3,43", "1,2"),
        ("107,100,3 114,100,2 121,100,5 128,100,5 135,100,3 142,100,2", "1,2"),
        ("lender,borrower,eur 1,3,96 1,4,22 1,2,33 3,4,10", "1,2"),
        ("weight,id,parent_id 3,n1,n0 5,n2,n0 5,n3,n0 5,n4,n0", "2,3"),
        ("name,calls,partner 0,80,3 1,77,5 1,57,3 2,33,6 2,61,7 3,20,4", "1,3"),
        ("n0,51,n1 n3,22,n5 n2,15,n4 n0,43,n2 n0,12,n5 n1,52,n4", "1,3"),
    ],
)
def test_a_weighted_list_without_a_clear_lead_is_still_read(tmp_path, text, columns):
    path = write_text(tmp_path, text)
    assert edges_of(read(path)) == edges_of(read(path, columns=columns))


def test_two_columns_among_titled_attributes_are_the_ends(tmp_path):
    """Each time comes once, so that the films seem to follow from the users and the times."""
    chance = random.Random(0)
    pairs = [(chance.randint(1, 40), chance.randint(1, 200)) for _ in range(170)]
    rows = [[*pair, chance.randint(1, 5), chance.randrange(9 * 10**8, 10**9)] for pair in pairs]
    graph = read(write(tmp_path / "g.csv", [["userId", "movieId", "rating", "timestamp"], *rows]))
    assert graph.origin.choices["columns"] == "1 (userId), 2 (movieId)"
    assert not graph.origin.is_guessed


def test_two_leading_columns_of_names_beat_the_coordinates_after_them(tmp_path):
    chance = random.Random(0)
    pairs = [[chance.choice(WORDS[:9]), chance.choice(WORDS[9:18])] for _ in range(200)]
    rows = [[*pair, chance.randint(1, 12), chance.randint(1, 12)] for pair in pairs]
    path = write(tmp_path / "g.csv", [["visitor", "flower", "X", "Y"], *rows])
    assert outcome_of(path, as_edges(pairs)) == "certain"


@pytest.mark.parametrize("level", [2, 3])
def test_a_name_is_offered_with_both_levels_of_its_prey(tmp_path, level):
    chance = random.Random(0)
    rows = []
    for _ in range(60):
        prey = chance.randrange(20)
        site = chance.choice(["north", "ridge", "marsh"])
        rows.append([site, chance.choice(WORDS[30:45]), WORDS[prey], WORDS[prey // 4]])
    path = write(tmp_path / "g.csv", [["site", "consumer", "lev1", "lev2"], *rows])
    assert outcome_of(path, as_edges((row[1], row[level]) for row in rows)) != "certain"


def test_an_offer_settles_the_header_and_the_ends_together(tmp_path):
    pairs = [(f"Ship {WORDS[row // 2]}", f"Port {WORDS[20 + row % 3]}") for row in range(8)]
    rows = [[ship, f"Lot {row}", port] for row, (ship, port) in enumerate(pairs)]
    with pytest.raises(Unclear) as question:
        read(write(tmp_path / "g.csv", [["ship", "cargo", "port"], *rows]))
    assert {"header": True, "columns": "1,3"} in question.value.rivals
    assert all("columns" in offer for offer in question.value.rivals)


def test_a_table_of_counts_is_offered_as_a_matrix(tmp_path):
    chance = random.Random(0)
    flowers = WORDS[20:25]
    counts = {visitor: chance.choices([0, 0, 1, 2, 7, 12], k=5) for visitor in WORDS[:15]}
    rows = [[visitor, *row] for visitor, row in counts.items()]
    path = write(tmp_path / "g.csv", [["visitor", *flowers], *rows])
    pairs = [
        (visitor, flower)
        for visitor, row in counts.items()
        for flower, visits in zip(flowers, row, strict=True)
        if visits
    ]
    assert outcome_of(path, as_edges(pairs)) != "certain"


@pytest.mark.filterwarnings("ignore")
def test_a_frame_with_numbered_columns_is_read_as_a_file_without_a_header(tmp_path):
    pandas = pytest.importorskip("pandas")
    compared = 0
    for seed in range(40):
        rows, truth = small_list(random.Random(seed))
        if tuple(rows[0]) in LIST_HEADERS:
            continue
        from_file = read(write(tmp_path / "g.csv", rows))
        from_frame = coretui.analyze(pandas.DataFrame(rows)).graph
        assert edges_of(from_frame) == edges_of(from_file) == truth, rows
        assert from_frame.origin.is_guessed == from_file.origin.is_guessed, rows
        compared += 1
    assert compared > 5


@pytest.mark.filterwarnings("ignore")
def test_a_guess_about_a_frame_offers_its_own_labels():
    pandas = pytest.importorskip("pandas")
    chance = random.Random(0)
    pairs = [(chance.choice(WORDS[:9]), chance.choice(WORDS[9:18])) for _ in range(80)]
    rows = [(chance.randint(1, 15), chance.randint(1, 15), *pair) for pair in pairs]
    truth = as_edges(pairs)
    frame = pandas.DataFrame(rows)
    guessed = coretui.analyze(frame).graph
    assert edges_of(guessed) != truth
    assert edges_of(coretui.analyze(frame, **offers_of(guessed)[0]).graph) == truth


def test_columns_keep_their_numbers_when_others_are_dropped(tmp_path):
    path = write_text(tmp_path, "a,note,b,c p,x,q,r q,y,s,t")
    graph = read(path, drop="note", columns="1,4", header=True)
    assert edges_of(graph) == as_edges(["pr", "qt"])


def test_at_most_one_in_ten_ordinary_public_files_is_a_guess(data):
    paths = []
    for name in ("formats", "paper"):
        with open(data / f"graphs/{name}.tsv", encoding="utf-8") as table:
            rows = csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
            paths += [data / "graphs" / name / row["file"] for row in rows]
    guessed = [path.name for path in paths if read(path).origin.is_guessed]
    assert len(paths) >= 46
    assert len(guessed) <= len(paths) / 10, guessed
