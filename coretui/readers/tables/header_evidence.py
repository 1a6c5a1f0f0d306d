"""Weighs whether a table's first row is a header or data, where its words do not settle that.

Positive points speak for a header and negative ones for data, on the scale of `rivals`: with less
than CLEAR_LEAD either way, the user is asked. A winner with a real sign against it, or only a
weak one for it, is a guess, and gets a warning. The values are judgements of how telling each sign
is, not estimates from data. The ends of a row are the two cells that would name an edge's nodes.
"""

import re
from collections import Counter
from itertools import pairwise, starmap

from coretui.graph.cells import PLACEHOLDERS
from coretui.readers.tables.profile import ColumnProfile, profile_columns, shape_of
from coretui.readers.tables.rivals import CLEAR_LEAD, Rival, decide, guess
from coretui.readers.tables.separators import Row
from coretui.readers.tables.text_table import TextTable
from coretui.readers.tables.title_words import are_foreign_ends, is_foreign_title
from coretui.readers.tables.vocabulary import (
    counts_up,
    is_about_nodes,
    is_attribute,
    is_fraction,
    is_number,
    is_series,
    is_time,
    named_ends,
    names_node_and_relative,
)
from coretui.runtime.errors import quote

_SURELY_HEADER = 12
_SURELY_DATA = -12
_END_RECURS = -12
"""A title does not come again as a cell. This is as much as all signs of a header together."""
_WORD_ABOVE_VALUES = 6
"""A column of numbers or dates starts with a word."""
_VALUE_ABOVE_VALUES = -6
"""Such a column starts with one more value. This cancels a word above another column."""
_SOUNDS_LIKE_TITLES = 4
"""The cells are words that titles often have. That decides, even against a weak sign of data."""
_NUMBERED_SIBLINGS = -4
"""The ends are numbered like names below, which also explains why they sound like titles."""
_TEXT_RECURS_IN_COLUMN = -3
"""Some cell, perhaps of an attribute, comes again in its own column."""
_UNLIKE_COLUMNS = CLEAR_LEAD
"""Each text cell is unlike those below it. This weak sign just decides if nothing else speaks."""
_FITS_AS_EDGE = -CLEAR_LEAD
"""The row would not stand out as an edge. This too just decides if nothing else speaks."""

_USUAL_ISOLATED_SHARE = 0.2
"""Above this share of edges that touch no other, one more such edge is no surprise."""
_ROWS_OF_PARTIAL_SAMPLE = 1000
"""So many rows are probably only the start of the file, where edges only seem to be isolated."""
_ROWS_TO_KNOW_COLUMN = 10
"""Fewer rows do not show what is usual in a column."""
_ROWS_TO_TRUST_CODES = 50
"""If so many rows have only names with digits, a row of plain words above them is no edge."""
_ROWS_SEARCHED_FOR_SIBLINGS = 100
_COLUMNS_SEARCHED_FOR_SIBLINGS = 3
_LONGEST_QUOTED_NAME = 20

# These are titles only as they stand: "left amygdala" and "right amygdala" are nodes.
_PLAIN_HEADERS = (["first", "second"], ["left", "right"], ["home", "away"])
_MOST_TITLES_SOUGHT = 200  # Each is a search of the whole file.
_DIGITS = re.compile(r"\d+")
_TWO_ROLES = re.compile(r"(\w{3,40})[eo]r \1e[ed]", re.IGNORECASE)
"""Two words such as `mentor mentee` or `regulator regulated`."""


def is_header(
    table: TextTable, first: Row, body: list[Row], ends: tuple[int, int] = (0, 1)
) -> bool:
    """Return whether the first row is a header, with a warning if that is only a guess.

    `ends` are column positions. Raises `Unclear` if neither answer is the more likely.
    """
    if not body or len(first.cells) < 2:
        return False
    end_cells = [first.cells[end] for end in ends]
    points = _points_for_header(table, first, body, ends)
    rivals = [Rival(points, {"header": True}), Rival(0, {"header": False})]
    names = " and ".join(quote(cell, _LONGEST_QUOTED_NAME) for cell in end_cells)
    question = f"{names} could be column names or an edge"
    if abs(points) >= CLEAR_LEAD and _is_doubtful(table, first, body, end_cells, points):
        has_header = points > 0
        outcome = "column names, not as an edge" if has_header else "an edge, not as column names"
        guess(table.document, f"{names} were read as {outcome}", [{"header": not has_header}])
        return has_header
    return decide(table.document, question, first.offset, rivals)["header"]


