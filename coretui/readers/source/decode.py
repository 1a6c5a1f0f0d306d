"""Converts text in any encoding and with any line ends to UTF-8 with LF.

The encoding is taken from the first of these that applies: a byte order mark, the user's option,
the zero bytes of UTF-16 or UTF-32, and an XML declaration. Without any, the text is tried as UTF-8
and then as Windows-1252.
"""

import codecs
import re

import numpy as np

from coretui.readers.source.byte_stream import CHUNK_BYTES
from coretui.readers.source.document import Document
from coretui.readers.source.own_tables import has_fragile_names
from coretui.readers.source.signatures import marked_encoding, wide_encoding
from coretui.runtime.errors import InputError, quote

_XML_DECLARATION = re.compile(rb"""\s*<\?xml\s[^>]{0,200}?encoding\s*=\s*["']([\w.:-]+)["']""")
_DOT_IN_LATIN_1 = re.compile(
    rb"""
    [{\[;,\s] "?charset"? \s*+ = \s*+ "?
    (?: latin-?1 | l1 | iso[-_]?8859-1 | iso-ir-100 ) \b    # Graphviz's names for it
    """,
    re.IGNORECASE | re.VERBOSE,
)
_DOT_GRAPH = re.compile(rb"(?im)^[ \t]*(?:strict[ \t]+)?(?:di)?graph\b[^{\n]*+\s*+\{")
_MULTIBYTE_UTF8 = re.compile(
    rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}"
)
# Bytes that are unlikely in Windows-1252 text.
_NOT_WESTERN = re.compile(
    rb"""
    [\x81-\x83\x86-\x89\x8d\x8f\x90\x98\x9d]  # Unassigned or rare; common in DOS, Mac, Shift JIS.
    | [\x80-\xff]{3}  # Whole words: Cyrillic, Greek, Hebrew, Chinese...
    | [\xa1-\xaa\xac-\xbe][\x80-\x9f\xa1-\xff]  # A symbol that leads a two-byte character.
    | [\x80-\x8c\xa1-\xa8][|\\]  # Here a separator could be the second half of a character.
    """,
    re.VERBOSE,
)
_CR, _LF = b"\r\n"
_DOS_END_OF_FILE = b"\x1a"
_ADVICE = "name its encoding with `encoding`"


def decode(document: Document) -> Document:
    """Return the document with its data as valid UTF-8, with LF and without byte order marks."""
    stated = _stated_encoding(document)
    data = document.data
    if stated in (None, "utf-8") and has_fragile_names(data):
        return document.with_data(data.removeprefix(codecs.BOM_UTF8))
    if stated is not None and stated != "utf-8":
        data = _transcode(document, stated)
        document.choose("encoding", stated)
    data = _with_lf(data.rstrip(_DOS_END_OF_FILE))
    document = document.with_data(data)
    if data.isascii():
        return document
    invalid_offset = _first_invalid_utf8(document)
    if invalid_offset is not None:
        if stated:
            raise document.error(f"this is not UTF-8 text; {_ADVICE}", invalid_offset)
        data = _read_as_western(document, invalid_offset)
    # Files joined with `cat` have a mark at the start of each part.
    data = data.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    return document.with_data(data)


def _stated_encoding(document: Document) -> str | None:
    """Return the encoding that the file shows or the user states, or None if neither does."""
    if document.source.is_converted:
        return "utf-8"
    asked = None
    if document.options.encoding:
        asked = _codec_name(document.options.encoding)
    if marked := marked_encoding(document.data):
        if asked and not marked.startswith(asked.removesuffix("-sig")):
            document.warn(f"`encoding` ignored: the file is marked as {marked}")
        return marked
    wide = wide_encoding(document.data)
    if wide and (not asked or wide.startswith(asked)):  # It adds the byte order to 'utf-16'.
        return wide
    return asked or _declared_encoding(document.data)


