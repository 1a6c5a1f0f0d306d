"""What the user may tell the reader, instead of letting it work things out."""

import codecs
import csv
import shlex
from dataclasses import dataclass

from coretui.graph.build_options import READING_HEADING, BuildOptions
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.mentions import mention
from coretui.runtime.options import option, spell_options, wrong_type

DELIMITERS = {"space": " ", "tab": "\t", "comma": ",", "semicolon": ";", "pipe": "|"}
"""The delimiters that have a name. A space stands for any run of spaces and tabs."""
MOST_MEMBERS = 1000
"""A longer list gives no edges. Its half a million pairs or more would be the whole inner core."""
_NEVER_DELIMITERS = '"\r\n\0'


@dataclass(frozen=True)
class ReadOptions(BuildOptions):
    """All options for reading a graph. None lets the reader decide from the content."""

    format: str | None = option(None, "The file format.", metavar="NAME", heading=READING_HEADING)
    delimiter: str | None = option(
        None, f"{', '.join(DELIMITERS)} or another.", metavar="CHAR", heading=READING_HEADING
    )
    columns: str | None = option(
        None,
        "The two ends: header names, or numbers from 1.",
        metavar="A,B",
        heading=READING_HEADING,
    )
    header: bool | None = option(
        None, "Whether the first row is a header.", heading=READING_HEADING
    )
    encoding: str | None = option(
        None, "Such as cp1251 or gbk.", metavar="NAME", heading=READING_HEADING
    )

    sheet: str | None = option(
        None,
        "The workbook's sheet, the archive's member or the variable to read.",
        metavar="NAME",
        heading=READING_HEADING,
    )
    drop: str | None = option(
        None,
        "Columns to ignore: header names, or numbers from 1.",
        metavar="A,B",
        heading=READING_HEADING,
    )
    members: str | None = option(
        None,
        f"A column that lists names, up to {MOST_MEMBERS:,} a cell; every two are joined.",
        metavar="COLUMN",
        heading=READING_HEADING,
    )

    def __post_init__(self) -> None:
        # Other switches take 0 and 1. But to pandas, header=0 means that there is a header.
        if type(self.header) is int:
            raise wrong_type("header", "True or False", self.header)
        super().__post_init__()
        self._check_delimiter()
        self._check_columns()
        self._check_drop_and_members()
        self._check_encoding()

    def flags(self) -> str:
        """Return these options as text to paste on a command line."""
        return shlex.join(spell_options(self))

    @property
    def separator(self) -> str | None:
        """The character that `delimiter` stands for."""
        if self.delimiter is None:
            return None
        name = self.delimiter.lower()
        if name == "\\t":
            return "\t"
        return DELIMITERS.get(name, self.delimiter)

    @property
    def column_list(self) -> list[str]:
        """The titles or numbers in `columns`, which is quoted like a row of CSV."""
        return _split_list(self.columns)

    @property
    def drop_list(self) -> list[str]:
        """The titles or numbers in `drop`, which is quoted like a row of CSV."""
        return _split_list(self.drop)

    def _check_delimiter(self) -> None:
        separator = self.separator
        if separator is None:
            return
        if len(separator) != 1 or not separator.isascii() or separator in _NEVER_DELIMITERS:
            names = ", ".join(DELIMITERS)
            raise OptionError(f"the delimiter is {names} or one character, not {quote(separator)}")

    def _check_columns(self) -> None:
        if self.columns is None:
            return
        if len(self.column_list) != 2 or "" in self.column_list:
            raise OptionError(
                f"columns are two names or numbers, as in 2,3; not {quote(self.columns)}"
            )

    def _check_drop_and_members(self) -> None:
        if self.drop is not None and (not self.drop_list or "" in self.drop_list):
            raise wrong_type("drop", "names or numbers of columns, as in 1,4", self.drop)
        if self.members is None:
            return
        if not self.members.strip():
            raise wrong_type("members", "the name or number of a column", self.members)
        if self.columns:
            raise OptionError(f"give {mention('members')} or {mention('columns')}, not both")
        if self.bipartite:
            raise OptionError(
                f"{mention('members')} joins one kind of node, so {mention('bipartite')} "
                "does not apply"
            )

    def _check_encoding(self) -> None:
        if self.encoding is None:
            return
        try:
            # Encoding some text also refuses the codecs that are not for text, such as base64.
            "".encode(codecs.lookup(self.encoding).name)
        except (LookupError, ValueError):
            raise OptionError(f"there is no encoding {quote(self.encoding)}") from None


def _split_list(text: str | None) -> list[str]:
    """Return the items of a list that is written like a row of CSV."""
    one_line = " ".join((text or "").splitlines())
    cells = next(csv.reader([one_line]))
    return [cell.strip() for cell in cells]
