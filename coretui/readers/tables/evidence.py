"""Scores each pair of a table's columns as the two ends (the end nodes) of its edges.

A pair's points are a sum of evidence: what each column holds, how well the two match, where they
stand in the table, and how their cells relate row by row. A point is roughly a factor of e in the
odds. The values below are judgements of how telling each sign is, not estimates from data;
`tests/readers/tables/test_evidence.py` checks them together on generated tables.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import isfinite, log2

from coretui.readers.tables.profile import ColumnProfile, Kind, NumberRange, numeric_order
from coretui.readers.tables.rivals import RULED_OUT
from coretui.readers.tables.vocabulary import (
    MERE_TWINS,
    is_about_nodes,
    is_attribute,
    is_key_name,
    is_row_number,
    points_for_titles,
)

Pair = tuple[int, int]
"""The positions of two columns, from 0."""

# Points for one column.
_NO_VALUES = -20
"""Without values there are no edges, which outweighs the best titles."""
_KIND_POINTS: dict[Kind, float] = {
    # Nodes are named by words or by whole numbers.
    "text": 0,
    "id": 0,
    # These are rarely ends, but can be: a star's centre, or each node of a tree beside its parent.
    "constant": -1,
    "counter": -1.5,
    # Ids seldom all fall among the years.
    "year": -3,
    # These are measurements or attributes, unless titles say clearly otherwise.
    "fraction": -6,
    "date": -6,
    "object": -6,
    "empty": _NO_VALUES,
}
_ALL_MISSING = -5
"""Every edge needs both ends. This is scaled by the share of missing cells."""
_TWO_CATEGORIES = -2.5
"""One or two repeated values are most likely a flag."""
_FEW_CATEGORIES = -1.25
"""A few more are likely a type, but may be the hubs of a small graph."""
_TEXT_NEVER_REPEATS = -1
"""Nodes mostly have several edges, so such text is more likely a remark or an edge's label."""
_TITLED_AS_NODES = 0.5
"""A title such as `user` says little, since it may also head an attribute of the edge."""
_TITLED_AS_OTHER = -3.5
"""The title names an attribute such as `weight`, or a row number."""
_PLAINLY_NO_END = _TITLED_AS_OTHER
"""A column with so few points is passed over in finding the usual place of the ends."""

# Points for how two columns match.
_SHARED_NAME = 4
"""Unrelated columns hardly ever share a word."""
_MOST_FOR_MORE_SHARED = 3
"""Each doubling of the shared names adds a point, up to this many."""
_NUMBERS_BESIDE_TEXT = -1.5
"""Both ends are mostly named in the same way."""
_SAME_SHAPES = 1
"""The columns share no name, but their names follow the same patterns, as codes do."""
_SAME_RANGE = 2
"""This is scaled by how much two ranges of numbers overlap."""
_NO_GAPS = 0.5
"""Nodes are often numbered consecutively."""
_GAPLESS_SHARE = 0.9
"""A range has no gaps to speak of if this share of its numbers is in use."""

# Points for where a pair stands.
_SIDE_BY_SIDE = 0.5
_USUAL_PLACE_TITLED = 1.25
"""Ends mostly come first, but a header leaves the writer free to put them anywhere."""
_USUAL_PLACE_UNTITLED = 3
"""Without a header, the ends nearly always come first."""
_USUAL_PLACE_SHARING_NAMES = 4
"""That is surer still if those columns have names in common."""

# Points for how the cells of a pair relate within rows.
_FAR_FEWER = 4
"""Loops or repeats count as avoided if chance would give at least this many times as many."""
_MOST_FOR_AVOIDED_LOOPS = 3
"""Each loop fewer than chance would give adds a point, up to this many."""
_LOOPS_NOT_AVOIDED = -1
_ALL_LOOPS = -6
"""Columns that agree are copies of one fact. This is scaled by the share of rows that agree."""
_PER_AVOIDED_REPEAT = 0.5
"""Repeats tell less than loops, since logs of contacts do repeat their edges."""
_MOST_FOR_AVOIDED_REPEATS = 2
_ENDS_IN_ORDER = 1
"""Many programs write the lower end of every edge first."""
_DERIVED_PAIR = -3
"""The classes or sizes of two nodes look like ends too, but follow from the nodes."""

