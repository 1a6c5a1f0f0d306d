"""Collects a stream of unknown length, and stops early if it is too large or holds no graph."""

import ctypes
import io
import re
import sys
from collections.abc import Callable, Iterable, Iterator

from coretui.readers.source.signatures import SAMPLE_BYTES, container_of, packing_of, refuse_foreign
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.memory import memory_limit

CHUNK_BYTES = 2**20
"""How much is read at once. Progress is reported, and cancelling noticed, between chunks."""
LONGEST_LINE = 256_000_000
"""A stream with a longer line is refused then, rather than when it has filled the memory."""
_LEAST_BYTES_FOR_HUGE_PAGES = 2**22
"""A huge page has 2 MB and starts at a multiple of that, so a smaller buffer may not hold one."""
_MADV_HUGEPAGE = 14
"""Linux's name and number for that advice. Not every build of Python has it in `mmap`."""
_XML_OR_JSON_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*[<{\[]")


def most_bytes() -> int:
    """Return the size of the largest text accepted. Making its graph needs the rest of memory."""
    return memory_limit() // 4


def too_large(verb: str) -> InputError:
    """Return the error for a file that 'holds' or 'unpacks to' more than `most_bytes`."""
    return InputError(f"it {verb} more than {most_bytes() / 1e9:,.1f} GB, a quarter of the memory")


def require_room_to_unpack(size: int) -> None:
    """Refuse packed data that declares an unpacked size of more than `most_bytes`."""
    if size > most_bytes():
        raise too_large("unpacks to")


def chunks_of(read: Callable[[int], bytes], job: Job) -> Iterator[bytes]:
    """Yield what a file's `read` gives until its end, and advance the job by those bytes."""
    while chunk := read(CHUNK_BYTES):
        job.advance(len(chunk))
        yield chunk


def collect(chunks: Iterable[bytes], verb: str, checked: bool = True, size: int = 0) -> bytes:
    """Join the chunks, or raise `too_large(verb)` as soon as they are too many.

    If `checked`, the stream is also refused once its start shows that it holds no graph. Text of
    our own making needs no such check. `size` is how many bytes are expected, if that is known.
    """
    buffer = _buffer_with_room(size)
    limit = most_bytes()
    sample = b""
    bytes_without_line_break = 0
    for chunk in chunks:
        if checked and len(sample) < SAMPLE_BYTES:
            sample += chunk[:SAMPLE_BYTES]
            if len(sample) >= SAMPLE_BYTES:
                refuse_foreign(sample)
        if buffer.tell() + len(chunk) > limit:
            raise too_large(verb)
        if b"\n" in chunk or b"\r" in chunk:
            bytes_without_line_break = 0
        else:
            bytes_without_line_break += len(chunk)
        if bytes_without_line_break > LONGEST_LINE and _should_have_lines(sample):
            raise InputError(f"a line is longer than {LONGEST_LINE // 10**6} MB")
        buffer.write(chunk)
    if len(sample) < SAMPLE_BYTES:
        refuse_foreign(sample)
    buffer.truncate()  # In case fewer bytes came than were expected.
    return buffer.getvalue()


def _buffer_with_room(size: int) -> io.BytesIO:
    """Return a buffer with room for `size` bytes. It can give up its bytes without a copy.

    Most of the time for reading a cached file goes into mapping fresh memory, 4 KB at a time. So
    Linux is asked for huge pages, as numpy does for its arrays. It is free to ignore that.
    """
    buffer = io.BytesIO(bytes(size))
    if sys.platform == "linux" and size >= _LEAST_BYTES_FOR_HUGE_PAGES:
        import mmap

        with buffer.getbuffer() as view:
            address = ctypes.addressof(ctypes.c_char.from_buffer(view))
        before_first_page = -address % mmap.PAGESIZE
        first_page = ctypes.c_void_p(address + before_first_page)
        length = ctypes.c_size_t(size - before_first_page)
        ctypes.CDLL(None).madvise(first_page, length, _MADV_HUGEPAGE)
    return buffer


def _should_have_lines(sample: bytes) -> bool:
    """Tell whether a file that starts so needs line breaks. Binary data, XML and JSON do not."""
    return not (_XML_OR_JSON_START.match(sample) or packing_of(sample) or container_of(sample))
