"""Answers the question: who depends on whom?"""

from dataclasses import dataclass
from typing import Literal

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import RANK_NAMES
from coretui.analysis.insertion import dependencies
from coretui.analysis.lists import PairsRequest
from coretui.analysis.subgraph import Subgraph, with_measures
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job
from coretui.runtime.options import check_types, option


@dataclass(frozen=True)
class DepsRequest(Request[Subgraph]):
    """Asks for a dependency graph, in which each edge's target depends on its source."""

    command_name = "deps"

    kind: Literal["removal", "insertion"] = option("removal", "Which dependency graph.")
    pairs: PairsRequest | None = option(
        None,
        "For insertion: try these pairs instead of a sample.",
        metavar="FILE",
        parse=PairsRequest,
        spell=PairsRequest.file_name,
    )
    top: int | None = None
    """Keep only so many of the edges."""
    has_measures: bool = False
    """Whether the nodes carry the columns of `rank`, as they do in a graph file."""

    def __post_init__(self) -> None:
        check_types(self)
        if self.pairs and self.kind == "removal":
            raise OptionError("`pairs` needs `kind='insertion'`; removal tries every edge")

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.pairs.inputs if self.pairs else ()

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        if self.kind == "removal":
            arcs = analysis.removal_dependencies(job)
        elif self.pairs is None:
            arcs = dependencies(analysis, job)
        else:
            arcs = dependencies(analysis, job, self.pairs.answer(analysis, job))
        columns = RANK_NAMES if self.has_measures else ()
        return with_measures(analysis, job, arcs[: self.top], directed=True, columns=columns)
