"""Edge tables, adjacency lists, SIF and matrices, as people save them."""

import csv
import io
import random
import re

import networkx as nx
import numpy as np
import pytest
from mutations import FREE_CALLS_FOR_TABLES, check_mutations, check_read_or_refused, with_junk

import coretui
from coretui.readers.tables import rows as row_splitting
from coretui.runtime.mentions import with_flags

NAMES = ["Li Wei", "a#b", "José", "007", "7", "NA", "null", str(2**70), 'say "hi"', "x,y", "#tag"]


@pytest.fixture
def read(tmp_path):
    def read(text, name="g.txt", **options):
        (tmp_path / name).write_bytes(text.encode())
        return coretui.read(tmp_path / name, **options)

    return read


def edges_of(graph):
    return {frozenset(graph.names.take(edge)) for edge in graph.edges()}


def expect(text):
    """Return the edges that a text such as "a-b,b-c" lists."""
    return {frozenset(pair.split("-")) for pair in text.split(",")}


def same(graph, network):
    """Return whether a graph has the nodes and edges of a networkx graph."""
    edges = {frozenset(map(str, edge)) for edge in network.edges}
    return set(graph.names) == set(map(str, network)) and edges_of(graph) == edges


def numbered(text, start):
    """Return CSV text with a first column of row numbers."""
    return "".join(f"{at},{line}" for at, line in enumerate(text.splitlines(True), start))


def indented(text):
    """Return CSV text with an empty first column."""
    return "".join(f",{line}" for line in text.splitlines(True))


