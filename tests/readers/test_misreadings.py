"""Tables that would give a wrong graph get a warning that helps, and their look-alikes get none."""

import io
import re
from itertools import combinations, permutations, product

import networkx as nx
import pandas as pd
import pytest

import coretui
from coretui.readers.document_graph import graph_of
from coretui.readers.options import ReadOptions
from coretui.readers.python import from_object
from coretui.readers.source.opening import open_bytes
from coretui.runtime.job import Job

NAMES = ["Ada", "Bo", "Cai", "Dov", "Eli", "Fay", "Gus", "Hal"]
TIES = [(NAMES[u], NAMES[v]) for u, v in nx.circulant_graph(8, [1, 4]).edges]
BODY = "".join(f"{u},{v}\n" for u, v in TIES)
WEIGHTED = "".join(f"{u},{v},{index}.5\n" for index, (u, v) in enumerate(TIES))
NUMBERED = "".join(f"{NAMES.index(u)},{NAMES.index(v)}\n" for u, v in TIES)


def from_file(text, **options):
    return graph_of(open_bytes("edges.csv", text.encode(), ReadOptions(**options), Job()))


def from_frame(text, header=0, **options):
    frame = pd.read_csv(io.StringIO(text), header=header, converters={0: str, 1: str})
    return from_object(frame, ReadOptions(**options), Job())


both_doors = pytest.mark.parametrize("read", [from_file, from_frame])


def size(graph):
    return graph.node_count, graph.edge_count


def warned(graph):
    return "\n".join(graph.origin.warnings)


def dyads(pairs, title="tie", yes="1", no="0"):
    rows = [f"{u},{v},{yes if (u, v) in TIES or (v, u) in TIES else no}\n" for u, v in pairs]
    return f"ego,alter,{title}\n" + "".join(rows)


ALL_PAIRS = {
    "ordered": (dyads(permutations(NAMES, 2)), 12),
    "with loops": (dyads(product(NAMES, NAMES), "times met", "3"), 12),
    "unordered": (dyads(combinations(NAMES, 2), yes="0.25", no="0.0"), 12),
    "negative": (dyads(combinations(NAMES, 2), yes="-1"), 12),
    "true or false": (dyads(combinations(NAMES, 2), yes="TRUE", no="FALSE"), 12),
    "yes or no": (dyads(combinations(NAMES, 2), yes="yes", no="no"), 12),
    "blank": (dyads(combinations(NAMES, 2), no=""), 12),
    "a missing value": (dyads(combinations(NAMES, 2)).replace(",0\n", ",NA\n", 1), 12),
    "a few rows lacking": (dyads(list(combinations(NAMES, 2))[:-2]), 11),
    "two kinds": (dyads(product(NAMES[:4], NAMES[4:])), 6),
    "two classes": (dyads([*combinations(NAMES[:4], 2), *combinations(NAMES[4:], 2)]), 6),
}


@both_doors
@pytest.mark.parametrize("case", ALL_PAIRS)
def test_rows_for_all_pairs_name_the_filter_that_keeps_the_ties(read, case):
    text, tie_count = ALL_PAIRS[case]
    advised = re.search(r"`edges_where='(.*?)'`", warned(read(text)))[1]
    filtered = read(text, edges_where=advised)
    assert (size(filtered), warned(filtered)) == ((8, tie_count), "")


@both_doors
@pytest.mark.parametrize(
    "text",
    [
        dyads(combinations(NAMES, 2), yes="3", no="7"),
        dyads(TIES, yes="0").replace(",0\n", ",1\n", 2),
        dyads(("Ada", name) for name in NAMES[1:]),
    ],
    ids=["complete", "sparse with zeros", "star"],
)
def test_other_tables_with_flags_or_all_pairs_are_quiet(read, text):
    assert warned(read(text)) == ""


