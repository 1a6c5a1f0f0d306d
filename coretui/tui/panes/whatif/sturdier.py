"""Asks for and shows a plan of new edges that make core numbers sturdier, and change none.

Such a plan is shown by the exposure that it removes. It is measured against the graph that the
user's own edits leave, so that their effect is not taken for its gain.
"""

from dataclasses import replace

import numpy as np
from rich.text import Text

from coretui.analysis.base import Request
from coretui.analysis.harden import AgainstRandom, AgainstRandomRequest, Hardening, HardenRequest
from coretui.analysis.harden_steps import (
    Gain,
    GainRequest,
    ListedHardening,
    ListedHardeningRequest,
)
from coretui.report import harden
from coretui.report.critical import plan_table
from coretui.report.table import ResultTable
from coretui.report.text import arrow
from coretui.runtime.errors import count
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.tui.exports import Export, table_export
from coretui.tui.look import BOLD, DIM, MARKED
from coretui.tui.panes.whatif.heading import left_out_lines
from coretui.tui.panes.whatif.lists import Effects
from coretui.tui.panes.whatif.proposal import (
    PAIR_SOURCES,
    PAIRS_FROM_FILE,
    ComparisonChart,
    Place,
    PlanChoices,
    Proposal,
)
from coretui.tui.widgets.grid import GridColumn
from coretui.whatif.edits import Trace

DROP_ANCHORS = "Drop the anchors"
"""This command of the palette is named in a message."""

_NEAREST = "distance2"
# In a two-mode graph, nodes with a common neighbour are on one side, and cannot be joined.
_TWO_MODE_PAIR_SOURCES = {
    _NEAREST: "the nearest pairs across the sides",
    "any": "all pairs across the sides",
    PAIRS_FROM_FILE: PAIR_SOURCES[PAIRS_FROM_FILE],
}
_FURTHER_PAIRS = 'To try pairs that are further apart, press c and pick "Pairs to join".'
# The gain takes this many more lines than the summary of the user's own edits.
_MORE_LINES_OF_GAIN = 2


