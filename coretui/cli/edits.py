"""The commands `critical` and `whatif`."""

from dataclasses import replace
from typing import Annotated

import typer

from coretui.analysis.before_and_after import BeforeAndAfterRequest
from coretui.analysis.columns import any_sampled
from coretui.analysis.critical import Plan, PlanOptions
from coretui.analysis.method_comparison import MethodComparison
from coretui.analysis.settings import Settings
from coretui.analysis.whatif import WhatIfRequest
from coretui.cli.console import notice
from coretui.cli.options import Ascii, Figure, GraphInput, Output, Top
from coretui.cli.session import CommandSession
from coretui.cli.terminal import print_curves
from coretui.cli.typed_edits import TypedEdits
from coretui.export import answers
from coretui.report import critical as plans
from coretui.report.before_and_after import before_and_after_lines
from coretui.whatif.edits import Trace
from coretui.whatif.goals import Goal
from coretui.whatif.methods import GREEDY


def critical(
    source: GraphInput,
    settings: Settings,
    output: Output,
    options: PlanOptions,
    edits: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Edits that come first, and that count with the plan's."),
    ] = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Every method's effect over the budgets.")
    ] = False,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Find a few edges or nodes that together change the most core numbers."""
    request = replace(options.request(), edits=None if edits is None else WhatIfRequest(file=edits))
    session = CommandSession(
        source, output, request, settings, also_written=[figure], ascii_only=ascii_only
    )
    found = answers.critical(session, request, compare, figure)
    if isinstance(found, MethodComparison):
        _give_comparison(session, found, top)
    else:
        _give_plan(session, found, top)


def _give_plan(session: CommandSession, plan: Plan, top: int | None) -> None:
    request = plan.request
    trace = plan.trace
    if session.is_for_people:
        table = plans.readable_plan_table(plan)
    else:
        table = plans.plan_table(trace, request.goal)
    session.emit(table, top, key="score", asked=("changed", "levels", "one_of"))
    if any_sampled([request.method]):
        session.mark_sampled()
    _tell_effect(session, trace, request.goal)
    on_rows = [plans.order_remark(plan), plans.same_damage_remark(plan)]
    for remark in [*filter(None, on_rows), *plans.plan_remarks(trace, request)]:
        notice(remark)


def _tell_effect(session: CommandSession, trace: Trace, goal: Goal | None = None) -> None:
    """Say what the edits change, and below that, how the whole graph stands before and after."""
    lines = []
    if len(trace):
        change = session.ask(BeforeAndAfterRequest(tuple(trace.edits)))
        lines = before_and_after_lines(change, pointer="->")
    notice(plans.summary(trace, goal), *(f"  {line}" for line in lines))


def _give_comparison(
    session: CommandSession, comparison: MethodComparison, top: int | None
) -> None:
    for remark in plans.comparison_remarks(comparison):
        notice(remark)
    if comparison.request.chosen_method is not GREEDY:
        notice("--compare shows every method, so --method has no effect")
    if session.is_for_people:
        print_curves(plans.comparison_curves(comparison), session.ascii_only)
    session.emit(plans.comparison_table(comparison, last_only=session.is_for_people), top)
    if any_sampled(comparison.percents):
        session.mark_sampled()


def whatif(
    source: GraphInput,
    output: Output,
    typed: TypedEdits,
    save_graph: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Write the edited graph: CSV, .graphml or .gexf."),
    ] = None,
    top: Top = None,
) -> None:
    """Try edits, in the order given, and list the nodes whose core number changes."""
    if typed == TypedEdits() and save_graph is None:
        raise typer.BadParameter(
            "give --remove, --insert, --remove-node, --anchor or --edits, "
            "or a file of names with --remove-list or --anchor-list"
        )
    request = typed.request()
    session = CommandSession(source, output, request, also_written=[save_graph])
    trace = answers.whatif(session, request, save_graph)
    session.emit(plans.changes_table(trace), top)
    _tell_effect(session, trace)