MATRIX = "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n"
NAMED_MATRIX = "ann,0,1,1,0\nbob,1,0,1,0\ncy,1,1,0,1\ndi,0,0,1,0\n"
TRIPLES = "ann,knows,bob\nbob,knows,cy\nann,knows,cy\ncy,knows,di\n"
NUMBERS, WORDS = "1-2,2-3,1-3,3-4", "ann-bob,bob-cy,ann-cy,cy-di"
# The text, and its edges as `expect` takes them.
CASES = {
    "mixed white space": ("1 2\n2\t3\n  1 \t 3\n3\t\t4\n", NUMBERS),
    "mixed, with weights": ("ann\tbob\t1\nbob cy\t2\nann\tcy\t1\ncy\tdi\t3\n", WORDS),
    "tab before the weight": ("ann bob\t1\nbob cy\t2\nann cy\t1\ncy di\t3\n", WORDS),
    "one line with a space": ("ann\tbob\nbob cy\nann\tcy\ncy\tdi\n", WORDS),
    "comments": ("# a\n1 2 # b\n%c\n2 3\n#4 5\n1 3\n3 4\n", NUMBERS),
    "optional weights": ("1 2 5\n2 3\n1 3 0.5\n3 4\n", NUMBERS),
    "dicts": (
        "1 2 {'w': 1, 'c': 'a b'}\n2 3 {}\n1 3 {'w': 2, 'c': 3}\n3 4 {'w': 1, 'k': 2}\n",
        NUMBERS,
    ),
    "decimal commas": ("1 2 0,5\n2 3 1,5\n1 3 2,5\n3 4 0,1\n", NUMBERS),
    "semicolons, decimal commas": ("ann;bob;0,5\nbob;cy;1,5\nann;cy;2,5\ncy;di;0,1\n", WORDS),
    "lists in a column": ("ann,bob,x;y\nbob,cy,x;z\nann,cy,y;z\ncy,di,x;y\n", WORDS),
    "title": ("My small test network\n1 2\n2 3\n1 3\n3 4\n", NUMBERS),
    "title and header": ("My network\n\nu v\n1 2\n2 3\n1 3\n3 4\n", NUMBERS),
    "title over words": ("Who knows whom\n\nann bob\nbob cy\nann cy\ncy di\n", WORDS),
    "title with commas": ("Export,2024\nBy,me\n\nFrom,To\nann,bob\nbob,cy\nann,cy\ncy,di\n", WORDS),
    "padded title": (
        "Links,,\n,,\nsource,target,w\nann,bob,1\nbob,cy,1\nann,cy,1\ncy,di,1\n,,\n",
        WORDS,
    ),
    "excel hint": ("sep=;\nann;bob\nbob;cy\nann;cy\ncy;di\n", WORDS),
    "fence": ("```csv\n1,2\n2,3\n1,3\n3,4\n```\n", NUMBERS),
    "spaces around": ('source , target\n ann , bob\n"bob" , "cy"\nann,cy \ncy, di\n', WORDS),
    "reversed columns": ("w,target,source\n9,1,2\n9,2,3\n9,1,3\n9,3,4\n", NUMBERS),
    "pandas index": (",a,b\n0,1,2\n1,2,3\n2,1,3\n3,3,4\n", NUMBERS),
    "pandas index, tabs": ("\tsource\ttarget\n0\t1\t2\n1\t2\t3\n2\t1\t3\n3\t3\t4\n", NUMBERS),
    "pandas defaults": (",0,1\n0,1,2\n1,2,3\n2,1,3\n3,3,4\n", NUMBERS),
    "pandas names over words": ("0,1\nann,bob\nbob,cy\nann,cy\ncy,di\n", WORDS),
    "pandas floats": ("source,target\n1,2.0\n2,3.0\n1,3.0\n3,4.0\n", NUMBERS),
    "R exponents": ("from,to\n1,1e+05\n100000,3\n", "1-100000,3-100000"),
    "spaces inside quotes": ('"ann","bob "\n"bob","cy"\n"ann","cy"\n"cy","di"\n', WORDS),
    "R table": ('"from" "to"\n"1" 1 2\n"2" 2 3\n"3" 1 3\n"4" 3 4\n', NUMBERS),
    "R table of words": (
        '"V1" "V2"\n"1" "ann" "bob"\n"2" "bob" "cy"\n"3" "ann" "cy"\n"4" "cy" "di"\n',
        WORDS,
    ),
    "header without the weight": ("from to\n1 2 9\n2 3 8\n3 1 9\n4 3 7\n", NUMBERS),
    "numbered rows": ("1,ann,bob\n2,bob,cy\n3,ann,cy\n4,cy,di\n", WORDS),
    "hash column": ("#,source,target\n1,ann,bob\n2,bob,cy\n3,ann,cy\n4,cy,di\n", WORDS),
    "commented header": ("# id src dst\n7 1 2\n8 2 3\n9 1 3\n6 3 4\n", NUMBERS),
    "twin names": ("char1,char2\nann,bob\nbob,cy\nann,cy\ncy,di\n", WORDS),
    "node words": ("person,friend\nann,bob\nbob,cy\nann,cy\ncy,di\n", WORDS),
    "foreign header": ("von;nach;Gewicht\nann;bob;1\nbob;cy;1\nann;cy;2\ncy;di;1\n", WORDS),
    "cytoscape": ("source,interaction,target\nann,pp,bob\nbob,pp,cy\nann,pp,cy\ncy,pp,di\n", WORDS),
    "weight first": ("0.5,ann,bob\n0.5,bob,cy\n1.5,ann,cy\n0.1,cy,di\n", WORDS),
    "edge types": ("ann bob kin\nbob cy kin\nann cy foe\ncy di kin\n", WORDS),
    "arrows": ("1 -> 2\n2 -> 3\n1 -> 3\n3 -> 4\n", NUMBERS),
    "triples": ("ann\tknows\tbob\nbob\tknows\tcy\nann\tlikes\tcy\ncy\tknows\tdi\n", WORDS),
    "counts first": ("4 5\n1 2\n2 3\n1 3\n3 4\n4 3\n", NUMBERS),
    "count first": ("4\n1 2\n2 3\n1 3\n3 4\n", NUMBERS),
    "colons": ("1: 2 3\n2: 3\n3: 4\n", NUMBERS),
    "symmetric lists": ("1,2,3\n2,1,3\n3,1,2,4\n4,3\n", NUMBERS),
    "nodes named like a header": (
        "source target\nsource a\na target\n",
        "source-target,source-a,a-target",
    ),
    "numbered names": (
        "node1 node2\nnode3 node4\nnode4 node5\n",
        "node1-node2,node3-node4,node4-node5",
    ),
    "letters": ("a b\nc d\nd e\nc e\n", "a-b,c-d,d-e,c-e"),
    "hashtags": ("#a #b\n#b #c\nd #a\n", "#a-#b,#b-#c,d-#a"),
    "only hashtags": ("#py,#go\n#go,#c\n", "#py-#go,#go-#c"),
    "one edge": ("ann bob\n", "ann-bob"),
    "square list": ("1 2 5\n2 3 1\n3 1 2\n", "1-2,2-3,1-3"),
    "names with commas": ("Lee, A;Ray, B\nRay, B;Fox, C\n", "Lee, A-Ray, B"),
    "accents stored two ways": ("Jos\u00e9,b\nJose\u0301,c\nb,c\n", "José-b,José-c,b-c"),
    "time first": ("1500000000 1 2\n1500000020 2 3\n1500000040 1 3\n1500000060 3 4\n", NUMBERS),
    "date first": ("2020-01-01,1,2\n2020-01-01,2,3\n2020-01-02,1,3\n2020-01-03,3,4\n", NUMBERS),
    "fraction first": ("0.5,1,2\n0.25,2,3\n1,1,3\n0.5,3,4\n", NUMBERS),
    "periods": (
        "who,boss,from,to\nann,bob,2001,2003\nbob,cy,2003,2004\nann,cy,1999,2001\ncy,di,2001,\n",
        WORDS,
    ),
    "default names": ("V1,V2,V3\n1,ann,bob\n2,bob,cy\n3,ann,cy\n4,cy,di\n", WORDS),
    "BioGRID": (
        "#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\n"
        "103\t1\t2\n117\t2\t3\n183\t1\t3\n278\t3\t4\n",
        NUMBERS,
    ),
    "spaced header over numbers": (
        "Record no\tEntrez A\tEntrez B\n103\t1\t2\n117\t2\t3\n183\t1\t3\n278\t3\t4\n",
        NUMBERS,
    ),
    "letters over words": ("u,v\nann,bob\nbob,cy\nann,cy\ncy,di\n", WORDS),
    "Spanish header": ("origen,destino\nann,bob\nbob,cy\nann,cy\ncy,di\n", WORDS),
    "ruled header": ("|from|to|\n|---|---|\n|ann|bob|\n|bob|cy|\n|ann|cy|\n|cy|di|\n", WORDS),
    "size line over ids from 0": ("3 3 3\n0 1\n1 2\n0 2\n", "0-1,1-2,0-2"),
    "counts over weights": ("9 4\n1 2 7\n2 3 7\n1 3 7\n3 4 7\n", NUMBERS),
    "edge like counts": ("4 3 kin\n1 2 foe\n2 3 kin\n1 3 foe\n", NUMBERS),
    "star around 0, with times": ("1 0 1 900\n2 0 1 901\n3 0 1 902\n", "0-1,0-2,0-3"),
    "lists of a star": ("0,1,2,3\n1,0\n2,0\n3,0\n", "0-1,0-2,0-3"),
    "lists of a clique": ("0 1 2 3\n1 0 2 3\n2 0 1 3\n3 0 1 2\n", "0-1,0-2,0-3,1-2,1-3,2-3"),
    "colons and commas": ("ann: bob, cy\nbob: cy\ncy: di\ndi:\n", WORDS),
    "colons and brackets": ("1: [2, 3]\n2: [3]\n3: [4]\n4: []\n", NUMBERS),
    "colons in names": ("Up: 2,ann\nUp: 3,ann\n", "Up: 2-ann,Up: 3-ann"),
    "guarded formulas": ("source,target\n'=a,b\nb,'@c\n", "=a-b,b-@c"),
    "R matrix": ('"","V1","V2","V3","V4"\n' + numbered(MATRIX, 1), NUMBERS),
    "R matrix without row names": ("V1,V2,V3,V4\n" + MATRIX, "V1-V2,V2-V3,V1-V3,V3-V4"),
    "matrix with a default index": (",ann,bob,cy,di\n" + numbered(MATRIX, 0), WORDS),
    "matrix with default columns": (",0,1,2,3\n" + NAMED_MATRIX, WORDS),
    "matrix in column B": (indented("who,ann,bob,cy,di\n" + NAMED_MATRIX), WORDS),
    "matrix in column B, no corner": (indented(",ann,bob,cy,di\n" + NAMED_MATRIX), WORDS),
    "matrix with decimal commas": (
        ";ann;bob;cy;di\nann;;1,5;2,0;\nbob;;;0,5;\ncy;;;;1,0\ndi;;;;\n",
        WORDS,
    ),
    "matrix with two spellings": (",a,b,\xe9\na,0,1,0\nb,1,0,1\ne\u0301,0,1,0\n", "a-b,b-e\u0301"),
    "blank matrix with an empty column": (",1,1\n,,1\n,1,\n", "1-2,1-3,2-3"),
    "table in column C": (indented(indented("1,2\n2,3\n1,3\n3,4\n")), NUMBERS),
    "stacked data frame": ("level_0,level_1,0\nann,bob,1\nbob,cy,1\nann,cy,1\ncy,di,1\n", WORDS),
    "triples with a header": ("person,tie,friend\n" + TRIPLES, WORDS),
    "numbered friends": ("name,friend1,friend2\nann,bob,cy\nbob,cy,\ncy,ann,di\n", WORDS),
    "data frame of lists": (",0,1,2\nann,bob,,\nbob,ann,cy,\ncy,ann,bob,di\n", WORDS),
    "named edges": ("edge,node1,node2\ne,ann,bob\nf,bob,cy\ng,ann,cy\nh,cy,di\n", WORDS),
    "scores named like ends": ("home,away,set1,set2\na,b,1,0\nb,c,0,1\nc,a,1,0\n", "a-b,b-c,c-a"),
    "a name and its id": ("K,7,ab,cd\nK,7,cd,ef\nK,7,ef,ab\n", "ab-cd,cd-ef,ef-ab"),
    "Cytoscape edge table": (
        "SUID,shared interaction,shared name\n7,pp,a (pp) b\n8,is in,b (is in) c d\n",
        "a-b,b-c d",
    ),
    "tuples": ("(1, 2)\n(2, 3)\n", "1-2,2-3"),
    "tuples in a column": ("Edge\n\"('a', 'b c')\"\n\"('a', 'd')\"\n", "a-b c,a-d"),
    "double colons": ("1::2::5\n2::3::4\n1::3::1\n3::4::2\n", NUMBERS),
    "double colons in names": (
        "Gene::1\tGene::2\nGene::2\tGene::3\n",
        "Gene::1-Gene::2,Gene::2-Gene::3",
    ),
    "JSON in a cell": (
        'meta,source,target\n"[""x\\"",1]",a,b\n"{""k"":""\\"""",""j"":1}",b,c\n',
        "a-b,b-c",
    ),
    "R's escapes": ('"from","to"\n"5\\"","say \\"a\\" b"\n', '5"-say "a" b'),
    "edge index": ("1 2 1 3 " * 3 + "\n" + "2 3 3 4 " * 3 + "\n", NUMBERS),
    "triangle": ("0\n1 0\n1 1 0\n0 0 1 0\n", NUMBERS),
    "triangle without a diagonal": ("2\n3 1\n0 0 5\n0 0 0 0.5\n", NUMBERS + ",4-5"),
    "triangle with names": ("ann\nbob 1\ncy 2 3\ndi 0 0 4\n", WORDS),
    "triangle with a header": (",ann,bob,cy,di\nann,1\nbob,.5,1\ncy,.2,.1,1\ndi,0,0,.3,1\n", WORDS),
    "dynamic": (
        "% sym dynamic\n2 1 1 9\n1 2 1 1\n2 1 -1 5\n2 3 1 2\n1 3 1 3\n1 3 -1 4\n",
        "1-2,2-3",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_reads(read, case):
    text, edges = CASES[case]
    expected = expect(edges)
    if case == "names with commas":
        expected = {frozenset(("Lee, A", "Ray, B")), frozenset(("Ray, B", "Fox, C"))}
    graph = read(text)
    assert edges_of(graph) == expected
    assert set(graph.names) == set().union(*expected)


# The text, the line that the error names, and words in the error as the commands print it.
REFUSALS = {
    "short row": ("1 2\n2 3\n3\n", 3, "two node names"),
    "empty cell": ("source,target\na,b\nc,\n", 3, "two node names"),
    "unknown header": ("wer,wen\nann,bobby\nbobby,cy\nann,cy\n", 1, "--header"),
    "spaces in names": ("Ann Lee Bob\nBob Cy\nBob Di\nCy Ann Lee\n", 1, "--delimiter"),
    "two-word names": ("Ann Lee Bob Ray\nBob Ray Cy Fox\nAnn Lee Cy Fox\n", 1, "--columns"),
    "unquoted comma": ("source,target\na,b\nLee, A,b\nb,c\n", 3, "quote"),
    "two separators": ("a|1;b|2\nb|2;c|3\na|1;c|3\n", 1, "--delimiter"),
    "node table": ("Id,Label,Group\n1,ann,x\n2,bob,y\n", 2, "--columns"),
    "row numbers or weights": ("1 7 9\n2 7 8\n3 8 9\n4 9 6\n5 6 7\n", 1, "--columns"),
    "counts or an edge": ("4 3\n1 2\n2 3\n2 4\n", 1, "--header"),
    "joined files": ("source,target\na,b\nsource,target\nb,c\n", 3, "repeated"),
    "units": ("from,to,len\nid,id2,km\na,b,1\nb,c,2\nc,a,3\n", 2, "second header"),
    "open quote": ('a,b\nb,c\n"c,d\nd,e\n', 3, "quote"),
    "tuples with weights": ("(1, 2, 5)\n(2, 3, 7)\n", 1, "brackets"),
    "header only": ("source,target\n", 1, "no edges"),
    "incidence": ("0 1 1 0\n1 0 0 1\n1 1 0 0\n", 1, "--format matrix"),
    "damaged matrix": (",a,b,c\na,0,oops,1\nb,1,0,0\nc,1,0,0\n", 1, "matrix"),
    "matrix totals": (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\nTotal,2,1,1\n", None, "'Total'"),
    "one column and row numbers": (",who\n0,ann\n1,bob\n2,cy\n", 2, "--columns"),
    "terminators": ("1 2;\n2 3;\n3 1;\n", 1, "';'"),
    "arrows with terminators": ("a -> b;\nb -> c;\nc -> a;\n", 1, "';'"),
    "neighbours in one cell": ('node,friends\na,"b,c"\nb,"a,c"\nc,"a,b"\n', 2, "several"),
    "rows of children": ("0 1 2\n1 3 4\n2 5 6\n", 1, "--format adjlist"),
    "lists of a path": ("0 1\n1 2\n2\n", 3, "--format adjlist"),
    "comments only": ("# nothing here\n", None, "no edges"),
    "triples with an unknown header": ("wer,wie,wen\n" + TRIPLES, 1, "--header"),
    "networkx edges with spaces": ("Ann Lee E1 {}\nAnn Lee E2 {}\nBo Ray E1 {}\n", 1, "a space"),
    "networkx lists with spaces": (
        "#x.py\n# GMT now\n# \nAnn Lee E1\nBo Ray E1\nE1\n",
        4,
        "'Lee' has no row",
    ),
    "numbered friends of numbers": ("id,pal1,pal2,pal3\n1,2,3,4\n2,1,3,4\n3,1,2,4\n", 1, "adjlist"),
    "transposed": ("0 0 0 1 2 3 4\n1 5 2 2 3 4 5\n", 1, "two long rows"),
    "ids that rows refer to": ("id,name,boss_id\n1,ann,3\n2,bob,3\n3,cy,1\n", 2, "--columns"),
    "shuffled row numbers": ("3 7 9\n0 7 8\n4 8 9\n1 9 6\n2 6 7\n", 1, "--columns"),
    "filtered row numbers": ("9,a,x\n2,a,y\n7,b,z\n4,c,x\n5,c,y\n", 1, "--columns"),
    "layers": ("".join(f"{i % 2} {i} {i + 1} 1\n" for i in range(20)), 1, "--columns"),
    "true and false": (
        numbered(MATRIX, 0).replace(",0", ",False").replace(",1", ",True"),
        1,
        "matrix",
    ),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_refuses(read, case):
    text, line, words = REFUSALS[case]
    with pytest.raises(coretui.InputError) as refusal:
        read(text)
    assert refusal.value.line == line
    assert words in with_flags(str(refusal.value))
    assert "g.txt" in str(refusal.value)


@pytest.mark.parametrize("case", REFUSALS)
def test_python_callers_are_advised_no_flags(read, case):
    with pytest.raises(coretui.InputError) as refusal:
        read(REFUSALS[case][0])
    for line in (str(refusal.value), *getattr(refusal.value, "__notes__", ())):
        assert not re.search(r"--[a-z]", line)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (indented(indented("1,2\n" * 9 + "3\n")), 10),
        ("1::2::5\n" * 60 + "3\n", 61),
    ],
)
def test_errors_in_a_rewritten_table_name_the_line_of_the_file(read, text, line):
    with pytest.raises(coretui.InputError) as refusal:
        read(text)
    assert refusal.value.line == line


@pytest.mark.parametrize(
    ("case", "options", "edges"),
    [
        ("unknown header", {"header": True}, 3),
        ("unknown header", {"header": False}, 4),
        ("two separators", {"delimiter": "semicolon"}, 3),
        ("row numbers or weights", {"columns": (2, 3)}, 5),
        ("counts or an edge", {"header": True}, 3),
        ("counts or an edge", {"header": False}, 4),
        ("node table", {"columns": ("label", "Group")}, 2),
        ("incidence", {"format": "matrix"}, 6),
        ("triples with an unknown header", {"header": True}, 4),
        ("triples with an unknown header", {"header": False}, 5),
        ("numbered friends of numbers", {"format": "adjlist"}, 6),
        ("ids that rows refer to", {"columns": ("id", "boss_id")}, 2),
    ],
)
def test_the_named_flag_settles_it(read, case, options, edges):
    assert read(REFUSALS[case][0], **options).edge_count == edges


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# Nodes: 9 Edges: 20\n1 2\n2 3\n", "declares 20 edges"),
        ("% sym unweighted\n% 5 3 3\n1 2\n2 3\n", "declares 5 edges"),
        ("Ann,bob\nbob,ann\n", "two nodes"),
        ("1 2\n2 3\n3 4\n4 NA\n", "'NA'"),
        ("1,2\n#REF!,3\n2,3\n3,4\n", "#REF!"),
        ("a b\n#c d\nb e\n", "comments"),
    ],
)
def test_warns(read, text, words):
    assert words in " ".join(read(text).origin.warnings)


