"""Answers the question: what should a colleague be told of this graph?"""

from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from coretui.analysis import added as adding
from coretui.analysis import harden
from coretui.analysis import spread as spreading
from coretui.analysis.base import Analysis, Request
from coretui.analysis.chance import ChanceRequest
from coretui.analysis.columns import ColumnsRequest, measure_names
from coretui.analysis.core_map import CoreMap, MapRequest, Rings, RingsRequest
from coretui.analysis.critical import Plan, PlanRequest
from coretui.analysis.groups import Groups, GroupsRequest
from coretui.analysis.insertion import exact_degrees
from coretui.analysis.rank import NodeSet, RankRequest
from coretui.analysis.settings import Settings
from coretui.analysis.summary import Summary, SummaryRequest
from coretui.graph.simple import Graph
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import option, option_group
from coretui.spread.scenarios import PAPER
from coretui.whatif.actions import Action

MOST_ROWS = 1000
"""The most rows of any one table, so that the page stays small enough to send."""
SEED_METHODS = ("rs_od", "kshell", "degree", "random", "greedy")
"""Only one chart has greedy. It comes last, so that the others have the same colours in both."""
MARKED_COLUMNS = ("core", "dependants", "weak_edges", "knockout")
"""The columns that are shown for each node that is marked, or found by the search."""
_PLANNED_ACTIONS: tuple[Action, ...] = ("remove", "remove-node")

Kind = TypeVar("Kind")


class TopList(NamedTuple):
    """A question that the report answers with the first nodes by one column."""

    text: str
    by: str
    columns: tuple[str, ...]
    """The columns to show."""
    ascending: bool = False
    ties_by: str | None = None
    """A column that breaks ties. Without one, the order is that of `rank`."""

    def on(self, graph: Graph) -> "TopList":
        """Return this question with the names that its measures have in that graph."""
        [by] = measure_names([self.by], graph)
        return self._replace(by=by, columns=measure_names(self.columns, graph))


QUESTIONS = (
    TopList("Which nodes lie deepest?", "core", ("core", "degree", "weak_edges"), ties_by="degree"),
    TopList("Which nodes can the most edges drop?", "exposure", ("core", "weak_edges", "exposure")),
    TopList(
        "On which nodes do the most neighbours depend?",
        "dependants",
        ("core", "degree", "dependants"),
    ),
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
    proposals: "list[Plan | harden.Hardening]"
    """The plans that were added. They follow the edits, and name nodes of the graph as read."""
    groups: list[Groups]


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
    added: "tuple[adding.Added, ...]" = ()
    """Further questions. Each takes the place of the report's own answer to the same one."""

    def __post_init__(self) -> None:
        require_whole("`top`", self.top, 1, MOST_ROWS)
        require_whole("the budget", self.budget, 0, MOST_ROWS)
        spreading.SpreadRequest(count=self.count)  # It checks the count.

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(path for part in (self.summary, *self.added) for path in part.inputs)

    @property
    def needs_details(self) -> bool:
        return any(part.needs_details for part in (self.summary, *self.added))

    @property
    def record_fields(self) -> tuple[str, ...] | None:
        return self.summary.record_fields

    @property
    def opening(self) -> SummaryRequest:
        """The request for the findings, with the shuffled copies of an added question."""
        shuffles = self._added_of(ChanceRequest)
        return replace(self.summary, shuffles=shuffles[-1]) if shuffles else self.summary

    @property
    def _proposed_actions(self) -> set[Action]:
        return {plan.action for plan in self._added_of(PlanRequest)}

    def _added_of(self, kind: type[Kind]) -> list[Kind]:
        return [request for request in self.added if isinstance(request, kind)]

    def answer(self, analysis: Analysis, job: Job) -> Report:
        summary, subject = self.opening.with_subject(analysis, job)
        groups = [request.answer(subject, job) for request in self._added_of(GroupsRequest)]
        proposals = self._proposals(summary, analysis, job)
        spread = self._spread(subject, job)
        questions = [question.on(subject.graph) for question in self._questions(summary)]
        names = list(measure_names(MARKED_COLUMNS, subject.graph))
        for question in questions:
            names += question.columns
        values = ColumnsRequest(tuple(names)).answer(subject, job)
        exact = subject.peek(exact_degrees)
        return Report(
            request=self,
            summary=summary,
            settings=subject.settings,
            stride=exact.stride if exact else 1,
            leaders=[
                self._leaders(question, values, summary.passing, subject, job)
                for question in questions
            ],
            plans=self._plans(subject, job),
            hardening=self._hardening(subject, job),
            map=MapRequest().answer(subject, job),
            rings=RingsRequest().answer(subject, job),
            values=values,
            spread=spread,
            proposals=proposals,
            groups=groups,
        )

    def _proposals(
        self, summary: Summary, analysis: Analysis, job: Job
    ) -> "list[Plan | harden.Hardening]":
        """Return the added plans, each made for the graph that the edits leave, as in the app."""
        edits = tuple(summary.trace.edits)
        proposals: list[Plan | harden.Hardening] = []
        with job.labelled("the proposed plan"):
            for plan in self._added_of(PlanRequest):
                proposals.append(replace(plan, after=edits).answer(analysis, job))
            for request in self._added_of(harden.HardenRequest):
                marked = None if request.marked is None else _marks_to_harden(summary)
                proposals.append(replace(request, after=edits, marked=marked).answer(analysis, job))
        return proposals

    def _spread(self, analysis: Analysis, job: Job) -> "spreading.BothScenarios":
        """Return both scenarios. An added outbreak takes the place of the one that it varies."""
        few_seeds, paper = spreading.both_scenarios(SEED_METHODS, self.count)
        for request in self._added_of(spreading.SpreadRequest):
            if request.scenario == PAPER.name:
                paper = request
            else:
                few_seeds = request
        return spreading.BothScenarios(few_seeds.answer(analysis, job), paper.answer(analysis, job))

    def _questions(self, summary: Summary) -> list[TopList]:
        """Return the top lists to show. Beside chosen anchors, the best single ones would mislead.

        Those often raise the same nodes as each other, and ignore the anchors that are set.
        """
        actions = {edit.action for edit in summary.trace.edits} | self._proposed_actions
        if "anchor" in actions:
            return [question for question in QUESTIONS if question.by != "anchor_gain"]
        return list(QUESTIONS)

    def _plans(self, analysis: Analysis, job: Job) -> list[Plan]:
        if not self.budget:
            return []
        plans = []
        for action in _PLANNED_ACTIONS:
            if action in self._proposed_actions:
                continue
            with job.labelled(action):
                plans.append(PlanRequest(action, self.budget).answer(analysis, job))
        return plans

    def _hardening(self, analysis: Analysis, job: Job) -> "harden.Hardening | None":
        if not self.budget or self._added_of(harden.HardenRequest):
            return None
        with job.labelled("harden"):
            return harden.HardenRequest(self.budget).answer(analysis, job)

    def _leaders(
        self,
        question: TopList,
        values: dict[str, Array],
        passing: Array,
        analysis: Analysis,
        job: Job,
    ) -> Leaders:
        nodes = RankRequest(question.by, question.ascending, columns=()).answer(analysis, job).nodes
        nodes = nodes[passing[nodes]]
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


def _marks_to_harden(summary: Summary) -> NodeSet:
    """Return the marked nodes in the graph as read, or refuse a plan for none."""
    if not summary.marked.any():
        raise OptionError("a plan for the marked nodes needs some; give `mark`")
    return NodeSet(summary.marked_as_read)
