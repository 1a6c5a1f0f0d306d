"""Opens a file, a folder of parts or `-` for standard input, as a Document ready to be parsed."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from coretui.readers.options import ReadOptions
from coretui.readers.source.archive_members import suffix_of
from coretui.readers.source.byte_stream import chunks_of, collect, most_bytes, too_large
from coretui.readers.source.conversion import convert
from coretui.readers.source.document import Document
from coretui.readers.source.extraction import extract_graph
from coretui.readers.source.folders import folder_members, is_stored, lone_part_warning
from coretui.readers.source.sheet_choice import SeveralSheets
from coretui.readers.source.source import SheetChoice, Source
from coretui.readers.source.unpack import unpack
from coretui.runtime.errors import InputError
from coretui.runtime.input_file import InputFile
from coretui.runtime.job import Job
from coretui.runtime.mentions import mention


def open_document(
    path: str, options: ReadOptions, job: Job, stdin: int = 0, may_ask: bool = False
) -> Document:
    """Read, unpack and decode a file. The path `-` reads from the descriptor `stdin`.

    With `may_ask`, a file with several likely sheets is no error yet. It gives an empty document
    that holds the question, so that each answer can be tried on it: see `sheet_attempts.py`.
    """
    if is_stored(path):
        # The source is not named here, so that packed bytes are freed once they are unpacked.
        document = open_source(partial(_stored_source, path, stdin), options, job, may_ask)
        if warning := lone_part_warning(path):
            document.warn(warning)
        return document
    piped = _stored_source(path, stdin, job)
    document = open_source(lambda _: piped, options, job, may_ask)
    if document.source.choice.others:
        return document
    return document.with_source(replace(document.source, reload=None))


def open_bytes(name: str, data: bytes, options: ReadOptions, job: Job) -> Document:
    """Unpack and decode the content of a file that is already in memory."""
    document = open_source(lambda _: Source(name, data, suffix_of(name)), options, job)
    return document.with_source(replace(document.source, reload=None))


def open_source(
    load: Callable[[Job], Source], options: ReadOptions, job: Job, may_ask: bool = False
) -> Document:
    """Unpack and decode what `load` gives, which the document keeps for taking another sheet."""
    choice = SheetChoice(asked=options.sheet, unused=options.sheet)
    document = Document(replace(load(job), choice=choice, reload=load), options, job)
    with _errors_naming(document.source.name):
        try:
            if document.source.is_folder:
                document = _extract_from_folder(document)
            document = unpack(document)
        except SeveralSheets as several:
            if not may_ask:
                raise
            choice = SheetChoice(options.sheet, others=several.names, question=several.question)
            empty = replace(document.source, data=b"\n", choice=choice)
            return Document(empty, options, job)
        document = convert(document)
        if document.source.choice.unused is not None and not document.source.binary:
            raise no_sheets(document)
        return document


def no_sheets(document: Document) -> InputError:
    """Return the error for the option `sheet` on a file that has nothing to choose from."""
    return document.error(
        f"it has no sheets, members or variables to choose from; leave out {mention('sheet')}"
    )


def _stored_source(path: str, stdin: int, job: Job) -> Source:
    """Return a file's bytes as they are stored. A folder has none of its own."""
    if path != "-" and os.path.isdir(path):
        return Source(path, b"", is_folder=True)
    name = "standard input" if path == "-" else path
    with _errors_naming(name):
        data, file = _load(path, stdin, job)
    return Source(name, data, suffix_of(path), files=(file,))


def _extract_from_folder(document: Document) -> Document:
    """Return the document with a folder's table as its data, and all its files as inputs."""
    folder = document.source.name
    members = folder_members(folder)
    files = [InputFile.at(os.path.join(folder, member.name)) for member in members]
    source = replace(document.source, files=tuple(filter(None, files)))
    try:
        return extract_graph(document.with_source(source), members, unpack)
    except OSError as error:
        raise InputError(f"{str(error.strerror).lower()}: {error.filename}") from None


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
            return collect(chunks, "holds", size=size), identity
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