def renamed(names):
    """Return the ties as a table in which the first nodes have these names."""
    new = dict(zip(NAMES, names, strict=False))
    return "source,target\n" + "".join(f'"{new.get(u, u)}","{new.get(v, v)}"\n' for u, v in TIES)


@both_doors
@pytest.mark.parametrize(
    ("names", "word"),
    [
        ([f"1.2940{n}E+18" for n in range(8)], "rounded"),
        ([f"1,2{n}E+17" for n in range(8)], "rounded"),
        (["2.31E+19"], "rounded"),
        ([f"12940312345678{n}0000" for n in range(8)], "rounded"),
        ([f"12940312345678{n}{'0000' if n % 2 else '4321'}" for n in range(8)], "rounded"),
        ([f"45320151128303{n}0" for n in range(8)], "rounded"),
        ([f"{float(f'12940312345678{n}0000'):.0f}" for n in range(8)], "rounded"),
        (["45352", "45537"], "dates of 2 names"),
        (["45000"], None),
        (["1-Mar", "2-Sep"], "dates of 2 names"),
        (["01. Mrz"], "dates"),
        (["Sep-02"], "dates"),
        (["3/1/2024"], "dates"),
        (["2024-03-01"], "dates"),
        ([f"12940312345678{n}432{n}" for n in range(8)], None),
        ([str(n * 10**11) for n in range(8)], None),
        (["Oct-4", "MARCH1", "SEPT2", "2310009E13", "1e+05"], None),
    ],
)
def test_names_that_a_spreadsheet_spoiled(read, names, word):
    warnings = warned(read(renamed(names)))
    assert word in warnings if word else warnings == ""


def test_a_column_of_dates_is_not_spoiled():
    rows = [f"{name},{day}-Jun\n" for index, name in enumerate(NAMES) for day in (index + 1, 20)]
    assert warned(from_file("person,event\n" + "".join(rows))) == ""


def test_a_filter_does_not_hide_spoiled_names():
    text = "from,to,weight\n" + WEIGHTED.replace("Ada", "1-Mar")
    assert "dates" in warned(from_file(text, edges_where="weight>1"))


@pytest.mark.parametrize(
    "header",
    [
        *["desde,hasta", "De,Para", "da,a", "Från,Till", "kaynak,hedef", "откуда,куда", "从,到"],
        *["Nodo de origen,Nodo de destino", "von_id,nach_id", "Empleado,Jefe", "zrodlo,cel"],
    ],
)
def test_titles_in_other_languages(header):
    graph = from_file(f"{header}\n{BODY}")
    assert (size(graph), warned(graph)) == ((8, 12), "")


# The text, whether its first row is taken for a header, and the edges that it then has.
DOUBTFUL_FIRST_ROWS = {
    "title among categories": (
        "person,friend,type\nAnn,Bob,work\nBob,Cy,friend\nCy,Ann,x\n",
        True,
        3,
    ),
    "title among nodes": (f"from,to\n{BODY}Ada,to\n", False, 14),
    "unknown titles like the names": ("Who,Pal\n" + BODY.replace("Bo", "Bob"), False, 13),
    "two roles": ("mentor,mentee\nann,bob\ncy,dee\n", False, 3),
    "years as titles": ("country,company,2019\n" + WEIGHTED, False, 13),
    "a surname like a title": (f"Smith,Price\n{BODY}".replace("Ada", "Adalbert"), True, 12),
    "a gene without digits": ("GAPDH,ACTB\n" + re.sub(r"(\d)", r"TP\1", NUMBERED), True, 12),
    "default titles": ("0,1,2\n" + NUMBERED.replace("\n", ",0.5\n"), False, 12),
}


@pytest.mark.parametrize("case", DOUBTFUL_FIRST_ROWS)
def test_a_doubtful_first_row_is_a_guess(case):
    text, is_header, edge_count = DOUBTFUL_FIRST_ROWS[case]
    graph = from_file(text)
    assert graph.origin.is_guessed
    assert f"`header={not is_header}`" in warned(graph)
    assert graph.edge_count == edge_count
    assert "header" not in warned(from_file(text, header=is_header))


