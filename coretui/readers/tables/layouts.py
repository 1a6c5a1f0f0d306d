"""Recognises the tables of well-known databases, whose end columns need no guessing."""

import re
from typing import NamedTuple


class Layout(NamedTuple):
    """A well-known table. It is recognised by its titles, or if it has no header, by its rows."""

    name: str
    """The database or program that writes it."""
    ends: tuple[str, str]
    """The titles of the source's column and the target's."""
    other_titles: tuple[str, ...] = ()
    """Further titles that the header must have, where those of the ends are too common."""
    supplied_titles: str = ""
    """For a table without a header, the titles to give its columns, separated by spaces."""
    row_pattern: str = ""
    """For a table without a header, what each row matches once its cells are joined by commas."""


LAYOUTS = (
    Layout("BioGRID", ("Official Symbol Interactor A", "Official Symbol Interactor B")),
    Layout("BioGRID", ("OFFICIAL_SYMBOL_A", "OFFICIAL_SYMBOL_B")),
    Layout("BioGRID chemicals", ("Official Symbol", "Chemical Name")),
    Layout("PSI-MITAB", ("ID(s) interactor A", "ID(s) interactor B")),
    Layout("PSI-MITAB", ("ID Interactor A", "ID Interactor B")),
    Layout(
        "PSI-MITAB",
        ("a", "b"),
        supplied_titles="a b",
        row_pattern=r"(?:[\w /-]+:[^,]+,){2}.*psi-mi:.*taxid:.*",
    ),
    Layout("STRING", ("preferredName_A", "preferredName_B")),
    Layout("Neo4j", ("_start", "_end")),
    Layout("Neo4j", ("start", "end"), other_titles=("start.labels", "end.labels")),
    Layout("Neo4j", (":START_ID", ":END_ID")),
    Layout(
        "OpenFlights",
        ("source", "destination"),
        supplied_titles=(
            "airline airline_id source source_id destination destination_id "
            "codeshare stops equipment"
        ),
        row_pattern=r"\w{2,3},(?:\d+|\\N)(?:,[A-Z0-9]{3,4},(?:\d+|\\N)){2},Y?,\d(?:,.*)?",
    ),
    Layout(
        "SocioPatterns",
        ("i", "j"),
        supplied_titles="time i j class_i class_j",
        # Contacts are recorded every 20 seconds, between two people who each have a class.
        row_pattern=r"\d*[02468]0,\d+,\d+(?:,\w*[^\W\d][\w*]*){2}",
    ),
)
_FEWEST_ROWS = 20
"""Fewer rows could match a pattern by chance."""


def find_layout(titles: list[str] | None, rows: list[list[str]]) -> tuple[Layout, list[str]] | None:
    """Return the layout that a table has and the titles of its columns, or None if it has none."""
    for layout in LAYOUTS:
        if titles and _matches_titles(layout, titles):
            return layout, titles
        if not titles and _matches_rows(layout, rows):
            return layout, layout.supplied_titles.split()
    return None


def _matches_titles(layout: Layout, titles: list[str]) -> bool:
    return not layout.row_pattern and {*layout.ends, *layout.other_titles} <= set(titles)


def _matches_rows(layout: Layout, rows: list[list[str]]) -> bool:
    if not layout.row_pattern or len(rows) < _FEWEST_ROWS:
        return False
    return all(re.fullmatch(layout.row_pattern, ",".join(row)) for row in rows)