def test_row_names_that_start_at_ten_are_nodes_not_positions(read):
    graph = read(",ann,bob,cy,di\n" + numbered(MATRIX, 10))
    assert (graph.node_count, graph.edge_count) == (8, 8)


def test_column_numbers_count_an_empty_margin(read):
    assert edges_of(read(indented("9,a,b\n8,b,c\n"), columns=(3, 4))) == expect("a-b,b-c")


def test_neighbours_that_count_up_are_no_header(read):
    assert read("root c1 c2\nleft d1 d2\nright e1\n", format="adjlist").edge_count == 5


def test_konect_bipartite_has_two_id_spaces(read):
    assert edges_of(read("% bip unweighted\n1 1\n1 2\n2 1\n")) == expect("L1-R1,L1-R2,L2-R1")


def test_gaps_make_no_nodes_and_loops_keep_theirs(read):
    graph = read("5 900\n900 5\n70 70\n-3 5\n")
    assert list(graph.names) == ["-3", "5", "70", "900"]
    assert (graph.origin.self_loops, graph.origin.duplicates) == (1, 1)


def awkward_network(seed):
    network = nx.connected_watts_strogatz_graph(len(NAMES), 4, 0.5, seed=seed)
    return nx.relabel_nodes(network, dict(enumerate(random.Random(seed).sample(NAMES, len(NAMES)))))


