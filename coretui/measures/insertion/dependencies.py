"""Builds the insertion dependency graph from the candidate pairs that were drawn.

That graph has the arc v -> u when (u, v) is a candidate and inserting it raises K(u). The node that
drew a pair is its *owner*, and the other end is the *partner*.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import distinct_pairs
from coretui.measures.insertion.judge import OWNER_RISES, PARTNER_RISES, judge_partners
from coretui.measures.insertion.verdicts import Verdicts
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

# The columns of an array of degrees.
IN, OUT = range(2)


class Insertion(NamedTuple):
    """The candidates of all trials, and what inserting each of them does."""

    partners: Array
    """The partners that each node drew, indexed by node, trial and draw."""
    outcomes: Array
    """For each entry of `partners`, its OWNER_RISES and PARTNER_RISES bits."""
    in_total: Array
    """Each node's in-degree in the dependency graph, summed over the trials."""
    out_total: Array
    """Each node's out-degree, summed likewise."""


def measure_insertion(verdicts: Verdicts, partners: Array, job: Job) -> Insertion:
    """Judge every pair in `partners`, as `draw_partners` gives them, and count the arcs."""
    node_count = len(partners)
    owners = np.arange(node_count, dtype=np.int32)
    outcomes = judge_partners(verdicts, owners, partners.reshape(node_count, -1), job)
    outcomes = outcomes.reshape(partners.shape)
    degrees_by_thread = job.with_scratch(
        "counting dependencies",
        node_count,
        lambda: np.zeros((node_count, 2), np.int64),
        lambda degrees, start, stop: _count_degrees(partners, outcomes, degrees, start, stop),
    )
    degrees = sum(degrees_by_thread[1:], degrees_by_thread[0])
    return Insertion(partners, outcomes, degrees[:, IN].copy(), degrees[:, OUT].copy())


def insertion_dependencies(owners: Array, partners: Array, outcomes: Array) -> Array:
    """Return the arcs as sorted, distinct (source, target) rows: joining them raises the target.

    `owners` has one entry for each index along the first axis of `partners` and `outcomes`.
    """
    other_axes = tuple(range(1, partners.ndim))
    owners = np.broadcast_to(np.expand_dims(owners, other_axes), partners.shape)
    owner_rises = (outcomes & OWNER_RISES) > 0
    partner_rises = (outcomes & PARTNER_RISES) > 0
    sources = np.append(partners[owner_rises], owners[partner_rises])
    targets = np.append(owners[owner_rises], partners[partner_rises])
    return distinct_pairs(sources, targets)


@kernel
def _count_degrees(partners: Array, outcomes: Array, degrees: Array, start: int, stop: int) -> None:
    """Add the arcs of the owners from `start` to `stop` to `degrees`.

    A pair that both ends drew in the same trial counts once, for its lower end.
    """
    _, trials, draws = partners.shape
    for owner in range(start, stop):
        for trial in range(trials):
            for draw in range(draws):
                outcome = outcomes[owner, trial, draw]
                partner = partners[owner, trial, draw]
                if outcome and partner < owner:
                    # Zero the outcome if the partner drew the owner too: faster than a branch.
                    for partners_draw in range(draws):
                        outcome *= partners[partner, trial, partners_draw] != owner
                if outcome:
                    owner_rises = outcome & OWNER_RISES
                    partner_rises = outcome >> 1  # The PARTNER_RISES bit, as 0 or 1.
                    degrees[owner, IN] += owner_rises
                    degrees[partner, OUT] += owner_rises
                    degrees[partner, IN] += partner_rises
                    degrees[owner, OUT] += partner_rises
