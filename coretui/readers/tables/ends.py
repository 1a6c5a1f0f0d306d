"""Chooses the two columns of an edge table that hold the ends (the end nodes) of each edge.

The user's choice comes first, then a well-known layout. Otherwise `evidence` scores each pair of
columns, and there are three outcomes:

- Certain: a pair wins, and `certainty` finds no room for doubt. It is read quietly.
- Guessed: any other pair wins. It is read, with a warning that lists other readings (`offers`).
- Asked: no pair wins. `Unclear` is raised with the same list.

A pair wins by a clear lead in points, or by the form of the table (`plain_lists`).
"""

from coretui.readers.source.log import FindingKey
from coretui.readers.tables.certainty import is_certain
from coretui.readers.tables.column_names import find_column
from coretui.readers.tables.evidence import (
    Evidence,
    Pair,
    are_twin_measurements,
    count_shared,
    points_for_node_table,
    usual_ends,
)
from coretui.readers.tables.headers import Heading
from coretui.readers.tables.layouts import find_layout
from coretui.readers.tables.offers import may_be_matrix, offered_pairs
from coretui.readers.tables.plain_lists import (
    among_attributes,
    names_before_numbers,
    node_and_relative,
    titled_weighted_list,
    weighted_list,
)
from coretui.readers.tables.profile import ColumnProfile, profile_columns
from coretui.readers.tables.rivals import (
    CLEAR_LEAD,
    Rival,
    Settings,
    ask,
    guess,
    keep_runners_up,
    leads_clearly,
    runners_up,
)
from coretui.readers.tables.rows import BLANKS
from coretui.readers.tables.text_table import TextTable
from coretui.readers.tables.vocabulary import are_default_names, is_target_first
from coretui.runtime.errors import InputError, quote
from coretui.runtime.mentions import mention

POSSIBLE_ENDS = FindingKey[list[Settings]]()
"""Where the table itself leaves room for doubt: the ends that were taken, and then the others."""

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
_LONGEST_QUOTED_TITLE = 24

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
    """Return the ends that the columns speak for, with a warning unless that is certain, or ask."""
    document = table.document
    titles = heading.titles
    if titles and are_default_names(titles):
        titles = None
    columns = profile_columns(table.sample_across(heading.body), titles)
    evidence = Evidence.of(columns, has_header=bool(titles))
    is_declared = bool(document.options.format) and not titles
    if is_declared and (0, 1) in evidence.scores:
        evidence.scores[0, 1] += CLEAR_LEAD  # The user calls it a plain edge list.

    ranked = evidence.ranked
    rivals = [Rival(evidence.scores[pair], settings_for_ends(table, pair)) for pair in ranked]
    doubt = _reason_to_doubt(table, columns, ranked[0], rivals[0].points, evidence.has_header)
    lead = CLEAR_LEAD * min(1, _LEAST_LEAD_SHARE + len(heading.body) / _ROWS_PER_WHOLE_LEAD)
    if not doubt and not leads_clearly(rivals, lead):
        doubt = _UNCLEAR
    winner = _find_winner(evidence, doubt)
    if winner is None:
        offers = _offered_readings(table, evidence)
        raise ask(document, doubt or _UNCLEAR, heading.body[0].offset, offers)

    if is_certain(evidence, winner):
        keep_runners_up(document, rivals, settings_for_ends(table, winner))
    else:
        is_as_declared = is_declared and winner == (0, 1)
        _record_doubt(table, heading, evidence, winner, warns=not is_as_declared)

    left, right = winner
    if is_target_first(columns[left].title, columns[right].title):
        return right, left
    return left, right


def _find_winner(evidence: Evidence, doubt: str | None) -> Pair | None:
    """Return the pair to read, or None. `doubt` says why the best pair does not win on points."""
    titled = titled_weighted_list(evidence)
    if titled:
        return titled
    plain = among_attributes(evidence) or weighted_list(evidence)
    if doubt == _NODE_TABLE:
        return plain if plain and _share_words(evidence.columns, plain) else None
    if doubt == _SPLIT_NAMES:
        return None
    if doubt:
        return plain or names_before_numbers(evidence) or node_and_relative(evidence)
    best = evidence.ranked[0]
    if are_twin_measurements(*(evidence.columns[end] for end in best)):
        return names_before_numbers(evidence) or best
    return best


def _record_doubt(
    table: TextTable, heading: Heading, evidence: Evidence, winner: Pair, warns: bool
) -> None:
    """Keep the readings that rival an uncertain winner, and if it `warns`, call that a guess."""
    document = table.document
    offers = _offered_readings(table, evidence, winner)
    document.findings.put(POSSIBLE_ENDS, [settings_for_ends(table, winner), *offers])
    if warns:
        guess(document, _describe_guess(table, heading, winner), offers)
    else:
        runners_up(document).extend(offers)


def _share_words(columns: list[ColumnProfile], pair: Pair) -> bool:
    """Return whether two columns have a name in common that is no number, as no node table does."""
    first, second = (columns[end] for end in pair)
    return not first.number_range and count_shared(first, second) > 0


def _offered_readings(
    table: TextTable, evidence: Evidence, taken: Pair | None = None
) -> list[Settings]:
    """Return the readings to offer in a question, or beside the pair that a guess has `taken`."""
    readings = [settings_for_ends(table, pair) for pair in offered_pairs(evidence, taken)]
    if may_be_matrix(evidence.columns) and not table.document.options.format:
        readings.insert(1, {"format": "matrix"})
    return readings


def _describe_guess(table: TextTable, heading: Heading, pair: Pair) -> str:
    """Return the words that say which columns were taken, by title if both have one."""
    known_titles = dict(enumerate(heading.titles or ()))
    titles = [known_titles.get(end, "") for end in pair]
    if all(titles):
        first, second = (quote(title, _LONGEST_QUOTED_TITLE) for title in titles)
    else:
        first, second = (str(table.column_number(end)) for end in pair)
    return f"columns {first} and {second} were taken as the ends, which is a guess"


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
    """Return the positions of the two columns that the user gave by number or by title."""
    document = table.document
    titles = heading.titles or []
    numbers = table.column_numbers(heading.width)
    try:
        source, target = (
            find_column(name, titles, numbers) for name in document.options.column_list
        )
    except InputError as error:
        raise document.error(error.cause) from None
    if source == target:
        raise document.error(f"{mention('columns')} names the same column twice")
    return source, target
