"""Takes off a file's packings, which are compressions and archives, one layer at a time."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import IO, NamedTuple

from coretui.readers.source.archive_members import choose_members
from coretui.readers.source.byte_stream import chunks_of, collect, require_room_to_unpack
from coretui.readers.source.damage import refusing_damage
from coretui.readers.source.decompress import DECOMPRESSORS
from coretui.readers.source.document import Document
from coretui.readers.source.signatures import packing_of
from coretui.readers.source.source import PackedNodes
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

# A limit is needed because an archive can be made to contain itself.
_MOST_LAYERS = 8
_PACKED_SUFFIXES = re.compile(r"(?:\.(?:gz|gzip|bz2|xz|zstd?|zip|tar|tgz|tbz2?|txz|tzst))+$")
_ZIP_ENCRYPTED_FLAG = 1


class _Member(NamedTuple):
    """A file in a zip or tar archive."""

    name: str
    size: int
    open: Callable[[], IO[bytes] | None]

    def chunks(self, job: Job) -> Iterator[bytes]:
        """Yield the member's content."""
        job.begin("unpacking", self.size)
        if file := self.open():
            with file:
                yield from chunks_of(file.read, job)


def suffix_of(path: str) -> str:
    """Return a path's suffix in lower case, without packings: '.csv' for G.CSV.tar.gz."""
    return PurePosixPath(_PACKED_SUFFIXES.sub("", path.lower())).suffix


def unpack(document: Document) -> Document:
    """Return the document with the innermost file as its data, and log the layers around it."""
    layers: list[str] = []
    while packing := packing_of(document.data):
        if len(layers) == _MOST_LAYERS:
            raise InputError(f"it is packed more than {_MOST_LAYERS} layers deep")
        document = _take_off(packing, document)
        if document.source.is_converted or document.source.container:
            break  # The zip file was a workbook or NumPy's .npz: a format, and not a layer.
        layers.append(packing)
    if layers:
        document.choose("compression", " in ".join(reversed(layers)))
    return document


def _take_off(packing: str, document: Document) -> Document:
    """Return the document without its outermost layer."""
    document.job.begin("unpacking", len(document.data))
    with refusing_damage(packing):
        if packing == "zip":
            return _unzip(document)
        if packing == "tar":
            return _untar(document)
        chunks = DECOMPRESSORS[packing](document.data, document.job)
        return document.with_data(collect(chunks, "unpacks to"))


def _unzip(document: Document) -> Document:
    """Take the graph out of a zip archive. Excel workbooks and .npz files are zip files too."""
    import zipfile

    with zipfile.ZipFile(io.BytesIO(document.data)) as archive:
        names = set(archive.namelist())
        if "xl/workbook.xml" in names:
            from coretui.readers.source.workbook import workbook_as_csv

            return workbook_as_csv(document, archive)
        if names & {"[Content_Types].xml", "META-INF/manifest.xml"}:
            raise InputError("this is an office document but not .xlsx; save it as .xlsx or CSV")
        files = [file for file in archive.infolist() if not file.is_dir()]
        if any(file.flag_bits & _ZIP_ENCRYPTED_FLAG for file in files):
            raise InputError("the zip file needs a password; unpack it first")
        if files and all(file.filename.endswith(".npy") for file in files):
            return document.with_source(replace(document.source, container="npz"))
        members = [
            _Member(file.filename, file.file_size, partial(archive.open, file)) for file in files
        ]
        return _extract_graph(document, members)


def _untar(document: Document) -> Document:
    """Take the graph out of a tar archive."""
    import tarfile

    with tarfile.open(fileobj=io.BytesIO(document.data), mode="r:", errors="replace") as archive:
        members = []
        for entry in archive:
            document.job.check()
            if entry.size < 0:  # It would send tarfile round in circles.
                raise tarfile.ReadError
            if entry.isfile():
                members.append(_Member(entry.name, entry.size, partial(archive.extractfile, entry)))
        # tarfile takes a cut or damaged header for the end, which is really a block of zeros.
        if not document.data.startswith(bytes(tarfile.BLOCKSIZE), archive.offset):
            raise EOFError
        return _extract_graph(document, members)


def _extract_graph(document: Document, members: Sequence[_Member]) -> Document:
    """Return the document with the archive's graph as its data, and with its node table if any."""
    graph_position, nodes_position = choose_members([member.name for member in members])
    graph = members[graph_position]
    node_table = document.source.node_table
    if nodes_position is None:
        require_room_to_unpack(graph.size)
    else:
        nodes = members[nodes_position]
        require_room_to_unpack(graph.size + nodes.size)
        table = collect(nodes.chunks(document.job), "unpacks to", checked=False)
        node_table = PackedNodes(nodes.name, table)
    document.choose("member", graph.name if graph.name.isprintable() else ascii(graph.name))
    data = collect(graph.chunks(document.job), "unpacks to")
    source = replace(
        document.source, data=data, suffix=suffix_of(graph.name), node_table=node_table
    )
    return document.with_source(source)
