"""The `Document` that every reader is handed, and the `Format` by which a reader is listed.

A small reader shows most of what a document offers:

    def read(document: Document) -> Records:
        for offset, line in document.lines():
            if is_broken(line):
                raise document.error("expected two names", offset)
            if is_odd(line):
                document.warn("this line was skipped", offset)
        document.choose("header", "none")
        document.note(DIRECTIONS_NOTE)
        return Records(...)
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from coretui.graph.build_options import WEIGHT
from coretui.graph.filter_syntax import names_in
from coretui.graph.notes import Note
from coretui.graph.records import Records
from coretui.graph.simple import Origin
from coretui.readers.options import ReadOptions
from coretui.readers.source.log import Choice, Findings, ReadingLog, ReadingWarning
from coretui.readers.source.source import Source
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job


@dataclass(frozen=True)
class Document:
    """One attempt at reading a source with some options.

    Only `log` and `findings` change. A copy made by `with_source` or `with_data` belongs to the
    same attempt and shares both; one made by `new_attempt` does not.
    """

    source: Source
    options: ReadOptions
    job: Job
    log: ReadingLog = field(default_factory=ReadingLog)
    findings: Findings = field(default_factory=Findings)
    keeps_details: bool = False
    """Whether the graph is to keep the directions and weights of its edges."""
    kept_fields: tuple[str, ...] | None = None
    """If the graph is to keep its records, the fields whose cells they need."""
    extra_field: str = ""
    """An edge field whose cells are wanted although no option names it."""

    def with_source(self, source: Source) -> "Document":
        """Return the same attempt, continued on a source that was made from this one."""
        return replace(self, source=source)

    def with_data(self, data: bytes) -> "Document":
        """Return the same attempt, continued on other bytes, such as a rewritten text."""
        return self.with_source(replace(self.source, data=data))

    def new_attempt(self, options: ReadOptions) -> "Document":
        """Return a document for another attempt, with a copy of the log and no findings."""
        return replace(self, options=options, log=self.log.copy(), findings=Findings())

    # Shortcuts to the parts of the source that nearly every reader uses.

    @property
    def data(self) -> bytes:
        """The whole text in UTF-8, with LF after every line. Offsets are positions in it."""
        return self.source.data

    @property
    def head(self) -> str:
        """The start of the text, for recognising formats. Its last line may be cut short."""
        return self.source.head

    def lines(self, start: int = 0) -> Iterator[tuple[int, str]]:
        """Yield the offset and the text, without its LF, of each line from `start` on."""
        return self.source.lines(start)

    def next_line(self, offset: int) -> int:
        """Return the offset of the line after the one that holds `offset`."""
        return self.source.next_line(offset)

    def line_number(self, offset: int) -> int:
        """Return the number of the line that holds `offset`."""
        return self.source.line_number(offset)

    # What a reader tells the user.

    def error(self, cause: str, offset: int | None = None) -> InputError:
        """Return an error to raise, which names the file and the line that holds `offset`."""
        return InputError(cause, self.source.name, self._line_of(offset))

    def warn(self, cause: str, offset: int | None = None) -> None:
        """Log a sign that the file is damaged or misread, at the line that holds `offset`."""
        self.log.warnings.append(ReadingWarning(cause, self._line_of(offset)))

    def note(self, note: Note | str) -> None:
        """Log something that was left out or changed on purpose, unless it is logged already."""
        if isinstance(note, str):
            note = Note(note)
        if note not in self.log.notes:
            self.log.notes.append(note)

    def choose(self, choice: Choice, outcome: str) -> None:
        """Log how something was settled, as in `choose("separator", "tab")`."""
        self.log.choices[choice] = outcome

    def _line_of(self, offset: int | None) -> int | None:
        return None if offset is None else self.line_number(offset)

    @cached_property
    def wanted_fields(self) -> frozenset[str]:
        """The edge fields whose cells will be used, in lower case. Others need only their names."""
        names = names_in(self.options.edges_where or "")
        names += self.kept_fields or ()
        if self.extra_field:
            names.append(self.extra_field)
        if self.keeps_details:
            names.append(self.options.weight or WEIGHT)
        return frozenset(name.casefold() for name in names)

    def origin(self, format_name: str) -> Origin:
        """Return the log so far, in the form in which a graph keeps it."""
        return Origin(
            name=self.source.name,
            files=self.source.files,
            format=self.source.container or format_name,
            choices=self.log.worded_choices(),
            typed_notes=tuple(self.log.notes),
            warnings=tuple(map(str, self.log.warnings)),
            is_guessed=any(warning.is_guess for warning in self.log.warnings),
        )


@dataclass(frozen=True)
class Format:
    """A file format that can be read. `catalogue.py` lists them all."""

    name: str
    """What the option `format` takes and `info` reports."""
    title: str
    """What messages and menus call it."""
    recognises: Callable[[Document], bool] | None
    """Tells whether a document is in it. None for the shapes of a table, which are weighed."""
    read: Callable[[Document], Records]
