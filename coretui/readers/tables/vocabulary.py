"""Tells what the words in a table's titles say about its columns, and what a cell looks like.

The ends of an edge are its two end nodes. Points are evidence, on the scale of `rivals`.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

# Points for two titles being those of the ends. The less else they could mean, the more they get.
_SOURCE_AND_TARGET = 12
"""The standard titles, which win even in a table that also has `from` and `to`."""
_OTHER_END_WORDS = 7
"""Titles such as `from` and `to`, or `sender_id` and `receiver_id`."""
_TWIN_NODES = 6
"""Titles such as `gene1` and `gene2`, or `node_a` and `node_b`."""
_SURE_TITLES = 3
"""The least that proves a row to be a header. `from_dept` and `to_dept` get it, and so do `start`
and `end`: they are titles, but perhaps of attributes."""
_TWIN_LETTERS = 2.5
"""`u` and `v`, or `a` and `b`, fall just short of that, since they may be the names of nodes."""
MERE_TWINS = 0.5
"""Titles such as `size1` and `size2`, or `x` and `y`, are a pair, but not clearly of nodes."""
_PER_SHARED_WORD = -0.25
"""The plainest titles win a tie: `source` gets more than `source_name`."""

# These limits bound the time spent on a huge row.
_LONGEST_TITLE = 200
_MOST_TITLES = 200

_NUMBER = re.compile(r"[+-]?(?:[0-9]++[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
# 2024-05-17 or 17.5.2024, then anything; a time of day; Unix seconds or milliseconds.
_TIME = re.compile(
    r"(?:\d{4}[-/]\d\d?[-/]\d|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d).*|1\d{9}(?:\d{3})?"
)
_DEFAULT_NAME = re.compile(r"(?:V|X|_c|col|column|field) ?_?\d", re.IGNORECASE)
# An acronym, a word in camel case, a number, or a run of letters in any other script.
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+|[^\W\d_]+")

_END_WORDS = re.findall(
    r"(\w+)/(\w+)",
    """
    source/target from/to src/dst src/trg src/tgt src/dest src/target source/destination
    source/dest source/sink origin/destination origin/dest orig/dest sender/receiver
    sender/recipient ego/alter follower/followee follower/followed follower/following
    citing/cited caller/callee parent/child bait/prey head/tail subject/object start/end
    fromnode/tonode winner/loser exporter/importer quelle/ziel von/nach source/cible
    origen/destino origem/destino origine/destination origine/destinazione bron/doel van/naar
    起点/终点
""",
)
"""The words for a source and for its target, in that order."""
_TWIN_WORDS = [("1", "2"), ("a", "b"), ("u", "v"), ("i", "j"), ("x", "y"), ("0", "1")]
"""Words that tell two columns of one kind apart, and imply no direction."""
_GRAPH_LIBRARY_ENDS = ("u", "v")
"""What networkx and OSMnx call the ends, while `a,b` and `i,j` have many other uses."""
_RELATIVES = frozenset(
    _WORD.findall("""
    parent friend partner manager neighbor neighbour spouse boss supervisor sibling coauthor
    collaborator
""")
)
"""Words that say what one node is to another."""
_KEY_WORDS = frozenset(("node", "vertex", "id", "name", "key", "label"))
"""The words in the title of a column that identifies nodes."""
_PEOPLE = frozenset(
    _WORD.findall("""
    user person people actor author character member friend player employee manager student teacher
    customer
""")
)
_THINGS = frozenset(
    _WORD.findall("""
    gene protein item movie film product paper city airport station word page url account company
    country team group club drug disease family book song tag order event
""")
)
_VAGUE_WORDS = frozenset(("v", "n", "col", "column", "var"))
"""Words that may stand for a node, but as well for a value, a count or any variable."""
_NODE_WORDS = frozenset(
    (
        *_KEY_WORDS,
        *_PEOPLE,
        *_THINGS,
        *_VAGUE_WORDS,
        "interactor",
        "symbol",
        "entity",
        "tf",
        "neighbor",
        "neighbour",
    )
)
"""Words for what a node may be."""
_ATTRIBUTE_WORDS = frozenset(
    _WORD.findall("""
    weight weights w value score count freq frequency rating time timestamp date year type
    distance length cost capacity amount strength sign kind relation relationship
    interaction directed color colour duration probability confidence correlation note notes
    comment gewicht poids peso size age lat lon lng latitude longitude price quantity day week month
    category synonyms alias aliases