# Points for the table having a row per node. They are compared with the best pair's.
_KEY_AND_LABEL = 6
"""An id beside a distinct name, as in `id,name,age`, is the typical node table."""
_TEXT_KEY_AND_FACTS = 3
"""Distinct names with several more columns, as in `name,age,city`, are often one."""
_KEY_ALONE = -1
"""An `id` may just as well number the edges, so this beats only poor pairs."""

# Patterns in a small sample come about by chance, so they count less, or not at all.
_ROWS_FOR_FULL_POINTS = 10
_VALUES_FOR_FULL_POINTS = 10
_ROWS_TO_TRUST_ORDER = 20
_REPEATS_TO_TRUST_DEPENDENCE = 20
_REPEATED_SHARE_TO_TRUST_DEPENDENCE = 0.25

# The checks that go through every row are slow, so only the best pairs get them.
_PAIRS_CHECKED_BY_ROW = 24
_PAIRS_CHECKED_FOR_DEPENDENCE = 4


@dataclass(frozen=True)
class Evidence:
    """A table's columns, and the points of the pairs that may be its ends."""

    columns: list[ColumnProfile]
    has_header: bool
    scores: dict[Pair, float]
    row_points: dict[Pair, float]
    """The part of each pair's points that took a pass over the rows."""

    @classmethod
    def of(cls, columns: list[ColumnProfile], has_header: bool) -> "Evidence":
        """Score the pairs of some columns."""
        by_columns = _score_by_columns(columns, has_header)
        row_points = {
            (a, b): _points_row_by_row(columns[a], columns[b])
            for a, b in _best_first(by_columns)[:_PAIRS_CHECKED_BY_ROW]
        }
        points = {pair: by_columns[pair] + row_points[pair] for pair in row_points}
        return cls(columns, has_header, _without_derived_pairs(columns, points), row_points)

    @property
    def ranked(self) -> list[Pair]:
        """The plausible pairs, best first."""
        return _best_first(self.scores)

    @property
    def candidates(self) -> list[Pair]:
        """The ranked pairs, and then any other pairs of a table with only three columns.

        A star's constant centre follows from any column, so its pairs may have gone unranked.
        """
        if len(self.columns) != 3:
            return self.ranked
        return list(dict.fromkeys([*self.ranked, *combinations(range(3), 2)]))

    def points_for_content(self, pair: Pair) -> float:
        """Return the points of a candidate without those for its place and for paired titles."""
        first, second = (self.columns[end] for end in pair)
        alone = sum(points_for_column(column, self.has_header) for column in (first, second))
        return alone + _points_for_values(first, second) + self.row_points[pair]


def points_for_sides(columns: list[ColumnProfile], pair: Pair) -> float:
    """Return the points for how two columns match and whether they adjoin, whatever comes first."""
    a, b = pair
    points = _points_for_paired_titles(columns[a], columns[b])
    points += _points_for_values(columns[a], columns[b])
    if b == a + 1:
        points += _SIDE_BY_SIDE
    return points


def _without_derived_pairs(
    columns: list[ColumnProfile], all_points: dict[Pair, float]
) -> dict[Pair, float]:
    """Return the points of the plausible pairs.

    A pair that only renames or groups the nodes of the best pair is no rival, and is left out.
    """
    points = dict(all_points)
    leaders = _best_first(points)[:_PAIRS_CHECKED_FOR_DEPENDENCE]
    for pair in leaders:
        if any(_groups_nodes_of(columns, pair, other) for other in leaders):
            points[pair] += _DERIVED_PAIR

    best = _best_first(points)[0]
    return {
        pair: points[pair]
        for pair in points
        if pair == best or not _depends_on(columns, pair, best)
    }


def usual_ends(columns: list[ColumnProfile], has_header: bool) -> Pair:
    """Return the first two columns that are not plainly something else.

    If there are fewer than two such columns, the first of the others make up the pair.
    """

    def is_no_end(position: int) -> bool:
        return points_for_column(columns[position], has_header) <= _PLAINLY_NO_END

    a, b, *_ = sorted(range(len(columns)), key=is_no_end)
    return min(a, b), max(a, b)


