"""Which of a file's arrays is the graph, and whether it is a matrix or a list of edges."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, LazyField, NumberField, TextField, Texts
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import Reader, with_unread
from coretui.readers.formats.naming import once_each, require_room_for
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import is_symmetric
from coretui.readers.tables.rivals import Settings, ask
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory

_GRAPH_NAME = re.compile(
    r"(?i)(?:.*\.)?(?:a|adj(?:acency)?(?:_?mat(?:rix)?)?|net(?:work)?|graph"
    r"|edges|edge_?(?:index|list)|links)"
)
_BYTES_PER_EDGE = 100
_WIDEST_TABLE = 6
"""With no more columns than this, whole numbers are as likely a table's as a matrix's."""
_FULLEST_MATRIX = 0.9
_CHUNK_CELLS = 2**22


class Entries(NamedTuple):
    """The stored entries of a matrix, with rows and columns from 0."""

    rows: Array
    columns: Array
    values: Array


class Stored(NamedTuple):
    """An array in a file. Only the chosen one is loaded."""

    name: str
    shape: tuple[int, ...]
    is_sparse: bool
    load: Callable[[], Array | Entries]

    @property
    def plane(self) -> tuple[int, ...]:
        """The shape without the axes of length 1 that a third dimension may add."""
        return self.shape if len(self.shape) <= 2 else tuple(n for n in self.shape if n != 1)

    @property
    def is_square(self) -> bool:
        return len(self.plane) == 2 and self.plane[0] == self.plane[1]


def compressed_entries(starts: Array, indices: Array, values: Array, lines: int) -> Entries:
    """From compressed rows. Raises ValueError where the arrays do not fit each other."""
    starts = starts.astype(np.int64, casting="same_kind")
    if starts.shape != (lines + 1,) or starts[0] or starts[-1] > min(len(indices), len(values)):
        raise ValueError
    if (np.diff(starts) < 0).any():
        raise ValueError
    require_memory(_BYTES_PER_EDGE * int(starts[-1]), "its entries")
    rows = np.repeat(np.arange(lines), np.diff(starts))
    return Entries(rows, indices[: len(rows)], values[: len(rows)])


def records_of(document: Document, arrays: Sequence[Stored], read: Reader) -> Records:
    """`read` is the caller, which can be asked again for the weights if they were not wanted."""
    stored = _choose(document, arrays)
    if stored.name and len(arrays) > 1:
        document.choices["array"] = ascii(stored.name)[1:-1]
    height, width = stored.plane
    if stored.is_sparse:
        require_room_for(document, height if height == width else height + width)
    loaded = stored.load()
    if isinstance(loaded, Entries):
        shape = (document.options.format or "matrix").lower()
        if document.options.columns or shape not in ("matrix", document.container):
            raise InputError("this is a sparse matrix; leave out --columns and --format")
        entries = _nonzero(document, loaded, height, width)
        return _matrix_records(document, entries, height, width, read)
    cells = loaded.reshape(height, width)
    table = cells.T if height < width else cells
    if (pair := _end_columns(document, cells, table)) is not None:
        table = table.T if table.shape[1] == 1 else table
        return _with_columns(_edge_records(document, table, pair), table, pair)
    require_room_for(document, height if height == width else height + width)
    return _matrix_records(document, _dense_entries(document, cells), height, width, read)


def _choose(document: Document, arrays: Sequence[Stored]) -> Stored:
    planes = [array for array in arrays if len(array.plane) == 2]
    fit = [array for array in planes if min(array.plane) > 1 or array.is_sparse]
    fit = fit or [array for array in planes if array.plane == (1, 2) and len(arrays) == 1]
    if not fit:
        if stack := next((array for array in arrays if len(array.plane) > 2), None):
            shape = " by ".join(map(str, stack.shape[:6]))
            raise InputError(f"a {shape} array may hold several graphs; save one of them alone")
        raise InputError("there is no matrix or array of edges in it")
    squares = [array for array in fit if array.is_square]
    named = [array for array in fit if _GRAPH_NAME.fullmatch(array.name)]
    best = named or [array for array in squares if array.is_sparse] or squares or fit
    if len(best) > 1:
        listed = ", ".join(quote(array.name) for array in best[:4])
        raise InputError(f"several arrays may be the graph ({listed}); save only the one you want")
    for other in squares:
        if other is not best[0] and other.is_sparse >= best[0].is_sparse:
            document.warnings.append(f"{quote(best[0].name)} was read, not {quote(other.name)}")
            break
    return best[0]


def _end_columns(document: Document, cells: Array, table: Array) -> tuple[int, int] | None:
    """The columns of `table`, which is `cells` stood upright, with the ends. None: a matrix."""
    options, is_text = document.options, cells.dtype.kind in "SU"
    shape = (options.format or "").lower()
    if shape not in ("", document.container, "matrix", "edgelist"):
        raise InputError(f"an array is read as a matrix or as an edgelist, not as {shape}")
    if shape == "matrix":
        if is_text:
            raise InputError("this array holds text, so it is no matrix")
        return None
    width = max(table.shape) if len(table) < 2 or table.shape[1] < 2 else table.shape[1]
    if options.columns:
        numbers = [int(cell[:9]) if cell.isdecimal() else 0 for cell in options.column_list]
        if not all(0 < number <= width for number in numbers) or numbers[0] == numbers[1]:
            raise InputError(f"an array's columns go by number, here two from 1 to {width}")
        return numbers[0] - 1, numbers[1] - 1
    if shape == "edgelist" or _is_edge_table(table):
        return 0, 1
    if not is_text and _is_matrix(cells):
        return None
    question = f"it is not clear what this {len(cells):,} by {cells.shape[1]:,} array holds"
    rivals: list[Settings] = [] if is_text else [{"format": "matrix"}]
    rivals += ({"columns": f"{a},{b}"} for a, b in combinations(range(1, min(3, width) + 1), 2))
    raise ask(document, question, None, rivals)


def _is_whole(values: Array) -> Array:
    if values.dtype.kind == "f":
        return (values == np.floor(values)) & (np.abs(values) < np.float64(2**63))
    return np.full(values.shape, values.dtype.kind in "biu")


def _are_ids(values: Array) -> bool:
    """Mere zeros and ones are more likely a matrix's."""
    return bool(_is_whole(values).all() and values.min() >= 0 and values.max() > 1)


