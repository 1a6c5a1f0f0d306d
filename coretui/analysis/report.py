"""What should a colleague be told of this graph?"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import ColumnsRequest
from coretui.analysis.core_map import CoreMap, MapRequest, Rings, RingsRequest
from coretui.analysis.critical import Plan, PlanRequest
from coretui.analysis.filters import columns_in, node_sieve
from coretui.analysis.findings import Facts, FactsRequest
from coretui.analysis.insertion import exact_degrees
from coretui.analysis.lists import MarksRequest
from coretui.analysis.rank import NodeSet, RankRequest
from coretui.analysis.settings import Settings
from coretui.analysis.spread import Spread, SpreadRequest
from coretui.analysis.whatif import EditedGraphRequest, WhatIfRequest
from coretui.graph.filter_syntax import parse_filter
from coretui.graph.simple import Graph
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.spread.sir import Epidemic
from coretui.whatif.actions import Action
from coretui.whatif.edits import Trace

MOST_ROWS = 1000
"""Of any one table, so that the page stays small enough to send."""
SEED_METHODS = ("greedy", "rs_od", "kshell", "degree", "random")
MARKED_COLUMNS = ("core", "rs_id", "rs_od", "knockout")
_PLANNED: tuple[Action, ...] = ("remove", "remove-node")
_USUAL_SEEDS = 10
_RUNS = 20


class Question(NamedTuple):
    text: str
    by: str
    columns: tuple[str, ...]
    ascending: bool = False
    ties_by: str | None = None
    """Otherwise the order is that of `rank`."""


QUESTIONS = (
    Question("Which nodes lie deepest?", "core", ("core", "degree", "rs_id"), ties_by="degree"),
    Question("Which core numbers are most fragile?", "exposure", ("core", "rs_id", "exposure")),
    Question("On which nodes do the most neighbours hang?", "rs_od", ("core", "degree", "rs_od")),
    Question("Which nodes are the worst to lose?", "knockout", ("core", "degree", "knockout")),
    Question("Which nodes are best to anchor?", "anchor_gain", ("core", "degree", "anchor_gain")),
    Question("Which nodes are easiest to raise?", "is_id", ("core", "degree", "is_id"), True),
)


class Summary(NamedTuple):
    request: "SummaryRequest"
    facts: Facts
    """Of the graph that is described: as read, unless the edits are applied."""
    trace: Trace
    """Of the graph as read."""
    passing: Array
    """The nodes that meet the filter,"""
    marked: Array
    """and the marked ones, as masks of the graph that is described."""
    unknown_marks: list[str]
    """The names in the file of marks that are no node's."""

    @property
    def is_applied(self) -> bool:
        return self.facts.graph is not self.trace.graph


class Leaders(NamedTuple):
    question: Question
    nodes: Array
    """None for which the measure counts nothing."""
    tied: int
    """How many more have the value of the last."""


class Report(NamedTuple):
    request: "ReportRequest"
    summary: Summary
    settings: Settings
    stride: int
    """Above 1 if even exact trials tried only one in so many of the far pairs."""
    map: CoreMap
    rings: Rings
    values: dict[str, Array]
    leaders: list[Leaders]
    plans: list[Plan]
    spread: Spread


