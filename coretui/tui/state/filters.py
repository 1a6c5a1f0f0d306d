"""Joins the edge filter and the node filter into one line of text, and parts them again.

Each condition goes to the edges or to the nodes by its name. A name that both have must be written
with a prefix, as `edge.weight` or `node.weight`. Any other name may be.
"""

import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from typing import Literal, NamedTuple

from coretui.analysis.columns import columns_of
from coretui.graph.build_options import RECORDS, WEIGHT
from coretui.graph.fields import find_name
from coretui.graph.filter_syntax import (
    AllOf,
    AnyOf,
    Condition,
    Filter,
    conditions_in,
    parse_filter,
    spell_name,
)
from coretui.graph.simple import Graph
from coretui.runtime.errors import InputError, quote

Side = Literal["edge", "node"]
SIDES: tuple[Side, ...] = ("edge", "node")

# Readers also know a field by its column's number, and the field of weights as "weight".
_FIELD_ALIAS = re.compile(rf"col\d+|{WEIGHT}", re.IGNORECASE)
_LAST_WORD = re.compile(r'(?:"[^"]*"?|\w[\w.:-]*)?$')
_COMPARISON_SIGNS = ("<", ">", "=", "~")


class Filters(NamedTuple):
    """The two filters, as `--edges-where` and `--where` take them. Either may be empty."""

    edges: str = ""
    nodes: str = ""


class FilterNames:
    """The names that a filter on a graph may use, and the side that each belongs to."""

    def __init__(self, graph: Graph) -> None:
        self._known: dict[Side, list[str]] = {
            "edge": list(dict.fromkeys([*graph.origin.fields, RECORDS])),
            "node": list(columns_of(graph)),
        }
        self._folded = {side: set(map(str.casefold, self._known[side])) for side in SIDES}

    def join(self, filters: Filters) -> str:
        """Return the line for both filters. Each keeps its spelling unless it needs a prefix."""
        parts = []
        for side, text in zip(SIDES, filters, strict=True):
            filter = parse_filter(text)
            prefixed = self._with_prefixes(filter, side)
            part = text if prefixed == filter else _spell(prefixed)
            if isinstance(filter, AnyOf) and all(filters):
                part = f"({part})"
            parts.append(part)
        return " ".join(parts).strip()

    def split(self, line: str, present: Filters) -> Filters:
        """Return the two filters in a line, or raise an InputError that says what is wrong.

        One that means the same as the `present` one keeps that spelling, and so is no change.
        """
        self._refuse_spaces_in_names(line)
        parts: dict[Side, list[Filter]] = {side: [] for side in SIDES}
        for part in _required_parts(parse_filter(line)):
            sides = {self.locate(condition.name)[0] for condition in conditions_in(part)}
            if len(sides) > 1:
                raise InputError("'or' cannot join a condition on the edges to one on the nodes")
            parts[sides.pop()].append(_renamed(part, lambda name: self.locate(name)[1]))
        texts = []
        for side, present_text in zip(SIDES, present, strict=True):
            text = _spell(AllOf(tuple(parts[side])))
            is_unchanged = text == _spell(parse_filter(present_text))
            texts.append(present_text if is_unchanged else text)
        return Filters(*texts)

    def locate(self, name: str) -> tuple[Side, str]:
        """Return a typed name's side, and the name without its prefix. Raise if it has no side."""
        sides = self._sides_with(name)
        if len(sides) == 1:
            return sides[0], name
        if sides:
            choices = " or ".join(spell_name(f"{side}.{name}") for side in SIDES)
            raise InputError(f"both the edges and the nodes have {quote(name)}: write {choices}")
        prefix, _, rest = name.partition(".")
        for side in SIDES:
            if prefix.lower() == side and rest:
                return side, rest
        if _FIELD_ALIAS.fullmatch(name):
            return "edge", name
        problem = f"neither the edges nor the nodes have {quote(name)}"
        for similar in get_close_matches(name, self._all_on_offer(), n=1):
            problem += f"; did you mean {similar}?"
        raise InputError(problem)

    def on_offer(self, side: Side, word: str = "") -> list[str]:
        """Return a side's names that contain a word, as they must be typed."""
        names = [spell_name(self._unambiguous(name, side)) for name in self._known[side]]
        wanted = word.strip('"').casefold()
        return [name for name in names if wanted in name.casefold()]

    def complete(self, line: str) -> str | None:
        """Return a line with the name at its end completed, or None if no name fits."""
        return complete_name(line, self._all_on_offer())

    def _all_on_offer(self) -> list[str]:
        return [name for side in SIDES for name in self.on_offer(side)]

    def _sides_with(self, name: str) -> list[Side]:
        return [side for side in SIDES if name.casefold() in self._folded[side]]

    def _unambiguous(self, name: str, side: Side) -> str:
        """Return one of a side's names, with a prefix if it would not be understood without."""
        sides = self._sides_with(name)
        if sides == [side] or (not sides and _FIELD_ALIAS.fullmatch(name)):
            return name
        return f"{side}.{name}"

    def _with_prefixes(self, filter: Filter, side: Side) -> Filter:
        return _renamed(filter, lambda name: self._unambiguous(name, side))

    def _refuse_spaces_in_names(self, line: str) -> None:
        """Explain a slip such as "core strength>2", of which the parser could only say less."""
        try:
            parse_filter(line)
        except InputError:
            typed = line.casefold()
            joined = "_".join(typed.split())
            meant = [
                name
                for name in self._all_on_offer()
                if name.casefold() in joined and name.casefold() not in typed
            ]
            if meant:
                raise InputError(f"did you mean {max(meant, key=len)}?") from None


