"""The list of formats, and which of them a file is in."""

import re
from collections.abc import Callable
from importlib import import_module

from coretui.graph.records import Records
from coretui.readers.formats.dimacs import DIMACS
from coretui.readers.formats.gexf import GEXF
from coretui.readers.formats.gml import GML
from coretui.readers.formats.graphml import GRAPHML
from coretui.readers.formats.matrix_market import MATRIX_MARKET
from coretui.readers.formats.metis import METIS
from coretui.readers.formats.node_link import NODE_LINK
from coretui.readers.formats.pajek import PAJEK
from coretui.readers.formats.shapes import SHAPES, choose_shape
from coretui.readers.formats.unsupported import refuse_unsupported
from coretui.readers.source.document import HEAD_BYTES, Document, Format
from coretui.readers.tables.rows import require_sane_row
from coretui.runtime.errors import OptionError, quote


def _on_demand(name: str, title: str, module: str, clue: Callable[[Document], object]) -> Format:
    """A format whose module, with `recognises` and `read`, loads only for files with the clue."""
    path = f"coretui.readers.formats.{module}"
    return Format(
        name,
        title,
        lambda document: bool(clue(document)) and import_module(path).recognises(document, name),
        lambda document: import_module(path).read(document),
    )


def _starts(*marks: str) -> Callable[[Document], bool]:
    return lambda document: document.head[:4096].lstrip().lower().startswith(marks)


def _has(mark: str, word: str) -> Callable[[Document], bool]:
    return lambda document: mark in document.head and word in document.head.lower()


def _is_one_word(document: Document) -> bool:
    start = document.head[:4096].lstrip().partition("\n")[0].rstrip()
    return start.isascii() and min(start.removeprefix(">>").rpartition("<<")[2][1:] or "?") >= "?"


def _container(name: str, title: str, module: str | None = None) -> Format:
    """A format that opening the file has recognised. Without a module, it is a table by now."""

    def read(document: Document) -> Records:
        if document.container != name:
            raise document.error(f"this is not {title}")
        if module is None:
            return choose_shape(document).read(document)
        return import_module(f"coretui.readers.formats.{module}").read(document)

    return Format(name, title, lambda document: document.container == name, read)


# Tried in this order. The first have a signature or a header; tables go by their shape.
_DECLARED = (
    _on_demand("xgmml", "XGMML", "xgmml", _starts("<")),
    GRAPHML,
    GEXF,
    _on_demand("dot", "Graphviz DOT", "dot", _has("{", "graph")),
    GML,
    _on_demand("cx", "Cytoscape CX", "cx", _starts("[")),
    _on_demand("cx2", "Cytoscape CX2", "cx", _starts("[")),
    NODE_LINK,
    _on_demand("gdf", "GUESS GDF", "gdf", _has(">", "def")),
    _on_demand("dl", "UCINET DL", "ucinet", _starts("dl")),
    *(_on_demand(name, name, "graph6", _is_one_word) for name in ("graph6", "sparse6", "digraph6")),
    MATRIX_MARKET,
    DIMACS,
    PAJEK,
    METIS,
)
_CONTAINERS = (
    _container("jsonl", "JSON Lines"),
    _container("parquet", "a Parquet file"),
    _container("feather", "a Feather or Arrow file"),
    _container("npy", "a NumPy .npy file", "numpy_files"),
    _container("npz", "a NumPy .npz file", "numpy_files"),
    _container("mat", "a MATLAB file", "matlab"),
)
FORMATS = {format.name: format for format in (*_DECLARED, *SHAPES, *_CONTAINERS)}


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise OptionError(f"there is no format {quote(name)}; choose from {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def choose_format(document: Document) -> Format:
    options = document.options
    if document.container:
        return _format_inside(document, FORMATS[document.container])
    if options.format:
        return format_named(options.format)
    if b"\n" not in document.data[:HEAD_BYTES] and not re.match(
        r"\s*[<{\[]|.*?graph\s*\[|.{0,200}graph.{0,200}\{|(?:>>|[:&]?~)", document.head
    ):
        require_sane_row(document, 0, document.next_line(0))
    says_table = options.columns or options.delimiter or options.header is not None
    for format in _DECLARED:
        # METIS has no signature, so a flag for tables overrules its shape.
        if says_table and format is METIS:
            continue
        if format.recognises and format.recognises(document):
            return format
    refuse_unsupported(document)
    return choose_shape(document)


def _format_inside(document: Document, container: Format) -> Format:
    """`--format` may name the container, or the shape of the table or array in it."""
    asked = format_named(document.options.format or container.name)
    if asked is not container and asked not in SHAPES:
        raise document.error(f"this is {container.title}, not {asked.name}")
    if document.binary:
        return container
    return choose_shape(document) if asked is container else asked
