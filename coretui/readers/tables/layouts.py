"""Well-known downloads, whose ends need no guessing."""

import re
from typing import NamedTuple


class Layout(NamedTuple):
    title: str
    ends: tuple[str, str]
    columns: str = ""
    """For a file without a header: the names of its columns,"""
    row: str = ""
    """and a pattern that its rows match, with their cells joined by commas."""
    also: tuple[str, ...] = ()
    """Further titles that it has, where those of the ends are too common."""


LAYOUTS = (
    Layout("BioGRID", ("Official Symbol Interactor A", "Official Symbol Interactor B")),
    Layout("BioGRID", ("OFFICIAL_SYMBOL_A", "OFFICIAL_SYMBOL_B")),
    Layout("BioGRID chemicals", ("Official Symbol", "Chemical Name")),
    Layout("PSI-MITAB", ("ID(s) interactor A", "ID(s) interactor B")),
    Layout("PSI-MITAB", ("ID Interactor A", "ID Interactor B")),
    Layout("PSI-MITAB", ("a", "b"), "a b", r"(?:[\w /-]+:[^,]+,){2}.*psi-mi:.*taxid:.*"),
    Layout("STRING", ("preferredName_A", "preferredName_B")),
    Layout("Neo4j", ("_start", "_end")),
    Layout("Neo4j", ("start", "end"), also=("start.labels", "end.labels")),
    Layout("Neo4j", (":START_ID", ":END_ID")),
    Layout(
        "OpenFlights",
        ("source", "destination"),
        "airline airline_id source source_id destination destination_id codeshare stops equipment",
        r"\w{2,3},(?:\d+|\\N)(?:,[A-Z0-9]{3,4},(?:\d+|\\N)){2},Y?,\d(?:,.*)?",
    ),
    Layout(
        "SocioPatterns",
        ("i", "j"),
        "time i j class_i class_j",
        r"\d*[02468]0,\d+,\d+(?:,\w*[^\W\d][\w*]*){2}",
    ),
)
_FEWEST_ROWS = 20


def layout_of(names: list[str] | None, rows: list[list[str]]) -> tuple[Layout, list[str]] | None:
    """The layout, and the names of the columns."""
    for layout in LAYOUTS:
        if names and not layout.row and {*layout.ends, *layout.also} <= set(names):
            return layout, names
        if (
            not names
            and layout.row
            and len(rows) >= _FEWEST_ROWS
            and all(re.fullmatch(layout.row, ",".join(row)) for row in rows)
        ):
            return layout, layout.columns.split()
    return None
