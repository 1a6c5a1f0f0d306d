"""Adjusts typer's commands: their help lists the formats, and leaves out types that say nothing.

They also take the short way with plain values, which `plain_values.py` describes.
"""

from typing import Any

from typer.core import TyperCommand, TyperGroup

from coretui.cli.plain_values import pass_plain_values

_BEFORE_CHOICES = " Choose from: "


class HelpfulCommand(TyperCommand):
    """A command whose help lists the file formats. Their readers are imported only for that."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        pass_plain_values(self.get_params(ctx))
        return super().parse_args(ctx, args)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        from coretui.readers.catalogue import FORMATS

        parameters: list[Any] = self.get_params(ctx)
        _hide_plain_types(parameters)
        for parameter in parameters:
            if parameter.name == "format" and _BEFORE_CHOICES not in parameter.help:
                parameter.help += f"{_BEFORE_CHOICES}{', '.join(FORMATS)}."
        super().format_help(ctx, formatter)


class HelpfulGroup(TyperGroup):
    """The list of commands that `coretui --help` shows."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        pass_plain_values(self.get_params(ctx))
        return super().parse_args(ctx, args)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _hide_plain_types(self.get_params(ctx))
        super().format_help(ctx, formatter)


def _hide_plain_types(parameters: list[Any]) -> None:
    """Hide <bool> beside a switch and <str> beside an argument, which tell the reader nothing."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False) or parameter.param_type_name == "argument":
            parameter.display_type_rich = lambda ctx: None
