"""Chooses the two columns of an edge table that hold the ends (the end nodes) of each edge.

The user's choice comes first, then a well-known layout. Otherwise each pair of columns is scored
by `evidence`, and the best is taken if it is good enough and leads clearly. Failing that, the user
is asked, unless the table looks like a plain weighted list. That is read as one, with a warning.
"""

from coretui.readers.tables.evidence import (
    Pair,
    count_shared,
    points_for_node_table,
    score_pairs,
    usual_ends,
)
from coretui.readers.tables.headers import Heading
from coretui.readers.tables.layouts import find_layout
from coretui.readers.tables.profile import ColumnProfile, profile_columns
from coretui.readers.tables.rivals import (
    CLEAR_LEAD,
    Rival,
    Settings,
    ask,
    decide,
    guess,
    leads_clearly,
)
from coretui.readers.tables.rows import BLANKS
from coretui.readers.tables.text_table import TextTable
from coretui.readers.tables.vocabulary import (
    is_default_name,
    is_target_first,
    names_node_and_relative,
)
from coretui.runtime.errors import quote
from coretui.runtime.mentions import mention

_LEAST_POINTS_IN_USUAL_PLACE = -3
"""The first plausible columns are taken even against some evidence, as ends mostly stand there."""
_LEAST_POINTS_ELSEWHERE = 3
"""Any other pair needs evidence of its own: being less unfit than the usual pair is not enough."""

# A few rows hold little evidence either way, and a wrong reading of them is plain to see. So the
# lead that is needed starts at a share of CLEAR_LEAD, and grows with each row until it is whole.
_LEAST_LEAD_SHARE = 0.4
_ROWS_PER_WHOLE_LEAD = 30

_MOST_WORD_COLUMNS = 3
"""More columns of words than this, between blanks, may be names that were split at their spaces."""
_MOST_POSITION_DIGITS = 9
_LONGEST_TITLE_LIST = 80

_TAKEN_AS_WEIGHTED_LIST = "the first two columns were taken as the ends, which is a guess"
_UNCLEAR = "it is not clear which columns hold the two ends"
_NODE_TABLE = (
    f"this looks like a node table, which goes to {mention('nodes')} beside a file of edges, "
    "but it may have two ends"
)
_SPLIT_NAMES = "names with spaces need quotes or another separator, but these may be columns"


def choose_ends(table: TextTable, heading: Heading) -> Pair:
    """Return the source's column and the target's, from 0, or raise `Unclear`.

    A well-known layout is recorded in `heading`, together with the titles that it supplies.
    """
    document = table.document
    if document.options.column_list:
        return _find_asked_columns(table, heading)

    known = find_layout(heading.titles, [row.cells for row in heading.body])
    if known:
        layout, titles = known
        document.choose("layout", layout.name)
        heading.layout = layout
        heading.titles = titles
        source, target = layout.ends
        return titles.index(source), titles.index(target)

    widest = max(len(row.cells) for row in heading.body)
    if widest < 2:
        return 0, 1
    if not heading.titles and (widest == 2 or table.is_konect):
        return 0, 1
    return _choose_by_evidence(table, heading)


def settings_for_ends(table: TextTable, ends: Pair) -> Settings:
    """Return the settings with which a user would choose these two columns."""
    return {"columns": ",".join(str(table.column_number(end)) for end in ends)}


def _choose_by_evidence(table: TextTable, heading: Heading) -> Pair:
    document = table.document
    titles = heading.titles
    if titles and all(map(is_default_name, titles)):
        titles = None
    has_header = bool(titles)
    columns = profile_columns(table.sample_across(heading.body), titles)
    scores = score_pairs(columns, has_header)
    if document.options.format and not has_header and (0, 1) in scores:
        scores[0, 1] += CLEAR_LEAD  # The user calls it a plain edge list.

    ranked = sorted(scores, key=lambda pair: -scores[pair])
    rivals = [Rival(scores[pair], settings_for_ends(table, pair)) for pair in ranked]
    best = ranked[0]
    offset = heading.body[0].offset
    doubt = _reason_to_doubt(table, columns, best, scores[best], has_header)
    lead = CLEAR_LEAD * min(1, _LEAST_LEAD_SHARE + len(heading.body) / _ROWS_PER_WHOLE_LEAD)
    left, right = best
    readings = [rival.settings for rival in rivals]
    if not doubt and leads_clearly(rivals, lead):
        decide(document, _UNCLEAR, offset, rivals, lead)
    elif not _may_be_weighted_list(columns, best, doubt):
        raise ask(document, doubt or _UNCLEAR, offset, readings)
    elif not names_node_and_relative(columns[left].title, columns[right].title):
        guess(document, _TAKEN_AS_WEIGHTED_LIST, readings[1:])

    if is_target_first(columns[left].title, columns[right].title):
        return right, left
    return left, right


