"""nauty's graph6, sparse6 and digraph6: a graph on one line, six bits to a character."""

import re

import numpy as np

from coretui.graph.names import Names
from coretui.graph.records import Records
from coretui.readers.formats.naming import require_room_for
from coretui.readers.source.document import Document
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory

_START = re.compile(rb"\s*(>>(?:graph|sparse|digraph)6<<)?\s*([:&]?)")
_SIZE = re.compile(rb"~~([?-~]{6})|~([?-~]{3})|([?-}])")
_BODY = re.compile(rb"[?-~]*+")
_NEXT = re.compile(rb"\S")
_NAMES = {b"": "graph6", b":": "sparse6", b"&": "digraph6"}
_SUFFIXES = (".g6", ".s6", ".d6", ".graph6", ".sparse6", ".digraph6")
_SHORTEST_UNMARKED = 8  # Shorter ones could be a word, or an edge such as Ea|b.
_ZERO = ord("?")
_CHUNK_CHARACTERS = 2**20
_SPARSE_BYTES_PER_CHARACTER = 64


def recognises(document: Document, name: str) -> bool:
    start = _START.match(document.data)
    if not start or _NAMES[start[2]] != name:
        return False
    if start[1] or document.suffix in _SUFFIXES:
        return True
    if document.options.columns or document.options.delimiter:
        return False
    # Every whole line in sight must fit, and the first in any case.
    first = document.data[start.start(2) : document.next_line(start.start(2))].rstrip()
    return _is_graph(first) and all(map(_is_graph, document.head.encode().split()[1:-1]))


def _is_graph(line: bytes) -> bool:
    mark = line[:1] if line[:1] in _NAMES else b""
    size = _SIZE.match(line, len(mark))
    if not size or not _BODY.fullmatch(line, size.end()):
        return False
    length = len(line) - size.end()
    fits = mark == b":" or length == _characters(_bits(_nodes(size), mark))
    return fits and length >= _SHORTEST_UNMARKED


def read(document: Document) -> Records:
    data = document.data
    start = _START.match(data)
    size = start and _SIZE.match(data, start.end())
    body = size and _BODY.match(data, size.end())
    if not (start and size and body):
        raise document.error("expected graph6, sparse6 or digraph6", 0)
    if after := _NEXT.search(data, body.end()):
        cause = "a second graph starts here; save each in a file of its own"
        if after.start() < document.next_line(body.end()):
            cause = "graph6 has only the characters from ? to ~"
        raise document.error(cause, after.start())
    nodes, mark = _nodes(size), start[2]
    require_room_for(document, nodes, size.start())
    codes = np.frombuffer(data, np.uint8)[body.start() : body.end()]
    if mark == b":":
        ends = _sparse_ends(document, codes, nodes)
    elif len(codes) != (needed := _characters(_bits(nodes, mark))):
        cause = f"{count(nodes, 'node')} take {count(needed, 'character')}, not {len(codes):,}"
        raise document.error(f"{cause}; the file is cut off or broken", size.start())
    else:
        ends = _dense_ends(document, codes, nodes, mark)
    return Records(ends, Names.of_integers(np.arange(nodes)), one_way=mark == b"&")


def _nodes(size: re.Match[bytes]) -> int:
    digits = size[size.lastindex or 0]
    return sum((code - _ZERO) << 6 * place for place, code in enumerate(reversed(digits)))


def _bits(nodes: int, mark: bytes) -> int:
    return nodes * nodes if mark else nodes * (nodes - 1) // 2


def _characters(bits: int) -> int:
    return (bits + 5) // 6


def _unpacked(codes: Array) -> Array:
    return np.unpackbits((codes - _ZERO)[:, None], axis=1)[:, 2:].ravel()


def _dense_ends(document: Document, codes: Array, nodes: int, mark: bytes) -> Array:
    """graph6 has the upper triangle column by column, and digraph6 all cells row by row."""
    document.job.begin("parsing", len(codes))
    parts, found = [np.empty(0, np.int64)], 0
    for start in range(0, len(codes), _CHUNK_CHARACTERS):
        chunk = codes[start : start + _CHUNK_CHARACTERS]
        parts.append(6 * start + np.flatnonzero(_unpacked(chunk)))
        found += len(parts[-1])
        require_memory(64 * found, "its edges")
        document.job.advance(len(chunk))
    places = np.concatenate(parts)
    places = places[places < _bits(nodes, mark)]
    if mark:
        document.notes.append("directions ignored")
        return np.column_stack(np.divmod(places, max(nodes, 1)))
    column_starts = np.arange(nodes) * (np.arange(nodes) - 1) // 2
    columns = np.searchsorted(column_starts, places, "right") - 1
    return np.column_stack((places - column_starts[columns], columns))


def _sparse_ends(document: Document, codes: Array, nodes: int) -> Array:
    """Each item is a bit that steps to the next node, and a node: one to jump to, or to join."""
    require_memory(_SPARSE_BYTES_PER_CHARACTER * len(codes), "its edges")
    width = 1 + max(nodes - 1, 1).bit_length()
    bits = _unpacked(codes)
    items = bits[: len(bits) // width * width].reshape(-1, width)
    named = np.zeros(len(items), np.int64)
    for column in items.T[1:]:
        document.job.check()
        named = 2 * named + column
    steps = np.cumsum(items[:, 0], dtype=np.int64)
    # The current node is the steps taken plus all that jumps have gained before this item.
    gained = np.maximum.accumulate(np.concatenate(([0], named - steps)))[:-1]
    current = steps + gained
    # Only the padding, of under six bits, may lead past the last node or be no whole item.
    is_inside = (current < nodes) & (named < nodes)
    if len(bits) - width * np.count_nonzero(is_inside) >= 6:
        raise document.error("the sparse6 line is cut off or broken", 0)
    return np.column_stack((named, current))[is_inside & (named <= current)]
