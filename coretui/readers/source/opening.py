"""Opens a path, or `-` for standard input, as a Document that is ready to be parsed."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from coretui.readers.options import ReadOptions
from coretui.readers.source.byte_stream import chunks_of, collect, most_bytes, too_large
from coretui.readers.source.decode import decode
from coretui.readers.source.document import Document
from coretui.readers.source.signatures import container_of
from coretui.readers.source.source import Source
from coretui.readers.source.unpack import suffix_of, unpack
from coretui.runtime.errors import InputError
from coretui.runtime.input_file import InputFile
from coretui.runtime.job import Job

_WEB_PAGE = re.compile(
    rb"(?is)\s*(?>(?:<\?xml.*?\?>|<!--.*?-->)\s*)*<(?:!doctype\s+html|html)[\s>]"
)
# Only this much is searched for the <html> tag, which may follow long comments.
_WEB_PAGE_START_BYTES = 2**16
_JSON_START = re.compile(rb"\s*[{\[]")


def open_document(path: str, options: ReadOptions, job: Job, stdin: int = 0) -> Document:
    """Read, unpack and decode a file. The path `-` reads from the descriptor `stdin`."""
    name = "standard input" if path == "-" else path
    with _errors_naming(name):
        data, file = _load(path, stdin, job)
        document = Document(Source(name, data, suffix_of(path), files=(file,)), options, job)
        del data  # So that packed bytes are freed once they are unpacked.
        document = unpack(document)
        return _convert(document)


def open_bytes(name: str, data: bytes, options: ReadOptions, job: Job) -> Document:
    """Unpack and decode the content of a file that is already in memory."""
    with _errors_naming(name):
        document = Document(Source(name, data, suffix_of(name)), options, job)
        return _convert(unpack(document))


@contextmanager
def _errors_naming(name: str) -> Iterator[None]:
    """Put the file's name on any InputError, and turn a lack of memory into one."""
    try:
        yield
    except InputError as error:
        error.file = name
        raise
    except MemoryError:
        raise InputError("there is not enough memory to read it", name) from None


def _load(path: str, stdin: int, job: Job) -> tuple[bytes, InputFile]:
    """Return all the bytes of a file or a pipe, and the identity of that file."""
    is_stdin = path == "-"
    if "\0" in path:
        raise InputError("no such file or directory")
    if not is_stdin and os.path.isdir(path):
        raise InputError("this is a folder; name a graph file in it")
    try:
        # Unbuffered, so that a slow pipe shows progress and can be cancelled between writes.
        with open(stdin if is_stdin else path, "rb", buffering=0, closefd=not is_stdin) as file:
            status = os.fstat(file.fileno())
            size = status.st_size if stat.S_ISREG(status.st_mode) else 0
            if size > most_bytes():
                raise too_large("holds")
            identity = InputFile.opened(path, status)
            job.begin("reading", size)
            chunks = chunks_of(lambda amount: _read_blocking(file.fileno(), amount), job)
            return collect(chunks, "holds"), identity
    except OSError as error:
        raise InputError(str(error.strerror or error).lower()) from None


def _read_blocking(descriptor: int, amount: int) -> bytes:
    """Wait for data even on a pipe left non-blocking, where a pause would look like the end."""
    while True:
        try:
            return os.read(descriptor, amount)
        except BlockingIOError:
            import select

            select.select([descriptor], [], [])


def _convert(document: Document) -> Document:
    """Turn unpacked bytes into UTF-8 text, or set them aside if they are a file of arrays."""
    container = document.source.container or container_of(document.data)
    if container in ("parquet", "feather"):
        from coretui.readers.source.arrow_tables import arrow_table_as_csv

        return arrow_table_as_csv(document, container)
    if container:
        arrays = replace(document.source, container=container, binary=document.data, data=b"\n")
        return document.with_source(arrays)
    document = decode(document)
    _require_text(document)
    if not document.data.endswith(b"\n"):
        document = document.with_data(document.data + b"\n")
    return _convert_if_json_lines(document)


def _convert_if_json_lines(document: Document) -> Document:
    """Return JSON Lines as CSV text, and any other document as it is."""
    is_asked = (document.options.format or "").lower() == "jsonl"
    if document.source.is_converted or not (is_asked or _JSON_START.match(document.data)):
        return document
    from coretui.readers.source.json_lines import is_json_lines, json_lines_as_csv

    if is_asked or is_json_lines(document):
        return json_lines_as_csv(document)
    return document


def _require_text(document: Document) -> None:
    """Refuse decoded text that is empty, partly binary, or a web page."""
    data = document.data
    if not data or data.isspace():
        raise InputError("the file is empty")
    if (offset := data.find(b"\0")) >= 0:
        raise document.error("a zero byte: the file is binary or damaged", offset)
    if _WEB_PAGE.match(data, 0, _WEB_PAGE_START_BYTES):
        raise InputError("this is a web page, not a graph; download the raw file instead")
