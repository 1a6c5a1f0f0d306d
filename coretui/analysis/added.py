"""The questions that a report can take besides its own, and the text that asks each.

The text is the question's own command without the graph, such as `critical --anchor 5`. So the
report needs one option for all of them, and follows those commands when they gain an option.
"""

import shlex
from collections.abc import Iterable
from dataclasses import Field, replace
from typing import Any

from coretui.analysis.chance import ChanceRequest
from coretui.analysis.critical import PlanOptions, PlanRequest
from coretui.analysis.groups import GroupsRequest
from coretui.analysis.harden import HardenRequest
from coretui.analysis.lists import PAIRS_FILE, SEEDS_FILE
from coretui.analysis.spread import SpreadRequest
from coretui.graph.simple import Graph
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.options import (
    REQUIRED,
    allowed_types,
    declared_fields,
    flags_of,
    group_of,
    option_of,
    spell_options,
)

Added = PlanRequest | HardenRequest | GroupsRequest | ChanceRequest | SpreadRequest
"""A question whose answer a report can show."""

_OPTIONS_OF: dict[str, type] = {
    "critical": PlanOptions,
    "harden": HardenRequest,
    "groups": GroupsRequest,
    "chance": ChanceRequest,
    "spread": SpreadRequest,
}
ADDED_COMMANDS = tuple(_OPTIONS_OF)
_FOR_MARKED = "--marked"
"""In the text of `harden`: count only the exposure of the nodes that the report marks."""
_REPORTS_OWN_FLAGS = ("--edits", "--marks")


def parse_added(text: str) -> Added:
    """Return the question that a text asks. Raise OptionError if a report cannot take it."""
    if not isinstance(text, str):
        raise OptionError("`add` takes texts, such as 'critical --anchor 5'")
    try:
        name, *words = shlex.split(text) or [""]
    except ValueError:
        raise OptionError(f"a quote is left open in {quote(text)}") from None
    if name not in _OPTIONS_OF:
        raise OptionError(f"`add` takes one of {', '.join(ADDED_COMMANDS)}; not {quote(name)}")
    is_for_marked = name == "harden" and _FOR_MARKED in words
    if is_for_marked:
        words.remove(_FOR_MARKED)
    typed = _values_by_flag(words)
    if any(flag in typed for flag in _REPORTS_OWN_FLAGS):
        raise OptionError(f"give edits and marks to the report itself, not to {name} in `add`")
    asked = _build(_OPTIONS_OF[name], typed)
    if typed:
        raise OptionError(f"{name} takes no {quote(next(iter(typed)))} in `add`")
    if isinstance(asked, PlanOptions):
        return asked.request()
    if is_for_marked:
        return replace(asked, marked=())
    return asked


def spell_added(request: Added, graph: Graph) -> str:
    """Return the text that `parse_added` takes. The edits and the marks are the report's own."""
    if isinstance(request, PlanRequest):
        return shlex.join(["critical", *request.command(graph).arguments])
    words = [request.command_name, *spell_options(request)]
    if isinstance(request, HardenRequest) and request.marked is not None:
        words.append(_FOR_MARKED)
    return shlex.join(words)


def stand_in_remarks(requests: Iterable[Added]) -> list[str]:
    """Return a sentence for each list in these questions that never was a file."""
    remarks = []
    for request in requests:
        if request.inputs:
            continue
        if isinstance(request, SpreadRequest) and request.seeds:
            remarks.append(f"{SEEDS_FILE} stands for the sender's own seeds.")
        if isinstance(request, PlanRequest | HardenRequest) and request.pairs:
            remarks.append(f"{PAIRS_FILE} stands for the sender's own pairs.")
    return remarks


def _values_by_flag(words: list[str]) -> dict[str, list[str]]:
    """Pair each flag with its values. None of these questions has a flag without one."""
    typed: dict[str, list[str]] = {}
    rest = iter(words)
    for word in rest:
        flag, has_equals, attached = word.partition("=")
        if not flag.startswith("--"):
            raise OptionError(f"`add` takes a command and its flags, without {quote(word)}")
        value = attached if has_equals else next(rest, None)
        if value is None:
            raise OptionError(f"in `add`, {quote(flag)} must be an option with a value")
        typed.setdefault(flag, []).append(value)
    return typed


def _build(owner: type, typed: dict[str, list[str]]) -> Any:
    """Make an instance of a dataclass of options, and take the flags that it uses from `typed`."""
    arguments = {}
    for declared in declared_fields(owner):
        group = group_of(declared)
        if group is not None:
            arguments[declared.name] = _build(group, typed)
            continue
        flag = flags_of(declared)[0]
        if flag in typed:
            arguments[declared.name] = _parsed(declared, typed.pop(flag))
        elif declared.default is REQUIRED:
            raise OptionError(f"the question in `add` needs {flag}")
    return owner(**arguments)


def _parsed(declared: Field[Any], texts: list[str]) -> object:
    """Return an option's value. Unless it is repeatable, the last of its texts counts."""
    if declared.type == tuple[str, ...]:
        return tuple(texts)
    text = texts[-1]
    parse = option_of(declared).parse
    if parse is not None:
        return parse(text)
    for kind, kind_name in ((float, "a number"), (int, "a whole number")):
        if kind in allowed_types(declared):
            try:
                return kind(text)
            except ValueError:
                flag = flags_of(declared)[0]
                raise OptionError(f"{flag} takes {kind_name}, not {quote(text)}") from None
    return text
