"""Recognises the commonest tables of edges by their form, where the points cannot be relied on.

Small lists, stars and trees hold too little evidence for a clear lead, and twin measurements can
outscore two columns of names. The form does not make a reading certain; `certainty` judges that.
"""

from itertools import combinations

from coretui.readers.tables.evidence import Evidence, Pair, count_shared, meet_by_chance
from coretui.readers.tables.profile import ColumnProfile, are_named_alike
from coretui.readers.tables.vocabulary import (
    counts_up,
    hints_at_ends,
    is_attribute,
    names_node_and_relative,
)

_FIRST_TWO = (0, 1)
_LEAST_NUMBERED_ROWS = 5
"""Fewer rows count 1, 2, 3 by chance too often."""
_MOST_FLAG_VALUES = 2
"""A column with so few values is a sign or a flag, and hardly one end of numbered edges."""


def node_and_relative(evidence: Evidence) -> Pair | None:
    """Return the best pair with titles such as `id` and `parent_id`, if there is one."""
    for pair in evidence.candidates:
        first, second = (evidence.columns[end] for end in pair)
        if names_node_and_relative(first.title, second.title) and are_named_alike(first, second):
            return pair
    return None


def weighted_list(evidence: Evidence) -> Pair | None:
    """Return the ends if the table may be two ends and a number, in any order."""
    columns = evidence.columns
    if len(columns) != 3:
        return None
    pairs = [pair for pair in combinations(range(3), 2) if _leaves_a_number(columns, pair)]
    related = node_and_relative(evidence)
    if related in pairs:
        return related
    beside_weight = [pair for pair in pairs if is_attribute(_third_column(columns, pair).title)]
    if len(beside_weight) == 1:
        return beside_weight[0]

    best = evidence.ranked[0]
    sharing = [(a, b) for a, b in pairs if count_shared(columns[a], columns[b])]
    # Without a header, numbers that meet by chance must not move the ends from their usual place.
    if sharing == [best] and (evidence.has_header or _FIRST_TWO not in pairs):
        return best
    if _FIRST_TWO in pairs and not _may_be_numbered_edges(columns):
        return _FIRST_TWO
    return None


def names_before_numbers(evidence: Evidence) -> Pair | None:
    """Return the first two columns if they hold words, and all others hold numbers or dates."""
    first, second, *rest = evidence.columns
    if any(column.kind != "text" or is_attribute(column.title) for column in (first, second)):
        return None
    if all(column.number_range or column.kind in ("date", "empty") for column in rest):
        return _FIRST_TWO
    return None


def are_twin_measurements(evidence: Evidence, pair: Pair) -> bool:
    """Return whether a pair holds numbers that neither their titles nor their rows mark as ends."""
    first, second = (evidence.columns[end] for end in pair)
    if not (first.number_range and second.number_range):
        return False
    return not hints_at_ends(first.title, second.title) and meet_by_chance(first, second)


def _third_column(columns: list[ColumnProfile], pair: Pair) -> ColumnProfile:
    (position,) = set(range(3)) - set(pair)
    return columns[position]


def _leaves_a_number(columns: list[ColumnProfile], pair: Pair) -> bool:
    """Return whether a pair may hold nodes, while the third column holds numbers."""
    first, second = (columns[end] for end in pair)
    if "fraction" in (first.kind, second.kind) or not are_named_alike(first, second):
        return False
    return bool(_third_column(columns, pair).number_range)


def _may_be_numbered_edges(columns: list[ColumnProfile]) -> bool:
    """Return whether rows such as `1 7 9` and `2 7 4` may be a row number and two ends."""
    first, second, third = columns
    if first.kind != "counter" or len(first.cells) < _LEAST_NUMBERED_ROWS:
        return False
    if first.title and not counts_up(first.cells):
        return False
    is_star = second.kind == "constant"
    is_path = second.is_key and count_shared(first, second) >= len(first.cells) - 1
    if is_star or is_path or len(third.counts) <= _MOST_FLAG_VALUES:
        return False
    return count_shared(second, third) > 0
