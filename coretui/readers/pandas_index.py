"""Decides what the index of a pandas frame means, be the frame in memory or in an Arrow file.

An index has one or more *levels*, each with a value for every row. It may hold the ends of the
edges, as after `groupby(["source", "target"])`, or the labels of a matrix's rows. But most often it
only numbers the rows.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from coretui.graph.build_options import WEIGHT
from coretui.readers.formats.array_shapes import SURELY_WIDE
from coretui.readers.tables.vocabulary import is_attribute, named_ends

INDEX_ROWS_JUDGED = 1000
"""How many of a level's values are enough to judge it, unless the frame has more columns."""
ROW_LABELS = ""
"""The title of a level that labels a matrix's rows. It is the matrix's empty corner."""

_END_TITLES = ("source", "target")
_UNNAMED_VALUES = "0"
"""The title that pandas gives the values of a series without a name."""
_LEAST_COUNTING_SHARE = 0.8
"""Row numbers go up by one at least this often, though they start again after each `concat`."""


class Level(NamedTuple):
    """One level of an index."""

    name: str | None
    values: Sequence[object]
    """Its first values. There are more of them than the frame has columns, or else all."""

    @property
    def is_unnamed_integers(self) -> bool:
        """Whether it is like the default index, even after a filter or a sort."""
        return self.name is None and all(isinstance(value, int) for value in self.values)


def leading_levels(
    levels: Sequence[Level], titles: Sequence[str], is_all_numbers: bool
) -> dict[int, str]:
    """Return the levels that belong before the columns: for each one's position, its title.

    `titles` are those of the columns, and `is_all_numbers` says that these hold only numbers.
    """
    if len(levels) == 1 and _has_same_labels(levels[0], titles):
        return {0: ROW_LABELS}
    names = [level.name or "" for level in levels]
    named = named_ends([*titles, *names], twins=len(titles) == 2)
    are_ends_in_columns = named is not None and max(named) < len(titles)
    if are_ends_in_columns and not named_ends(names):
        return {}

    possible_ends = sum(not is_attribute(title) for title in titles)
    positions = list(range(len(levels)))
    if len(levels) > 1 and possible_ends >= 2 and _ends_with_row_numbers(levels):
        positions = [position for position in positions if levels[position].name]
    if len(positions) != 1:
        return _titled(levels, positions, titles)

    position = positions[0]
    level = levels[position]
    if level.is_unnamed_integers or is_attribute(names[position]):
        return {}
    has_repeats = len(set(map(str, level.values))) < len(level.values)
    if level.name and (named or has_repeats or possible_ends == 1):
        return {position: level.name}
    if is_all_numbers and not has_repeats and _may_label_a_rectangle(level, titles):
        return {position: ROW_LABELS}
    return {}


def titles_beside(leading: dict[int, str], titles: Sequence[str]) -> list[str]:
    """Return the columns' titles. Beside two ends, the values of an unnamed series are weights."""
    if len(leading) >= 2 and list(titles) == [_UNNAMED_VALUES]:
        return [WEIGHT]
    return list(titles)


def _has_same_labels(level: Level, titles: Sequence[str]) -> bool:
    """Return whether the rows are labelled like the columns, and do not merely count from 0."""
    if level.name is None and list(level.values) == list(range(len(level.values))):
        return False
    return sorted(map(str, level.values)) == sorted(titles)


def _may_label_a_rectangle(level: Level, titles: Sequence[str]) -> bool:
    """Return whether a frame of numbers may be a `crosstab`, rather than edges with their ids."""
    if len(titles) <= 2 or any(map(is_attribute, titles)):
        return False
    has_text_labels = any(isinstance(value, str) for value in level.values)
    return has_text_labels or len(titles) >= SURELY_WIDE or all(map(str.isdecimal, titles))


def _ends_with_row_numbers(levels: Sequence[Level]) -> bool:
    """Return whether the last level numbers rows, as after `concat(keys=...)` or `apply`."""
    last = levels[-1]
    if not last.is_unnamed_integers:
        return False
    if any(level.name for level in levels):
        return True
    numbers = [value for value in last.values if isinstance(value, int)]
    counting_steps = sum(after in (0, before + 1) for before, after in pairwise(numbers))
    return counting_steps >= _LEAST_COUNTING_SHARE * (len(numbers) - 1)


def _titled(levels: Sequence[Level], positions: list[int], titles: Sequence[str]) -> dict[int, str]:
    """Return a title for each of these levels. Two that no names tell apart are the ends."""
    names = [levels[position].name for position in positions]
    if len(names) == 2 and names[0] == names[1] and set(titles).isdisjoint(_END_TITLES):
        return dict(zip(positions, _END_TITLES, strict=True))
    return {position: levels[position].name or f"level_{position}" for position in positions}
