"""The lines at the top of the What-if pane, which say what is planned and how that went."""

from rich.text import Text

from coretui.analysis.before_and_after import BeforeAndAfter
from coretui.analysis.critical import DEFAULT_AMONG, Plan, PlanRequest
from coretui.report.before_and_after import before_and_after_in_short
from coretui.report.critical import goal_title, order_remark, plan_remarks, same_damage_of_row
from coretui.report.text import arrow, safe
from coretui.runtime.errors import count
from coretui.runtime.mentions import with_flags
from coretui.tui.look import ACCENT, BOLD, DIM, MARKED
from coretui.tui.panes.whatif.dialogs import PAIR_SOURCES, PAIRS_FROM_FILE
from coretui.whatif.actions import ACTIONS
from coretui.whatif.edits import Trace


def request_line(request: PlanRequest, is_comparing: bool) -> Text:
    """Count the user's edits, and say what plan is proposed after them or how to get one."""
    parts = []
    if request.after:
        parts.append(Text(f"{count(len(request.after), 'edit')} of yours", MARKED))
    if request.budget:
        parts += _describe_plan(request, is_comparing)
    else:
        parts.append(Text("p proposes a plan; K, A, R and I edit by hand", DIM))
    return Text(" · ").join(parts)


def _describe_plan(request: PlanRequest, is_comparing: bool) -> list[Text]:
    kind = ACTIONS[request.action]
    parts = [Text(f"Proposed: {kind.verb} {count(request.budget, kind.thing)}", BOLD)]
    if request.goal:
        parts.append(Text(f"for {goal_title(request.goal)}"))
    parts.append(Text("all methods" if is_comparing else request.method, ACCENT))
    if request.action == "insert":
        source = PAIRS_FROM_FILE if request.pairs else (request.among or DEFAULT_AMONG)
        parts.append(Text(f"from {PAIR_SOURCES[source]}"))
    return parts


def before_and_after_line(change: BeforeAndAfter | None, ascii_only: bool) -> Text:
    """Return how the whole graph stands before and after the edits, or that this is to come."""
    if change is None:
        return Text("Max core, vulnerable share and worst cascade: not measured yet", DIM)
    return Text(" · ".join(before_and_after_in_short(change, arrow(ascii_only))))


def left_out_lines(trace: Trace) -> list[Text]:
    """Return a line on the nodes that the shares above it leave out, if there are any."""
    without_edge = int((trace.before == 0).sum())
    if not without_edge:
        return []
    text = f"Shares count only nodes with an edge; {without_edge:,} had none before the edits"
    return [Text(text, DIM)]


def same_damage_lines(plan: Plan | None, row: int) -> list[Text]:
    """Return a line on how many edges would do what this row does, if the plan removes edges."""
    if plan is None or not plan.same_damage.any():
        return []
    # The line stays, empty, on the user's own edits, so that the lists do not jump.
    return [Text(_capitalised(same_damage_of_row(plan, row) or ""))]


def remarks_line(request: PlanRequest, plan: Plan | None, is_final: bool, ascii_only: bool) -> Text:
    """Return what the user should know about the listed plan, such as why it ends early."""
    if request.budget and not is_final and (plan or request.after):
        return Text("This plan is unfinished", MARKED)
    if plan is None or not request.budget:
        return Text()
    remarks = [with_flags(remark) for remark in plan_remarks(plan.trace, request)]
    if on_order := order_remark(plan):
        remarks.insert(0, safe(on_order, ascii_only))
    return Text(_capitalised("; ".join(remarks)), MARKED)


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
