"""Tests that files mean here what they mean to the programs that their formats come from."""

import pytest

from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.runtime.job import Job


@pytest.fixture
def read(tmp_path):
    def read(suffix, text, saved_as="utf-8", **options):
        path = tmp_path / f"graph.{suffix}"
        path.write_text(text + "\n", encoding=saved_as)
        return read_graph(str(path), ReadOptions(**options), Job())

    return read


def pairs(graph):
    """Return the edges as a set of texts such as 'a-b', with the ends of each in order."""
    return {"-".join(sorted(graph.names[end] for end in edge)) for edge in graph.edges().tolist()}


def test_gdf_bool_is_a_type_and_no_part_of_the_title(read):
    text = "nodedef>name,vip BOOL\na,true\nedgedef>node1,node2,directed BOOL\na,b,true\nb,c,false"
    assert list(read("gdf", text).attributes) == ["vip"]
    assert pairs(read("gdf", text, mutual=True)) == {"b-c"}


def test_gdf_edges_are_undirected_unless_stated(read):
    text = "nodedef>name\na\nedgedef>node1,node2\na,b\nb,c"
    assert pairs(read("gdf", text, mutual=True)) == {"a-b", "b-c"}


@pytest.mark.parametrize("cell", ["'one\ntwo'", "'it''s\ntwo'", "'it\\'s,\n\ntwo'", '"one\ntwo"'])
def test_a_quoted_gdf_cell_may_span_lines(read, cell):
    graph = read("gdf", f"nodedef>name,bio\na,{cell}\nb,'x'\nedgedef>node1,node2\na,b")
    assert list(graph.names) == ["a", "b"]


def test_a_gdf_name_may_start_with_an_apostrophe(read):
    graph = read("gdf", "nodedef>name\n't Hooft\n'b'\nO'Neil\nedgedef>node1,node2\nb,'t Hooft")
    assert set(graph.names) == {"'t Hooft", "b", "O'Neil"}


def test_embedded_dl_labels_match_in_any_case(read):
    graph = read("dl", "dl n=3 format=edgelist1\nlabels embedded\ndata:\nAl Bo\nbo Cy\nCY al")
    assert pairs(graph) == {"Al-Bo", "Bo-Cy", "Al-Cy"}


@pytest.mark.parametrize(
    ("text", "heavy"),
    [
        ("strict graph { a--b [weight=5]; b--a [weight=1]; b--c [weight=5] }", {"b-c"}),
        ("strict graph { a--b [weight=5]; edge [weight=1]; b--a [color=red] }", {"a-b"}),
        ("strict digraph { a->b [weight=5]; b->a [weight=1] }", {"a-b"}),
        ("graph { a--b [weight=5]; b--a [weight=1] }", {"a-b"}),
    ],
)
def test_a_repeated_edge_changes_the_first_only_in_strict_dot(read, text, heavy):
    assert pairs(read("dot", text, edges_where="weight>2")) == heavy


@pytest.mark.parametrize("setting", ["charset=latin1", 'graph [charset="ISO-8859-1"]'])
@pytest.mark.parametrize("saved_as", ["latin-1", "utf-8"])
def test_dot_may_declare_latin_1(read, setting, saved_as):
    graph = read("dot", f'graph {{ {setting}; a -- "åäö" }}', saved_as)
    assert pairs(graph) == {"a-åäö"}


def test_dot_labels_may_hold_entities(read):
    text = 'graph { a [label="Caf&eacute; &#38; Co"]; b [label="R&regs"]; a -- b }'
    assert list(read("dot", text).names) == ["Café & Co", "R&regs"]


@pytest.mark.parametrize(
    ("spells", "condition", "is_kept"),
    [
        ('<spell start="10" end="12"/><spell start="8" end="9"/>', "start=8 and end=12", True),
        ('<spell timestamp="2024-03-01"/><spell timestamp="2023-01-05"/>', "start<2024-01", True),
        ('<spell start="10"/><spell start="8" end="9"/>', "end=9", False),
    ],
)
def test_gexf_spells_come_in_any_order(read, spells, condition, is_kept):
    edge = f'<edge source="a" target="b"><spells>{spells}</spells></edge>'
    text = f"<gexf><graph><edges>{edge}</edges></graph></gexf>"
    assert pairs(read("gexf", text, edges_where=condition)) == ({"a-b"} if is_kept else set())
