"""Answers the question: what should a colleague be told of this graph?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis import harden
from coretui.analysis import spread as spreading
from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import ColumnsRequest
from coretui.analysis.core_map import CoreMap, MapRequest, Rings, RingsRequest
from coretui.analysis.critical import Plan, PlanRequest
from coretui.analysis.insertion import exact_degrees
from coretui.analysis.rank import RankRequest
from coretui.analysis.settings import Settings
from coretui.analysis.summary import Summary, SummaryRequest
from coretui.runtime.checks import require_whole
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import option, option_group
from coretui.whatif.actions import Action

MOST_ROWS = 1000
"""The most rows of any one table, so that the page stays small enough to send."""
SEED_METHODS = ("rs_od", "kshell", "degree", "random", "greedy")
"""Only one chart has greedy. It comes last, so that the others have the same colours in both."""
MARKED_COLUMNS = ("core", "rs_id", "rs_od", "knockout")
"""The columns that are shown for each marked node."""
_PLANNED_ACTIONS: tuple[Action, ...] = ("remove", "remove-node")


class TopList(NamedTuple):
    """A question that the report answers with the first nodes by one column."""

    text: str
    by: str
    columns: tuple[str, ...]
    """The columns to show."""
    ascending: bool = False
    ties_by: str | None = None
    """A column that breaks ties. Without one, the order is that of `rank`."""


QUESTIONS = (
    TopList("Which nodes lie deepest?", "core", ("core", "degree", "rs_id"), ties_by="degree"),
    TopList("Which nodes can the most edges drop?", "exposure", ("core", "rs_id", "exposure")),
    TopList("On which nodes do the most neighbours hang?", "rs_od", ("core", "degree", "rs_od")),
    TopList("Whose loss drops the most others?", "knockout", ("core", "degree", "knockout")),
    TopList(
        "Which nodes, anchored, raise the most others?",
        "anchor_gain",
        ("core", "degree", "anchor_gain"),
    ),
    TopList(
        "Which nodes are easiest to raise?", "is_id", ("core", "degree", "is_id"), ascending=True
    ),
)


class Leaders(NamedTuple):
    """The nodes that answer one of QUESTIONS."""

    question: TopList
    nodes: Array
    """The first nodes, without any for which the measure counts nothing."""
    tied: int
    """How many more nodes have the value of the last."""


class Report(NamedTuple):
    """All that the report's page shows."""

    request: "ReportRequest"
    summary: Summary
    settings: Settings
    stride: int
    """Above 1 if even exact trials tried only one in so many of the far pairs."""
    map: CoreMap
    rings: Rings
    values: dict[str, Array]
    """Every column that some table shows."""
    leaders: list[Leaders]
    plans: list[Plan]
    hardening: "harden.Hardening | None"
    spread: "spreading.BothScenarios"


@dataclass(frozen=True)
class ReportRequest(Request[Report]):
    """Asks for the findings, the map, the leading nodes, three plans and a comparison of seeds."""

    summary: SummaryRequest = option_group(SummaryRequest)
    top: int = option(10, "Nodes to list per question.", metavar="N")
    budget: int = option(
        5, "Critical edges, critical nodes and new edges to find; 0 for none.", metavar="N"
    )
    count: int | None = option(
        None, "Seeds in the scenario few-seeds.", metavar="N", shown_default="up to 10"
    )

    def __post_init__(self) -> None:
        require_whole("`top`", self.top, 1, MOST_ROWS)
        require_whole("the budget", self.budget, 0, MOST_ROWS)
        spreading.SpreadRequest(count=self.count)  # It checks the count.

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.summary.inputs

    @property
    def needs_details(self) -> bool:
        return self.summary.needs_details

    @property
    def record_fields(self) -> tuple[str, ...] | None:
        return self.summary.record_fields

    def answer(self, analysis: Analysis, job: Job) -> Report:
        summary, subject = self.summary.with_subject(analysis, job)
        spread = spreading.BothScenariosRequest(SEED_METHODS, self.count).answer(subject, job)
        names = list(MARKED_COLUMNS)
        for question in QUESTIONS:
            names += question.columns
        values = ColumnsRequest(tuple(names)).answer(subject, job)
        exact = subject.peek(exact_degrees)
        return Report(
            request=self,
            summary=summary,
            settings=subject.settings,
            stride=exact.stride if exact else 1,
            leaders=[self._leaders(question, values, subject, job) for question in QUESTIONS],
            plans=self._plans(subject, job),
            hardening=self._hardening(subject, job),
            map=MapRequest().answer(subject, job),
            rings=RingsRequest().answer(subject, job),
            values=values,
            spread=spread,
        )

    def _plans(self, analysis: Analysis, job: Job) -> list[Plan]:
        if not self.budget:
            return []
        plans = []
        for action in _PLANNED_ACTIONS:
            with job.labelled(action):
                plans.append(PlanRequest(action, self.budget).answer(analysis, job))
        return plans

    def _hardening(self, analysis: Analysis, job: Job) -> "harden.Hardening | None":
        if not self.budget:
            return None
        with job.labelled("harden"):
            return harden.HardenRequest(self.budget).answer(analysis, job)

    def _leaders(
        self, question: TopList, values: dict[str, Array], analysis: Analysis, job: Job
    ) -> Leaders:
        ranking = RankRequest(question.by, question.ascending, self.summary.where, columns=())
        nodes = ranking.answer(analysis, job).nodes
        key = values[question.by]
        # A count of nothing is 0, or infinity in a column that is one over the count.
        nodes = nodes[(key[nodes] > 0) & np.isfinite(key[nodes])]
        if question.ties_by:
            tie_breaker = values[question.ties_by]
            nodes = nodes[np.lexsort((-tie_breaker[nodes], -key[nodes]))]
        listed = nodes[: self.top]
        unlisted = nodes[self.top :]
        tied = 0
        if len(listed):
            tied = int(np.count_nonzero(key[unlisted] == key[listed[-1]]))
        return Leaders(question, listed, tied)