def are_titles_of_ends(ends: list[str]) -> bool:
    """Return whether both cells are words for ends or for nodes, in any language that is known."""
    if named_ends(ends) or are_foreign_ends(*ends):
        return True
    if min(map(len, ends)) < 2:
        return False
    return all(is_about_nodes(cell) or is_foreign_title(cell) for cell in ends)


def has_edge_header(table: TextTable) -> bool:
    """Return whether the first row has titles for both ends, which never recur as cells."""
    first = table.rows[0]
    ends = named_ends(first.cells)
    return ends is not None and not any(table.recurs(first.cells[end], first) for end in ends)


def numbers_its_columns(table: TextTable) -> bool:
    """Return whether the first row is a header like `name,friend1,friend2`, or pandas' `,0,1,2`."""
    if len(table.rows) < 3:
        return False
    first, *body = table.rows
    corner, *titles = first.cells
    if not is_series(titles) or any(len(row.cells) > len(first.cells) for row in body):
        return False
    if corner and (is_number(corner) or table.recurs(corner, first)):
        return False
    if is_number(titles[0]):
        return corner in ("", "index") or (len(corner) > 1 and is_about_nodes(corner))
    sought = titles[:_MOST_TITLES_SOUGHT]
    if any(table.recurs(title, first) for title in sought) or has_numbered_siblings(sought, body):
        return False
    # Where nodes have names such as `b7`, the cells a1 and a2 may be nodes too.
    has_numbered_names = any(
        cell[-1:].isdecimal() and not is_number(cell) for row in body for cell in row.cells
    )
    stem = titles[0][:-1]
    return not has_numbered_names or is_about_nodes(stem)


def has_numbered_siblings(cells: list[str], rows: list[Row]) -> bool:
    """Return whether the rows have a name that differs from one of the cells only in its numbers.

    `user1` and `user2` are nodes, not titles, if the table goes on with `user3`.
    """
    stems = {_DIGITS.sub("0", cell) for cell in cells if _DIGITS.search(cell)}
    if not stems:
        return False
    for row in rows[:_ROWS_SEARCHED_FOR_SIBLINGS]:
        for cell in row.cells[:_COLUMNS_SEARCHED_FOR_SIBLINGS]:
            if cell not in cells and _DIGITS.sub("0", cell) in stems:
                return True
    return False


def _points_for_header(
    table: TextTable, first: Row, body: list[Row], end_columns: tuple[int, int]
) -> float:
    ends = [first.cells[column] for column in end_columns]
    if not ends[0] and all(row.cells[0] for row in body):
        return _SURELY_HEADER  # It starts with the empty corner above row numbers.
    if counts_up(first.cells) and first.cells[0] == "0":
        # These are pandas' default titles, unless the nodes are numbers too.
        has_numeric_names = any(is_number(cell) for row in body for cell in row.cells[:2])
        return _SURELY_DATA if has_numeric_names else _SURELY_HEADER
    if all(map(is_number, ends)):
        return _SURELY_DATA

    columns = _columns_below(first, body, ends)
    text_columns = [column for column in columns if column.kind == "text"]
    points = _points_above_values(columns)
    if any(column.title in column.counts for column in text_columns):
        points += _TEXT_RECURS_IN_COLUMN
    # Words that are titles only in some tables count only if no sign of data has been seen.
    may_be_titles = points >= 0 and are_titles_of_ends(ends)
    recurs_harmlessly = may_be_titles and _recur_only_as_values(ends, body, end_columns)
    if not recurs_harmlessly and _any_recurs(table, first, ends):
        points += _END_RECURS
    if has_numbered_siblings(ends, body):
        return points + _NUMBERED_SIBLINGS
    if text_columns and all(map(_is_unlike_its_title, text_columns)):
        points += _UNLIKE_COLUMNS
    if may_be_titles or _sounds_like_header(first.cells, ends, body):
        points += _SOUNDS_LIKE_TITLES
    if _resembles_body(ends, body) or _isolated_edge_share(body) > _USUAL_ISOLATED_SHARE:
        points += _FITS_AS_EDGE
    return points


