"""Describes which graph the app should open, and how.

The first frame must not wait for numpy. So the readers are imported where they are used.
"""

import os
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from coretui.analysis.settings import Settings
from coretui.readers.options import ReadOptions
from coretui.runtime.job import Job

if TYPE_CHECKING:
    from coretui.analysis.base import Analysis
    from coretui.analysis.command import Command
    from coretui.graph.simple import Graph
    from coretui.readers.source.document import Document

_DEMO_FILE = "sample_graphs/demo.gdf"  # It holds the same graph as the generated demo.
_OPENING_OPTIONS = ("encoding", "format", "sheet", "drop", "members")
"""The options that may change a source's text. The last two say what becomes of real lists."""


@dataclass(frozen=True)
class Launch:
    """A graph's source, with the options for reading it and for resuming work on it."""

    path: str | None
    """The file. It is None for the demo, and "-" for piped input."""
    options: ReadOptions = field(default_factory=ReadOptions)
    settings: Settings = field(default_factory=Settings)
    threads: int | None = None
    stdin: int = 0
    """The file descriptor of piped input. The app puts the keyboard on descriptor 0."""
    flags_given: frozenset[str] = frozenset()
    """The names of the settings that were given as flags, even if at their default value."""
    fresh: bool = False
    """Whether to start without any saved work."""
    workspace_file: str | None = None
    """The file name of a saved workspace to resume in place of the newest."""
    resumes_options: bool = True
    """Whether saved reading options fill in those that `options` leaves at their defaults."""
    accepts_guess: bool = False
    """Whether the user has seen how the file is read, so that a guess needs no import screen."""
    _piped: "list[Document]" = field(default_factory=list, compare=False)
    """The piped input, once read. A pipe can be read only once, so copies share this list."""

    @property
    def title(self) -> str:
        """The graph's short name, for the status line."""
        if self.path is None:
            return "demo"
        if self.path == "-":
            return "stdin"
        return os.path.basename(self.path.rstrip(os.sep)) or self.path

    @property
    def narrowing(self) -> list[str]:
        """A phrase for each option, besides the edge filter, that leaves out some of the edges."""
        phrases = []
        if self.options.mutual:
            phrases.append("mutual pairs")
        if self.options.component:
            phrases.append("largest component")
        return phrases

    @property
    def settings_given(self) -> dict[str, Any]:
        """The settings that the user chose, by name. They win over saved ones."""
        defaults = vars(Settings())
        return {
            name: value
            for name, value in vars(self.settings).items()
            if name in self.flags_given or value != defaults[name]
        }

    def command_line(self, command: "Command", original: "Analysis") -> str:
        """Return the line for a shell that runs a command on this source."""
        from coretui.analysis.command import spell_command

        path = self.path or _DEMO_FILE
        return spell_command(command, path, self.options, original.graph, original.settings)

    def load(self, job: Job) -> "Graph":
        """Read the graph. Call this on a worker thread, since even its imports are slow."""
        job.begin("reading")
        from coretui.readers.reading import read_opened

        return read_opened(self.open(job), self.path or "-")

    def open(self, job: Job, earlier: "Document | None" = None) -> "Document":
        """Return the source's text, unpacked and decoded but not yet parsed.

        `earlier` is the result of an earlier call. It is used again if the options that act on
        opening still hold, which spares the import screen from reading the file after each key.
        """
        from coretui.readers.source.folders import is_stored
        from coretui.readers.source.opening import open_bytes, open_document

        options = self.options
        if self.path is None:
            from coretui.readers.demo import demo_text

            return open_bytes("demo", demo_text().encode(), options, job)
        if self._piped:
            return replace(self._piped[0], options=options, job=job)
        if earlier and _decode_alike(earlier.options, options):
            return replace(earlier, options=options, job=job)
        opened = open_document(self.path, options, job, self.stdin, may_ask=True)
        if not is_stored(self.path):
            self._piped.append(opened)
        return opened


def _decode_alike(first: ReadOptions, second: ReadOptions) -> bool:
    return all(getattr(first, name) == getattr(second, name) for name in _OPENING_OPTIONS)
