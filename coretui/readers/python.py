"""Reads graphs that are already in memory, through the same builder as files."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from coretui.graph.builder import build_graph
from coretui.graph.fields import NumberField
from coretui.graph.kept_records import KeptRecords
from coretui.graph.pair_records import MirroredRecords
from coretui.graph.records import Records
from coretui.graph.simple import Details, Graph, Origin
from coretui.readers.document_graph import graph_from, warn_of_misreading
from coretui.readers.formats.array_samples import as_csv
from coretui.readers.options import ReadOptions
from coretui.readers.python_objects.cells import holds_details
from coretui.readers.python_objects.column_options import read_columns
from coretui.readers.python_objects.dicts import dict_records
from coretui.readers.python_objects.frame import (
    NODES_NAME,
    is_frame,
    is_pandas,
    node_columns,
    node_table_of,
    text_rows,
)
from coretui.readers.python_objects.frame_index import (
    as_frame,
    has_several_levels,
    with_index_as_columns,
)
from coretui.readers.python_objects.frame_records import dense_records, frame_records
from coretui.readers.python_objects.matrices import matrix_records
from coretui.readers.python_objects.networks import (
    edge_view_records,
    igraph_records,
    is_networkx_view,
    networkx_records,
)
from coretui.readers.python_objects.row_lists import row_records
from coretui.readers.reading import read_opened
from coretui.readers.source.document import Document
from coretui.readers.source.opening import open_document
from coretui.readers.source.source import PackedNodes, Source
from coretui.runtime.errors import InputError, OptionError, quote
from coretui.runtime.job import Job
from coretui.runtime.mentions import mention

_DEFAULT_NAME = "graph"
_NO_OPTIONS = ReadOptions()


class _Kind(NamedTuple):
    """A kind of Python object that can hold a graph."""

    format: str
    """What `info` reports as its format."""
    recognises: Callable[[Any], bool]
    read: Callable[[Any, Document], Records]
    has_columns: bool = False
    """The options `columns`, `format`, `drop` and `members` apply to it."""
    name_of: Callable[[Any], object] = lambda source: None
    """Returns the name that the object gives its graph, if it does."""


def _has_method(name: str) -> Callable[[Any], bool]:
    """Return a test for a method. It asks the type, since a frame's columns pass for attributes."""
    return lambda source: hasattr(type(source), name)


def _is_instance(kind: type) -> Callable[[Any], bool]:
    return lambda source: isinstance(source, kind)


def _array_like_records(source: Any, document: Document) -> Records:
    return dense_records(np.asarray(source), document)


# The first that fits wins: one kind of sparse matrix is a dict too, and nearly all are iterable.
_KINDS = (
    _Kind(
        "networkx",
        _has_method("is_multigraph"),
        networkx_records,
        name_of=lambda network: network.name,
    ),
    _Kind("networkx", is_networkx_view, edge_view_records),
    _Kind("igraph", _has_method("get_edgelist"), igraph_records),
    _Kind("sparse matrix", _has_method("tocsr"), matrix_records),
    _Kind("frame", is_frame, frame_records, has_columns=True),
    _Kind("array", _is_instance(np.ndarray), dense_records, has_columns=True),
    _Kind("dict", _is_instance(Mapping), dict_records),
    _Kind("array", _has_method("to_numpy"), _array_like_records, has_columns=True),
    _Kind("array", _has_method("__iter__"), row_records, has_columns=True),
)


def from_object(source: Any, options: ReadOptions, job: Job, nodes: Any = None) -> Graph:
    """Return the graph in a Python object. `nodes` may be a data frame of node attributes.

    No measure changes if the caller goes on to change the object. Only a question about the records
    reads it again, and that is refused if the object no longer gives the same edges.
    """
    if isinstance(source, Iterator):
        source = list(source)  # It could be read only once.
    graph = _read_object(source, options, job, nodes, kept_fields=None)
    graph.reading = replace(graph.reading, reader=_ObjectReader(source, options, nodes, graph))
    return graph


