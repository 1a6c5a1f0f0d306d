"""Compression, archives, encodings and workbooks all give the same text, or a refusal."""

import bz2
import gzip
import io
import lzma
import os
import random
import re
import sys
import tarfile
import zipfile

import openpyxl
import pytest
import zstandard
from mutations import check_mutations

from coretui.readers.options import ReadOptions
from coretui.readers.source import byte_stream
from coretui.readers.source.opening import open_document
from coretui.readers.source.source import PackedNodes
from coretui.runtime.errors import Cancelled, InputError
from coretui.runtime.job import Job

NAMES = ["José", "Zoë Ng", "a#b", "007", "NA", "Müller", "O’Neil"]


def random_text(seed):
    rng = random.Random(seed)
    return "".join(f"{rng.choice(NAMES)},{rng.choice(NAMES)}\n" for _ in range(40))


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    buffer = io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


ZSTD = zstandard.ZstdCompressor(write_checksum=True)
PACKERS = {
    "plain": bytes,
    "gzip": lambda data: gzip.compress(data[:9]) + gzip.compress(data[9:]),
    "bz2": lambda data: bz2.compress(data[:9]) + bz2.compress(data[9:]),
    "xz": lambda data: lzma.compress(data[:9]) + bytes(4) + lzma.compress(data[9:]),
    "zstd": lambda data: b"P*M\x18\1\0\0\0x" + b"".join(map(ZSTD.compress, (data[:9], data[9:]))),
    "zip": lambda data: zipped({"g.gml": data, "g.txt": b"About", "__MACOSX/._g.gml": b"\0"}),
    "tar": lambda data: tarred({"./g/out.g": data, "g/README.g": b"x", "g/meta.g": b"x"}),
    "tar.bz2": lambda data: bz2.compress(tarred({"g.gz": gzip.compress(data), "LICENSE": b"x"})),
}


@pytest.fixture
def load(tmp_path):
    def load(data, **options):
        (tmp_path / "g").write_bytes(data)
        return open_document(str(tmp_path / "g"), ReadOptions(**options), Job())

    return load


@pytest.mark.parametrize("packing", PACKERS)
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_comes_back(load, packing, encoding):
    for seed, line_end in enumerate(["\n", "\r\n", "\r", "\r\r\n"]):
        text = random_text(seed)
        document = load(PACKERS[packing](text.replace("\n", line_end).encode(encoding)))
        assert document.data.decode() == text
        assert bool(document.log.warnings) == (encoding == "cp1252")


@pytest.mark.parametrize("pack", [*PACKERS.values(), lambda _: workbook(a=[[1, 2]])])
def test_mutated_files_load_or_are_refused(load, pack):
    whole = pack(random_text(0).encode())
    check_mutations(lambda data: load(data).data.decode(), whole, damaged=60)


@pytest.mark.parametrize("packing", list(PACKERS)[1:])
def test_a_cut_off_archive_is_an_error(load, packing):
    data = PACKERS[packing](random_text(0).encode())
    with pytest.raises(InputError, match="cut off"):
        load(data[:1536] if packing == "tar" else data[:-5])


