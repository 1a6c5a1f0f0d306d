"""One reading of an opened file."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from coretui.graph.builder import build_graph
from coretui.graph.fields import as_text
from coretui.graph.node_table import NodeTable
from coretui.graph.records import Records
from coretui.graph.simple import Graph
from coretui.readers.catalogue import choose_format
from coretui.readers.formats.shapes import SHAPES
from coretui.readers.node_tables import open_packed, read_node_table
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.source.opening import open_document
from coretui.readers.warnings import signs_of_dense_matrix, signs_of_wrong_ends
from coretui.runtime.errors import InputError


def fresh_copy(opened: Document, options: ReadOptions) -> Document:
    """Reading writes on a document, so each attempt gets its own. The bytes are shared."""
    return replace(
        opened,
        options=options,
        choices=dict(opened.choices),
        notes=list(opened.notes),
        warnings=list(opened.warnings),
        memo={},
    )


def graph_from(
    records: Records, document: Document, format_name: str, node_table: NodeTable | None = None
) -> Graph:
    """Build as the document's options say. `node_table` stands in for a file of nodes."""
    options, job, records = document.options, document.job, records.named()
    build = partial(build_graph, records, options=options, keeps_details=document.keeps_details)
    if options.nodes is not None:
        nodes = open_document(options.nodes, ReadOptions(encoding=options.encoding), job)
        document.files += nodes.files
        node_table = read_node_table(nodes, _spellings(records))
    elif document.node_table and not node_table:
        try:  # Nobody asked for this table, so it must not keep the edges from opening.
            nodes = open_packed(document.node_table, options.encoding, job)
            packed = read_node_table(nodes, _spellings(records))
            return build(document.origin(format_name), node_table=packed)
        except InputError as error:
            if error.file != document.node_table.name:
                raise
            document.warnings.append(f"the node table was left out: {error}")
    job.begin("building the graph")
    return build(document.origin(format_name), node_table=node_table)


def _spellings(records: Records) -> list[str]:
    ids = records.attributes["id"].cells() if "id" in records.attributes else ()
    return [*(records.names or ()), *map(as_text, ids)]


def _is_thinned(options: ReadOptions) -> bool:
    return bool(options.edges_where or options.mutual)


def graph_of(document: Document) -> Graph:
    try:
        format = choose_format(document)
        records = format.read(document)
        is_matrix = records.sides is not None
        document.memo["records"] = records = records.named()
        graph = graph_from(records, document, format.name)
    except InputError as error:
        error.file = error.file or document.name
        raise
    except MemoryError:
        raise document.error("there is not enough memory to read it") from None
    if not graph.node_count:
        raise document.error("there are no nodes or edges in it")
    signs: Iterable[str] = ()
    if is_matrix and not document.options.edges_where:
        signs = signs_of_dense_matrix(graph)
    elif (
        format in SHAPES and not is_matrix and not _is_thinned(document.options)
    ):  # Other formats say which are the ends.
        signs = signs_of_wrong_ends(graph)
    graph.origin = replace(graph.origin, warnings=(*graph.origin.warnings, *signs))
    return graph
