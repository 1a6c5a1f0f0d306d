"""Sets the reach of chosen seeds beside that of random ones.

One random set is a poor yardstick: with few seeds, it matters greatly whether it happens to hold
a hub. So every run draws a set of its own, and the standard errors cover that luck too. Nodes
without an edge are never drawn, since they would flatter every other choice, and never counted.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.spread.sir import Epidemic, simulate_each

CLEAR_ERRORS = 2
"""A difference is clear beyond this many standard errors, which luck gives about once in 20."""
FEWEST_RUNS = 10
"""With fewer runs, the standard error is itself too unsure to judge by."""

Standing = Literal["more", "unclear", "fewer"]


class Lead(NamedTuple):
    """How many nodes one set of seeds reaches in the end, beside as many random seeds."""

    reached: float
    """The mean over the runs. It counts the nodes that have an edge, the seeds among them."""
    at_random: float
    """The same for the random seeds."""
    error: float
    """The standard error of the difference between the two, or NaN if the runs are too few."""
    ratio_range: tuple[float, float] | None = None
    """The range of `reached / at_random` that the runs leave open, or None if it has no bounds."""

    @property
    def standing(self) -> Standing:
        """Whether the set clearly reaches more nodes than random seeds do, or clearly fewer."""
        difference = self.reached - self.at_random
        if math.isnan(self.error) or abs(difference) <= CLEAR_ERRORS * self.error:
            return "unclear"
        return "more" if difference > 0 else "fewer"


def reach_at_random(graph: Graph, count: int, epidemic: Epidemic, seed: int, job: Job) -> Array:
    """Return the nodes reached by (run, step), from `count` seeds drawn for each run."""
    candidates = np.flatnonzero(graph.degree)
    count = min(count, len(candidates))

    def draw(run: int) -> Array:
        # The count keeps the first run's stream apart from the one that the methods draw from.
        generator = np.random.default_rng([seed, run, count])
        return generator.choice(candidates, count, replace=False)

    outbreaks = simulate_each(graph, draw, epidemic, seed, job)
    return outbreaks.reached.copy()  # A view would keep the recovered in memory too.


def lead_over_random(graph: Graph, seeds: Array, reached: Array, at_random: Array) -> Lead:
    """Compare the nodes `reached` from `seeds` with those reached `at_random`, run by run."""
    # A node without an edge is reached only by being a seed.
    with_edge = reached - np.count_nonzero(graph.degree[seeds] == 0)
    runs = len(reached)
    means = float(with_edge.mean()), float(at_random.mean())
    if runs < FEWEST_RUNS:
        return Lead(*means, math.nan)
    error = float((with_edge - at_random).std(ddof=1)) / math.sqrt(runs)
    return Lead(*means, error, _ratio_range(with_edge, at_random))


def _ratio_range(reached: Array, at_random: Array) -> tuple[float, float] | None:
    """Return Fieller's interval for the ratio of two means, which covers the errors of both.

    It holds each ratio r for which `reached - r * at_random` is not clearly different from 0. So
    it leaves out 1 just when the lead is clear. Its ends are the roots of a quadratic in r.
    """
    means = np.array([reached.mean(), at_random.mean()])
    covariances = np.cov(reached, at_random) / len(reached)
    terms = np.outer(means, means) - CLEAR_ERRORS**2 * covariances
    (constant, mixed), (_, square) = terms.tolist()
    if square <= 0:  # The mean at random is not even clearly above 0.
        return None
    root = math.sqrt(max(0, mixed**2 - square * constant))
    return max(0, (mixed - root) / square), (mixed + root) / square
