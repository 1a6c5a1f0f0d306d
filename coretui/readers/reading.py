"""From a path to a graph."""

import os
from dataclasses import dataclass, replace

import numpy as np

from coretui.graph.simple import Adjacency, Details, Graph
from coretui.readers.document_graph import fresh_copy, graph_of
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
    """Without `keeps_details`, directions and weights are fetched if and when they are needed."""
    opened = open_document(path, options, job)
    return read_opened(opened, path, keeps_details, explains=True)


def read_opened(
    opened: Document, path: str, keeps_details: bool | None = None, explains: bool = False
) -> Graph:
    options = opened.options
    paths = [each for each in (path, options.nodes) if each is not None]
    can_repeat = all(each != "-" and os.path.isfile(each) for each in paths)
    document = fresh_copy(opened, options)
    document.keeps_details = not can_repeat if keeps_details is None else keeps_details
    try:
        graph = graph_of(document)
    except Unclear as error:
        if explains:
            explain(opened, document, error)
        raise
    if graph.details is None and can_repeat:
        paths = list(map(os.path.abspath, paths))
        options = replace(options, nodes=options.nodes and paths[-1])
        graph.details = _SecondReading(paths[0], options, _stamp(paths[0]), graph.adjacency)
    return graph


@dataclass(frozen=True)
class _SecondReading:
    path: str
    options: ReadOptions
    stamp: tuple[int, int] | None
    adjacency: Adjacency

    def __call__(self, job: Job) -> Details:
        if _stamp(self.path) == self.stamp:
            again = read_graph(self.path, self.options, job, keeps_details=True)
            if all(map(np.array_equal, again.adjacency, self.adjacency)):
                assert isinstance(again.details, Details)
                return again.details
        raise InputError("it has changed since it was read; read it again", self.path)


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
