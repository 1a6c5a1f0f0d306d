"""Tests that a node table is joined on the right column, or that a warning says it may not be."""

import random

import pytest

import coretui

# The warnings are read from each graph's origin.
pytestmark = pytest.mark.filterwarnings("ignore::coretui.InputWarning")

RING = [(node, (node + 1) % 8) for node in range(8)]
PEOPLE = ["Ada", "Bo", "Cai", "Dov"]


def joined(tmp_path, edges, table, **options):
    (tmp_path / "g.csv").write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in edges))
    (tmp_path / "n.csv").write_text(table)
    return coretui.read(tmp_path / "g.csv", nodes=tmp_path / "n.csv", **options)


def values(graph, title):
    cells = zip(graph.names, graph.attributes[title].cells(), strict=True)
    return {name: cell for name, cell in cells if cell is not None}


def doubts(graph):
    return [warning for warning in graph.origin.warnings if "`key" in warning]


def ring_of(names):
    return list(zip(names, [*names[1:], names[0]], strict=True))


@pytest.mark.parametrize("first_node", [0, 1])
@pytest.mark.parametrize("name_of", [lambda row: row + 2, lambda row: f"n{row}"])
def test_netzschleuder_joins_on_its_index(tmp_path, first_node, name_of):
    rows = "".join(f'{row},{name_of(row)},"array([{row}., 2.])"\n' for row in range(8))
    graph = joined(tmp_path, ring_of(range(first_node, 8)), "# index, name, _pos\n" + rows)
    expected = {str(node): f"array([{node}., 2.])" for node in range(first_node, 8)}
    assert values(graph, "_pos") == expected
    assert not graph.origin.warnings


@pytest.mark.parametrize(("header", "team"), [("secteur,nom\n", "secteur"), ("", "col1")])
def test_the_key_may_be_any_column(tmp_path, header, team):
    rows = "".join(f"of {name},{name}\n" for name in PEOPLE)
    graph = joined(tmp_path, ring_of(PEOPLE), header + rows)
    assert values(graph, team) == {name: f"of {name}" for name in PEOPLE}
    assert not graph.origin.warnings


def test_a_few_stray_matches_under_a_key_title_lose(tmp_path):
    names = [f"p{number}" for number in range(20)]
    rows = "".join(f"{name},{'p0' if name == 'p7' else name.upper()}\n" for name in names)
    graph = joined(tmp_path, ring_of(names), "code,name\n" + rows)
    assert values(graph, "name")["p3"] == "P3"
    assert not graph.origin.warnings


def test_a_tie_warns_only_if_the_joins_differ(tmp_path):
    same = "".join(f"{node},{node},t{node}\n" for node in range(8))
    assert not doubts(joined(tmp_path, RING, "id,name,team\n" + same))
    other = "".join(f"{7 - node},{node},t{node}\n" for node in range(8))
    graph = joined(tmp_path, RING, "row,id,team\n" + other)
    assert values(graph, "team")["1"] == "t1"
    assert "`key='row'`" in doubts(graph)[0]


def test_a_row_above_the_titles_is_no_header(tmp_path):
    table = ",Visual Properties\nVertex,Color\n" + "".join(f"{name},red\n" for name in PEOPLE)
    assert values(joined(tmp_path, ring_of(PEOPLE), table), "Color") == dict.fromkeys(PEOPLE, "red")


def test_a_weak_match_warns(tmp_path):
    assert (
        "only 1 of 4 nodes"
        in doubts(joined(tmp_path, ring_of(PEOPLE), "id,age\nAda,1\nbo,2\ncai,3\ndov,4\n"))[0]
    )


def test_stray_numbers_do_not_stand_in_for_a_key_that_fails(tmp_path):
    with pytest.raises(coretui.InputError, match="no row matches a node: 'id' has 'a'"):
        joined(tmp_path, RING, "id,age\na,3\nb,5\n")


def test_ordinary_tables_stay_quiet(tmp_path):
    rows = "".join(f"{node},{node // 3},{node % 2},{node + 6}\n" for node in range(8))
    assert not doubts(joined(tmp_path, RING, "id,boss,sex,age\n" + rows))
    assert not doubts(joined(tmp_path, RING, "person,boss,sex,age\n" + rows))
    assert not doubts(joined(tmp_path, RING, "id,team\n3,x\n5,y\n"))


TITLES = [
    ("id", "rank"),
    ("person", "rank"),
    ("person", "id"),
    ("name", "index"),
    ("index", "name"),
    ("id", ""),
    ("code", ""),
    ("node", "age"),
]


@pytest.mark.parametrize("seed", range(300))
def test_no_attribute_lands_silently_on_the_wrong_node(tmp_path, seed):
    chance = random.Random(seed)
    size = chance.randint(10, 60)
    start = chance.choice([0, 1])
    prefix = chance.choice(["", "", "n"])
    names = [f"{prefix}{number}" for number in range(start, start + size)]
    # The table may lack a few nodes, and have some that the graph lacks.
    keys = chance.sample(names, size - chance.randint(0, size // 10))
    keys += [f"{prefix}{900 + number}" for number in range(chance.randint(0, size // 10))]
    chance.shuffle(keys)
    counting = list(range(chance.choice([0, 1]), len(keys) + 1))[: len(keys)]
    decoy = chance.choice(
        [counting, chance.sample(counting, len(keys)), chance.choices(counting, k=len(keys))]
    )
    key_title, decoy_title = chance.choice(TITLES)
    columns = [[key_title, *keys], [decoy_title, *decoy]]
    chance.shuffle(columns)
    columns.append(["owner", *(f"of {key}" for key in keys)])
    table = "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))

    graph = joined(tmp_path, ring_of(names), table)
    is_right = values(graph, "owner") == {key: f"of {key}" for key in keys if key in names}
    assert is_right or doubts(graph)
    if prefix:
        assert is_right and not doubts(graph)
