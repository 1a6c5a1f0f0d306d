"""What `--help` adds to a command's own words: the values on offer, and an example."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

EXAMPLES = {
    "open": "coretui proteins.tsv --edges-where 'score>0.7'",
    "info": "coretui info graph.txt",
    "rank": "coretui rank graph.txt --by knockout --with knockout --where 'core>=5' --top 10",
    "groups": "coretui groups graph.txt --by component",
    "map": "coretui map graph.txt --view rings --piece 3 --figure rings.png",
    "node": "coretui node graph.txt Bob",
    "deps": "coretui deps graph.txt --kind removal -o dependencies.graphml",
    "critical": "coretui critical graph.txt --remove-nodes 5 -o edits.csv",
    "whatif": "coretui whatif graph.txt --remove-node Ann --insert Bob Cy",
    "spread": "coretui spread graph.txt --count 5 --method greedy --method degree",
    "collapse": "coretui collapse graph.txt Bob",
    "stability": "coretui stability graph.txt --remove 10% --runs 50",
    "report": "coretui report graph.txt --mark Bob -o report.html",
    "compile": "coretui compile",
}


_LEAD = " Choose from: "


class HelpfulCommand(TyperCommand):
    """The lists are looked up only when help is shown, since their modules are slow to import."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        for option in _without_idle_types(self.get_params(ctx)):
            if option.name in ("by", "method", "format") and option.metavar != "ATTRIBUTE":
                values = _values(str(self.name), option.name)
                option.help = f"{option.help.partition(_LEAD)[0]}{_LEAD}{values}."
        self.epilog = f"Example: {EXAMPLES[str(self.name)]}"
        super().format_help(ctx, formatter)


class HelpfulGroup(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _without_idle_types(self.get_params(ctx))
        super().format_help(ctx, formatter)


def _without_idle_types(parameters: list[Any]) -> list[Any]:
    """<bool> on a flag and <str> on an argument say nothing to the reader."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False) or parameter.param_type_name == "argument":
            parameter.display_type_rich = lambda ctx: None
    return parameters


def _values(command: str, option: str) -> str:
    if option == "format":
        from coretui.readers.catalogue import FORMATS

        return ", ".join(FORMATS)
    if option == "by":
        from coretui.analysis.columns import COLUMNS

        return f"{', '.join(column.name for column in COLUMNS)}, or an attribute of yours"
    if command == "spread":
        from coretui.spread.methods import METHODS

        return ", ".join(["all", *(method.name for method in METHODS)])
    from coretui.whatif.actions import ACTIONS
    from coretui.whatif.methods import methods_for

    lists = []
    for action, kind in ACTIONS.items():
        names = ", ".join(method.name for method in methods_for(action))
        lists.append(f"{names} for --{kind.option.replace('_', '-')}")
    return "; ".join(lists)
