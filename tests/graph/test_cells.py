"""Tests that the same cells mean the same as edge fields, node attributes and labels."""

import csv
import random

import networkx as nx
import pandas as pd
import pytest

import coretui
from coretui.graph.cells import has_codes
from coretui.graph.fields import NumberField, TextField, Texts
from coretui.graph.splitting import split_by
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.runtime.job import Job

pytestmark = pytest.mark.filterwarnings("ignore:.*no edge is left")

LONG_IDS = ["1234567890123456789", "1234567890123456790", "1534567890123456781"]
# The last day of 2023, the first and last of 2024, and the first of 2025.
AROUND_2024 = {
    "iso": ["2023-12-31", "2024-01-01", "2024-12-31", "2025-01-01"],
    "iso times": [
        "2023-12-31T23:59:59",
        "2024-01-01T00:00:00",
        "2024-12-31T23:59:59",
        "2025-01-01T00:00:00",
    ],
    "years": ["2023", "2024", "2024", "2025"],
    "years and days": ["2023", "2024", "2024-12-31", "2025"],
    "days and a year": ["2023-12-31", "2024", "2024-12-31", "2025-01-01"],
    "compact months": ["202312", "202401", "202412", "202501"],
    "compact days": ["20231231", "20240101", "20241231", "20250101"],
    "compact hours": ["2023123123", "2024010100", "2024123123", "2025010100"],
    "compact times": ["20231231235959", "20240101000000", "20241231235959", "20250101000000"],
    "unix": ["1704067199", "1704067200", "1735689599", "1735689600"],
    "milliseconds": ["1704067199000", "1704067200000", "1735689599000", "1735689600000"],
    "day first": ["31/12/2023", "01/01/2024", "31/12/2024", "01/01/2025"],
    "with points": ["31.12.2023 23:59", "1.1.2024 0:00", "31.12.2024 23:59", "1.1.2025 0:00"],
    "month first": ["12/31/23 11:59 PM", "1/1/24 12:00 AM", "12/31/24 1:00 PM", "1/1/25 1:00 AM"],
    "month names": ["31-Dec-23", "1 January 2024", "Dec 31, 2024", "Jan 1st, 2025"],
}


