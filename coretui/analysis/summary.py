"""Gathers a graph's findings together with what the user has edited, filtered and marked."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.before_and_after import BeforeAndAfter, BeforeAndAfterRequest
from coretui.analysis.chance import QUICK_EDGES, Chance, ChanceRequest
from coretui.analysis.columns import need_details
from coretui.analysis.compare import CompareRequest
from coretui.analysis.filters import columns_in, nodes_where
from coretui.analysis.findings import Facts, FactsRequest
from coretui.analysis.lists import MarksRequest
from coretui.analysis.rank import NodeSet, SearchRequest
from coretui.analysis.versions import Versions
from coretui.analysis.whatif import EditedGraphRequest, WhatIfRequest
from coretui.graph.filter_syntax import names_in, parse_filter
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import check_types, option
from coretui.whatif.edits import Edit, Trace

CHOICES_HEADING = "What to describe"


def without_anchors(edits: Sequence[Edit]) -> list[Edit]:
    """Return the edits that change the graph. An anchor changes only how it is peeled."""
    return [edit for edit in edits if edit.action != "anchor"]


class Summary(NamedTuple):
    """The opening of a report. It describes the graph as read, unless the edits are applied."""

    request: "SummaryRequest"
    facts: Facts
    trace: Trace
    """The effect of the edits on the graph as read."""
    passing: Array
    """A mask of the described graph's nodes that meet the filter and the search."""
    marked: Array
    """A mask of the described graph's nodes that are marked."""
    unknown_marks: list[str]
    """The names in the file of marks that are no node's."""
    chance: Chance | None
    """The described graph beside its shuffled copies, unless that was left out."""
    versions: Versions | None
    """The comparison of versions, if one was asked for. It ignores the edits."""
    effect: BeforeAndAfter | None
    """The whole graph before the edits and after them, if there are any."""

    @property
    def is_applied(self) -> bool:
        """Whether it describes the edited graph."""
        return self.facts.graph is not self.trace.graph

    @property
    def marked_as_read(self) -> Array:
        """A mask of the marked nodes in the graph as read, whose nodes edits and plans name."""
        if not self.is_applied:
            return self.marked
        is_marked = np.zeros(self.trace.graph.node_count, bool)
        is_marked[self.facts.graph.as_read] = self.marked
        return is_marked


@dataclass(frozen=True)
class SummaryRequest(Request[Summary]):
    """Asks for the findings, with what the user has edited, filtered and marked."""

    edits: WhatIfRequest = field(default_factory=WhatIfRequest)
    apply: bool = option(
        False, "Describe the edited graph, not the one that was read.", heading=CHOICES_HEADING
    )
    where: str = option(
        "", "Top nodes only among, say, 'core>=5'.", metavar="FILTER", heading=CHOICES_HEADING
    )
    marked: tuple[str, ...] | NodeSet = ()
    """The marked nodes, by name or as a mask of the graph as read."""
    marks: MarksRequest | None = None
    """A file of further marked nodes."""
    chance: bool | None = option(
        None,
        "Set the findings beside shuffled copies with the same degrees.",
        shown_default=f"up to {QUICK_EDGES:,} edges",
        heading=CHOICES_HEADING,
    )
    compare: CompareRequest | None = None
    """Versions of the graph to compare."""
    search: str = option(
        "",
        "List the nodes whose name or a text attribute holds this; top nodes only among them.",
        metavar="TEXT",
        heading=CHOICES_HEADING,
    )
    shuffles: ChanceRequest | None = None
    """The shuffled copies to make, if they were asked for in particular."""

    def __post_init__(self) -> None:
        check_types(self)
        parse_filter(self.where)

    @property
    def inputs(self) -> tuple[str, ...]:
        parts = [part for part in (self.edits, self.marks, self.compare) if part is not None]
        return tuple(path for part in parts for path in part.inputs)

    @property
    def record_fields(self) -> tuple[str, ...] | None:
        return self.compare.record_fields if self.compare else None

    @property
    def needs_details(self) -> bool:
        return need_details(names_in(self.where))

    def answer(self, analysis: Analysis, job: Job) -> Summary:
        summary, _ = self.with_subject(analysis, job)
        return summary

    def with_subject(self, analysis: Analysis, job: Job) -> tuple[Summary, Analysis]:
        """Return the answer, and the measures of the graph that it describes."""
        if self.apply and self.edits == WhatIfRequest():
            raise OptionError("there are no edits for `apply` to apply")
        columns_in(self.where, analysis.graph)
        marked, unknown = self._marks(analysis, job)
        trace = self.edits.answer(analysis, job)
        subject = analysis
        if self.apply and len(trace):
            # An anchor changes no graph. Anchors alone are passed on, to be refused.
            edits = without_anchors(trace.edits) or trace.edits
            subject = analysis.with_graph(EditedGraphRequest(edits).answer(analysis, job))
            marked = marked[subject.graph.as_read]
        passing = nodes_where(self.where, subject, job)
        if self.search:
            passing = passing & SearchRequest(self.search).answer(subject, job).nodes
        facts = FactsRequest().answer(subject, job)
        versions = self.compare.answer(analysis, job) if self.compare else None
        chance = self._by_chance(subject, job)
        effect = None
        if len(trace):
            effect = BeforeAndAfterRequest(tuple(trace.edits)).answer(analysis, job)
        summary = Summary(self, facts, trace, passing, marked, unknown, chance, versions, effect)
        return summary, subject

    def _by_chance(self, subject: Analysis, job: Job) -> Chance | None:
        """Shuffle the graph if that was asked for, or else if it takes next to no time."""
        if self.shuffles is not None:
            return self.shuffles.answer(subject, job)
        is_wanted = self.chance
        if is_wanted is None:
            is_wanted = subject.graph.edge_count <= QUICK_EDGES
        return ChanceRequest().answer(subject, job) if is_wanted else None

    def _marks(self, analysis: Analysis, job: Job) -> tuple[Array, list[str]]:
        """Return a mask of the marked nodes, and the names in their file that are no node's."""
        graph = analysis.graph
        marked = np.zeros(graph.node_count, bool)
        if isinstance(self.marked, NodeSet):
            marked |= self.marked.mask
        else:
            marked[[graph.node(name) for name in self.marked]] = True
        if self.marks is None:
            return marked, []
        listed = self.marks.answer(analysis, job)
        marked[listed.nodes] = True
        return marked, listed.unknown_names
