"""Tables that are saved in parts: Spark's folders, numbered shards, and archives of them."""

import gzip
import io
import json
import shutil

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from coretui.export.guard import Guard
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.readers.source.opening import open_document
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

EDGES = [(f"n{u}", f"n{v}") for u in range(8) for v in range(u + 1, 8) if (u + v) % 3]
THIRDS = [EDGES[:6], [], EDGES[6:12], EDGES[12:]]
SPARK = "part-{:05}-5f0c1a2e-77b1-4c6e-9d55-0a1b2c3d4e5f-c000"


def as_csv(rows, header="src,dst\n"):
    return (header + "".join(",".join(row) + "\n" for row in rows)).encode()


def as_json(rows):
    return "".join(json.dumps({"src": u, "dst": v}) + "\n" for u, v in rows).encode()


def as_parquet(rows, titles=("src", "dst")):
    columns = [pa.array([row[at] for row in rows], pa.string()) for at in range(len(titles))]
    file = io.BytesIO()
    pq.write_table(pa.table(columns, names=list(titles)), file)
    return file.getvalue()


def write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def read(path, **options):
    return read_graph(str(path), ReadOptions(**options), Job())


def text_of(path):
    return open_document(str(path), ReadOptions(), Job()).data.decode()


def edges_of(graph):
    names = list(graph.names)
    return sorted(tuple(sorted((names[u], names[v]))) for u, v in graph.edges().tolist())


WRITERS = {
    SPARK + ".csv": as_csv,
    SPARK + ".csv.gz": lambda rows: gzip.compress(as_csv(rows)),
    SPARK + ".snappy.parquet": as_parquet,
    SPARK + ".json": as_json,
    "part-r-{:05}": lambda rows: as_csv(rows, "").replace(b",", b"\t").rstrip(),
    "part.{}.parquet": as_parquet,
    "{}.part": lambda rows: b"\xef\xbb\xbf" + as_csv(rows).replace(b"\n", b"\r\n"),
    "export{:012}.csv": as_csv,
    "train-{:05}-of-00004.jsonl": as_json,
}


@pytest.mark.parametrize("packing", [None, "zip", "gztar"])
@pytest.mark.parametrize("name", WRITERS)
def test_parts_are_one_table(tmp_path, name, packing):
    files = {"_SUCCESS": b"", "._SUCCESS.crc": b"crc\0"}
    for number, rows in enumerate(THIRDS):
        files[name.format(number)] = WRITERS[name](rows)
        files[f".{name.format(number)}.crc"] = b"crc\0"
    path = write(tmp_path / "out", files)
    if packing:
        path = shutil.make_archive(str(tmp_path / "g"), packing, tmp_path, "out")
    graph = read(path)
    assert edges_of(graph) == EDGES
    assert (graph.origin.warnings, graph.origin.choices["parts"]) == ((), "4")


@pytest.mark.parametrize(
    ("first", "second", "joined"),
    [
        ("a,b\nb,c\n", "c,d\n", "a,b\nb,c\nc,d\n"),
        ("from,to\nb,c\n", "c,d\n", "from,to\nb,c\nc,d\n"),
        ("who,whom\nb,c\n", "who,whom\nc,d\n", "who,whom\nb,c\nc,d\n"),
        ("0,1\n5,6\n", "0,1\n6,7\n", "0,1\n5,6\n6,7\n"),
        ("4,5\n5,6\n", "4,5\n6,7\n", "4,5\n5,6\n4,5\n6,7\n"),
        ("# x\nu,v\na,b\n", "# x\nu,v\nc,d\n", "# x\nu,v\na,b\nc,d\n"),
        ("1 2 3\n2 3\n", "3 4 5 6\n", "1 2 3\n2 3\n3 4 5 6\n"),
    ],
)
def test_a_header_is_kept_once(tmp_path, first, second, joined):
    write(tmp_path, {"part-00000": first.encode(), "part-00001": second.encode()})
    assert text_of(tmp_path) == joined


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (as_csv(EDGES), as_csv(EDGES, "dst,src\n")),
        (as_csv(EDGES, "person,club\n"), as_csv(EDGES, "person,town\n")),
        (as_csv(EDGES, ""), b"a,b,1\n"),
        (as_csv(EDGES), as_json(EDGES)),
        (as_json(EDGES), b'{"a": 1, "b": 2}\n'),
        (as_parquet(EDGES), as_parquet(EDGES, ("a", "b"))),
    ],
    ids=["order", "title", "width", "format", "keys", "parquet"],
)
def test_parts_that_differ_are_refused(tmp_path, first, second):
    write(tmp_path, {"part-00000": first, "part-00001": second})
    with pytest.raises(InputError, match=r"different .*part-00000.*but 'part-00001'"):
        read(tmp_path)


