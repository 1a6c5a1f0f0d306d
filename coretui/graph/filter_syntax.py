"""Parses filters such as `core>=5 (type=TV or abs(score)>0.7)`. They are never run as code.

    filter    = group { ("or" | "|" | "||") group }
    group     = { condition | "(" filter ")" }      side by side, or with "and", "&" or ","
    condition = (name | "abs(" name ")") comparison value

Names and values may stand in quotes or backticks. Inside quotes, a quote is written twice.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from coretui.runtime.errors import OptionError, quote

_QUOTED = r""""(?:[^"]|"")*"|'(?:[^']|'')*'|`[^`]*`"""
_BARE_NAME = r"\w[\w.:-]*"
_BARE_VALUE = r"[^\s,&|()\"'`<>=][^\s,&|()]*"
_NAME = rf"{_QUOTED}|{_BARE_NAME}"
# The comma in 0,5 is decimal, unless what follows it is the name in another condition.
_DECIMAL_COMMA = r"[+-]?\d+,\d+(?![\w.:-]|\s*[<>=!~])"
_CONDITION = re.compile(
    rf"(?:(?i:abs)\(\s*(?P<abs_name>{_NAME})\s*\)|(?P<name>{_NAME}))\s*"
    r"(?P<comparison><=|>=|==|!=|!~|[<>=~])\s*"
    rf"(?P<value>{_QUOTED}|{_DECIMAL_COMMA}|{_BARE_VALUE})?"
)
# A name that starts no condition is passed over whole, and not tried again from each letter.
_CONDITION_OR_NAME = re.compile(rf"{_CONDITION.pattern}|{_NAME}")
_LEADING_NAME = re.compile(rf"[\s(]*(?:(?i:abs)\(\s*)?({_NAME})")
# Before a comparison, the words "and" and "or" are the names of fields.
_AND = re.compile(r"(?:[\s,&]|and\b(?!\s*[<>=!~]))*", re.IGNORECASE)
_OR = re.compile(r"\|\|?|or\b(?!\s*[<>=!~])", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d]\w*")
# Parsing and evaluating recurse into brackets, and must stay within Python's recursion limit.
_DEEPEST_BRACKETS = 50


class Condition(NamedTuple):
    """One comparison of a field with a value, such as `core>=5`."""

    name: str
    comparison: str
    """One of <, <=, =, !=, >= and >; or ~ for 'contains', or !~ for 'does not contain'."""
    value: str
    is_quoted: bool
    """Whether the value stood in quotes. It is then text, even if it looks like a number."""
    is_absolute: bool
    """Whether the name stood in `abs(...)`."""


class AllOf(NamedTuple):
    """A filter that holds if all its parts do."""

    parts: "tuple[Filter, ...]"


class AnyOf(NamedTuple):
    """A filter that holds if any of its parts does."""

    parts: "tuple[Filter, ...]"


Filter = Condition | AllOf | AnyOf


def parse_filter(text: str) -> Filter:
    """Parse a filter, or raise an OptionError. An empty filter holds for everything."""
    filter, end = _parse_alternatives(text, 0, depth=0)
    if end < len(text):
        raise OptionError("the filter closes a bracket that it never opened")
    return filter


def conditions_in(filter: Filter) -> Iterator[Condition]:
    """Yield a filter's conditions from left to right."""
    if isinstance(filter, Condition):
        yield filter
    else:
        for part in filter.parts:
            yield from conditions_in(part)


def names_in(text: str) -> list[str]:
    """Return the name in each of a filter's conditions. Raise an OptionError if it is malformed."""
    return [condition.name for condition in conditions_in(parse_filter(text))]


def last_name_in(text: str) -> str:
    """Return the name in the last condition of a filter that may be half typed, or ''."""
    conditions = [found for found in _CONDITION_OR_NAME.finditer(text) if found["comparison"]]
    start = conditions[-1].start() if conditions else 0
    match = _LEADING_NAME.match(text, start)
    return _unquoted(match[1]) if match else ""


def spell_name(name: str) -> str:
    """Return a field's name as it must be typed in a filter."""
    return name if re.fullmatch(_BARE_NAME, name) else _quoted(name)


def spell_value(text: str) -> str:
    """Return a value as it must be typed in a filter to be compared as text."""
    return text if _WORD.fullmatch(text) else _quoted(text)


def _parse_alternatives(text: str, position: int, depth: int) -> tuple[Filter, int]:
    """Parse from `position` to a closing bracket or the end. Return the filter, and where it ends.

    `depth` is the number of brackets that are open.
    """
    if depth > _DEEPEST_BRACKETS:
        raise OptionError("the filter has too many brackets")
    groups: list[list[Filter]] = [[]]  # Each "or" starts a new group.
    while True:
        if and_words := _AND.match(text, position):
            position = and_words.end()
        if position == len(text) or text[position] == ")":
            break
        if or_word := _OR.match(text, position):
            groups.append([])
            position = or_word.end()
        elif text[position] == "(":
            inner, position = _parse_alternatives(text, position + 1, depth + 1)
            if position == len(text):
                raise OptionError("the filter opens a bracket that it never closes")
            groups[-1].append(inner)
            position += 1
        else:
            condition, position = _parse_condition(text, position)
            groups[-1].append(condition)
    may_be_empty = depth == 0 and len(groups) == 1
    if not all(groups) and not may_be_empty:
        raise OptionError("expected a condition in the brackets, and on each side of 'or'")
    alternatives = tuple(AllOf(tuple(group)) for group in groups)
    if len(alternatives) == 1:
        return alternatives[0], position
    return AnyOf(alternatives), position


def _parse_condition(text: str, position: int) -> tuple[Condition, int]:
    """Parse the condition that starts at `position`. Return it, and where it ends."""
    match = _CONDITION.match(text, position)
    if not match:
        rest = quote(text[position:])
        raise OptionError(f"expected a condition such as core>=5 or type=TV, not {rest}")
    if not match["value"]:
        raise OptionError(f"expected a value after {quote(match[0].strip())}")
    value = _unquoted(match["value"])
    condition = Condition(
        name=_unquoted(match["abs_name"] or match["name"]),
        comparison=match["comparison"].replace("==", "="),
        value=value,
        is_quoted=value != match["value"],
        is_absolute=bool(match["abs_name"]),
    )
    return condition, match.end()


def _unquoted(text: str) -> str:
    """Remove the quotes around a name or value, if it has any, and undouble those inside."""
    mark = text[0]
    if mark not in "\"'`":
        return text
    return text[1:-1].replace(mark + mark, mark)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
