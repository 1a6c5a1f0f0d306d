"""From a path to a graph."""

from coretui.graph.simple import Graph
from coretui.readers.document_graph import fresh_copy, graph_of
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.source.opening import open_document
from coretui.readers.survey import explain
from coretui.readers.tables.rivals import Unclear
from coretui.runtime.job import Job


def read_graph(path: str, options: ReadOptions, job: Job, stdin: int = 0) -> Graph:
    return read_opened(open_document(path, options, job, stdin))


def read_opened(opened: Document) -> Graph:
    document = fresh_copy(opened, opened.options)
    try:
        return graph_of(document)
    except Unclear as error:
        explain(opened, document, error)
        raise
