"""Answers the question: which core numbers survive noise in the data?"""

from dataclasses import dataclass
from typing import NamedTuple

from coretui.analysis.base import Analysis, Request
from coretui.analysis.column_lists import join_names, split_names
from coretui.analysis.columns import NODE, STABILITY, column_named, need_details
from coretui.analysis.command import Command
from coretui.graph.confidence import confidence_fields
from coretui.graph.fields import unknown_name
from coretui.graph.simple import Graph
from coretui.measures.correlation import spearman
from coretui.measures.noise_level import Noise
from coretui.measures.stability import Resilience, Stability
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import option, option_group

DROP_SIGNS = {"rs_id": -1, "exposure": 1, "core_strength": -1, "core": 1}
"""The measures that are set against the drops: 1 if high values should drop more, -1 if low."""
# Programs rely on the keys of `Result.predictors`.
_RELEASED_PREDICTORS = ("rs_id", "exposure", "core_strength")
MORE_CURVE_COLUMNS = ("kept", "max_core")
"""The fields of `Resilience` that can be added to the table of the curve."""


class NoisyCores(NamedTuple):
    """A graph's core numbers, and how they vary over its noisy copies."""

    graph: Graph
    core: Array
    stability: Stability
    agreement: dict[str, float]
    """Spearman's correlation of each measure of DROP_SIGNS with how often nodes drop."""
    more: dict[str, Array]
    """The further columns that were asked for."""

    @property
    def predictors(self) -> dict[str, float]:
        """The part of `agreement` that a program gets unasked."""
        return {name: self.agreement[name] for name in _RELEASED_PREDICTORS}


@dataclass(frozen=True)
class StabilityRequest(Request[NoisyCores]):
    """Asks how each node's core number varies when edges are lost or added at random."""

    command_name = "stability"
    command_settings = ("seed",)

    noise: Noise = option_group(Noise)
    more: tuple[str, ...] = option(
        (),
        "More columns: in_max_core, places_moved, or any that rank has. "
        f"With --curve: {', '.join(MORE_CURVE_COLUMNS)}.",
        metavar="A,B",
        flags=("--with",),
        parse=split_names,
        spell=join_names,
    )

    @property
    def needs_details(self) -> bool:
        return need_details(self.more)

    @property
    def record_fields(self) -> tuple[str, ...] | None:
        return _fields_of(self.noise)

    def answer(self, analysis: Analysis, job: Job) -> NoisyCores:
        # An unknown column is refused before the runs, which take long.
        columns = [column_named(name, analysis.graph) for name in self.more]
        core = analysis.cores(job).core
        stability = analysis.stability(job, self.noise)
        more = {}
        for column in columns:
            if column.stage == STABILITY:  # Its own values would be for the noise of the settings.
                more[column.name] = getattr(stability, column.name)
            elif column is not NODE:
                more[column.name] = column.values(analysis, job)
        can_drop = core > 0
        agreement = {}
        for name, sign in DROP_SIGNS.items():
            values = column_named(name).values(analysis, job)
            agreement[name] = spearman(sign * values[can_drop], stability.dropped[can_drop])
        return NoisyCores(analysis.graph, core, stability, agreement, more)


@dataclass(frozen=True)
class ResilienceRequest(Request[list[Resilience]]):
    """Asks for the figures of the whole graph at rising levels of this kind of noise."""

    noise: Noise
    more: tuple[str, ...] = ()
    """Those of MORE_CURVE_COLUMNS that its table is to have."""

    def __post_init__(self) -> None:
        for name in self.more:
            if name not in MORE_CURVE_COLUMNS:
                raise unknown_name("further column of the curve named", name, MORE_CURVE_COLUMNS)

    @property
    def record_fields(self) -> tuple[str, ...] | None:
        return _fields_of(self.noise)

    def command(self, graph: Graph) -> Command:
        command = StabilityRequest(self.noise, self.more).command(graph)
        return command._replace(arguments=["--curve", *command.arguments])

    def answer(self, analysis: Analysis, job: Job) -> list[Resilience]:
        return analysis.resilience(job, self.noise)


def _fields_of(noise: Noise) -> tuple[str, ...] | None:
    """Return the fields of the records that some noise needs, or None if it needs no records."""
    return confidence_fields(noise.confidence) if noise.confidence else None
