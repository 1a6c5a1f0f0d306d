"""Makes the graph of an opened document: reads its records, and has the builder build them."""

from collections.abc import Iterable
from dataclasses import replace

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
    """Return a copy of a document for one attempt at reading it. The bytes are shared."""
    return replace(
        opened,
        options=options,
        choices=dict(opened.choices),
        notes=list(opened.notes),
        warnings=list(opened.warnings),
        memo={},
    )


def graph_of(document: Document) -> Graph:
    """Recognise a document's format, read it, and return its graph with any warnings."""
    try:
        format = choose_format(document)
        records = format.read(document).named()
        document.memo["records"] = records
        graph = graph_from(records, document, format.name)
    except InputError as error:
        error.file = error.file or document.name
        raise
    except MemoryError:
        raise document.error("there is not enough memory to read it") from None
    if not graph.node_count:
        raise document.error("there are no nodes or edges in it")
    # Formats other than plain tables say which are the ends.
    warn_of_misreading(graph, records, document.options, ends_were_chosen=format in SHAPES)
    return graph


def warn_of_misreading(
    graph: Graph, records: Records, options: ReadOptions, ends_were_chosen: bool
) -> None:
    """Add a warning to the graph's origin for each sign that its source was misread.

    `ends_were_chosen` says that the ends are two columns of a table, which may be the wrong two.
    A graph that the user has filtered may look odd for that reason, and is not judged.
    """
    if options.edges_where:
        return
    signs: Iterable[str] = ()
    if records.sides is not None:
        signs = signs_of_dense_matrix(graph)
    elif ends_were_chosen and not options.mutual:
        signs = signs_of_wrong_ends(graph)
    graph.origin = replace(graph.origin, warnings=(*graph.origin.warnings, *signs))


def graph_from(
    records: Records, document: Document, format_name: str, node_table: NodeTable | None = None
) -> Graph:
    """Build the graph of a document's records, as its options say.

    The nodes' attributes come from the first of these that exists: the file that the option
    `nodes` names, `node_table`, and a table that was packed with the edges.
    """
    options = document.options
    job = document.job
    records = records.named()

    def build(table: NodeTable | None) -> Graph:
        origin = document.origin(format_name)
        return build_graph(records, origin, options, table, document.keeps_details)

    if options.nodes is not None:
        nodes = open_document(options.nodes, ReadOptions(encoding=options.encoding), job)
        document.files += nodes.files
        node_table = read_node_table(nodes, _names_and_ids(records))
    elif document.node_table and not node_table:
        try:
            nodes = open_packed(document.node_table, options.encoding, job)
            return build(read_node_table(nodes, _names_and_ids(records)))
        except InputError as error:
            if error.file != document.node_table.name:
                raise
            # Nobody asked for this table, so it must not keep the edges from opening.
            document.warnings.append(f"the node table was left out: {error}")
    job.begin("building the graph")
    return build(node_table)


def _names_and_ids(records: Records) -> list[str]:
    """Return every text by which a node table may refer to a node."""
    ids = records.attributes["id"].cells() if "id" in records.attributes else ()
    return [*(records.names or ()), *map(as_text, ids)]