def _declared_encoding(data: bytes) -> str | None:
    """Return the encoding in an XML declaration, if there is one and it makes a difference."""
    declaration = _XML_DECLARATION.match(data)
    if not declaration or data.isascii():
        return None
    declared = _codec_name(declaration[1].decode())
    # A declaration that can be read as ASCII is wrong if it says UTF-16, as .NET's often do.
    return None if declared.startswith("utf") else declared


def _codec_name(name: str) -> str:
    """Return Python's own name for a text encoding, or raise an InputError if it has none."""
    try:
        "a".encode(name)  # This also refuses codecs that are not for text, such as zlib.
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(
            f"unknown encoding {quote(name)}; `encoding` takes names such as utf-8 or cp1251"
        ) from None


def _transcode(document: Document, encoding: str) -> bytes:
    """Return the document's data, which is in `encoding`, as UTF-8."""
    document.job.begin("decoding")
    try:
        return document.data.decode(encoding).encode()
    except UnicodeError as error:
        line = None
        # The codecs for domain names give no usable position in the file.
        if isinstance(error, UnicodeDecodeError) and error.encoding not in ("idna", "punycode"):
            line = _last_line_number(document.data[: error.start], encoding)
        cause = f"this is not {encoding} text, or it is cut off; {_ADVICE}"
        raise InputError(cause, line=line) from None


def _last_line_number(start: bytes, encoding: str) -> int | None:
    """Return the number of the line on which the start of a file ends, if it can be decoded."""
    try:
        return _with_lf(start.decode(encoding).encode()).count(b"\n") + 1
    except UnicodeError:
        return None


def _with_lf(data: bytes) -> bytes:
    """Replace every kind of line end by LF."""
    if b"\r" not in data:
        return data
    if not _has_cr_without_lf(data):
        return data.replace(b"\r", b"")  # Looking for one byte is several times faster.
    # CR CR LF is what Python's csv module writes on Windows to a file opened as text.
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _has_cr_without_lf(data: bytes) -> bool:
    """Return whether some CR is not the first half of CR LF."""
    text = np.frombuffer(data, np.uint8)
    for start in range(0, len(text), CHUNK_BYTES):
        chunk = text[start : start + CHUNK_BYTES + 1]  # It ends with the next one's first byte.
        if ((chunk[:-1] == _CR) & (chunk[1:] != _LF)).any():
            return True
    return data.endswith(b"\r")


def _first_invalid_utf8(document: Document) -> int | None:
    """Return the offset of the first byte that is not UTF-8, or None if all are.

    Decoding in chunks spares a copy of the whole text.
    """
    data = document.data
    start = 0
    while start < len(data):
        document.job.check()
        stop = start + CHUNK_BYTES
        is_last_chunk = stop >= len(data)
        try:
            _, consumed = codecs.utf_8_decode(data[start:stop], "strict", is_last_chunk)
        except UnicodeDecodeError as error:
            return start + error.start
        start += consumed
    return None


def _read_as_western(document: Document, invalid_offset: int) -> bytes:
    """Return text that is not UTF-8 as if it were Windows-1252, and warn of that guess.

    Refuse it if the guess is implausible, or if other parts are UTF-8: one name could then be
    spelled in two ways, and become two nodes. A DOT file that declares Latin-1 needs no guess.
    """
    if _DOT_GRAPH.search(document.data) and _DOT_IN_LATIN_1.search(document.data):
        # Windows-1252 has all the letters of Latin-1, and is often saved under that name.
        document.choose("encoding", "cp1252")
        return _transcode(document, "cp1252")
    if _NOT_WESTERN.search(document.data, invalid_offset):
        cause = f"this is neither UTF-8 nor Western text; {_ADVICE}"
        raise document.error(f"{cause} (such as cp1251, gbk or shift_jis)", invalid_offset)
    if _MULTIBYTE_UTF8.search(document.data):
        cause = "this is not UTF-8, though other parts are; repair it or use `encoding`"
        raise document.error(cause, invalid_offset)
    document.warn(
        f"line {document.line_number(invalid_offset)} is not UTF-8, so the file was read as "
        "Windows-1252; if names look wrong, use `encoding`"
    )
    document.choose("encoding", "cp1252")
    return _transcode(document, "cp1252")
