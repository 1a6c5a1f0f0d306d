"""JSON Lines, Parquet and Arrow files become the same table."""

import csv
import gzip
import io
import json
import random
import sys
from datetime import date

import networkx as nx
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from mutations import check_mutations

import coretui
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.readers.source import byte_stream
from coretui.readers.source.opening import open_document
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

NAMES = ["#tag", "Zoë, Ng", 'say "hi"', "007", "%x", "back\\", "名前"]


def json_lines(table):
    return "".join(json.dumps(row) + "\n" for row in table.to_pylist()).encode()


def parquet(table):
    pq.write_table(table, file := io.BytesIO(), row_group_size=7 if len(table) < 99 else None)
    return file.getvalue()


def arrow(start, compression=None):
    def write(table):
        options = pa.ipc.IpcWriteOptions(compression=compression)
        with start(file := io.BytesIO(), table.schema, options=options) as writer:
            writer.write_table(table, max_chunksize=7)
        return file.getvalue()

    return write


WRITERS = {
    "jsonl": json_lines,
    "parquet": parquet,
    "parquet gzip": lambda table: gzip.compress(parquet(table)),
    "feather": arrow(pa.ipc.new_file),
    "feather lz4": arrow(pa.ipc.new_file, "lz4"),
    "feather zstd stream": arrow(pa.ipc.new_stream, "zstd"),
}


def random_table():
    rng = random.Random(0)
    ends = [rng.sample(NAMES, 2) for _ in range(20)]
    return pa.table(
        {
            "source": [u for u, _ in ends],
            "score": [rng.random() for _ in ends],
            "target": [v for _, v in ends],
        }
    )


@pytest.fixture
def load(tmp_path):
    def load(data, read=read_graph, **options):
        (tmp_path / "g").write_bytes(data)
        return read(str(tmp_path / "g"), ReadOptions(**options), Job())

    return load


def cells_of(document):
    return list(csv.reader(document.data.decode().splitlines()))


@pytest.mark.parametrize("writer", WRITERS)
def test_a_table_comes_back(load, writer):
    table, name = random_table(), writer.split()[0]
    expected = {frozenset((row["source"], row["target"])) for row in table.to_pylist()}
    for options in ({}, {"format": name}, {"format": "edgelist"}, {"columns": "target,1"}):
        graph = load(WRITERS[writer](table), **options)
        assert {frozenset(graph.names.take(edge)) for edge in graph.edges()} == expected
        assert graph.origin.format == name
    with pytest.raises(InputError, match="not gml"):
        load(WRITERS[writer](table), format="gml")


@pytest.mark.parametrize("writer", WRITERS)
def test_how_values_are_spelled(load, writer):
    table = pa.table(
        {
            "a": [1e15, float("nan"), None, 0.5],
            "b": pa.array(["x", None, "two\nlines", "x"]).dictionary_encode(),
            "c": [{"id": 2**62 + 1, "on": True}] * 4,
            "tags": [[1], [], [2], None],
        }
    )
    document = load(WRITERS[writer](table), open_document)
    assert (document.source.separator, document.source.has_header) == (",", True)
    header, *rows = cells_of(document)
    assert header == ["a", "b", "c", "c.on", "tags"]
    assert [row[:2] for row in rows] == [
        [str(10**15), "x"],
        ["", ""],
        ["", "two lines"],
        ["0.5", "x"],
    ]
    assert rows[0][2:] == [str(2**62 + 1), "true", ""]


@pytest.mark.parametrize("write", [parquet, WRITERS["feather"]])
def test_arrow_types(load, write):
    table = pa.table(
        {
            "a": pa.array([b"\xff\0", b"ab"], pa.binary(2)),
            "b": pa.array([b"x", b"y"]),
            "day": [date(2020, 1, 2)] * 2,
            "none": pa.nulls(2),
            "__index_level_0__": [4, 9],
        }
    )
    rows = cells_of(load(write(table), open_document))[1:]
    assert rows == [["ff00", "x", "2020-01-02", ""], ["ab", "y", "2020-01-02", ""]]


@pytest.mark.parametrize("writer", WRITERS)
def test_lists_of_neighbours_are_refused(load, writer):
    with pytest.raises(InputError, match="'friends' holds lists"):
        load(WRITERS[writer](pa.table({"id": ["a", "b"], "friends": [["b"], []]})))


@pytest.mark.parametrize("writer", WRITERS)
def test_damaged_files_load_or_are_refused(load, writer):
    whole = WRITERS[writer](random_table())
    check_mutations(load, whole, damaged=70, seed=writer)
    with pytest.raises(InputError, match="cut off"):
        load(whole[:-20])


@pytest.mark.parametrize("writer", ["parquet", "feather lz4", "feather zstd stream"])
def test_bombs_and_a_missing_extra(load, writer, monkeypatch):
    data = WRITERS[writer](pa.table({"a": ["x" * 5000] * 1000, "b": ["y"] * 1000}))
    monkeypatch.setattr(byte_stream, "memory_limit", lambda: 4_000_000)
    with pytest.raises(InputError, match="unpacks to more"):
        load(data)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r"\.\[parquet\]"):
        load(data)


def test_json_lines_may_differ_in_keys_or_be_arrays(load):
    document = load(b'{"a": 1, "b": 2}\n\n{"c": 3, "a": 4}\n', open_document)
    assert document.data == b"a,b,c\n1,2,\n\n4,,3\n"
    assert document.line_number(document.data.index(b"4")) == 3
    assert load(b'["a", "b"]\n["b", "c"]\n').edge_count == 2
    assert load(b'{"source": 1, "target": 2}', format="jsonl").edge_count == 1


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        (b'{"source": 1, "tar', "line 2: the JSON is cut off"),
        (b"[1, 2]", "line 2: expected a JSON object"),
        (b'{"source": 1, "source": 2}', "line 2: .* twice"),
        (b'{"a": ' * 9999, "line 2: .*nested too deeply"),
        (b'{"nodes": [], "edges": []}', "holds a graph"),
    ],
    ids=range(5),
)
def test_bad_json_lines(load, last, cause):
    with pytest.raises(InputError, match=cause):
        load(b'{"source": 1, "target": 2}\n' + last)


def test_a_matrix_in_named_columns_is_a_matrix(tmp_path):
    cells = nx.to_numpy_array(nx.karate_club_graph(), weight=None, dtype=int)
    path = tmp_path / "g.jsonl"
    path.write_text(
        "\n".join(json.dumps({f"n{at}": v for at, v in enumerate(row)}) for row in cells.tolist())
    )
    assert coretui.read(path).edge_count == 78


def test_neo4j_mixes_nodes_and_relationships(tmp_path):
    nodes = [
        {"type": "node", "id": str(n), "labels": ["P"], "properties": {"name": f"p{n}"}}
        for n in range(34)
    ]
    ties = [
        {
            "type": "relationship",
            "id": str(n),
            "label": "KNOWS",
            "start": {"id": str(u), "labels": ["P"]},
            "end": {"id": str(v), "labels": ["P"]},
        }
        for n, (u, v) in enumerate(nx.karate_club_graph().edges)
    ]
    (tmp_path / "g.json").write_text("\n".join(map(json.dumps, nodes + ties)))
    graph = coretui.read(tmp_path / "g.json")
    assert (graph.node_count, graph.edge_count) == (34, 78)
