"""Reads the graph at a path.

A graph's details are the directions and weights of its edges. Few questions need them, or the
records behind the edges, so neither is usually kept: the graph can read its source again instead.
"""

import os
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.kept_records import KeptRecords
from coretui.graph.simple import Details, Graph
from coretui.readers import survey
from coretui.readers.document_graph import graph_of
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.source.folders import folder_stamp, is_stored
from coretui.readers.source.opening import open_document
from coretui.readers.source.source import Source
from coretui.readers.tables.rivals import Unclear
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job


def read_graph(
    path: str,
    options: ReadOptions,
    job: Job,
    keeps_details: bool | None = None,
    kept_fields: tuple[str, ...] | None = None,
) -> Graph:
    """Open a file, or standard input for `-`, and return its graph.

    A caller that knows what it will ask says so: `keeps_details` keeps directions and weights, and
    `kept_fields` keeps the records, with those fields. With None for `keeps_details`, any question
    may follow, so input that cannot be opened again, such as a pipe, stays in memory.
    """
    opened = open_document(path, options, job, may_ask=True)
    opened = replace(opened, kept_fields=kept_fields)
    return read_opened(opened, path, keeps_details, explains=True)


def read_opened(
    opened: Document, path: str, keeps_details: bool | None = None, explains: bool = False
) -> Graph:
    """Return the graph of a document that was opened from `path`, as `read_graph` does.

    With `explains`, the error for a table that can be read in several ways also lists its columns
    and what each way gives.
    """
    options = opened.options
    can_reopen = is_stored(path) and (options.nodes is None or is_stored(options.nodes))
    stays_in_memory = keeps_details is None and not can_reopen
    document = replace(opened.new_attempt(options), keeps_details=keeps_details or stays_in_memory)
    try:
        graph = graph_of(document)
    except Unclear as error:
        if explains:
            survey.explain(opened, document, error)
        raise
    document.findings.clear()
    if can_reopen or stays_in_memory:
        again = _SecondReading.of(opened, path if can_reopen else None, graph)
        graph.reading = replace(graph.reading, reader=again)
        graph.details = graph.details or again.details
    return graph


@dataclass(frozen=True)
class _SecondReading:
    """Reads a graph's source again for more than its edges, provided that it has not changed."""

    source: Source
    """What was opened at first. Where the file can be opened again, its text is left out."""
    path: str | None
    """The file, or None if `source` has all the text."""
    options: ReadOptions
    stamp: tuple[int, int] | None
    """The file's size and time of change at the first reading."""
    adjacency: Adjacency
    """The edges that the first reading gave."""

    @classmethod
    def of(cls, opened: Document, path: str | None, graph: Graph) -> "_SecondReading":
        """Remember a reading, with absolute paths in case the working directory changes."""
        options = opened.options
        if options.nodes and is_stored(options.nodes):
            options = replace(options, nodes=os.path.abspath(options.nodes))
        if path is None:
            return cls(opened.source, None, options, None, graph.adjacency)
        path = os.path.abspath(path)
        # Nodes from a data frame are not in the file, so they have to stay.
        packed = opened.source.node_table
        if packed and not packed.is_required:
            packed = None
        without_text = Source(opened.source.name, b"\n", node_table=packed)
        return cls(without_text, path, options, _stamp(path), graph.adjacency)

    def details(self, job: Job) -> Details:
        """Return the directions and weights."""
        details = self._read(replace(self._open(job), keeps_details=True)).details
        assert isinstance(details, Details)
        return details

    def records(self, fields: Collection[str], job: Job) -> KeptRecords:
        """Return the records, with the cells of these fields."""
        kept = self._read(replace(self._open(job), kept_fields=tuple(fields))).reading.kept
        assert kept is not None
        return kept

    def _open(self, job: Job) -> Document:
        if self.path is None:
            return Document(self.source, self.options, job)
        if _stamp(self.path) != self.stamp:
            raise self._has_changed()
        opened = open_document(self.path, self.options, job)
        node_table = self.source.node_table or opened.source.node_table
        return opened.with_source(replace(opened.source, node_table=node_table))

    def _read(self, document: Document) -> Graph:
        again = graph_of(document)
        document.findings.clear()
        if not all(map(np.array_equal, again.adjacency, self.adjacency)):
            raise self._has_changed()
        return again

    def _has_changed(self) -> InputError:
        return InputError("it has changed since it was read; read it again", self.path)


def _stamp(path: str) -> tuple[int, int] | None:
    """Return a file's size and time of change, or None if it is gone."""
    try:
        if os.path.isdir(path):
            return folder_stamp(path)
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
