"""Decompresses gzip, bzip2, xz and Zstandard data in chunks, with progress.

A compressed file may hold several streams in a row, as `cat a.gz b.gz` makes. All are read, and a
stream that is cut off or damaged raises an error. Each library loads only when it is needed.
"""

import io
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from coretui.readers.source.byte_stream import CHUNK_BYTES, most_bytes
from coretui.readers.source.extras import import_extra
from coretui.runtime.job import Job

if TYPE_CHECKING:
    from bz2 import BZ2Decompressor
    from lzma import LZMADecompressor

_ZERO_PADDING = re.compile(rb"\0*")
# How much input a decompressor gets at once. Less gives more calls, and finer progress.
_PIECE_BYTES = 2**16
_ZSTD_PIECE_BYTES = 2**10  # Its output cannot be capped, and may be 32,768 times as long.
_ZSTD_WINDOW_BYTES = 2**31  # As `zstd --long=31` needs.


def _gzip_chunks(data: bytes, job: Job) -> Iterator[bytes]:
    import gzip

    packed = io.BytesIO(data)
    reported = 0
    with gzip.GzipFile(fileobj=packed) as file:
        while chunk := file.read(CHUNK_BYTES):
            job.advance(packed.tell() - reported)
            reported = packed.tell()
            yield chunk


def _bz2_chunks(data: bytes, job: Job) -> Iterator[bytes]:
    import bz2

    return _chunks_of_streams(data, job, bz2.BZ2Decompressor)


def _xz_chunks(data: bytes, job: Job) -> Iterator[bytes]:
    import lzma

    return _chunks_of_streams(data, job, lzma.LZMADecompressor)


def _chunks_of_streams(
    data: bytes, job: Job, new_decompressor: Callable[[], "BZ2Decompressor | LZMADecompressor"]
) -> Iterator[bytes]:
    """Decompress each bzip2 or xz stream in turn, skipping the zeros between them.

    BZ2File and LZMAFile are not used, since they would silently drop a damaged later stream.
    """
    position = 0
    while not _ZERO_PADDING.fullmatch(data, position):
        while data[position] == 0:
            position += 1
        stream = new_decompressor()
        while not stream.eof:
            piece = b""
            if stream.needs_input:
                piece = data[position : position + _PIECE_BYTES]
                if not piece:
                    raise EOFError
            position += len(piece)
            job.advance(len(piece))
            yield stream.decompress(piece, CHUNK_BYTES)
        position -= len(stream.unused_data)


def _zstd_chunks(data: bytes, job: Job) -> Iterator[bytes]:
    """Decompress each Zstandard frame in turn.

    The library's own reader is not used, since it takes a cut for the end of the file.
    """
    zstandard = import_extra("zstandard", "zstd", ".zst")
    context = zstandard.ZstdDecompressor(max_window_size=min(_ZSTD_WINDOW_BYTES, most_bytes()))
    position = 0
    while not _ZERO_PADDING.fullmatch(data, position):
        frame = context.decompressobj()
        while not frame.eof:
            piece = data[position : position + _ZSTD_PIECE_BYTES]
            if not piece:
                raise EOFError
            position += len(piece)
            job.advance(len(piece))
            if chunk := frame.decompress(piece):
                yield chunk
        position -= len(frame.unused_data)


DECOMPRESSORS = {"gzip": _gzip_chunks, "bz2": _bz2_chunks, "xz": _xz_chunks, "zstd": _zstd_chunks}
"""For each compression that `signatures.packing_of` names, the function that undoes it."""
