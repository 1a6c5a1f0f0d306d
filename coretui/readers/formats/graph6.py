"""Reads nauty's graph6, sparse6 and digraph6, which put a whole graph on one line.

Each character from ? to ~ stands for six bits: its code minus 63. A line has a *mark* that says
which format it is in, the number of nodes, and then the *body* with the edges. Nodes count from 0.

    Bw          graph6 has no mark. B is 3 nodes, and w is 111000: all three pairs are joined.
    :Fa@x^      sparse6 has a list of edges.
    &DI?AO?     digraph6 has a full matrix.

A header such as `>>graph6<<` may come first.
"""

import re

import numpy as np

from coretui.graph.names import Names
from coretui.graph.notes import DIRECTIONS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.naming import require_room_for
from coretui.readers.formats.unsupported import SECOND_GRAPH
from coretui.readers.source.document import Document
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory

_GRAPH6, _SPARSE6, _DIGRAPH6 = b"", b":", b"&"
_NAME_BY_MARK = {_GRAPH6: "graph6", _SPARSE6: "sparse6", _DIGRAPH6: "digraph6"}
_SUFFIXES = (".g6", ".s6", ".d6", ".graph6", ".sparse6", ".digraph6")

_START = re.compile(rb"\s*(?P<header>>>(?:graph|sparse|digraph)6<<)?\s*(?P<mark>[:&]?)")
_NODE_COUNT = re.compile(
    rb"""
      ~~ ( [?-~]{6} )       # in 36 bits
    | ~ ( [?-~]{3} )        # in 18 bits
    | ( [?-}] )             # up to 62
    """,
    re.VERBOSE,
)
_BODY = re.compile(rb"[?-~]*+")
_NON_BLANK = re.compile(rb"\S")

_ZERO = ord("?")
_BITS_PER_CHARACTER = 6
# Without a header or a suffix, a shorter body could be a word, or an edge such as Ea|b.
_SHORTEST_CONVINCING_BODY = 8
# Unpacking takes a byte for each bit, so a dense body is unpacked this much at a time.
_CHUNK_CHARACTERS = 2**20
# Estimates of the memory that decoding needs, to refuse a graph before it runs out.
_DENSE_BYTES_PER_EDGE = 64
_SPARSE_BYTES_PER_CHARACTER = 64


def recognises(document: Document, name: str) -> bool:
    """Return whether the document is in the format `name`, which is one of the three."""
    start = _START.match(document.data)
    if not start or _NAME_BY_MARK[start["mark"]] != name:
        return False
    if start["header"] or document.source.suffix in _SUFFIXES:
        return True
    if document.options.columns or document.options.delimiter:
        return False
    # Every line in the head must be a graph. The head may cut the first and the last short.
    offset = start.start("mark")
    first_line = document.data[offset : document.next_line(offset)].rstrip()
    if not _is_graph(first_line):
        return False
    middle_lines = document.head.encode().split()[1:-1]
    return all(map(_is_graph, middle_lines))


def _is_graph(line: bytes) -> bool:
    """Return whether a line is valid in one of the formats, and too long to be so by chance."""
    mark = line[:1] if line[:1] in _NAME_BY_MARK else _GRAPH6
    size = _NODE_COUNT.match(line, len(mark))
    if not size or not _BODY.fullmatch(line, size.end()):
        return False
    body_length = len(line) - size.end()
    if body_length < _SHORTEST_CONVINCING_BODY:
        return False
    return mark == _SPARSE6 or body_length == _dense_characters(_node_count(size), mark)


def read(document: Document) -> Records:
    data = document.data
    start = _START.match(data)
    size = _NODE_COUNT.match(data, start.end()) if start else None
    body = _BODY.match(data, size.end()) if size else None
    if not (start and size and body):
        raise document.error("expected graph6, sparse6 or digraph6", 0)
    _refuse_text_after(document, body.end())
    mark = start["mark"]
    nodes = _node_count(size)
    require_room_for(document, nodes, size.start())
    characters = np.frombuffer(data, np.uint8)[body.start() : body.end()]
    if mark == _SPARSE6:
        ends = _sparse_ends(document, characters, nodes)
    else:
        needed = _dense_characters(nodes, mark)
        if len(characters) != needed:
            cause = (
                f"{count(nodes, 'node')} take {count(needed, 'character')}, "
                f"not {len(characters):,}; the file is cut off or broken"
            )
            raise document.error(cause, size.start())
        ends = _dense_ends(document, characters, nodes, mark)
    return Records(ends, Names.of_integers(np.arange(nodes)), one_way=mark == _DIGRAPH6)


