"""Lists the readings that a question or a guess about a table's ends offers to the user.

Only a few fit in a message, and the pairs with the most points are often all of one kind, such as
three columns of counts. So the list makes room for other kinds: the best pair of text columns, and
the table as a matrix.
"""

from itertools import combinations
from math import log2

from coretui.readers.tables.evidence import Evidence, Pair, points_for_column, points_for_sides
from coretui.readers.tables.profile import ColumnProfile
from coretui.readers.tables.rivals import MOST_OFFERED
from coretui.readers.tables.vocabulary import points_for_titles

_MOST_TEXT_COLUMNS = 8
"""Only the likeliest text columns are paired, since each pair takes a pass over the sample."""
_PER_DOUBLING_OF_NAMES = 0.75
"""A sheet has more kinds of plant and of insect than it has sites, observers or methods."""
_MOST_DISTINCT_SHARE = 0.9
"""With a larger share of distinct values, a column only labels the rows."""
_NAME_AND_CLASS = -12
"""A name and its own class are no edge. This outweighs twin titles and shared names."""
_LEAST_ROWS_PER_NAME = 1.5
"""Names must repeat this often on average to show that each always comes with one class."""

_LEAST_MATRIX_COLUMNS = 3
_LEAST_ZERO_SHARE = 0.2
"""A matrix of counts has many zeros, while node 0 is only one of many in a list of edges."""


def offered_pairs(evidence: Evidence, taken: Pair | None) -> list[Pair]:
    """Return the pairs that are worth offering, best first, without the one that is `taken`."""
    ranked = evidence.candidates
    text_pairs = _rank_text_pairs(evidence)
    best_text_pair = text_pairs[:1]
    pairs = [taken or ranked[0], *best_text_pair]
    for pair in best_text_pair:
        pairs += _at_other_levels(evidence.columns, pair, text_pairs)[:1]
    runner_up = [pair for pair in ranked if pair not in pairs][:1]
    pairs += [*runner_up, *text_pairs[:MOST_OFFERED], *ranked]
    return [pair for pair in dict.fromkeys(pairs) if pair != taken][:MOST_OFFERED]


def _rank_text_pairs(evidence: Evidence) -> list[Pair]:
    """Return the pairs of text columns, with those that look most like two sets of names first."""
    columns = evidence.columns
    alone = {
        position: points_for_column(column, evidence.has_header) + _points_for_variety(column)
        for position, column in enumerate(columns)
        if column.kind in ("text", "constant") and not column.number_range
    }
    likeliest = sorted(alone, key=lambda position: -alone[position])[:_MOST_TEXT_COLUMNS]
    points = {}
    for a, b in combinations(sorted(likeliest), 2):
        points[a, b] = alone[a] + alone[b] + points_for_sides(columns, (a, b))
        if _are_name_and_class(columns[a], columns[b]):
            points[a, b] += _NAME_AND_CLASS
    return sorted(points, key=lambda pair: -points[pair])


def _points_for_variety(column: ColumnProfile) -> float:
    """Return the points for a column having many names, provided that they repeat."""
    names = len(column.counts)
    if names > _MOST_DISTINCT_SHARE * len(column.cells):
        return 0
    return _PER_DOUBLING_OF_NAMES * log2(names)


def _at_other_levels(columns: list[ColumnProfile], pair: Pair, pairs: list[Pair]) -> list[Pair]:
    """Return those of `pairs` that keep one end of a pair, and name the other more or less finely.

    A food web may join each consumer to a species or to its family, and only the user knows which.
    Twin titles, such as `taxon1` and `taxon2`, come first.
    """
    points = {}
    for other in pairs:
        exchanged = [columns[position] for position in set(pair) ^ set(other)]
        if len(exchanged) == 2 and _are_name_and_class(*exchanged):
            points[other] = points_for_titles(*(column.title for column in exchanged))
    return sorted(points, key=lambda other: -points[other])


def _are_name_and_class(first: ColumnProfile, second: ColumnProfile) -> bool:
    """Return whether each name in one column always comes with the same value in the other."""
    names = max(len(first.counts), len(second.counts))
    if "constant" in (first.kind, second.kind) or len(first.cells) < _LEAST_ROWS_PER_NAME * names:
        return False
    combinations_seen = set(zip(first.cells, second.cells, strict=True))
    return sum(map(all, combinations_seen)) <= names


def may_be_matrix(columns: list[ColumnProfile]) -> bool:
    """Return whether the table is a block of numbers with named rows, many zeros or equal sides."""
    first = columns[0]
    entries = columns[1:] if first.is_key else columns
    if len(entries) < _LEAST_MATRIX_COLUMNS:
        return len(columns) == len(first.cells) > 2 and all(map(_holds_entries, columns))
    if not all(map(_holds_entries, entries)):
        return False
    has_row_names = first.is_key and first.kind == "text"
    is_square = len(first.cells) in (len(entries), len(columns))
    zeros = sum(column.counts["0"] + column.counts["0.0"] for column in entries)
    blanks = sum(column.cells.count("") for column in entries)
    is_sparse = zeros + blanks >= _LEAST_ZERO_SHARE * len(entries) * len(first.cells)
    return has_row_names or is_square or is_sparse


def _holds_entries(column: ColumnProfile) -> bool:
    """Return whether a column has only numbers and gaps, as a column of a matrix does."""
    return column.kind == "empty" or (bool(column.number_range) and column.kind != "date")
