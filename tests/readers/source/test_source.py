"""Compression, archives, encodings and workbooks all give the same text, or a refusal."""

import bz2
import gzip
import io
import lzma
import os
import random
import sys
import tarfile
import zipfile
from contextlib import suppress

import openpyxl
import pytest

from coretui.readers.options import ReadOptions
from coretui.readers.source import byte_stream
from coretui.readers.source.opening import open_document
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
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


PACKERS = {
    "plain": bytes,
    "gzip": lambda data: gzip.compress(data[:9]) + gzip.compress(data[9:]),
    "bz2": lambda data: bz2.compress(data[:9]) + bz2.compress(data[9:]),
    "xz": lambda data: lzma.compress(data[:9]) + bytes(4) + lzma.compress(data[9:]),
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
        assert bool(document.warnings) == (encoding == "cp1252")


@pytest.mark.parametrize("pack", [*PACKERS.values(), lambda _: workbook(a=[[1, 2]])])
def test_mutated_files_load_or_are_refused(load, pack):
    rng, whole = random.Random(0), pack(random_text(0).encode())
    for _ in range(80):
        data = bytearray(whole)
        data[rng.randrange(min(len(data), 3000))] = rng.randrange(256)
        with suppress(InputError):
            load(data).data.decode()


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
    "line 2: .*--encoding": "a b\nИван Ольга\n".encode("cp1251"),
    "neither UTF-8": "ポ|ア\n".encode("shift_jis"),
    "other parts": "José a\n".encode() + "José b\n".encode("cp1252"),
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
    for packing in ("gzip", "zip"):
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
    assert (document.data, document.suffix) == (b"1,2\n", ".csv")
    assert document.choices == {"compression": "zip", "member": "g.CSV"}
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
    assert (document.suffix, document.choices) == (".xlsx", {"sheet": "Edges"})
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"\.\[xlsx\]"):
        load(data)