class SturdierProposal(Proposal[ListedHardening, AgainstRandom]):
    """A plan as `coretui harden` makes it, for the whole graph or for the marked nodes."""

    has_goals_and_methods = False

    @property
    def request(self) -> ListedHardeningRequest:
        return ListedHardeningRequest(self._plan)

    @property
    def comparison_request(self) -> AgainstRandomRequest:
        return AgainstRandomRequest(self._plan)

    @property
    def request_for_report(self) -> HardenRequest:
        return self._plan

    @property
    def inserts_edges(self) -> bool:
        return True

    @property
    def pair_sources(self) -> dict[str, str]:
        return _TWO_MODE_PAIR_SOURCES if self._is_two_mode else PAIR_SOURCES

    @property
    def pair_source(self) -> str:
        if self.choices.pairs:
            return PAIRS_FROM_FILE
        return self._plan.among or _NEAREST

    @property
    def obstacle(self) -> str:
        if self._plan.follows_anchors:
            return (
                "Exposure is not defined with anchors, so this plan waits. Undo them with u, or "
                f'press : and pick "{DROP_ANCHORS}", which keeps your other edits.'
            )
        if self._is_for_marked and not self.workspace.marked.any():
            return (
                "No node is marked, so this plan waits. Press 1, mark nodes with Space, and come "
                "back with 3; or press Esc for the other questions."
            )
        return ""

    def choices_after_failure(self) -> PlanChoices | None:
        """Give up the user's own pairs, which may lie within one side of a two-mode graph."""
        if self.choices.pairs is None or not self._is_two_mode:
            return None
        return replace(self.choices, pairs=None)

    @property
    def _is_for_marked(self) -> bool:
        return self.choices.purpose == "sturdier-marked"

    @property
    def _is_two_mode(self) -> bool:
        return self.workspace.original.graph.is_left is not None

    @property
    def _plan(self) -> HardenRequest:
        choices = self.choices
        marked = self.workspace.history.marked_set if self._is_for_marked else None
        plan = HardenRequest(choices.budget, pairs=choices.pairs, marked=marked, after=self.after)
        if choices.among == "any":
            return replace(plan, among="any")
        if choices.among == "common2" and not self._is_two_mode:
            return replace(plan, among="common2")
        return plan

    # Showing

    def describe(self, is_comparing: bool) -> list[Text]:
        plan = self._plan
        whom = "it"
        if self._is_for_marked:
            marked = int(np.count_nonzero(self.workspace.marked))
            whom = count(marked, "marked node") if marked else "marked nodes"
        return [
            Text(f"Proposed: make {whom} sturdier with {count(plan.insert, 'edge')}", BOLD),
            Text(f"from {self.pair_sources[self.pair_source]}"),
        ]

    def remarks(self, plan: ListedHardening) -> str:
        sentences = harden.hardening_remarks(plan.hardening, _FURTHER_PAIRS)
        if self._is_two_mode and self.choices.among == "common2":
            sentences.append(
                "In a two-mode graph, pairs with common neighbours are on one side, so they are "
                "not used."
            )
        return " ".join(sentences)

    def chart(self, comparison: AgainstRandom) -> ComparisonChart:
        hardening = comparison.hardening
        if hardening.edits:
            sentences = [harden.against_random_in_short(comparison)]
        else:
            sentences = harden.hardening_remarks(hardening, _FURTHER_PAIRS)
        curves = harden.against_random_curves(comparison)
        table = harden.against_random_table(comparison)
        return ComparisonChart(curves, table, "at {}", is_ranked=False, sentences=sentences)

    def score_columns(self, trace: Trace, plan: ListedHardening | None) -> list[GridColumn]:
        if plan is None or not plan.hardening.edits:
            return super().score_columns(trace, plan)
        exposures = np.array(plan.hardening.exposures)
        return [
            self._plan_column("saves", -np.diff(exposures)),
            self._plan_column("exposure", exposures[1:]),
        ]

    def _plan_column(self, header: str, values: Array) -> GridColumn:
        """Return a column with a number for each of the plan's rows, and none for the user's."""
        first_row = len(self.after)

        def cell(row: int) -> str:
            return str(values[row - first_row]) if row >= first_row else ""

        return GridColumn(header, len(str(values.max())), cell)

    def _plan_to_cursor(self, place: Place[ListedHardening]) -> ListedHardening | None:
        """Return the plan up to the cursor, or None if that is on one of the user's own edits."""
        if place.plan is None or place.steps <= len(self.after):
            return None
        return place.plan.first(place.steps)

    def measuring_request(self, place: Place[ListedHardening]) -> Request[object]:
        plan = self._plan_to_cursor(place)
        if plan is None:
            return super().measuring_request(place)
        return GainRequest.of(plan.hardening)

    def summary_lines(self, place: Place[ListedHardening], measured: object) -> list[Text]:
        plan = self._plan_to_cursor(place)
        if plan is None:
            lines = super().summary_lines(place, measured)
            if len(place.trace) > len(self.after):
                lines += [Text()] * _MORE_LINES_OF_GAIN  # So that the lists do not jump.
            return lines
        hardening = plan.hardening
        after = measured.sturdiness if isinstance(measured, Gain) else None
        pointer = arrow(self.workspace.ascii_only)
        on_exposure, *others = harden.gains_in_short(hardening, after, pointer)
        return [
            self._with_place(place, on_exposure),
            *(Text(line) for line in others),
            _footnote(hardening),
            *left_out_lines(plan.trace.core_after(len(self.after)), "the plan"),
        ]

    def effects(self, place: Place[ListedHardening], measured: object) -> Effects | None:
        if self._plan_to_cursor(place) is None:
            return super().effects(place, measured)
        if not isinstance(measured, Gain):
            return None
        empty = "No node is sturdier yet."
        return Effects(measured.changes, "sturdier node", "exposure", "exposure", empty)

    def exports(self, trace: Trace, plan: ListedHardening | None) -> list[Export]:
        if plan is None or not plan.hardening.edits:
            return super().exports(trace, plan)
        hardening = plan.hardening
        original = self.workspace.original

        def gains(job: Job) -> ResultTable:
            # The listed plan may be the start of a longer one, while its own is being computed.
            gain = GainRequest.of(hardening).answer(original, job)
            return harden.gains_table(hardening._replace(after=gain.sturdiness))

        title = f"the plan's {count(len(hardening.edits), 'edge')}"
        exports = [
            table_export(title, "harden.csv", lambda _: harden.hardening_table(hardening)),
            table_export("what the plan gains", "gains.csv", gains),
        ]
        if self.after:
            title = f"your {count(len(self.after), 'edit')} and the plan"
            exports.append(table_export(title, "edits.csv", lambda _: plan_table(trace)))
        return [*exports, self._edited_graph_export(trace)]


def _footnote(hardening: Hardening) -> Text:
    """Warn if another plan does better than these first edges, or else say what exposure is."""
    if better := harden.better_short_plan(hardening):
        return Text(f"{better} To stop here, press c and ask for fewer.", MARKED)
    return Text(harden.EXPOSURE_MEANING, DIM)
