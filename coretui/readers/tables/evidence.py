"""Points for and against two columns being the ends of the edges."""

import random
from collections.abc import Sequence
from itertools import combinations
from math import isfinite, log2

from coretui.readers.tables.profile import Column, Kind
from coretui.readers.tables.vocabulary import (
    is_about_nodes,
    is_attribute,
    is_key_name,
    is_row_number,
    points_for_names,
)

Pair = tuple[int, int]
_KIND_POINTS: dict[Kind, float] = {
    **{"text": 0, "id": 0, "constant": -1, "counter": -1.5, "year": -3},
    **{"fraction": -6, "date": -6, "object": -6, "empty": -20},
}
_SHORTLIST = 24
_MANY_ROWS = _MANY_VALUES = 10


def score_pairs(columns: list[Column], has_header: bool) -> dict[Pair, float]:
    """The plausible pairs. One that only renames or groups a better pair's nodes is left out."""
    alone = [_alone(column, has_header) for column in columns]
    points = {
        (a, b): alone[a] + alone[b] + _together(columns[a], columns[b]) + 0.5 * (b == a + 1)
        for a, b in combinations(range(len(columns)), 2)
    }
    # Ends mostly come first: nearly always, where nothing names them.
    a, b = usual = usual_ends(columns, has_header)
    is_one_set = len(columns[a].uses.keys() & columns[b].uses.keys()) > 1
    points[usual] += 1.25 if has_header else 4 if is_one_set else 3
    pairs = {
        pair: (columns[pair[0]], columns[pair[1]])
        for pair in sorted(points, key=lambda pair: -points[pair])[:_SHORTLIST]
    }
    points = {pair: points[pair] + _row_by_row(*pairs[pair]) for pair in pairs}
    leaders = sorted(points, key=lambda pair: -points[pair])[:4]
    for pair in leaders:
        # Classes or sizes of nodes look like ends too, but follow from the nodes.
        points[pair] -= 3 * any(
            _follows(pairs[pair], pairs[other]) and not _follows(pairs[other], pairs[pair])
            for other in leaders
        )
    best = max(points, key=points.__getitem__)
    return {
        pair: points[pair]
        for pair in pairs
        if pair == best or not _follows(pairs[pair], pairs[best])
    }


def usual_ends(columns: list[Column], has_header: bool) -> Pair:
    """The first two columns that are not plainly something else."""
    a, b, *_ = sorted(range(len(columns)), key=lambda at: _alone(columns[at], has_header) <= -3.5)
    return min(a, b), max(a, b)


def points_for_node_table(columns: list[Column]) -> float:
    """For a row per node: a key, perhaps a label, and facts about it."""
    key, *rest = columns[not columns[0].name :]
    if not (rest and key.is_key and is_key_name(key.name)):
        return -100
    if any(c.is_key and c.kind == "text" and (c is rest[0] or is_key_name(c.name)) for c in rest):
        return 6 if len(rest) > 1 or is_key_name(rest[0].name) else -100
    return 3 if key.kind == "text" and len(rest) > 1 else -1


def _alone(column: Column, has_header: bool) -> float:
    points = _KIND_POINTS[column.kind] - 5 * column.missing
    if column.kind in ("counter", "constant"):  # In a few rows these come about by chance.
        points *= min(1, len(column.cells) / _MANY_ROWS)
    elif column.is_category:
        points -= 2.5 if len(column.uses) < 3 else 1.25
    points -= column.kind == "text" and column.is_key
    if has_header:
        points += 0.5 * is_about_nodes(column.name) - 3.5 * is_attribute(column.name)
        points -= 3.5 * (column.is_key and is_row_number(column.name))
    return points


def _together(first: Column, second: Column) -> float:
    """Ends are named as a pair, and draw on one set of names."""
    points = points_for_names(first.name, second.name)
    shared = len(first.uses.keys() & second.uses.keys())
    if first.span and second.span:
        points *= points >= 1  # Twin numbers are as often two sizes as two ends.
        return points + _alike_as_numbers(first, second, first.span + second.span, shared)
    if shared:
        return points + 4 + min(3, log2(shared))
    if first.span or second.span:
        return points - 1.5
    return points + (2 * len(first.shapes & second.shapes) > len(first.shapes | second.shapes))


def _alike_as_numbers(first: Column, second: Column, bounds: Sequence[float], shared: int) -> float:
    """Small numbers meet by chance, and the ids of a huge graph seldom do, so ranges count too."""
    lows, highs = bounds[::2], bounds[1::2]
    whole, used = max(highs) - min(lows) + 1, len(first.uses) + len(second.uses) - shared
    overlap = max(0, min(highs) - max(lows) + 1) / whole if isfinite(whole) else 0
    has_no_gaps = used >= 0.9 * whole
    points = 2 * overlap + shared / min(len(first.uses), len(second.uses)) + 0.5 * has_no_gaps
    return points * min(1, used / _MANY_VALUES)


def _row_by_row(first: Column, second: Column) -> float:
    """Edges avoid loops and repeats; columns that have nothing to do with each other do not."""
    rows = [(a, b) for a, b in zip(first.cells, second.cells, strict=True) if a and b]
    if not rows:
        return -20
    loops = sum(a == b for a, b in rows)
    by_chance = sum(uses * second.uses[cell] for cell, uses in first.uses.items()) / len(rows)
    points = min(3, by_chance - loops) if 4 * loops <= by_chance else -1 - 6 * loops / len(rows)
    if len(rows) > 2 * _MANY_ROWS and first.kind == second.kind == "id" and not loops:
        points += len({(len(a), a) < (len(b), b) for a, b in rows}) == 1  # The lower end first.
    firsts, seconds = zip(*rows, strict=True)
    shuffled = zip(firsts, random.Random(0).sample(seconds, len(rows)), strict=True)
    repeats, by_chance = len(rows) - len(set(rows)), len(rows) - len(set(shuffled))
    return points + (min(2, by_chance / 2) if 4 * repeats <= by_chance else 0)


def _follows(these: Sequence[Column], those: Sequence[Column]) -> bool:
    """Does each name in `those` always come with the same cell in `these`?"""
    names, cells = (first.cells + second.cells for first, second in (those, these))
    known = [(name, cell) for name, cell in zip(names, cells, strict=True) if name]
    distinct = len(dict(known))
    return len(set(known)) == distinct and len(known) - distinct >= min(20, len(known) / 4)
