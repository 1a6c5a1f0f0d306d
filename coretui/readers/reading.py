"""From a path to a graph."""

from coretui.graph.builder import build_graph
from coretui.graph.simple import Graph
from coretui.readers.catalogue import choose_format
from coretui.readers.options import ReadOptions
from coretui.readers.source.opening import open_document
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job


def read_graph(path: str, options: ReadOptions, job: Job, stdin: int = 0) -> Graph:
    document = open_document(path, options, job, stdin)
    try:
        format = choose_format(document)
        records = format.read(document)
        graph = build_graph(records, document.origin(format.name), options.bipartite)
    except InputError as error:
        error.file = error.file or document.name
        raise
    except MemoryError:
        raise document.error("there is not enough memory to read it") from None
    if not graph.node_count:
        raise document.error("there are no nodes or edges in it")
    return graph
