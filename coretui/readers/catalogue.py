"""The list of formats, and reading a file in whichever it is."""

import re

from coretui.graph.simple import Graph
from coretui.readers.formats.adjacency_list import ADJACENCY_LIST, SIF
from coretui.readers.formats.adjacency_matrix import MATRIX
from coretui.readers.formats.dimacs import DIMACS
from coretui.readers.formats.edge_list import EDGE_LIST
from coretui.readers.formats.gexf import GEXF
from coretui.readers.formats.gml import GML
from coretui.readers.formats.graphml import GRAPHML
from coretui.readers.formats.matrix_market import MATRIX_MARKET
from coretui.readers.formats.metis import METIS
from coretui.readers.formats.node_link import NODE_LINK
from coretui.readers.formats.pajek import PAJEK
from coretui.readers.formats.unsupported import refuse_unsupported
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import HEAD_BYTES, Document, Format
from coretui.readers.source.opening import open_document
from coretui.readers.tables.rows import require_sane_row
from coretui.runtime.errors import InputError, OptionError, quote
from coretui.runtime.job import Job

# Tried in this order. The first have a signature or a header; tables go by their shape.
_DECLARED = (GRAPHML, GEXF, GML, NODE_LINK, MATRIX_MARKET, DIMACS, PAJEK, METIS)
_TABLES = (MATRIX, SIF, ADJACENCY_LIST, EDGE_LIST)
FORMATS = {format.name: format for format in (*_DECLARED, *_TABLES)}


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise OptionError(f"there is no format {quote(name)}; choose from {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def read_graph(path: str, options: ReadOptions, job: Job, stdin: int = 0) -> Graph:
    document = open_document(path, options, job, stdin)
    try:
        graph = _choose_format(document).read(document)
    except InputError as error:
        error.file = error.file or document.name
        raise
    except MemoryError:
        raise document.error("there is not enough memory to read it") from None
    if not graph.node_count:
        raise document.error("there are no nodes or edges in it")
    return graph


def _choose_format(document: Document) -> Format:
    options = document.options
    if options.format:
        return format_named(options.format)
    if b"\n" not in document.data[:HEAD_BYTES] and not re.match(
        r"\s*[<{\[]|.*?graph\s*\[", document.head
    ):
        require_sane_row(document, 0, document.next_line(0))
    says_table = options.columns or options.delimiter or options.header is not None
    for format in _DECLARED:
        # METIS has no signature, so a flag for tables overrules its shape.
        if not (says_table and format is METIS) and format.recognises(document):
            return format
    refuse_unsupported(document)
    if options.columns:
        return EDGE_LIST
    return next(format for format in _TABLES if format.recognises(document))
