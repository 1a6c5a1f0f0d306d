"""Makes a command's flags from the options that are declared on dataclasses.

A command is a function. A parameter of it whose type is a dataclass stands for all the options that
the dataclass declares (see `runtime/options.py`), and the command is called with an instance.
Typer sees one flat list of parameters.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import Field, is_dataclass
from functools import wraps
from typing import Annotated, Any

import typer

from coretui.analysis.base import Request
from coretui.cli.idle_options import warning_of_idle
from coretui.runtime.errors import OptionError
from coretui.runtime.mentions import flag_of, with_flags
from coretui.runtime.options import (
    REQUIRED,
    declared_fields,
    field_named,
    flags_of,
    group_of,
    option_of,
)

_CONTEXT = "context"
"""The parameter in which typer hands over what it has parsed. A command may take it too."""


def with_flat_parameters(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap a command in a function for typer, which takes each option as a parameter of its own."""
    own_parameters = inspect.signature(command).parameters.values()

    @wraps(command)
    def run(**values: Any) -> None:
        typed_flags = _typed_flags(values[_CONTEXT])
        request_options = _request_options(own_parameters)
        # If whoever reads the output stops early, that is no failure. Typer would exit with 1.
        with suppress(BrokenPipeError), as_bad_usage():
            arguments = {}
            for parameter in own_parameters:
                if is_dataclass(parameter.annotation):
                    arguments[parameter.name] = _build(parameter.annotation, values)
                else:
                    arguments[parameter.name] = values[parameter.name]
            with warning_of_idle(typed_flags, request_options):
                command(**arguments)

    flat = [inspect.Parameter(_CONTEXT, inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context)]
    for parameter in own_parameters:
        if is_dataclass(parameter.annotation):
            flat += _parameters_of(parameter.annotation)
        elif parameter.name != _CONTEXT:
            flat.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY))
    run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return run


def declared_flag(owner: type, name: str) -> Any:
    """Return typer's description of one option, for a command that takes only that of `owner`."""
    return _describe(field_named(owner, name))


@contextmanager
def as_bad_usage(flag: str | None = None) -> Iterator[None]:
    """Turn an OptionError into a usage error, which spells options as flags and exits with 2."""
    try:
        yield
    except OptionError as error:
        raise typer.BadParameter(with_flags(error.cause), param_hint=flag) from None


def _typed_flags(context: typer.Context) -> dict[str, str]:
    """Return the flag of each option that the command line gives, by the option's name."""
    flags = {}
    for parameter in context.command.params:
        name = str(parameter.name)
        source = context.get_parameter_source(name)
        if source is not None and source.name != "DEFAULT":
            flags[name] = parameter.opts[0]
            if parameter.secondary_opts and context.params[name] is False:
                flags[name] = parameter.secondary_opts[0]  # Such as --no-header.
    return flags


def _request_options(parameters: Iterable[inspect.Parameter]) -> Iterator[str]:
    """Yield the names of the options that a command takes as parts of a request."""
    for parameter in parameters:
        owner = parameter.annotation
        if is_dataclass(owner) and isinstance(owner, type) and issubclass(owner, Request):
            yield from (each.name for each in _parameters_of(owner))


def _parameters_of(owner: Any) -> Iterator[inspect.Parameter]:
    """Yield a parameter for each option of a dataclass, and of the groups in it."""
    for declared in declared_fields(owner):
        group = group_of(declared)
        if group is not None:
            yield from _parameters_of(group)
            continue
        typed_as, default = _as_typed(declared)
        yield inspect.Parameter(
            declared.name,
            inspect.Parameter.KEYWORD_ONLY,
            default=inspect.Parameter.empty if default is REQUIRED else default,
            annotation=Annotated[typed_as, _describe(declared)],
        )


def _is_repeatable(declared: Field[Any]) -> bool:
    return declared.type == tuple[str, ...]


def _as_typed(declared: Field[Any]) -> tuple[Any, Any]:
    """Return the type and the default that typer is to give an option, before it is parsed."""
    if _is_repeatable(declared):
        return list[str] | None, None
    if option_of(declared).parse is None:
        return declared.type, declared.default
    if declared.default is None:
        return str | None, None
    return str, str(declared.default)


def _describe(declared: Field[Any]) -> Any:
    """Return typer's description of an option: its flags and its help."""
    details = option_of(declared)
    has_plain_default = declared.default not in (REQUIRED, None, False, "", ())
    shown: dict[str, Any] = {
        "help": details.help,
        "metavar": details.metavar,
        "rich_help_panel": details.heading,
        "show_default": details.shown_default or has_plain_default or declared.type is int,
    }
    if details.is_argument:
        return typer.Argument(**shown)
    flags = flags_of(declared)
    if declared.type == bool | None:
        flags = (f"{flags[0]}/{flag_of('no_' + declared.name)}",)
    return typer.Option(*flags, **shown)


def _build(owner: Any, values: dict[str, Any]) -> Any:
    """Make an instance of a dataclass from the values that typer has collected."""
    arguments = {}
    for declared in declared_fields(owner):
        group = group_of(declared)
        if group is not None:
            arguments[declared.name] = _build(group, values)
        elif values[declared.name] is not None:
            arguments[declared.name] = _parsed(declared, values[declared.name])
    return owner(**arguments)


def _parsed(declared: Field[Any], typed: Any) -> Any:
    parse = option_of(declared).parse
    if parse is not None:
        with as_bad_usage(flags_of(declared)[0]):
            return parse(typed)
    if _is_repeatable(declared):
        return tuple(typed)
    return typed
