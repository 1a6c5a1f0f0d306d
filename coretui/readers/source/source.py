"""A file's content and what is known about it before it is parsed. It never changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from coretui.runtime.input_file import InputFile

HEAD_BYTES = 256 * 1024
"""How much text formats are recognised by. More would see past longer comments, but take longer."""


class PackedNodes(NamedTuple):
    """A table of nodes that came with the edges, as in the same archive or workbook."""

    name: str
    """The name of the archive's member, or of the sheet."""
    data: bytes
    """A member as it is stored, in any packing and encoding; a sheet as CSV in UTF-8."""
    is_required: bool = False
    """Whether the user asked for the table. If not, a bad one is left out with a warning."""


@dataclass(frozen=True)
class Source:
    """The content of a file. Positions in it are byte offsets into `data`."""

    name: str
    """What messages call the file: the path as it was typed."""
    data: bytes
    """Once opening is done: valid UTF-8 without a byte order mark, with LF after every line."""
    suffix: str = ""
    """The lower-case suffix of the file inside any packing. It is only ever a hint."""
    files: tuple[InputFile, ...] = ()
    """The files that the bytes were read from."""
    container: str | None = None
    """The name of the file's own format, if `data` was converted from it or `binary` holds it."""
    binary: bytes = b""
    """The content of a file of arrays, which has no text. `data` is then one empty line."""
    separator: str | None = None
    """The separator of a table that was converted to text. None if it has to be found out."""
    has_header: bool | None = None
    """Whether a table that was converted from records has a header. None if that is unknown."""
    first_line: int = 1
    """The number of the first line: 0 for a made-up header, so that record n is on line n."""
    node_table: PackedNodes | None = None

    @property
    def is_converted(self) -> bool:
        """Whether `data` is CSV text that was made from a workbook or from records."""
        return self.separator is not None

    @cached_property
    def head(self) -> str:
        """The start of the text, for recognising formats. Its last line may be cut short."""
        return self.data[:HEAD_BYTES].decode(errors="ignore")

    def lines(self, start: int = 0) -> Iterator[tuple[int, str]]:
        """Yield the offset and the text, without its LF, of each line from `start` on."""
        data = self.data
        while start < len(data):
            end = data.index(b"\n", start)
            yield start, data[start:end].decode()
            start = end + 1

    def next_line(self, offset: int) -> int:
        """Return the offset of the line after the one that holds `offset`."""
        return self.data.index(b"\n", offset) + 1

    def line_number(self, offset: int) -> int:
        """Return the number of the line that holds `offset`. This counts all lines before it."""
        return self.data.count(b"\n", 0, offset) + self.first_line