def _may_be_weighted_list(columns: list[ColumnProfile], best: Pair, doubt: str | None) -> bool:
    """Return whether the rows may be two ends and a number, and no other reading scores higher.

    Small lists, stars and trees hold too little evidence for a clear lead. But this is by far the
    commonest table of three columns.
    """
    if len(columns) != 3 or best != (0, 1):
        return False
    first, second, third = columns
    are_named_alike = bool(first.number_range) == bool(second.number_range)
    if not (third.number_range and are_named_alike):
        return False
    if names_node_and_relative(first.title, second.title):
        return True
    if doubt == _NODE_TABLE:
        return not first.number_range and count_shared(first, second) > 0
    may_be_numbered_edges = first.kind == "counter" and count_shared(second, third) > 0
    return second.kind == "constant" or not may_be_numbered_edges


def _reason_to_doubt(
    table: TextTable, columns: list[ColumnProfile], best: Pair, points: float, has_header: bool
) -> str | None:
    """Return the question to ask if even the best pair may not be the ends."""
    if has_header and points_for_node_table(columns) > points:
        return _NODE_TABLE
    if not has_header and _may_have_split_names(table, columns, best):
        return _SPLIT_NAMES
    if len(columns) == 2:
        is_numbered_list = not columns[0].title and columns[0].kind == "counter"
        return _UNCLEAR if is_numbered_list else None
    return _UNCLEAR if points < _least_points(columns, best, has_header) else None


def _may_have_split_names(table: TextTable, columns: list[ColumnProfile], best: Pair) -> bool:
    """Return whether the rows may be like `Ann Lee Bob Ray`: two names, but four cells."""
    if table.dialect.delimiter != BLANKS:
        return False
    if best == (0, 1) and count_shared(columns[0], columns[1]) > 0:
        return False
    return sum(column.kind == "text" for column in columns) > _MOST_WORD_COLUMNS


def _least_points(columns: list[ColumnProfile], pair: Pair, has_header: bool) -> float:
    """Return the points that a pair needs to be taken without asking."""
    if pair == usual_ends(columns, has_header):
        return _LEAST_POINTS_IN_USUAL_PLACE
    may_number_the_rows = any(columns[end].number_range and columns[end].is_key for end in pair)
    if may_number_the_rows:
        return _LEAST_POINTS_ELSEWHERE + CLEAR_LEAD
    return _LEAST_POINTS_ELSEWHERE


def _find_asked_columns(table: TextTable, heading: Heading) -> Pair:
    document = table.document
    source, target = (_find_column(table, heading, name) for name in document.options.column_list)
    if source == target:
        raise document.error(f"{mention('columns')} names the same column twice")
    return source, target


def _find_column(table: TextTable, heading: Heading, asked: str) -> int:
    """Return the position, from 0, of a column that the user gave by number or by title."""
    titles = heading.titles or []
    first_number = table.column_number(0)
    last_number = table.column_number(heading.width - 1)
    is_position = asked.isdecimal() and len(asked) <= _MOST_POSITION_DIGITS
    if is_position and first_number <= int(asked) <= last_number:
        return int(asked) - first_number

    lower_titles = [title.lower() for title in titles]
    for spellings in (titles, lower_titles):
        for form in (asked, asked.lower()):
            if form in spellings:
                return spellings.index(form)

    if titles:
        known = quote(", ".join(titles), _LONGEST_TITLE_LIST)
    else:
        known = f"{first_number} to {last_number}"
    raise table.document.error(f"there is no column {quote(asked)}; the columns are {known}")
