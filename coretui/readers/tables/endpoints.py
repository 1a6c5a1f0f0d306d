"""Which two columns of an edge table hold the ends."""

import re
from itertools import combinations

from coretui.readers.tables.headers import Heading
from coretui.readers.tables.text_table import TextTable
from coretui.readers.tables.vocabulary import (
    counts_up,
    is_attribute,
    is_default_name,
    is_number,
    is_row_number,
    is_series,
    is_time,
    named_ends,
    words_of,
)
from coretui.runtime.errors import quote

_COLUMNS_COMPARED = 30
# Fewer rows than this count 1, 2, 3 by chance too often.
_ROWS_TO_TELL = 5
# Columns of small weights share fewer values than this with any column of small numbers.
_MANY_SHARED = 11
_BITS = frozenset(("0", "1", "0.0", "1.0", "true", "false"))
_LIST_MARKS = re.compile(r"[\s,;|\[\]']+")


def choose_ends(table: TextTable, heading: Heading) -> tuple[int, int]:
    if asked := table.document.options.column_list:
        first, second = (_find_column(table, heading, name) for name in asked)
        if first == second:
            raise table.document.error("--columns names the same column twice")
        return first, second
    width = min(_COLUMNS_COMPARED, max(len(row.cells) for row in heading.body))
    columns = [
        [row.cells[column] for row in heading.body if len(row.cells) > column and row.cells[column]]
        for column in range(max(2, width))
    ]
    _refuse_damaged_matrix(table, heading, columns)
    _refuse_transposed(table, heading)
    if heading.names:
        _refuse_joined_ends(table, heading)
        ends = _by_names(table, heading.names, columns)
    else:
        ends = _by_content(table, columns)
    if ends is None:
        known = f" (there are {quote(', '.join(heading.names), 60)})" if heading.names else ""
        raise table.document.error(
            f"it is not clear which columns hold the two ends{known}; choose with --columns",
            heading.body[0].offset,
        )
    if ends[1] < len(columns):
        _refuse_listed_neighbours(table, heading, columns[ends[0]], columns[ends[1]])
    return ends


def _refuse_joined_ends(table: TextTable, heading: Heading) -> None:
    names = heading.names or []
    if {"shared name", "shared interaction"} <= set(names) and not named_ends(names):
        raise table.document.error(
            "this Cytoscape table has no columns for the two ends; "
            "export the network as SIF or GraphML"
        )


def _refuse_listed_neighbours(
    table: TextTable, heading: Heading, firsts: list[str], seconds: list[str]
) -> None:
    """In `ann,"bob;cy"` the second cell is no name if bob and cy have rows of their own."""
    nodes = set(firsts)
    parts = (set(_LIST_MARKS.split(cell)) - {""} for cell in seconds if cell not in nodes)
    if 4 * sum(len(names) > 1 and names <= nodes for names in parts) > len(seconds):
        raise table.document.error(
            "one cell lists several neighbours; give each its own cell or row, "
            "or keep such cells as names with --columns",
            heading.body[0].offset,
        )


def _refuse_damaged_matrix(table: TextTable, heading: Heading, columns: list[list[str]]) -> None:
    """A matrix with a stray cell or column would otherwise pass as edges between 0 and 1."""
    names, columns = heading.names or [], list(filter(None, columns))
    is_named = named_ends(names) and not (is_series(names) or is_series(names[1:]))
    if table.document.options.format or is_named or len(columns) < 4:
        return
    cells = [cell.lower() for column in columns[2:] for cell in column]
    zeros = sum(cell in ("0", "0.0", "false") for cell in cells)
    bits = sum(cell.lower() in _BITS for cell in columns[1])
    if len(heading.body) > 2 and 4 * zeros >= len(cells) and 2 * bits >= len(columns[1]):
        raise table.document.error(
            "this looks like a matrix with cells that do not belong; --format matrix shows "
            "which, and --columns reads it as edges",
            heading.body[0].offset,
        )