def complete_name(line: str, names: list[str]) -> str | None:
    """Return a line with the word at its end completed to one of these names, if one contains it.

    A name that is whole stays. Otherwise those that start with the typed word come first.
    """
    word = name_being_typed(line)
    containing = [name for name in names if word.strip('"').casefold() in name.casefold()]
    if not word or not containing or find_name(word, containing):
        return None
    starting = [name for name in containing if name.casefold().startswith(word.casefold())]
    return line.removesuffix(word) + (starting or containing)[0]


def name_being_typed(line: str) -> str:
    """Return the word at the end of a line, or an empty text if that is a value or is missing."""
    if line.count('"') % 2:
        start = line.rindex('"')
    else:
        match = _LAST_WORD.search(line)
        start = match.start() if match else len(line)
    if line[:start].rstrip(" +-").endswith(_COMPARISON_SIGNS):
        return ""
    return line[start:]


def _required_parts(filter: Filter) -> Iterator[Filter]:
    """Yield the parts that must all hold: single conditions, and groups joined by "or"."""
    if isinstance(filter, AllOf):
        for part in filter.parts:
            yield from _required_parts(part)
    else:
        yield filter


def _renamed(filter: Filter, rename: Callable[[str], str]) -> Filter:
    if isinstance(filter, Condition):
        return filter._replace(name=rename(filter.name))
    return filter._replace(parts=tuple(_renamed(part, rename) for part in filter.parts))


def _spell(filter: Filter) -> str:
    """Return a filter's text, with no more brackets than it needs."""
    if isinstance(filter, Condition):
        return _spell_condition(filter)
    if isinstance(filter, AnyOf):
        return " or ".join(map(_spell, filter.parts))
    parts = list(_required_parts(filter))
    if len(parts) == 1:
        return _spell(parts[0])
    texts = [f"({_spell(part)})" if isinstance(part, AnyOf) else _spell(part) for part in parts]
    return " ".join(texts)


def _spell_condition(condition: Condition) -> str:
    name = spell_name(condition.name)
    if condition.is_absolute:
        name = f"abs({name})"
    value = condition.value
    if condition.is_quoted:
        value = '"' + value.replace('"', '""') + '"'
    return f"{name}{condition.comparison}{value}"
