"""The commands `critical` and `whatif`."""

from typing import Annotated, Any, Literal

import typer

from coretui.cli.console import notice
from coretui.cli.help import HelpfulCommand
from coretui.cli.options import Ascii, Figure, Output, Sampling, Source, Top

_EDIT_FLAGS = {"--remove": 2, "--insert": 2, "--remove-node": 1, "--anchor": 1}
"""With the number of names that each takes."""
_GLUE = "\0"  # No argument can hold it.


def critical(
    source: Source,
    sampling: Sampling,
    output: Output,
    remove: Annotated[int | None, typer.Option(min=0, metavar="N", help="Remove N edges.")] = None,
    insert: Annotated[int | None, typer.Option(min=0, metavar="N", help="Insert N edges.")] = None,
    remove_nodes: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Remove N nodes.")
    ] = None,
    anchor: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Anchor N nodes: they never leave a core."),
    ] = None,
    goal: Annotated[
        Literal["nodes", "levels"] | None,
        typer.Option(
            help="Count the nodes that change, or sum their changes.", show_default="nodes"
        ),
    ] = None,
    core: Annotated[
        int | None,
        typer.Option(min=1, metavar="K", help="Or count those that leave or join the K-core."),
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="NAME", help="greedy, or one of the paper's or its baselines.")
    ] = "greedy",
    among: Annotated[
        Literal["common2", "distance2", "any"] | None,
        typer.Option(help="The pairs to insert from.", show_default="common2"),
    ] = None,
    pairs: Annotated[
        str | None, typer.Option(metavar="FILE", help="Your own pairs to insert from.")
    ] = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Every method's F over the budgets.")
    ] = False,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Find the few edges or nodes that change the most core numbers."""
    from coretui.analysis.critical import ComparisonRequest, PlanRequest
    from coretui.analysis.lists import PairsRequest
    from coretui.cli.session import Session, show_curves
    from coretui.report import critical as plans
    from coretui.whatif.goals import Goal

    own = None if pairs is None else PairsRequest(pairs)
    request = PlanRequest.with_one_of(
        {"remove": remove, "insert": insert, "remove-node": remove_nodes, "anchor": anchor},
        method,
        among,
        own,
        Goal.from_options(goal, core),
    )
    session = Session(source, output, request, sampling.settings(), [figure], ascii_only=ascii_only)
    request = request.with_lists_read(session.analysis, session.job)
    if compare or figure:
        comparison = session.ask(ComparisonRequest(request))
        session.save_figure(plans.comparison_curves(comparison), figure)
    if compare:
        for remark in plans.comparison_remarks(comparison):
            notice(remark)
        if method != "greedy":
            notice("--compare shows every method, so --method has no effect")
        if session.is_for_people:
            show_curves(plans.comparison_curves(comparison), ascii_only)
        session.emit(plans.comparison_table(comparison, last_only=session.is_for_people), top)
        if insert is not None:
            session.mark_sampled()
        return
    trace = session.ask(request).trace
    session.emit(plans.plan_table(trace, request.goal), top, "score")
    if request.chosen_method.name.startswith("is_"):
        session.mark_sampled()
    for remark in (plans.summary(trace, request.goal), *plans.plan_remarks(trace, request)):
        notice(remark)


class TakesPairs(HelpfulCommand):
    """Typer cannot repeat an option of two values, nor keep the order of two options."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        glued, rest = [], list(args)
        while rest:
            argument = rest.pop(0)
            flag, equals, attached = argument.partition("=")
            if flag in _EDIT_FLAGS:
                wanted = _EDIT_FLAGS[flag]
                if equals and wanted > 1:
                    raise typer.BadParameter(f"write {flag} A B", ctx)
                names, rest = ([attached], rest) if equals else (rest[:wanted], rest[wanted:])
                if len(names) < wanted or not set(names).isdisjoint(_EDIT_FLAGS):
                    takes = "two node names" if wanted > 1 else "a node name"
                    raise typer.BadParameter(f"it takes {takes}", ctx, param_hint=flag)
                glued += ["--remove", _GLUE.join((flag[2:], *names))]
            else:
                glued.append(argument)
        return super().parse_args(ctx, glued)


def typed_edits(remove: list[str] | None) -> tuple[tuple[str, ...], ...]:
    """`TakesPairs` puts all four kinds of edit in `--remove`."""
    return tuple(tuple(edit.split(_GLUE)) for edit in remove or ())


def whatif(
    source: Source,
    output: Output,
    remove: Annotated[
        list[str] | None, typer.Option(metavar="A B", help="Remove this edge. Repeatable.")
    ] = None,
    insert: Annotated[
        list[str] | None, typer.Option(metavar="A B", help="Insert this edge. Repeatable.")
    ] = None,
    remove_node: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Remove this node. Repeatable.")
    ] = None,
    anchor: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Anchor this node: it never leaves a core. Repeatable."),
    ] = None,
    edits: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Edits from 'critical' or the app; they come first."),
    ] = None,
    save_graph: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Write the edited graph: CSV, .graphml or .gexf."),
    ] = None,
    top: Top = None,
) -> None:
    """Try edits, in the order given, and list the nodes whose core number changes."""
    from coretui.analysis.whatif import SavedGraphRequest, WhatIfRequest
    from coretui.cli.session import Session
    from coretui.export.graph_files import as_graph_file
    from coretui.report import critical as plans

    typed = typed_edits(remove)
    if not typed and edits is None and save_graph is None:
        raise typer.BadParameter("give --remove, --insert, --remove-node, --anchor or --edits")
    request = WhatIfRequest(file=edits, named=typed)
    session = Session(source, output, request, also_written=[save_graph])
    trace = session.ask(request)
    if save_graph is not None:
        saved = session.ask(SavedGraphRequest(trace.edits))
        session.write(as_graph_file(saved, save_graph, output.raw_names), save_graph)
    session.emit(plans.changes_table(trace), top)
    notice(plans.summary(trace))