def _refuse_transposed(table: TextTable, heading: Heading) -> None:
    """A 2 by E array, as graph learning libraries keep edges."""
    rows, options = [row.cells for row in heading.body], table.document.options
    is_flat = len(rows) == 2 and len(rows[0]) == len(rows[1]) > _ROWS_TO_TELL
    if is_flat and not (heading.names or options.format) and all(map(is_number, rows[0] + rows[1])):
        raise table.document.error(
            "two long rows may be the sources and the targets; turn them into columns, "
            "or choose the ends with --columns",
            heading.body[0].offset,
        )


def _find_column(table: TextTable, heading: Heading, asked: str) -> int:
    names = heading.names or []
    width = max(len(names), *(len(row.cells) for row in heading.body))
    if asked.isdecimal() and len(asked) < 10 and 1 <= int(asked) - table.margin <= width:
        return int(asked) - table.margin - 1
    for spelling in (names, [name.lower() for name in names]):
        for form in (asked, asked.lower()):
            if form in spelling:
                return spelling.index(form)
    known = (
        quote(", ".join(names), 80) if names else f"{table.margin + 1} to {table.margin + width}"
    )
    raise table.document.error(f"there is no column {quote(asked)}; the columns are {known}")


def _by_names(
    table: TextTable, names: list[str], columns: list[list[str]]
) -> tuple[int, int] | None:
    if len(names) > 2 and all(map(is_default_name, names)):
        return _by_content(table, columns)  # V1, V2, V3 say nothing.
    left = _possible_ends(names, columns)
    is_node_table = [name.lower() for name in names[:2]] == ["id", "label"]  # Gephi's
    if named := named_ends(names, twins=not is_node_table):
        return _unless_rivalled(named, names, left, columns)
    if is_node_table:
        return None
    if len(left) == 2:
        is_index = not names[left[0]] and counts_up(columns[left[0]])
        return None if is_index or _refers_to_ids(columns, left) else (left[0], left[1])
    if len(left) < 2:
        # An attribute's name over text, as in "person,type", may still be an end.
        is_pair = len(columns) == 2 and not all(map(is_number, columns[1]))
        return (0, 1) if is_pair else None
    shared = {(a, b): _shared(columns[a], columns[b]) for a, b in combinations(left, 2)}
    sharing = [pair for pair in shared if shared[pair]]
    leading, most = (left[0], left[1]), max(shared.values())
    is_outdone = most >= _MANY_SHARED and 2 * most > 3 * shared[leading]
    if leading in sharing and not counts_up(columns[left[0]]) and not is_outdone:
        return leading
    sharing = [pair for pair in sharing if not counts_up(columns[pair[0]])] or sharing
    return sharing[0] if len(sharing) == 1 else None


def _refers_to_ids(columns: list[list[str]], left: list[int]) -> bool:
    """In `id,name,manager_id` the first column is an end, though it looks like row numbers."""
    first, second = (columns[column] for column in left)
    return (
        left[0] > 0
        and not _overlap(first, second)
        and any(
            _is_distinct(label) and not all(map(is_number, label)) and set(ids) <= set(columns[0])
            for label, ids in ((first, second), (second, first))
        )
    )


def _possible_ends(names: list[str], columns: list[list[str]]) -> list[int]:
    """The columns that are not empty, row numbers, or named like weights."""
    left = [
        column
        for column, name in enumerate(names[: len(columns)])
        if columns[column] and not is_attribute(words_of(name))
    ]
    while len(left) > 2 and is_row_number(names[left[0]]) and _is_distinct(columns[left[0]]):
        del left[0]
    return left


def _unless_rivalled(
    named: tuple[int, int], names: list[str], left: list[int], columns: list[list[str]]
) -> tuple[int, int] | None:
    """In `employee,boss,from,to` the names of the last two mislead, and the cells show it."""
    before = [column for column in left if column < named[0]]
    is_plain = {names[end].lower() for end in named} == {"source", "target"}
    if is_plain or len(before) < 2 or named[1] >= len(columns):
        return named
    first, second = columns[before[0]], columns[before[1]]
    if not _overlap(first, second) or counts_up(first) or all(map(is_time, first)):
        return named
    cells = {*columns[named[0]], *columns[named[1]]}
    if all(map(is_time, cells)):
        has_text = not all(map(is_number, first)) or not all(map(is_number, cells))
        return (before[0], before[1]) if has_text else None
    return None if _shared(first, second) > len(cells) else named


