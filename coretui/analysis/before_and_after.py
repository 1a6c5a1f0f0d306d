"""Answers the question: do these edits leave the graph deeper or shallower, sturdier or frailer?"""

from dataclasses import dataclass
from typing import NamedTuple

from coretui.analysis.base import Analysis, Request
from coretui.analysis.compare import version_after
from coretui.measures.profile import Profile
from coretui.runtime.job import Job
from coretui.whatif.edits import Edit, replay


class BeforeAndAfter(NamedTuple):
    """The whole graph's profile without some edits, and with them."""

    before: Profile
    after: Profile
    has_anchors: bool
    """If so, the vulnerable nodes and the cascades of `after` mean nothing."""
    node_count: int
    """All nodes of the unedited graph, with or without an edge."""


@dataclass(frozen=True)
class BeforeAndAfterRequest(Request[BeforeAndAfter]):
    """Asks for the graph's profile before and after some edits, which must be possible."""

    edits: tuple[Edit, ...]

    def answer(self, analysis: Analysis, job: Job) -> BeforeAndAfter:
        graph = analysis.graph
        trace = replay(graph, analysis.cores(job), self.edits, job)
        after = version_after(trace, analysis, job)
        return BeforeAndAfter(
            analysis.profile(job), after.profile, not after.is_plain, graph.node_count
        )