REFUSALS = {
    "empty": b"\xef\xbb\xbf \r\n",
    "PDF": b"%PDF-1.7\n",
    "pickle": b"\x80\x04\x95",
    "binary": random.Random(0).randbytes(9000),
    "zero byte": b"1 2\n" * 3000 + bytes(9),
    "web page": b"\n<!DOCTYPE html>\n<html>",
    "Git LFS": b"version https://git-lfs.github.com/spec/v1\n",
    "'a.csv', 'b.csv'": zipped({"a.csv": b"1,2", "b.csv": b"1,3"}),
    "no graph file": zipped({"README": b"a b"}),
    "corrupt": bz2.compress(b"1 2\n") + b"BZh9 damaged",
    "line 2: .*`encoding`": "a b\nИван Ольга\n".encode("cp1251"),
    "neither UTF-8": "ポ|ア\n".encode("shift_jis"),
    "other parts": "José a\n".encode() + "José b\n".encode("cp1252"),
    "GTFS.*stop_times": zipped({"stops.txt": b"a", "trips.txt": b"a", "stop_times.txt": b"a"}),
    "SQLite.*sqlite3 -header": b"SQLite format 3\0" + bytes(99),
    "HDF5.*h5py": b"\x89HDF\r\n\x1a\n",
    "7.3.*-v7": b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM",
    "'edges.csv', 'links.csv'": zipped({"edges.csv": b"1,2", "links.csv": b"1,3"}),
    "no edges.*2 formulas.*A2": workbook(a=[["from", "to"], ["=C1", "=C2"]]),
    "several sheets": workbook(a=[[1, 2]], b=[[3, 4]]),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals(load, cause):
    with pytest.raises(InputError, match=cause):
        load(REFUSALS[cause])


def test_named_encodings(load):
    assert load("Иван Ян\x1a".encode("cp1251"), encoding="cp1251").data.decode() == "Иван Ян\n"
    xml = '<?xml version="1.0" encoding="KOI8-R"?><a>Иван</a>\n'
    assert load(xml.encode("koi8-r")).data.decode() == xml
    with pytest.raises(InputError, match="encoding"):
        load(b"1 2\n", encoding="zlib")


def test_limits(load, monkeypatch):
    monkeypatch.setattr(byte_stream, "memory_limit", lambda: 16_000_000)
    monkeypatch.setattr(byte_stream, "LONGEST_LINE", 2_000_000)
    for packing in ("gzip", "zstd", "zip"):
        with pytest.raises(InputError, match="unpacks to more"):
            load(PACKERS[packing](b"1 2\n" * 1_100_000))
    with pytest.raises(InputError, match="line is longer"):
        load(b"a" * 3_000_000)
    assert load(b"{" + b" " * 3_000_000)


def test_a_pipe_a_folder_and_cancel(tmp_path):
    reader, writer = os.pipe()
    os.write(writer, zipped({"g.CSV": b"1,2"}))
    os.close(writer)
    document = open_document("-", ReadOptions(), job := Job(), reader)
    assert (document.data, document.source.suffix) == (b"1,2\n", ".csv")
    assert document.log.choices == {"compression": "zip", "member": "g.CSV"}
    with pytest.raises(InputError, match="folder"):
        open_document(str(tmp_path), ReadOptions(), job)
    job.cancel()
    with pytest.raises(Cancelled):
        open_document("-", ReadOptions(), job, reader)
    os.close(reader)


def test_a_workbook_becomes_csv(load, monkeypatch):
    data = workbook(Nodes=[["x"]], Edges=[["a,b", 2.0, 0.5], ["é", "007"]])
    document = load(data)
    assert document.data.decode() == '"a,b",2,0.5\né,007,\n'
    assert (document.source.suffix, document.log.choices) == (".xlsx", {"sheet": "Edges"})
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(InputError, match=r"python-calamine.*\.\[xlsx\]"):
        load(data)


def test_zstd_names_its_extra(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "zstandard", None)
    with pytest.raises(InputError, match=r"\.\[zstd\]"):
        load(PACKERS["zstd"](b"1 2\n"))


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize(
    ("nodes", "edges"), [("nodes.csv", "edges.csv"), ("g/GotNodes.csv", "g/got [Edges].csv")]
)
def test_a_node_table_in_an_archive_is_kept(load, pack, nodes, edges):
    document = load(pack({nodes: b"Id\n1\n", edges: b"1,2\n", "README": b"x"}))
    assert (document.data, document.source.node_table) == (b"1,2\n", PackedNodes(nodes, b"Id\n1\n"))


def test_a_sheet_of_nodes_is_kept(load):
    document = load(workbook(Elements=[["Label"], ["a"]], Connections=[["a", "b"]]))
    assert (document.data, document.source.separator) == (b"a,b\n", ",")
    assert document.source.node_table == PackedNodes("Elements", b"Label\r\na\r\n")


def test_cells_without_a_value_are_empty_and_warned_of(load):
    document = load(workbook(a=[["a", "b"], ["b", "#N/A"], ["=A1", "#REF!"], ["c", "d"]]))
    assert document.data == b"a,b\nb,\n\nc,d\n"
    errors, formulas = document.log.warnings
    assert "2 error cells (first: B2)" in errors.cause
    assert "1 formula without a stored value (first: A3" in formulas.cause


@pytest.mark.parametrize("stored", ["c", ""])
def test_a_formula_gives_its_stored_text(load, stored):
    with zipfile.ZipFile(io.BytesIO(workbook(a=[["a", "b", "=A1"]]))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    cell = f'<c r="C1" t="str"><f>A1</f><v>{stored}</v></c>'.encode()
    sheet = "xl/worksheets/sheet2.xml"
    parts[sheet] = re.sub(rb'<c r="C1".*?</c>', cell, parts[sheet])
    document = load(zipped(parts))
    assert (document.data.decode(), document.log.warnings) == (
        f"a,b,{stored}".rstrip(",") + "\n",
        [],
    )
