"""Filters such as `core>=5 (type=TV or abs(score)>0.7)`. They are parsed, never evaluated."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from coretui.runtime.errors import OptionError, quote

_QUOTED = r""""(?:[^"]|"")*"|'(?:[^']|'')*'|`[^`]*`"""
_BARE_NAME, _BARE_VALUE = r"\w[\w.:-]*", r"[^\s,&|()\"'`<>=][^\s,&|()]*"
_NAME = rf"{_QUOTED}|{_BARE_NAME}"
_DECIMAL_COMMA = r"[+-]?\d+,\d+(?![\w.:-]|\s*[<>=!~])"
_CONDITION = re.compile(
    rf"(?:(?i:abs)\(\s*(?P<inside>{_NAME})\s*\)|(?P<name>{_NAME}))\s*"
    rf"(?P<comparison><=|>=|==|!=|!~|[<>=~])\s*(?P<value>{_QUOTED}|{_DECIMAL_COMMA}|{_BARE_VALUE})?"
)
_LEADING_NAME = re.compile(rf"[\s(]*(?:(?i:abs)\(\s*)?({_NAME})")
_AND = re.compile(r"(?:[\s,&]|and\b(?!\s*[<>=!~]))*", re.IGNORECASE)
_OR = re.compile(r"\|\|?|or\b(?!\s*[<>=!~])", re.IGNORECASE)
_DEEPEST = 50


class Condition(NamedTuple):
    name: str
    comparison: str
    value: str
    is_quoted: bool
    """The value is then text, even if it looks like a number."""
    is_absolute: bool


class AllOf(NamedTuple):
    parts: "tuple[Filter, ...]"


class AnyOf(NamedTuple):
    parts: "tuple[Filter, ...]"


Filter = Condition | AllOf | AnyOf


def parse_filter(text: str) -> Filter:
    """Conditions side by side must all hold, and bind more tightly than `or`."""
    found, rest = _alternatives(text, 0)
    if rest:
        raise OptionError("the filter closes a bracket that it never opened")
    return found


def conditions_in(filter: Filter) -> Iterator[Condition]:
    if isinstance(filter, Condition):
        yield filter
    else:
        for part in filter.parts:
            yield from conditions_in(part)


def names_in(text: str) -> list[str]:
    return [condition.name for condition in conditions_in(parse_filter(text))]


def last_name_in(text: str) -> str:
    """What a filter is about at its end, even while it is being typed."""
    found = list(_CONDITION.finditer(text))
    start = _LEADING_NAME.match(text, found[-1].start() if found else 0)
    return _unquoted(start[1]) if start else ""


def spell_name(name: str) -> str:
    return name if re.fullmatch(_BARE_NAME, name) else _quoted(name)


def spell_value(text: str) -> str:
    return text if re.fullmatch(r"[^\W\d]\w*", text) else _quoted(text)


def _alternatives(text: str, depth: int) -> tuple[Filter, str]:
    """Reads up to a closing bracket or the end. Also returns what is left."""
    if depth > _DEEPEST:
        raise OptionError("the filter has too many brackets")
    groups: list[list[Filter]] = [[]]
    while (text := _AND.sub("", text, count=1)) and text[0] != ")":
        if either := _OR.match(text):
            groups.append([])
            text = text[either.end() :]
        elif text[0] == "(":
            inner, text = _alternatives(text[1:], depth + 1)
            if not text:
                raise OptionError("the filter opens a bracket that it never closes")
            groups[-1].append(inner)
            text = text[1:]
        else:
            condition, text = _condition(text)
            groups[-1].append(condition)
    if not all(groups) and (depth or len(groups) > 1):
        raise OptionError("expected a condition in the brackets, and on each side of 'or'")
    each = tuple(AllOf(tuple(group)) for group in groups)
    return each[0] if len(each) == 1 else AnyOf(each), text


def _condition(text: str) -> tuple[Condition, str]:
    match = _CONDITION.match(text)
    if not match:
        raise OptionError(f"expected a condition such as core>=5 or type=TV, not {quote(text)}")
    name, value = _unquoted(match["inside"] or match["name"]), match["value"]
    if not value:
        raise OptionError(f"expected a value after {quote(match[0].strip())}")
    comparison, plain = match["comparison"].replace("==", "="), _unquoted(value)
    condition = Condition(name, comparison, plain, plain != value, bool(match["inside"]))
    return condition, text[match.end() :]


def _unquoted(text: str) -> str:
    return text[1:-1].replace(2 * text[0], text[0]) if text[0] in "\"'`" else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