""")
)
"""Words for facts about an edge or a node."""
_ROW_NUMBER_NAMES = frozenset(
    ("", "id", "idx", "row", "n", "x", "edge", "edge id", "unnamed 0", "1")
)


class _Difference(NamedTuple):
    """How two titles differ in one word. `from_id` and `to_id` give ("from", "to") and ["id"]."""

    words: tuple[str, str]
    shared_words: list[str]


def is_number(cell: str) -> bool:
    """Return whether a cell is a number, with a decimal point or a decimal comma if any."""
    return bool(_NUMBER.fullmatch(cell))


def is_time(cell: str) -> bool:
    """Return whether a cell is a date, a time of day or a Unix time."""
    return bool(_TIME.fullmatch(cell))


def is_fraction(cell: str) -> bool:
    """Return whether a cell is a number that is not whole."""
    return is_number(cell) and float(cell.replace(",", ".")) % 1 > 0


@lru_cache(maxsize=1024)
def words_of(title: str) -> list[str]:
    """Return a title's words in lower case: 'FromNodeId' and 'from_node_id' give from, node, id."""
    return [word.lower() for word in _WORD.findall(title[:_LONGEST_TITLE])]


def points_for_titles(first: str, second: str) -> float:
    """Return the points for two titles naming the ends, in either order.

    Only titles that differ in one word get any, as source and target or gene1 and gene2 do.
    """
    if is_attribute(first) or is_attribute(second):
        return 0
    difference = _find_difference(first, second)
    if difference is None:
        return 0
    words = difference.words
    if words in _TWIN_WORDS or words[::-1] in _TWIN_WORDS:
        return _points_for_twin_words(difference)
    if words in _END_WORDS or words[::-1] in _END_WORDS:
        return _points_for_end_words(difference)
    return 0


def _points_for_twin_words(difference: _Difference) -> float:
    words, shared_words = difference
    if not shared_words:
        # x and y may be coordinates, and 1 and 2 an edge.
        return MERE_TWINS if "x" in words or "1" in words else _TWIN_LETTERS
    if _NODE_WORDS.issuperset(shared_words):
        return _TWIN_NODES + _PER_SHARED_WORD * len(shared_words)
    return MERE_TWINS


def _points_for_end_words(difference: _Difference) -> float:
    words, shared_words = difference
    may_be_times = set(words) == {"start", "end"} and not shared_words
    if may_be_times or not _NODE_WORDS.issuperset(shared_words):
        return _SURE_TITLES
    points = _SOURCE_AND_TARGET if set(words) == {"source", "target"} else _OTHER_END_WORDS
    return points + _PER_SHARED_WORD * len(shared_words)


def named_ends(header: Sequence[str], twins: bool = False) -> tuple[int, int] | None:
    """Return the two columns whose titles most surely name the ends, or None if none do.

    With `twins`, even a pair such as x1 and x2 will do.
    """
    pairs = _telling_pairs(header)
    points = {(a, b): points_for_titles(header[a], header[b]) for a, b in pairs}
    if not points:
        return None
    best = max(points, key=points.__getitem__)
    least_points = MERE_TWINS if twins else _SURE_TITLES
    return best if points[best] >= least_points else None


def _telling_pairs(header: Sequence[str]) -> list[tuple[int, int]]:
    """Return in order the pairs of columns whose titles differ only in a word that tells ends."""
    telling_words = {word for pair in (*_END_WORDS, *_TWIN_WORDS) for word in pair}
    # For the words before and after a telling one, the first column of each such title.
    alike: dict[tuple[str, str], dict[str, int]] = {}
    for column, title in enumerate(header[:_MOST_TITLES]):
        # In a title in capitals, the last letter may be a word of its own.
        for words in (words_of(title), words_of(f"{title[:-1]} {title[-1:]}")):
            for position, word in enumerate(words):
                if word in telling_words:
                    around = (" ".join(words[:position]), " ".join(words[position + 1 :]))
                    alike.setdefault(around, {}).setdefault(title, column)
    return sorted({pair for group in alike.values() for pair in combinations(group.values(), 2)})


def is_target_first(first: str, second: str) -> bool:
    """Return whether two titles name the target and then the source, as `to` and `from` do."""
    difference = _find_difference(first, second)
    return difference is not None and difference.words[::-1] in _END_WORDS


def means_ends(first: str, second: str) -> bool:
    """Return whether two titles can only be those of ends, wherever they stand in a table.

    `source,target` and `gene1,gene2` are. `X,Y` and `lev1,lev2` are not.
    """
    if (first, second) == _GRAPH_LIBRARY_ENDS:
        return True
    is_vague = not _VAGUE_WORDS.isdisjoint(words_of(first))
    return points_for_titles(first, second) > _SURE_TITLES and not is_vague


def hints_at_ends(first: str, second: str) -> bool:
    """Return whether two titles mean ends if they come first, as `u,v` and `from_bus,to_bus` do."""
    return points_for_titles(first, second) > MERE_TWINS