def _read_object(
    source: Any, options: ReadOptions, job: Job, nodes: Any, kept_fields: tuple[str, ...] | None
) -> Graph:
    source = _with_plain_columns(source, options)
    kind = _kind_of(source)
    _check_options(options, kind)
    # The document has no text. It carries the options and the job, and takes the reader's notes.
    name = str(kind.name_of(source) or _DEFAULT_NAME)
    keeps_details = options != _NO_OPTIONS
    document = Document(
        Source(name, b"\n"), options, job, keeps_details=keeps_details, kept_fields=kept_fields
    )
    job.begin("reading")
    if kind.has_columns:
        records = read_columns(source, document, kind.read)
    else:
        records = kind.read(source, document)
    if not records.names:
        raise InputError("the graph has no nodes")
    node_table = None if nodes is None else node_table_of(nodes)
    graph = graph_from(records, document, kind.format, node_table)
    if graph.details is None:
        graph.details = _DeferredDetails.of(records)
    ends_were_chosen = "columns" in document.log.choices
    has_text_labels = is_frame(source) and all(isinstance(label, str) for label in source.columns)
    warn_of_misreading(graph, records, options, ends_were_chosen, has_text_labels)
    return graph


def from_file_and_frame(path: str, options: ReadOptions, job: Job, nodes: Any) -> Graph:
    """Return the graph in a file, with node attributes from a data frame.

    The frame goes in as if it were a table packed with the edges. But where such a table is left
    out with a warning if it does not match the graph, the frame must match.
    """
    columns = node_columns(nodes)
    text = as_csv(text_rows(list(columns), list(columns.values())))
    node_table = PackedNodes(NODES_NAME, text, is_required=True)
    document = open_document(path, options, job, may_ask=True)
    document = document.with_source(replace(document.source, node_table=node_table))
    return read_opened(document, path, explains=True)


def _with_plain_columns(source: Any, options: ReadOptions) -> Any:
    """Return a pandas object as a frame whose columns hold the ends, and any other as it is."""
    if has_several_levels(source) and not is_frame(source):
        source = as_frame(source)
    is_pandas_frame = is_frame(source) and is_pandas(source)
    if is_pandas_frame and options.format != "matrix" and not options.members:
        return with_index_as_columns(source, options.column_list)
    return source


def _kind_of(source: Any) -> _Kind:
    for kind in _KINDS:
        if kind.recognises(source):
            return kind
    raise InputError(f"there is no graph in an object of the type {type(source).__name__}")


def _check_options(options: ReadOptions, kind: _Kind) -> None:
    """Raise if an option was given that means nothing for this kind of object."""
    inapplicable = ["delimiter", "header", "sheet"]
    if options.nodes is None:  # A file of nodes has an encoding.
        inapplicable.append("encoding")
    if not kind.has_columns:
        inapplicable += ["format", "columns", "drop", "members"]
    for name in inapplicable:
        if getattr(options, name) is not None:
            raise OptionError(f"{mention(name)} does not apply to this source")
    if options.format not in (None, "matrix", "edgelist"):
        given = quote(str(options.format))
        raise OptionError(f"{mention('format')} is matrix or edgelist here, not {given}")
    if options.format == "matrix" and options.columns:
        raise OptionError(f"a matrix has no {mention('columns')} for the ends")


class _ObjectReader:
    """Reads the caller's object again for its records. A pickle leaves the object out."""

    def __init__(self, source: Any, options: ReadOptions, nodes: Any, graph: Graph) -> None:
        self._source = source
        self._options = options
        self._nodes = nodes
        self._adjacency = graph.adjacency

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_source": None, "_nodes": None}

    def records(self, fields: Collection[str], job: Job) -> KeptRecords:
        """Return the records, with the cells of these fields."""
        if self._source is None:
            raise InputError("a pickle does not hold the graph's records; analyze its source again")
        again = _read_object(self._source, self._options, job, self._nodes, tuple(fields))
        if not all(map(np.array_equal, again.adjacency, self._adjacency)):
            raise InputError("the graph's source has changed since; analyze it again")
        assert again.reading.kept is not None
        return again.reading.kept


@dataclass(frozen=True)
class _DeferredDetails:
    """A function that works out a graph's directions and weights, which few questions need."""

    records: Records
    """Only as much of the records as that takes, with no reference to the caller's object."""

    @classmethod
    def of(cls, records: Records) -> "_DeferredDetails":
        # The other fields keep their names, which messages list, but lose their values.
        no_values = NumberField(np.empty(0))
        fields = {
            title: field if holds_details(title) else no_values
            for title, field in records.fields.items()
        }
        has_arcs = records.one_way is not False or isinstance(records, MirroredRecords)
        if not has_arcs and not any(map(holds_details, fields)):
            no_edges = np.empty((0, 2), np.int32)
            return cls(Records(no_edges, [], one_way=False, fields=fields))
        return cls(replace(records, fields=fields, attributes={}, objects=None))

    def __call__(self, job: Job) -> Details:
        job.begin("directions and weights")
        details = build_graph(self.records, Origin(), keeps_details=True).details
        assert isinstance(details, Details)
        return details
