"""What the words in a table's header say about its columns."""

import re
from collections.abc import Sequence
from itertools import combinations

_NUMBER = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
# 2024-05-17 or 17.5.2024, then anything; a time of day; Unix seconds or milliseconds.
_TIME = re.compile(
    r"(?:\d{4}[-/]\d\d?[-/]\d|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d).*|1\d{9}(?:\d{3})?"
)
_DEFAULT_NAME = re.compile(r"(?:V|X|_c|col|column|field) ?_?\d", re.IGNORECASE)
_YEAR = re.compile(r"(?:1[6-9]|20)\d\d")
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
_NODE_WORDS = frozenset(
    _WORD.findall("""
    node vertex id name key label v n gene protein interactor symbol user person people
    actor author character member friend item movie film product paper city airport station
    word page url account company country entity player team employee manager student
    teacher group club drug disease tf neighbor neighbour family col column var
""")
)
_ATTRIBUTE_WORDS = frozenset(
    _WORD.findall("""
    weight weights w value score count freq frequency rating time timestamp date year type
    distance length cost capacity amount strength sign kind relation relationship
    interaction directed color colour duration probability confidence correlation note notes
    comment gewicht poids peso
""")
)
_ROW_NUMBER_NAMES = frozenset(
    ("", "id", "index", "idx", "row", "no", "nr", "n", "x", "edge", "edge id", "unnamed 0", "1")
)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_time(cell: str) -> bool:
    return bool(_TIME.fullmatch(cell) or _YEAR.fullmatch(cell))


def words_of(name: str) -> list[str]:
    """'FromNodeId' and 'from_node_id' both give from, node, id."""
    return [word.lower() for word in _WORD.findall(name[:200])]


def named_ends(header: Sequence[str], twins: bool = False) -> tuple[int, int] | None:
    """The two columns that are named like the ends of an edge, such as source and target.

    With `twins`, any two names that differ only in 1 and 2 or A and B will do. Without, these
    must be about nodes, as in gene1 and gene2. The plainest pair wins: `source` over
    `source_owner`.
    """
    names = [(column, words_of(name)) for column, name in enumerate(header[:200])]
    names = [(column, words) for column, words in names if words and not is_attribute(words)]
    found = []
    for (first, these), (second, those) in combinations(names, 2):
        differing = [pair for pair in zip(these, those, strict=False) if pair[0] != pair[1]]
        if len(these) != len(those) or len(differing) != 1:
            continue
        shared = [word for word in these if word not in differing[0]]
        about_nodes = all(word in _NODE_WORDS for word in shared)
        for pair in (differing[0], differing[0][::-1]):
            if pair in _END_WORDS:
                is_span = pair == ("start", "end")
                found.append(
                    (not about_nodes, is_span, len(shared), _END_WORDS.index(pair), first, second)
                )
            elif pair in _TWIN_WORDS and (twins or (shared and about_nodes)):
                found.append(
                    (not about_nodes, not shared, len(shared), len(_END_WORDS), first, second)
                )
    return min(found)[-2:] if found else None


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


def is_attribute(words: Sequence[str]) -> bool:
    return any(word in _ATTRIBUTE_WORDS for word in words)


def is_about_nodes(name: str) -> bool:
    words = words_of(name)
    known = (word in _NODE_WORDS or word.rstrip("s") in _NODE_WORDS for word in words)
    return bool(words) and (all(known) or implies_direction(name))


def is_row_number(name: str) -> bool:
    return " ".join(words_of(name)) in _ROW_NUMBER_NAMES
