"""Chooses the *key* of a node table: the column that says which node a row is about.

The column that matches most nodes is the key. But where the nodes are numbers, a rank, an age or a
row number matches many of them by chance. So titles decide among columns that do about equally
well, and a choice that could be wrong comes with a warning.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from coretui.graph.fields import Texts, as_text, find_name, unknown_name
from coretui.graph.names import unguard_formula
from coretui.graph.records import Records
from coretui.runtime.errors import InputError, count, quote
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

UNNAMED_INDEX = "(index)"
"""The title of a frame's unnamed index of integers. It may be the key, but is no attribute."""

_INDEX = "index"
# In a tie between these titles, the earlier one wins.
_PLAIN_KEY_TITLES = ("id", "name", "node")
_KEY_TITLE = re.compile(r"(?i)id|name|(?:node|vertex)[ _.-]?(?:id|name)?")
_ROW_NUMBER_TITLE = re.compile(r"(?i)index|row|col1|unnamed: 0")
# A column that matches less than this share of what it could, or of what another does, is weak.
_WEAK_SHARE = 0.5
# A column that matches this share of what another does is nearly tied with it.
_CLOSE_SHARE = 0.8
# Numbers under a title that promises no key are trusted only if they match this share of the nodes.
_CONVINCING_SHARE = 0.9


class NodeTable(NamedTuple):
    """A table with one row per node."""

    name: str
    """What messages call the table."""
    columns: Mapping[str, Texts]
    """The cells of each column, by its title."""
    first_number: int = 1
    """The number by which the user knows the first column. Empty ones may stand before it."""
    usual_key: str | None = None
    """The title of the key, if the table has a well-known layout."""


class _Naming(NamedTuple):
    """One way in which a table may name the nodes."""

    node_of_name: dict[str, int]
    words: str
    """What messages call these names."""
    title: str = ""
    """The title by which a column can say that it has these names, such as that of a side."""


class _Promise(IntEnum):
    """How strongly a column's title and place suggest that it is the key."""

    NONE = 0
    FIRST_COLUMN = 1
    KEY_TITLE = 2
    LAYOUT = 3


@dataclass(frozen=True, eq=False)
class Match:
    """The result of trying one column as the key, under one naming."""

    title: str
    naming: _Naming
    node_of_row: Array
    """The node that each row names, or -1."""
    row_of_node: Array
    """The first row that names each node, or -1."""

    @cached_property
    def row_count(self) -> int:
        """How many rows name a node."""
        return int(np.count_nonzero(self.node_of_row >= 0))

    @cached_property
    def node_count(self) -> int:
        """How many nodes have a row."""
        return int(np.count_nonzero(self.row_of_node >= 0))

    @property
    def names_its_naming(self) -> bool:
        """Whether the column is titled like the names that it matches, as `movieId` may be."""
        return self.title.lower() == self.naming.title.lower()

    @property
    def names_a_side(self) -> bool:
        """Whether the column is titled like the side of a two-mode graph that it matches."""
        return self.names_its_naming and self.naming.title != "id"

    def contradicts(self, other: "Match") -> bool:
        """Tell whether the two give some row different nodes, or some node different rows."""
        if _differ(self.node_of_row, other.node_of_row):
            return True
        return _differ(self.row_of_node, other.row_of_node)


def choose_key(
    records: Records, table: NodeTable, is_two_mode: bool, asked: str | None
) -> tuple[Match, str | None]:
    """Return the match to join on, and a warning if it is in doubt.

    `asked` is the title or the number of the column, if the user gave one. Raise an InputError if
    no row names any node.
    """
    titles = list(table.columns) if asked is None else [_asked_title(table, asked)]
    matches = list(_matches(records, table, titles, is_two_mode))
    if not matches:
        raise _no_match(records, table, titles)
    contest = _Contest(table, matches)
    best = contest.winner()
    if asked is None and contest.is_mere_chance(best):
        error = _no_match(records, table, titles)
        advice = f"if {quote(best.title)} names the nodes, use {mention('key', best.title)}"
        raise InputError(f"{error.cause}; {advice}", table.name)
    if rival := contest.rival_of(best):
        return best, _describe_rivalry(best, rival)
    if asked is None and contest.is_weak(best):
        return best, _describe_weakness(best)
    return best, None


def _asked_title(table: NodeTable, asked: str) -> str:
    """Return the title of the column that the user named by title or by number."""
    if title := find_name(asked.strip(), table.columns):
        return title
    if asked.lower() == _INDEX and UNNAMED_INDEX in table.columns:
        return UNNAMED_INDEX
    titles = [title for title in table.columns if title != UNNAMED_INDEX]
    for number, title in enumerate(titles, table.first_number):
        if asked.strip() == str(number):
            return title
    cause = unknown_name("column", asked, titles).cause
    raise InputError(f"for {mention('key')}, {cause}", table.name)


