"""Keeps the list of readings that the import screen offers."""

from dataclasses import replace
from typing import NamedTuple

from coretui.readers.options import ReadOptions
from coretui.readers.survey import Survey
from coretui.readers.tables.rivals import Settings


class OfferedReading(NamedTuple):
    """One likely way to read the file."""

    options: ReadOptions
    flags: str
    """The flags that set it apart from the others."""
    size: str
    """The size of its graph, in words."""


class OfferedReadings:
    """A reading and its rivals.

    Each rival has rivals of its own. The list stays as it is while the user goes through it, or
    some of its readings would never be reached.
    """

    def __init__(self) -> None:
        self.readings: list[OfferedReading] = []

    def update(self, options: ReadOptions, survey: Survey | None) -> None:
        """Offer the rivals that a survey of these options found, unless the options are listed."""
        if self.position_of(options) is not None:
            return
        self.readings = []
        if survey is None or not survey.rivals:
            return
        if survey.reading:
            disputed = {name for rival in survey.rivals for name in rival.settings}
            own = {name: getattr(options, name) for name in disputed} | survey.pinned
            flags = ReadOptions(**own).flags() or "as first read"
            self.readings.append(OfferedReading(options, flags, survey.reading.size))
        for rival in survey.rivals:
            flags = ReadOptions(**rival.settings).flags()
            rival_options = with_changes(options, rival.settings)
            if self.position_of(rival_options) is None:
                self.readings.append(OfferedReading(rival_options, flags, rival.size))

    def position_of(self, options: ReadOptions) -> int | None:
        """Return the index of the reading with these options, if it is listed."""
        listed = [reading.options for reading in self.readings]
        return listed.index(options) if options in listed else None

    def after(self, options: ReadOptions) -> ReadOptions:
        """Return the next reading's options, or the first one's. The list must not be empty."""
        position = self.position_of(options)
        following = 0 if position is None else (position + 1) % len(self.readings)
        return self.readings[following].options


def with_changes(options: ReadOptions, changes: Settings) -> ReadOptions:
    """Return the options with some changed, and without those that the changes exclude."""
    if changes.get("members"):
        changes = changes | {"columns": None, "bipartite": None}
    elif changes.get("columns"):
        changes = changes | {"members": None}
    return replace(options, **changes)
