"""Declares the methods that choose the seeds of an epidemic: ours, the paper's, and baselines."""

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

# Entropies are rounded, so that equal sums tie whatever the order of their terms.
_ENTROPY_DECIMALS = 12


@dataclass(frozen=True)
class Seeding:
    """What a method is given to choose its seeds."""

    graph: Graph
    count: int
    """How many seeds to choose."""
    measure: Callable[[str], Array]
    """Returns a column of `rank`, by its name."""
    rates: Rates
    seed: int
    """The seed of the random numbers, which is not a node."""
    job: Job

    def best_first(self, values: Array) -> Array:
        """Return all nodes from the highest value down, with ties in random order."""
        shuffled = np.random.default_rng(self.seed).permutation(len(values))
        return shuffled[np.argsort(-values[shuffled], kind="stable")]


@dataclass(frozen=True)
class Method:
    """One way to choose seeds."""

    name: str
    meaning: str
    """One line for help and menus."""
    choose: Callable[[Seeding], Array]
    """Returns the seeds, in the order of their choice."""


def shell_by_shell(seeding: Seeding, values: Array) -> Array:
    """Choose seeds in rounds: the best remaining node of each shell, from the top down to shell 1.

    Isolated nodes are taken only when no others are left.
    """
    core = seeding.measure("core")
    nodes = seeding.best_first(values)
    nodes = nodes[np.argsort(-core[nodes], kind="stable")]
    # A node's round is the number of better nodes in its shell.
    shell_keys = -core[nodes]
    shell_starts = np.searchsorted(shell_keys, shell_keys)
    rounds = np.arange(len(nodes)) - shell_starts
    is_isolated = core[nodes] == 0
    return nodes[np.lexsort((rounds, is_isolated))][: seeding.count]


def information_entropy(graph: Graph) -> Array:
    """Return each node's entropy as the improved k-shell method, IKS, has it (Wang et al., 2020).

    That is -Σ p ln p over the node's neighbours, with p = degree / 2|E|.
    """
    share = np.maximum(graph.degree, 1) / max(1, 2 * graph.edge_count)
    terms = -share * np.log(share)
    neighbour_sums = star(graph.adjacency, terms) - terms  # `star` adds the node's own term too.
    return np.round(neighbour_sums, _ENTROPY_DECIMALS)


def _by_measure_in_each_shell(measure: str, seeding: Seeding) -> Array:
    return shell_by_shell(seeding, seeding.measure(measure))


def _by_entropy_in_each_shell(seeding: Seeding) -> Array:
    return shell_by_shell(seeding, information_entropy(seeding.graph))


def _by_highest(measure: str, seeding: Seeding) -> Array:
    return seeding.best_first(seeding.measure(measure))[: seeding.count]


def _at_random(seeding: Seeding) -> Array:
    all_tied = np.zeros(seeding.graph.node_count)
    return seeding.best_first(all_tied)[: seeding.count]


def _by_greedy_coverage(seeding: Seeding) -> Array:
    return greedy_seeds(seeding.graph, seeding.count, seeding.rates, seeding.seed, seeding.job)


RANDOM = Method("random", "One random draw, the same in every run.", _at_random)
GREEDY = Method("greedy", "Estimated to reach the most at these rates.", _by_greedy_coverage)
METHODS = (
    *(
        Method(
            name,
            f"The highest {name} of each shell in turn.",
            partial(_by_measure_in_each_shell, name),
        )
        for name in ("rs_od", "rs_id", "is_od", "is_id")
    ),
    Method(
        "core_strength",
        "The same by Core Strength.",
        partial(_by_measure_in_each_shell, "core_strength"),
    ),
    Method("iks", "The same by the neighbours' entropy.", _by_entropy_in_each_shell),
    Method("kshell", "The highest core numbers.", partial(_by_highest, "core")),
    Method("degree", "The highest degrees.", partial(_by_highest, "degree")),
    RANDOM,
    GREEDY,
)
DEFAULT_METHODS = ("rs_od", "is_od", "kshell", "degree", "random", "greedy")


def methods_named(names: Sequence[str]) -> tuple[Method, ...]:
    """Return the named methods, each once, in the order given. 'all' stands for every method."""
    known: dict[str, Sequence[Method]] = {method.name: [method] for method in METHODS}
    known["all"] = METHODS
    methods: list[Method] = []
    for name in names:
        if name.lower() not in known:
            raise OptionError(f"there is no method {quote(name)}; choose from {', '.join(known)}")
        methods += known[name.lower()]
    return tuple(dict.fromkeys(methods))
