"""The list of formats, and which of them a file is in."""

import re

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

# Tried in this order. The first have a signature or a header; tables go by their shape.
_DECLARED = (GRAPHML, GEXF, GML, NODE_LINK, MATRIX_MARKET, DIMACS, PAJEK, METIS)
FORMATS = {format.name: format for format in (*_DECLARED, *SHAPES)}


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise OptionError(f"there is no format {quote(name)}; choose from {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def choose_format(document: Document) -> Format:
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
    return choose_shape(document)
