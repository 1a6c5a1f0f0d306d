"""Finds the names around an adjacency matrix in a table, and tells what its entries mean.

A matrix may have captions above it, a header with the names of its columns, and a first column
with the names of its rows. The cell above the row names is the corner, which R leaves out.
There may be further *labels* beside the row names, such as a row number or a group.
"""

from typing import NamedTuple

from coretui.readers.tables.separators import Row
from coretui.readers.tables.text_table import TextTable
from coretui.readers.tables.vocabulary import is_number

_NO_EDGE_WORDS = frozenset(("", "-", ".", "na", "n/a", "nan", "false"))
_EDGE_WORDS = frozenset(("true", "x"))
_LEAST_NUMERIC_NAMES = 3
"""Fewer numbers along the top look like names too easily by chance."""
_LEAST_TRIANGLE_ROWS = 4
"""Fewer rows grow by one cell each too easily by chance."""
MOST_LABEL_COLUMNS = 4
"""Enough for a row number, a name and two groups. A table with more text is not a matrix."""


class MatrixLayout(NamedTuple):
    """Where a matrix's names and entries are."""

    column_names: list[str] | None
    """The header without its corner, or None if there is no header."""
    has_row_names: bool
    body: list[Row]
    """The first rows that hold entries."""
    rows_above: int
    """How many rows the captions and the header take."""
    label_titles: tuple[str, ...] = ()
    """The header's cells above the row names and any other labels."""
    name_column: int = 0
    """The column of the table that has the row names."""

    @property
    def first_entry(self) -> int:
        """The column of the table in which the entries start."""
        return max(1, len(self.label_titles)) if self.has_row_names else 0

    def entries(self) -> list[list[str]]:
        """Return the first rows without their names."""
        return [row.cells[self.first_entry :] for row in self.body]

    def labels(self, column: int) -> list[str]:
        """Return the first rows' cells in a column before the entries."""
        return [row.cells[column] for row in self.body]


def is_entry(cell: str) -> bool:
    """Return whether a cell can be in a matrix: a number, or a word such as `x` or `NA`."""
    return is_number(cell) or cell.lower() in _NO_EDGE_WORDS or cell.lower() in _EDGE_WORDS


def entry_value(cell: str) -> float:
    """Return an entry as a number. A word gives 1 if it marks an edge, and otherwise 0."""
    if is_number(cell):
        return float(cell.replace(",", "."))
    return 1.0 if cell.lower() in _EDGE_WORDS else 0.0


def is_lower_triangle(entries: list[list[str]]) -> bool:
    """Return whether the first row has at most one entry, and each row one more than the last."""
    lengths = list(map(len, entries))
    if len(lengths) < _LEAST_TRIANGLE_ROWS or lengths[0] > 1:
        return False
    return lengths == list(range(lengths[0], lengths[0] + len(lengths)))


def find_matrix_layout(table: TextTable) -> MatrixLayout:
    """Return the layout that a table has if it is a matrix."""
    rows = table.rows
    if is_lower_triangle([row.cells[1:] for row in rows]) and not is_entry(rows[0].cells[0]):
        return MatrixLayout(None, True, rows, 0)

    captions = _count_captions(rows)
    rows = rows[captions:]
    top = rows[0].cells
    rest = rows[1:]
    width = max(len(row.cells) for row in rows)
    lacks_corner = len(top) < width
    repeats_names = _repeats_names_down_the_side(top, rest, lacks_corner)
    has_header = table.document.options.header
    if has_header is None and table.document.source.has_header:
        has_header = True
    if has_header is None:
        has_words = not all(map(is_entry, top[1:]))
        has_header = repeats_names or has_words or _is_default_header(top, width)

    if not (has_header and rest):
        return MatrixLayout(None, _starts_with_words(rows), rows, captions)
    corner_and_top = ["", *top] if lacks_corner else top
    label_count = _count_label_columns(corner_and_top, rest)
    if not label_count and (repeats_names or lacks_corner or not top[0]):
        label_count = 1
    titles = tuple(corner_and_top[:label_count])
    names = corner_and_top[label_count:]
    label_columns = [[row.cells[column] for row in rest] for column in range(label_count)]
    name_column = find_name_column(label_columns, names)
    return MatrixLayout(names, bool(titles), rest, captions + 1, titles, name_column)


def _count_label_columns(header: list[str], body: list[Row]) -> int:
    """Return how many columns come before the entries, going by the last one that has words."""
    shortest = min(len(row.cells) for row in body)
    most = min(MOST_LABEL_COLUMNS, shortest, len(header) - 2)
    for column in reversed(range(1, most)):
        # A few words are a fault among entries, which is better reported than skipped.
        words = sum(not is_entry(row.cells[column]) for row in body)
        if words > len(body) / 2:
            return column + 1
    return 1 if _starts_with_words(body) else 0


def find_name_column(label_columns: list[list[str]], column_names: list[str]) -> int:
    """Return which column of labels is most like the header, and else has the most names.

    The last one wins a tie, since a row number stands before a name.
    """
    header = set(column_names)

    def fitness(column: int) -> tuple[int, int]:
        labels = set(label_columns[column])
        return len(labels & header), len(labels)

    return max(reversed(range(len(label_columns))), key=fitness, default=0)


def _count_captions(rows: list[Row]) -> int:
    """Return how many rows at the top have a single cell of text. Two rows are always left."""
    captions = 0
    for row in rows[:-2]:
        if len(row.cells) != 1 or is_number(row.cells[0]):
            break
        captions += 1
    return captions


def _starts_with_words(rows: list[Row]) -> bool:
    """Return whether the first cell of any row cannot be an entry."""
    return not all(is_entry(row.cells[0]) for row in rows)


def _repeats_names_down_the_side(top: list[str], rest: list[Row], lacks_corner: bool) -> bool:
    """Return whether the same distinct cells run along the top and down the first column.

    This is how names that are numbers are told from entries.
    """
    if not lacks_corner and is_number(top[0]) and top[0] != "0":
        return False
    along = top if lacks_corner else top[1:]
    down = [row.cells[0] for row in rest]
    are_distinct = len(set(along)) == len(along)
    return len(down) >= _LEAST_NUMERIC_NAMES and down == along[: len(down)] and are_distinct


def _is_default_header(top: list[str], width: int) -> bool:
    """Return whether a row is 0, 1, 2 and so on, perhaps after an empty corner, as in pandas."""
    numbers = list(map(str, range(width)))
    return width >= _LEAST_NUMERIC_NAMES and top in (numbers, ["", *numbers[:-1]])
