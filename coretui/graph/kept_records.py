"""The records behind a graph, for the few questions that need more than its simple edges.

Records take far more memory than the graph, so they are kept only where it is known while reading
that they will be wanted. Otherwise the graph has a `RecordReader`, which reads its source again.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from coretui.graph.build_options import BuildOptions
from coretui.graph.records import Records
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job


class KeptRecords(NamedTuple):
    """A source's records, with sorted `Names` and the cells of the fields that were asked for."""

    used: Records
    """The records that made the graph's edges. Their ends are its node numbers as it was read."""
    unfiltered: Records
    """All records and all nodes, before `edges_where`, `mutual` and `component`."""
    fields: frozenset[str]
    """The fields that were asked for, in lower case."""


class RecordReader(Protocol):
    """Reads a graph's source again."""

    def records(self, fields: Collection[str], job: Job) -> KeptRecords:
        """Return the records with these fields, or raise an error if the source has changed."""


@dataclass(frozen=True)
class Reading:
    """The options that a graph was read with, and the way back to its records."""

    options: BuildOptions = field(default_factory=BuildOptions)
    kept: KeptRecords | None = None
    reader: RecordReader | None = None

    def records(self, fields: Collection[str], job: Job) -> KeptRecords:
        """Return the graph's records, with the cells of the named fields."""
        wanted = {name.casefold() for name in fields}
        if self.kept is not None and wanted <= self.kept.fields:
            return self.kept
        if self.reader is None:
            raise InputError("the graph's records were not kept; read it again")
        return self.reader.records(fields, job)
