"""Answers the question: which core numbers survive noise in the data?"""

from dataclasses import dataclass
from typing import NamedTuple

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import column_named
from coretui.analysis.command import Command
from coretui.graph.simple import Graph
from coretui.measures.correlation import spearman
from coretui.measures.noise_level import Noise
from coretui.measures.stability import Resilience, Stability
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import option_group

# The measures that are tested, each with the sign that makes a higher value mean a likelier drop.
_PREDICTORS = {"rs_id": -1, "exposure": 1, "core_strength": -1}


class NoisyCores(NamedTuple):
    """A graph's core numbers, and how they vary over its noisy copies."""

    graph: Graph
    core: Array
    stability: Stability
    predictors: dict[str, float]
    """Spearman's correlation of each measure with how often nodes drop; 1 is a perfect forecast."""


@dataclass(frozen=True)
class StabilityRequest(Request[NoisyCores]):
    """Asks how each node's core number varies when edges are lost or added at random."""

    command_name = "stability"
    command_settings = ("seed",)

    noise: Noise = option_group(Noise)

    def answer(self, analysis: Analysis, job: Job) -> NoisyCores:
        core = analysis.cores(job).core
        stability = analysis.stability(job, self.noise)
        can_drop = core > 0
        predictors = {}
        for name, sign in _PREDICTORS.items():
            values = column_named(name).values(analysis, job)
            predictors[name] = spearman(sign * values[can_drop], stability.dropped[can_drop])
        return NoisyCores(analysis.graph, core, stability, predictors)


@dataclass(frozen=True)
class ResilienceRequest(Request[list[Resilience]]):
    """Asks for the whole graph's resilience at rising levels of this kind of noise."""

    noise: Noise

    def command(self, graph: Graph) -> Command:
        command = StabilityRequest(self.noise).command(graph)
        return command._replace(arguments=["--curve", *command.arguments])

    def answer(self, analysis: Analysis, job: Job) -> list[Resilience]:
        return analysis.resilience(job, self.noise)