@dataclass(frozen=True)
class SummaryRequest(Request[Summary]):
    """The findings, with what the user has edited, filtered and marked."""

    edits: WhatIfRequest = field(default_factory=WhatIfRequest)
    apply: bool = False
    """Describe the graph that the edits leave."""
    where: str = ""
    marked: tuple[str, ...] | NodeSet = ()
    """Names, or a mask of the graph as read."""
    marks: MarksRequest | None = None

    def __post_init__(self) -> None:
        parse_filter(self.where)
        if self.apply and self.edits == WhatIfRequest():
            raise OptionError("there are no edits for `apply` to apply")

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*self.edits.inputs, *(self.marks.inputs if self.marks else ()))

    @property
    def needs_details(self) -> bool:
        return RankRequest(where=self.where).needs_details

    def answer(self, analysis: Analysis, job: Job) -> Summary:
        return self.with_subject(analysis, job)[0]

    def with_subject(self, analysis: Analysis, job: Job) -> tuple[Summary, Analysis]:
        """The answer, and the measures of the graph that it describes."""
        columns_in(self.where, analysis.graph)
        marked, unknown = self._marks(analysis, job)
        trace = self.edits.answer(analysis, job)
        if self.apply and len(trace):
            analysis = analysis.with_graph(EditedGraphRequest(trace.edits).answer(analysis, job))
            marked = marked[analysis.graph.as_read]
        passing = node_sieve(analysis, job).passing(parse_filter(self.where))
        facts = FactsRequest().answer(analysis, job)
        return Summary(self, facts, trace, passing, marked, unknown), analysis

    def _marks(self, analysis: Analysis, job: Job) -> tuple[Array, list[str]]:
        marked = np.zeros(analysis.graph.node_count, bool)
        if isinstance(self.marked, NodeSet):
            marked |= self.marked.mask
        else:
            marked[list(map(analysis.graph.node, self.marked))] = True
        listed, unknown = self.marks.answer(analysis, job) if self.marks else ([], [])
        marked[listed] = True
        return marked, unknown


@dataclass(frozen=True)
class ReportRequest(Request[Report]):
    summary: SummaryRequest = field(default_factory=SummaryRequest)
    top: int = 10
    """Nodes for each question."""
    budget: int = 5
    """Critical edges, and as many critical nodes."""
    count: int | None = None
    """Of seeds. None: ten, or a tenth of a small graph."""

    def __post_init__(self) -> None:
        require_whole("top", self.top, 1, MOST_ROWS)
        require_whole("the budget", self.budget, 0, MOST_ROWS)
        SpreadRequest(count=self.count)

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.summary.inputs

    @property
    def needs_details(self) -> bool:
        return self.summary.needs_details

    def answer(self, analysis: Analysis, job: Job) -> Report:
        summary, subject = self.summary.with_subject(analysis, job)
        spread = self._spread_request(subject.graph).answer(subject, job)
        names = (*MARKED_COLUMNS, *(name for question in QUESTIONS for name in question.columns))
        values = ColumnsRequest(names).answer(subject, job)
        leaders = [self._leaders(question, values, subject, job) for question in QUESTIONS]
        plans = []
        for action in _PLANNED if self.budget else ():
            with job.labelled(action):
                plans.append(PlanRequest(action, self.budget).answer(subject, job))
        stride = exact.stride if (exact := subject.peek(exact_degrees)) else 1
        pictures = MapRequest().answer(subject, job), RingsRequest().answer(subject, job)
        return Report(
            self, summary, subject.settings, stride, *pictures, values, leaders, plans, spread
        )

    def _spread_request(self, graph: Graph) -> SpreadRequest:
        count = self.count or max(1, min(_USUAL_SEEDS, graph.node_count // 10))
        return SpreadRequest(SEED_METHODS, count=count, epidemic=Epidemic(runs=_RUNS))

    def _leaders(
        self, question: Question, values: dict[str, Array], analysis: Analysis, job: Job
    ) -> Leaders:
        ranking = RankRequest(question.by, question.ascending, self.summary.where, columns=())
        nodes, key = ranking.answer(analysis, job).nodes, values[question.by]
        nodes = nodes[(key[nodes] > 0) & np.isfinite(key[nodes])]
        if question.ties_by:
            nodes = nodes[np.lexsort((-values[question.ties_by][nodes], -key[nodes]))]
        first, rest = nodes[: self.top], nodes[self.top :]
        tied = int(np.count_nonzero(key[rest] == key[first[-1]])) if len(first) else 0
        return Leaders(question, first, tied)