def _is_edge_table(table: Array) -> bool:
    length, width = table.shape
    if table.dtype.kind in "SU":
        return width <= 2
    if width > 3 or length == width or not _are_ids(table[:, :2]):
        return False
    if width <= 2 or not _is_whole(table[:, 2]).all() or table[:, 2].min() < 0:
        return True
    # Three whole numbers may also be head, relation and tail, or a time and two ends.
    distinct = [np.unique(column) for column in table.T]
    first, *others = (
        len(np.intersect1d(a, b, assume_unique=True)) / len(np.union1d(a, b))
        for a, b in combinations(distinct, 2)
    )
    return first > max(0.25, 2 * max(others)) and len(distinct[0]) > _WIDEST_TABLE


def _is_matrix(cells: Array) -> bool:
    height, width = cells.shape
    if height == width:
        return height > 3 or not _are_ids(cells[:, :2]) or np.array_equal(cells, cells.T)
    if min(height, width) <= _WIDEST_TABLE:
        return min(height, width) > 2 and bool(((cells == 0) | (cells == 1)).all())
    return bool(np.count_nonzero(cells) <= _FULLEST_MATRIX * cells.size)


def _edge_records(document: Document, table: Array, pair: tuple[int, int]) -> Records:
    require_memory(_BYTES_PER_EDGE * len(table), "its edges")
    ends = table[:, pair]
    document.choices["read as"] = "edges"
    if table.shape[1] > 2:
        document.choices["columns"] = f"{pair[0] + 1},{pair[1] + 1}"
        document.notes.append("other columns ignored")
    if ends.dtype.kind in "SU":
        return _named_records(ends)
    if not (is_whole := _is_whole(ends).all(axis=1)).all():
        raise InputError(f"an end of edge {is_whole.argmin() + 1:,} is not a whole number")
    if ends.dtype.kind == "u" and ends.max() >= 2**63:
        return _named_records(ends.astype(str))
    return Records(ends.astype(np.int64))


