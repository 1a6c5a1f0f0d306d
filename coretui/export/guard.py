"""The one way out: every write passes here, and none may land on an input."""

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

if TYPE_CHECKING:
    from coretui.graph.simple import Graph

_NOT_CSV = (
    *(".json", ".tsv", ".xls", ".xlsx", ".parquet", ".gz", ".zip"),
    *(".png", ".pdf", ".svg"),
    *(".mtx", ".gml", ".net", ".sif", ".dot", ".graphml", ".gexf"),
)


@dataclass(frozen=True)
class Guard:
    inputs: tuple[InputFile, ...] = ()

    @classmethod
    def of(cls, graph: "Graph", other_inputs: Iterable[str] = ()) -> "Guard":
        return cls(graph.origin.files).knowing(other_inputs)

    def knowing(self, paths: Iterable[str]) -> "Guard":
        """With these inputs too."""
        return Guard((*self.inputs, *filter(None, map(InputFile.at, paths))))

    def check(self, *paths: str | None) -> None:
        """Refuse a request's hopeless destinations before any long work is done for them."""
        given = [path for path in paths if path is not None]
        for path in given:
            if os.path.isdir(path) or not os.path.basename(path):
                raise InputError("this is a folder; give a file name", path)
            if "\0" in path or not os.path.isdir(os.path.dirname(path) or "."):
                raise InputError("there is no such folder to write to", path)
            self._refuse_input(path, path)
        if len(set(map(os.path.realpath, given))) < len(given):
            raise InputError("two outputs are to go to the same file")

    def check_standard_output(self) -> None:
        """`>> graph.txt` would spoil the input too."""
        with suppress(OSError):  # A stand-in for the stream has no descriptor.
            self._refuse_input(sys.stdout.fileno(), "standard output")

    def write(self, path: str, content: Content) -> str:
        """Returns a remark to add to "wrote PATH" if the name promises another format."""
        self.check(path)
        try:
            write_blocks(path, _blocks(content))
        except BrokenPipeError:
            raise
        except OSError as error:
            cause = (error.strerror or str(error)).lower()
            raise InputError(f"cannot write: {cause}", path) from None
        if content.format != "csv" or not path.lower().endswith(_NOT_CSV):
            return ""
        promised = path.lower().rpartition(".")[2]
        advice = f"; --to {promised} writes that format" * (promised in content.choices)
        return f" as CSV, despite its name{advice}"

    def print(self, content: Content) -> None:
        self.check_standard_output()
        sys.stdout.flush()
        sys.stdout.buffer.writelines(_blocks(content))

    def _refuse_input(self, place: str | int, name: str) -> None:
        if any(file.is_at(place) for file in self.inputs):
            raise InputError("this is an input, which is never written over", name)


def _blocks(content: Content) -> Iterator[bytes]:
    return (piece.encode() if isinstance(piece, str) else piece for piece in content.pieces)
