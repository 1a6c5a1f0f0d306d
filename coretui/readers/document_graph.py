"""Makes the graph of an opened document: reads its records, and has the builder build them."""

from collections.abc import Iterator
from dataclasses import replace

from coretui.graph.builder import build_graph
from coretui.graph.fields import as_text
from coretui.graph.node_table import NodeTable
from coretui.graph.records import Records
from coretui.graph.simple import Graph
from coretui.readers.all_pairs import signs_of_all_pairs
from coretui.readers.catalogue import choose_format
from coretui.readers.formats.shapes import SHAPES
from coretui.readers.node_tables import open_packed, read_node_table
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document, Format
from coretui.readers.source.log import FindingKey
from coretui.readers.source.opening import open_document
from coretui.readers.source.sheet_attempts import chosen_sheet
from coretui.readers.spoiled_names import signs_of_spoiled_names
from coretui.readers.warnings import (
    signs_of_dense_matrix,
    signs_of_misplaced_header,
    signs_of_wrong_ends,
)
from coretui.runtime.errors import InputError
from coretui.runtime.input_file import InputFile
from coretui.runtime.mentions import mention

RECORDS_READ = FindingKey[Records]()
"""The records that the format gave, before the builder filtered them."""
_TABLES_WITH_SETTLED_HEADER = ("frame", "array", "parquet", "feather")
"""The formats in which another program has decided whether the first row is a header."""


def graph_of(document: Document) -> Graph:
    """Recognise a document's format, read it, and return its graph with any warnings."""
    with chosen_sheet(document) as sheet:
        return _graph_of_sheet(sheet)


def _graph_of_sheet(document: Document) -> Graph:
    """Return the graph of a document whose sheet or member, if it has several, is settled."""
    try:
        format = choose_format(document)
        records = format.read(document).named()
        _require_columns(document, format)
        document.findings.put(RECORDS_READ, records)
        graph = graph_from(records, document, format.name)
    except InputError as error:
        error.file = error.file or document.source.name
        raise
    except MemoryError:
        raise document.error("there is not enough memory to read it") from None
    if not graph.node_count:
        raise document.error("there are no nodes or edges in it")
    # Formats other than plain tables say which are the ends.
    warn_of_misreading(graph, records, document.options, ends_were_chosen=format in SHAPES)
    return graph


def _require_columns(document: Document, format: Format) -> None:
    """Raise if `drop` or `members` was given, and the format's reader had no use for it."""
    choices = document.log.choices
    if document.options.drop and "dropped" not in choices:
        raise document.error(f"{mention('drop')} needs a table, and this is read as {format.name}")
    if document.options.members and "members" not in choices:
        cause = f"{mention('members')} needs a table of rows, and this is read as {format.name}"
        raise document.error(cause)


def warn_of_misreading(
    graph: Graph,
    records: Records,
    options: ReadOptions,
    ends_were_chosen: bool,
    has_text_labels: bool = False,
) -> None:
    """Add a warning to the graph's origin for each sign that its source was misread.

    `ends_were_chosen` says that the ends are two columns of a table, which may be the wrong two.
    `has_text_labels` says that the source is a data frame whose columns are labelled by strings.
    """
    signs = list(signs_of_spoiled_names(records))
    if graph.origin.format in _TABLES_WITH_SETTLED_HEADER and records.sides is None:
        signs += signs_of_misplaced_header(graph, records, has_text_labels)
    # A graph that the user has filtered may look odd for that reason, so its edges are not judged.
    if not options.edges_where:
        signs += _signs_in_edges(graph, records, options, ends_were_chosen)
    graph.origin = replace(graph.origin, warnings=(*graph.origin.warnings, *signs))


def _signs_in_edges(
    graph: Graph, records: Records, options: ReadOptions, ends_were_chosen: bool
) -> Iterator[str]:
    if records.sides is not None:
        yield from signs_of_dense_matrix(graph)
        return
    if ends_were_chosen:
        yield from signs_of_all_pairs(graph, records)
    if ends_were_chosen and not options.mutual:
        yield from signs_of_wrong_ends(graph)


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
    packed = document.source.node_table

    def build(table: NodeTable | None, table_files: tuple[InputFile, ...] = ()) -> Graph:
        job.begin("building the graph")
        origin = document.origin(format_name)
        origin = replace(origin, files=origin.files + table_files)
        return build_graph(
            records, origin, options, table, document.keeps_details, document.kept_fields, job
        )

    if options.nodes is not None:
        nodes = open_document(options.nodes, ReadOptions(encoding=options.encoding), job)
        return build(read_node_table(nodes, _names_and_ids(records)), nodes.source.files)
    if packed and not node_table:
        try:
            nodes = open_packed(packed, options.encoding, job)
            return build(read_node_table(nodes, _names_and_ids(records)))
        except InputError as error:
            if packed.is_required or error.file != packed.name:
                raise
            # Nobody asked for this table, so it must not keep the edges from opening.
            document.warn(f"the node table was left out: {error}")
    return build(node_table)


def _names_and_ids(records: Records) -> list[str]:
    """Return every text by which a node table may refer to a node."""
    ids = records.attributes["id"].cells() if "id" in records.attributes else ()
    return [*(records.names or ()), *map(as_text, ids)]
