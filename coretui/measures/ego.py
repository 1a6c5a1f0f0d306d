"""The dependency graphs around one node."""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.measures.insertion import OWNER_RISES, PARTNER_RISES, Insertion, Lifts, judge_partners
from coretui.measures.insertion_walk import count_risers
from coretui.measures.removal import DROPS_BOTH, NO_CORONA, Removal
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


class Ties(NamedTuple):
    """What removing or inserting an edge between one node and each of some others would do."""

    others: Array
    moves_node: Array
    moves_other: Array
    cascade: Array
    """How many nodes change in all."""
    trials: Array
    """For insertion, the trials in which the pair was a candidate, or its chance to be one."""

    def by_weight(self, core: Array) -> "Ties":
        """Those that the node depends on first, then by cascade, core number and name."""
        order = np.lexsort((-core[self.others], -self.cascade, ~self.moves_node))
        return Ties(*(values[order] for values in self))


def removal_ties(graph: Graph, cores: Cores, removal: Removal, node: int) -> Ties:
    """Every neighbour."""
    others, coronas = graph.neighbours(node), removal.coronas
    start = graph.adjacency.offsets[node]
    effect = removal.effect[start : start + len(others)]
    theirs = coronas.of_node[others]
    is_sensitive = (theirs != NO_CORONA) & (cores.core[others] <= cores.core[node])
    moves_node = effect > 0
    peers = np.flatnonzero(is_sensitive & (cores.core[others] == cores.core[node]))
    moves_node[peers] |= removal.effect[graph.slots(others[peers], node)] == DROPS_BOTH
    corona = np.where(effect > 0, coronas.of_node[node], theirs)
    cascade = np.zeros(len(others), np.int64)
    has_effect = (effect > 0) | is_sensitive
    cascade[has_effect] = coronas.cascade_size[corona[has_effect]]
    moves_other = is_sensitive | (effect == DROPS_BOTH)
    ties = Ties(others, moves_node, moves_other, cascade, np.zeros(len(others), np.int64))
    return ties.by_weight(cores.core)


def insertion_ties(cores: Cores, lifts: Lifts, insertion: Insertion, node: int, job: Job) -> Ties:
    """Every partner that the node drew or was drawn by, and with which somebody rises."""
    partners, outcomes = insertion.partners, insertion.outcomes
    trials, places = np.nonzero(outcomes[node])
    drawn = np.unravel_index(np.flatnonzero(partners.reshape(-1) == node), partners.shape)
    drawn = tuple(axis[outcomes[drawn] > 0] for axis in drawn)
    own, theirs = outcomes[node, trials, places], outcomes[drawn]
    met = np.append(partners[node, trials, places], drawn[0]).astype(np.int64)
    others, first = np.unique(met, return_index=True)
    meetings = np.unique(met * partners.shape[1] + np.append(trials, drawn[1]))
    pairs = np.column_stack((np.full(len(others), node), others)).astype(np.int32)
    return Ties(
        others,
        moves_node=np.append(own & OWNER_RISES, theirs & PARTNER_RISES)[first] > 0,
        moves_other=np.append(own & PARTNER_RISES, theirs & OWNER_RISES)[first] > 0,
        cascade=count_risers(lifts.order, pairs, job),
        trials=np.unique(meetings // partners.shape[1], return_counts=True)[1],
    ).by_weight(cores.core)


def ties_by_chance(
    cores: Cores, lifts: Lifts, node: int, others: Array, chance: Array, job: Job
) -> Ties:
    """Those of the others with which somebody rises."""
    owners = np.full(len(others), node, np.int32)
    outcomes = judge_partners(lifts, owners, others.astype(np.int32).reshape(-1, 1), job)[:, 0]
    rises = outcomes > 0
    pairs = np.column_stack((owners, others))[rises].astype(np.int32)
    return Ties(
        others[rises],
        moves_node=outcomes[rises] & OWNER_RISES > 0,
        moves_other=outcomes[rises] & PARTNER_RISES > 0,
        cascade=count_risers(lifts.order, pairs, job),
        trials=chance[rises],
    ).by_weight(cores.core)


def nearest_corona(removal: Removal, ties: Ties, node: int) -> int:
    """The node's own corona, or else the one with the largest cascade among its edges."""
    of_node = removal.coronas.of_node
    if of_node[node] != NO_CORONA or not ties.cascade.any():
        return int(of_node[node])
    return int(of_node[ties.others[ties.cascade.argmax()]])
