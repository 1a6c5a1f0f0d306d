"""Declares an option once, on the dataclass that takes it.

    @dataclass(frozen=True)
    class Epidemic:
        steps: int = option(15, "Steps per outbreak.", metavar="N")

From that line, `cli/options.py` makes the flag --steps with its help, `spell_options` writes
`--steps 20` for a command that is copied, and `check_types` refuses a value of the wrong type.
"""

import os
from collections.abc import Callable, Iterator
from dataclasses import MISSING, Field, dataclass, field, fields
from numbers import Integral
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from coretui.runtime.errors import OptionError, quote
from coretui.runtime.mentions import flag_of, mention

REQUIRED: Any = MISSING
"""As a default: the option must be given."""


@dataclass(frozen=True)
class Option:
    """What the command line needs to know of an option, besides its name, type and default."""

    help: str
    metavar: str | None = None
    """What stands for the value in the help, such as N or FILE."""
    flags: tuple[str, ...] = ()
    """The flag and its short forms, where the flag is not the field's name with dashes."""
    is_argument: bool = False
    """Whether the value is given by position, without a flag."""
    heading: str | None = None
    """The section of the help that lists it."""
    shown_default: str | None = None
    """The default in words, where its value would not explain it."""
    parse: Callable[[Any], object] | None = None
    """Turns the typed text into the value. For a flag that can be repeated, it gets a list."""
    spell: Callable[[Any], str] | None = None
    """Turns the value back into text."""


def option(default: Any, help: str, **details: Any) -> Any:
    """Declare a dataclass field as an option. `details` are further fields of `Option`."""
    return field(default=default, metadata={"option": Option(help, **details)})


def option_group(owner: type) -> Any:
    """Declare a field that holds another dataclass, whose options count as this one's."""
    return field(default_factory=owner, metadata={"group": owner})


def same_option(owner: type, name: str) -> Any:
    """Declare a field as the option that another dataclass has under this name."""
    original = field_named(owner, name)
    return field(default=original.default, metadata=original.metadata)


def field_named(owner: type, name: str) -> Field[Any]:
    """Return one of a dataclass's fields."""
    return next(each for each in fields(owner) if each.name == name)


def declared_fields(owner: Any) -> list[Field[Any]]:
    """Return a dataclass's options and groups, in the order of its constructor's parameters."""
    declared = [each for each in fields(owner) if each.metadata]
    return sorted(declared, key=lambda each: each.kw_only is True)


def option_of(declared: Field[Any]) -> Option:
    return declared.metadata["option"]


def group_of(declared: Field[Any]) -> type | None:
    """Return the dataclass that a field made by `option_group` holds, or None for an option."""
    return declared.metadata.get("group")


def flags_of(declared: Field[Any]) -> tuple[str, ...]:
    """Return an option's flag, and then its short forms."""
    return option_of(declared).flags or (flag_of(declared.name),)


def allowed_types(declared: Field[Any]) -> tuple[Any, ...]:
    """Return the alternatives in a field's annotation: `int | None` gives int and NoneType."""
    if get_origin(declared.type) in (Union, UnionType):
        return get_args(declared.type)
    return (declared.type,)


def spell_options(holder: Any) -> list[str]:
    """Return the words of a command line that set a dataclass's options. Defaults are left out.

    So are the values that are given by position, which `spell_operands` returns.
    """
    words: list[str] = []
    for declared, value in _changed_fields(holder):
        if not option_of(declared).is_argument:
            words += _spell_option(declared, value)
    return words


def spell_operands(holder: Any) -> list[str]:
    """Return the values of a dataclass's options that a command line gives by position."""
    words: list[str] = []
    for declared, value in _changed_fields(holder):
        if option_of(declared).is_argument:
            words += _spell_option(declared, value)
    return words


def changed_options(holder: Any) -> dict[str, Any]:
    """Return the values of a dataclass's options that differ from their defaults, by name."""
    return {declared.name: value for declared, value in _changed_fields(holder)}


def _changed_fields(holder: Any) -> Iterator[tuple[Field[Any], Any]]:
    for declared in declared_fields(holder):
        value = getattr(holder, declared.name)
        if group_of(declared):
            yield from _changed_fields(value)
        elif value != declared.default:
            yield declared, value


def _spell_option(declared: Field[Any], value: Any) -> list[str]:
    details = option_of(declared)
    flag = flags_of(declared)[0]
    if value is True:
        return [flag]
    if value is False:
        return [flag_of(f"no_{declared.name}")]
    if details.spell is not None:
        texts = [details.spell(value)]
    elif isinstance(value, tuple):
        texts = [str(part) for part in value]
    else:
        texts = [str(value)]
    if details.is_argument:
        return texts
    return [word for text in texts for word in (flag, text)]


def check_types(holder: Any) -> None:
    """Refuse any switch, text or choice among a dataclass's options that has the wrong type.

    Python would take `header="no"` as true. Numbers are left to `runtime/checks.py`, which checks
    their range as well. None stands for a default that is off or empty.
    """
    for declared in declared_fields(holder):
        value = getattr(holder, declared.name)
        if value is None and not declared.default:
            checked = declared.default
        else:
            checked = _checked_value(declared, value)
        # The dataclass is frozen, but it is still being made.
        object.__setattr__(holder, declared.name, checked)


def _checked_value(declared: Field[Any], value: Any) -> Any:
    name = declared.name
    wanted = allowed_types(declared)[0]
    if wanted is bool:
        return as_switch(name, value)
    if wanted is str:
        require_text(name, value)
    elif get_origin(wanted) is Literal:
        require_choice(name, value, get_args(wanted))
    elif wanted == tuple[str, ...]:
        for part in value:
            require_text(name, part)
    return value


def as_switch(name: str, value: object) -> bool:
    """Return a yes-or-no option as a bool. It may be Python's or numpy's, or else 0, 1 or None."""
    is_numpy_bool = getattr(value, "shape", None) == () and str(value) in ("True", "False")
    is_zero_or_one = isinstance(value, Integral) and value in (0, 1)
    if value is None or is_numpy_bool or is_zero_or_one:
        return bool(value)
    raise wrong_type(name, "True or False", value)


def as_path(name: str, path: object) -> str:
    """Return a path as text."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise wrong_type(name, "a path", path)
    return os.fsdecode(path)


def require_text(name: str, value: object) -> None:
    if not isinstance(value, str):
        raise wrong_type(name, "text", value)


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise wrong_type(name, " or ".join(choices), value)


def wrong_type(name: str, wanted: str, value: object) -> OptionError:
    """Make the error for an option that was given something other than what it takes."""
    if isinstance(value, str):
        given = quote(value)
    elif value is None or isinstance(value, int | float):
        given = repr(value)
    else:
        given = f"a value of type {type(value).__name__}"
    return OptionError(f"{mention(name)} is {wanted}, not {given}")