@pytest.mark.parametrize("suffix", [".csv", ".json", ".parquet"])
def test_hive_folders_are_columns(tmp_path, suffix):
    writers = {
        ".csv": lambda ends: as_csv([[end] for end in ends], "dst\n"),
        ".json": lambda ends: "".join(f'{{"dst": "{end}"}}\n' for end in ends).encode(),
        ".parquet": lambda ends: as_parquet([[end] for end in ends], ["dst"]),
    }
    files = {
        f"year=2023/src=a%2C1/part-00000{suffix}": writers[suffix]("bc"),
        f"year=2024/src=b/part-00000{suffix}": writers[suffix]("cd"),
    }
    write(tmp_path, files)
    assert edges_of(read(tmp_path)) == [("a,1", "b"), ("a,1", "c"), ("b", "c"), ("b", "d")]
    assert read(tmp_path, edges_where="year=2024").edge_count == 2


def test_a_hive_column_follows_a_quoted_line_break(tmp_path):
    write(tmp_path, {f"k={k}/part-00000": b'u,v,note\na,b,"x\ny"\n' for k in "12"})
    assert text_of(tmp_path) == 'u,v,note,k\na,b,"x\ny",1\na,b,"x\ny",2\n'


@pytest.mark.parametrize(
    ("first", "second", "line"),
    [
        (b"src,dst,w\na,b,1\nb,c,1\n", b"src,dst,w\nc,d,1\nd,e,x\n", 3),
        (b"src,dst,w\na,b,1\n", b"src,dst,w\nc,d,1\n" + b"c,d,1\n" * 999 + b"\0", 1002),
        (as_json(EDGES), as_json(EDGES[:1]) + b"{oops\n", 2),
        (b'{"src":1,"dst":2,"w":1}\n' * 3, b'{"src":1,"dst":3,"w":"x"}\n', 1),
        (
            as_parquet([("a", "b", "1")] * 3, ("src", "dst", "w")),
            as_parquet([("a", "c", "1"), ("a", "d", "x")], ("src", "dst", "w")),
            2,
        ),
    ],
    ids=["cell", "byte", "json", "record", "parquet"],
)
def test_a_message_names_the_part_and_its_own_line(tmp_path, first, second, line):
    write(tmp_path, {"part-00000": first, "part-00001": second})
    with pytest.raises(InputError, match=f"line {line} of part-00001: "):
        read(tmp_path, edges_where="w>0")


def test_one_part_alone_is_warned_of(tmp_path):
    write(tmp_path, {"part-00000.csv": as_csv(EDGES), "part-00001.csv": b""})
    assert read(tmp_path / "part-00000.csv").origin.warnings == ()
    write(tmp_path, {"part-00002.csv": as_csv(EDGES), "g_0.csv": as_csv(EDGES), "g_1.csv": b"a,b"})
    assert "one of 2 parts" in read(tmp_path / "part-00000.csv").origin.warnings[0]
    assert "one of 3 parts" in read(tmp_path, sheet="part-00000.csv").origin.warnings[0]
    assert read(tmp_path / "g_0.csv").origin.warnings == ()


def test_files_that_are_only_numbered_are_a_guess(tmp_path):
    write(tmp_path, {f"edges-{number}.csv": as_csv(rows) for number, rows in enumerate(THIRDS)})
    graph = read(tmp_path)
    assert (edges_of(graph), graph.origin.is_guessed) == (EDGES, True)
    assert read(tmp_path, sheet="edges-*.csv").origin.warnings == ()
    assert read(tmp_path, sheet="edges-0.csv").edge_count == len(THIRDS[0])


def test_signs_that_parts_are_missing_or_stale(tmp_path):
    write(tmp_path, {"g-00000-of-00003.csv": as_csv(EDGES), "_temporary/0/x": b""})
    missing, unfinished = read(tmp_path).origin.warnings
    assert "lacks 2 parts" in missing
    assert "_temporary" in unfinished
    write(tmp_path, {"_delta_log/0.json": b"{}"})
    with pytest.raises(InputError, match="Delta"):
        read(tmp_path)


def test_an_archive_of_edges_and_vertices_in_parts(tmp_path):
    files = {f"edges/part-0000{at}.csv": as_csv(rows) for at, rows in enumerate(THIRDS)}
    for at in range(8):
        files[f"vertices/part-0000{at}.csv"] = f"id,age\nn{at},{at}\n".encode()
    folder = write(tmp_path / "out", files)
    graph = read(shutil.make_archive(str(tmp_path / "g"), "zip", folder))
    assert (edges_of(graph), list(graph.attributes)) == (EDGES, ["age"])


def test_a_folder_named_like_hive_may_hold_a_plain_pair(tmp_path):
    files = {"k=3/edges.csv": as_csv(EDGES), "k=3/nodes.csv": b"id,age\nn0,1\n"}
    folder = write(tmp_path / "out", files)
    assert edges_of(read(shutil.make_archive(str(tmp_path / "g"), "zip", folder))) == EDGES


def test_no_part_is_written_over(tmp_path):
    write(tmp_path, {"part-00000.csv": as_csv(EDGES), "part-00001.csv": b""})
    guard = Guard.of(read(tmp_path))
    with pytest.raises(InputError, match="input"):
        guard.check(str(tmp_path / "part-00001.csv"))
