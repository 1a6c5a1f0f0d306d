"""Lists the formats that can be read, and recognises which of them a file is in."""

import re
from collections.abc import Callable
from importlib import import_module

from coretui.graph.records import Records
from coretui.readers.formats.dimacs import DIMACS
from coretui.readers.formats.matrix_market import MATRIX_MARKET
from coretui.readers.formats.metis import METIS
from coretui.readers.formats.shapes import SHAPES, choose_shape
from coretui.readers.formats.unsupported import refuse_by_signature, refuse_by_suffix
from coretui.readers.source.document import Document, Format
from coretui.readers.source.source import HEAD_BYTES
from coretui.readers.tables.rows import require_sane_row
from coretui.runtime.errors import OptionError, quote

_Clue = Callable[[Document], bool]
"""A cheap test that every file of a format passes, though other files may pass it too."""

# The clues that look only at the start of a file see this many characters.
_START_CHARACTERS = 4096
# graph6 and its relatives spell a graph with the characters from ? to ~.
_LOWEST_GRAPH6_CHARACTER = "?"
# The starts of XML and JSON, of GML, of DOT and of graph6, which may all be one very long line.
_ONE_LINE_FORMAT = re.compile(r"\s*[<{\[]|.*?graph\s*\[|.{0,200}graph.{0,200}\{|(?:>>|[:&]?~)")
_RDF_START = re.compile(r"(?:\s*+#.*+)*+\s*+(?:<[^<>\n]*+>[ \t]*+<|_:)")


def _on_demand(name: str, title: str, module: str, clue: _Clue) -> Format:
    """Return a format whose module is imported only for files with the clue, to start faster.

    The module, in `formats/`, has the functions `recognises(document, name)` and `read(document)`.
    """
    path = f"coretui.readers.formats.{module}"

    def recognises(document: Document) -> bool:
        return clue(document) and import_module(path).recognises(document, name)

    def read(document: Document) -> Records:
        return import_module(path).read(document)

    return Format(name, title, recognises, read)


def _starts(mark: str) -> _Clue:
    """Return the clue that a file starts with `mark`, in any case and after any blanks."""
    return lambda document: document.head[:_START_CHARACTERS].lstrip().lower().startswith(mark)


def _has(mark: str, word: str) -> _Clue:
    """Return the clue that a file's head contains `mark`, and `word` in any case."""
    return lambda document: mark in document.head and word in document.head.lower()


def _has_any(marks: str) -> _Clue:
    """Return the clue that a file's head contains at least one of these characters."""
    return lambda document: any(mark in document.head for mark in marks)


def _may_be_ntriples(document: Document) -> bool:
    """Tell whether the text starts with an IRI and a predicate, or a blank node, below comments."""
    return bool(_RDF_START.match(document.head))


def _may_be_graph6(document: Document) -> bool:
    """Tell whether the first line uses only the characters of graph6, sparse6 and digraph6."""
    line = document.head[:_START_CHARACTERS].lstrip().partition("\n")[0].rstrip()
    after_header = line.removeprefix(">>").rpartition("<<")[2]  # As in >>graph6<<.
    body = after_header[1:]  # sparse6 starts with a colon, and digraph6 with an ampersand.
    return line.isascii() and (not body or min(body) >= _LOWEST_GRAPH6_CHARACTER)


def _container(name: str, title: str, module: str | None = None) -> Format:
    """Return a format that is already recognised when the file is opened.

    `module` reads a file of arrays. A format without one has been converted to a CSV table.
    """

    def recognises(document: Document) -> bool:
        return document.source.container == name

    def read(document: Document) -> Records:
        if not recognises(document):
            raise document.error(f"this is not {title}")
        if module is None:
            return choose_shape(document).read(document)
        return import_module(f"coretui.readers.formats.{module}").read(document)

    return Format(name, title, recognises, read)


_NTRIPLES = _on_demand("ntriples", "RDF N-Triples", "ntriples", _may_be_ntriples)
# The formats that show what they are by a signature or a header. They are tried in this order.
_DECLARED = (
    _NTRIPLES,
    _on_demand("xgmml", "XGMML", "xgmml", _starts("<")),
    _on_demand("graphml", "GraphML", "graphml", _has_any("<")),
    _on_demand("gexf", "GEXF", "gexf", _has_any("<")),
    _on_demand("dot", "Graphviz DOT", "dot", _has("{", "graph")),
    _on_demand("gml", "GML", "gml", _has("[", "graph")),
    _on_demand("cx", "Cytoscape CX", "cx", _starts("[")),
    _on_demand("cx2", "Cytoscape CX2", "cx", _starts("[")),
    _on_demand("json", "node-link JSON", "node_link", _has_any("{[")),
    _on_demand("gdf", "GUESS GDF", "gdf", _has(">", "def")),
    _on_demand("dl", "UCINET DL", "ucinet", _starts("dl")),
    *(
        _on_demand(name, name, "graph6", _may_be_graph6)
        for name in ("graph6", "sparse6", "digraph6")
    ),
    MATRIX_MARKET,
    DIMACS,
    _on_demand("pajek", "Pajek", "pajek", _has_any("*")),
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
"""Every format by its name. `SHAPES` are the plain tables, such as edge lists and matrices."""


def format_named(name: str) -> Format:
    """Return the format with this name in any case, or raise an OptionError that lists all."""
    if name.lower() not in FORMATS:
        raise OptionError(f"there is no format {quote(name)}; choose from {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def choose_format(document: Document) -> Format:
    """Return the format that the user named, or else the one that the content shows.

    A file that no format with a signature recognises is a table, and goes by its shape.
    """
    options = document.options
    if document.source.container:
        return _format_inside(document, FORMATS[document.source.container])
    if options.format:
        return format_named(options.format)
    has_huge_first_line = b"\n" not in document.data[:HEAD_BYTES]
    if has_huge_first_line and not _ONE_LINE_FORMAT.match(document.head):
        require_sane_row(document, 0, document.next_line(0))
    refuse_by_signature(document)
    names_columns = options.columns or options.drop or options.members
    has_table_options = names_columns or options.delimiter or options.header is not None
    for format in _DECLARED:
        # These have no signature, so an option for tables overrules their looks.
        if has_table_options and format in (METIS, _NTRIPLES):
            continue
        if format.recognises and format.recognises(document):
            return format
    refuse_by_suffix(document)
    return choose_shape(document)


def _format_inside(document: Document, container: Format) -> Format:
    """Return the format that reads the table or the arrays in a container.

    The option `format` may name the container itself, or the shape of what is in it.
    """
    asked = format_named(document.options.format or container.name)
    if asked is not container and asked not in SHAPES:
        raise document.error(f"this is {container.title}, not {asked.name}")
    if document.source.binary:
        return container
    return choose_shape(document) if asked is container else asked
