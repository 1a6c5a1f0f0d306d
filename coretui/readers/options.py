"""What the user may tell the reader instead of letting it work things out."""

import codecs
import csv
import shlex
from dataclasses import dataclass, fields

from coretui.graph.build_options import BuildOptions
from coretui.runtime.errors import OptionError, quote

DELIMITERS = {"space": " ", "tab": "\t", "comma": ",", "semicolon": ";", "pipe": "|"}


@dataclass(frozen=True)
class ReadOptions(BuildOptions):
    """None means: decide from the content."""

    format: str | None = None
    delimiter: str | None = None
    """One of DELIMITERS, or a character. A space stands for any run of spaces and tabs."""
    columns: str | None = None
    """Two header names or 1-based positions, separated by a comma."""
    header: bool | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        mark = self.separator
        if mark is not None and (len(mark) != 1 or not mark.isascii() or mark in '"\r\n\0'):
            raise OptionError(
                f"the delimiter is {', '.join(DELIMITERS)} or one character, not {quote(mark)}"
            )
        if self.columns is not None and (len(self.column_list) != 2 or "" in self.column_list):
            raise OptionError(
                f"columns are two names or numbers, as in 2,3; not {quote(self.columns)}"
            )
        try:
            if self.encoding is not None:
                "".encode(codecs.lookup(self.encoding).name)
        except (LookupError, ValueError):
            raise OptionError(f"there is no encoding {quote(str(self.encoding))}") from None

    def flags(self) -> str:
        """The same, to paste on a command line."""
        words: list[str] = []
        for option in sorted(fields(self), key=lambda option: option.kw_only is True):
            flag, value = option.name.replace("_", "-"), getattr(self, option.name)
            if value == option.default:
                continue
            if isinstance(value, bool):
                words.append(f"--{flag}" if value else f"--no-{flag}")
            else:
                words += f"--{flag}", value
        return shlex.join(words)

    @property
    def separator(self) -> str | None:
        if self.delimiter is None:
            return None
        return {**DELIMITERS, "\\t": "\t"}.get(self.delimiter.lower(), self.delimiter)

    @property
    def column_list(self) -> list[str]:
        text = " ".join((self.columns or "").splitlines())
        return [name.strip() for row in csv.reader([text]) for name in row]
