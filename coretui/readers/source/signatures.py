"""Tells from a file's first bytes whether it is packed, binary data, text, or no graph at all."""

import codecs
import re

from coretui.readers.source.own_tables import starts_like_own_table
from coretui.runtime.errors import InputError

SAMPLE_BYTES = 4096
"""How much of a file's start the functions here need to see."""

# Compressions and archives, each with the pattern that its files start with.
_PACKINGS = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\0",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
    "zip": rb"PK(?:\x03\x04|\x05\x06)",
    "tar": rb"(?s).{257}ustar(?:\0|  \0)",
    "office": rb"\xd0\xcf\x11\xe0",  # The container of .xls, and of any encrypted workbook.
}
# The binary formats that are read.
_CONTAINERS = {
    "parquet": rb"PAR1[\x15\0]",
    "feather": rb"(?s)ARROW1\0|FEA1\0|\xff{4}...\0.\0\0\0",
    "npy": rb"\x93NUMPY",
    "mat": rb"(?s)(?=[ -~]{4}).{124}(?:\0\x01IM|\x01\0MI)",
}
_UNPACK = "; unpack it first"
_SAVE_AS_CSV = "; save the table of edges as CSV"
_SAVE_AS_V7 = "; in MATLAB or Octave, save it again with the option -v7"
PICKLE = (
    "a Python pickle, which could run code and is never opened; "
    "if you trust it, load it in Python and save the edges as CSV"
)
# Formats that are not read, each with the words that follow "this is" in the refusal.
_FOREIGN = {
    rb"%PDF-\d": "a PDF document, not a graph",
    rb"\x89PNG": "a PNG image, not a graph",
    rb"\xff\xd8\xff": "a JPEG image, not a graph",
    rb"GIF8[79]a[^\n]{0,20}\0": "a GIF image, not a graph",
    rb"\x7fELF": "a program, not a graph",
    rb"\x04\x22\x4d\x18": "an lz4 file" + _UNPACK,
    rb"\x1f\x9d": "a .Z file" + _UNPACK,
    rb"7z\xbc\xaf": "a 7z archive" + _UNPACK,
    rb"Rar!\x1a": "a RAR archive" + _UNPACK,
    rb"PARE[^\n]{0,20}\0": "an encrypted Parquet file; save it without encryption",
    rb"ORC[\0-\x1f]{2}": "an ORC file; save the table as Parquet or CSV",
    rb"Obj\x01": "an Avro file; save the table as Parquet or CSV",
    rb"\x80[\x02-\x05]|ccopy_reg\n_reconstructor\n": PICKLE,
    rb"\x89HDF": "an HDF5 file; load the matrix with h5py and save it with numpy.save",
    rb"(?s)MATLAB .{117}(?:\0\x02IM|\x02\0MI)": "a MATLAB 7.3 file" + _SAVE_AS_V7,
    rb"(?s).\0\0\0.{8}[\0\1]\0\0\0[\2-@]\0\0\0[A-Za-z]": "a MATLAB 4 file" + _SAVE_AS_V7,
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file that is cut off or corrupt",
    rb"# Created by Octave": "an Octave text file" + _SAVE_AS_V7,
    rb"SQLite format 3\0": "an SQLite database; export its table of edges: "
    'sqlite3 -header -csv FILE "select * from TABLE" > edges.csv',
    rb"RD[XA][23]\n|X\n\0\0\0": "an R data file; in R, use write.csv or igraph's write_graph",
    rb"<stata_dta>|[\x66-\x73][\1\2]\x01\0": "a Stata file; in Stata, use export delimited",
    rb"\$FL[23]@\(#\)|(?s:.{40})ASCII SPSS PORT FILE": "an SPSS file" + _SAVE_AS_CSV,
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": "a SAS file; in SAS, use proc export",
    rb"\0\x01\0\0Standard (?:Jet|ACE) DB": "an Access database" + _SAVE_AS_CSV,
    rb"(?s).{8}DUCK.\0": "a DuckDB database" + _SAVE_AS_CSV,
    rb"PGDMP\x01": "a PostgreSQL dump; restore it, and save the table of edges as CSV",
    rb"CDF[\1\2\5]\0": "a NetCDF file; load the matrix with xarray and save it with numpy.save",
    rb"\0\0\x27\x0a\0{20}": "a shapefile, which has only shapes; save each line's two ends as CSV",
    rb"\xe2\x9b\xbe gt": 'a graph-tool file; save it again with g.save("g.graphml")',
    rb"version https://git-lfs\.": "a Git LFS pointer; fetch the real file with `git lfs pull`",
}
# UTF-32 comes first, since one of its byte order marks starts like UTF-16's.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# The share of ASCII characters above which a wide encoding is believed. Line breaks are good
# evidence, so with those the names may be in any script. Lower shares let in more binary files.
_ASCII_SHARE_WITH_LINES = 0.1
_ASCII_SHARE_WITHOUT_LINES = 0.5
# What is not UTF-8 is taken for binary if more than one character in this many is a control code.
_CHARACTERS_PER_CONTROL_CODE = 50


