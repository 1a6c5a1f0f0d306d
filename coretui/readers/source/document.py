"""A file's text, ready to parse, and the record of what the reader makes of it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from coretui.graph.build_options import WEIGHT
from coretui.graph.filter_syntax import names_in
from coretui.graph.records import Records
from coretui.graph.simple import Origin
from coretui.readers.options import ReadOptions
from coretui.runtime.errors import InputError
from coretui.runtime.input_file import InputFile
from coretui.runtime.job import Job

HEAD_BYTES = 256 * 1024


class PackedNodes(NamedTuple):
    """A table of nodes that came with the edges, in the same archive or workbook."""

    name: str
    """Of the archive's member, or of the sheet."""
    data: bytes
    """A member as it is stored, in any packing and encoding; a sheet as CSV in UTF-8."""


@dataclass
class Document:
    name: str
    """For messages: the path as it was typed."""
    suffix: str
    """Lower case, of the file inside any compression or archive. Only ever a hint."""
    data: bytes
    """Valid UTF-8 without a BOM; every line, the last too, ends in LF."""
    options: ReadOptions
    job: Job
    files: tuple[InputFile, ...] = ()
    choices: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    memo: dict[str, Any] = field(default_factory=dict)
    """Work that recognising a format shares with reading it."""
    separator: str | None = None
    """Known for text that was made from cells, as a workbook's is. None: find it out."""
    has_header: bool | None = None
    """Known for text that was made from records with named fields. None: find it out."""
    container: str | None = None
    """The file's own format, where `data` was made from it or `binary` holds it."""
    binary: bytes = b""
    """A file of arrays, which has no text: `data` is then one empty line."""
    first_line: int = 1
    """0 where the header was made up, so that lines are numbered as the file's records are."""
    node_table: PackedNodes | None = None
    keeps_details: bool = False
    """The graph is to keep its directions and weights."""
    shown_field: str = ""
    """One whose cells are wanted for a person to look at."""

    @property
    def is_converted(self) -> bool:
        """Whether `data` is CSV text that was made from a workbook or from records."""
        return self.separator is not None

    @cached_property
    def head(self) -> str:
        """The start of the text, for recognising formats. Its last line may be cut short."""
        return self.data[:HEAD_BYTES].decode(errors="ignore")

    def lines(self, start: int = 0) -> Iterator[tuple[int, str]]:
        """Each line from a byte offset on, with its own offset and without its LF."""
        while start < len(self.data):
            end = self.data.index(b"\n", start)
            yield start, self.data[start:end].decode()
            start = end + 1

    def next_line(self, offset: int) -> int:
        return self.data.index(b"\n", offset) + 1

    def line_number(self, offset: int) -> int:
        return self.data.count(b"\n", 0, offset) + self.first_line

    def error(self, cause: str, offset: int | None = None) -> InputError:
        return InputError(cause, self.name, None if offset is None else self.line_number(offset))

    def keep_node_table(self, name: str, data: bytes) -> None:
        self.node_table = PackedNodes(name, data)

    @cached_property
    def wanted_fields(self) -> frozenset[str]:
        """In lower case, those whose cells will be used. Of the others only the names count."""
        options = self.options
        names = [*names_in(options.edges_where or ""), self.shown_field]
        names += [options.weight or WEIGHT] * self.keeps_details
        return frozenset(name.casefold() for name in names)

    def origin(self, format_name: str) -> Origin:
        return Origin(
            name=self.name,
            files=self.files,
            format=self.container or format_name,
            choices=dict(self.choices),
            notes=tuple(dict.fromkeys(self.notes)),
            warnings=tuple(self.warnings),
        )


@dataclass(frozen=True)
class Format:
    name: str
    """What `--format` takes and `info` reports."""
    title: str
    recognises: Callable[[Document], bool] | None
    """None for the shapes of a table, which are weighed against each other."""
    read: Callable[[Document], Records]
