"""Names the columns of a table, and finds those that the user names.

A column's *number* is the one that it has in the file, from 1. Its *position* is its place, from 0,
among the columns that are read. The two differ by more than 1 where columns are empty or dropped.
"""

from collections.abc import Container, Sequence

from coretui.runtime.errors import InputError, quote

_MOST_NUMBER_DIGITS = 9
_LONGEST_TITLE_LIST = 80


def column_name(title: str, number: int, taken: Container[str]) -> str:
    """Return a name that is not `taken` for the column with this title and number.

    That is the title if possible, and otherwise one like `col3`. An earlier column may have just
    that as its title, in which case underscores are added: `col3_`.
    """
    if title and title not in taken:
        return title
    name = f"col{number}"
    while name in taken:
        name += "_"
    return name


def describe_column(title: str, number: int) -> str:
    """Return a column's number for a notice, with its title if it has one."""
    return f"{number} ({title})" if title else str(number)


def as_column_number(asked: str) -> int | None:
    """Return the number that the user gave for a column, or None if it is a title."""
    if asked.isdecimal() and len(asked) <= _MOST_NUMBER_DIGITS:
        return int(asked)
    return None


def find_title(asked: str, titles: Sequence[str]) -> int | None:
    """Return the position of a title, or else of one that differs only in case, or else None."""
    if asked in titles:
        return titles.index(asked)
    lower_titles = [title.lower() for title in titles]
    if asked.lower() in lower_titles:
        return lower_titles.index(asked.lower())
    return None


def find_column(asked: str, titles: Sequence[str], numbers: Sequence[int]) -> int:
    """Return the position of a column that the user gave by number or by title, or raise.

    `numbers` has the number of the column at each position.
    """
    number = as_column_number(asked)
    if number is not None and number in numbers:
        return numbers.index(number)
    position = find_title(asked, titles)
    if position is not None:
        return position

    if titles:
        known = quote(", ".join(titles), _LONGEST_TITLE_LIST)
    elif numbers and numbers[-1] - numbers[0] < len(numbers):
        known = f"{numbers[0]} to {numbers[-1]}"
    else:
        known = quote(", ".join(map(str, numbers)), _LONGEST_TITLE_LIST)
    raise InputError(f"there is no column {quote(asked)}; the columns are {known}")