def _matches(
    records: Records, table: NodeTable, titles: list[str], is_two_mode: bool
) -> Iterator[Match]:
    """Yield each way in which one of these columns names at least one node."""
    namings = _namings(records, is_two_mode)
    for title in titles:
        for naming in namings:
            node_of_row = _nodes_of_rows(table.columns[title], naming.node_of_name)
            rows = np.flatnonzero(node_of_row >= 0)
            if len(rows):
                nodes, firsts = np.unique(node_of_row[rows], return_index=True)
                row_of_node = np.full(len(records.names or ()), -1, np.int32)
                row_of_node[nodes] = rows[firsts]
                yield Match(title, naming, node_of_row, row_of_node)


class _Contest:
    """Weighs the matches of one table against each other."""

    def __init__(self, table: NodeTable, matches: list[Match]) -> None:
        self._table = table
        self._matches = matches
        self._most_nodes = max(match.node_count for match in matches)

    def winner(self) -> Match:
        """Return the most promising of the matches that could be the key. Ties go to the left."""
        return max(filter(self._could_be_key, self._matches), key=self._merit)

    def rival_of(self, best: Match) -> Match | None:
        """Return the best other match that is a real alternative and gives another join."""
        rivals = [
            match
            for match in self._matches
            if match is not best and self._challenges(match, best) and match.contradicts(best)
        ]
        return max(rivals, key=self._merit, default=None)

    def is_weak(self, match: Match) -> bool:
        """Tell whether a column matches so little that it may do so by chance."""
        nodes = len(match.naming.node_of_name)
        if self._promise(match) == _Promise.NONE and self._holds_numbers(match):
            return match.node_count < _CONVINCING_SHARE * nodes
        return match.node_count < _WEAK_SHARE * min(nodes, len(match.node_of_row))

    def is_mere_chance(self, match: Match) -> bool:
        """Tell whether a few stray numbers are all that matches, beside a key that matches none."""
        matching = {each.title for each in self._matches}
        titled = set(filter(_KEY_TITLE.fullmatch, self._table.columns))
        if not titled or titled & matching or self._promise(match) != _Promise.NONE:
            return False
        is_first = match.title == next(iter(self._table.columns))
        is_few = match.node_count < _WEAK_SHARE * len(match.naming.node_of_name)
        return is_few and not is_first and self._holds_numbers(match)

    def _could_be_key(self, match: Match) -> bool:
        """Tell whether a match is the largest, or else is a fair size and looks like a key."""
        if match.node_count == self._most_nodes:
            return True
        if match.names_a_side:
            return True  # The other side of a two-mode graph may be far larger.
        if match.node_count < _WEAK_SHARE * self._most_nodes:
            return False
        is_titled = self._promise(match) >= _Promise.KEY_TITLE
        return is_titled or match.node_count >= _CLOSE_SHARE * match.row_count

    def _challenges(self, match: Match, best: Match) -> bool:
        """Tell whether a match that lost is still good enough to cast doubt on the best."""
        promise = self._promise(match)
        best_promise = self._promise(best)
        if match.title == best.title and best.names_its_naming:
            return False
        if match.title == UNNAMED_INDEX:  # Every frame has one, so a tie with it says nothing.
            return best_promise < _Promise.KEY_TITLE and match.node_count > best.node_count
        if promise > best_promise:
            return self._holds_numbers(best)
        if not self._could_be_key(match):
            return False
        if best_promise == _Promise.LAYOUT:
            return match.node_count >= best.node_count
        if best_promise == _Promise.KEY_TITLE and promise == _Promise.NONE:
            return match.node_count >= _CLOSE_SHARE * best.node_count
        return True

    def _merit(self, match: Match) -> tuple[_Promise, bool, int, bool, int]:
        """Return what ranks the matches that could be the key."""
        title = match.title.lower()
        title_rank = len(_PLAIN_KEY_TITLES)
        if title in _PLAIN_KEY_TITLES:
            title_rank = _PLAIN_KEY_TITLES.index(title)
        promise = self._promise(match)
        return promise, match.names_a_side, match.node_count, match.names_its_naming, -title_rank

    def _promise(self, match: Match) -> _Promise:
        """Return how much a column looks like the key, before its cells are counted."""
        title = match.title
        if title == self._table.usual_key:
            return _Promise.LAYOUT
        if _KEY_TITLE.fullmatch(title) or match.names_its_naming:
            return _Promise.KEY_TITLE
        if title.lower() == _INDEX and self._is_index_of_nodes(match):
            return _Promise.KEY_TITLE
        is_first = title == next(iter(self._table.columns))
        if is_first and not self._only_counts_rows(title):
            return _Promise.FIRST_COLUMN
        return _Promise.NONE

    def _is_index_of_nodes(self, match: Match) -> bool:
        """Tell whether an `index` has every node, and no `id` or `node` column matches any."""
        has_id = any(other.title.lower() in ("id", "node") for other in self._matches)
        return not has_id and match.node_count == len(match.naming.node_of_name)

    def _only_counts_rows(self, title: str) -> bool:
        """Tell whether a column is row numbers, such as pandas and R write before the data."""
        cells = self._table.columns[title]
        rows = len(cells.codes)
        span = (cells.cell(0), cells.cell(rows - 1))
        is_counting = span in (("0", str(rows - 1)), ("1", str(rows)))
        return is_counting and bool(_ROW_NUMBER_TITLE.fullmatch(title))

    def _holds_numbers(self, match: Match) -> bool:
        """Tell whether the first cell that matches is a whole number."""
        first_row = int(np.argmax(match.node_of_row >= 0))
        cell = self._table.columns[match.title].cell(first_row)
        return cell.removesuffix(".0").isdecimal()


