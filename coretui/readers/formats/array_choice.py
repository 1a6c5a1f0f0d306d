"""Chooses the array that is the graph, among those in a NumPy or MATLAB file."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from coretui.graph.fields import find_name, unknown_name
from coretui.readers.formats.matrix_entries import Entries
from coretui.readers.source.document import Document
from coretui.readers.tables.rivals import ask, runners_up
from coretui.runtime.errors import InputError, OptionError, quote
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

_GRAPH_NAME = re.compile(
    r"(?i)(?:.*\.)?(?:a|adj(?:acency)?(?:_?mat(?:rix)?)?|net(?:work)?|graph"
    r"|edges|edge_?(?:index|list)|links)"
)
"""The names that people give the array with the graph, such as `A`, `adj` or `edge_index`."""

# These keep a message to one line.
_MOST_AXES_LISTED = 6
_MOST_ARRAYS_LISTED = 6


class Stored(NamedTuple):
    """An array in a file. Only the chosen one is loaded."""

    name: str
    shape: tuple[int, ...]
    is_sparse: bool
    load: Callable[[], Array | Entries]
    """Returns the entries of a sparse matrix, and otherwise the array."""

    @property
    def squeezed_shape(self) -> tuple[int, ...]:
        """The shape, without its axes of length 1 if it has more than two."""
        if len(self.shape) <= 2:
            return self.shape
        return tuple(length for length in self.shape if length != 1)

    @property
    def is_square(self) -> bool:
        shape = self.squeezed_shape
        return len(shape) == 2 and shape[0] == shape[1]


def choose_array(document: Document, arrays: Sequence[Stored]) -> Stored:
    """Return the array that the option `sheet` names, or else the one most like a graph."""
    chosen = _asked_array(document, arrays) or _likeliest_array(document, arrays)
    if chosen.name and len(arrays) > 1:
        document.choose("array", ascii(chosen.name)[1:-1])
    return chosen


def _asked_array(document: Document, arrays: Sequence[Stored]) -> Stored | None:
    """Return the array that the user named, if any. Raise if it is missing or cannot be a graph."""
    asked = document.options.sheet
    if asked is None:
        return None
    by_name = {array.name: array for array in arrays if array.name}
    name = find_name(asked, by_name)
    if name is not None:
        return _possible_graphs([by_name[name]])[0]
    if not by_name:
        raise OptionError(f"it holds no named arrays; leave out {mention('sheet')}")
    raise unknown_name("array", asked, list(by_name))


def _likeliest_array(document: Document, arrays: Sequence[Stored]) -> Stored:
    """Return the array that is the graph, and say so if there were others.

    One that is named like a graph comes first, then a sparse square, and then any square.
    """
    candidates = _possible_graphs(arrays)
    named = [array for array in candidates if _GRAPH_NAME.fullmatch(array.name)]
    squares = [array for array in candidates if array.is_square]
    sparse_squares = [array for array in squares if array.is_sparse]
    best = named or sparse_squares or squares or candidates
    if len(best) > 1:
        question = f"several arrays may be the graph ({_listed(best)})"
        raise ask(document, question, None, [{"sheet": array.name} for array in best])

    chosen = best[0]
    prefix = document.source.choice.prefix  # It names the archive's member that holds the arrays.
    others = [array for array in candidates if array is not chosen]
    runners_up(document).extend({"sheet": prefix + array.name} for array in others)
    claimants = sparse_squares if chosen.is_sparse else squares
    rivals = [array for array in claimants if array is not chosen]
    if rivals:
        rival = rivals[0].name
        advice = f"choose that with {mention('sheet', prefix + rival)}"
        document.warn(f"{quote(chosen.name)} was read, not {quote(rival)}; {advice}")
    elif others:
        document.note(f"{mention('sheet')} chooses another array: {_listed(others)}")
    return chosen


def _listed(arrays: Sequence[Stored]) -> str:
    """Return the names of the first arrays, for a message."""
    names = [quote(array.name) for array in arrays[:_MOST_ARRAYS_LISTED]]
    if len(arrays) > _MOST_ARRAYS_LISTED:
        names.append("...")
    return ", ".join(names)


def _possible_graphs(arrays: Sequence[Stored]) -> list[Stored]:
    """Return the arrays whose shape a graph could have, or raise if there is none."""
    flat = [array for array in arrays if len(array.squeezed_shape) == 2]
    candidates = [array for array in flat if array.is_sparse or min(array.squeezed_shape) > 1]
    if candidates:
        return candidates
    if len(arrays) == 1 and arrays[0].squeezed_shape == (1, 2):
        return flat  # It is a single edge.
    for array in arrays:
        if len(array.squeezed_shape) > 2:
            shape = " by ".join(map(str, array.shape[:_MOST_AXES_LISTED]))
            raise InputError(f"a {shape} array may hold several graphs; save one of them alone")
    raise InputError("there is no matrix or array of edges in it")
