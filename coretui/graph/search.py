"""Finding nodes by a part of their name or of an attribute."""

import re
import threading
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

_BLOCK = 16_384
_ACCENTS = re.compile("[\u0300-\u036f]")


class _Index(NamedTuple):
    text: Array
    """All names folded, as bytes, each after a NUL."""
    starts: Array


# An index lasts as long as its names, which a graph shares with its edited copies.
_indexes: WeakKeyDictionary[object, _Index] = WeakKeyDictionary()
_indexing = threading.Lock()


def nodes_containing(text: str, graph: Graph, job: Job) -> Array:
    """A mask of the nodes whose name or a text attribute holds it, whatever its case or accents."""
    found = _containing(text, graph.names, graph.names, job)
    for attribute in graph.attributes.values():
        if attribute.texts:
            hits = np.flatnonzero(_containing(text, attribute, attribute.texts, job))
            found |= np.isin(attribute.values, hits)
    return found


def _containing(text: str, owner: object, names: Sequence[str], job: Job) -> Array:
    with job.holding(_indexing):
        if owner not in _indexes:
            _indexes[owner] = _build_index(names, job)
    (haystack, starts), needle = _indexes[owner], _fold(text)
    if not needle:
        return np.ones(len(names), bool)
    # Whole-array passes: a list of hits is slower when, as often, all names share a prefix.
    begins_here = haystack == needle[0]
    begins_here[max(0, len(haystack) - len(needle) + 1) :] = False
    for offset, byte in enumerate(needle[1:], 1):
        job.check()
        if not begins_here.any():
            break
        begins_here[:-offset] &= haystack[offset:] == byte
    return np.logical_or.reduceat(begins_here, starts)


def _build_index(names: Sequence[str], job: Job) -> _Index:
    blocks = []
    job.begin("indexing names", len(names))
    for start in range(0, len(names), _BLOCK):
        block = names[start : start + _BLOCK]
        joined = "\0" + "\0".join(block)
        if joined.count("\0") != len(block):
            joined = "".join("\0" + name.replace("\0", " ") for name in block)
        blocks.append(_fold(joined))
        job.advance(len(block))
    text = np.frombuffer(b"".join(blocks), np.uint8)
    return _Index(text, np.flatnonzero(text == 0))


def _fold(text: str) -> bytes:
    if text.isascii():
        return text.lower().encode()
    plain = unicodedata.normalize("NFKD", text.casefold())
    return _ACCENTS.sub("", plain).encode(errors="replace")
