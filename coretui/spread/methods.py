"""The ways to choose seeds, declared once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.strengths import star
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.spread.greedy import greedy_seeds
from coretui.spread.sir import Rates


@dataclass(frozen=True)
class Seeding:
    """What a method is given."""

    graph: Graph
    count: int
    measure: Callable[[str], Array]
    """A column of `rank`, by name."""
    rates: Rates
    seed: int
    job: Job

    def best_first(self, values: Array) -> Array:
        """All nodes by falling value. Ties are broken by the seeded generator."""
        shuffled = np.random.default_rng(self.seed).permutation(len(values))
        return shuffled[np.argsort(-values[shuffled], kind="stable")]


@dataclass(frozen=True)
class Method:
    name: str
    meaning: str
    choose: Callable[[Seeding], Array]


def shell_by_shell(seeding: Seeding, values: Array) -> Array:
    """The best remaining node of each shell, from the top down to shell 1, and again.

    Isolated nodes are taken only when no others are left.
    """
    core, nodes = seeding.measure("core"), seeding.best_first(values)
    nodes = nodes[np.argsort(-core[nodes], kind="stable")]
    shells = -core[nodes]
    turn = np.arange(len(nodes)) - np.searchsorted(shells, shells)
    return nodes[np.lexsort((turn, shells == 0))][: seeding.count]


def information_entropy(graph: Graph) -> Array:
    """IKS's value (Wang et al., 2020): -Σ p ln p over the neighbours, with p = degree / 2|E|."""
    share = np.maximum(graph.degree, 1) / max(1, 2 * graph.edge_count)
    terms = -share * np.log(share)
    # Rounded, so that equal sums tie whatever the order of their terms.
    return np.round(star(graph.adjacency, terms) - terms, 12)


def _by_shell(measure: str, seeding: Seeding) -> Array:
    return shell_by_shell(seeding, seeding.measure(measure))


def _highest(measure: str, seeding: Seeding) -> Array:
    return seeding.best_first(seeding.measure(measure))[: seeding.count]


GREEDY = Method(
    "greedy",
    "Ours: chosen to reach the most at these rates.",
    lambda given: greedy_seeds(given.graph, given.count, given.rates, given.seed, given.job),
)
METHODS = (
    *(
        Method(name, f"Paper: the highest {name} of each shell in turn.", partial(_by_shell, name))
        for name in ("rs_od", "rs_id", "is_od", "is_id")
    ),
    Method(
        "core_strength", "Baseline: the same by Core Strength.", partial(_by_shell, "core_strength")
    ),
    Method(
        "iks",
        "Baseline: the same by the neighbours' entropy.",
        lambda given: shell_by_shell(given, information_entropy(given.graph)),
    ),
    Method("kshell", "Baseline: the highest core numbers.", partial(_highest, "core")),
    Method("degree", "Baseline: the highest degrees.", partial(_highest, "degree")),
    Method(
        "random",
        "Baseline: uniformly at random.",
        lambda given: given.best_first(np.zeros(given.graph.node_count))[: given.count],
    ),
    GREEDY,
)
DEFAULT_METHODS = ("rs_od", "is_od", "kshell", "degree", "random", "greedy")


def methods_named(names: Sequence[str]) -> tuple[Method, ...]:
    """Each once, in the order given. 'all' stands for every method."""
    known = {method.name: (method,) for method in METHODS} | {"all": METHODS}
    for name in names:
        if name.lower() not in known:
            raise OptionError(f"there is no method {quote(name)}; choose from {', '.join(known)}")
    return tuple(dict.fromkeys(method for name in names for method in known[name.lower()]))
