"""Lets plain values on a command line pass without pydantic, which is slow to import.

Typer has pydantic convert and check the value of every parameter, even a default. A value is
*plain* if there is no doubt what would come of that: text, a listed choice, or a simple number in
its range. Any other value is still left to typer, which therefore words every error.
"""

import re
from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any

# Python and pydantic read these spellings alike. They may differ on blanks, signs and underscores.
_PLAIN_NUMBERS = {int: r"[0-9]{1,18}", float: r"[0-9]{1,18}(\.[0-9]{1,18})?"}


class _NotPlain(Exception):
    """A value has to be converted, or refused, by typer."""


def pass_plain_values(parameters: Iterable[Any]) -> None:
    """Make typer's parameters turn to their own converters only for values that are not plain.

    Typer does not promise the two attributes used here. Without them, commands only start slower.
    """
    for parameter in parameters:
        if hasattr(parameter, "get_runtime_param") and hasattr(parameter, "type_descriptor"):
            parameter.get_runtime_param = lambda: SimpleNamespace(coerce=_convert)


def _convert(value: Any, param: Any, ctx: Any) -> Any:
    """Return a parameter's value as its type. Typer passes `param` and `ctx` by these names."""
    try:
        if param.multiple or param.nargs != 1:
            return _plain_list(value, param.type_descriptor)
        return _plain_value(value, param.type_descriptor)
    except _NotPlain:
        typers_converter = type(param).get_runtime_param(param)
        return typers_converter.coerce(value, param=param, ctx=ctx)


def _plain_list(values: Any, wanted: Any) -> Any:
    """Return the texts of a parameter that can be repeated. Typer has () for none."""
    if values is None:
        return ()
    if wanted.annotation == list[str] and isinstance(values, list | tuple):
        return list(values)
    raise _NotPlain


def _plain_value(value: Any, wanted: Any) -> Any:
    """Return a single value as the type that typer's description `wanted` gives."""
    if value is None:
        return None
    if wanted.annotation in _PLAIN_NUMBERS:
        return _plain_number(str(value), wanted)
    if wanted.annotation in (str, bool) and type(value) is wanted.annotation:
        return value
    if value in (wanted.choices or ()):
        return value
    raise _NotPlain


def _plain_number(text: str, wanted: Any) -> Any:
    """Return the number that a text spells, if it is spelled simply and is in its range."""
    if not re.fullmatch(_PLAIN_NUMBERS[wanted.annotation], text):
        raise _NotPlain
    number = wanted.annotation(text)
    limits = wanted.parameter_info
    if limits.min is not None and number < limits.min:
        raise _NotPlain
    if limits.max is not None and number > limits.max:
        raise _NotPlain
    return number
