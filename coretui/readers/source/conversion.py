"""Turns the unpacked bytes of one file into the UTF-8 text that the readers parse."""

import re
from dataclasses import replace

from coretui.readers.source.damage import refusing_damage
from coretui.readers.source.decode import decode
from coretui.readers.source.document import Document
from coretui.readers.source.extras import import_extra
from coretui.readers.source.own_tables import has_fragile_names
from coretui.readers.source.signatures import container_of
from coretui.runtime.errors import InputError

_WEB_PAGE = re.compile(
    rb"(?is)\s*(?>(?:<\?xml.*?\?>|<!--.*?-->)\s*)*<(?:!doctype\s+html|html)[\s>]"
)
# Only this much is searched for the <html> tag, which may follow long comments.
_WEB_PAGE_START_BYTES = 2**16
_JSON_START = re.compile(rb"\s*[{\[]")


def convert(document: Document) -> Document:
    """Turn unpacked bytes into UTF-8 text, or set them aside if they are a file of arrays."""
    if not document.source.parts:  # Each part was decoded before they were joined.
        document = _as_text(document)
        if not document.source.binary and document.data.isspace():
            raise InputError("the file is empty")
    return _convert_if_json_lines(document)


def convert_part(document: Document) -> Document:
    """Convert one part of a table. It may be empty, and JSON Lines waits until all are joined."""
    if container_of(document.data) == "parquet" and _has_no_rows(document.data):
        return document.with_data(b"\n")
    return _as_text(document)


def _has_no_rows(parquet: bytes) -> bool:
    pyarrow = import_extra("pyarrow", "parquet", "Parquet")
    from pyarrow.parquet import read_metadata

    with refusing_damage("Parquet"):
        return read_metadata(pyarrow.BufferReader(parquet)).num_rows == 0


def _as_text(document: Document) -> Document:
    """Return the document with text that ends in LF. A file of arrays gets one empty line."""
    container = document.source.container or container_of(document.data)
    if container in ("parquet", "feather"):
        from coretui.readers.source.arrow_tables import arrow_table_as_csv

        return arrow_table_as_csv(document, container)
    if container:
        arrays = replace(document.source, container=container, binary=document.data, data=b"\n")
        return document.with_source(arrays)
    document = decode(document)
    _require_text(document)
    if not document.data.endswith(b"\n"):
        document = document.with_data(document.data + b"\n")
    return document


def _convert_if_json_lines(document: Document) -> Document:
    """Return JSON Lines as CSV text, and any other document as it is."""
    source = document.source
    is_asked = (document.options.format or "").lower() == "jsonl"
    if source.is_converted or source.binary or not (is_asked or _JSON_START.match(source.data)):
        return document
    from coretui.readers.source.json_lines import is_json_lines, json_lines_as_csv

    if is_asked or is_json_lines(document):
        return json_lines_as_csv(document)
    return document


def _require_text(document: Document) -> None:
    """Refuse decoded text that is partly binary, or a web page."""
    data = document.data
    if (offset := data.find(b"\0")) >= 0 and not has_fragile_names(data):
        raise document.error("a zero byte: the file is binary or damaged", offset)
    if _WEB_PAGE.match(data, 0, _WEB_PAGE_START_BYTES):
        raise InputError("this is a web page, not a graph; download the raw file instead")