def _by_content(table: TextTable, columns: list[list[str]]) -> tuple[int, int] | None:
    """The first two, unless the cells speak against it."""
    if len(columns) == 2:
        return 0, 1
    numeric = [all(map(is_number, column)) for column in columns]
    first, second, third = columns[:3]
    if counts_up(first) and not (numeric[1] or numeric[2]) and len(first) > 1:
        return (1, 2) if _overlap(second, third) or len(first) >= _ROWS_TO_TELL else None
    is_apart = 2 * _shared(first, second) <= len(set(second))
    if is_apart and _is_measure(first) and not _is_measure(second) and _overlap(second, third):
        return 1, 2
    shared = _shared(second, third)
    are_alike = shared >= _MANY_SHARED and 3 * shared > len({*second, *third})
    is_layer = len(columns) == 4 and 4 * len(set(first)) < shared
    if are_alike and (is_layer or not _overlap(first, second)) and not _is_konect(table):
        return None
    if _are_name_and_id(columns):
        return None
    if numeric[0] and numeric[1]:
        return None if _may_be_row_numbers(table, columns) else (0, 1)
    return (0, 1) if _overlap(first, second) else _among_texts(columns, numeric)


def _are_name_and_id(columns: list[list[str]]) -> bool:
    """The first two columns always go together, while two others share names."""
    first, second = columns[:2]
    pairs = set(zip(first, second, strict=False))
    return (
        len(set(first)) == len(set(second)) == len(pairs) < len(first) / 2
        and not _overlap(first, second)
        and any(_shared(*others) for others in combinations(columns[2:], 2))
    )


def _is_measure(cells: list[str]) -> bool:
    """Dates, times or fractions. Four digits are as likely an id as a year."""
    if all(len(cell) > 4 and is_time(cell) for cell in cells):
        return True
    return all(map(is_number, cells)) and any(re.match(r"-?0\.\d*[1-9]", cell) for cell in cells)


def _among_texts(columns: list[list[str]], numeric: list[bool]) -> tuple[int, int] | None:
    """The first two columns share no name: a bipartite graph, or the ends are elsewhere."""
    second, third = columns[1:3]
    texts = [column for column, is_numeric in enumerate(numeric) if not is_numeric]
    sharing = [
        pair
        for pair in combinations(texts, 2)
        if _overlap(*(columns[end] for end in pair)) and not columns[pair[0]][0].startswith("{")
    ]
    if len(texts) == 2 and sharing:
        return sharing[0]
    is_triple = 2 in texts and 1 in texts and 3 * len(set(second)) < len(set(third))
    has_fractions = any(numeric[end] and "." in "".join(columns[end]) for end in (0, 1))
    # A sorted or filtered data frame keeps its row numbers, in any order.
    is_indexed = texts[:2] == [1, 2] and len(second) >= _ROWS_TO_TELL and _is_distinct(columns[0])
    is_indexed = is_indexed and len(set(third)) > 2 and not third[0].startswith("{")
    is_suspect = any(pair[0] < 2 for pair in sharing) or has_fractions or is_indexed
    return None if is_suspect or (is_triple and not third[0].startswith("{")) else (0, 1)


def _may_be_row_numbers(table: TextTable, columns: list[list[str]]) -> bool:
    """`1 7 9`, `2 7 4`, ... may be numbered edges, or edges from 1, 2, ... with weights."""
    first, second, third = columns[:3]
    is_index = counts_up(sorted(first, key=lambda cell: (len(cell), cell)))
    if len(first) < _ROWS_TO_TELL or not is_index or not all(map(str.isdecimal, third)):
        return False
    is_path = 2 * sum(a == b for a, b in zip(first[1:], second, strict=False)) > len(first)
    return not (is_path or _is_konect(table)) and len(set(third)) > 2 and _overlap(second, third)


def _is_konect(table: TextTable) -> bool:
    """Files with `%` comments have their ends first."""
    return any(remark.startswith("%") for remark in table.remarks)


def _overlap(these: list[str], those: list[str]) -> bool:
    return not set(these).isdisjoint(those)


def _shared(these: list[str], those: list[str]) -> int:
    """How many names two columns have in common. A column and its copy are no two ends."""
    return 0 if these == those else len(set(these) & set(those))


def _is_distinct(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells)
