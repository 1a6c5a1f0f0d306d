"""Parses the edits that are typed on a command line, such as `--remove Ann Bob --anchor Cy`.

Their order matters, but typer can neither keep the order of different flags nor repeat a flag with
two values. So before typer parses the line, every edit is packed into one word and given to
`--remove`. The other three flags are declared only for the help.
"""

from dataclasses import dataclass
from typing import Any

import typer

from coretui.analysis.lists import node_lists
from coretui.analysis.whatif import WhatIfRequest
from coretui.cli.help import HelpfulCommand
from coretui.runtime.options import option

EDITS_HEADING = "Your edits"
_NAMES_TAKEN = {"--remove": 2, "--insert": 2, "--remove-node": 1, "--anchor": 1}
_END_OF_FLAGS = "--"
_SEPARATOR = "\0"  # No argument of a process can hold this character.


@dataclass(frozen=True)
class TypedEdits:
    """The edits that a command line gives. Its command must be a `CommandWithEdits`."""

    remove: tuple[str, ...] = option(
        (), "Remove this edge. Repeatable.", metavar="A B", heading=EDITS_HEADING
    )
    insert: tuple[str, ...] = option(
        (), "Insert this edge. Repeatable.", metavar="A B", heading=EDITS_HEADING
    )
    remove_node: tuple[str, ...] = option(
        (), "Remove this node. Repeatable.", metavar="NAME", heading=EDITS_HEADING
    )
    anchor: tuple[str, ...] = option(
        (),
        "Anchor this node: it never leaves a core. Repeatable.",
        metavar="NAME",
        heading=EDITS_HEADING,
    )
    edits: str | None = option(
        None,
        "Edits from 'critical' or the app; they come first.",
        metavar="FILE",
        heading=EDITS_HEADING,
    )
    remove_list: tuple[str, ...] = option(
        (), "Last, remove these nodes: one name a line.", metavar="FILE", heading=EDITS_HEADING
    )
    anchor_list: tuple[str, ...] = option(
        (), "Last, anchor these nodes: one name a line.", metavar="FILE", heading=EDITS_HEADING
    )

    def request(self) -> WhatIfRequest:
        """Return the request for all of these edits."""
        lists = node_lists(self.remove_list, self.anchor_list)
        return WhatIfRequest(file=self.edits, named=self.named, lists=lists)

    @property
    def named(self) -> tuple[tuple[str, ...], ...]:
        """The typed edits in their order, each as its action and then its names."""
        return tuple(tuple(packed.split(_SEPARATOR)) for packed in self.remove)


class CommandWithEdits(HelpfulCommand):
    """A command that packs its edits before typer parses the line."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        flags_with_values = {
            flag
            for parameter in self.get_params(ctx)
            if not getattr(parameter, "is_flag", True)
            for flag in parameter.opts
        }
        packed = []
        rest = list(args)
        while rest:
            argument = rest.pop(0)
            flag = argument.partition("=")[0]
            if flag in _NAMES_TAKEN:
                action = flag.removeprefix("--")
                names = _take_names(argument, rest, ctx)
                packed += ["--remove", _SEPARATOR.join((action, *names))]
            elif argument == _END_OF_FLAGS:
                packed += [argument, *rest]
                break
            elif argument in flags_with_values and rest:
                packed += [argument, rest.pop(0)]  # The value may look like an edit's flag.
            else:
                packed.append(argument)
        return super().parse_args(ctx, packed)


def _take_names(argument: str, rest: list[str], ctx: Any) -> list[str]:
    """Return an edit's names: from `--anchor=NAME`, or else taken off the front of `rest`."""
    flag, has_equals, attached = argument.partition("=")
    wanted = _NAMES_TAKEN[flag]
    if has_equals and wanted > 1:
        raise typer.BadParameter(f"write {flag} A B", ctx)
    if has_equals:
        names = [attached]
    else:
        names = rest[:wanted]
        del rest[:wanted]
    if len(names) < wanted or any(name in _NAMES_TAKEN for name in names):
        takes = "two node names" if wanted > 1 else "a node name"
        raise typer.BadParameter(f"it takes {takes}", ctx, param_hint=flag)
    return names
