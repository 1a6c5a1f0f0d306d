"""Answers the question: is this core more than the degrees alone would give?"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import kept
from coretui.graph.components import has_two_sides
from coretui.graph.simple import Graph
from coretui.measures.chance import CHANCE_MEASURES, Copies, chance_values, shuffle_and_measure
from coretui.measures.profile import Profile
from coretui.runtime.checks import require_whole
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import option

USUAL_RUNS = 100
_MOST_RUNS = 10_000  # The ends of the range are long settled by then.
_LOW_PERCENTILE = 2.5
_HIGH_PERCENTILE = 97.5
QUICK_EDGES = 100_000
"""Up to this size the usual runs take a second or two, so findings include them unasked."""


class ChanceRange(NamedTuple):
    """One measure of the graph, and the middle 95% of its values over the shuffled copies."""

    observed: float
    low: float
    median: float
    high: float

    @property
    def side(self) -> Literal["below", "within", "above"]:
        """Where the observed value lies against the range."""
        if self.observed < self.low:
            return "below"
        if self.observed > self.high:
            return "above"
        return "within"


class Chance(NamedTuple):
    """A graph beside its shuffled copies."""

    graph: Graph
    profile: Profile
    runs: int
    """How many copies the ranges come from."""
    ranges: dict[str, ChanceRange]
    """The range of each of CHANCE_MEASURES."""
    copies: Copies | None = None
    """None while the copies are still being made."""
    has_undeclared_sides: bool = False
    """Whether the graph looks two-mode but was not read so. Its copies then mix the sides."""


@dataclass(frozen=True)
class ChanceRequest(Request[Chance]):
    """Asks how deep and how fragile the cores of random graphs with the same degrees are."""

    command_name = "chance"
    command_settings = ("seed",)

    runs: int = option(USUAL_RUNS, f"Shuffled copies to make, at most {_MOST_RUNS:,}.", metavar="N")

    def __post_init__(self) -> None:
        require_whole("`runs`", self.runs, 1, _MOST_RUNS)

    def answer(self, analysis: Analysis, job: Job) -> Chance:
        return _chance(analysis, job, self.runs)


def core_by_chance(analysis: Analysis, job: Job) -> Array:
    """Return the column `core_by_chance`: each node's mean core number over the usual copies."""
    copies = ChanceRequest().answer(analysis, job).copies
    assert copies is not None
    return copies.mean_core


@kept
def _chance(analysis: Analysis, job: Job, runs: int) -> Chance:
    graph = analysis.graph
    profile = analysis.profile(job)

    def from_values(values: Array) -> Chance:
        return Chance(graph, profile, len(values), _ranges(profile, values))

    def keep_draft(values: Array) -> None:
        analysis.draft_answers[ChanceRequest(runs)] = from_values(values)

    try:
        copies = shuffle_and_measure(graph, runs, analysis.seed, job, keep_draft)
    finally:
        analysis.draft_answers.pop(ChanceRequest(runs), None)
    # A forest has two sides too, but nobody takes it for two-mode data.
    looks_two_mode = graph.is_left is None and profile.max_core > 1 and has_two_sides(graph)
    return from_values(copies.values)._replace(copies=copies, has_undeclared_sides=looks_two_mode)


def _ranges(profile: Profile, values: Array) -> dict[str, ChanceRange]:
    """Return each measure's range over the copies, which are the rows of `values`.

    Each end is a value that some copy had. An interpolated end such as 11.5 would be shown as 12,
    and an observed 12 would then be called above a range that seems to hold it.
    """
    low = np.percentile(values, _LOW_PERCENTILE, axis=0, method="lower")
    high = np.percentile(values, _HIGH_PERCENTILE, axis=0, method="higher")
    rows = np.vstack((chance_values(profile), low, np.median(values, axis=0), high))
    return {name: ChanceRange(*rows[:, at].tolist()) for at, name in enumerate(CHANCE_MEASURES)}
