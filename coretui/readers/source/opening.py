"""From a path, or `-` for standard input, to a Document."""

import os
import re
import stat

from coretui.readers.options import ReadOptions
from coretui.readers.source.byte_stream import chunks_of, collect, most_bytes, too_large
from coretui.readers.source.decode import decode
from coretui.readers.source.document import Document
from coretui.readers.source.signatures import container_of
from coretui.readers.source.unpack import suffix_of, unpack
from coretui.runtime.errors import InputError
from coretui.runtime.input_file import InputFile
from coretui.runtime.job import Job

_WEB_PAGE = re.compile(
    rb"(?is)\s*(?>(?:<\?xml.*?\?>|<!--.*?-->)\s*)*<(?:!doctype\s+html|html)[\s>]"
)


def open_document(path: str, options: ReadOptions, job: Job, stdin: int = 0) -> Document:
    name = "standard input" if path == "-" else path
    return _opened(
        Document(name, suffix_of(path), b"", options, job), stdin if path == "-" else path
    )


def open_bytes(name: str, data: bytes, options: ReadOptions, job: Job) -> Document:
    return _opened(Document(name, suffix_of(name), data, options, job), None)


def _opened(document: Document, source: str | int | None) -> Document:
    name = document.name
    try:
        if source is not None:
            _load(document, source)
        unpack(document)
        if container := document.container or container_of(document.data):
            _open_binary(document, container)
        else:
            _open_text(document)
    except InputError as error:
        error.file = name
        raise
    except MemoryError:
        raise InputError("there is not enough memory to read it", name) from None
    return document


def _open_binary(document: Document, container: str) -> None:
    if container in ("parquet", "feather"):
        from coretui.readers.source.arrow_tables import arrow_table_as_csv

        arrow_table_as_csv(document, container)
    else:
        document.container, document.binary, document.data = container, document.data, b"\n"


def _open_text(document: Document) -> None:
    decode(document)
    _require_text(document)
    if not document.data.endswith(b"\n"):
        document.data += b"\n"
    is_asked = (document.options.format or "").lower() == "jsonl"
    if document.separator is None and (is_asked or re.match(rb"\s*[{\[]", document.data)):
        from coretui.readers.source.json_lines import is_json_lines, json_lines_as_csv

        if is_asked or is_json_lines(document):
            json_lines_as_csv(document)


def _load(document: Document, source: str | int) -> None:
    if isinstance(source, str) and "\0" in source:
        raise InputError("no such file or directory")
    if isinstance(source, str) and os.path.isdir(source):
        raise InputError("this is a folder; name a graph file in it")
    try:
        # Unbuffered, so that a slow pipe shows progress and can be cancelled between writes.
        with open(source, "rb", buffering=0, closefd=isinstance(source, str)) as file:
            status = os.fstat(file.fileno())
            size = status.st_size if stat.S_ISREG(status.st_mode) else 0
            if size > most_bytes():
                raise too_large("holds")
            document.files = (InputFile.opened(source if isinstance(source, str) else "-", status),)
            document.job.begin("reading", size)
            chunks = chunks_of(lambda amount: _read(file.fileno(), amount), document.job)
            document.data = collect(chunks, "holds")
    except OSError as error:
        raise InputError(str(error.strerror or error).lower()) from None


def _read(descriptor: int, amount: int) -> bytes:
    """Wait for data even on a pipe left non-blocking, where a pause would look like the end."""
    while True:
        try:
            return os.read(descriptor, amount)
        except BlockingIOError:
            import select

            select.select([descriptor], [], [])


def _require_text(document: Document) -> None:
    data = document.data
    if not data or data.isspace():
        raise InputError("the file is empty")
    if (offset := data.find(b"\0")) >= 0:
        raise document.error("a zero byte: the file is binary or damaged", offset)
    if _WEB_PAGE.match(data, 0, 2**16):
        raise InputError("this is a web page, not a graph; download the raw file instead")