def table_text(rows, **style):
    text = io.StringIO()
    csv.writer(text, **style).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("header", [[], [("Source", "Target")]])
def test_awkward_names_survive_any_table(read, seed, delimiter, header):
    network = awkward_network(seed)
    quoting = csv.QUOTE_ALL if seed % 2 else csv.QUOTE_MINIMAL
    text = table_text([*header, *network.edges], delimiter=delimiter, quoting=quoting)
    assert same(read(text), network)


@pytest.mark.parametrize("seed", range(12))
def test_networkx_lists_read_back(tmp_path, seed):
    network = nx.gnm_random_graph(12, 8 + 3 * seed, seed)
    nx.write_adjlist(network, tmp_path / "g")
    assert same(coretui.read(tmp_path / "g"), network)
    network = nx.grid_2d_graph(3, 2 + seed)
    nx.set_edge_attributes(network, dict.fromkeys(list(network.edges)[::2], "a, b"), "note")
    nx.write_edgelist(network, tmp_path / "g")
    assert same(coretui.read(tmp_path / "g"), network)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["g.sif", "g.txt"])
def test_sif_reads_back(read, seed, name):
    network = nx.relabel_nodes(nx.gnm_random_graph(14, 18, seed), lambda node: f"gene {node}")
    rows = [[u, "binds", *network[u]] if network[u] else [u] for u in network]
    assert same(read(table_text(rows, delimiter="\t"), name), network)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("delimiter", [",", " ", "\t"])
