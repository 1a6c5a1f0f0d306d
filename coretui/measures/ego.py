"""Lists what removing or inserting each edge at one node would do.

This is the part of the two dependency graphs that touches that node.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.candidates import NO_PARTNER
from coretui.measures.cores import Cores
from coretui.measures.insertion.dependencies import Insertion
from coretui.measures.insertion.judge import OWNER_RISES, PARTNER_RISES, judge_partners
from coretui.measures.insertion.verdicts import Verdicts
from coretui.measures.insertion.walk import count_risers
from coretui.measures.removal import DROPS_BOTH, NO_CORONA, Removal
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


class EdgeEffects(NamedTuple):
    """What removing or inserting an edge between one node and each of some others would do."""

    others: Array
    moves_node: Array
    """Whether the node's core number changes."""
    moves_other: Array
    """Whether the other end's core number changes."""
    cascade: Array
    """How many nodes change in all."""
    trials: Array
    """For insertion, in how many trials the pair was a candidate, or its chance to be one."""

    def by_weight(self, core: Array) -> "EdgeEffects":
        """Put first the edges that move the node, then sort by falling cascade and core number."""
        order = np.lexsort((-core[self.others], -self.cascade, ~self.moves_node))
        return EdgeEffects(*(values[order] for values in self))


def removal_effects(graph: Graph, cores: Cores, removal: Removal, node: int) -> EdgeEffects:
    """Return the effect of removing each of the node's edges.

    An edge matters only if it supports a vulnerable end, and then drops that end's corona.
    `removal.effect` is recorded at the vulnerable end, so both directions have to be looked up.
    """
    others = graph.neighbours(node)
    coronas = removal.coronas
    start = graph.adjacency.offsets[node]
    own_effect = removal.effect[start : start + len(others)]
    their_corona = coronas.of_node[others]
    drops_own_corona = own_effect > 0
    drops_their_corona = (their_corona != NO_CORONA) & (cores.core[others] <= cores.core[node])

    moves_other = drops_their_corona | (own_effect == DROPS_BOTH)
    moves_node = drops_own_corona.copy()
    # The cascade of a neighbour in the same shell may come round to the node.
    peers = np.flatnonzero(drops_their_corona & (cores.core[others] == cores.core[node]))
    moves_node[peers] |= removal.effect[graph.slots(others[peers], node)] == DROPS_BOTH

    corona = np.where(drops_own_corona, coronas.of_node[node], their_corona)
    has_effect = drops_own_corona | drops_their_corona
    cascade = np.zeros(len(others), np.int64)
    cascade[has_effect] = coronas.cascade_size[corona[has_effect]]
    no_trials = np.zeros(len(others), np.int64)
    return EdgeEffects(others, moves_node, moves_other, cascade, no_trials).by_weight(cores.core)


def sampled_insertion_effects(
    cores: Cores, verdicts: Verdicts, insertion: Insertion, node: int, job: Job
) -> EdgeEffects:
    """Return the effect of each candidate pair that has the node as an end and raises somebody."""
    partners = insertion.partners
    trial_count = partners.shape[1]
    own_trials, own_draws = np.nonzero(partners[node] != NO_PARTNER)
    own_partners = partners[node, own_trials, own_draws]
    drew_it = np.flatnonzero(partners.reshape(-1) == node)
    owners, their_trials, _ = np.unravel_index(drew_it, partners.shape)

    other_ends = np.append(own_partners, owners).astype(np.int64)
    # A pair that both ends drew in one trial counts once.
    end_and_trial = np.unique(other_ends * trial_count + np.append(own_trials, their_trials))
    others, trials = np.unique(end_and_trial // trial_count, return_counts=True)
    return insertion_effects(cores, verdicts, node, others, trials, job)


def insertion_effects(
    cores: Cores, verdicts: Verdicts, node: int, others: Array, trials: Array, job: Job
) -> EdgeEffects:
    """Return the effect of joining the node to each of `others`, where that raises somebody.

    `trials` says for each pair how often it was a candidate, or its chance to be one.
    """
    owners = np.full(len(others), node, np.int32)
    partners = others.astype(np.int32).reshape(-1, 1)
    outcomes = judge_partners(verdicts, owners, partners, job)[:, 0]
    rises = outcomes > 0
    pairs = np.column_stack((owners, others))[rises].astype(np.int32)
    return EdgeEffects(
        others[rises],
        moves_node=(outcomes[rises] & OWNER_RISES) > 0,
        moves_other=(outcomes[rises] & PARTNER_RISES) > 0,
        cascade=count_risers(verdicts.order, pairs, job),
        trials=trials[rises],
    ).by_weight(cores.core)


def nearest_corona(removal: Removal, effects: EdgeEffects, node: int) -> int:
    """Return the node's own corona, or else the one with the largest cascade that its edges drop.

    `effects` are the node's `removal_effects`. If there is no such corona, it returns NO_CORONA.
    """
    of_node = removal.coronas.of_node
    if of_node[node] != NO_CORONA or not effects.cascade.any():
        return int(of_node[node])
    return int(of_node[effects.others[effects.cascade.argmax()]])
