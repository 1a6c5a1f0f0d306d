"""Finding nodes by a part of their name or of an attribute."""

import re
import threading
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

_LONGEST_PART = 2000
_BLOCK = 16_384
_ACCENTS = re.compile("[\u0300-\u036f]")


class _Index(NamedTuple):
    text: Array
    """All names folded, as bytes, each after a NUL."""
    starts: Array


# An index lasts as long as its names, which a graph shares with its edited copies.
_indexes: WeakKeyDictionary[object, _Index] = WeakKeyDictionary()
_indexing = threading.Lock()


class Found(NamedTuple):
    nodes: Array
    """A mask."""
    exact: Array
    """A mask of those whose whole name or attribute is the text, or a name in the list."""
    missing: list[str]
    """The names in a list that no node has."""
    is_list: bool


def find_nodes(text: str, graph: Graph, job: Job) -> Found:
    """By a part of the name or of a text attribute, or by a list of whole ones, in any case."""
    found, exact = np.zeros((2, graph.node_count), bool)
    for owner, texts, of_nodes in _searched(graph):
        index = _index_of(owner, texts, job)
        hits = _containing(_fold(text), index, job)
        found |= of_nodes(hits)
        exact |= of_nodes(
            hits & (np.diff(index.starts, append=len(index.text)) == len(_fold(text)) + 1)
        )
    terms = _listed(text)
    if found.any() or terms in ([], [text]):
        return Found(found, exact, [], False)
    wanted, seen = set(map(_fold, terms)), set[bytes]()
    for owner, texts, of_nodes in _searched(graph):
        whole = _index_of(owner, texts, job).text.tobytes().split(b"\0")[1:]
        hits = np.fromiter(map(wanted.__contains__, whole), bool, len(whole))
        seen.update(whole[at] for at in np.flatnonzero(hits).tolist())
        found |= of_nodes(hits)
        job.check()
    missing = [term for term in dict.fromkeys(terms) if _fold(term) not in seen]
    return Found(found, found, missing, len(terms) > 1)


def _listed(text: str) -> list[str]:
    """Split at commas and the like, or failing those, at spaces."""
    terms = re.split(r"[,;\t\n]", text) if re.search(r"[,;\t\n]", text) else text.split()
    return [bare for term in terms if (bare := term.strip(" '\"[]"))]


def _searched(graph: Graph) -> Iterator[tuple[object, Sequence[str], Callable[[Array], Array]]]:
    """Each list of texts, with the way from a mask of those to a mask of the nodes."""
    yield graph.names, graph.names, lambda hits: hits
    for attribute in graph.attributes.values():
        if attribute.texts:
            codes = np.nan_to_num(attribute.values, nan=-1).astype(np.int64)
            yield attribute, attribute.texts, partial(_of_nodes, codes)


def _of_nodes(codes: Array, hits: Array) -> Array:
    return np.append(hits, False)[codes]


def _index_of(owner: object, texts: Sequence[str], job: Job) -> _Index:
    with job.holding(_indexing):
        if owner not in _indexes:
            _indexes[owner] = _build_index(texts, job)
    return _indexes[owner]


def _containing(needle: bytes, index: _Index, job: Job) -> Array:
    haystack, starts = index
    if not needle or len(needle) > _LONGEST_PART:
        return np.full(len(starts), not needle)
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
