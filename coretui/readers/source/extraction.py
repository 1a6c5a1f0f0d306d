"""Takes the graph, and any table of nodes, out of the files of an archive or a folder.

The parts of a table count as one member here, under the name of their `PartGroup`.
"""

import codecs
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from coretui.readers.source.archive_members import (
    Member,
    likeliest_graphs,
    node_table_for,
    possible_graphs,
    suffix_of,
)
from coretui.readers.source.byte_stream import collect, require_room_to_unpack
from coretui.readers.source.conversion import convert, convert_part
from coretui.readers.source.document import Document
from coretui.readers.source.log import ReadingLog, ReadingWarning
from coretui.readers.source.part_names import PartGroup, group_parts
from coretui.readers.source.sheet_choice import (
    SeveralSheets,
    find_name,
    no_such_name,
    with_choice,
)
from coretui.readers.source.source import PackedNodes, PartLine, Source, printable
from coretui.runtime.errors import InputError, count
from coretui.runtime.mentions import mention

Unpack = Callable[[Document], Document]
"""Takes the packings off a document. A part may be packed on its own, as `part-00000.csv.gz`."""

_HAS_SHEETS = re.compile(r"(?i).*\.(?:xls[xmb]?|ods|npz|mat|zip|tar|t[gx]z|tbz2?)(?:\.\w{2,4})?")
# Delta Lake and Hudi keep the parts of earlier versions, and a log of which ones count.
_LOG_OF_VERSIONS = re.compile(r"(?:^|/)(?:_delta_log|\.hoodie)/")
_UNFINISHED = re.compile(r"(?:^|/)_temporary/")


def extract_graph(document: Document, members: Sequence[Member], unpack: Unpack) -> Document:
    """Return the document with the members' graph as its data, and with its node table if any."""
    return _Contents(document, members, unpack).extract()


class _Contents:
    """The files of an archive or a folder, and the tables that some of them are the parts of."""

    def __init__(self, document: Document, members: Sequence[Member], unpack: Unpack) -> None:
        self._document = document
        self._unpack = unpack
        self._files = {member.name: member for member in members}
        finished = [name for name in self._files if not _UNFINISHED.search(name)]
        groups = group_parts(possible_graphs(finished))
        # A lone file is read as it is, whatever its format.
        self._tables = {group.name: group for group in groups if group.missing or group.paths[1:]}
        parts = {path for group in self._tables.values() for path in group.paths}
        self._names = [*self._tables, *(name for name in finished if name not in parts)]
        if groups and any(map(_LOG_OF_VERSIONS.search, self._files)):
            raise InputError(
                "this is a Delta or Hudi table, whose parts include deleted rows; "
                "export it as Parquet or CSV"
            )

    def extract(self) -> Document:
        """Return the document with the chosen member as its data."""
        name, unused = self._choose()
        document = with_choice(self._document, name, possible_graphs(self._names), unused)
        nodes_name = node_table_for(name, self._names)
        require_room_to_unpack(self._size(name) + (self._size(nodes_name) if nodes_name else 0))
        if nodes_name:
            node_table = self._node_table(nodes_name)
            document = document.with_source(replace(document.source, node_table=node_table))
        if name in self._tables:
            self._report(self._tables[name])
            return self._join(document, self._tables[name])
        document.choose("member", printable(name))
        self._warn_if_part(name)
        data = collect(self._files[name].chunks(document.job), "unpacks to")
        return document.with_source(replace(document.source, data=data, suffix=suffix_of(name)))

    def _choose(self) -> tuple[str, str | None]:
        """Return the member to read, and what is left of the option `sheet` for its own sheets."""
        wanted = self._document.source.choice.unused
        if wanted is not None and (named := self._named(wanted)):
            return named
        candidates = likeliest_graphs(self._names)
        if wanted is not None:
            with_sheets = list(filter(_HAS_SHEETS.fullmatch, candidates))
            if len(with_sheets) != 1:
                raise no_such_name("member", wanted, possible_graphs(self._names))
            return with_sheets[0], wanted
        if len(candidates) > 1:
            raise SeveralSheets(self._document, "several files in it may be graphs", candidates)
        return candidates[0], None

    def _named(self, wanted: str) -> tuple[str, str | None] | None:
        """Return the member that the option `sheet` starts with and the rest of it, or None."""
        names = list(dict.fromkeys([*self._names, *self._files]))
        if name := find_name(wanted, names):
            return name, None
        for slash in re.finditer("/", wanted):
            name = find_name(wanted[: slash.start()], names)
            if name and name not in self._tables:
                return name, wanted[slash.end() :]
        return None

    def _size(self, name: str) -> int:
        paths = self._tables[name].paths if name in self._tables else [name]
        return sum(self._files[path].size for path in paths)

    def _node_table(self, name: str) -> PackedNodes | None:
        """Return a member as the table of nodes. Nobody asked for it, so it may be left out."""
        document = self._document
        if name not in self._tables:
            chunks = self._files[name].chunks(document.job)
            return PackedNodes(name, collect(chunks, "unpacks to", checked=False))
        try:
            table = convert(self._join(document.new_attempt(document.options), self._tables[name]))
        except InputError as error:
            document.warn(f"the node table was left out: {error}")
            return None
        return PackedNodes(name, codecs.BOM_UTF8 + table.data)  # The mark overrules `encoding`.

    def _report(self, table: PartGroup) -> None:
        """Log which table is read, and warn if it may not be one, or not be whole."""
        document = self._document
        document.choose("member", printable(table.name))
        document.choose("parts", f"{len(table.paths):,}")
        if not table.is_sure and document.source.choice.unused is None:
            cause = (
                f"{count(len(table.paths), 'file')} were read as the parts of one table; "
                f"if each is a graph of its own, name one with {mention('sheet')}"
            )
            document.log.warnings.append(ReadingWarning(cause, is_guess=True))
        if table.missing:
            document.warn(f"by their numbers, the table lacks {count(table.missing, 'part')}")
        if any(map(_UNFINISHED.search, self._files)):
            document.warn("it has a folder _temporary, so the job that wrote it may not have ended")

    def _warn_if_part(self, name: str) -> None:
        for table in self._tables.values():
            if table.is_sure and name in table.paths:
                self._document.warn(
                    f"this is only one of {count(len(table.paths), 'part')} of a table; "
                    f"{mention('sheet', table.name)} reads them all"
                )

    def _join(self, document: Document, table: PartGroup) -> Document:
        """Return the document with all the parts of a table as its text."""
        from coretui.readers.source.parts import Part, join_parts

        parts = []
        size = 0
        for path in table.paths:
            parts.append(Part(path, self._open_part(document, path)))
            size += len(parts[-1].source.data)
            require_room_to_unpack(size)
        return join_parts(document, parts)

    def _open_part(self, document: Document, path: str) -> Source:
        """Return one part as text. Its errors name it, and its log goes into the document's."""
        log = ReadingLog()
        try:
            data = collect(self._files[path].chunks(document.job), "unpacks to")
            part = replace(document, source=Source(path, data, suffix_of(path)), log=log)
            source = convert_part(self._unpack(part)).source
        except InputError as error:
            if error.line:
                raise InputError(error.cause, line=PartLine(error.line, path)) from None
            raise InputError(f"{printable(path)}: {error.cause}") from None
        for note in log.notes:
            document.note(note)
        if "encoding" in log.choices:
            document.choose("encoding", log.choices["encoding"])
        for warning in log.warnings:
            document.warn(f"{printable(path)}: {warning}")
        return source
