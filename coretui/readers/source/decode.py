"""From text in any encoding and with any line ends to UTF-8 with LF."""

import codecs
import re

from coretui.readers.source.byte_stream import CHUNK_BYTES
from coretui.readers.source.document import Document
from coretui.readers.source.signatures import marked_encoding, wide_encoding
from coretui.runtime.errors import InputError, quote

_DECLARATION = re.compile(rb"""\s*<\?xml\s[^>]{0,200}?encoding\s*=\s*["']([\w.:-]+)["']""")
_UTF8_CHARACTER = re.compile(
    rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}"
)
_NOT_WESTERN = re.compile(
    rb"""
    [\x81-\x83\x86-\x89\x8d\x8f\x90\x98\x9d]  # Unassigned or rare; common in DOS, Mac, Shift JIS.
    | [\x80-\xff]{3}  # Whole words: Cyrillic, Greek, Hebrew, Chinese...
    | [\xa1-\xaa\xac-\xbe][\x80-\x9f\xa1-\xff]  # A symbol that leads a two-byte character.
    | [\x80-\x8c\xa1-\xa8][|\\]  # Here a separator could be the second half of a character.
    """,
    re.VERBOSE,
)


def decode(document: Document) -> None:
    """Make `document.data` what Document promises, but for the last LF."""
    named = _named_encoding(document)
    data = document.data
    if named not in (None, "utf-8"):
        data = _transcode(document, str(named))
        document.choices["encoding"] = str(named)
    document.data = _with_lf(data.rstrip(b"\x1a"))
    if document.data.isascii():
        return
    if (offset := _first_invalid(document)) is not None:
        if named:
            raise document.error(
                "this is not UTF-8 text; name its encoding with --encoding", offset
            )
        _fall_back(document, offset)
    # Files joined with `cat` have a mark at the start of each part.
    document.data = document.data.removeprefix(codecs.BOM_UTF8).replace(b"\n\xef\xbb\xbf", b"\n")


def _named_encoding(document: Document) -> str | None:
    """The encoding that the file or the user states. None leaves UTF-8 to be tried."""
    data, asked = document.data, document.options.encoding
    if "sheet" in document.choices:
        return "utf-8"
    asked = _codec_name(asked) if asked else None
    if marked := marked_encoding(data):
        if asked and not marked.startswith(asked.removesuffix("-sig")):
            document.warnings.append(f"--encoding ignored: the file is marked as {marked}")
        return marked
    wide = wide_encoding(data)
    if asked:
        return wide if wide and wide.startswith(asked) else asked
    if wide or not (declaration := _DECLARATION.match(data)) or data.isascii():
        return wide
    # A declaration that can be read as ASCII is wrong if it says UTF-16, as .NET's often do.
    declared = _codec_name(declaration[1].decode())
    return None if declared.startswith("utf") else declared


def _codec_name(name: str) -> str:
    try:
        "a".encode(name)  # This also refuses codecs that are not for text, such as zlib.
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(
            f"unknown encoding {quote(name)}; --encoding takes names such as utf-8 or cp1251"
        ) from None


def _transcode(document: Document, encoding: str) -> bytes:
    document.job.begin("decoding")
    try:
        return document.data.decode(encoding).encode()
    except UnicodeError as error:
        line = None
        if isinstance(error, UnicodeDecodeError) and error.encoding not in ("idna", "punycode"):
            line = _line_at(document.data[: error.start], encoding)
        cause = f"this is not {encoding} text, or it is cut off; name its encoding with --encoding"
        raise InputError(cause, line=line) from None


def _line_at(before: bytes, encoding: str) -> int | None:
    try:
        return _with_lf(before.decode(encoding).encode()).count(b"\n") + 1
    except UnicodeError:
        return None


def _with_lf(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    # CR CR LF is what Python's csv module writes on Windows to a file opened as text.
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _first_invalid(document: Document) -> int | None:
    """The offset of the first byte that is not UTF-8. Chunks spare a copy of the whole text."""
    data, start = document.data, 0
    while start < len(data):
        document.job.check()
        stop = start + CHUNK_BYTES
        try:
            start += codecs.utf_8_decode(data[start:stop], "strict", stop >= len(data))[1]
        except UnicodeDecodeError as error:
            return start + error.start
    return None


def _fall_back(document: Document, offset: int) -> None:
    """Read as Windows-1252, unless that could split a name in two or is implausible."""
    if _NOT_WESTERN.search(document.data, offset):
        cause = "this is neither UTF-8 nor Western text; name its encoding with --encoding"
        raise document.error(f"{cause} (such as cp1251, gbk or shift_jis)", offset)
    if _UTF8_CHARACTER.search(document.data):
        cause = "this is not UTF-8, though other parts are; repair it or use --encoding"
        raise document.error(cause, offset)
    document.warnings.append(
        f"line {document.line_number(offset)} is not UTF-8, so the file was read as "
        "Windows-1252; if names look wrong, use --encoding"
    )
    document.choices["encoding"] = "cp1252"
    document.data = _transcode(document, "cp1252")