def write_csv(path, titles, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([titles, *rows])
    return path


def star(cells):
    """Return an edge for each cell, from a hub to the node that is named after its position."""
    return [("hub", f"n{position}", cell) for position, cell in enumerate(cells)]


def edge_file(tmp_path, cells):
    return write_csv(tmp_path / "edges.csv", ["source", "target", "x"], star(cells))


def edge_frame(cells):
    return pd.DataFrame(star(cells), columns=["source", "target", "x"])


def node_file(tmp_path, cells):
    return write_csv(tmp_path / "nodes.csv", ["id", "x"], [row[1:] for row in star(cells)])


def node_frame(cells):
    return pd.DataFrame([row[1:] for row in star(cells)], columns=["id", "x"])


def passing_edges(source, filter):
    ranking = coretui.analyze(source, edges_where=filter).rank(by="core", where="degree>0")
    return positions_of(ranking)


def positions_of(ranking):
    return sorted(int(row["node"][1:]) for row in ranking if row["node"] != "hub")


def with_nodes(cells, nodes, **options):
    return coretui.analyze([row[:2] for row in star(cells)], nodes=nodes, **options)


def by_every_door(tmp_path, cells, filter, in_frames):
    """Return the cells that pass as edge fields and node attributes, in files and in frames."""
    found = [passing_edges(edge_file(tmp_path, cells), filter)]
    found.append(passing_edges(edge_frame(in_frames), filter))
    for nodes in (node_file(tmp_path, cells), node_frame(in_frames)):
        found.append(positions_of(with_nodes(cells, nodes).rank(by="core", where=filter)))
    return found


@pytest.mark.parametrize(
    ("cells", "filter", "expected"),
    [
        (["01234", "1234", "01234"], "x=01234", [0, 2]),
        (["01234", "1234", "01234"], "x=1234", [1]),
        (["01234", "56789"], "x!=1234", [0, 1]),
        (["1234", "5678"], "x=01234", []),
        (["01234", "56789"], "x>2000", [1]),
        (["03", "3"], "x=3", [1]),
        (["+4930123456", "4930123456"], "x=4930123456", [1]),
        (LONG_IDS, f"x!={LONG_IDS[0]}", [1, 2]),
        (LONG_IDS, f"x>{LONG_IDS[0]}", [1, 2]),
        (LONG_IDS, f"x<={LONG_IDS[0]}", [0]),
        (["9007199254740992", "9007199254740993"], "x=9007199254740993", [1]),
        (["1.1", "1.10", "2"], "x=1.1", [0]),
        (["1.1", "1.10", "2"], "x=1.10", [1]),
        (["1.0", "2.0"], "x=1", [0]),
        (["1", "NA", "3"], "x>0", [0, 2]),
        (["1", "NA", "3"], "x!=NA x>2", [2]),
        (["EU", "NA"], "x=NA", [1]),
        (["EU", "NA", ""], "x!=EU", [1]),
        (["7", "7a", "8"], "x=7", [0]),
        (["TRUE", "False"], "x=true", [0]),
        (["TRUE", "False"], "x=0", [1]),
        (["1", "0"], "x=yes", [0]),
        (["0,5", "1,5"], "x>1", [1]),
        (["1500", "2500", "3000000000"], "x>2024", [1, 2]),
        (["200000000", "900000000", "3000000000"], "x>2024", [0, 1, 2]),
        (["2024-03-14", "NA", "2023-01-01"], "x>=2024", [0]),
        (["2024-03", "9999-12-31"], "x>2024", [1]),
        (["20240314103000", "20240315000000"], "x<=20240314", [0]),
        (["20240314103000", "20230101120000"], "x>=2024-01", [0]),
        (["04/03/2024", "14/04/2024"], "x=2024-03", [0]),
        (["04/03/2024", "04/14/2024"], "x=2024-04", [0, 1]),
    ],
)
def test_a_filter_keeps_the_same_cells_by_every_door(tmp_path, cells, filter, expected):
    assert by_every_door(tmp_path, cells, filter, in_frames=cells) == [expected] * 4


@pytest.mark.parametrize(
    ("cells", "filter", "expected"),
    [
        (["0.50", "0.5", "2"], "x=0.5", [0, 1]),
        (["1", "1.0", "2"], "x=1", [0, 1]),
        (["1e-3", "0.001", "2"], "x!=0.001", [2]),
        (["1.1", "1.10", "1.05"], "x=1.1", [0, 1]),
        (["03", "11"], "x=3", [0]),
        (["+1", "-1"], "x=1", [0]),
        (["1", "NaN", ""], 'x=""', [1, 2]),
        (["1", "NaN", "2"], "x!=1", [2]),
    ],
)
def test_measurements_compare_as_numbers(tmp_path, cells, filter, expected):
    numbers = [float(cell or "nan") for cell in cells]
    assert by_every_door(tmp_path, cells, filter, in_frames=numbers) == [expected] * 4


def test_long_integers_in_a_frame_stay_apart(tmp_path):
    integers = list(map(int, LONG_IDS))
    assert by_every_door(tmp_path, LONG_IDS, f"x={LONG_IDS[1]}", integers) == [[1]] * 4


@pytest.mark.parametrize("style", AROUND_2024)
def test_a_year_stands_for_all_of_it(tmp_path, style):
    cells = AROUND_2024[style]
    expected = {"<": [0], "<=": [0, 1, 2], "=": [1, 2], "!=": [0, 3], ">=": [1, 2, 3], ">": [3]}
    path = edge_file(tmp_path, cells)
    result = with_nodes(cells, node_frame(cells))
    for comparison, positions in expected.items():
        filter = f"x{comparison}2024"
        assert passing_edges(path, filter) == positions
        assert positions_of(result.rank(by="core", where=filter)) == positions
    split = split_by(TextField(Texts.of(cells)), "x", "year")
    assert split.names == ["2023", "2024", "2025"]
    assert split.part_of.tolist() == [0, 1, 1, 2]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["01/01/2024", "03/04/2024"], "line 3: 'x' is '03/04/2024'.*day-first or month-first"),
        (["14/03/24", "15/03/24"], "line 2.*day-first or year-first"),
        (["14/03/2024", "03/14/2024"], "line 3: 'x' mixes day-first"),
        (["14/03/2024", "31/02/2024"], "line 3: 'x' is '31/02/2024', which is no date"),
        (["20240314", "20240231"], "line 3: 'x' is '20240231', which is no date"),
    ],
)
def test_a_date_in_doubt_is_named(tmp_path, cells, cause):
    path = edge_file(tmp_path, cells)
    for filter in ("x>=2024", "x=2024-03"):
        with pytest.raises(coretui.InputError, match=cause):
            coretui.read(path, edges_where=filter)
    with pytest.raises(coretui.InputError, match=cause):
        coretui.analyze(path).compare(split="x", every="month")