@pytest.mark.parametrize("frame", ["none", "both", "no corner", "numbers", "top", "side"])
def test_matrices_read_back(read, seed, delimiter, frame):
    network = nx.gnm_random_graph(5 + seed, 6 + seed, seed)
    weights = nx.to_numpy_array(network, dtype=int) * [1, 2.5][seed % 2]
    if frame == "none":
        names = [node + 1 for node in network]
    elif frame == "numbers":
        names = list(network)
    else:
        names = [f"n{'abcdefghijk'[node]}" for node in network]
    rows = weights.tolist()
    if frame not in ("none", "top"):
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
    if frame not in ("none", "side"):
        corner = [""] if frame in ("both", "numbers") else []
        rows.insert(0, corner + names)
    graph = read(table_text(rows, delimiter=delimiter))
    assert same(graph, nx.relabel_nodes(network, dict(enumerate(names))))
    assert graph.origin.format == "matrix"


def test_names_and_quotes_cross_batch_boundaries(read):
    chance = np.random.default_rng(0)
    edges = [(f"n\n{u}", f"n\n{v}") for u, v in chance.integers(0, 30_000, (90_000, 2)) if u != v]
    text = table_text([("source", "target"), *edges], lineterminator="\n")
    assert len(text) > row_splitting.WINDOW_BYTES
    assert edges_of(read(text)) == set(map(frozenset, edges))


