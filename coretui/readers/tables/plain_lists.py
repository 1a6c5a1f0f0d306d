"""Recognises the commonest tables of edges by their form, where the points cannot be relied on.

Small lists, stars and trees hold too little evidence for a clear lead, and twin measurements can
outscore two columns of names. The form does not make a reading certain; `certainty` judges that.
"""

from itertools import combinations

from coretui.readers.tables.evidence import Evidence, Pair, count_shared
from coretui.readers.tables.profile import ColumnProfile, are_named_alike
from coretui.readers.tables.vocabulary import (
    counts_up,
    is_attribute,
    is_row_number,
    names_node_and_relative,
    refers_to_nodes,
    words_of,
)

_FIRST_TWO = (0, 1)
_LEAST_NUMBERED_ROWS = 5
"""Fewer rows count 1, 2, 3 by chance too often."""
_MOST_FLAG_VALUES = 2
"""A column with so few values is a sign or a flag, and hardly one end of numbered edges."""


def node_and_relative(evidence: Evidence) -> Pair | None:
    """Return the best pair with titles such as `id` and `parent_id`, if there is one."""
    for pair in evidence.candidates:
        if are_node_and_relative(evidence.columns, pair):
            return pair
    return None


def are_node_and_relative(columns: list[ColumnProfile], pair: Pair) -> bool:
    """Return whether a pair is titled like `id,parent_id`, and no other column can be the node.

    In `id,shop_id,partner_id`, the `id` may just number the rows. In `id,user_id,parent_id`, the
    parent may be that of the row.
    """
    first, second = (columns[end] for end in pair)
    if not (names_node_and_relative(first.title, second.title) and are_named_alike(first, second)):
        return False
    other_titles = [
        column.title
        for position, column in enumerate(columns)
        if position not in pair and column.title and are_named_alike(column, first)
    ]
    if is_row_number(first.title) or is_row_number(second.title):
        return not any(map(refers_to_nodes, other_titles))
    has_parents = "parent" in words_of(first.title) + words_of(second.title)
    return not (has_parents and any(map(is_row_number, other_titles)))


def titled_weighted_list(evidence: Evidence) -> Pair | None:
    """Return the ends if the table is a node, its relative and a number that names no node."""
    columns = evidence.columns
    related = node_and_relative(evidence)
    if len(columns) != 3 or not related or not _leaves_a_number(columns, related):
        return None
    return None if refers_to_nodes(_third_column(columns, related).title) else related


def among_attributes(evidence: Evidence) -> Pair | None:
    """Return the only two columns that are not titled as attributes, if there are just two."""
    columns = evidence.columns
    others = [
        position
        for position, column in enumerate(columns)
        if column.counts and not is_attribute(column.title)
    ]
    if not evidence.has_header or len(others) != 2:
        return None
    a, b = others
    if not all(columns[end].title and columns[end].kind != "fraction" for end in others):
        return None
    return a, b


def weighted_list(evidence: Evidence) -> Pair | None:
    """Return the ends if the table may be two ends and a number, in any order."""
    columns = evidence.columns
    if len(columns) != 3:
        return None
    pairs = [pair for pair in combinations(range(3), 2) if _leaves_a_number(columns, pair)]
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
