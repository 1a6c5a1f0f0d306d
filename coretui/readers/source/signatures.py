"""What a file is, going by its first bytes: packed, text, or nothing that holds a graph."""

import codecs
import re

from coretui.runtime.errors import InputError

SAMPLE_BYTES = 4096

_PACKINGS = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(?:\x03\x04|\x05\x06)",
    "tar": rb"(?s).{257}ustar(?:\0|  \0)",
}
_UNPACK = "; unpack it first"
_EXPORT = "; export the edges as CSV"
_FOREIGN = {
    rb"%PDF-\d": "a PDF document, not a graph",
    rb"\x89PNG": "a PNG image, not a graph",
    rb"\xff\xd8\xff": "a JPEG image, not a graph",
    rb"GIF8[79]a[^\n]{0,20}\0": "a GIF image, not a graph",
    rb"\x7fELF": "a program, not a graph",
    rb"\x28\xb5\x2f\xfd": "a zstd file" + _UNPACK,
    rb"\x04\x22\x4d\x18": "an lz4 file" + _UNPACK,
    rb"\x1f\x9d": "a .Z file" + _UNPACK,
    rb"7z\xbc\xaf": "a 7z archive" + _UNPACK,
    rb"Rar!\x1a": "a RAR archive" + _UNPACK,
    rb"\xd0\xcf\x11\xe0": "an old .xls or encrypted Office file; save it as .xlsx or CSV",
    rb"PAR1\x15": "a Parquet file" + _EXPORT,
    rb"ARROW1\0": "an Arrow file" + _EXPORT,
    rb"\x80[\x02-\x05]": "a Python pickle" + _EXPORT,
    rb"\x93NUMPY": "a NumPy array" + _EXPORT,
    rb"\x89HDF": "an HDF5 file" + _EXPORT,
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file" + _EXPORT,
    rb"SQLite format 3\0": "an SQLite database" + _EXPORT,
    rb"RDX[23]\n|X\n\0\0\0": "an R data file" + _EXPORT,
    rb"version https://git-lfs\.": "a Git LFS pointer; fetch the real file with `git lfs pull`",
}
# UTF-32 comes first, since one of its marks starts like UTF-16's.
_UNICODE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def packing_of(data: bytes) -> str | None:
    return next((name for name, magic in _PACKINGS.items() if re.match(magic, data)), None)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte order mark announces."""
    return next((name for name in _UNICODE if data.startswith("\ufeff".encode(name))), None)


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: the reading in which separators and digits are ASCII."""
    sample = data[:SAMPLE_BYTES]
    if b"\0" not in sample:
        return None
    shares = {}
    for name in _UNICODE[:-1]:
        try:
            text = codecs.getincrementaldecoder(name)().decode(sample)
        except UnicodeError:
            continue
        if text and not _CONTROL.search(text):
            share = sum(map(str.isascii, text)) / len(text)
            if share > (0.1 if "\n" in text or "\r" in text else 0.5):
                shares[name] = share
    return max(shares, key=shares.__getitem__, default=None)


def refuse_foreign(data: bytes) -> None:
    """Stop at a start that is neither packed nor text."""
    if packing_of(data):
        return
    for magic, what in _FOREIGN.items():
        if re.match(magic, data):
            raise InputError(f"this is {what}")
    if marked_encoding(data) or wide_encoding(data):
        return
    text = data[:SAMPLE_BYTES].decode(errors="replace")
    if "\0" in text or ("\ufffd" in text[:-1] and 50 * len(_CONTROL.findall(text)) > len(text)):
        raise InputError("this is a binary file, not a graph in a text format")
