"""Warns of *idle* options: those that were typed, but had no effect on what a command gave.

No command lists its idle options. A run notes the options that it reads, and at its end, those that
were typed and never read are idle. That is judged only for the options whose every use is noted:
those in `_REASONS`, and those of the command's requests. Any other is taken to have had an effect.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields, is_dataclass

from coretui.cli.console import notice

_NO_SAMPLES = "nothing in this output comes from sampled new edges"
TABLE_OPTIONS = ("delimiter", "columns", "header")
"""The reading options that only a table has a use for."""
_REASONS = {
    **dict.fromkeys(TABLE_OPTIONS, "the graph's file is no table"),
    "trials": _NO_SAMPLES,
    "candidates": _NO_SAMPLES,
    "seed": "nothing in this output is drawn at random",
    "weight": "only s_core and the graphs that rank writes use weights",
    "raw_names": "only CSV and TSV put a ' before names",
    "ascii_only": "no table or chart is drawn on a terminal",
}
"""For each option whose every use a session notes, why a run can do without it."""


class OptionUse:
    """The options that one run of a command has read, by their names in Python."""

    def __init__(self, request_options: Iterable[str] = ()) -> None:
        """Begin a run. `request_options` have an effect only through a request that is asked."""
        self._request_options = frozenset(request_options)
        self._read: set[str] = set()
        self._dismissed: dict[str, str] = {}
        self._has_asked = False
        self.why_unasked = "this output does not depend on it"
        """The reason to give for the options of a request that was never asked."""

    def note(self, *names: str) -> None:
        """Note that these options have been read."""
        self._read.update(names)

    def note_request(self, request: object) -> None:
        """Note that a request was asked, and so has read the options that name its fields."""
        self._has_asked = True
        self._read.update(self._request_options.intersection(_field_names(request)))

    def dismiss(self, name: str, reason: str) -> None:
        """Note that an option is idle, where only the command itself can know that."""
        self._dismissed[name] = reason

    def reasons(self) -> dict[str, str]:
        """Return each option that would be idle if it were typed, with the reason."""
        if not self._has_asked:
            return {}  # The command has no session, so none of its uses were noted.
        judged = dict.fromkeys(self._request_options, self.why_unasked) | _REASONS
        unread = {name: reason for name, reason in judged.items() if name not in self._read}
        return unread | self._dismissed


_present_use: ContextVar[OptionUse] = ContextVar("option use")


def present_use() -> OptionUse:
    """Return the record of the command that is running. Outside of one, nobody will read it."""
    return _present_use.get(OptionUse())


@contextmanager
def warning_of_idle(
    typed_flags: Mapping[str, str], request_options: Iterable[str]
) -> Iterator[None]:
    """Run a command, and if it succeeds, warn of each idle one among the flags, given by name."""
    use = OptionUse(request_options)
    token = _present_use.set(use)
    try:
        yield
    finally:
        _present_use.reset(token)
    reasons = use.reasons()
    for name, flag in typed_flags.items():
        if name in reasons:
            notice(f"warning: {flag} has no effect here: {reasons[name]}")


def _field_names(holder: object) -> Iterator[str]:
    """Yield the names of a dataclass's fields, and of those of any dataclass in them."""
    if not is_dataclass(holder):
        return
    for each in fields(holder):
        yield each.name
        yield from _field_names(getattr(holder, each.name))
