"""Splits cells that list names, such as a paper's authors, and recognises columns of them.

A *notation* is the way in which a column writes its lists, such as with semicolons.
"""

import ast
import json
import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from coretui.graph.fields import as_text
from coretui.readers.tables.vocabulary import is_number, words_of

_CELLS_JUDGED = 2000
_LEAST_MARKED_SHARE = 0.1
"""A mark that is in fewer of the cells with any mark is a stray, and separates nothing."""
_NEARLY_ALL = 0.9
"""A habit of a column may be broken by the rest of its cells, as by "Doe, J., Jr."."""
_LEAST_LISTING_SHARE = 0.25
"""A column in which fewer cells list several names is not offered as members."""

# A separator does not count inside brackets, as in "Lee (Oslo, NO)" or BibTeX's "{Black and Co}".
_OUTSIDE_BRACKETS = r"(?![^(){}]{0,200}[)}])"
_AND = r"\s(?:and|AND|&)\s"
_ANY_MARK = re.compile(rf"[\n|;\t,]|{_AND}")
_BIBTEX_AND = re.compile(rf"\s(?:and|AND)\s{_OUTSIDE_BRACKETS}")
_LAST_CONJUNCTION = re.compile(rf"{_AND}(?=[^,;]{{1,100}}(?:,(?: ?-?\w\.)+)?$){_OUTSIDE_BRACKETS}")
_LEADING_CONJUNCTION = re.compile(r"^(?:and|&) ")
_REST_OF_NAME = re.compile(r"(?:[ -]?[^\W\d_]\.)+|[JS]r\.?|II|III|Inc\.?|Ltd\.?")
"""What follows a comma inside one name: initials, or a suffix."""
_NO_NAME = re.compile(r"others|et al\.?|\.\.\.|…")
_TRAILING_ET_AL = re.compile(r" et al\.?$")
_BRACKETED = re.compile(r"(?s)\[(.*)\]|c?\((.*)\)|\{([^{}]*)\}")
_QUOTED = r"""u?(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")"""
_PRINTED_ITEM = re.compile(rf"""{_QUOTED}|[^,\s][^,]*""")
_NUMPY_SCALAR = re.compile(rf"np\.\w+\(({_QUOTED}|[^()]*)\)")
_ID = re.compile(r"[#@]\S+|[^\s\d]*+\d\S*")
_NAMING_KEYS = ("name", "display_name", "id")
"""The keys that name a member which is listed as an object, the best first."""
_MISSING_ITEMS = ("None", "nan", "null", "NULL")
_MOST_TITLE_WORDS = 3
_TITLES_OF_LISTS = frozenset(
    ("authors", "coauthors", "members", "participants", "attendees", "inventors", "cast")
)


class Notation(NamedTuple):
    """One way to write a list in a cell."""

    name: str
    """What the notice calls it."""
    split: Callable[[str], list[str]]

    def names_in(self, cell: str) -> list[str]:
        """Return the distinct names that a cell lists, in their order."""
        names = (" ".join(piece.split()) for piece in self.split(cell))
        return list(dict.fromkeys(name for name in names if name and not _NO_NAME.fullmatch(name)))


def _separated_by(name: str, pattern: str) -> Notation:
    separator = re.compile(pattern + _OUTSIDE_BRACKETS)

    def split(cell: str) -> list[str]:
        return [_LEADING_CONJUNCTION.sub("", piece.strip()) for piece in separator.split(cell)]

    return Notation(name, split)


_AT_COMMAS = _separated_by("commas", ",")


def _split_at_commas(cell: str) -> list[str]:
    """Split at commas, but keep "Doe, J." and "Ray Doe, Jr." in one piece."""
    names: list[str] = []
    for piece in _AT_COMMAS.split(_TRAILING_ET_AL.sub("", cell)):
        if names and _REST_OF_NAME.fullmatch(piece) and not _REST_OF_NAME.fullmatch(names[-1]):
            names[-1] += f", {piece}"
        else:
            names.append(piece)
    return names


def _split_prose(cell: str) -> list[str]:
    """Split a list such as "Ann, Bo and Cy"."""
    return _split_at_commas(_LAST_CONJUNCTION.sub(", ", cell))