def test_years_cannot_be_split_into_months():
    with pytest.raises(coretui.InputError, match="a whole year"):
        split_by(TextField(Texts.of(["2023", "2024"])), "x", "month")


def test_unix_times_that_look_like_hours_stay_unix_times():
    times = NumberField(pd.Series([1701011200, 1701021300]).to_numpy())
    assert split_by(times, "x", "month").names == ["2023-11"]


@pytest.mark.parametrize(
    "cells",
    [["1.1", "1.10", "NA"], ["0.50", "1e3", "7.0"], ["TRUE", "false"], ["007", "7"], LONG_IDS],
)
def test_labels_stay_as_typed(tmp_path, cells):
    for nodes in (node_file(tmp_path, cells), node_frame(cells)):
        graph = with_nodes(cells, nodes, label="x").graph
        assert sorted(graph.names) == sorted(["hub", *cells])


def test_ids_stay_as_typed_beside_their_labels():
    nodes = pd.DataFrame({"id": ["1.2", "1.20", "NA"], "x": ["a", "b", "c"]})
    graph = coretui.analyze([("1.2", "1.20"), ("1.20", "NA")], nodes=nodes, label="x").graph
    assert graph.attributes["id"].cells().tolist() == ["1.2", "1.20", "NA"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.10", "1.1", "1.9"], ["1.1", "1.9", "1.10"]),
        (["1234", "01234", "1234"], ["01234", "1234"]),
        (["1", "1.0", "0.50", "NA"], ["0.5", "1"]),
        (LONG_IDS, LONG_IDS),
    ],
)
def test_groups_and_versions_are_the_same(tmp_path, cells, expected):
    groups = with_nodes(cells, node_file(tmp_path, cells)).groups("x")
    values = Texts.of(row["group"] for row in groups).distinct
    assert sorted(filter(None, values)) == sorted(expected)
    versions = coretui.analyze(edge_file(tmp_path, cells)).compare(split="x")
    assert [row["version"] for row in versions] == expected


def test_graphml_strings_stay_as_typed(tmp_path):
    cells = ["2.50", "2.5", "2E3"]
    network = nx.Graph()
    for hub, node, cell in star(cells):
        network.add_edge(hub, node, x=cell)
        network.nodes[node]["x"] = cell
    path = tmp_path / "g.graphml"
    nx.write_graphml(network, path)
    assert passing_edges(path, "x=2.5") == [1]
    assert passing_edges(path, "x=2000") == []
    assert passing_edges(path, "x>3") == [2]
    result = coretui.analyze(path)
    assert {row["group"] for row in result.groups("x")} == {*cells, None}
    assert dict(result.to_networkx().nodes(data="x")) == dict(network.nodes(data="x"))


def test_the_screen_on_bytes_misses_no_code(tmp_path):
    rng = random.Random(3)
    pool = ["1", "1.1", "1.10", "0.10", "2.10", "03", "3", "007", "0", "0.5", "1.05", "-1", "+1"]
    pool += ["+4930123456", "1e20", "", "NA", "-1234567890123456", "999999999999999"]
    for _ in range(60):
        cells = rng.sample(pool, 3) + rng.choice([[], ["1.1", "1.10"]])
        path = str(edge_file(tmp_path, cells))
        graph = read_graph(path, ReadOptions(columns="1,2"), Job())
        field = graph.reading.records(["x"], Job()).used.fields["x"]
        assert (field.measurements() is None) == has_codes(cells), cells
