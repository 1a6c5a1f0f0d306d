"""Reads the graph at a path.

A graph's details are the directions and weights of its edges. Few questions need them, so they are
usually not kept: the graph gets a function that reads the file again if they are asked for.
"""

import os
from dataclasses import dataclass, replace

import numpy as np

from coretui.graph.simple import Adjacency, Details, Graph
from coretui.readers.document_graph import graph_of
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.source.opening import open_document
from coretui.readers.survey import explain
from coretui.readers.tables.rivals import Unclear
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job


def read_graph(
    path: str, options: ReadOptions, job: Job, keeps_details: bool | None = None
) -> Graph:
    """Open a file, or standard input for `-`, and return its graph.

    `keeps_details` says whether to keep directions and weights at once. None keeps them only if
    the input, such as a pipe, cannot be read again.
    """
    opened = open_document(path, options, job)
    return read_opened(opened, path, keeps_details, explains=True)


def read_opened(
    opened: Document, path: str, keeps_details: bool | None = None, explains: bool = False
) -> Graph:
    """Return the graph of a document that was opened from `path`, as `read_graph` does.

    With `explains`, the error for a table that can be read in several ways also lists its columns
    and what each way gives.
    """
    options = opened.options
    can_reread = _is_plain_file(path) and (options.nodes is None or _is_plain_file(options.nodes))
    if keeps_details is None:
        keeps_details = not can_reread
    document = replace(opened.new_attempt(options), keeps_details=keeps_details)
    try:
        graph = graph_of(document)
    except Unclear as error:
        if explains:
            explain(opened, document, error)
        raise
    if graph.details is None and can_reread:
        graph.details = _SecondReading.of(path, options, graph)
    return graph


def _is_plain_file(path: str) -> bool:
    return path != "-" and os.path.isfile(path)


@dataclass(frozen=True)
class _SecondReading:
    """A function that reads a file again for its details, provided that it has not changed."""

    path: str
    options: ReadOptions
    stamp: tuple[int, int] | None
    """The file's size and time of change at the first reading."""
    adjacency: Adjacency
    """The edges that the first reading gave."""

    @classmethod
    def of(cls, path: str, options: ReadOptions, graph: Graph) -> "_SecondReading":
        """Remember a reading, with absolute paths in case the working directory changes."""
        path = os.path.abspath(path)
        if options.nodes:
            options = replace(options, nodes=os.path.abspath(options.nodes))
        return cls(path, options, _stamp(path), graph.adjacency)

    def __call__(self, job: Job) -> Details:
        if _stamp(self.path) == self.stamp:
            again = read_graph(self.path, self.options, job, keeps_details=True)
            if all(map(np.array_equal, again.adjacency, self.adjacency)):
                assert isinstance(again.details, Details)
                return again.details
        raise InputError("it has changed since it was read; read it again", self.path)


def _stamp(path: str) -> tuple[int, int] | None:
    """Return a file's size and time of change, or None if it is gone."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