def _any_recurs(table: TextTable, first: Row, ends: list[str]) -> bool:
    return any(table.recurs(cell, first) for cell in ends if not is_number(cell))


def _recur_only_as_values(ends: list[str], body: list[Row], end_columns: tuple[int, int]) -> bool:
    """Return whether the ends recur, but only in columns that hold no nodes.

    That is so in `person,friend,type`, where `friend` is also one of the types.
    """
    profiles = profile_columns([row.cells for row in body])
    holders = [
        at for at, column in enumerate(profiles) if not column.counts.keys().isdisjoint(ends)
    ]
    if not holders or not set(holders).isdisjoint(end_columns):
        return False
    # A column that shares other values with the ends holds nodes, as in an adjacency list.
    names = {name for at in end_columns if at < len(profiles) for name in profiles[at].counts}
    return all(names.isdisjoint(profiles[at].counts) for at in holders)


def _is_doubtful(
    table: TextTable, first: Row, body: list[Row], ends: list[str], points: float
) -> bool:
    """Return whether the reading that the points favour is only a guess."""
    if points > 0:
        return points < _SURELY_HEADER and _may_be_edge(table, first, body, ends, points)
    if all(map(is_number, ends)):
        return _may_be_default_titles(first, body)
    return _may_be_header(table, first, body, ends)


def _may_be_edge(
    table: TextTable, first: Row, body: list[Row], ends: list[str], points: float
) -> bool:
    """Return whether a row that won as a header did so by one weak sign, or recurs as a value."""
    if points >= _WORD_ABOVE_VALUES:
        return False
    if _any_recurs(table, first, ends):
        return True
    has_more_titles = any(is_attribute(cell) or is_about_nodes(cell) for cell in first.cells[2:])
    if has_more_titles or are_foreign_ends(*ends):
        return False
    if are_titles_of_ends(ends):
        # Chef and Ami may be names. The points are fewer if the row would fit as an edge.
        return points < _SOUNDS_LIKE_TITLES and not _sounds_like_header(first.cells, ends, body)
    if _sounds_like_header(first.cells, ends, body):
        # One word such as Price or Day is not enough, since it may as well be a name.
        return is_attribute(ends[1]) and not (is_attribute(ends[0]) or is_about_nodes(ends[0]))
    has_only_codes = all(_DIGITS.search(cell) for row in body for cell in row.cells[:2])
    has_numbers = any(is_number(cell) for cell in body[0].cells)
    return not has_numbers and not (has_only_codes and len(body) >= _ROWS_TO_TRUST_CODES)


def _may_be_header(table: TextTable, first: Row, body: list[Row], ends: list[str]) -> bool:
    """Return whether a row that won as an edge has a sign of being a header all the same."""
    if has_numbered_siblings(ends, body):
        return False
    if are_titles_of_ends(ends):
        return True
    if any(map(is_number, first.cells)):
        return False
    if any(map(is_attribute, first.cells[2:])) and _is_unique_after_ends(first, body):
        return True
    if _any_recurs(table, first, ends) or any(map(_DIGITS.search, first.cells)):
        return False
    if not _is_unique_after_ends(first, body):
        return False
    if _TWO_ROLES.fullmatch(" ".join(ends)):
        return True
    # The row would be an edge that touches no other. That is no surprise among others like it.
    styles = {_letter_case(cell) for row in body for cell in row.cells[:2]}
    is_written_alike = styles.issuperset(map(_letter_case, ends))
    return not is_written_alike or _isolated_edge_share(body) <= _USUAL_ISOLATED_SHARE


