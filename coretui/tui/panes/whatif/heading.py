"""The lines at the top of the What-if pane, which say what is planned and how that went."""

from rich.text import Text

from coretui.analysis.critical import DEFAULT_AMONG, PlanRequest
from coretui.report.critical import goal_title, plan_remarks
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


def remarks_line(request: PlanRequest, trace: Trace | None, is_final: bool) -> Text:
    """Return what the user should know about the listed plan, such as why it ends early."""
    if trace is not None and is_final:
        remarks = with_flags("; ".join(plan_remarks(trace, request)))
    elif trace:
        remarks = "this plan is unfinished"
    else:
        remarks = ""
    return Text(remarks[:1].upper() + remarks[1:], MARKED)
