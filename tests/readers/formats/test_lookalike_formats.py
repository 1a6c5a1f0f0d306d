"""Formats that could pass for a table are read by their own rules, or refused by name."""

import json

import pandas as pd
import pytest

from coretui import InputError
from coretui.readers.document_graph import graph_of
from coretui.readers.options import ReadOptions
from coretui.readers.source.opening import open_bytes, open_document
from coretui.runtime.job import Job


def read(text, **options):
    return graph_of(open_bytes("graph", text.encode(), ReadOptions(**options), Job()))


def edges(graph):
    return {frozenset(graph.names.take(pair)) for pair in graph.edges()}


def pairs(*listed):
    return set(map(frozenset, listed))


TRIPLES = r"""# People
<http://e.org/ada> <http://e.org/knows> _:b1.

_:b1	<http://e.org/knows>	<http://e.org/ren\u00E9> <http://e.org/g> . # a quad
<http://e.org/rené> <http://e.org/name> "R. \"Ray\" <x> # y ."@fr .
<http://e.org/ada><http://e.org/name>"Ada"^^<http://www.w3.org/2001/XMLSchema#string>.
_:b1 <http://e.org/name> "Ada" .
"""
ADA = "http://e.org/ada"
RENE = "http://e.org/rené"


def test_triples_join_subjects_to_objects():
    graph = read(TRIPLES)
    resources = pairs((ADA, "_:b1"), ("_:b1", RENE))
    literals = pairs((RENE, r'"R. \"Ray\" <x> # y ."@fr'), (ADA, '"Ada"'), ("_:b1", '"Ada"'))
    assert edges(graph) == resources | literals
    assert (graph.origin.format, graph.origin.warnings) == ("ntriples", ())
    assert edges(read(TRIPLES, edges_where="predicate~knows")) == resources
    assert edges(read(TRIPLES, edges_where="object=literal")) == literals
    assert edges(read(TRIPLES, edges_where="graph~e.org")) == pairs(("_:b1", RENE))


def test_a_broken_triple_names_its_line():
    with pytest.raises(InputError, match="line 8: expected a subject"):
        read(TRIPLES + "<a> <b> <c> ;\n")


def test_iris_in_a_table_stay_a_table():
    assert edges(read("<a> <b>\n<b> <c>\n")) == pairs(("<a>", "<b>"), ("<b>", "<c>"))
    assert edges(read("<a> <p> <b> .\n", columns="1,3")) == pairs(("<a>", "<b>"))


@pytest.mark.parametrize(
    "header",
    [
        "~\tinit_node\tterm_node\tcapacity\tlength\t;\n",
        "~ \tInit node \tTerm node \tCapacity \tFree Flow Time\t;\n",
        "~ tail head capacity length ;\n\n",
        "~ no titles in this remark\n",
        "",
    ],
)
@pytest.mark.parametrize("row", ["\t{}\t{}\t{}\t1\t;\n", "{} {}  {} 1;\n"])
def test_road_networks_in_tntp(header, row):
    metadata = "<NUMBER OF NODES> 4\t\n<ORIGINAL HEADER>~ Tail Head ;\n<END OF METADATA>\t\n"
    text = metadata + header + row.format(1, 2, 3) + row.format(2, 3, 1) + row.format(3, 4, 2)
    graph = read(text)
    assert (edges(graph), graph.origin.warnings) == (pairs("12", "23", "34"), ())
    assert edges(read(text, edges_where="col3>2")) == pairs("12")


def test_vosviewer_links_refer_to_ids():
    items = [{"id": n, "label": name, "weights": {"Links": n}} for n, name in enumerate("abcd", 1)]
    links = [
        {"source_id": 1, "target_id": 2, "strength": 5},
        {"source_id": 2, "target_id": 3, "strength": 1},
    ]
    text = json.dumps({"network": {"items": items, "links": links}, "config": {}})
    graph = read(text)
    assert (graph.node_count, edges(graph)) == (4, pairs("ab", "bc"))
    assert "weight<Links>" in graph.attributes
    assert edges(read(text, edges_where="weight>2")) == pairs("ab")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("function mpc = case3\nmpc.branch = [\n1 2 0.1;\n];\n", "MATPOWER"),
        ("% A grid\nfunction [baseMVA, bus, gen, branch] = case3\nbaseMVA = 100;\n", "MATPOWER"),
        ("function A = network\nA = [0 1; 1 0];\n", "MATLAB code"),
        ("@prefix e: <http://e.org/> .\ne:a e:p e:b .\ne:b e:p e:c .\n", "Turtle"),
        ("# Data\nPREFIX : <http://e.org/>\n:a :p :b .\n", "Turtle"),
        ("_:a a <e:B> ;\n  <e:p> <e:c> .\n", "Turtle"),
        ("<e:a> <e:age> 42 .\n", "Turtle"),
        ("<http://e.org/a> a <http://e.org/B> .\n", "Turtle"),
        ("<http://e.org/a>\n  <http://e.org/p> <http://e.org/b> ;\n  <q> <c> .\n", "Turtle"),
        ('<?xml version="1.0"?>\n<!-- x -->\n<rdf:RDF xmlns:rdf="r">\n</rdf:RDF>\n', "RDF/XML"),
        ('{"@context": {}, "@graph": [{"@id": "a"}]}', "JSON-LD"),
        ("-- dump\nCREATE TABLE edges (a int, b int);\nINSERT INTO edges VALUES (1,2);\n", "SQL"),
        ("CREATE (a:Person {name: 'Ada'})\nCREATE (a)-[:KNOWS]->(b)\n", "Cypher"),
        ("format-version: 1.2\n\n[Term]\nid: GO:1\nis_a: GO:2\n", "OBO"),
        ("[TITLE]\nNet 1\n\n[PIPES]\n10 10 11 10530\n", "EPANET"),
        ("<TOTAL OD FLOW> 9\n<END OF METADATA>\nOrigin 1\n 2 : 9.0;\n", "trips"),
    ],
)
def test_other_languages_are_refused_by_name(text, name):
    with pytest.raises(InputError, match=name):
        read(text)


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata_is_refused_by_name(tmp_path, version):
    file = tmp_path / "graph"
    pd.DataFrame({"source": ["a"], "target": ["b"]}).to_stata(file, version=version)
    with pytest.raises(InputError, match=r"Stata.*export delimited"):
        open_document(str(file), ReadOptions(), Job())


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"$FL2@(#) IBM SPSS STATISTICS", "SPSS"),
        (bytes(12) + b"\xc2\xea\x81\x60\xb3\x14", "SAS"),
        (b"HEADER RECORD*******LIBRARY HEADER RECORD", "SAS"),
        (b"\0\1\0\0Standard ACE DB", "Access"),
        (b"checksumDUCK@", "DuckDB"),
        (b"CDF\1", "NetCDF"),
    ],
)
def test_other_data_files_are_refused_by_name(tmp_path, start, name):
    file = tmp_path / "graph"
    file.write_bytes(start + bytes(99))
    with pytest.raises(InputError, match=name):
        open_document(str(file), ReadOptions(), Job())
