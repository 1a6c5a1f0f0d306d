"""A file's content and what is known about it before it is parsed. It never changes."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from coretui.runtime.input_file import InputFile
from coretui.runtime.job import Job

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


class SheetChoice(NamedTuple):
    """How the option `sheet` was applied in opening a file. `sheet_choice.py` has the rules."""

    asked: str | None = None
    """The option's value."""
    unused: str | None = None
    """The end of it that no archive or workbook has used. It may name a variable."""
    prefix: str = ""
    """What the option has to start with to name something inside what was chosen."""
    others: tuple[str, ...] = ()
    """The values that would choose something else, the likeliest first."""
    question: str = ""
    """Why nothing could be chosen. The source is then empty, and `others` are the answers."""


_NO_CHOICE = SheetChoice()


class PartStart(NamedTuple):
    """Where one part of a table starts in the text that was joined from all of them."""

    name: str
    lines_before: int
    own_line: int
    """The number that its first line there has in its own file."""


class PartLine(int):
    """The number of a line within one part of a table.

    It is written with the part's name, so any message that says "line {number}" names the part.
    """

    part: str

    def __new__(cls, number: int, part: str = "") -> "PartLine":
        line = super().__new__(cls, number)
        line.part = part
        return line

    def __str__(self) -> str:
        return f"{int(self)} of {printable(self.part)}"


def printable(name: str) -> str:
    """Return the name of an archive's member, with any control characters spelled out."""
    return name if name.isprintable() else ascii(name)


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
    string_titles: frozenset[str] = frozenset()
    """The columns of such a table in which the records had only strings."""
    column_numbers: tuple[int, ...] = ()
    """The file's own number for each column of such a table, if they were put in another order."""
    first_line: int = 1
    """The number of the first line: 0 for a made-up header, so that record n is on line n."""
    node_table: PackedNodes | None = None
    is_folder: bool = False
    """Whether `name` is a folder, which is read like an archive."""
    parts: tuple[PartStart, ...] = ()
    """The files that `data` was joined from, if it is a table in parts."""
    choice: SheetChoice = _NO_CHOICE
    reload: "Callable[[Job], Source] | None" = None
    """Gives the file as it is stored, so that another sheet can be taken from it."""

    @property
    def is_converted(self) -> bool:
        """Whether `data` is CSV text that was made from a workbook or from records."""
        return self.separator is not None

    def stored_number(self, number: int) -> int:
        """Return the number by which the user knows a column of `data`. Both count from 1."""
        known = self.column_numbers
        if number <= len(known):
            return known[number - 1]
        return number - len(known) + max(known, default=0)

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
        return self.line_after(self.data.count(b"\n", 0, offset))

    def line_after(self, lines_before: int) -> int:
        """Return the number by which the user knows the line that has so many before it."""
        if not self.parts:
            return lines_before + self.first_line
        # JSON Lines get their made-up header, which is line 0, after their parts are joined.
        lines_before -= 1 - self.first_line
        position = bisect_right(self.parts, lines_before, key=lambda part: part.lines_before)
        part = self.parts[max(0, position - 1)]
        return PartLine(part.own_line + lines_before - part.lines_before, part.name)