def _with_columns(records: Records, table: Array, ends: tuple[int, int]) -> Records:
    """The fields go by number, as those of a table without a header do."""
    numbered = [f"col{at + 1}" for at in range(table.shape[1] if table.shape[1] > 2 else 0)]
    names = [WEIGHT if at == 2 and at not in ends else name for at, name in enumerate(numbered)]
    fields = {name: LazyField(partial(_field, table[:, at])) for at, name in enumerate(names)}
    return replace(records, fields=fields, aliases=dict(zip(numbered, names, strict=True)))


def _field(values: Array) -> Field:
    """A complex number counts as its modulus."""
    if values.dtype.kind in "SU":
        is_bytes = values.dtype.kind == "S"
        texts = np.strings.decode(values, "utf-8", "replace") if is_bytes else values
        return TextField(Texts.of(np.strings.strip(texts).tolist()))
    values = np.abs(values) if values.dtype.kind == "c" else values
    is_narrow = values.dtype.kind == "f" and values.itemsize < 8
    return NumberField(_as_typed(values) if is_narrow else values.astype(float, copy=False))


def _as_typed(narrow: Array) -> Array:
    """As a double, the float32 for 0.3 is above 0.3. Take the short decimal that gives it."""
    with np.errstate(all="ignore"):
        wide, digits = narrow.astype(float), np.finfo(narrow.dtype).precision
        scale = 10.0 ** np.maximum(0, digits - 1 - np.floor(np.log10(np.abs(wide))))
        short = np.round(wide * scale) / scale
        return np.where(short.astype(narrow.dtype) == narrow, short, wide)


def _named_records(ends: Array) -> Records:
    if ends.dtype.kind == "S":
        ends = np.strings.decode(ends, "utf-8")
    names, positions = np.unique(np.strings.strip(ends), return_inverse=True)
    if names[0] == "":
        raise InputError(f"edge {positions.argmin() // 2 + 1:,} has an empty end")
    "".join(names.tolist()).encode()  # Raises on what is not Unicode.
    return Records(positions.reshape(-1, 2), names.tolist())


def _is_edge(values: Array) -> Array:
    return (values != 0) & (values == values)  # NaN differs from itself.


def _dense_entries(document: Document, cells: Array) -> Entries:
    document.job.begin("reading the matrix", len(cells))
    step, parts, found = max(1, _CHUNK_CELLS // cells.shape[1]), [], 0
    for start in range(0, len(cells), step):
        band = cells[start : start + step]
        rows, columns = np.nonzero(_is_edge(band))
        parts.append((rows + start, columns, band[rows, columns]))
        found += len(rows)
        require_memory(_BYTES_PER_EDGE * found, "its entries")
        document.job.advance(len(band))
    return Entries(*map(np.concatenate, zip(*parts, strict=True)))


def _nonzero(document: Document, entries: Entries, height: int, width: int) -> Entries:
    for positions, size in ((entries.rows, height), (entries.columns, width)):
        if positions.dtype.kind not in "iu" or positions.shape != entries.values.shape:
            raise InputError("the parts of the sparse matrix do not fit each other")
        if len(positions) and not 0 <= positions.min() <= positions.max() < size:
            raise InputError(f"an entry is outside the {height:,} by {width:,} matrix")
    kept = _is_edge(entries.values)
    if not kept.all():
        document.notes.append("entries stored as 0 or NaN are no edges")
    return Entries(*(part[kept] for part in entries))


def _matrix_records(
    document: Document, entries: Entries, height: int, width: int, read: Reader
) -> Records:
    cells = np.column_stack((entries.rows.astype(np.int64), entries.columns.astype(np.int64)))
    document.choices |= {"read as": "matrix", "names": "positions, from 1"}
    if (entries.values != 1).any():
        document.notes.append("weights ignored")
    fields = {WEIGHT: _field(entries.values)} if document.wanted_fields else {}
    records = replace(Records.of_matrix(cells, height, width), fields=fields)
    if height == width and is_symmetric(cells):
        records = once_each(document, records)
    elif height == width:
        document.notes.append("directions ignored")
    return with_unread(records, document, read, [WEIGHT])