def test_a_late_text_name_turns_all_names_into_text(read):
    graph = read("".join(f"{u} {u + 1}\n" for u in range(150_000)) + "0 007\n")
    assert (graph.node_count, graph.edge_count) == (150_002, 150_001)


def test_a_late_name_with_a_space_stays_whole(read):
    graph = read("".join(f"{u}\t{u + 1}\n" for u in range(9000)) + "New York\t6\n")
    assert frozenset(("New York", "6")) in edges_of(graph)


@pytest.mark.parametrize("counts", ["34 78", "78 34", "34 156", "40 78", "34 34 78"])
@pytest.mark.parametrize("weight", ["", " 2"])
def test_a_line_of_counts_is_no_edge(read, counts, weight):
    network = nx.karate_club_graph()
    rows = "".join(f"{u} {v}{weight}\n" for u, v in network.edges)
    assert same(read(f"{counts}\n{rows}"), network)


def test_a_path_listed_from_its_end_has_no_line_of_counts(read):
    assert read("".join(f"{u} {u + 1}\n" for u in range(40, 0, -1))).edge_count == 40


@pytest.mark.filterwarnings("ignore::coretui.InputWarning")
def test_mutated_tables_load_or_are_refused(read):
    chance = random.Random(0)
    texts = [text for text, *_ in (*CASES.values(), *REFUSALS.values())]

    def read_somehow(text):
        format = chance.choice([None, None, "edgelist", "adjlist", "sif", "matrix"])
        return read(text, format=format, header=chance.choice([None, None, None, True, False]))

    for text in texts * 6:
        check_read_or_refused(read_somehow, with_junk(chance, text))


