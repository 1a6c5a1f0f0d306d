"""Which core numbers survive noise in the data?"""

from dataclasses import dataclass
from typing import NamedTuple

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import column_named
from coretui.graph.simple import Graph
from coretui.measures.correlation import spearman
from coretui.measures.noise_level import Noise
from coretui.measures.stability import Resilience, Stability
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

# The sign that makes a higher value mean a likelier drop.
_PREDICTORS = {"rs_id": -1, "exposure": 1, "core_strength": -1}


class NoisyCores(NamedTuple):
    graph: Graph
    core: Array
    stability: Stability
    predictors: dict[str, float]
    """Spearman's correlation of each measure with how often nodes drop; 1 is a perfect forecast."""


@dataclass(frozen=True)
class StabilityRequest(Request[NoisyCores]):
    noise: Noise

    def answer(self, analysis: Analysis, job: Job) -> NoisyCores:
        core, stability = analysis.cores(job).core, analysis.stability(job, self.noise)
        can_drop = core > 0
        dropped = stability.dropped[can_drop]
        predictors = {
            name: spearman(sign * column_named(name).values(analysis, job)[can_drop], dropped)
            for name, sign in _PREDICTORS.items()
        }
        return NoisyCores(analysis.graph, core, stability, predictors)


@dataclass(frozen=True)
class ResilienceRequest(Request[list[Resilience]]):
    """The whole graph's resilience at rising levels of this kind of noise."""

    noise: Noise

    def answer(self, analysis: Analysis, job: Job) -> list[Resilience]:
        return analysis.resilience(job, self.noise)
