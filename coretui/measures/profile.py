"""Sums up a whole graph's cores in a few numbers, by which it can be set beside another graph."""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.cores import Cores, decompose, is_vulnerable
from coretui.measures.removal import Removal, measure_removal
from coretui.runtime.job import Job


class Profile(NamedTuple):
    """The size, depth and fragility of one graph. Nodes without edges count in none of these."""

    nodes: int
    edges: int
    max_core: int
    max_core_nodes: int
    """How many nodes have the highest core number."""
    vulnerable_nodes: int
    """How many nodes have no support to spare."""
    worst_cascade: int
    """The most nodes that the loss of one edge drops."""
    exposure: int
    """The number of (edge, node) pairs where losing the edge drops the node."""

    @property
    def vulnerable(self) -> float:
        """The vulnerable share of the nodes, from 0 to 1. It is NaN if there are no edges."""
        if not self.nodes:
            return np.nan
        return self.vulnerable_nodes / self.nodes


def profile_of(adjacency: Adjacency, cores: Cores, removal: Removal) -> Profile:
    """Return the profile of a graph whose cores and cascades are known."""
    max_core = int(cores.core.max(initial=0))
    has_edge = cores.core > 0
    return Profile(
        nodes=int(np.count_nonzero(has_edge)),
        edges=len(adjacency.neighbours) // 2,
        max_core=max_core,
        max_core_nodes=int(np.count_nonzero(has_edge & (cores.core == max_core))),
        vulnerable_nodes=int(np.count_nonzero(is_vulnerable(cores))),
        worst_cascade=int(removal.coronas.cascade_size.max(initial=0)),
        exposure=int(removal.exposure.sum()),
    )


def measure_profile(adjacency: Adjacency, job: Job) -> tuple[Profile, Cores]:
    """Return a graph's profile, and the cores that were found on the way."""
    cores = decompose(adjacency, job)
    removal = measure_removal(adjacency, cores, job)
    return profile_of(adjacency, cores, removal), cores
