"""The commands `critical` and `whatif`."""

from typing import Annotated

import typer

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
from coretui.whatif.methods import GREEDY


def critical(
    source: GraphInput,
    settings: Settings,
    output: Output,
    options: PlanOptions,
    compare: Annotated[
        bool, typer.Option("--compare", help="Every method's F over the budgets.")
    ] = False,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Find the few edges or nodes that change the most core numbers."""
    request = options.request()
    session = CommandSession(
        source, output, request, settings, also_written=[figure], ascii_only=ascii_only
    )
    found = answers.critical(session, request, compare, figure)
    if isinstance(found, MethodComparison):
        _give_comparison(session, found, top)
    else:
        _give_plan(session, found, top)


def _give_plan(session: CommandSession, plan: Plan, top: int | None) -> None:
    request, trace = plan
    session.emit(plans.plan_table(trace, request.goal), top, key="score")
    if any_sampled([request.method]):
        session.mark_sampled()
    notice(plans.summary(trace, request.goal))
    for remark in plans.plan_remarks(trace, request):
        notice(remark)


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
        raise typer.BadParameter("give --remove, --insert, --remove-node, --anchor or --edits")
    request = WhatIfRequest(file=typed.edits, named=typed.named)
    session = CommandSession(source, output, request, also_written=[save_graph])
    trace = answers.whatif(session, request, save_graph)
    session.emit(plans.changes_table(trace), top)
    notice(plans.summary(trace))
