"""Finds the table of edges in a dense array, from a file or in memory, unless it is a matrix.

The user's options come first, and then the verdict of `array_shapes`. An array is *sideways* if
each of its columns is an edge, as in the `edge_index` of graph learning libraries.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from coretui.graph.fields import as_text
from coretui.readers.formats.array_samples import (
    as_document,
    ends_in_sample,
    offered_ends,
    sampled_rows,
)
from coretui.readers.formats.array_shapes import (
    SURELY_WIDE,
    Shape,
    is_whole,
    judge_array,
    judge_shape,
)
from coretui.readers.formats.matrix_entries import ENTRY_KINDS
from coretui.readers.source.document import Document
from coretui.readers.tables.column_names import find_column
from coretui.readers.tables.dropping import note_dropped
from coretui.readers.tables.rivals import Settings, Unclear, ask, guess
from coretui.runtime.errors import InputError, OptionError
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

_WEIGHTED_WIDTH = 3
"""Two ends and a weight. No taller array is taken for sideways edges without asking."""
_FIRST_TWO = (0, 1)
_AS_MATRIX: Settings = {"format": "matrix"}
_AS_ROWS: Settings = {"format": "edgelist", "columns": "1,2"}
_SIDEWAYS = "each column was taken for an edge"


class Dense(NamedTuple):
    """A dense array, and how to read it."""

    cells: Array
    """The array without its dropped columns. If it holds edges, each is a row."""
    numbers: Sequence[int]
    """The number, from 1, by which the user knows each of these columns."""
    ends: tuple[int, int] | None = None
    """The positions of the source's column and the target's, or None for a matrix."""

    @classmethod
    def of(cls, cells: Array, ends: tuple[int, int] | None = None) -> "Dense":
        """Return an array that has all its columns."""
        return cls(cells, range(1, cells.shape[1] + 1), ends)


def interpret(document: Document, cells: Array, is_upright: bool = False) -> Dense:
    """Return a two-dimensional array as a matrix or as edges, or raise `Unclear`.

    `is_upright` says that the array cannot be sideways.
    """
    options = document.options
    asked_format = (options.format or "").lower()
    if asked_format not in ("", document.source.container, "matrix", "edgelist"):
        raise InputError(f"an array is read as a matrix or as an edgelist, not as {asked_format}")
    if options.members:
        raise OptionError(f"an array lists no names; leave out {mention('members')}")
    height, width = cells.shape
    may_be_sideways = 1 < height < width and not (is_upright or options.drop)
    dense = _without_dropped(document, cells)

    if asked_format == "matrix":
        if not _holds_numbers(cells):
            raise InputError("this array holds text, so it is no matrix")
        return dense
    if len(dense.numbers) < 2 and cells.shape != (1, 1):
        raise ask(document, "a single column holds no edges", None, [_AS_MATRIX])
    is_long = may_be_sideways and width >= SURELY_WIDE
    if options.columns or (asked_format == "edgelist" and width > 1):
        if is_long or (may_be_sideways and _has_asked_ends_in_rows(document, cells)):
            dense = Dense.of(cells.T)
        if options.columns:
            return dense._replace(ends=_asked_columns(options.column_list, dense.numbers))
        return dense._replace(ends=_FIRST_TWO)
    if may_be_sideways and _is_sideways(cells):
        if not is_long:
            guess(document, _SIDEWAYS, [_AS_ROWS, _AS_MATRIX])
        return Dense.of(cells.T, _FIRST_TWO)
    return dense._replace(ends=_ends_by_shape(document, dense, has_edges_in_rows=not is_long))


def warn_of_guess(document: Document, shape: Shape) -> None:
    """Warn if a block of numbers was read by a verdict that is only likely."""
    if shape is Shape.LIKELY_MATRIX:
        guess(document, "the numbers were taken for a matrix", [{"format": "edgelist"}])
    elif shape is Shape.LIKELY_EDGES:
        guess(document, "each row of numbers was taken for an edge", [_AS_MATRIX])


def _without_dropped(document: Document, cells: Array) -> Dense:
    """Return the array without the columns that the option `drop` names."""
    whole = Dense.of(cells)
    if not document.options.drop:
        return whole
    dropped = {find_column(name, (), whole.numbers) for name in document.options.drop_list}
    if len(dropped) == len(whole.numbers):
        raise InputError(f"{mention('drop')} leaves no column")
    note_dropped(document, sorted(dropped), (), whole.numbers)
    kept = [position for position in range(cells.shape[1]) if position not in dropped]
    return Dense(cells[:, kept], [position + 1 for position in kept])


def _holds_numbers(cells: Array) -> bool:
    return cells.dtype.kind in ENTRY_KINDS


def _has_asked_ends_in_rows(document: Document, cells: Array) -> bool:
    """Return whether the ends that the user asks for are rows of a small, wide array.

    They are if they can be, unless both `columns` and `format` are given. That pair of options
    counts the columns as they are stored.
    """
    options = document.options
    if options.columns and options.format:
        return False
    numbers = range(1, cells.shape[1] + 1)
    ends = _asked_columns(options.column_list, numbers) if options.columns else _FIRST_TWO
    if max(ends) >= len(cells):
        return False
    if _holds_numbers(cells) and not is_whole(cells[ends, :]).all():
        return False
    if not _holds_numbers(cells) or is_whole(cells[:, ends]).all():
        as_rows = _AS_ROWS | {"columns": options.columns or _AS_ROWS["columns"]}
        guess(document, _SIDEWAYS, [as_rows])
    return True


def _is_sideways(cells: Array) -> bool:
    """Return whether an array that is wider than tall starts with a row for each end."""
    if not _holds_numbers(cells):
        return len(cells) == 2
    if len(cells) > _WEIGHTED_WIDTH or not is_whole(cells[:2]).all():
        return False
    return judge_shape(cells.T) is Shape.EDGES


def _ends_by_shape(
    document: Document, dense: Dense, has_edges_in_rows: bool
) -> tuple[int, int] | None:
    """Return the ends that the values suggest, or None for a matrix.

    Without `has_edges_in_rows`, the array is too wide for that, and is a matrix or unclear.
    """
    cells = dense.cells
    width = cells.shape[1]
    if not _holds_numbers(cells):
        if width == 2:
            return _FIRST_TWO
        if width < 2 or not has_edges_in_rows:
            raise _question(document, dense, [])
        return _find_ends(document, dense)

    shape = judge_array(cells, is_file=document.source.container is not None)
    if shape in (Shape.MATRIX, Shape.LIKELY_MATRIX):
        warn_of_guess(document, shape)
        return None
    if shape is Shape.UNCLEAR or not has_edges_in_rows:
        raise _question(document, dense, [])
    ends = _FIRST_TWO
    if shape is Shape.LIKELY_EDGES and width > 2:
        ends = _find_ends(document, dense)
    warn_of_guess(document, shape)
    return ends


def _find_ends(document: Document, dense: Dense) -> tuple[int, int]:
    """Return the columns that would be the ends if the array were a table of text."""
    sampled = dense.cells[sampled_rows(len(dense.cells))]
    rows = (map(as_text, row) for row in sampled)
    try:
        return ends_in_sample(document, as_document(document, rows, has_header=False))
    except Unclear as error:
        raise _question(document, dense, offered_ends(error.rivals)) from None


def _question(document: Document, dense: Dense, likely_ends: list[tuple[int, int]]) -> Unclear:
    """Return the error that asks what an array holds, and offers the `likely_ends` if known."""
    height, width = dense.cells.shape
    rivals = [_AS_MATRIX] if _holds_numbers(dense.cells) else []
    first_positions = range(min(_WEIGHTED_WIDTH, max(2, height), width))
    for source, target in likely_ends or combinations(first_positions, 2):
        rivals.append({"columns": f"{dense.numbers[source]},{dense.numbers[target]}"})
    question = f"it is not clear what this {height:,} by {width:,} array holds"
    if height < width and document.source.container is None:
        question += " (if its columns are edges, transpose it)"
    return ask(document, question, None, rivals or [_AS_ROWS])


def _asked_columns(asked: list[str], numbers: Sequence[int]) -> tuple[int, int]:
    """Return the positions of the two columns that the user gave by number."""
    source, target = (find_column(name, (), numbers) for name in asked)
    if source == target:
        raise InputError(f"{mention('columns')} names the same column twice")
    return source, target
