"""Taking off compression and archives, one layer at a time."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePosixPath
from typing import IO, TYPE_CHECKING

from coretui.readers.source.archive_members import choose_members
from coretui.readers.source.byte_stream import (
    CHUNK_BYTES,
    chunks_of,
    collect,
    most_bytes,
    too_large,
)
from coretui.readers.source.damage import refusing_damage
from coretui.readers.source.document import Document
from coretui.readers.source.extras import import_extra
from coretui.readers.source.signatures import packing_of
from coretui.runtime.errors import InputError

if TYPE_CHECKING:
    from bz2 import BZ2Decompressor
    from lzma import LZMADecompressor

MOST_LAYERS = 8
_PACKED_SUFFIXES = re.compile(r"(?:\.(?:gz|gzip|bz2|xz|zstd?|zip|tar|tgz|tbz2?|txz|tzst))+$")
_PADDING = re.compile(rb"\0*")
_PIECE_BYTES = 2**16
_ZSTD_PIECE_BYTES = 2**10  # Its output cannot be capped, and may be 32,768 times as long.
_ZSTD_WINDOW_BYTES = 2**31  # As `zstd --long=31` needs.


def suffix_of(path: str) -> str:
    return PurePosixPath(_PACKED_SUFFIXES.sub("", path.lower())).suffix


def unpack(document: Document) -> None:
    """Replace `document.data` by the innermost file."""
    layers: list[str] = []
    while packing := packing_of(document.data):
        if len(layers) == MOST_LAYERS:
            raise InputError(f"it is packed more than {MOST_LAYERS} layers deep")
        document.data = _take_off(packing, document)
        if "sheet" in document.choices or document.container:
            break
        layers.append(packing)
    if layers:
        document.choices["compression"] = " in ".join(reversed(layers))


def _take_off(packing: str, document: Document) -> bytes:
    document.job.begin("unpacking", len(document.data))
    with refusing_damage(packing):
        return collect(_UNPACKERS[packing](document), "unpacks to")


def _gzip(document: Document) -> Iterator[bytes]:
    import gzip

    packed, done = io.BytesIO(document.data), 0
    with gzip.GzipFile(fileobj=packed) as file:
        while chunk := file.read(CHUNK_BYTES):
            document.job.advance(packed.tell() - done)
            done = packed.tell()
            yield chunk


def _bz2(document: Document) -> Iterator[bytes]:
    import bz2

    return _streams(document, bz2.BZ2Decompressor)


def _xz(document: Document) -> Iterator[bytes]:
    import lzma

    return _streams(document, lzma.LZMADecompressor)


def _streams(
    document: Document, start: Callable[[], "BZ2Decompressor | LZMADecompressor"]
) -> Iterator[bytes]:
    """Every stream in turn. BZ2File and LZMAFile would silently drop a damaged later one."""
    data, position = document.data, 0
    while not _PADDING.fullmatch(data, position):
        while data[position] == 0:
            position += 1
        stream = start()
        while not stream.eof:
            piece = data[position : position + _PIECE_BYTES] if stream.needs_input else b""
            if stream.needs_input and not piece:
                raise EOFError
            position += len(piece)
            document.job.advance(len(piece))
            yield stream.decompress(piece, CHUNK_BYTES)
        position -= len(stream.unused_data)


def _zstd(document: Document) -> Iterator[bytes]:
    """Every frame in turn. The library's own reader takes a cut for the end."""
    zstandard = import_extra("zstandard", "zstd", ".zst")
    context = zstandard.ZstdDecompressor(max_window_size=min(_ZSTD_WINDOW_BYTES, most_bytes()))
    data, position = document.data, 0
    while not _PADDING.fullmatch(data, position):
        frame = context.decompressobj()
        while not frame.eof:
            if not (piece := data[position : position + _ZSTD_PIECE_BYTES]):
                raise EOFError
            position += len(piece)
            document.job.advance(len(piece))
            if chunk := frame.decompress(piece):
                yield chunk
        position -= len(frame.unused_data)


def _zip(document: Document) -> Iterator[bytes]:
    import zipfile

    with zipfile.ZipFile(io.BytesIO(document.data)) as archive:
        names = set(archive.namelist())
        if "xl/workbook.xml" in names:
            from coretui.readers.source.workbook import workbook_as_csv

            yield from workbook_as_csv(document, archive)
            return
        if names & {"[Content_Types].xml", "META-INF/manifest.xml"}:
            raise InputError("this is an office document but not .xlsx; save it as .xlsx or CSV")
        files = [file for file in archive.infolist() if not file.is_dir()]
        if any(file.flag_bits & 1 for file in files):
            raise InputError("the zip file needs a password; unpack it first")
        if files and all(file.filename.endswith(".npy") for file in files):
            document.container = "npz"
            yield document.data
            return
        members = [(file.filename, file.file_size) for file in files]
        yield from _graph_member(document, members, lambda at: archive.open(files[at]))


def _tar(document: Document) -> Iterator[bytes]:
    import tarfile

    with tarfile.open(fileobj=io.BytesIO(document.data), mode="r:", errors="replace") as archive:
        files = []
        for entry in archive:
            document.job.check()
            if entry.size < 0:  # It would send tarfile round in circles.
                raise tarfile.ReadError
            if entry.isfile():
                files.append(entry)
        # tarfile takes a cut or damaged header for the end, which is really a block of zeros.
        if not document.data.startswith(bytes(tarfile.BLOCKSIZE), archive.offset):
            raise EOFError
        members = [(file.name, file.size) for file in files]
        yield from _graph_member(document, members, lambda at: archive.extractfile(files[at]))


def _graph_member(
    document: Document,
    members: Sequence[tuple[str, int]],
    open_member: Callable[[int], IO[bytes] | None],
) -> Iterator[bytes]:
    """The graph among `members`, which are names and sizes. A table of its nodes is kept."""

    def content(position: int) -> Iterator[bytes]:
        document.job.begin("unpacking", members[position][1])
        if file := open_member(position):
            with file:
                yield from chunks_of(file.read, document.job)

    graph, nodes = choose_members([name for name, _ in members])
    if sum(members[at][1] for at in (graph, nodes) if at is not None) > most_bytes():
        raise too_large("unpacks to")
    if nodes is not None:
        table = collect(content(nodes), "unpacks to", checked=False)
        document.keep_node_table(members[nodes][0], table)
    name = members[graph][0]
    document.choices["member"] = name if name.isprintable() else ascii(name)
    document.suffix = suffix_of(name)
    yield from content(graph)


_UNPACKERS = {"gzip": _gzip, "bz2": _bz2, "xz": _xz, "zstd": _zstd, "zip": _zip, "tar": _tar}
