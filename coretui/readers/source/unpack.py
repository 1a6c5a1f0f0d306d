"""Taking off compression and archives, one layer at a time."""

import io
import re
from collections.abc import Callable, Iterator
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from coretui.readers.source.archive_members import choose_member
from coretui.readers.source.byte_stream import (
    CHUNK_BYTES,
    chunks_of,
    collect,
    most_bytes,
    too_large,
)
from coretui.readers.source.document import Document
from coretui.readers.source.signatures import packing_of
from coretui.runtime.errors import Cancelled, InputError

if TYPE_CHECKING:
    from bz2 import BZ2Decompressor
    from lzma import LZMADecompressor

MOST_LAYERS = 8
_PACKED_SUFFIXES = re.compile(r"(?:\.(?:gz|gzip|bz2|xz|zip|tar|tgz|tbz2?|txz))+$")
_PADDING = re.compile(rb"\0*")
_PIECE_BYTES = 2**16


def suffix_of(path: str) -> str:
    return PurePosixPath(_PACKED_SUFFIXES.sub("", path.lower())).suffix


def unpack(document: Document) -> None:
    """Replace `document.data` by the innermost file."""
    layers: list[str] = []
    while packing := packing_of(document.data):
        if len(layers) == MOST_LAYERS:
            raise InputError(f"it is packed more than {MOST_LAYERS} layers deep")
        document.data = _take_off(packing, document)
        if "sheet" in document.choices:
            break
        layers.append(packing)
    if layers:
        document.choices["compression"] = " in ".join(reversed(layers))


def _take_off(packing: str, document: Document) -> bytes:
    document.job.begin("unpacking", len(document.data))
    try:
        return collect(_UNPACKERS[packing](document), "unpacks to")
    except (InputError, Cancelled, MemoryError):
        raise
    except ImportError:
        raise InputError(f"this Python cannot read {packing} files; unpack it first") from None
    except NotImplementedError:
        raise InputError(f"this kind of {packing} file is not supported; unpack it first") from None
    except Exception:  # On damaged input, these libraries raise a dozen unrelated types.
        raise InputError(f"the {packing} file is cut off or corrupt") from None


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
        member = files[choose_member([file.filename for file in files])]
        if member.flag_bits & 1:
            raise InputError("the zip file needs a password; unpack it first")
        _enter(document, member.filename, member.file_size)
        with archive.open(member) as file:
            yield from chunks_of(file.read, document.job)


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
        member = files[choose_member([file.name for file in files])]
        _enter(document, member.name, member.size)
        if file := archive.extractfile(member):
            yield from chunks_of(file.read, document.job)


def _enter(document: Document, member: str, size: int) -> None:
    if size > most_bytes():
        raise too_large("unpacks to")
    document.choices["member"] = member if member.isprintable() else ascii(member)
    document.suffix = suffix_of(member)
    document.job.begin("unpacking", size)


_UNPACKERS = {"gzip": _gzip, "bz2": _bz2, "xz": _xz, "zip": _zip, "tar": _tar}