def names_node_and_relative(first: str, second: str) -> bool:
    """Return whether two titles are like `id` and `parent_id`, or `friend` and `person`."""
    return _is_relative_of(first, second) or _is_relative_of(second, first)


def _is_relative_of(title: str, node_title: str) -> bool:
    """Return whether a title says what its nodes are to those under another title."""
    node_words = set(words_of(node_title))
    is_node = bool(node_words) and node_words <= _KEY_WORDS | _PEOPLE
    relation = set(words_of(title)) - _KEY_WORDS
    return is_node and len(relation) == 1 and relation <= _RELATIVES


def names_two_kinds(first: str, second: str) -> bool:
    """Return whether two titles name different kinds of node.

    userId and movieId do. Neither id and parent_id do, nor source and target.
    """
    if points_for_titles(first, second) or names_node_and_relative(first, second):
        return False
    first_words = {word.rstrip("s") for word in words_of(first)}
    second_words = {word.rstrip("s") for word in words_of(second)}
    if first_words & _PEOPLE and second_words & _PEOPLE:
        return False
    shared_words = first_words & second_words
    if shared_words & _THINGS:
        return False
    return bool((first_words | second_words) & _THINGS) or "id" in shared_words


def _find_difference(first: str, second: str) -> _Difference | None:
    """Return how two titles differ, or None unless it is in exactly one word."""
    if first.isupper() and len(first) > 2 and first[:-1] == second[:-1]:
        # In ENTITYA and ENTITYB, the last letter is a word of its own.
        first = f"{first[:-1]} {first[-1]}"
        second = f"{second[:-1]} {second[-1]}"
    first_words = words_of(first)
    second_words = words_of(second)
    if len(first_words) != len(second_words):
        return None
    differing = [(a, b) for a, b in zip(first_words, second_words, strict=True) if a != b]
    if len(differing) != 1:
        return None
    words = differing[0]
    return _Difference(words, [word for word in first_words if word != words[0]])


def counts_up(cells: list[str]) -> bool:
    """Return whether the cells are 0, 1, 2 and so on, or 1, 2, 3 and so on, like row numbers."""
    start = 0 if cells[:1] == ["0"] else 1
    return cells == [str(number) for number in range(start, start + len(cells))]


def is_series(titles: Sequence[str]) -> bool:
    """Return whether the titles are one word with numbers from 0 or 1, as V1, V2, V3 are."""
    if len(titles) < 2 or not titles[0].endswith(("0", "1")):
        return False
    stem = titles[0][:-1]
    start = int(titles[0][-1])
    return all(title == f"{stem}{number}" for number, title in enumerate(titles, start))


def is_default_name(title: str) -> bool:
    """Return whether this is what R, Spark or a database calls a column that has no title."""
    return bool(_DEFAULT_NAME.fullmatch(title))


def are_default_names(titles: Sequence[str]) -> bool:
    """Return whether a program made up all these titles, as R's V1, V2 or pandas' 0, 1."""
    return all(map(is_default_name, titles)) or (titles[0] == "0" and counts_up(list(titles)))


def implies_direction(title: str) -> bool:
    """Return whether a title has a word for one end of a directed edge, such as `sender`."""
    return any(word in pair for pair in _END_WORDS for word in words_of(title))


def is_attribute(title: str) -> bool:
    """Return whether a title has a word such as `weight` or `date`."""
    return not _ATTRIBUTE_WORDS.isdisjoint(words_of(title))


def is_about_nodes(title: str) -> bool:
    """Return whether a title has only words for nodes, such as `user id`, or a word for an end."""
    words = words_of(title)
    if not words:
        return False
    if all(word in _NODE_WORDS or word.rstrip("s") in _NODE_WORDS for word in words):
        return True
    return implies_direction(title)


def refers_to_nodes(title: str) -> bool:
    """Return whether a title is about nodes, or is that of a foreign key such as `shop_id`."""
    return is_about_nodes(title) or "id" in words_of(title)


def is_row_number(title: str) -> bool:
    """Return whether a title is one that row numbers often have. The empty title is one."""
    words = words_of(title)
    return " ".join(words) in _ROW_NUMBER_NAMES or words[-1] in ("no", "nr", "index")


def is_key_name(title: str) -> bool:
    """Return whether a title is one for the key of a node table, such as `id` or `node name`."""
    words = words_of(title)
    return bool(words) and _KEY_WORDS.issuperset(words)


def are_titles(cells: Sequence[str]) -> bool:
    """Return whether no cell is a number, and at least one names an id or an attribute."""
    has_known_title = any(is_attribute(cell) or "id" in words_of(cell) for cell in cells)
    return has_known_title and not any(map(is_number, cells))
