"""Names options inside messages, so that each front end can spell them its own way.

The engine does not know whether a person typed a command or called Python. So a message names an
option as Python does, in backticks, and the commands and the app turn that into a flag:

    mention("label")             `label`           --label
    mention("columns", "2,3")    `columns='2,3'`   --columns 2,3
    mention("header", False)     `header=False`    --no-header
"""

import ast
import re
import shlex

OptionValue = str | int | float | bool

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_MENTION = rf"`(?P<name>[a-z][a-z_]*)(?:=(?P<value>{_QUOTED}|True|False|-?[0-9][0-9.e+-]*))?`"
# The user's own text stands in quotes, and may hold backticks. It is matched only to be skipped.
_MENTION_OR_USER_TEXT = re.compile(rf"{_MENTION}|(?<!\w)(?:{_QUOTED})")


def mention(name: str, value: OptionValue | None = None) -> str:
    """Return the words that name an option in a message, with the value to give it if known."""
    if value is None:
        return f"`{name}`"
    return f"`{name}={value!r}`"


def mentioned_options(message: str) -> tuple[str, ...]:
    """Return the Python names of the options that a message mentions, in order."""
    matches = _MENTION_OR_USER_TEXT.finditer(message)
    return tuple(match["name"] for match in matches if match["name"])


def with_flags(message: str) -> str:
    """Return a message in which each mentioned option is spelled as on the command line."""
    return _MENTION_OR_USER_TEXT.sub(_spell_match, message)


def flag_of(name: str) -> str:
    """Return the flag of an option: `edges_where` becomes --edges-where."""
    return "--" + name.replace("_", "-")


def _spell_match(match: re.Match[str]) -> str:
    name = match["name"]
    if name is None:
        return match[0]
    if match["value"] is None:
        return flag_of(name)
    try:
        value = ast.literal_eval(match["value"])
    except (SyntaxError, ValueError):
        return match[0]
    if value is True:
        return flag_of(name)
    if value is False:
        return flag_of(f"no_{name}")
    return f"{flag_of(name)} {shlex.quote(str(value))}"
