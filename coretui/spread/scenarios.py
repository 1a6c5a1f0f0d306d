"""Declares the scenarios: named defaults for the number of seeds and the rate of recovery."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from coretui.graph.simple import Graph

ScenarioName = Literal["paper", "few-seeds"]

_PAPERS_FRACTION = 0.2
_FEW_SEEDS = 10
# A small graph gets fewer seeds, or they would reach all of it at once.
_NODES_PER_SEED = 10


class Scenario(NamedTuple):
    """One kind of outbreak. Any option that the user gives wins over it."""

    name: ScenarioName
    meaning: str
    """A phrase for help and menus."""
    seed_count: Callable[[Graph], int]
    mu: float


def seeds_for_fraction(graph: Graph, fraction: float) -> int:
    """Return the number of seeds that is nearest to a share of all nodes, and at least one."""
    return max(1, int(fraction * graph.node_count + 0.5))


def _papers_seed_count(graph: Graph) -> int:
    return seeds_for_fraction(graph, _PAPERS_FRACTION)


def _few_seeds_count(graph: Graph) -> int:
    nodes_with_edge = int(np.count_nonzero(graph.degree))
    return max(1, min(_FEW_SEEDS, nodes_with_edge // _NODES_PER_SEED))


PAPER = Scenario(
    "paper", "a fifth of the nodes as seeds, slow recovery (mu 0.01)", _papers_seed_count, mu=0.01
)
FEW_SEEDS = Scenario(
    "few-seeds", f"up to {_FEW_SEEDS} seeds, recovery in one step (mu 1)", _few_seeds_count, mu=1
)
SCENARIOS: dict[str, Scenario] = {scenario.name: scenario for scenario in (PAPER, FEW_SEEDS)}