@pytest.mark.parametrize("text", [BODY, NUMBERED, WEIGHTED, "Ivy,Jon,2\n" + WEIGHTED])
def test_a_plain_first_edge_is_no_guess(text):
    assert warned(from_file(text)) == ""


def test_the_labels_of_a_frame_tell_a_lost_edge_from_positions():
    assert "taken for a header" in warned(from_frame(NUMBERED))
    frame = pd.DataFrame([(1, 3), (3, 2), (2, 4)], columns=[1, 2])
    assert warned(from_object(frame, ReadOptions(), Job())) == ""


def test_long_ids_as_floats_are_refused():
    frame = pd.DataFrame({"from": [1.29403e18, 1.29404e18], "to": [1.29405e18, 1.29403e18]})
    with pytest.raises(coretui.InputError, match="rounded"):
        from_object(frame, ReadOptions(), Job())


def test_a_frame_whose_first_row_was_mistaken():
    assert "taken for a header" in warned(from_frame(BODY))
    assert "taken for a header" in warned(from_frame("100,101\n101,102\n102,100\n"))
    assert "may be column names" in warned(from_frame("from,to\n" + BODY, header=None))
    assert warned(from_frame(BODY, header=None)) == ""
    assert warned(from_frame("from,to\n" + BODY)) == ""


@pytest.mark.parametrize(
    "text",
    [
        "from,to,length\n,,km\n" + WEIGHTED,
        "from,to,length\n-,-,[km]\n" + WEIGHTED,
        "from,to,length\nstring,string,float\n[id],[id],[km]\n" + WEIGHTED,
        "source,target,weight\nuser,friend,weight\n" + WEIGHTED,
        "from,to\nstring,string\n" + BODY,
        "from,to\ndesde,hasta\n" + BODY,
        "from,to\nfirst bus,second bus\n" + NUMBERED,
        'ego,alter\nYour name?,Your friend?\n"{""ImportId"":""Q1""}","{""ImportId"":""Q2""}"\n'
        + BODY,
    ],
)
def test_a_second_header_is_skipped(text):
    graph = from_file(text)
    assert (size(graph), warned(graph)) == ((8, 12), "")
    assert "line 2 skipped as a second header" in graph.origin.notes


def test_a_row_that_only_may_be_a_second_header_stays():
    graph = from_file("from,to\nuser,group\n" + BODY)
    assert size(graph) == (10, 13)
    assert "second header" in warned(graph)


def long_rows(source="from", target="to"):
    rows = []
    for id, (u, v) in enumerate(TIES):
        rows += [f"{id},{source},{u}\n", f"{id},{target},{v}\n", f"{id},weight,2\n"]
    return rows


@both_doors
@pytest.mark.parametrize("order", [None, lambda row: row.split(",")[1]], ids=["by id", "by key"])
def test_long_form_is_refused(read, order):
    rows = sorted(long_rows(), key=order) if order else long_rows()
    with pytest.raises(coretui.InputError, match="spread over several rows"):
        read("id,variable,value\n" + "".join(rows))


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"e{row}" for row in long_rows()).replace(",", "\t"),
        "id,attribute,value\n" + "".join(long_rows("lender", "debtor")),
    ],
)
def test_what_may_be_long_form_is_never_silent(text):
    try:
        message = warned(from_file(text))
    except coretui.InputError as error:
        message = str(error)
    assert "long form" in message


def test_long_form_without_titles_is_refused():
    with pytest.raises(coretui.InputError, match="spread over several rows"):
        from_file("".join(long_rows()))


def test_triples_about_parents_and_children_are_quiet():
    rows = [f"{u}\tparent\t{v}\n{v}\tchild\t{u}\n" for u, v in TIES]
    graph = from_file("".join(rows))
    assert (size(graph), warned(graph)) == ((8, 12), "")
