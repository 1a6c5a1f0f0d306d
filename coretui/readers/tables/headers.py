"""Where an edge table's data starts, and what its columns are called."""

import re
from collections import Counter
from dataclasses import dataclass

from coretui.graph.attributes import PLACEHOLDERS
from coretui.readers.tables.profile import Column, profile, shape_of
from coretui.readers.tables.rivals import Rival, decide
from coretui.readers.tables.rows import BLANKS
from coretui.readers.tables.separators import Row
from coretui.readers.tables.text_table import TextTable
from coretui.readers.tables.vocabulary import (
    are_titles,
    counts_up,
    is_about_nodes,
    is_attribute,
    is_number,
    is_series,
    is_time,
    named_ends,
)
from coretui.runtime.errors import count, quote

_TITLE_ROWS = 30
# Above this share of edges that touch no other, one more such edge is no surprise.
_USUAL_LONE_SHARE = 0.2
_ROWS_TO_TELL = 10
_RULE = re.compile(r"[-=:+]{3,}")
# Headers only as they stand: "left amygdala" and "right amygdala" are nodes.
_PLAIN_HEADERS = (["first", "second"], ["left", "right"], ["home", "away"])


@dataclass
class Heading:
    names: list[str] | None
    body: list[Row]
    """The first rows of data."""


def find_heading(table: TextTable) -> Heading:
    document, rows, wanted = table.document, table.rows, table.document.options.header
    if document.has_header and len(rows) > 1:
        return Heading(rows[0].cells, rows[1:])
    if not rows:
        raise document.error("there are no edges in it, only comments or empty rows")
    named = None if wanted is False else _named_header(table)
    titles = _count_titles(table) if named is None else named
    first, body = rows[titles], rows[titles + 1 :]
    remark = None if wanted is False or named is not None or titles else _header_in_comment(table)
    if wanted is None:
        wanted = named is not None or (not remark and is_header(table, first, body))
    if titles:
        document.choices["title"] = f"{count(titles, 'row')} skipped"
    if remark or not wanted:
        document.choices["header"] = "in a comment" if remark else "none"
        return Heading(remark, [first, *body])
    document.choices["header"] = f"line {document.line_number(first.offset)}"
    if body and all(_RULE.fullmatch(cell) for cell in body[0].cells if cell):
        del body[0]  # The line that Markdown and SQL shells draw under a header.
    if not body:
        raise document.error("there is a header, but no edges below it", first.offset)
    _refuse_second_header(table, first, body)
    return Heading([""] * _has_row_names(first, body) + first.cells, body)


def _has_row_names(header: Row, body: list[Row]) -> bool:
    """R numbers the rows in a first column, and writes no name above it."""
    if len(header.cells) < 2 or any(len(row.cells) != len(header.cells) + 1 for row in body):
        return False
    firsts, seconds, thirds = ({row.cells[column] for row in body} for column in range(3))
    if len(firsts) < len(body) or not all(map(str.isdecimal, firsts)):
        return False
    return not all(map(is_number, thirds)) or not seconds.isdisjoint(thirds)


def _named_header(table: TextTable) -> int | None:
    """The row that names both ends, if only titles are above it."""
    rows = table.rows
    asked = {name.lower() for name in table.document.options.column_list if not name.isdecimal()}
    if table.document.data.startswith(b"source,target\n") and not asked:
        return 0  # Our own edge tables start so, even where a node is called `source`.
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        if asked and asked <= {cell.lower() for cell in row.cells}:
            return index
        ends = named_ends(row.cells)
        if ends and not _are_data(table, row, [row.cells[end] for end in ends]):
            if index + 1 < len(rows) and named_ends(rows[index + 1].cells):
                following = rows[index + 1]
                if not any(table.recurs(cell, following) for cell in following.cells[:2]):
                    continue  # This one is a title, such as "Links from A to B".
            above = rows[:index]
            if not any(
                len(other.cells) > 1 and _are_data(table, other, other.cells[:2]) for other in above
            ):
                return index
    return None


def _are_data(table: TextTable, row: Row, cells: list[str]) -> bool:
    """Do these cells name nodes: ones that come again, or that look like the names below?"""
    below = [other for other in table.rows if other.offset > row.offset]
    if any(other.cells == row.cells for other in below) and named_ends(row.cells):
        return _has_siblings(cells, below)
    line = table.document.data[row.offset : table.document.next_line(row.offset)]
    if any(cell and table.recurs(cell, row) for cell in cells):
        is_repeated_header = (
            named_ends(row.cells) and b"\n" + line in table.document.data[row.offset :]
        )
        return not is_repeated_header or _has_siblings(cells, below)
    return _has_siblings(cells, below)


