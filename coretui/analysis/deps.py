"""Who depends on whom?"""

from dataclasses import dataclass

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import RANK_NAMES
from coretui.analysis.insertion import dependencies
from coretui.analysis.lists import PairsRequest
from coretui.analysis.subgraph import Subgraph, with_measures
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.job import Job


@dataclass(frozen=True)
class DepsRequest(Request[Subgraph]):
    """In the answer, each edge's target depends on its source."""

    kind: str = "removal"
    pairs: PairsRequest | None = None
    """For insertion, in place of the sampled candidates."""
    top: int | None = None
    has_measures: bool = False

    def __post_init__(self) -> None:
        if self.kind not in ("removal", "insertion"):
            raise OptionError(f"the kind is removal or insertion, not {quote(str(self.kind))}")
        if self.pairs and self.kind == "removal":
            raise OptionError("`pairs` needs `kind` insertion; removal tries every edge")

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.pairs.inputs if self.pairs else ()

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        if self.kind == "removal":
            arcs = analysis.removal_dependencies(job)
        else:
            pairs = self.pairs.answer(analysis, job) if self.pairs else None
            arcs = dependencies(analysis, job, pairs)
        columns = RANK_NAMES if self.has_measures else ()
        return with_measures(analysis, job, arcs[: self.top], directed=True, columns=columns)
