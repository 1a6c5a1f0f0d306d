"""Splits a row of a GDF file into cells, which may stand in double or in single quotes."""

import re
from functools import cache

_QUOTES = (b'"', b"'")
_ANY_QUOTE = re.compile(rb"[\"']")
_CELL = rb"""
    [ \t]*+
    (?: " ( (?: [^"]++ | "" )*+ ) "                         # 1: quoted as in CSV
      | " ( %b ) "                                          # 2: with unescaped quotes inside
      | ' ( %b ) '                                          # 3: the same in single quotes
      | ' ( (?: [^'\\]++ | '' | \\'? )*+ ) '                # 4: in single quotes, on several lines
      | ( [^,\n]*+ )                                        # 5: unquoted
    )
    [ \t]*+ [,\n]
"""
# Writers seldom escape quotes, so one closes a cell only before a comma or the line's end.
_UP_TO_CLOSING_QUOTE = rb"(?: [^%b\n]++ | %b (?![ \t]*+[,\n]) )*+"
_NOTHING = rb"(?!)"
_QUOTE_BY_GROUP = {1: '"', 2: '"', 3: "'", 4: "'"}


def split_row(data: bytes, offset: int) -> tuple[list[str], int]:
    """Return the cells of the row that starts at an offset, and the offset of the next row."""
    line_end = data.index(b"\n", offset)
    if not _ANY_QUOTE.search(data, offset, line_end):
        return [cell.strip() for cell in data[offset:line_end].decode().split(",")], line_end + 1
    cells = []
    unclosed: frozenset[bytes] = frozenset()
    while cell := _cell_pattern(unclosed).match(data, offset):
        group = cell.lastindex or 0
        text = cell[group].decode().strip()
        if mark := _QUOTE_BY_GROUP.get(group):
            # A quote inside a cell may be escaped by doubling it, or by a backslash.
            text = text.replace(mark + mark, mark).replace(f"\\{mark}", mark)
        elif cell[group].startswith(_QUOTES):
            unclosed |= {cell[group][:1]}
        cells.append(text)
        offset = cell.end()
        if cell[0].endswith(b"\n"):
            break
        if offset > line_end:  # A quoted cell has led to another line.
            line_end = data.index(b"\n", offset)
            unclosed = frozenset()
    return cells, offset


@cache
def _cell_pattern(unclosed: frozenset[bytes]) -> re.Pattern[bytes]:
    """Return the pattern of a cell, given the quotes that the rest of its line never closes.

    Seeking their end again from every cell would take time in the square of the line's length.
    """
    insides = [
        _NOTHING if mark in unclosed else _UP_TO_CLOSING_QUOTE % (mark, mark) for mark in _QUOTES
    ]
    return re.compile(_CELL % tuple(insides), re.VERBOSE)