@pytest.mark.filterwarnings("ignore::coretui.InputWarning")
@pytest.mark.parametrize(
    ("format", "text"),
    [
        (None, "source,target,weight\na,b,1\nb,c,2.5\n"),
        (None, "# Nodes: 3 Edges: 2\n1 2\n2 3\n"),
        (None, "(0, 1)\n(1, 2)\n"),
        ("edgelist", "a b {'weight': 1}\nb c {}\n"),
        ("adjlist", "1: [2, 3]\n2: [3]\n"),
        (None, "<NUMBER OF LINKS> 2\n<END OF METADATA>\n~\tinit_node\tterm_node\t;\n\t1\t2\t;\n"),
        (None, '<http://x/a> <http://x/p> _:b1 .\n_:b1 <http://x/p> "c"@en .\n'),
        ("sif", "a pp b c\nb pd 4\n"),
        ("matrix", ",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n"),
    ],
)
def test_mutations_of_each_shape_of_table_take_bounded_work(read, format, text):
    check_mutations(
        lambda text: read(text, format=format),
        text,
        damaged=30,
        seed=text,
        free_calls=FREE_CALLS_FOR_TABLES,
    )


def test_table_flags_do_not_turn_markup_into_a_table(read):
    text = "graph [\n node [ id 1 ]\n node [ id 2 ]\n edge [ source 1 target 2 ]\n]\n"
    assert edges_of(read(text, header=False, columns=(1, 2))) == expect("1-2")
