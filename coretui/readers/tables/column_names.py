"""Gives the columns of a table distinct names, even where titles are missing or repeated."""

from collections.abc import Container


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
