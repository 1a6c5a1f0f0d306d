"""Collecting a stream of unknown length, and stopping early when it is hopeless."""

import io
import re
from collections.abc import Callable, Iterable, Iterator

from coretui.readers.source.signatures import SAMPLE_BYTES, container_of, packing_of, refuse_foreign
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.memory import memory_limit

CHUNK_BYTES = 2**20
LONGEST_LINE = 256_000_000
_MARKUP = re.compile(rb"(?:\xef\xbb\xbf)?\s*[<{\[]")


def most_bytes() -> int:
    """The largest text accepted. Decoding it and building its graph need the rest of memory."""
    return memory_limit() // 4


def too_large(verb: str) -> InputError:
    return InputError(f"it {verb} more than {most_bytes() / 1e9:,.1f} GB, a quarter of the memory")


def chunks_of(read: Callable[[int], bytes], job: Job) -> Iterator[bytes]:
    while chunk := read(CHUNK_BYTES):
        job.advance(len(chunk))
        yield chunk


def collect(chunks: Iterable[bytes], verb: str, checked: bool = True) -> bytes:
    """Join the chunks. `verb` words the refusal of too many: 'holds' or 'unpacks to'.

    Unless `checked`, any content passes, as text of our own making should.
    """
    buffer, limit = io.BytesIO(), most_bytes()  # BytesIO gives up its bytes without a copy.
    sample, line_bytes = b"", 0
    for chunk in chunks:
        if checked and len(sample) < SAMPLE_BYTES:
            sample += chunk[:SAMPLE_BYTES]
            if len(sample) >= SAMPLE_BYTES:
                refuse_foreign(sample)
        if buffer.tell() + len(chunk) > limit:
            raise too_large(verb)
        line_bytes = 0 if b"\n" in chunk or b"\r" in chunk else line_bytes + len(chunk)
        if line_bytes > LONGEST_LINE and _has_lines(sample):
            raise InputError(f"a line is longer than {LONGEST_LINE // 10**6} MB")
        buffer.write(chunk)
    if len(sample) < SAMPLE_BYTES:
        refuse_foreign(sample)
    return buffer.getvalue()


def _has_lines(sample: bytes) -> bool:
    """Minified XML and JSON are one line, however large the graph."""
    return not (_MARKUP.match(sample) or packing_of(sample) or container_of(sample))