def _split_bibtex(cell: str) -> list[str]:
    """Split at the word "and". Braces only protect a name, and are no part of it."""
    return [name.replace("{", "").replace("}", "") for name in _BIBTEX_AND.split(cell)]


def _split_bracketed(cell: str) -> list[str]:
    """Split a list as JSON, Python, numpy, R or PostgreSQL prints it."""
    match = _BRACKETED.fullmatch(cell)
    if not match:
        return [cell]
    with suppress(ValueError, RecursionError):
        return list(map(name_of_item, json.loads(cell, parse_float=str)))
    inside = _NUMPY_SCALAR.sub(r"\1", match[match.lastindex or 0]).strip()
    if inside.startswith("{"):
        items = _as_literal(f"[{inside}]")
        if isinstance(items, list):
            return list(map(name_of_item, items))
    if all(map(is_number, inside.split())) and "," not in inside:
        return inside.split()
    printed = (item.strip() for item in _PRINTED_ITEM.findall(inside))
    return [_unquoted(item) for item in printed if item not in _MISSING_ITEMS]


def _unquoted(item: str) -> str:
    return str(_as_literal(item)) if item.endswith(("'", '"')) else item


def _as_literal(text: str) -> object:
    """Return the value that a text spells in Python, or else the text. No code is run."""
    try:
        with warnings.catch_warnings(action="ignore"):  # Python warns of unknown escapes.
            return ast.literal_eval(text)
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        return text


def name_of_item(item: object) -> str:
    """Return the name of one item of a real list. An object goes by its name, or else its id."""
    if isinstance(item, dict):
        for key in _NAMING_KEYS:
            if item.get(key) is not None:
                return as_text(item[key])
    return as_text(item)


BRACKETS = Notation("the items of lists", _split_bracketed)
COMMAS = Notation("commas", _split_at_commas)
SPACES = Notation("spaces", str.split)
_PROSE = Notation("commas and 'and'", _split_prose)
_BIBTEX = Notation("'and'", _split_bibtex)
# These hardly occur inside names. Where several are common, the first separates the names.
_SURE_MARKS = {
    "|": _separated_by("'|'", r"\|"),
    ";": _separated_by("semicolons", ";"),
    "\t": _separated_by("tabs", "\t"),
}
_LINES = Notation("line breaks", str.splitlines)
# These do occur inside names, so they count only in a column without commas.
_LAST_RESORTS = {
    "/": _separated_by("'/'", "/"),
    "+": _separated_by("'+'", r"\+"),
    "、": _separated_by("'、'", "、"),
    "\N{FULLWIDTH SEMICOLON}": _separated_by("semicolons", "\N{FULLWIDTH SEMICOLON}"),
    "\N{FULLWIDTH COMMA}": _separated_by("commas", "\N{FULLWIDTH COMMA}"),
}


