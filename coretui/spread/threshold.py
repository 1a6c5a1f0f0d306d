"""Estimates how far an epidemic is above or below its threshold, from the degrees alone."""

import numpy as np

from coretui.graph.simple import Graph
from coretui.spread.sir import Rates


def reproduction_number(graph: Graph, rates: Rates) -> float:
    """Return how many neighbours an early case infects before it recovers, on average.

    The epidemic threshold is at 1: below it, an outbreak from few seeds dies out. The estimate
    is that for a random graph with these degrees, so it overlooks triangles and communities.
    It also counts the whole of an illness, which may outlast the steps that are simulated.
    """
    if not graph.edge_count:
        return 0.0
    degree = graph.degree.astype(np.int64)
    # A case is reached along an edge, so in proportion to its degree. That edge is then spent.
    other_neighbours = int(degree @ (degree - 1)) / int(degree.sum())
    return transmissibility(rates) * other_neighbours


def transmissibility(rates: Rates) -> float:
    """Return the chance that a case infects a given neighbour before it recovers."""
    if not rates.beta:
        return 0.0
    # The tries end with the first step that brings an infection or a recovery.
    chance_to_end = rates.beta + (1 - rates.beta) * rates.mu
    return rates.beta / chance_to_end
