"""What a file is, by its first bytes: packed, binary data, text, or nothing that holds a graph."""

import codecs
import re

from coretui.runtime.errors import InputError

SAMPLE_BYTES = 4096

_PACKINGS = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\0",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
    "zip": rb"PK(?:\x03\x04|\x05\x06)",
    "tar": rb"(?s).{257}ustar(?:\0|  \0)",
}
_CONTAINERS = {
    "parquet": rb"PAR1[\x15\0]",
    "feather": rb"(?s)ARROW1\0|FEA1\0|\xff{4}...\0.\0\0\0",
    "npy": rb"\x93NUMPY",
    "mat": rb"(?s)(?=[ -~]{4}).{124}(?:\0\x01IM|\x01\0MI)",
}
_UNPACK = "; unpack it first"
_SAVE_AS_V7 = "; in MATLAB or Octave, save it again with the option -v7"
PICKLE = (
    "a Python pickle, which could run code and is never opened; "
    "if you trust it, load it in Python and save the edges as CSV"
)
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
    rb"\xd0\xcf\x11\xe0": "an old .xls or encrypted Office file; save it as .xlsx or CSV",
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
    rb"\xe2\x9b\xbe gt": 'a graph-tool file; save it again with g.save("g.graphml")',
    rb"version https://git-lfs\.": "a Git LFS pointer; fetch the real file with `git lfs pull`",
}
# UTF-32 comes first, since one of its marks starts like UTF-16's.
_UNICODE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def packing_of(data: bytes) -> str | None:
    return next((name for name, magic in _PACKINGS.items() if re.match(magic, data)), None)


def container_of(data: bytes) -> str | None:
    """The name of the binary format, if it is one that is read."""
    if data[:SAMPLE_BYTES].isascii() and b"\0" not in data[:SAMPLE_BYTES]:
        return None
    return next((name for name, magic in _CONTAINERS.items() if re.match(magic, data)), None)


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
    """Stop at a start that is neither packed, nor a format that is read, nor text."""
    if packing_of(data) or container_of(data):
        return
    for magic, what in _FOREIGN.items():
        if re.match(magic, data):
            raise InputError(f"this is {what}")
    if marked_encoding(data) or wide_encoding(data):
        return
    text = data[:SAMPLE_BYTES].decode(errors="replace")
    if "\0" in text or ("\ufffd" in text[:-1] and 50 * len(_CONTROL.findall(text)) > len(text)):
        raise InputError("this is a binary file, not a graph in a text format")