def find_notation(cells: Sequence[str]) -> Notation:
    """Return the notation of a column's cells, judged by a sample. Spaces are the last resort."""
    sample = [cell for cell in cells[:: 1 + len(cells) // _CELLS_JUDGED] if cell]
    if _share(sample, _BRACKETED.fullmatch) > 1 / 2 and not _is_braced_bibtex(sample):
        return BRACKETS
    marked = [cell for cell in sample if _ANY_MARK.search(cell)]
    for mark, notation in _SURE_MARKS.items():
        if _separates(mark, marked):
            return notation
    if _is_bibtex(marked):
        return _BIBTEX
    # BibTeX and long lists wrap their lines, so a line break counts only after the marks.
    if _separates("\n", marked) and not any(",\n" in cell for cell in marked):
        return _LINES
    if marked:
        several = [cell for cell in marked if len(_split_prose(cell)) > 1]
        is_prose = _share(several, _LAST_CONJUNCTION.search) > 1 / 2
        return _PROSE if is_prose else COMMAS
    for mark, notation in _LAST_RESORTS.items():
        if any(mark in cell for cell in sample) and not any("://" in cell for cell in sample):
            return notation
    return SPACES


def _share(cells: Sequence[str], test: Callable[[str], object]) -> float:
    """Return the share of the cells that pass a test, or 0 if there are none."""
    return sum(bool(test(cell)) for cell in cells) / max(1, len(cells))


def _separates(mark: str, marked: list[str]) -> bool:
    """Return whether a mark is the separator of the cells that have any mark.

    It may be rare where most cells have a single name, and that is written as "Doe, J.".
    """
    share = _share(marked, lambda cell: mark in cell)
    if share >= _LEAST_MARKED_SHARE:
        return True
    others = [cell for cell in marked if mark not in cell]
    return share > 0 and all(cell.count(",") == 1 for cell in others)


def _is_braced_bibtex(cells: list[str]) -> bool:
    return any(cell.startswith("{") and _BIBTEX_AND.search(cell[1:-1]) for cell in cells)


def _is_bibtex(marked: list[str]) -> bool:
    """Return whether "and" stands between all names, and commas only inside them."""
    lists = [names for names in map(_BIBTEX_AND.split, marked) if len(names) > 1]
    if not lists or not (len(lists) >= _LEAST_MARKED_SHARE * len(marked) or _are_lone(marked)):
        return False
    names = [name for cell in marked for name in _BIBTEX_AND.split(cell)]
    if _share(names, lambda name: name.count(",") <= 1) < _NEARLY_ALL:
        return False
    # In "Ann, Bo and Cy", commas come only before the "and".
    commas_first = sum("," in names[0] for names in lists)
    commas_last = sum("," in names[-1] for names in lists)
    return 2 * commas_last >= commas_first


def _are_lone(marked: list[str]) -> bool:
    """Return whether each cell without an "and" may be a single name such as "Doe, J."."""
    return all(cell.count(",") == 1 for cell in marked if not _BIBTEX_AND.search(cell))


def may_split_names(notation: Notation, lists: Sequence[Sequence[str]]) -> bool:
    """Return whether the cells may each be one name, as "Ann Lee" and "Lee, Ann" are."""
    sample = lists[:_CELLS_JUDGED]
    if notation is SPACES:
        return not all(_ID.fullmatch(name) for names in sample for name in names)
    return notation is COMMAS and not _names_change_places(sample)


def _names_change_places(lists: Sequence[Sequence[str]]) -> bool:
    """Return whether some names lead one list but not another, and the same holds at the end.

    The members of a list do so. The parts of "Lee, Ann" or "Austin, Texas, USA" keep their places.
    """
    several = [names for names in lists if len(names) > 1]
    firsts = {names[0] for names in several}
    lasts = {names[-1] for names in several}
    not_firsts = {name for names in several for name in names[1:]}
    not_lasts = {name for names in several for name in names[:-1]}
    return bool(firsts & not_firsts) and bool(lasts & not_lasts)


def has_mark(cell: str) -> bool:
    """Return whether a cell has any of the usual marks of a list."""
    return "[" in cell or bool(_ANY_MARK.search(cell))


def is_title_of_lists(title: str) -> bool:
    """Return whether a title, such as "Authors" or "author_list", promises several names."""
    words = words_of(title)
    if len(words) > _MOST_TITLE_WORDS:
        return False
    return not _TITLES_OF_LISTS.isdisjoint(words) or words[1:] == ["list"]


def lists_members(title: str, cells: Sequence[str]) -> bool:
    """Return whether a column, of which these are some cells, seems to list names.

    Unless the title says so, the lists must differ in length and share their names. Otherwise
    they may be names with a mark in them, such as "Lee, Ann" and "sp|P04637|P53_HUMAN".
    """
    if not has_mark(" ".join(cells)) or _share(cells, has_mark) < _LEAST_LISTING_SHARE:
        return False
    notation = find_notation(cells)
    lists = [notation.names_in(cell) for cell in cells if cell and not is_number(cell)]
    if sum(len(names) > 1 for names in lists) < _LEAST_LISTING_SHARE * len(cells):
        return False
    lengths = set(map(len, lists))
    is_titled_so = is_title_of_lists(title)
    if notation is COMMAS:
        # "Lee, Ann" has two parts, so only longer lists show that commas separate names.
        is_long = _share(cells, lambda cell: len(COMMAS.names_in(cell)) > 2) >= _LEAST_MARKED_SHARE
        if is_titled_so:
            return is_long or _names_change_places(lists)
        return is_long and len(lengths) > 1 and _names_change_places(lists)
    if is_titled_so:
        return True
    if len(lengths) == 1:
        return False
    return notation in (BRACKETS, _SURE_MARKS[";"]) or _names_change_places(lists)
