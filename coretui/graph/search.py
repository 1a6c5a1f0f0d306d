"""Finds nodes by a part of their name or of a text attribute, or by a list of whole names.

Case and accents do not matter: all texts are compared after folding, which removes both.
"""

import re
import threading
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

# Each byte that is searched for costs a pass over the index, so longer texts count only as lists.
_LONGEST_PART_BYTES = 2000
# The index is built this many texts at a time, with progress and a chance to cancel in between.
_TEXTS_PER_BLOCK = 16_384
_ACCENTS = re.compile("[\u0300-\u036f]")
_LIST_SEPARATOR = re.compile(r"[,;\t\n]")


class Found(NamedTuple):
    """The result of a search."""

    nodes: Array
    """A mask of the nodes that match."""
    exact: Array
    """A mask of those whose whole name or attribute is the text, or is a name in the list."""
    missing: list[str]
    """The names in a list that no node has."""
    is_list: bool
    """Whether the text was read as a list of several names."""


class _Index(NamedTuple):
    """A list of texts, laid out so that numpy can search all of them at once."""

    text: Array
    """The bytes of all the folded texts in a row, with a zero byte before each text."""
    starts: Array
    """For each text, the position of that zero byte."""


class _Searchable(NamedTuple):
    """The names of a graph, or the distinct texts of one of its attributes."""

    texts: _Index
    text_of_node: Array | None
    """For an attribute, which text each node has, or -1. None for the names: text i is node i."""

    def nodes_with(self, is_hit: Array) -> Array:
        """Turn a mask of the texts into a mask of the nodes that have those texts."""
        if self.text_of_node is None:
            return is_hit
        return np.append(is_hit, False)[self.text_of_node]


# An index lasts as long as its Names or Attribute, which a graph shares with its edited copies.
_indexes: WeakKeyDictionary[object, _Index] = WeakKeyDictionary()
_indexing = threading.Lock()


def find_nodes(text: str, graph: Graph, job: Job) -> Found:
    """Find the nodes whose name or text attribute contains `text`.

    If there are none, `text` is tried as a list of whole names or attribute values.
    """
    found = _find_part(text, graph, job)
    terms = _split_list(text)
    if found.nodes.any() or not terms or terms == [text]:
        return found
    return _find_listed(terms, graph, job)


def _find_part(text: str, graph: Graph, job: Job) -> Found:
    """Find the nodes with a name or attribute that contains `text`."""
    part = _fold(text)
    nodes = np.zeros(graph.node_count, bool)
    exact = np.zeros(graph.node_count, bool)
    for searchable in _searchables(graph, job):
        index = searchable.texts
        is_hit = _texts_containing(part, index, job)
        lengths = np.diff(index.starts, append=len(index.text)) - 1
        nodes |= searchable.nodes_with(is_hit)
        exact |= searchable.nodes_with(is_hit & (lengths == len(part)))
    return Found(nodes, exact, missing=[], is_list=False)


def _find_listed(terms: list[str], graph: Graph, job: Job) -> Found:
    """Find the nodes whose whole name or attribute is one of `terms`."""
    wanted = set(map(_fold, terms))
    seen: set[bytes] = set()
    nodes = np.zeros(graph.node_count, bool)
    for searchable in _searchables(graph, job):
        texts = searchable.texts.text.tobytes().split(b"\0")[1:]
        is_hit = np.fromiter(map(wanted.__contains__, texts), bool, len(texts))
        seen.update(texts[position] for position in np.flatnonzero(is_hit).tolist())
        nodes |= searchable.nodes_with(is_hit)
        job.check()
    missing = [term for term in dict.fromkeys(terms) if _fold(term) not in seen]
    return Found(nodes, nodes, missing, is_list=len(terms) > 1)


def _split_list(text: str) -> list[str]:
    """Split a pasted list at commas, semicolons, tabs and line breaks, or else at spaces."""
    pieces = _LIST_SEPARATOR.split(text) if _LIST_SEPARATOR.search(text) else text.split()
    terms = [piece.strip(" '\"[]") for piece in pieces]
    return [term for term in terms if term]


def _searchables(graph: Graph, job: Job) -> Iterator[_Searchable]:
    """Yield the graph's names, and then each of its text attributes."""
    yield _Searchable(_cached_index(graph.names, graph.names, job), None)
    for attribute in graph.attributes.values():
        if attribute.texts:
            text_of_node = np.nan_to_num(attribute.values, nan=-1).astype(np.int64)
            yield _Searchable(_cached_index(attribute, attribute.texts, job), text_of_node)


def _cached_index(owner: object, texts: Sequence[str], job: Job) -> _Index:
    """Return the index of `texts`, which is built once and kept for as long as `owner` lives."""
    with job.holding(_indexing):
        if owner not in _indexes:
            _indexes[owner] = _build_index(texts, job)
    return _indexes[owner]


def _texts_containing(part: bytes, index: _Index, job: Job) -> Array:
    """Return a mask of the indexed texts that contain `part`.

    Each byte of `part` takes one pass over the whole index, and rules out the positions at which
    a match cannot begin. A list of candidates is slower when, as often, all names share a prefix.
    """
    text, starts = index
    if not part:
        return np.ones(len(starts), bool)
    if len(part) > _LONGEST_PART_BYTES:
        return np.zeros(len(starts), bool)
    may_begin = text == part[0]
    may_begin[max(0, len(text) - len(part) + 1) :] = False
    for offset, byte in enumerate(part[1:], 1):
        job.check()
        if not may_begin.any():
            break
        may_begin[:-offset] &= text[offset:] == byte
    return np.logical_or.reduceat(may_begin, starts)


def _build_index(texts: Sequence[str], job: Job) -> _Index:
    blocks = []
    job.begin("indexing names", len(texts))
    for start in range(0, len(texts), _TEXTS_PER_BLOCK):
        block = texts[start : start + _TEXTS_PER_BLOCK]
        joined = "\0" + "\0".join(block)
        if joined.count("\0") != len(block):  # A text has a zero of its own.
            joined = "".join("\0" + text.replace("\0", " ") for text in block)
        blocks.append(_fold(joined))
        job.advance(len(block))
    all_bytes = np.frombuffer(b"".join(blocks), np.uint8)
    return _Index(all_bytes, np.flatnonzero(all_bytes == 0))


def _fold(text: str) -> bytes:
    """Return a text in lower case and without accents, as UTF-8."""
    if text.isascii():
        return text.lower().encode()
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return _ACCENTS.sub("", decomposed).encode(errors="replace")
