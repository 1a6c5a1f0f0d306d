"""What one attempt at reading a file leaves behind: a log for the user, and findings for code."""

from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, TypeVar, cast

from coretui.graph.notes import Note

Value = TypeVar("Value")

Choice = Literal[
    "compression",
    "member",
    "parts",
    "sheet",
    "encoding",
    "array",
    "read as",
    "separator",
    "title",
    "header",
    "layout",
    "dropped",
    "columns",
    "members",
    "triangle",
    "edge ends",
    "names",
]
"""The things that a reader may settle. They are the keys of `choices` in `coretui info --json`."""


class ReadingWarning(NamedTuple):
    """A sign that a file is damaged or was misread."""

    cause: str
    line: int | None = None
    is_guess: bool = False
    """Whether it says that the reading only won among several likely ones."""

    def __str__(self) -> str:
        if self.line is None:
            return self.cause
        return f"line {self.line}: {self.cause}"


@dataclass
class ReadingLog:
    """What the user is told about a reading. Readers write it through their `Document`."""

    choices: dict[Choice, str] = field(default_factory=dict)
    """What was settled, in words, such as {'separator': 'tab'}."""
    notes: list[Note] = field(default_factory=list)
    """What was left out or changed on purpose. No note is listed twice."""
    warnings: list[ReadingWarning] = field(default_factory=list)

    def copy(self) -> "ReadingLog":
        """Return a log with the same entries, which can grow without changing this one."""
        return ReadingLog(dict(self.choices), list(self.notes), list(self.warnings))

    def worded_choices(self) -> dict[str, str]:
        """Return a copy of the choices, for code that only shows them."""
        return dict(self.choices.items())


class FindingKey(Generic[Value]):
    """Names one entry of `Findings`, and gives its type.

    The module that works a thing out declares its key: `TABLE = FindingKey[TextTable]()`.
    """


class Findings:
    """What has been worked out about a document so far, such as its rows and its header.

    Recognising a format and reading it share their work here. And if a reading fails, the import
    screen finds here how far it got.
    """

    def __init__(self) -> None:
        self._values: dict[object, object] = {}

    def get(self, key: FindingKey[Value]) -> Value | None:
        """Return what was stored under a key, or None."""
        return cast(Value | None, self._values.get(key))

    def put(self, key: FindingKey[Value], value: Value) -> None:
        self._values[key] = value

    def clear(self) -> None:
        """Forget everything.

        Tables and records refer back to their document. Without this, that circle would keep the
        whole text in memory until Python next collects garbage.
        """
        self._values.clear()

    def copy(self) -> "Findings":
        """Return the same findings, which can grow without changing these."""
        copied = Findings()
        copied._values.update(self._values)
        return copied