def points_for_node_table(columns: list[ColumnProfile]) -> float:
    """Return the points for each row describing a node: a key, perhaps a label, and facts."""
    if not columns[0].title:  # pandas and R number the rows in an untitled column.
        columns = columns[1:]
    key, *rest = columns
    if not (rest and key.is_key and is_key_name(key.title)):
        return RULED_OUT
    label_candidates = [rest[0], *(column for column in rest if is_key_name(column.title))]
    if any(column.is_key and column.kind == "text" for column in label_candidates):
        if len(rest) > 1 or is_key_name(rest[0].title):
            return _KEY_AND_LABEL
        return RULED_OUT  # Two columns such as `name,partner` are edges.
    if key.kind == "text" and len(rest) > 1:
        return _TEXT_KEY_AND_FACTS
    return _KEY_ALONE


def _best_first(points: dict[Pair, float]) -> list[Pair]:
    return sorted(points, key=lambda pair: -points[pair])


def _score_by_columns(columns: list[ColumnProfile], has_header: bool) -> dict[Pair, float]:
    """Return the points of every pair from the evidence that needs no pass over the rows."""
    alone = [points_for_column(column, has_header) for column in columns]
    points = {}
    for a, b in combinations(range(len(columns)), 2):
        points[a, b] = alone[a] + alone[b] + points_for_sides(columns, (a, b))

    a, b = usual_ends(columns, has_header)
    if has_header:
        points[a, b] += _USUAL_PLACE_TITLED
    elif count_shared(columns[a], columns[b]) > 1:
        points[a, b] += _USUAL_PLACE_SHARING_NAMES
    else:
        points[a, b] += _USUAL_PLACE_UNTITLED
    return points


def points_for_column(column: ColumnProfile, has_header: bool) -> float:
    """Return the points for one column holding nodes, from its values and its title."""
    points = _KIND_POINTS[column.kind] + _ALL_MISSING * column.missing_share
    if column.kind in ("counter", "constant"):
        points *= min(1, len(column.cells) / _ROWS_FOR_FULL_POINTS)
    elif column.is_category:
        points += _TWO_CATEGORIES if len(column.counts) <= 2 else _FEW_CATEGORIES
    if column.kind == "text" and column.is_key:
        points += _TEXT_NEVER_REPEATS
    if has_header:
        points += _points_for_title(column)
    return points


def _points_for_title(column: ColumnProfile) -> float:
    points = 0.0
    if is_about_nodes(column.title):
        points += _TITLED_AS_NODES
    if is_attribute(column.title):
        points += _TITLED_AS_OTHER
    if column.is_key and is_row_number(column.title):
        points += _TITLED_AS_OTHER
    return points


def count_shared(first: ColumnProfile, second: ColumnProfile) -> int:
    """Return how many distinct values occur in both columns."""
    return len(first.counts.keys() & second.counts.keys())


def _points_for_paired_titles(first: ColumnProfile, second: ColumnProfile) -> float:
    """Return the points for two columns being titled as a pair."""
    points = points_for_titles(first.title, second.title)
    if first.number_range and second.number_range and points <= MERE_TWINS:
        return 0  # Numbers under x1 and x2 are as often two sizes as two ends.
    return points


def _points_for_values(first: ColumnProfile, second: ColumnProfile) -> float:
    """Return the points for two columns drawing on one set of names."""
    if first.number_range and second.number_range:
        overlap, extent = _compare_ranges(first.number_range, second.number_range)
        return _points_for_numbers(first, second, overlap, extent)

    shared = count_shared(first, second)
    if shared:
        return _SHARED_NAME + min(_MOST_FOR_MORE_SHARED, log2(shared))
    if first.number_range or second.number_range:
        return _NUMBERS_BESIDE_TEXT
    if len(first.shapes & second.shapes) > len(first.shapes | second.shapes) / 2:
        return _SAME_SHAPES
    return 0


def _compare_ranges(first: NumberRange, second: NumberRange) -> tuple[float, float]:
    """Return the share of their joint range that both ranges cover, and that range's length."""
    extent = max(first.highest, second.highest) - min(first.lowest, second.lowest) + 1
    if not isfinite(extent):
        return 0, extent
    common = min(first.highest, second.highest) - max(first.lowest, second.lowest) + 1
    return max(0, common) / extent, extent


