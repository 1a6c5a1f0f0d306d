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

    @property
    def standing(self) -> Standing:
        """Whether the set clearly reaches more nodes than random seeds do, or clearly fewer."""
        difference = self.reached - self.at_random
        if math.isnan(self.error) or abs(difference) <= CLEAR_ERRORS * self.error:
            return "unclear"
        return "more" if difference > 0 else "fewer"


def reach_at_random(graph: Graph, count: int, epidemic: Epidemic, seed: int, job: Job) -> Array:
    """Return how many nodes each run reaches in the end, from `count` seeds drawn for that run."""
    candidates = np.flatnonzero(graph.degree)
    count = min(count, len(candidates))

    def draw(run: int) -> Array:
        # The count keeps the first run's stream apart from the one that the methods draw from.
        generator = np.random.default_rng([seed, run, count])
        return generator.choice(candidates, count, replace=False)

    outbreaks = simulate_each(graph, draw, epidemic, seed, job)
    return outbreaks.reached[:, -1].copy()  # A view would keep every step in memory.


def lead_over_random(graph: Graph, seeds: Array, reached: Array, at_random: Array) -> Lead:
    """Compare the nodes `reached` from `seeds` with those reached `at_random`, run by run."""
    # A node without an edge is reached only by being a seed.
    with_edge = reached - np.count_nonzero(graph.degree[seeds] == 0)
    runs = len(reached)
    error = math.nan
    if runs >= FEWEST_RUNS:
        error = float((with_edge - at_random).std(ddof=1)) / math.sqrt(runs)
    return Lead(float(with_edge.mean()), float(at_random.mean()), error)
