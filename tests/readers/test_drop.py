"""The option `drop` removes columns before anything is worked out."""

import csv
import io
import random

import pytest

import coretui
from coretui.runtime.errors import InputError

TRIANGLE = {("a", "b"), ("b", "c"), ("a", "c")}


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


@pytest.mark.parametrize(
    ("text", "drop"),
    [
        ("n,from,note,to\n1,a,x,b\n2,b,y,c\n3,c,z,a\n", "n,NOTE"),
        ("p,note,q\na,x,b\nb,y,c\nc,z,a\n", "note"),
        ("7 a x b\n8 b y c\n9 c z a\n", [1, 3]),
        ("Links of 2020\n\nsite;from;to\nx;a;b\ny;b;c\nz;c;a\n", "site"),
        ("# site from to\nx a b\ny b c\nz c a\n", "site"),
        ('"site" "from" "to"\n"1" "x" "a" "b"\n"2" "y" "b" "c"\n"3" "z" "c" "a"\n', "site"),
        ('"site" "from" "to"\n"1" "x" "a" "b"\n"2" "y" "b" "c"\n"3" "z" "c" "a"\n', "1,2"),
        (",,site,from,to\n,,x,a,b\n,,y,b,c\n,,z,c,a\n", "1,3"),
        (",name,a,b,c\n0,a,0,1,1\n1,b,1,0,1\n2,c,1,1,0\n", "1"),
        ("name,a,b,c,Total\na,0,1,1,2\nb,1,0,1,2\nc,1,1,0,2\n", "Total"),
        ("kind a b c\na x 0 1 1\nb y 1 0 1\nc z 1 1 0\n", "kind"),
    ],
)
def test_the_rest_of_the_table_is_read_as_if_alone(read, text, drop):
    assert edges_of(read(text, drop=drop)) == TRIANGLE


@pytest.mark.parametrize("delimiter", ",;\t")
def test_awkward_cells_and_line_numbers_survive(read, delimiter):
    chance = random.Random(1)
    names = ['say "hi"', "#tag", "a,b;c", "é ü", '"', "%", "plain"]
    notes = ["", "two\nlines", 'a "b"\n\nc', "x"]
    pairs = [chance.sample(names, 2) for _ in range(40)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(["note", "source", "target", "kept"])
    writer.writerows([chance.choice(notes), *pair, chance.choice(notes)] for pair in pairs)
    options = {"drop": "note", "delimiter": delimiter}
    assert edges_of(read(text.getvalue(), **options)) == {tuple(sorted(pair)) for pair in pairs}

    writer.writerow(["x", "plain", "", "x"])
    with pytest.raises(InputError, match="two node names") as raised:
        read(text.getvalue(), **options)
    assert raised.value.line == text.getvalue().count("\n")


def test_the_notice_and_filters_use_the_files_own_numbers(read):
    graph = read("n,from,x,to,w\n1,a,x,b,5\n2,b,y,c,1\n", drop="n,x", edges_where="col5>2")
    assert edges_of(graph) == {("a", "b")}
    assert graph.origin.choices["columns"] == "2 (from), 4 (to)"
    assert graph.origin.choices["dropped"] == "1 (n), 3 (x)"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"drop": "nope"}, "no column 'nope'; the columns are 'n, from, to'"),
        ({"drop": "4"}, "no column '4'"),
        ({"drop": "1,2,3"}, "leaves no column"),
        ({"drop": "1,"}, "`drop` is names or numbers"),
        ({"drop": "n", "columns": "1,2"}, "both name column 1"),
    ],
)
def test_a_wrong_column_is_refused(read, options, cause):
    with pytest.raises(InputError, match=cause):
        read("n,from,to\n1,a,b\n2,b,c\n", **options)
