"""What the words in a table's header say about its columns."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

SURE_NAMES = 3
"""Names with this many points make their row a header."""
_MERE_TWINS = 0.5
_NUMBER = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
# 2024-05-17 or 17.5.2024, then anything; a time of day; Unix seconds or milliseconds.
_TIME = re.compile(
    r"(?:\d{4}[-/]\d\d?[-/]\d|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d).*|1\d{9}(?:\d{3})?"
)
_DEFAULT_NAME = re.compile(r"(?:V|X|_c|col|column|field) ?_?\d", re.IGNORECASE)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+|[^\W\d_]+")

# Best first, for a table that has several such pairs.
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
_TWIN_WORDS = [("1", "2"), ("a", "b"), ("u", "v"), ("i", "j"), ("x", "y"), ("0", "1")]
_KEY_WORDS = frozenset(("node", "vertex", "id", "name", "key", "label"))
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
_NODE_WORDS = frozenset(
    (
        *_KEY_WORDS,
        *_PEOPLE,
        *_THINGS,
        "v",
        "n",
        "interactor",
        "symbol",
        "entity",
        "tf",
        "neighbor",
        "neighbour",
        "col",
        "column",
        "var",
    )
)
_ATTRIBUTE_WORDS = frozenset(
    _WORD.findall("""
    weight weights w value score count freq frequency rating time timestamp date year type
    distance length cost capacity amount strength sign kind relation relationship
    interaction directed color colour duration probability confidence correlation note notes
    comment gewicht poids peso size age lat lon lng latitude longitude price quantity day week month
    category synonyms alias aliases
""")
)
_ROW_NUMBER_NAMES = frozenset(
    ("", "id", "idx", "row", "n", "x", "edge", "edge id", "unnamed 0", "1")
)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_time(cell: str) -> bool:
    return bool(_TIME.fullmatch(cell))


def is_fraction(cell: str) -> bool:
    return is_number(cell) and float(cell.replace(",", ".")) % 1 > 0


@lru_cache(maxsize=1024)
def words_of(name: str) -> list[str]:
    """'FromNodeId' and 'from_node_id' both give from, node, id."""
    return [word.lower() for word in _WORD.findall(name[:200])]


def points_for_names(first: str, second: str) -> float:
    """For names that differ in one word, as source and target or gene1 and gene2 do.

    The plainest pair gets the most: `source` more than `source_owner`.
    """
    if is_attribute(first) or is_attribute(second) or not (found := _difference(first, second)):
        return 0
    pair, shared = found
    is_plain, wordiness = _NODE_WORDS.issuperset(shared), 0.25 * len(shared)
    if pair in _TWIN_WORDS or pair[::-1] in _TWIN_WORDS:
        if not shared:
            return _MERE_TWINS if {*pair} & {"x", "1"} else SURE_NAMES - 0.5
        return 6 - wordiness if is_plain else _MERE_TWINS
    if pair not in _END_WORDS and pair[::-1] not in _END_WORDS:
        return 0
    if not is_plain or (set(pair) == {"start", "end"} and not shared):
        return SURE_NAMES
    return (12 if set(pair) == {"source", "target"} else 7) - wordiness


def named_ends(header: Sequence[str], twins: bool = False) -> tuple[int, int] | None:
    """The two columns most surely named like ends. With `twins`, even x1 and x2 will do."""
    pairs = combinations(range(min(200, len(header))), 2)
    points = {(a, b): points_for_names(header[a], header[b]) for a, b in pairs}
    best = max(points, key=points.__getitem__, default=None)
    return best if best and points[best] >= (_MERE_TWINS if twins else SURE_NAMES) else None


def is_target_first(first: str, second: str) -> bool:
    found = _difference(first, second)
    return found is not None and found[0][::-1] in _END_WORDS


def names_two_kinds(first: str, second: str) -> bool:
    """As userId and movieId do, but not employee and manager, or source and target."""
    these, those = ({word.rstrip("s") for word in words_of(name)} for name in (first, second))
    if (
        points_for_names(first, second)
        or (these & _PEOPLE and those & _PEOPLE)
        or these & those & _THINGS
    ):
        return False
    return bool((these | those) & _THINGS) or "id" in these & those


def _difference(first: str, second: str) -> tuple[tuple[str, str], list[str]] | None:
    """The one word in which two names differ, and the rest. ENTITYA counts as two words."""
    these, those = words_of(first), words_of(second)
    if first.isupper() and len(first) > 2 and first[:-1] == second[:-1]:
        these, those = (words_of(f"{name[:-1]} {name[-1]}") for name in (first, second))
    if len(these) != len(those):
        return None
    differing = [pair for pair in zip(these, those, strict=True) if pair[0] != pair[1]]
    if len(differing) != 1:
        return None
    return differing[0], [word for word in these if word != differing[0][0]]


def counts_up(cells: list[str]) -> bool:
    """0, 1, 2 or 1, 2, 3, as row numbers do."""
    start = int(cells[:1] != ["0"])
    return cells == list(map(str, range(start, start + len(cells))))


def is_series(names: Sequence[str]) -> bool:
    """V1, V2, V3 or friend 1, friend 2: one word with numbers that count up from 0 or 1."""
    stem = names[0][:-1] if len(names) > 1 and names[0][-1:] in ("0", "1") else None
    return stem is not None and all(
        name == f"{stem}{number}" for number, name in enumerate(names, int(names[0][-1]))
    )


def is_default_name(name: str) -> bool:
    """What R, Spark or a database calls a column that has no name."""
    return bool(_DEFAULT_NAME.fullmatch(name))


def implies_direction(name: str) -> bool:
    return any(word in pair for pair in _END_WORDS for word in words_of(name))


def is_attribute(name: str) -> bool:
    return not _ATTRIBUTE_WORDS.isdisjoint(words_of(name))


def is_about_nodes(name: str) -> bool:
    words = words_of(name)
    known = (word in _NODE_WORDS or word.rstrip("s") in _NODE_WORDS for word in words)
    return bool(words) and (all(known) or implies_direction(name))


def is_row_number(name: str) -> bool:
    words = words_of(name)
    return " ".join(words) in _ROW_NUMBER_NAMES or words[-1] in ("no", "nr", "index")


def is_key_name(name: str) -> bool:
    return bool(words_of(name)) and _KEY_WORDS.issuperset(words_of(name))


def are_titles(cells: Sequence[str]) -> bool:
    """All are words, and one names an id or an attribute."""
    is_telling = any(is_attribute(cell) or "id" in words_of(cell) for cell in cells)
    return is_telling and not any(map(is_number, cells))