def _points_for_numbers(
    first: ColumnProfile, second: ColumnProfile, overlap: float, extent: float
) -> float:
    """Return the points for two numeric columns holding ids of the same nodes.

    Small numbers meet by chance, and in a sample of a huge graph true ids seldom meet. So shared
    values give at most one point, and the ranges (see `_compare_ranges`) count for more.
    """
    shared = count_shared(first, second)
    distinct = len(first.counts) + len(second.counts) - shared
    points = _SAME_RANGE * overlap + shared / min(len(first.counts), len(second.counts))
    if distinct >= _GAPLESS_SHARE * extent:
        points += _NO_GAPS
    return points * min(1, distinct / _VALUES_FOR_FULL_POINTS)


def _points_row_by_row(first: ColumnProfile, second: ColumnProfile) -> float:
    """Return the points for avoiding loops and repeats, as edges do and unrelated columns don't."""
    rows = [(a, b) for a, b in zip(first.cells, second.cells, strict=True) if a and b]
    if not rows:
        return _NO_VALUES
    loops = sum(a == b for a, b in rows)
    loops_by_chance = _count_matches(first, second) / len(rows)
    if _FAR_FEWER * loops <= loops_by_chance:
        points = min(_MOST_FOR_AVOIDED_LOOPS, loops_by_chance - loops)
    else:
        points = _LOOPS_NOT_AVOIDED + _ALL_LOOPS * loops / len(rows)
    if first.kind == second.kind == "id" and not loops and _are_in_one_order(rows):
        points += _ENDS_IN_ORDER
    return points + _points_for_avoided_repeats(rows)


def are_twin_measurements(first: ColumnProfile, second: ColumnProfile) -> bool:
    """Return whether two columns are like `X,Y`: numbers under twin titles that agree by chance."""
    if not (first.number_range and second.number_range):
        return False
    are_twins = points_for_titles(first.title, second.title) == MERE_TWINS
    return are_twins and meet_by_chance(first, second)


def meet_by_chance(first: ColumnProfile, second: ColumnProfile) -> bool:
    """Return whether two columns agree within rows as unrelated numbers do, and edges do not."""
    loops = sum(a == b for a, b in zip(first.cells, second.cells, strict=True) if a)
    return _FAR_FEWER * loops > _count_matches(first, second) / len(first.cells)


def _count_matches(first: ColumnProfile, second: ColumnProfile) -> int:
    """Return how many pairs of a cell from each column, in any rows, are equal."""
    return sum(count * second.counts[cell] for cell, count in first.counts.items())


def _are_in_one_order(rows: Sequence[tuple[str, str]]) -> bool:
    """Return whether there are many rows, and the lower number is on the same side in all."""
    if len(rows) <= _ROWS_TO_TRUST_ORDER:
        return False
    return len({numeric_order(a) < numeric_order(b) for a, b in rows}) == 1


def _points_for_avoided_repeats(rows: Sequence[tuple[str, str]]) -> float:
    """Return the points for rows repeating far less than they do once one column is shuffled."""
    firsts, seconds = zip(*rows, strict=True)
    shuffled_seconds = random.Random(0).sample(seconds, len(rows))
    repeats = len(rows) - len(set(rows))
    repeats_by_chance = len(rows) - len(set(zip(firsts, shuffled_seconds, strict=True)))
    if _FAR_FEWER * repeats > repeats_by_chance:
        return 0
    return min(_MOST_FOR_AVOIDED_REPEATS, _PER_AVOIDED_REPEAT * repeats_by_chance)


def _groups_nodes_of(columns: list[ColumnProfile], pair: Pair, other: Pair) -> bool:
    """Return whether `pair` follows from `other` but not the reverse, as teams do from players."""
    return _depends_on(columns, pair, other) and not _depends_on(columns, other, pair)


def _depends_on(columns: list[ColumnProfile], pair: Pair, other: Pair) -> bool:
    """Return whether each name in the columns `other` always comes with the same cell in `pair`.

    This is a functional dependency. It holds trivially if no name repeats, so many have to.
    """
    names = columns[other[0]].cells + columns[other[1]].cells
    cells = columns[pair[0]].cells + columns[pair[1]].cells
    named_cells = [(name, cell) for name, cell in zip(names, cells, strict=True) if name]
    distinct_names = len(dict(named_cells))
    if len(set(named_cells)) != distinct_names:
        return False
    repeats = len(named_cells) - distinct_names
    return (
        repeats >= _REPEATS_TO_TRUST_DEPENDENCE
        or repeats >= _REPEATED_SHARE_TO_TRUST_DEPENDENCE * len(named_cells)
    )