def _differ(first: Array, second: Array) -> bool:
    """Tell whether two arrays differ at a position where neither has -1."""
    return bool(((first != second) & (first >= 0) & (second >= 0)).any())


def _describe_rivalry(best: Match, rival: Match) -> str:
    nodes = count(best.node_count, "node")
    if rival.title != best.title:
        return (
            f"joined on {quote(best.title)}, which matches {nodes}, but {quote(rival.title)} "
            f"matches {rival.node_count:,} in another way; choose with "
            f"{mention('key', best.title)} or {mention('key', rival.title)}"
        )
    warning = (
        f"{quote(best.title)} was taken for {best.naming.words}, and matches {nodes}, "
        f"but it also matches {rival.node_count:,} as {rival.naming.words}"
    )
    if rival.naming.title:
        warning += f"; if those are meant, title the column {quote(rival.naming.title)}"
    return warning


def _describe_weakness(match: Match) -> str:
    nodes = count(len(match.naming.node_of_name), "node")
    return (
        f"joined on {quote(match.title)}, which matches only {match.node_count:,} of {nodes}; "
        f"name the column of nodes with {mention('key')}"
    )


def _no_match(records: Records, table: NodeTable, titles: list[str]) -> InputError:
    """Return the error for a table that names no node, with a cell and a name to compare."""
    likeliest = next(filter(_KEY_TITLE.fullmatch, titles), titles[0])
    cell = table.columns[likeliest].cell(0)
    names = records.names or ()
    example = f"{quote(likeliest)} has {quote(cell)}; a node is {quote(names[0])}"
    return InputError(f"no row matches a node: {example}", table.name)


def _namings(records: Records, is_two_mode: bool) -> list[_Naming]:
    """List the ways to name the nodes: by name, by id, and by name on one bipartite side."""
    names: Sequence[str] = records.names or ()
    namings = [_Naming({name: node for node, name in enumerate(names)}, "the nodes' names")]
    if "id" in records.attributes:
        ids = map(as_text, records.attributes["id"].cells())
        node_of_id = {id: node for node, id in enumerate(ids) if id}
        namings.append(_Naming(node_of_id, "the file's ids", "id"))
    if is_two_mode:
        # The builder has put L or R before each name; the table has the names without those.
        for letter, title in zip("LR", records.titles, strict=True):
            side = {name[1:]: node for node, name in enumerate(names) if name[0] == letter}
            namings.append(_Naming(side, f"names on the side {letter}", title))
        left, right = (naming.node_of_name for naming in namings[-2:])
        if left.keys().isdisjoint(right):
            namings.append(_Naming(left | right, "names on both sides"))
    return namings


def _nodes_of_rows(key_cells: Texts, node_of_name: dict[str, int]) -> Array:
    """Return the node that each cell names, or -1.

    A cell may also carry the ' that guards a formula, or spell the integer 7 as 7.0.
    """

    def node_of(cell: str) -> int:
        if cell in node_of_name:
            return node_of_name[cell]
        if cell.startswith("'"):
            return node_of_name.get(unguard_formula(cell), -1)
        return node_of_name.get(cell[:-2], -1) if cell.endswith(".0") else -1

    return key_cells.each(node_of, np.int32)