def _is_unique_after_ends(first: Row, body: list[Row]) -> bool:
    """Return whether none of a row's cells after the second comes again in the rows below."""
    others = set(first.cells[2:]) - {""}
    return all(others.isdisjoint(row.cells) for row in body)


def _may_be_default_titles(first: Row, body: list[Row]) -> bool:
    """Return whether a row is pandas' `0,1,2`, and that 2 stands above fractions or words."""
    if len(first.cells) < 3 or first.cells[0] != "0" or not counts_up(first.cells):
        return False
    thirds = [row.cells[2] for row in body if len(row.cells) > 2]
    if len(thirds) < _ROWS_TO_KNOW_COLUMN:
        return False
    return all(is_fraction(cell) or not cell.lstrip("-").isdecimal() for cell in thirds)


def _letter_case(cell: str) -> tuple[bool, bool]:
    """Return whether a cell is all in lower case, and whether it is all in upper case."""
    return cell.islower(), cell.isupper()


def _columns_below(first: Row, body: list[Row], ends: list[str]) -> list[ColumnProfile]:
    """Return the profiles of the columns below the first row's filled cells, titled by those."""
    titles = first.cells
    # pandas titles a column of values 0, as in `level_0,level_1,0`. That 0 is no sign of data.
    if titles[2:] == ["0"] and _sounds_like_header(titles, ends, body):
        titles = titles[:2]
    columns = profile_columns([row.cells for row in body], titles)
    return [column for column in columns if column.title]


def _points_above_values(columns: list[ColumnProfile]) -> float:
    """Return the points for what the first row has above the columns of numbers and dates."""
    tops = [column.title for column in columns if column.number_range or column.kind == "date"]
    are_values = [is_number(top) or is_time(top) or top in PLACEHOLDERS for top in tops]
    points = 0.0
    if not all(are_values):
        points += _WORD_ABOVE_VALUES
    if any(are_values):
        points += _VALUE_ABOVE_VALUES
    return points


def _is_unlike_its_title(column: ColumnProfile) -> bool:
    """Return whether the title is a word above codes with digits, or not one of few categories."""
    if column.title in column.counts or len(column.cells) < _ROWS_TO_KNOW_COLUMN:
        return False
    all_have_digits = all("0" in shape for shape in column.shapes)
    title_has_digits = "0" in shape_of(column.title)
    return (all_have_digits and not title_has_digits) or column.is_category


def _sounds_like_header(cells: list[str], ends: list[str], body: list[Row]) -> bool:
    """Return whether a row's cells are words that titles often have."""
    lower_ends = [cell.lower() for cell in ends]
    if min(map(len, ends)) < 2:
        # `u,v` is a header above longer names, and an edge among other letters.
        are_names_longer = all(len(cell) > 1 for row in body for cell in row.cells[:2])
        return are_names_longer and named_ends(lower_ends, twins=True) is not None
    return (
        named_ends(cells, twins=True) is not None
        or any(map(is_attribute, cells[1:]))
        or any(starmap(names_node_and_relative, pairwise(cells)))
        or lower_ends in _PLAIN_HEADERS
        or all(map(is_about_nodes, ends))
    )


def _resembles_body(ends: list[str], body: list[Row]) -> bool:
    """Return whether the ends have the shapes of the names below, as codes like YAL001C do.

    One match is enough for a shape with digits. A shape of mere letters, such as JFK's, is common
    among words, so it has to be that of half the names.
    """
    shape_counts = Counter(shape_of(cell) for row in body for cell in row.cells[:2])
    for shape in map(shape_of, ends):
        least_matches = 1 if "0" in shape else len(body)
        if shape_counts[shape] < least_matches:
            return False
    return True


def _isolated_edge_share(rows: list[Row]) -> float:
    """Return the share of rows whose ends are in no other row; 0 if the rows are only a sample."""
    if len(rows) >= _ROWS_OF_PARTIAL_SAMPLE:
        return 0
    degrees = Counter(cell for row in rows for cell in row.cells[:2])
    isolated = [row for row in rows if all(degrees[cell] == 1 for cell in row.cells[:2])]
    return len(isolated) / len(rows)
