"""Defines when the choice of a table's two end columns is certain, and so needs no warning.

The user's own choice and a well-known layout are certain too, and `ends` settles those first. Any
other winner among the pairs of columns is a guess.
"""

from coretui.readers.tables.evidence import (
    Evidence,
    Pair,
    are_twin_measurements,
    count_shared,
    meet_by_chance,
)
from coretui.readers.tables.plain_lists import are_node_and_relative
from coretui.readers.tables.profile import ColumnProfile, are_named_alike
from coretui.readers.tables.rivals import CLEAR_LEAD
from coretui.readers.tables.title_words import are_foreign_ends
from coretui.readers.tables.vocabulary import (
    hints_at_ends,
    is_about_nodes,
    is_attribute,
    is_row_number,
    means_ends,
    points_for_titles,
    refers_to_nodes,
)

_NODE_KINDS = ("text", "id", "counter", "constant")
"""The kinds of column that can name nodes without saying so in their titles."""
_TRUTH_VALUES = frozenset(("true", "false", "t", "f", "yes", "no", "y", "n", "+", "-"))
_MOST_MISSING_SHARE = 0.5
"""A column with more gaps than this holds remarks, since every edge needs both ends."""
_ROWS_OF_THIN_SAMPLE = 1000
"""So many rows may be a sample of a huge graph, in which no node need come twice."""
_LEAD_OVER_WHOLE_NUMBERS = 1.5
"""Whole numbers may be nodes as well as measurements. They count as measurements if the leading
columns beat every pair with them by this many points, before any points for coming first."""


def is_certain(evidence: Evidence, pair: Pair) -> bool:
    """Return whether a table leaves no doubt that this pair of columns holds its ends."""
    return (
        len(evidence.columns) == 2
        or _is_titled_as_ends(evidence, pair)
        or _leads_measurements(evidence, pair)
    )


def _is_titled_as_ends(evidence: Evidence, pair: Pair) -> bool:
    """Return whether the pair's titles mean ends, and no rival's titles do so as plainly."""
    columns = evidence.columns
    first, second = (columns[end] for end in pair)
    if _titles_mean_ends(columns, pair):
        return not any(_is_titled_as_well(columns, rival, pair) for rival in evidence.scores)
    if pair != _leading_pair(columns) or not hints_at_ends(first.title, second.title):
        return False
    # Numbers under `i,j` or `n1,n2` may be positions or counts, if two other columns can be ends.
    return first.kind == "text" or len(_later_columns_that_may_hold_nodes(columns, pair)) < 2


def _titles_mean_ends(columns: list[ColumnProfile], pair: Pair) -> bool:
    """Return whether a pair has titles such as `source,target` or `id,parent_id`."""
    first, second = (columns[end].title for end in pair)
    # Over numbers or dates, `desde,hasta` and `von,bis` may well give a range.
    if are_foreign_ends(first, second) and all(columns[end].kind == "text" for end in pair):
        return True
    return means_ends(first, second) or are_node_and_relative(columns, pair)


def _is_titled_as_well(columns: list[ColumnProfile], rival: Pair, pair: Pair) -> bool:
    """Return whether another pair's titles mean ends too, and are not clearly weaker."""
    if rival == pair or not _titles_mean_ends(columns, rival):
        return False
    rival_titles = [columns[end].title for end in rival]
    own_titles = [columns[end].title for end in pair]
    return points_for_titles(*rival_titles) > points_for_titles(*own_titles) - CLEAR_LEAD


def _leads_measurements(evidence: Evidence, pair: Pair) -> bool:
    """Return whether the pair comes first, and only measurements follow it."""
    columns = evidence.columns
    if pair != _leading_pair(columns) or pair not in evidence.candidates:
        return False
    first, second = (columns[end] for end in pair)
    if not (_may_hold_nodes(first) and _may_hold_nodes(second)):
        return False
    are_titled_as_nodes = is_about_nodes(first.title) and is_about_nodes(second.title)
    if not (are_titled_as_nodes or are_named_alike(first, second)):
        return False

    doubtful = _later_columns_that_may_hold_nodes(columns, pair)
    if any(_may_hold_words_for_nodes(columns[position]) for position in doubtful):
        return False
    if any(refers_to_nodes(columns[position].title) for position in doubtful):
        return False
    if are_titled_as_nodes and len(doubtful) < 2:
        return True
    if first.number_range and doubtful and _may_be_measurements(first, second, len(doubtful)):
        return False
    rivals = [rival for rival in evidence.candidates if not doubtful.isdisjoint(rival)]
    return not any(_may_be_the_ends_instead(evidence, rival, pair) for rival in rivals)


def _may_be_measurements(first: ColumnProfile, second: ColumnProfile, later_columns: int) -> bool:
    """Return whether leading numbers may be no ends, though some later columns may hold nodes."""
    joins_nothing = first.is_key and second.is_key and not count_shared(first, second)
    if joins_nothing and len(first.cells) < _ROWS_OF_THIN_SAMPLE:
        return True
    are_twins = points_for_titles(first.title, second.title) > 0
    return later_columns >= 2 and (are_twins or meet_by_chance(first, second))


def _leading_pair(columns: list[ColumnProfile]) -> Pair:
    """Return the first two columns, not counting one that a header marks as row numbers."""
    first, second, *_ = columns
    is_index = first.is_key and first.number_range and is_row_number(first.title)
    if is_index and second.title and not first.title:
        return 1, 2
    return 0, 1


def _later_columns_that_may_hold_nodes(columns: list[ColumnProfile], pair: Pair) -> set[int]:
    """Return the positions of the columns after a pair that are not plainly measurements."""
    positions = set()
    for position in range(max(pair) + 1, len(columns)):
        column = columns[position]
        if all(value.startswith("{") for value in column.counts) and column.counts:
            break  # networkx's dict of attributes starts here, and its blanks split it further.
        if _may_hold_nodes(column):
            positions.add(position)
    return positions


def _may_hold_nodes(column: ColumnProfile) -> bool:
    """Return whether neither a column's title nor its values show it to be a measurement."""
    if column.kind not in _NODE_KINDS or is_attribute(column.title):
        return False
    return column.missing_share <= _MOST_MISSING_SHARE


def _may_hold_words_for_nodes(column: ColumnProfile) -> bool:
    """Return whether a column may hold nodes, and has words other than those for yes and no."""
    if column.number_range or not _may_hold_nodes(column):
        return False
    return not all(value.lower() in _TRUTH_VALUES for value in column.counts)


def _may_be_the_ends_instead(evidence: Evidence, rival: Pair, pair: Pair) -> bool:
    """Return whether a rival with later whole numbers looks nearly as much like edges as a pair."""
    first, second = (evidence.columns[end] for end in rival)
    if not (first.number_range and second.number_range):
        return False
    if evidence.columns[pair[0]].kind == "text" and are_twin_measurements(first, second):
        return False
    lead = evidence.points_for_content(pair) - evidence.points_for_content(rival)
    return lead < _LEAD_OVER_WHOLE_NUMBERS
