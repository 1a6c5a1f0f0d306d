"""The lines at the top of the What-if pane, which say what the listed edits do to core numbers."""

import numpy as np
from rich.text import Text

from coretui.analysis.before_and_after import BeforeAndAfter
from coretui.report.before_and_after import (
    FALL_IS_NO_GAIN,
    before_and_after_in_short,
    looks_sturdier,
    max_core_change,
)
from coretui.report.critical import changed_share, describe_levels, describe_score
from coretui.report.harden import exposure_in_short
from coretui.report.text import arrow
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.tui.look import ACCENT, DIM, MARKED
from coretui.tui.widgets.canvas import wrapped
from coretui.whatif.actions import ACTIONS
from coretui.whatif.edits import Trace
from coretui.whatif.goals import Goal
from coretui.whatif.maintenance import GONE


def fitted(paragraphs: list[Text], width: int, most_lines: int) -> list[Text]:
    """Return the heading's lines, wrapped if there is room for that.

    Otherwise each paragraph gets one line, and hints get none. The last stays whole, since it says
    what is wrong with a plan.
    """
    lines = [line for paragraph in paragraphs for line in wrapped(paragraph, width)]
    if len(lines) <= most_lines:
        return lines
    *others, last = paragraphs
    essential = [line for line in others if line.plain and line.style not in (DIM, ACCENT)]
    return [*essential, *wrapped(last, width)]


def request_line(own_edit_count: int, proposed: list[Text]) -> Text:
    """Count the user's edits, and say what plan is proposed after them, if any."""
    parts = []
    if own_edit_count:
        yours = Text(f"{count(own_edit_count, 'edit')} of yours", MARKED)
        if proposed:
            yours.append(" (*)", DIM)  # The list sets them apart from the plan's by this sign.
        parts.append(yours)
    return Text(" · ").join([*parts, *proposed])


def questions_hint(budget: int, has_edits: bool) -> Text:
    """Return the line that says how to get an answer, and how to get a longer or shorter one."""
    if has_edits:
        hint = f"Enter plans {budget:,} more · c changes the number · Tab goes to your edits"
    else:
        hint = f"Enter answers with a plan of {count(budget, 'edit')} · c changes the number"
    return Text(hint, ACCENT)


def plan_hint(to_cursor: int, planned: int) -> Text:
    """Return the line that says what Enter would accept, of so many planned edits."""
    hints = ["c changes the number", "v compares", "Esc: questions"]
    if 0 < to_cursor == planned:
        hints.insert(0, "Enter accepts it" if planned == 1 else f"Enter accepts all {planned:,}")
    elif to_cursor > 0:
        hints = [f"Enter accepts only {to_cursor:,} of {planned:,}", "End goes to all", hints[0]]
    elif planned:
        hints.insert(0, "End, Enter accepts")
    return Text(" · ".join(hints), ACCENT)


def headline(trace: Trace, goal: Goal, change: BeforeAndAfter | None, ascii_only: bool) -> str:
    """Return what some edits do to core numbers or, if they leave all alone, to the exposure."""
    if not trace.change_counts[-1] and goal.name != "core":
        if change is None:
            return "no core number changes"
        before = change.before.exposure
        after = change.after.exposure
        return f"no core number changes; {exposure_in_short(before, after, arrow(ascii_only))}"
    changed = count(int(trace.changed[-1]), "node")
    effect = f"{changed} changed ({changed_share(trace):.2%}), {describe_levels(trace)}"
    if goal.name == "core":
        effect += f"; {describe_score(goal, int(trace.scores(goal)[-1]))}"
    return effect


def whole_graph_lines(trace: Trace, change: BeforeAndAfter | None, ascii_only: bool) -> list[Text]:
    """Return how the whole graph stands before and after the edits, or that this is to come.

    After removals alone, only the max core is given. The vulnerable share and the worst cascade
    often fall then, because the weak nodes have already dropped, and that would read as a gain.
    """
    if change is None:
        return [Text("The whole graph: not measured yet", DIM)]
    pointer = arrow(ascii_only)
    removes = [ACTIONS[edit.action].direction < 0 for edit in trace.edits]
    if all(removes):
        return [Text(f"Max core {max_core_change(change, pointer)}")]
    lines = [Text(" · ".join(before_and_after_in_short(change, pointer)))]
    if any(removes) and trace.change_counts[-1] and looks_sturdier(change):
        lines.append(Text(FALL_IS_NO_GAIN, DIM))
    return lines


def left_out_lines(core: Array, start: str = "the edits") -> list[Text]:
    """Return a line on the nodes that the shares above it leave out, if there are any.

    `core` holds the core numbers before `start`.
    """
    without_edge = int(np.count_nonzero((core == 0) | (core == GONE)))
    if not without_edge:
        return []
    text = f"Shares count only nodes with an edge; {without_edge:,} had none before {start}"
    return [Text(text, DIM)]