def _refuse_text_after(document: Document, body_end: int) -> None:
    text = _NON_BLANK.search(document.data, body_end)
    if not text:
        return
    if text.start() < document.next_line(body_end):
        raise document.error("graph6 has only the characters from ? to ~", text.start())
    raise document.error(SECOND_GRAPH, text.start())


def _node_count(size: re.Match[bytes]) -> int:
    """Decode a match of `_NODE_COUNT`, whose characters are the digits of a number in base 64."""
    nodes = 0
    for character in size[size.lastindex or 0]:
        nodes = (nodes << _BITS_PER_CHARACTER) + character - _ZERO
    return nodes


def _dense_bits(nodes: int, mark: bytes) -> int:
    """Return how many cells of the adjacency matrix graph6 or digraph6 stores."""
    if mark == _DIGRAPH6:
        return nodes * nodes
    return nodes * (nodes - 1) // 2


def _dense_characters(nodes: int, mark: bytes) -> int:
    """Return the length of a graph6 or digraph6 body, whose last character is padded."""
    return (_dense_bits(nodes, mark) + _BITS_PER_CHARACTER - 1) // _BITS_PER_CHARACTER


def _bits_of(characters: Array) -> Array:
    """Return the bits of the characters as one array, each character's highest bit first."""
    all_eight = np.unpackbits((characters - _ZERO)[:, None], axis=1)
    return all_eight[:, -_BITS_PER_CHARACTER:].ravel()


def _dense_ends(document: Document, characters: Array, nodes: int, mark: bytes) -> Array:
    """Decode graph6, the upper triangle column by column, or digraph6, all cells row by row."""
    indices = _set_bits(document, characters)
    indices = indices[indices < _dense_bits(nodes, mark)]  # The rest is padding.
    if mark == _DIGRAPH6:
        document.note(DIRECTIONS_NOTE)
        return np.column_stack(np.divmod(indices, max(nodes, 1)))
    # Column c has c cells above the diagonal.
    column_starts = np.arange(nodes) * (np.arange(nodes) - 1) // 2
    columns = np.searchsorted(column_starts, indices, "right") - 1
    return np.column_stack((indices - column_starts[columns], columns))


def _set_bits(document: Document, characters: Array) -> Array:
    """Return the indices of the bits that are 1."""
    document.job.begin("parsing", len(characters))
    parts = [np.empty(0, np.int64)]
    found = 0
    for start in range(0, len(characters), _CHUNK_CHARACTERS):
        chunk = characters[start : start + _CHUNK_CHARACTERS]
        indices = _BITS_PER_CHARACTER * start + np.flatnonzero(_bits_of(chunk))
        parts.append(indices)
        found += len(indices)
        require_memory(_DENSE_BYTES_PER_EDGE * found, "its edges")
        document.job.advance(len(chunk))
    return np.concatenate(parts)


def _sparse_ends(document: Document, characters: Array, nodes: int) -> Array:
    """Decode sparse6, whose bits are a list of *items*: one bit `step`, and then a node `other`.

    The format is defined by this loop, which is done here on whole arrays:

        current = 0
        for step, other in items:
            current += step
            if other > current:
                current = other     # a jump
            else:
                add the edge (other, current)
    """
    require_memory(_SPARSE_BYTES_PER_CHARACTER * len(characters), "its edges")
    item_bits = 1 + max(nodes - 1, 1).bit_length()
    bits = _bits_of(characters)
    item_count = len(bits) // item_bits
    items = bits[: item_count * item_bits].reshape(-1, item_bits)
    other = np.zeros(item_count, np.int64)
    for bit in items.T[1:]:
        document.job.check()
        other = 2 * other + bit
    steps = np.cumsum(items[:, 0], dtype=np.int64)
    # `current` is the steps so far plus what earlier jumps have gained. A jump raises that gain
    # to `other - steps`, and nothing lowers it, so the gain is a running maximum.
    gain = np.maximum.accumulate(np.concatenate(([0], other - steps)))[:-1]
    current = steps + gain
    # Only the padding, which is less than a character, may lead past the last node.
    is_inside = (current < nodes) & (other < nodes)
    padding_bits = len(bits) - item_bits * np.count_nonzero(is_inside)
    if padding_bits >= _BITS_PER_CHARACTER:
        raise document.error("the sparse6 line is cut off or broken", 0)
    return np.column_stack((other, current))[is_inside & (other <= current)]
