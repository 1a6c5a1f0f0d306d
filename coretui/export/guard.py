"""The one way out: every write passes through a `Guard`, so that none lands on an input."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from coretui.export.content import Content
from coretui.export.files import write_blocks
from coretui.runtime.errors import InputError
from coretui.runtime.input_file import InputFile
from coretui.runtime.mentions import mention, with_flags

if TYPE_CHECKING:
    from coretui.graph.simple import Graph

# The formats that any name can be given for, as people spell them.
_FORMAT_TITLES = {"csv": "CSV", "graphml": "GraphML", "gexf": "GEXF"}
# A file whose name ends like this is expected to hold that format.
_TELLING_ENDINGS = (
    *(".csv", ".json", ".tsv", ".xls", ".xlsx", ".parquet", ".gz", ".zip"),
    *(".png", ".pdf", ".svg"),
    *(".mtx", ".gml", ".net", ".sif", ".dot", ".graphml", ".gexf"),
)


@dataclass(frozen=True)
class Guard:
    """Writes content to files and to standard output, and refuses to write over its `inputs`."""

    inputs: tuple[InputFile, ...] = ()

    @classmethod
    def of(cls, graph: "Graph", other_inputs: Iterable[str] = ()) -> "Guard":
        """Return a guard for the files that a graph was read from, and for these other paths."""
        return cls(graph.origin.files).knowing(other_inputs)

    def knowing(self, paths: Iterable[str]) -> "Guard":
        """Return a guard that also protects the files at these paths."""
        files = [InputFile.at(path) for path in paths]
        return Guard(self.inputs + tuple(file for file in files if file is not None))

    def check(self, *paths: str | None) -> None:
        """Refuse destinations that cannot work, before any long work is done. None is skipped."""
        given = [path for path in paths if path is not None]
        for path in given:
            if os.path.isdir(path) or not os.path.basename(path):
                raise InputError("this is a folder; give a file name", path)
            if "\0" in path or not os.path.isdir(os.path.dirname(path) or "."):
                raise InputError("there is no such folder to write to", path)
            self._refuse_input(path, path)
        distinct = {os.path.realpath(path) for path in given}
        if len(distinct) < len(given):
            raise InputError("two outputs are to go to the same file")

    def check_standard_output(self) -> None:
        """Refuse standard output if the shell has sent it to an input, as `>> graph.txt` does."""
        with suppress(OSError):  # A stand-in for the stream has no descriptor.
            self._refuse_input(sys.stdout.fileno(), "standard output")

    def write(self, path: str, content: Content) -> str:
        """Write a file, and return what the commands and the app add to "wrote PATH", often ""."""
        self.check(path)
        try:
            write_blocks(path, _encoded(content))
        except BrokenPipeError:
            raise  # The reader of a pipe has had enough, which is no fault of the path.
        except OSError as error:
            cause = (error.strerror or str(error)).lower()
            raise InputError(f"cannot write: {cause}", path) from None
        remark = _remark_on_name(path, content)
        if content.warning:
            remark += f"; warning: {content.warning}"
        return remark

    def print(self, content: Content) -> None:
        """Write to standard output the same bytes that a file would get."""
        self.check_standard_output()
        sys.stdout.flush()
        sys.stdout.buffer.writelines(_encoded(content))

    def _refuse_input(self, path_or_descriptor: str | int, shown_name: str) -> None:
        if any(file.is_at(path_or_descriptor) for file in self.inputs):
            raise InputError("this is an input, which is never written over", shown_name)


def _encoded(content: Content) -> Iterator[bytes]:
    for piece in content.pieces:
        try:
            yield piece.encode() if isinstance(piece, str) else piece
        except UnicodeEncodeError as error:
            half = ascii(error.object[error.start])
            raise InputError(f"UTF-8 cannot hold the {half} in a name; write JSON") from None


def _remark_on_name(path: str, content: Content) -> str:
    """Return a warning if a file's name promises another format than it got, or else ""."""
    if content.format not in _FORMAT_TITLES or not path.lower().endswith(_TELLING_ENDINGS):
        return ""
    _, _, promised = path.lower().rpartition(".")
    if promised == content.format:
        return ""
    remark = f" as {_FORMAT_TITLES[content.format]}, despite its name"
    if promised in content.choices:
        remark += f"; {with_flags(mention('to', promised))} writes that format"
    return remark
