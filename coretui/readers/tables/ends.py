"""Which two columns of an edge table hold the ends."""

from coretui.readers.tables.evidence import Pair, points_for_node_table, score_pairs, usual_ends
from coretui.readers.tables.headers import Heading
from coretui.readers.tables.layouts import layout_of
from coretui.readers.tables.profile import Column, profile
from coretui.readers.tables.rivals import CLEAR_LEAD, Rival, ask, decide
from coretui.readers.tables.rows import BLANKS
from coretui.readers.tables.text_table import TextTable
from coretui.readers.tables.vocabulary import is_default_name, is_target_first
from coretui.runtime.errors import quote

_LEAST_POINTS = -3
_LEAST_POINTS_ELSEWHERE = 3
"""For a pair out of the usual place, since being less unfit than the usual one is no evidence."""
_ROWS_FOR_FULL_LEAD = 30
_UNCLEAR = "it is not clear which columns hold the two ends"
_NODE_TABLE = (
    "this looks like a node table, which goes to --nodes beside a file of edges, "
    "but it may have two ends"
)


def choose_ends(table: TextTable, heading: Heading) -> Pair:
    """The source's column and the target's, from 0."""
    document, names = table.document, heading.names
    if asked := document.options.column_list:
        return _find_columns(table, heading, asked)
    if known := layout_of(names, [row.cells for row in heading.body]):
        layout, names = known
        document.choices["layout"] = layout.title
        heading.names = names
        return names.index(layout.ends[0]), names.index(layout.ends[1])
    widest = max(len(row.cells) for row in heading.body)
    if widest < 2 or (not names and (widest == 2 or table.is_konect)):
        return 0, 1
    if names and all(map(is_default_name, names)):
        names = None
    columns = profile(table.sample_across(heading.body), names)
    scores = score_pairs(columns, bool(names))
    if document.options.format and not names and (0, 1) in scores:
        scores[0, 1] += CLEAR_LEAD  # The user calls it a plain edge list.
    rivals = [
        Rival(scores[pair], {"columns": ",".join(str(table.margin + end + 1) for end in pair)})
        for pair in sorted(scores, key=lambda pair: -scores[pair])
    ]
    best, offset = rivals[0].points, heading.body[0].offset
    a, b = max(scores, key=scores.__getitem__)
    if question := _doubt(table, columns, (a, b), best, bool(names)):
        raise ask(document, question, offset, [rival.settings for rival in rivals])
    # A few rows hold little evidence either way, and a wrong reading of them is plain to see.
    lead = CLEAR_LEAD * min(1, 0.4 + len(heading.body) / _ROWS_FOR_FULL_LEAD)
    decide(document, _UNCLEAR, offset, rivals, lead)
    return (b, a) if is_target_first(columns[a].name, columns[b].name) else (a, b)


def _doubt(table: TextTable, columns: list[Column], best: Pair, points: float, named: bool) -> str:
    """Why even the best pair may be no ends."""
    if named and points_for_node_table(columns) > points:
        return _NODE_TABLE
    is_plain = best == (0, 1) and not columns[0].uses.keys().isdisjoint(columns[1].uses)
    words = sum(column.kind == "text" for column in columns)
    if not named and table.dialect.delimiter == BLANKS and words > 3 and not is_plain:
        return "names with spaces need quotes or another separator, but these may be columns"
    is_lone = len(columns) == 2 and not columns[0].name and columns[0].kind == "counter"
    least: float = _LEAST_POINTS
    if best != usual_ends(columns, named):
        has_counter = any(columns[end].span and columns[end].is_key for end in best)
        least = _LEAST_POINTS_ELSEWHERE + CLEAR_LEAD * has_counter
    return _UNCLEAR if is_lone or (points < least and len(columns) > 2) else ""


def _find_columns(table: TextTable, heading: Heading, asked: list[str]) -> Pair:
    source, target = (find_column(table, heading, name) for name in asked)
    if source == target:
        raise table.document.error("--columns names the same column twice")
    return source, target


def find_column(table: TextTable, heading: Heading, asked: str) -> int:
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
