"""Wide, sparse or long-celled files take work in step with their size, as in `test_slow_inputs`."""

import json

import pytest
from mutations import bounded_work, check_mutations

import coretui
from coretui.graph.names import guard_formula
from coretui.readers.formats import named_cells
from coretui.readers.source import json_lines
from coretui.readers.source.archive_members import suffix_of
from coretui.readers.stored import read_stored_rows
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job

pytestmark = pytest.mark.filterwarnings("ignore::coretui.InputWarning")

LONG = 200_000
DIGITS = "9" * LONG


def each(template, times=700):
    """Return copies of a template, with @ replaced by 0, 1, 2 and so on."""
    return "".join(template.replace("@", str(number)) for number in range(times))


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "g").write_text(text)
        return coretui.read(tmp_path / "g", **options)

    return read


LISTS = [{"source": "a", "target": "b", f"k{number}": []} for number in range(700)]
# Each file, with its number of edges.
WITHIN_BOUNDS = {
    "wide header": ("source,target" + each(",x@") + "\na,b\nb,c\n", 2),
    "json lists": (json.dumps({"nodes": [], "links": LISTS}), 1),
    "dot subgraphs": ("graph { {" + each(" a@", 300) + "} -- {" + each(" b@", 300) + "} }", 90_000),
}


@pytest.mark.parametrize("case", WITHIN_BOUNDS)
def test_work_does_not_grow_with_all_pairs(read, case):
    text, edges = WITHIN_BOUNDS[case]
    assert read(text).edge_count == edges
    with bounded_work(len(text)):
        read(text)


def test_edges_between_subgraphs_keep_their_directions_and_weights(read):
    left = "{" + each(" a@", 12) + "}"
    right = "{" + each(" b@", 12) + "}"
    text = f"digraph {{ {left} -> {right} [dir=both, weight=2]; {left} -> {left} -> c }}"
    assert read(text, mutual=True).edge_count == 12 * 12 + 12 * 11 // 2
    assert read(text, edges_where="weight>1").edge_count == 12 * 12


def test_attributes_that_few_nodes_have_are_cut_short(read, monkeypatch):
    monkeypatch.setattr(named_cells, "_CELLS_FOR_ANY_FILE", 0)
    graph = read("graph [" + each(" node [ id @ k@ 1 ]", 1000) + "]")
    assert 0 < len(graph.attributes) < 1000
    assert f"only {len(graph.attributes)} node attributes kept" in graph.origin.notes


def test_records_that_share_no_keys_are_refused(read, monkeypatch):
    monkeypatch.setattr(json_lines, "_BLANK_CELLS_FOR_ANY_FILE", 0)
    with pytest.raises(coretui.InputError, match="too few of their keys"):
        read(each('{"k@":1}\n', 1000))


LONG_RUNS = {
    "digits": f"{DIGITS}x,1\n2,3\n",
    "brackets": "(" * LONG + " b,c\n( x,y\n",
}


@pytest.mark.parametrize("case", LONG_RUNS)
def test_long_cells_are_matched_once(read, case):
    assert read(LONG_RUNS[case]).edge_count == 2


def test_long_names_are_matched_once():
    assert guard_formula(f"-{DIGITS}x").startswith("'")
    assert suffix_of("a" + ".xz" * 100_000 + ".csv") == ".csv"


@pytest.mark.parametrize(
    "text", ['# edits\nsource,target\n1,2\nb,"c"\n', '[{"source": 1, "target": "b"}]', "1\nb\n"]
)
def test_mutated_stored_lists_load_or_are_refused(tmp_path, text):
    def read_list(text):
        (tmp_path / "list").write_text(text)
        return read_stored_rows(str(tmp_path / "list"), Job(), ["source"], bare="source")

    check_mutations(read_list, text, damaged=40, seed=text)


def test_a_filter_may_have_a_very_long_number(read):
    text = "source,target,w\na,b,1\n"
    assert read(text, edges_where=f"w<{DIGITS}").edge_count == 1
    with pytest.raises(OptionError, match="expected a number"):
        read(text, edges_where=f"w<{DIGITS}x")
