"""The short way with plain values gives what typer's own conversion gives."""

import typer

from coretui.cli.commands import build_app
from coretui.cli.plain_values import pass_plain_values

TEXTS = [
    *("", " ", "a b", "é", "\udcff", "csv", "CSV", "graphml", "rings", "true", "None"),
    *("0", "1", "007", "-1", "+1", " 1", "1\n", "1_0", "٣", "²", "9" * 18, "9" * 400),
    *("0.1", "1.0", "1.", ".5", "1e3", "nan", "inf", "0.30000000000000004"),
]


def outcome(parameter, context, value):
    try:
        return repr(parameter.get_runtime_param().coerce(value, param=parameter, ctx=context))
    except typer.BadParameter as error:
        return error.format_message()


def values_for(parameter):
    if getattr(parameter, "is_flag", False):
        return [None, True, False]
    if parameter.multiple or parameter.nargs != 1:
        return [None, parameter.default, [], TEXTS, tuple(TEXTS)]
    return [None, parameter.default, *TEXTS]


def one_parameter_of_each_kind():
    kinds = {}
    for command in typer.main.get_command(build_app()).commands.values():
        for parameter in command.params:
            wanted = parameter.type_descriptor
            limits = (wanted.parameter_info.min, wanted.parameter_info.max)
            kind = (wanted.annotation, limits, parameter.nargs, repr(parameter.default))
            kinds[kind] = (parameter, typer.Context(command))
    return kinds.values()


def test_every_kind_of_parameter_converts_and_refuses_as_in_typer():
    for parameter, context in one_parameter_of_each_kind():
        values = values_for(parameter)
        expected = [outcome(parameter, context, value) for value in values]
        pass_plain_values([parameter])
        found = [outcome(parameter, context, value) for value in values]
        assert found == expected, parameter.name
