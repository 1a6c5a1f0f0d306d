"""Recognises a table that has a row for every pair of nodes, and says in a field which are tied.

    ego,alter,friend
    1,2,0
    1,3,1

Every row is an edge, so such a table gives a complete graph until it is filtered. The pairs may
also be those within each of several groups, or those between two kinds of node.
"""

import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from coretui.graph.cells import PLACEHOLDERS
from coretui.graph.fields import Field
from coretui.graph.filter_syntax import spell_name, spell_value
from coretui.graph.records import Records
from coretui.graph.simple import Graph
from coretui.runtime.mentions import mention

_FEWEST_EDGES = 6
"""A smaller graph is often complete without anything being wrong."""
_WALKS = 100
_MOST_OPEN_WALKS = 20
"""If a tenth of the pairs have no row, about 10 of the walks are open."""
_MOST_FIELDS = 12
"""Each field that is judged takes a pass over the rows."""
_MOST_FILTERS_OFFERED = 3
_MOST_WORDS_AMONG_NUMBERS = 2
"""A field of numbers may have a word or two for missing values."""
_LEAST_ZERO_SHARE = 0.5
_LEAST_ZERO_SHARE_OF_FLAGS = 0.2
"""A field with only two values says yes or no, so it needs fewer zeros to be telling."""
_NO_WORDS = frozenset(("false", "f", "no", "n"))
_YES_WORDS = frozenset(("true", "t", "yes", "y", "x"))


class _Ties(NamedTuple):
    """The rows in which a field says that there is a tie."""

    share: float
    """Their share of all rows."""
    comparisons: list[str]
    """The comparisons that together select them, such as `>0`."""


def signs_of_all_pairs(graph: Graph, records: Records) -> Iterator[str]:
    """Yield a warning, with the filter to use, if nearly every pair has a row and many say 0."""
    end_fields = {*records.end_fields, *records.titles}
    names = [name for name in records.fields if name not in end_fields]
    if not names or graph.edge_count < _FEWEST_EDGES or not _joins_nearly_every_pair(graph):
        return
    filters = []
    for name in names[:_MOST_FIELDS]:
        ties = _find_ties(records.fields[name])
        if ties:
            conditions = [spell_name(name) + comparison for comparison in ties.comparisons]
            filters.append((ties.share, " ".join(conditions)))
    if filters:
        # Ties are usually rarer than what other flags say, such as that two people are of one sex.
        offered = sorted(filters)[:_MOST_FILTERS_OFFERED]
        advice = " or ".join(mention("edges_where", filter) for _, filter in offered)
        yield (
            "nearly every pair has a row, and each row is an edge even if it says 0 or no; "
            f"keep only the ties with {advice}"
        )


def _joins_nearly_every_pair(graph: Graph) -> bool:
    """Return whether the components are nearly complete, or nearly complete bipartite.

    In just those graphs, every walk of three edges ends at its start or next to it. A sample of
    walks decides, so the time does not depend on the size of the graph.
    """
    choices = random.Random(0)
    open_walks = 0
    for _ in range(_WALKS):
        if not _is_random_walk_closed(graph, choices):
            open_walks += 1
        if open_walks > _MOST_OPEN_WALKS:
            return False
    return True


def _is_random_walk_closed(graph: Graph, choices: random.Random) -> bool:
    """Walk three edges without turning back. A dead end counts as open, or stars would pass."""
    all_ends = graph.adjacency.neighbours
    walk = [int(all_ends[choices.randrange(len(all_ends))])]
    for _ in range(3):
        onward = graph.neighbours(walk[-1])
        if len(onward) < 2:
            return False
        position = choices.randrange(len(onward))
        if len(walk) > 1 and onward[position] == walk[-2]:
            position -= 1
        walk.append(int(onward[position]))
    return walk[-1] == walk[0] or graph.has_edge(walk[0], walk[-1])


def _find_ties(field: Field) -> _Ties | None:
    """Return the rows with a tie according to a field, or None unless many rows have none."""
    values, is_unreadable = field.numbers()
    is_known = ~np.isnan(values)
    if not is_known.any():
        return _find_ties_in_words(field) if is_unreadable.any() else None
    ties = values[is_known & (values != 0)]
    share = len(ties) / len(values)
    is_flag = bool((ties == 1).all())
    least_zero_share = _LEAST_ZERO_SHARE_OF_FLAGS if is_flag else _LEAST_ZERO_SHARE
    if not len(ties) or 1 - share < least_zero_share:
        return None
    comparison = ">0" if ties.min() > 0 else "!=0"
    if not is_unreadable.any():
        return _Ties(share, [comparison])

    # A filter stops at a word among numbers, unless an earlier condition has skipped it.
    texts = field.texts()
    words = [texts.distinct[code] for code in np.unique(texts.codes[is_unreadable]).tolist()]
    if len(words) > _MOST_WORDS_AMONG_NUMBERS:
        return None
    skips = [f"!={spell_value(word)}" for word in words]
    return _Ties(share, [*skips, comparison])


def _find_ties_in_words(field: Field) -> _Ties | None:
    """Return the rows that say yes, if the field has only yes and no, and many a no."""
    texts = field.texts()
    words = [text for text in texts.distinct if text and text not in PLACEHOLDERS]
    others = [word for word in words if word.lower() not in _NO_WORDS]
    if len(others) != 1 or others[0].lower() not in _YES_WORDS:
        return None
    yes = others[0]
    share = float(texts.each(lambda text: text == yes, bool).mean())
    if 1 - share < _LEAST_ZERO_SHARE_OF_FLAGS:
        return None
    return _Ties(share, [f"={spell_value(yes)}"])
