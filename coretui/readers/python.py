"""Graphs that are already in memory, through the same builder as files."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from coretui.graph.builder import build_graph
from coretui.graph.fields import NumberField
from coretui.graph.records import Records
from coretui.graph.simple import Details, Graph, Origin
from coretui.readers.document_graph import graph_from
from coretui.readers.options import ReadOptions
from coretui.readers.python_objects.cells import holds_details
from coretui.readers.python_objects.dicts import dict_records
from coretui.readers.python_objects.edge_lists import pair_records
from coretui.readers.python_objects.frame import (
    NODES_NAME,
    as_csv,
    is_frame,
    node_columns,
    node_table_of,
)
from coretui.readers.python_objects.frame_records import dense_records, frame_records
from coretui.readers.python_objects.matrices import matrix_records
from coretui.readers.python_objects.networks import igraph_records, networkx_records
from coretui.readers.reading import read_opened
from coretui.readers.source.document import Document
from coretui.readers.source.opening import open_document
from coretui.readers.warnings import signs_of_dense_matrix, signs_of_wrong_ends
from coretui.runtime.errors import InputError, OptionError, quote
from coretui.runtime.job import Job


class _Kind(NamedTuple):
    format: str
    recognises: Callable[[Any], bool]
    read: Callable[[Any, Document], Records]
    has_columns: bool = False


def _has(method: str) -> Callable[[Any], bool]:
    """Of the type, since a frame's columns pass for attributes."""
    return lambda source: hasattr(type(source), method)


# In this order: one kind of sparse matrix is a dict too, and nearly all are iterable.
_KINDS = (
    _Kind("networkx", _has("is_multigraph"), networkx_records),
    _Kind("igraph", _has("get_edgelist"), igraph_records),
    _Kind("sparse matrix", _has("tocsr"), matrix_records),
    _Kind("frame", is_frame, frame_records, has_columns=True),
    _Kind("array", lambda source: isinstance(source, np.ndarray), dense_records, has_columns=True),
    _Kind("dict", lambda source: isinstance(source, Mapping), dict_records),
    _Kind(
        "array",
        _has("to_numpy"),
        lambda source, document: dense_records(np.asarray(source), document),
        has_columns=True,
    ),
    _Kind("array", _has("__iter__"), lambda source, _: pair_records(source)),
)
_PLAIN = ReadOptions()


def from_networkx(network: Any) -> Graph:
    return from_object(network, _PLAIN, Job())


def from_edges(
    edges: Iterable[Sequence[Hashable]], name: str = "graph", format: str = "array"
) -> Graph:
    graph = from_object(edges, _PLAIN, Job())
    graph.origin = replace(graph.origin, name=name, format=format)
    return graph


def from_object(source: Any, options: ReadOptions, job: Job, nodes: Any = None) -> Graph:
    """`nodes` is a frame. The graph holds nothing that changes with the source."""
    kind = next((kind for kind in _KINDS if kind.recognises(source)), None)
    if kind is None:
        raise InputError(f"there is no graph in an object of the type {type(source).__name__}")
    _check(options, kind)
    document = Document("graph", "", b"\n", options, job, keeps_details=options != _PLAIN)
    job.begin("reading")
    records = kind.read(source, document)
    if not records.names:
        raise InputError("the graph has no nodes")
    node_table = None if nodes is None else node_table_of(nodes)
    graph = graph_from(records, document, kind.format, node_table)
    graph.details = graph.details or _Snapshot.of(records)
    signs: Iterable[str] = ()
    if records.sides is not None and not options.edges_where:
        signs = signs_of_dense_matrix(graph)
    elif "columns" in document.choices and not (options.edges_where or options.mutual):
        signs = signs_of_wrong_ends(graph)
    graph.origin = replace(graph.origin, warnings=(*graph.origin.warnings, *signs))
    return graph


def from_file_and_frame(path: str, options: ReadOptions, job: Job, nodes: Any) -> Graph:
    """The frame of nodes goes in as if it were packed with the edges, but has to match."""
    columns = node_columns(nodes)
    opened = open_document(path, options, job)
    opened.keep_node_table(NODES_NAME, as_csv(list(columns), list(columns.values())))
    # A second reading would lack the frame, and so the labels.
    graph = read_opened(opened, path, True if options.label else None, explains=True)
    for warning in graph.origin.warnings:
        if cause := warning.partition(f"left out: {NODES_NAME}")[2]:
            raise InputError(cause.lstrip(":, "), NODES_NAME)
    return graph


def _check(options: ReadOptions, kind: _Kind) -> None:
    unused = ["delimiter", "header", *["encoding"] * (options.nodes is None)]
    for name in unused if kind.has_columns else (*unused, "format", "columns"):
        if getattr(options, name) is not None:
            raise OptionError(f"`{name}` does not apply to this source")
    if options.format not in (None, "matrix", "edgelist"):
        raise OptionError(f"`format` is matrix or edgelist here, not {quote(str(options.format))}")
    if options.format == "matrix" and options.columns:
        raise OptionError("a matrix has no `columns` for the ends")


@dataclass(frozen=True)
class _Snapshot:
    """The directions and weights as they were given. They are sorted out only if needed."""

    records: Records

    @classmethod
    def of(cls, records: Records) -> "_Snapshot":
        unused = NumberField(np.empty(0))
        fields = {
            title: field if holds_details(title) else unused
            for title, field in records.fields.items()
        }
        if records.one_way is False and all(field is unused for field in fields.values()):
            return cls(Records(np.empty((0, 2), np.int32), [], one_way=False, fields=fields))
        return cls(replace(records, fields=fields, attributes={}, objects=None))

    def __call__(self, job: Job) -> Details:
        job.begin("directions and weights")
        details = build_graph(self.records, Origin(), keeps_details=True).details
        assert isinstance(details, Details)
        return details