def packing_of(data: bytes) -> str | None:
    """Return the name of the compression or archive format that `data` is in, or None."""
    return _first_matching(_PACKINGS, data)


def container_of(data: bytes) -> str | None:
    """Return the name of the readable binary format that `data` is in, or None."""
    sample = data[:SAMPLE_BYTES]
    if sample.isascii() and b"\0" not in sample:
        return None
    return _first_matching(_CONTAINERS, data)


def _first_matching(signatures: dict[str, bytes], data: bytes) -> str | None:
    for name, signature in signatures.items():
        if re.match(signature, data):
            return name
    return None


def marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte order mark announces, or None if there is no mark."""
    for encoding in (*_WIDE_ENCODINGS, "utf-8"):
        if data.startswith("\ufeff".encode(encoding)):
            return encoding
    return None


def wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32 without a byte order mark. Return its name, or None.

    Separators and digits are ASCII, so the right encoding is the one that gives the most ASCII.
    """
    sample = data[:SAMPLE_BYTES]
    if b"\0" not in sample:
        return None
    ascii_shares = {}
    for encoding in _WIDE_ENCODINGS:
        try:
            # An incremental decoder forgives that the sample may end within a character.
            text = codecs.getincrementaldecoder(encoding)().decode(sample)
        except UnicodeError:
            continue
        if not text or _CONTROL.search(text):
            continue
        share = sum(map(str.isascii, text)) / len(text)
        has_lines = "\n" in text or "\r" in text
        needed = _ASCII_SHARE_WITH_LINES if has_lines else _ASCII_SHARE_WITHOUT_LINES
        if share > needed:
            ascii_shares[encoding] = share
    return max(ascii_shares, key=ascii_shares.__getitem__, default=None)


def refuse_foreign(data: bytes) -> None:
    """Raise an InputError unless `data` starts like a packed file, a readable format or text."""
    if packing_of(data) or container_of(data):
        return
    for signature, description in _FOREIGN.items():
        if re.match(signature, data):
            raise InputError(f"this is {description}")
    if marked_encoding(data) or wide_encoding(data) or starts_like_own_table(data):
        return
    if _looks_binary(data[:SAMPLE_BYTES]):
        raise InputError("this is a binary file, not a graph in a text format")


def _looks_binary(sample: bytes) -> bool:
    """Tell whether a sample has a zero byte, or is invalid UTF-8 with many control codes."""
    text = sample.decode(errors="replace")
    if "\0" in text:
        return True
    is_invalid = "\ufffd" in text[:-1]  # The sample may end within its last character.
    return is_invalid and _CHARACTERS_PER_CONTROL_CODE * len(_CONTROL.findall(text)) > len(text)
