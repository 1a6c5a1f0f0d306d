"""Takes off a file's packings, which are compressions and archives, one layer at a time."""

import io
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from coretui.readers.source.archive_members import Member
from coretui.readers.source.byte_stream import collect
from coretui.readers.source.damage import refusing_damage
from coretui.readers.source.decompress import DECOMPRESSORS
from coretui.readers.source.document import Document
from coretui.readers.source.extraction import extract_graph
from coretui.readers.source.signatures import packing_of
from coretui.runtime.errors import InputError

if TYPE_CHECKING:
    from zipfile import ZipFile

# A limit is needed because an archive can be made to contain itself.
_MOST_LAYERS = 8
_ZIP_ENCRYPTED_FLAG = 1
_ODS_MEDIA_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
# An old Office file lists its streams by name, in UTF-16.
_XLS_STREAMS = ("Workbook", "WORKBOOK", "Book", "BOOK")
_ENCRYPTED_STREAM = "EncryptedPackage"
_NO_WORKBOOK = "this is an office document but no workbook; save its table as .xlsx or CSV"


def unpack(document: Document, depth: int = 0) -> Document:
    """Return the document with the innermost file as its data, and log the layers around it.

    `depth` is the number of layers around the document itself, if it is one part of a table.
    """
    layers: list[str] = []
    while not document.source.parts and (packing := packing_of(document.data)):
        depth += 1
        if depth > _MOST_LAYERS:
            raise InputError(f"it is packed more than {_MOST_LAYERS} layers deep")
        document = _take_off(packing, document, depth)
        source = document.source
        if not source.parts and (source.is_converted or source.container):
            break  # The file was a workbook or NumPy's .npz: a format, and not a layer.
        layers.append(packing)
    if layers:
        document.choose("compression", " in ".join(reversed(layers)))
    return document


def _take_off(packing: str, document: Document, depth: int) -> Document:
    """Return the document without its outermost layer."""
    document.job.begin("unpacking", len(document.data))
    if packing == "office":
        return _read_old_office_file(document)
    with refusing_damage(packing):
        if packing == "zip":
            return _unzip(document, depth)
        if packing == "tar":
            return _untar(document, depth)
        chunks = DECOMPRESSORS[packing](document.data, document.job)
        return document.with_data(collect(chunks, "unpacks to"))


def _read_old_office_file(document: Document) -> Document:
    """Take the sheet out of an .xls workbook, or refuse another file in the same container."""
    from coretui.readers.source.workbook import workbook_as_csv

    def has_stream(name: str) -> bool:
        return f"{name}\0".encode("utf-16-le") in document.data

    if has_stream(_ENCRYPTED_STREAM):
        raise InputError("the workbook needs a password; save it without one")
    if not any(map(has_stream, _XLS_STREAMS)):
        raise InputError("this is an old Office file that is cut off, or is no workbook")
    return workbook_as_csv(document, ".xls")


def _kind_of_workbook(archive: "ZipFile") -> str | None:
    """Return the usual suffix of the workbook that a zip file is, or None if it is none."""
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return ".xlsx"
    if "xl/workbook.bin" in names:
        return ".xlsb"
    if "mimetype" in names:
        with archive.open("mimetype") as file:
            if file.read(len(_ODS_MEDIA_TYPE)) == _ODS_MEDIA_TYPE:
                return ".ods"
    return None


def _unzip(document: Document, depth: int) -> Document:
    """Take the graph out of a zip archive. Excel workbooks and .npz files are zip files too."""
    import zipfile

    with zipfile.ZipFile(io.BytesIO(document.data)) as archive:
        names = set(archive.namelist())
        if suffix := _kind_of_workbook(archive):
            from coretui.readers.source.workbook import workbook_as_csv

            return workbook_as_csv(document, suffix, archive)
        if names & {"[Content_Types].xml", "META-INF/manifest.xml"}:
            raise InputError(_NO_WORKBOOK)
        files = [file for file in archive.infolist() if not file.is_dir()]
        if any(file.flag_bits & _ZIP_ENCRYPTED_FLAG for file in files):
            raise InputError("the zip file needs a password; unpack it first")
        if files and all(file.filename.endswith(".npy") for file in files):
            return document.with_source(replace(document.source, container="npz"))
        members = [
            Member(file.filename, file.file_size, partial(archive.open, file)) for file in files
        ]
        return extract_graph(document, members, partial(unpack, depth=depth))


def _untar(document: Document, depth: int) -> Document:
    """Take the graph out of a tar archive."""
    import tarfile

    with tarfile.open(fileobj=io.BytesIO(document.data), mode="r:", errors="replace") as archive:
        members = []
        for entry in archive:
            document.job.check()
            if entry.size < 0:  # It would send tarfile round in circles.
                raise tarfile.ReadError
            if entry.isfile():
                members.append(Member(entry.name, entry.size, partial(archive.extractfile, entry)))
        # tarfile takes a cut or damaged header for the end, which is really a block of zeros.
        if not document.data.startswith(bytes(tarfile.BLOCKSIZE), archive.offset):
            raise EOFError
        return extract_graph(document, members, partial(unpack, depth=depth))
