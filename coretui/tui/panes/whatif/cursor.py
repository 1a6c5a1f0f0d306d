"""Decides where the cursor goes in the What-if pane's list when edits or a plan arrive."""

from coretui.analysis.base import Request
from coretui.tui.panes.whatif.planning import Planning
from coretui.whatif.edits import Edit


class EditCursor:
    """Keeps the cursor on what is newest, so that Enter on a fresh plan accepts all of it."""

    def __init__(self) -> None:
        self.listed_own_edits: tuple[Edit, ...] = ()
        """The user's edits as they were when the list was last filled."""
        self._listed_request: Request[object] | None = None
        """The plan that was expected then, if any."""
        self._follows_plan = True
        """Whether the cursor goes to the last edit as more of the plan arrives."""

    def next_row(self, planning: Planning) -> int | None:
        """Note what is new, and return the row for the cursor, or None if it should stay.

        It goes to the user's last edit when their edits have changed, and to the end of a plan
        that was just asked for, or has new marks, or has stopped waiting, until that plan is final.
        """
        trace = planning.trace
        if trace is None:
            self._follows_plan = True  # The list is emptied, which loses the cursor's row.
            return None
        row = None
        proposal = planning.proposal
        request = proposal.request if planning.expects_plan else None
        if proposal.after != self.listed_own_edits:
            self.listed_own_edits = proposal.after
            has_started = request is not None and self._listed_request is None
            self._follows_plan = has_started or not proposal.after
            row = len(proposal.after) - 1
        elif request != self._listed_request:
            self._follows_plan = True
        self._listed_request = request
        if self._follows_plan:
            self._follows_plan = not planning.is_final
            row = len(trace) - 1
        return row