def _has_siblings(cells: list[str], rows: list[Row]) -> bool:
    """`user1` and `user2` head no column that goes on with `user3`."""
    stems = {re.sub(r"\d+", "0", cell) for cell in cells if re.search(r"\d", cell)}
    others = (cell for row in rows[:100] for cell in row.cells[:3] if cell not in cells)
    return any(re.sub(r"\d+", "0", cell) in stems for cell in others)


def _count_titles(table: TextTable) -> int:
    """The rows at the top that are too short or too long to belong to the table."""
    rows = table.rows
    usual = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    below = rows[min(len(rows) // 2, _TITLE_ROWS) :]
    numeric = all(is_number(cell) for row in below for cell in row.cells[:2])
    for index, row in enumerate(rows[: min(_TITLE_ROWS, len(rows) - 1)]):
        filled = [cell for cell in row.cells if cell]
        following = rows[index + 1]
        gap = table.document.data[table.document.next_line(row.offset) : following.offset]
        if is_number(filled[0]) and (len(filled) > 1 or not _is_count(table, filled[0])):
            return index
        if len(row.cells) == 1 and usual > 1:
            is_title = is_number(filled[0]) or not table.recurs(filled[0], row)
        elif numeric:
            is_title = len(row.cells) > usual or not any(map(is_number, following.cells[:2]))
            is_title = is_title and not any(
                table.recurs(cell, row) for cell in filled[:2] if not is_number(cell)
            )
        else:
            is_title = len(row.cells) != usual and bool(gap) and not table.recurs(filled[0], row)
        if not is_title:
            return index
    return min(_TITLE_ROWS, len(rows) - 1)


def _is_count(table: TextTable, cell: str) -> bool:
    """Some lists start with the number of nodes or edges on a line of its own."""
    if not cell.isdecimal() or len(cell) > 18 or table.widths[1] > 2:
        return False
    edges = table.widths.total() - table.widths[1]
    named = {name for row in table.rows if len(row.cells) > 1 for name in row.cells[:2]}
    whole = len(table.rows) == table.widths.total()
    return edges > 2 and (
        int(cell) in (edges, len(named)) or (not whole and int(cell) > len(named))
    )


def _header_in_comment(table: TextTable) -> list[str] | None:
    """As STRING and numpy write it."""
    data, first = table.document.data, table.rows[0]
    above = data[: first.offset].rstrip()
    offset = above.rfind(b"\n") + 1
    if above[offset:].lstrip()[:1] not in (b"#", b"%"):
        return None
    line = above[offset:].decode()
    # Names with spaces need their tabs, though the numbers below split at any blank.
    by_tabs = table.dialect.delimiter == BLANKS and line.count("\t") >= len(first.cells) - 1 > 0
    names = [name.strip() for name in line.split("\t")] if by_tabs else table.split_line(offset)
    names[0] = names[0].lstrip("#% ")
    width = max(len(row.cells) for row in table.rows)
    if not names[0] and len(names) > width:
        del names[0]
    asked = {name.lower() for name in table.document.options.column_list}
    ends = named_ends(names, twins=not any(map(is_number, names)))
    is_named = bool(ends or asked & {name.lower() for name in names})
    # Prose has as many words as a row has cells by chance, but not as many tabs or commas.
    is_named = is_named or (width > 3 and table.dialect.delimiter != BLANKS and are_titles(names))
    return names if is_named and width <= len(names) <= width * (1 + (width > 3)) else None


def is_header(
    table: TextTable, first: Row, body: list[Row], ends: tuple[int, int] = (0, 1)
) -> bool:
    """For a first row that does not plainly name the two ends."""
    if not body or len(first.cells) < 2:
        return False
    points = _points_for_header(table, first, body, [first.cells[end] for end in ends])
    names = " and ".join(quote(first.cells[end], 20) for end in ends)
    rivals = [Rival(points, {"header": True}), Rival(0, {"header": False})]
    question = f"{names} could be column names or an edge"
    return decide(table.document, question, first.offset, rivals)["header"]


def _points_for_header(table: TextTable, first: Row, body: list[Row], ends: list[str]) -> float:
    if not ends[0] and all(row.cells[0] for row in body):
        return 12  # The empty corner above row numbers.
    if counts_up(first.cells) and first.cells[0] == "0":  # pandas' default names
        return -12 if any(is_number(cell) for row in body for cell in row.cells[:2]) else 12
    if all(map(is_number, ends)):
        return -12
    # pandas calls a column of values 0, as in `level_0,level_1,0`.
    is_stacked = first.cells[2:] == ["0"] and _sounds_like_header(first.cells, ends, body)
    columns = profile([row.cells for row in body], first.cells[: 2 if is_stacked else None])
    columns = [column for column in columns if column.name]
    typed = [column.name for column in columns if column.span or column.kind == "date"]
    are_values = {is_number(name) or is_time(name) or name in PLACEHOLDERS for name in typed}
    points = 6.0 * (False in are_values) - 6 * (True in are_values)
    points -= 12 * any(table.recurs(cell, first) for cell in ends if not is_number(cell))
    texts = [column for column in columns if column.kind == "text"]
    points -= 3 * any(column.name in column.uses for column in texts)
    if _has_siblings(ends, body):
        return points - 4
    if texts and all(_stands_apart(column) for column in texts):
        points += 2
    points += 4 * _sounds_like_header(first.cells, ends, body)
    return points - 2 * (_resembles_body(ends, body) or _lone_share(body) > _USUAL_LONE_SHARE)


def _stands_apart(column: Column) -> bool:
    """Is the top cell a word above codes with digits, or a stranger among a few categories?"""
    if column.name in column.uses or len(column.cells) < _ROWS_TO_TELL:
        return False
    are_codes = all("0" in shape for shape in column.shapes) and "0" not in shape_of(column.name)
    return are_codes or column.is_category


def numbers_its_columns(table: TextTable) -> bool:
    """Is the first row a header like `name,friend1,friend2`, or pandas' `,0,1,2`?"""
    if len(table.rows) < 3:
        return False
    first, *body = table.rows
    corner, *names = first.cells
    if not is_series(names) or any(len(row.cells) > len(first.cells) for row in body):
        return False
    if corner and (is_number(corner) or table.recurs(corner, first)):
        return False
    if is_number(names[0]):
        return not corner or corner == "index" or (len(corner) > 1 and is_about_nodes(corner))
    if any(table.recurs(name, first) for name in names) or _has_siblings(names, body):
        return False
    is_numbered = any(
        cell[-1:].isdecimal() and not is_number(cell) for row in body for cell in row.cells
    )
    return not is_numbered or is_about_nodes(names[0][:-1])


def _sounds_like_header(cells: list[str], ends: list[str], body: list[Row]) -> bool:
    lowered = [cell.lower() for cell in ends]
    if min(map(len, ends)) < 2:
        # `u,v` is a header above longer names, and an edge among other letters.
        is_shortest = all(len(cell) > 1 for row in body for cell in row.cells[:2])
        return is_shortest and named_ends(lowered, twins=True) is not None
    is_named = named_ends(cells, twins=True) is not None or any(map(is_attribute, cells[1:]))
    return is_named or lowered in _PLAIN_HEADERS or all(map(is_about_nodes, ends))


def _resembles_body(ends: list[str], body: list[Row]) -> bool:
    """Codes of one shape, such as YAL001C or JFK, or single letters."""
    shapes = Counter(shape_of(cell) for row in body for cell in row.cells[:2])
    return all(shapes[shape] >= (1 if "0" in shape else len(body)) for shape in map(shape_of, ends))


def _lone_share(rows: list[Row]) -> float:
    uses = Counter(cell for row in rows for cell in row.cells[:2])
    whole = len(rows) < 1000  # In a part of a file, edges only seem to be alone.
    return whole * sum(all(uses[cell] == 1 for cell in row.cells[:2]) for row in rows) / len(rows)


def _refuse_second_header(table: TextTable, header: Row, body: list[Row]) -> None:
    """A row of units, or the header again where files were joined, would become an edge."""
    document = table.document
    line = document.data[header.offset : document.next_line(header.offset)]
    again = document.data.find(b"\n" + line, header.offset, table.stop)
    if again >= 0 and document.options.header is None:
        raise document.error("the header is repeated here; remove this line", again + 1)
    first, rest = body[0], body[1:]
    columns = profile([row.cells for row in rest])[: len(first.cells)]
    numeric = [at for at, column in enumerate(columns) if column.span]
    if len(rest) > 2 and numeric and not any(map(is_number, first.cells)):
        filled = [cell for cell in first.cells if cell]
        if any(first.cells[column] for column in numeric) and not any(
            table.recurs(cell, first) for cell in filled
        ):
            raise document.error("this looks like a second header row; remove it", first.offset)
